import pytest

from tests.conftest import STORED
from tests.signals import gazing, write_edf

LOOKS = [(10, 15, 12), (20, 25, 7.5), (30, 35, 17)]
SKIP_S = {"exoskeleton": 1, "nakanishi": 0.14, "mamem": 0.5}


@pytest.fixture
def cued(tmp_path):
    cues = [(0, 9, "rest"), *((start, end - start, f"{hz} Hz") for start, end, hz in LOOKS)]
    return write_edf(tmp_path / "cued.edf", gazing(LOOKS, 40, blinks_s=[22]), cues)


def test_self_paced_scores(command, cued):
    (result,) = command("evaluate", cued, "--json").json
    assert (result["trials"], result["correct"], result["wrong"], result["false_per_minute"]) == (3, 1, 0, 0)
    assert 1 <= result["latency_s"] < 3


def test_a_fixed_window_counts_the_gaze_shift(command, cued):
    (result,) = command("evaluate", cued, "--window", "1,5", "--skip", 1, "--json").json
    assert result["accuracy"] == 1
    assert result["bits_per_minute"] == pytest.approx(1.585 * 30, abs=0.01)  # log2(3) bits every 2 s


def test_the_window_that_was_used_is_stated(command, cued):
    done = command("evaluate", cued, "--window", "2,5", "--skip", 1, "--decoder", "cca")
    assert "Decoder cca, a window of 2.5 s, from 1 s after each cue." in done.out
    assert "one window of 2.5 s" in done.err and "--windows" in done.err
    done = command("evaluate", cued, "--window", "2.5", "--json")
    assert (done.json[0]["window_s"], done.err) == (2.5, "")
    assert "self-paced" in command("evaluate", cued).out


def test_trials_with_a_blink_can_be_left_out(command, cued):
    assert command("evaluate", cued, "--window", 2, "--skip", 1, "--reject-blinks", "--json").json[0]["trials"] == 2


def test_the_table_has_a_row_for_each_file_and_for_all(command, cued):
    rows = [row.split() for row in command("evaluate", cued, cued).out.splitlines() if "%" in row]
    assert [row[:3] for row in rows] == [["cued.edf", "3", "100.0%"]] * 2 + [["All", "6", "100.0%"]]


def test_rest_alone_is_scored_with_a_hint(command, tmp_path):
    done = command("evaluate", write_edf(tmp_path / "a.edf", gazing([], 9), [(0, 4, "rest"), (4, 4, "left")]), "--json")
    assert (done.json[0]["trials"], done.json[0]["false_per_minute"]) == (0, 0)
    assert "only rest is scored" in done.err


@pytest.mark.parametrize("name", ["run.edf", "run.csv", "run.eeg", "run.json", "run.xdfz", "run"])
def test_a_recording_replays_under_any_name(command, tmp_path, name):
    (tmp_path / name).write_bytes((STORED / "whole_run_1.xdf").read_bytes())
    assert command("replay", tmp_path / name).out == command("replay", STORED / "whole_run_1.xdf").out != ""


def test_a_recording_whose_profile_is_damaged_is_refused_in_words(command):
    done = command("replay", STORED / "run_1.xdf")
    assert done.code == 2 and "The profile inside" in done.err


def test_the_first_channels_can_be_left_out_by_name(command, cued):
    (facts,) = command("info", cued, "--names", "-,-,O1,-,O2", "--json").json
    assert facts["posterior"] == ["O1", "O2"] and len(set(facts["channels"])) == 5


def test_replay_starts_each_file_afresh(command, cued):
    lines = command("replay", cued, cued, "--targets", "17,7.5,12", "--switch", "none", "--json").json
    assert lines[: len(lines) // 2] == lines[len(lines) // 2 :]
    assert {line["frequency"] for line in lines if line["event"] == "selection"} == {7.5, 12, 17}


# From an independent implementation, on 2 s windows.
@pytest.mark.parametrize(
    ("folder", "decoder", "percent"),
    [
        ("exoskeleton", "cca", 74),
        ("exoskeleton", "mec", 84),
        ("nakanishi", "cca", 77),
        ("nakanishi", "mec", 75),
        ("mamem", "cca", 53),
        ("mamem", "mec", 57),
    ],
)
def test_the_textbook_decoders_reach_their_known_accuracy(command, data, folder, decoder, percent):
    files = sorted((data / "ssvep" / folder).glob("*.edf"))
    (result,) = command(
        "evaluate", *files, "--decoder", decoder, "--window", 2, "--skip", SKIP_S[folder], "--json"
    ).json
    assert 100 * result["accuracy"] == pytest.approx(percent, abs=2)
