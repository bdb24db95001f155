"""`results` on cued recordings, and on an experiment that an earlier release stored."""

import csv
from dataclasses import replace

import pytest

from bci_online.recording.export import write_recording
from tests.conftest import STORED
from tests.recording.made_up import cued

FIGURES = ("trials", "accuracy", "bits_per_minute", "bits_per_minute_no_shift")


def test_the_grid_has_the_numbers_of_evaluate_on_real_eeg(command, data):
    file = data / "ssvep" / "exoskeleton" / "p05-1.edf"
    grid = command("results", file, "--windows", "0.3,1", "--decoders", "cca,mec", "--skip", 1, "--json").json[0]
    assert [(row["person"], row["decoder"], row["window_s"]) for row in grid["rows"]] == [
        ("p05", decoder, window_s) for decoder in ("cca", "mec") for window_s in (0.3, 1)
    ]
    for row in grid["rows"]:
        alone = command(
            "evaluate", file, "--window", row["window_s"], "--decoder", row["decoder"], "--skip", 1, "--json"
        )
        assert [row[key] for key in FIGURES] == pytest.approx([alone.json[0][key] for key in FIGURES])


@pytest.fixture
def study(tmp_path):
    (tmp_path / "study").mkdir()
    for name in ("p2-a.edf", "p2-b.edf", "p10-a.edf"):
        write_recording(cued(), tmp_path / "study" / name)
    return tmp_path / "study"


def test_files_are_pooled_by_person_and_none_counts_twice(command, study):
    words = ("results", study, study / "p2-a.edf", "--window", 2, "--skip", 1, "--json")
    rows = command(*words, "--decoder", "adaptive").json[0]["rows"]
    assert [(row["person"], row["trials"], row["accuracy"]) for row in rows] == [("p2", 18, 1), ("p10", 9, 1)]
    assert [row["trials"] for row in command(*words, "--people", "one").json[0]["rows"]] == [27, 27]


def test_a_name_stays_text_in_the_spreadsheet_the_figure_and_the_page(command, tmp_path):
    write_recording(cued(), tmp_path / "=$x_{&[b].edf")
    words = ("--people", "file", "--window", 1, "--decoder", "cca", "--output", tmp_path / "out")
    assert "=$x_{&[b].edf" in command("results", tmp_path, *words).out
    with (tmp_path / "out" / "results.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["person"] == "'=$x_{&[b].edf"
    page = (tmp_path / "out" / "results.html").read_text(encoding="utf-8")
    assert "=$x_{&amp;[b].edf" in page and "simulated" not in page


@pytest.mark.parametrize(
    ("words", "says"),
    [
        (("--windows", "1,x"), "'x'"),
        (("--windows", "0,5"), "0.1"),
        (("--windows", ""), "a list"),
        (("--windows", "1,2", "--window", "3"), "leave --window out"),
        (("--decoders", "cca,mac"), 'Did you mean "mec"'),
        (("--skip", "500"), "No trial has a window"),
    ],
)
def test_a_bad_grid_is_refused(command, study, words, says):
    done = command("results", study / "p2-a.edf", *words)
    assert done.code == 2 and says in done.err


def test_a_folder_with_no_recording_and_a_recording_with_no_cue_are_refused(command, tmp_path):
    assert "holds no .xdf" in command("results", tmp_path).err
    write_recording(replace(cued(), annotations=()), tmp_path / "a.edf")
    assert "has no cues" in command("results", tmp_path).err


def test_the_table_fits_an_ordinary_terminal(command):
    lines = command("results", STORED / "experiment_3.xdf").out.splitlines()
    assert lines[0] == "erkan-speller: 1 simulated person; classic MEC" and max(map(len, lines)) <= 80
    assert ["Işıl", "2", "s", "12", "91.7", "47.46", "59.33", "6.7", "0.0", "1/1"] in [line.split() for line in lines]


def test_a_stored_experiment_is_scored_from_its_file_alone(command):
    (row,) = command("results", STORED / "experiment_3.xdf", "--json").json[0]["rows"]
    assert (row["person"], row["decoder"], row["window_s"], row["trials"], row["right"]) == ("Işıl", "mec", 2, 12, 11)
