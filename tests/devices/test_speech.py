import json
import re
import shutil
import subprocess
import sys
import threading

import pytest

from benchmarks.rigs.waiting import wait_until
from devices import speech
from devices.speech import Voice

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(speech, "FINISH_S", 60)


def programs(monkeypatch, *scripts):
    monkeypatch.setattr(speech, "_commands", lambda *_: [[sys.executable, "-c", script] for script in scripts])


def recorder(path):
    return f"import sys; open({str(path)!r}, 'ab').write(sys.stdin.buffer.read() + b'|')"


def spoken(*texts, **settings):
    voice = Voice("tr", **settings)
    for text in texts:
        voice.say(text)
    voice.close()
    return voice


def test_a_text_is_spoken_in_turkish_lower_case_and_a_blank_one_does_not_interrupt_it(monkeypatch, tmp_path):
    programs(monkeypatch, recorder(tmp_path / "heard"))
    assert spoken("IŞIK İÇİN", " ").problem is None
    assert (tmp_path / "heard").read_text(encoding="utf-8") == "ışık için|"


@pytest.mark.parametrize("then", ["YARDIM", None])
def test_new_speech_or_a_stop_ends_the_old_with_the_player_that_it_started(tmp_path, then):
    """A reading that never ends by itself. Its player holds the pipe, so the voice would wait for that too."""
    reading = (
        f"import subprocess, sys; text = sys.stdin.read(); heard = open({str(tmp_path / 'heard')!r}, 'a');"
        "player = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)' * (text == 'uzun')]);"
        "heard.write(text + '|'); heard.close(); player.wait()"
    )
    voice = Voice("tr", command=[sys.executable, "-X", "utf8", "-c", reading])
    voice.say("UZUN")
    wait_until(lambda: (tmp_path / "heard").exists() and (tmp_path / "heard").stat().st_size)
    voice.say(then) if then else voice.stop()
    voice.close()
    assert (tmp_path / "heard").read_text(encoding="utf-8") == ("uzun|yardım|" if then else "uzun|")
    assert voice.problem is None and "voice" not in {thread.name for thread in threading.enumerate()}


def test_the_usual_voice_stands_in_for_a_command_that_fails(monkeypatch, tmp_path):
    programs(monkeypatch, recorder(tmp_path / "heard"))
    assert "speller.voice_command" in spoken("EVET", command=[str(tmp_path / "missing")]).problem
    assert (tmp_path / "heard").read_text(encoding="utf-8") == "evet|"


@pytest.mark.parametrize("platform", ["linux", "win32", "darwin"])
def test_text_reaches_the_program_only_as_its_input(monkeypatch, tmp_path, platform):
    started, popen = [], subprocess.Popen

    def stand_in(command, **options):
        started.append((command, options.get("shell")))
        return popen([sys.executable, "-c", recorder(tmp_path / "heard")], **options)

    monkeypatch.setattr(speech, "sys", type("System", (), {"platform": platform}))
    monkeypatch.setattr(speech, "_mac_voice", lambda say, language: "Yelda")
    monkeypatch.setattr(shutil, "which", lambda name: name)
    monkeypatch.setattr(subprocess, "Popen", stand_in)
    spoken("-w merhaba; $(merhaba) [[merhaba]]")
    [(command, shell)] = started
    assert command[0] == {"linux": "espeak-ng", "win32": "powershell", "darwin": "say"}[platform]
    assert not shell
    assert "merhaba" not in json.dumps(command)
    assert (tmp_path / "heard").read_text(encoding="utf-8") == "-w merhaba; $(merhaba)   merhaba|"


def test_a_missing_voice_is_a_notice(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "espeak-ng" in spoken("EVET").problem


def test_the_next_program_speaks_when_one_fails(monkeypatch, tmp_path):
    programs(monkeypatch, "raise SystemExit(1)", recorder(tmp_path / "heard"))
    assert spoken("EVET").problem is None
    assert (tmp_path / "heard").read_text(encoding="utf-8") == "evet|"


def test_windows_without_a_voice_for_the_language_says_where_to_add_one(monkeypatch):
    monkeypatch.setattr(speech, "sys", type("System", (), {"platform": "win32"}))
    monkeypatch.setattr(shutil, "which", {"powershell": "powershell"}.get)
    [command] = speech._commands("tr")
    programs(monkeypatch, f"raise SystemExit({re.search(r'exit ([0-9]+)', command[-1])[1]})")
    assert "Time & language, Speech" in spoken("EVET").problem


def test_a_program_without_a_loudspeaker_is_a_notice(monkeypatch):
    programs(monkeypatch, "import sys; print('error: No such file or directory', file=sys.stderr)")
    assert "loudspeaker" in spoken("EVET").problem


def test_a_program_that_hangs_is_ended(monkeypatch):
    monkeypatch.setattr(speech, "START_S", 0)
    programs(monkeypatch, "import time; time.sleep(600)")
    assert "hangs" in spoken("O").problem


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")
def test_espeak_reads_turkish_words_and_does_not_spell_them(monkeypatch, tmp_path):
    command = next(command for command in speech._commands("tr") if "espeak-ng" in command[0])
    phonemes = tmp_path / "phonemes"
    monkeypatch.setattr(speech, "_commands", lambda *_: [[*command, "-q", "--ipa", f"--phonout={phonemes}"]])
    assert spoken("IŞIK").problem is None
    assert phonemes.read_text(encoding="utf-8").replace("ˈ", "").strip() == "ɯʃɯk"


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")
def test_the_voice_and_its_rate_change_what_espeak_makes(monkeypatch, tmp_path):
    commands, path = speech._commands, tmp_path / "sound.wav"
    monkeypatch.setattr(speech, "_commands", lambda *own: ([*command, "-w", path] for command in commands(*own)))
    monkeypatch.setattr(speech, "sys", type("System", (), {"platform": "linux"}))

    def sound(**settings):
        return spoken("YASTIĞIMI DÜZELTİR MİSİN", **settings).problem, path.read_bytes()

    (_, usual), (_, slow), (problem, other) = sound(), sound(rate=0.5), sound(name="tr+f3")
    assert 1.7 < len(slow) / len(usual) < 2.5 and other != usual and problem is None
    problem, stand_in = sound(name="nobody")
    assert "speller.voice" in problem and stand_in == usual
