"""What each column of a table is taken for."""

import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_online.errors import InputError
from bci_online.recording.read import Hints, describe, read_recording
from bci_online.signals.roles import stream_channels
from tests.recording.made_up import noise_uv

RATE_HZ = 256
ROWS = np.arange(4 * RATE_HZ)
EEG_UV = noise_uv(4, len(ROWS)).round(3)
RAIL_UV = 187_500.022
NOT_EEG = {
    "counter": ROWS + 977,
    "byte counter": (ROWS + 200) % 256,
    "short counter": ROWS % 8,
    "packet number": ROWS // 2 % 100,
    "countdown": 5000 - ROWS,
    "epoch": ROWS // 32,
    "seconds": ROWS / RATE_HZ,
    "seconds of the trial": ROWS % 300 / RATE_HZ,
    "milliseconds": 51_000 + ROWS * 1000 // RATE_HZ,
    "unix seconds": 1.7e9 + ROWS / RATE_HZ,
    "unix milliseconds in bursts": 1.7e12 + ROWS // 16 * 62.5,
    "flag": (ROWS // 100 % 2),
    "restless flag": np.random.default_rng(0).integers(0, 2, len(ROWS)),
    "contact": np.random.default_rng(1).integers(0, 5, len(ROWS)),
    "slow sensor": noise_uv(1, len(ROWS))[0].round(2)[ROWS // 5],
    "trial": ROWS // 256 + 1,
}
LABELS = {
    "held": (np.where(ROWS < 512, 10, 8.57), [(0, "10"), (2, "8.57")]),
    "pulses": (33025 * (ROWS == 256) + 33026 * (ROWS == 512), [(1, "33025"), (2, "33026")]),
    "sparse": (np.where(ROWS % 512 == 256, 12, np.nan), [(1, "12"), (3, "12")]),
}
FAULTS = {
    "none": lambda row: row,
    "zero": lambda row: 0 * row,
    "flat": lambda row: 0 * row + 4200.5,
    "railed": lambda row: 0 * row - RAIL_UV,
    "both rails": lambda row: np.where(ROWS // 200 % 2, RAIL_UV, -RAIL_UV),
    "hum from rail to rail": lambda row: np.where(np.sin(ROWS * 2 * np.pi * 50 / RATE_HZ) > 0, RAIL_UV, -RAIL_UV),
    "comes off": lambda row: np.where(ROWS < 30, row, RAIL_UV),
    "dead, then railed": lambda row: np.where(ROWS < 700, 0, RAIL_UV),
    "drifts into the rail": lambda row: np.minimum(row + 300 * ROWS, RAIL_UV),
}


def written(folder, columns, header=None):
    lines = [",".join("" if np.isnan(v) else f"{v:.15g}" for v in row) for row in np.array(columns, float).T]
    path = Path(folder, "table.csv")
    path.write_text("\n".join([",".join(header), *lines] if header else lines) + "\n")
    return path


@pytest.fixture(scope="module", params=["made up", "ssvep/exoskeleton/p01-1.edf", "ssvep/mamem", "idle/eyes-closed"])
def eeg_uv(request):
    if request.param == "made up":
        return noise_uv(8, 10 * len(ROWS))
    path = request.getfixturevalue("data") / request.param
    return read_recording(min(path.glob("*.edf")) if path.is_dir() else path).samples_uv


@pytest.mark.slow
@settings(max_examples=100)
@given(
    faults=st.lists(st.sampled_from(list(FAULTS)), max_size=3),
    working=st.integers(1, 4),
    others=st.lists(st.sampled_from(list(NOT_EEG)), unique=True, max_size=6),
    label=st.none() | st.sampled_from(list(LABELS)),
    naming=st.sampled_from([None, "col{}", "ch{}", "P{}"]),
    decimals=st.sampled_from([0, 3]),
    start=st.floats(0, 1),
    shuffle=st.randoms(),
)
def test_eeg_is_found_among_other_columns_in_any_order_however_dead(
    eeg_uv, faults, working, others, label, naming, decimals, start, shuffle
):
    first = int(start * (eeg_uv.shape[1] - len(ROWS)))
    rows = eeg_uv[:, first : first + len(ROWS)]
    columns = [(True, FAULTS[fault](rows[n]).round(decimals)) for n, fault in enumerate(["none"] * working + faults)]
    columns += [(False, NOT_EEG[name]) for name in others] + ([(False, LABELS[label][0])] if label else [])
    shuffle.shuffle(columns)
    # No name gives a column away.
    header = naming and [
        naming.format(n + 1) if is_eeg or naming == "col{}" else f"v{'abcdefghijklmno'[n]}"
        for n, (is_eeg, _) in enumerate(columns)
    ]
    with tempfile.TemporaryDirectory() as folder:
        recording = read_recording(written(folder, [values for _, values in columns], header), Hints(RATE_HZ, "uV"))
    np.testing.assert_allclose(recording.samples_uv, [values for is_eeg, values in columns if is_eeg])
    if label:
        assert [(note.onset_s, note.text) for note in recording.annotations] == LABELS[label][1]


@pytest.mark.parametrize("clock", ["seconds", "milliseconds", "unix seconds", "unix milliseconds in bursts"])
def test_a_clock_without_a_name_gives_the_rate(tmp_path, clock):
    recording = read_recording(written(tmp_path, [*EEG_UV, NOT_EEG["epoch"], NOT_EEG[clock]]))
    assert recording.signal.rate_hz == RATE_HZ


def test_a_counter_without_a_name_shows_losses_but_one_that_starts_with_each_trial_does_not(tmp_path):
    kept = np.delete(ROWS, [70, 71])
    recording = read_recording(written(tmp_path, np.array([*EEG_UV, ROWS % 64])[:, kept]), Hints(RATE_HZ))
    assert np.flatnonzero(np.isnan(recording.samples_uv[0])).tolist() == [70, 71]
    in_trial = np.concatenate([np.arange(length) for length in (300, 260, 280, 184)])
    assert read_recording(written(tmp_path, [*EEG_UV, in_trial]), Hints(RATE_HZ)).duration_s == 4


def test_two_columns_of_labels_with_a_code_in_common_can_be_told_apart(tmp_path):
    columns = [EEG_UV[0], 2 * (ROWS == 256), 2 * (ROWS == 512) + 5 * (ROWS == 768)]
    recording = read_recording(written(tmp_path, columns, ["Oz", "marker", "colour"]), Hints(RATE_HZ))
    assert [note.text for note in recording.annotations] == ["2", "colour/2", "colour/5"]


def test_a_column_that_is_derived_from_an_electrode_is_left_out_of_files_and_streams_alike(tmp_path):
    header = ["O1", "filt_O1", "O1_alpha", "O2-O1"]
    assert read_recording(written(tmp_path, EEG_UV, header), Hints(RATE_HZ)).signal.channels == ("O1", "O2-O1")
    live = stream_channels("EEG", 4, RATE_HZ, lambda row, key: header[row] if key == "label" else "")
    assert [channel.label for channel in live if channel.role == "eeg"] == ["O1", "O2-O1"]


def test_an_electrode_that_is_empty_at_first_is_a_channel(tmp_path):
    late_uv = np.where(ROWS < 400, np.nan, EEG_UV[1])
    recording = read_recording(written(tmp_path, [EEG_UV[0], late_uv], ["O1", "O2"]), Hints(RATE_HZ))
    np.testing.assert_array_equal(recording.samples_uv[1], late_uv)


def test_a_guess_is_announced_and_can_be_undone_without_renumbering(tmp_path, caplog):
    path = written(tmp_path, [ROWS % 64, *EEG_UV[:2]])
    assert [column.name for column in describe(path).left_out] == ["column 1"]
    assert "column 1 (a counter, by its values). --keep" in caplog.text
    recording = read_recording(path, Hints(RATE_HZ, keep=("1",)))
    assert recording.signal.channels == ("column 1", "1", "2")
    np.testing.assert_array_equal(recording.samples_uv, [ROWS % 64, *EEG_UV[:2]])
    with pytest.raises(InputError, match='--keep names "9"'):
        read_recording(path, Hints(RATE_HZ, keep=("9",)))


@pytest.mark.parametrize("front", [[], [ROWS / RATE_HZ]], ids=["no clock", "a clock"])
def test_names_may_cover_the_columns_that_a_guess_left_out(tmp_path, front):
    path = written(tmp_path, [*front, *EEG_UV[:2], LABELS["held"][0]])
    assert read_recording(path, Hints(RATE_HZ, names=("O1", "O2", "-"))).signal.channels == ("O1", "O2", "unused3")


@pytest.mark.parametrize("gravity", [1, 9.81])
def test_three_columns_that_measure_gravity_are_left_out_but_not_millivolts_that_happen_to(tmp_path, gravity):
    tilt = gravity * np.array([[0.6], [0], [0.8]])
    motion = tilt + noise_uv(3, len(ROWS), 1) / 1000
    np.testing.assert_array_equal(read_recording(written(tmp_path, [*EEG_UV, *motion]), Hints(256)).samples_uv, EEG_UV)
    assert len(read_recording(written(tmp_path, [*EEG_UV / 1000, *motion]), Hints(256, "mV")).samples_uv) == 7


@pytest.mark.parametrize(
    "clock_s", [ROWS % 200 / RATE_HZ, 900 + ROWS // 8 * 8 / RATE_HZ + ROWS % 8 * 1e-5], ids=["of each trial", "bursts"]
)
def test_a_clock_that_starts_again_or_stamps_bursts_gives_the_rate_and_no_gaps(tmp_path, clock_s):
    recording = read_recording(written(tmp_path, [clock_s, EEG_UV[0]], ["time", "Oz"]))
    assert (recording.signal.rate_hz, recording.duration_s) == (RATE_HZ, 4)


def test_the_header_that_numpy_writes_names_the_right_columns(tmp_path):
    np.savetxt(tmp_path / "a.txt", np.array([ROWS / RATE_HZ, *EEG_UV[:2]]).T, header="time O1 O2")
    recording = read_recording(tmp_path / "a.txt")
    assert recording.signal.channels == ("O1", "O2")
    np.testing.assert_array_equal(recording.samples_uv, EEG_UV[:2])


def test_a_table_on_its_side_or_with_a_row_for_each_electrode_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"1024 columns and 4 rows.*transpose"):
        read_recording(written(tmp_path, EEG_UV.T), Hints(RATE_HZ))
    lines = (f"{row // 2 / RATE_HZ},O{row % 2 + 1},{EEG_UV[0, row]}\n" for row in ROWS)
    (tmp_path / "long.csv").write_text("time,channel,value\n" + "".join(lines))
    with pytest.raises(InputError, match=r"Column 2 .* an electrode in each row"):
        read_recording(tmp_path / "long.csv")


def test_samples_with_text_stuck_to_them_are_not_dropped_in_silence(tmp_path, caplog):
    (tmp_path / "a.csv").write_text("".join(f"{row}\n" for row in EEG_UV.T.tolist()))
    describe(tmp_path / "a.csv")
    assert "column 1, column 4 (not EEG, as it holds text)" in caplog.text


def test_an_electrode_whose_cells_are_mostly_text_is_an_error_and_not_left_out(tmp_path):
    lines = (f"{uv},{uv if row % 4 == 0 else f'({uv})'}\n" for row, uv in enumerate(EEG_UV[0]))
    (tmp_path / "a.csv").write_text("O1,O2\n" + "".join(lines))
    with pytest.raises(InputError, match=r"Line 3 .* column 2"):
        describe(tmp_path / "a.csv")


def test_a_table_that_is_merely_as_wide_as_a_board_s_keeps_its_labels(tmp_path):
    spare = [NOT_EEG[name] for name in ("counter", "short counter", "unix milliseconds in bursts")]
    held, markers = LABELS["held"]
    columns = [NOT_EEG["byte counter"], *EEG_UV, *spare, held, NOT_EEG["unix seconds"], NOT_EEG["flag"]]
    assert [(note.onset_s, note.text) for note in read_recording(written(tmp_path, columns)).annotations] == markers


def test_whole_numbers_after_a_column_that_is_mostly_empty_are_no_fractions(tmp_path):
    counts = EEG_UV[0].round() + 512
    recording = read_recording(written(tmp_path, [LABELS["sparse"][0], counts]), Hints(RATE_HZ, "uV"))
    np.testing.assert_array_equal(recording.samples_uv, [counts])


@pytest.mark.parametrize("stated", [True, False])
@pytest.mark.parametrize(
    ("rate_hz", "seconds", "phase_s"), [(128, 10, 0), (128, 20, 0), (250, 12, 0.7), (250, 30, 0.99)]
)
def test_a_clock_of_whole_seconds_gives_the_rate_and_no_gaps(tmp_path, rate_hz, seconds, phase_s, stated):
    clock_s = np.floor(1.7e9 + phase_s + np.arange(rate_hz * seconds) / rate_hz)
    path = written(tmp_path, [clock_s, noise_uv(1, len(clock_s))[0]], ["time", "Oz"])
    recording = read_recording(path, Hints(rate_hz if stated else None))
    assert (recording.signal.rate_hz, recording.duration_s) == (rate_hz, seconds)


@pytest.mark.parametrize(
    ("first", "per_second"),
    [(1.2e9, 1e6), (5e12, 1e9), (1.33e17, 1e7), (6.38e17, 1e7), (45_000.5, 1 / 86_400), (739_000.5, 1 / 86_400)],
    ids=["microseconds since boot", "nanoseconds since boot", "Windows", ".NET", "spreadsheet", "MATLAB"],
)
def test_a_clock_gives_the_rate_in_any_usual_unit(tmp_path, first, per_second):
    clock = first + ROWS / RATE_HZ * per_second
    recording = read_recording(written(tmp_path, [clock, EEG_UV[0]], ["time", "Oz"]))
    assert (recording.signal.rate_hz, recording.duration_s, recording.started) == (RATE_HZ, 4, None)


def test_dates_that_have_lost_their_seconds_give_no_rate(tmp_path):
    lines = (f"1.03.2024 10:{row // 1920:02},{uv:.2f}\n" for row, uv in enumerate(noise_uv(1, 3 * 1920)[0]))
    (tmp_path / "a.csv").write_text("time,Oz\n" + "".join(lines))
    with pytest.raises(InputError, match="--rate"):
        read_recording(tmp_path / "a.csv")
    assert read_recording(tmp_path / "a.csv", Hints(32)).duration_s == 180


@pytest.mark.parametrize("name", ["event_flag", "TriggerStatus", "stim sync"])
def test_a_marker_s_flag_or_status_is_a_marker(tmp_path, name):
    pulses, markers = LABELS["pulses"]
    recording = read_recording(written(tmp_path, [EEG_UV[0], pulses], ["Oz", name]), Hints(RATE_HZ))
    assert [(note.onset_s, note.text) for note in recording.annotations] == markers


@pytest.mark.parametrize("name", ["gaze_x", "MouseY", "left pupil", "Audio", "HighBitFlex", "Saturation"])
def test_other_sensors_are_known_by_name_even_in_microvolts(name):
    fields = [{"label": label, "unit": "uV", "type": "EEG"} for label in ("Oz", name)]
    channels = stream_channels("EEG", 2, RATE_HZ, lambda row, key: fields[row].get(key, ""))
    assert [channel.role for channel in channels] == ["eeg", "other"]


def test_markers_that_python_printed_as_lists_or_dictionaries_give_their_labels(tmp_path):
    cells = {100: "['left']", 200: "[2.0]", 300: "[0]", 400: "{'first': True, 'label': 'None of them', 'at': None}"}
    lines = (f'{uv},"{cells.get(row, "[]")}"\n' for row, uv in enumerate(EEG_UV[0]))
    (tmp_path / "a.csv").write_text("Oz,marker\n" + "".join(lines))
    recording = read_recording(tmp_path / "a.csv", Hints(RATE_HZ))
    assert [note.text for note in recording.annotations] == ["left", "2", "None of them"]
