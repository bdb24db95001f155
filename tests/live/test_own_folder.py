import subprocess
import sys

import pytest

from bci_online.live.lock import locked
from bci_online.live.options import Options
from bci_online.live.screens import open_own_window
from bci_online.paths import person_folder
from tests.signals import gazing, write_edf

HOLD = """
import sys
from pathlib import Path
from bci_online.live.lock import locked
with locked(Path(sys.argv[1])):
    print(flush=True)
    input()
"""


@pytest.fixture
def source(tmp_path):
    return "--source", f"file:{write_edf(tmp_path / 'eeg.edf', gazing([], 2))}", "--headless"


@pytest.mark.parametrize("running", ["speller", "robot"])
@pytest.mark.parametrize("calibrating", [False, True])
def test_a_second_run_or_a_calibration_beside_it_is_refused(command, home, source, running, calibrating):
    name = "calibrate" if calibrating else running
    with locked(home, [running]):
        refused = command(name, *source)
    assert refused.code == 2 and "already running" in refused.err and "--person" in refused.err


def test_words_are_listed_but_not_changed_beside_a_run(command, home):
    with locked(home):
        assert (command("words").code, command("words", "--erase-all").code) == (0, 2)


def test_another_person_may_run_at_the_same_time(command, home, source):
    with locked(home):
        assert command("speller", *source, "--person", "second", "--duration", "0.2").code == 0


def test_a_killed_run_leaves_no_lock(command, home):
    with subprocess.Popen([sys.executable, "-c", HOLD, home], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        run.stdout.readline()
        assert command("words", "--erase-all").code == 2
        run.kill()
    assert command("words", "--erase-all").code == 0


def test_the_speller_starts_although_its_folder_cannot_be_written(command, source, tmp_path, monkeypatch):
    # Under a file, since permissions do not hold back the administrator.
    (tmp_path / "file").touch()
    monkeypatch.setenv("BCI_ONLINE_HOME", str(tmp_path / "file" / "home"))
    ran = command("speller", *source, "--duration", "0.2")
    assert ran.code == 0 and "not recorded" in ran.err


def test_each_person_accepts_the_seizure_warning_for_themselves(settings, monkeypatch):
    asked = []
    monkeypatch.setattr("stimuli.window.open_window", lambda *_, consent_file, **__: asked.append(consent_file))
    for person in (None, "first", "second"):
        open_own_window(Options(settings=settings, person=person), (8.0,))
    assert [path.parent for path in asked] == [person_folder(person) for person in (None, "first", "second")]


def test_a_recording_does_not_hold_the_commands_which_may_hold_a_password(command, source, tmp_path):
    (tmp_path / "own.yaml").write_text("speller: {call_command: [curl, secret], voice_command: [secret]}")
    flags = "--config", tmp_path / "own.yaml", "--record", tmp_path / "run.xdf", "--duration", "0.2"
    assert command("speller", *source, *flags).code == 0
    assert b"look_away_s" in (content := (tmp_path / "run.xdf").read_bytes()) and b"secret" not in content
