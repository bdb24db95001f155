"""Whatever shows a recording says so if its EEG is simulated, and only then."""

import pytest

from bci_online.recording.read import read_recording
from bci_online.recording.recorder import Recorder
from tests.conftest import STORED
from tests.recording.made_up import TARGETS_HZ, cued


def record(path, simulated, source="lsl"):
    made, settings = cued(), {"source": {"name": source}}
    recorder = Recorder(
        path, made.signal, app="calibrate", targets_hz=TARGETS_HZ, settings=settings, profile=None, simulated=simulated
    )
    recorder.samples(made.samples_uv)
    for note in made.annotations:
        recorder.cue(note)
    recorder.close()
    return path


def test_the_report_of_a_demo_does_not_call_it_live(command, tmp_path):
    assert command("demo", "--headless", "--duration", 4, "--record", tmp_path / "a.xdf").code == 0
    command("report", tmp_path / "a.xdf", "--output", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "Events of the simulated speller run" in page and "the live" not in page


@pytest.mark.parametrize("simulated", [True, False])
@pytest.mark.parametrize("converted", [None, "b.edf", "b.csv"])
def test_every_table_says_so_even_after_an_export(command, tmp_path, monkeypatch, simulated, converted):
    monkeypatch.chdir(tmp_path)
    name = record(tmp_path / "a.xdf", simulated).name
    if converted:
        assert command("export", name, converted).code == 0
        name = converted
    assert command("report", name, "--decoder", "cca", "--output", "a.html").code == 0
    shown = [
        (tmp_path / "a.html").read_text(encoding="utf-8"),
        command("info", name).out,
        command("evaluate", name, "--window", 1, "--decoder", "cca").out,
        command("replay", name, "--decoder", "cca").err,
    ]
    assert ["simulated" in each for each in shown] == [simulated] * 4


def test_a_study_says_so(command, tmp_path):
    (recipe := tmp_path / "recipe.yaml").write_text("features: spectral\nscoring: leave-one-out")
    done = command("study", recipe, record(tmp_path / "p01.xdf", True), "--jobs", 1, "--output", tmp_path / "out")
    assert "The EEG is simulated for: p01" in done.out
    assert "simulated" in (tmp_path / "out" / "results.csv").read_text(encoding="utf-8")


def test_the_synthetic_board_and_the_demo_of_an_earlier_release_are_known_too(tmp_path):
    assert read_recording(record(tmp_path / "a.xdf", False, "brainflow:synthetic")).simulated
    assert read_recording(STORED / "whole_run_2.xdf").simulated
    assert not read_recording(STORED / "whole_run_1.xdf").simulated
