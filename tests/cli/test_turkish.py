"""The terminal, for someone who reads only Turkish."""

import re

import pytest

from bci_online import paths
from calibration.guided import run as guided
from tests.calibration.fitting.person import trials

ENGLISH = re.compile(r"(?<![-\w.])(the|is|are|not|and|with|of|to|no|Error|Warning)\b", re.I)


@pytest.mark.parametrize(
    ("words", "code", "said"),
    [
        ("speller --headless", 2, "Hata: Başlık seçilmemiş"),
        ("calibrate --headless --source brainflow:cyton --port /no/dongle", 2, "USB alıcısı bulunamadı"),
        ("speller --headless --source brainflow:cytn", 2, "Şunu mu demek istediniz"),
        ("robot --headless --keyboard --robot ev4", 2, "diye bir robot yok"),
        ("speller --headless --source simulated", 2, "--person Deneme"),
        ("speller --headless --source simulated --person D --duration 0.3", 0, "Metin:"),
        ("check --headless --source simulated --duration 0.5", 0, "tamam   elektrot    O1 iyi"),
    ],
)
def test_no_english_is_left(command, home, words, code, said):
    done = command(*words.split(), "--language", "tr")
    text = (done.out + done.err).replace(str(home), "").replace("/no/", "")
    assert done.code == code and said in text and not ENGLISH.findall(text), text


def test_a_calibration_tells_its_result_in_turkish_and_names_the_layout_for_scripts(command, home, monkeypatch):
    monkeypatch.setattr(guided, "record_trials", lambda *_: trials(1, 6)[0])
    [told] = command("calibrate", "--language", "tr", "--json").json
    assert "Size en uygun düzen" in told["summary"] and not ENGLISH.findall(told["summary"])
    assert told["summary"].endswith(f"--layout {told['layout']}") and told["weak"] is False


def test_the_saved_language_counts_for_that_command_alone_and_json_keeps_its_words(command):
    paths.home().mkdir()
    paths.settings_path().write_text("screen: {language: tr}", encoding="utf-8")
    done = command("check", "--robot", "arena", "--json")
    assert "Kayıtlı ayarlarınız" in done.err
    assert done.json[0]["findings"][0]["subject"] == "robot" and "sanal" in done.json[0]["findings"][0]["text"]
    assert command("info", "missing.edf").err.startswith("Error:")
