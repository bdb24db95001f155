"""The person's things, changed with no YAML."""

import sys
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QComboBox, QFileDialog, QLineEdit, QListWidget, QPlainTextEdit, QSlider, QTabBar

from bci_online import paths
from bci_online.home import people
from bci_online.home.pages import calibrating
from devices.speller.care import board
from devices.speller.learnt import WordFile
from tests.home.conftest import settle_in


def opens(carer, page, tab=0):
    carer.open()
    carer.presses(page)
    carer.tabs_to(QTabBar).setCurrentIndex(tab)


def test_phrases_are_saved_as_typed_and_the_rest_of_the_file_stays(carer):
    path = settle_in(more="# mine\ndecoder:\n  caution: 0.53\n")
    opens(carer, "Ayarlar")
    carer.tabs_to(QPlainTextEdit)
    carer.types("Su ver, lütfen\n\nno\n[a]: #1 <b>")
    carer.key("Escape")
    carer.presses("Kaydet")
    assert people.settings_of("Ayşe").speller.phrases == ("Su ver, lütfen", "no", "[a]: #1 <b>")
    assert "# mine\ndecoder:\n  caution: 0.53\n" in path.read_text("utf-8")


def test_too_many_phrases_are_refused_and_not_lost(carer):
    settle_in()
    opens(carer, "Ayarlar")
    (editor := carer.tabs_to(QPlainTextEdit)).setPlainText("\n".join(map(str, range(37))))
    carer.presses("Kaydet")
    assert "37 cümle" in carer.text and editor.toPlainText().endswith("36")


def test_the_care_board_gains_and_loses_topics(carer):
    settle_in(more="speller:\n  care:\n    Müzik:\n      - Radyoyu aç\n")
    opens(carer, "Ayarlar", 1)
    carer.tabs_to(QPlainTextEdit).clear()
    for topic, phrase in (("Bahçe", "Çıkalım"), ("MÜZİK", "Sesi kıs\n")):
        carer.tabs_to(QLineEdit)
        carer.types(f"{topic}\n{phrase}")
    carer.presses("Kaydet")
    saved = board("tr", people.settings_of("Ayşe").speller.care)
    assert "Ağrı" not in saved and saved["Bahçe"] == ("Çıkalım",) and saved["Müzik"] == ("Sesi kıs", "Radyoyu aç")


def test_names_are_learnt(carer):
    settle_in()
    opens(carer, "Ayarlar", 2)
    carer.tabs_to(QLineEdit)
    carer.types("Zeynep, Işıl, İpek\n")
    words = carer.tabs_to(QListWidget)
    carer.until(words.count)
    assert [words.item(row).text() for row in range(words.count())] == ["IŞIL", "İPEK", "ZEYNEP"]
    carer.tabs_to(QLineEdit)
    carer.types("Can")
    carer.presses("Kaydet")  # and not Ekle
    carer.reads("Merhaba")
    assert "CAN" in WordFile(paths.person_folder("Ayşe"), "tr").read()


def test_the_layout_and_the_caution_are_saved(carer):
    settle_in()
    opens(carer, "Ayarlar", 3)
    carer.tabs_to(QComboBox)
    carer.key("Down")
    carer.tabs_to(QSlider)
    carer.key("End")
    carer.presses("Kaydet")
    saved = people.settings_of("Ayşe")
    assert (saved.speller.layout, saved.decoder.caution) == ("predictive", 1)


def test_the_voice_and_the_call_can_be_tried(carer, tmp_path):
    heard = tmp_path / "heard"
    listen = f"import sys; open({str(heard)!r}, 'wb').write(sys.stdin.buffer.read())"
    settle_in()
    people.change(
        "Ayşe", {("speller", "voice_command"): [sys.executable, "-c", listen], ("speller", "call_command"): ["no-bell"]}
    )
    opens(carer, "Ayarlar", 4)
    carer.presses("Sesi dinle")
    carer.until(lambda: heard.exists() and "merhaba" in heard.read_text("utf-8"))
    carer.presses("Çağrıyı dene")
    carer.reads('Çağrı programı "no-bell"')
    carer.presses("Çağrıyı sustur")


def test_a_text_is_read_and_copied(carer, tmp_path, monkeypatch):
    (texts := settle_in().with_name("texts")).mkdir()
    for number, text in enumerate(("ESKİ", "<b>YENİ</b>"), 1):
        (texts / f"0000{number}_2026-01-0{number}_120000.txt").write_text(text, encoding="utf-8")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "copy.txt"), ""))
    opens(carer, "Yazılanlar ve raporlar")
    assert carer.tabs_to(QPlainTextEdit).toPlainText() == "<b>YENİ</b>"
    carer.presses("Kopyasını kaydet…")
    assert (tmp_path / "copy.txt").read_text("utf-8") == "<b>YENİ</b>"


def test_a_copy_is_offered_in_the_home_folder_when_there_are_no_documents(carer, tmp_path, monkeypatch):
    (texts := settle_in().with_name("texts")).mkdir()
    (texts / "00001_2026-01-01_120000.txt").write_text("SU", encoding="utf-8")
    offered = []
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda kind: str(tmp_path / "missing"))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *given: (offered.append(given[2]), ""))
    opens(carer, "Yazılanlar ve raporlar")
    carer.presses("Kopyasını kaydet…")
    assert [Path(path).parent for path in offered] == [Path.home()]


def test_the_recommended_layout_is_taken_with_enter(carer):
    settle_in()
    carer.open()
    taken, result = [], {"weak": False, "layout": "keyboard", "summary": "Good.\nbci-online speller --layout keyboard"}
    carer.window.turn_to(calibrating.result_page(result, "classic", taken.append, print, print))
    assert "Klavye" in carer.text and "--layout" not in carer.text
    carer.key("Return")
    assert taken == ["keyboard"]


def test_the_language_and_the_person_are_remembered(carer):
    settle_in()
    paths.settings_path().write_text("source: {name: lsl}", encoding="utf-8")
    carer.open()
    carer.tabs_to(QComboBox)
    carer.key("Down")
    carer.presses("English")
    carer.open()
    carer.reads("Hello, Ayşe")
