import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from bci_online.errors import InputError
from bci_online.recording import contents
from bci_online.recording.formats import table
from bci_online.recording.read import Hints, describe, read_recording
from bci_online.recording.recording import Annotation
from bci_online.signals.channels import Signal
from tests.recording.made_up import noise_uv

ROWS = 400
VALUES_UV = (noise_uv(8, ROWS) + 1000 * np.arange(-4, 4)[:, None]).round(3)
UNIX_S = 1.7e9 + np.arange(ROWS) / 250


def rows_of(*columns):
    return [list(row) for row in zip(*columns, strict=True)]


def marker(code, otherwise):
    return [code if row == 100 else otherwise for row in range(ROWS)]


def layouts():
    """For each tool: its lines above the numbers, its rows, and the channels and markers that they hold."""
    eeg, counter, zeros = VALUES_UV.tolist(), [row % 256 for row in range(ROWS)], [0.0] * ROWS
    numbered, seconds = tuple("12345678"), UNIX_S.tolist()
    openbci = [["%OpenBCI Raw EXG Data"], ["%Number of channels = 8"], ["%Sample Rate = 250 Hz"]]
    exg = ["Sample Index", *(f"EXG Channel {n}" for n in range(8)), "Accel Channel 0", "Timestamp", "Marker Channel"]
    unicorn = tuple(f"EEG {n}" for n in range(1, 9))
    muse = ("TP9", "AF7", "AF8", "TP10", "Right AUX")
    return {
        "plain": (
            [["Time", "O1 (µV)", "Oz (µV)", "Marker"]],
            rows_of([row / 250 for row in range(ROWS)], *eeg[:2], marker("ışık", "")),
            ("O1", "Oz"),
            ["ışık"],
        ),
        "openbci 3": (openbci, rows_of(counter, *eeg, zeros, ["12:00:53"] * ROWS, seconds), numbered, []),
        "openbci 5": ([*openbci, [0.0] * 11], rows_of(counter, *eeg, zeros, seconds), numbered, []),
        "openbci 6": ([*openbci, exg], rows_of(counter, *eeg, zeros, seconds, marker(2.0, 0.0)), numbered, ["2"]),
        "brainflow": ([], rows_of(counter, *eeg, *[zeros] * 13, seconds, marker(3.0, 0.0)), numbered, ["3"]),
        "muse": ([["timestamps", *muse, "Marker0"]], rows_of(seconds, *eeg[:5], marker(1, 0)), muse, ["1"]),
        "unicorn": (
            [[*unicorn, "Accelerometer X", "Battery Level", "Counter", "Validation Indicator"]],
            rows_of(*eeg, zeros, zeros, range(27_553, 27_553 + ROWS), [1.0] * ROWS),
            unicorn,
            [],
        ),
    }


LAYOUTS = layouts()


@pytest.mark.slow
@hypothesis_settings(max_examples=150)
@given(
    tool=st.sampled_from(list(LAYOUTS)),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1254"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str, str.lower, lambda text: text.replace("µ", "u").upper().replace("I", "İ")]),
    title=st.sampled_from([None, "Ayşe'nin kaydı", "Oturum 2, 21.12.2026"]),
    empty_rows=st.sets(st.integers(0, ROWS), max_size=3),
    padded=st.booleans(),
    torn=st.none() | st.floats(0.01, 0.6),
)
def test_a_table_reads_the_same_however_it_was_saved(
    tool, marks, encoding, newline, case, title, empty_rows, padded, torn
):
    above, rows, channels, markers = LAYOUTS[tool]
    delimiter, decimal = marks

    def line(cells, spell=str):
        texts = [f"{cell:.3f}".replace(".", decimal) if isinstance(cell, float) else spell(str(cell)) for cell in cells]
        texts = [f'"{text}"' if delimiter in text else text for text in texts]
        return delimiter.join(texts + [""] * (len(rows[0]) - len(texts)) * padded)

    lines = [line([title])] * bool(title) + [line(cells, case) for cells in above] + [line(cells) for cells in rows]
    last = lines[-1]
    for place in empty_rows:
        lines.insert(place, line([]))
    text = newline.join(lines) + newline + (last[: int(torn * len(last))] if torn else "")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "table.csv").write_bytes(text.encode(encoding))
        recording = read_recording(Path(folder, "table.csv"))
    assert recording.signal.rate_hz == 250
    assert [name.replace("İ", "I").upper() for name in recording.signal.channels] == [n.upper() for n in channels]
    np.testing.assert_array_equal(recording.samples_uv, VALUES_UV[: len(channels)])
    assert recording.annotations == tuple(Annotation(0.4, 0, text) for text in markers)


@pytest.mark.slow
@hypothesis_settings(max_examples=200)
@given(
    tool=st.sampled_from(list(LAYOUTS)),
    damage=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), st.binary(max_size=6)), min_size=1, max_size=4),
)
def test_a_damaged_table_opens_or_is_refused_in_plain_words(tool, damage):
    above, rows, _, _ = LAYOUTS[tool]
    data = bytearray("\n".join(",".join(map(str, cells)) for cells in above + rows[:30]).encode())
    for place, length, junk in damage:
        start = int(place**3 * len(data))
        data[start : start + length] = junk
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "table.csv").write_bytes(data)
        try:
            recording = describe(Path(folder, "table.csv")).recording
        except InputError as error:
            # One with a cause is a library's or Python's own error, passed on.
            assert error.__cause__ is None
        else:
            assert len(recording.samples_uv) == len(recording.signal.channels)


@pytest.fixture
def read(tmp_path):
    def read(header, rows, ending="\n", **hints):
        lines = [header] * bool(header) + [row if isinstance(row, str) else ",".join(map(str, row)) for row in rows]
        (tmp_path / "table.csv").write_text("\n".join(lines) + ending, encoding="utf-8")
        return read_recording(tmp_path / "table.csv", Hints(**hints))

    return read


TWO = VALUES_UV[4:6].T.tolist()


@pytest.mark.parametrize("cell", ["1.234,5", "1,234.5", "1\xa0234,5", "1'234.5", "1,2345E+03"])
def test_marks_between_thousands_are_not_decimal_marks(read, cell):
    assert read("O1;O2", [f"{cell};1"] * 30, rate_hz=250, unit="uV").samples_uv[0].tolist() == [1234.5] * 30


@pytest.mark.parametrize(
    "row", ["-1,703,937;512,278;33,025", "-1.703.937;512.278;33.025", "-1.703.937,0;512.278;33.025"]
)
def test_one_column_shows_the_mark_between_thousands_for_all(read, row):
    recording = read("O1;O2;marker", [row] * 30, rate_hz=250, unit="uV")
    assert recording.samples_uv[:, 0].tolist() == [-1_703_937, 512_278]
    assert [note.text for note in recording.annotations] == ["33025"]


def test_many_commas_between_thousands_are_not_the_delimiter(read):
    recording = read("O1\tO2", ["1,703,937,000\t2,512,278,000"] * 30, rate_hz=250, unit="uV")
    assert recording.samples_uv[:, 0].tolist() == [1_703_937_000, 2_512_278_000]


def test_a_mark_that_another_column_uses_for_fractions_is_not_taken_from_it(read):
    recording = read("O1;O2", ["1.703.937;12.278", "1.703.938;0.125"] * 15, rate_hz=250, unit="uV")
    assert recording.samples_uv[:, :2].tolist() == [[1_703_937, 1_703_938], [12.278, 0.125]]


def test_one_channel_with_decimal_commas_is_not_two_channels(read):
    assert read("Oz", ["-12,5", "3,25"] * 20, rate_hz=250).samples_uv.tolist() == [[-12.5, 3.25] * 20]
    assert read("O1,O2", ["-12,5", "3,25"] * 20, rate_hz=250).samples_uv.tolist() == [[-12, 3] * 20, [5, 25] * 20]


def test_a_row_of_units_gives_the_scale_and_the_clock(read):
    recording = read("time,O1,O2\nms,mV,uV", [(4 * row, a / 1000, b) for row, (a, b) in enumerate(TWO)])
    assert recording.signal == Signal(250, ("O1", "O2"))
    np.testing.assert_allclose(recording.samples_uv, VALUES_UV[4:6])


def test_times_of_day_give_the_rate_across_midnight(read):
    clock = [f"31.12.2026 23:59:59.{4 * row:03}" for row in range(250)]
    clock += [f"01.01.2027 00:00:00.{4 * row:03}" for row in range(150)]
    recording = read("Zaman,O1,O2", [(time, *row) for time, row in zip(clock, TWO, strict=True)])
    assert (recording.signal.rate_hz, recording.duration_s) == (250, 1.6)


def test_a_label_that_is_held_has_a_length_and_a_pulse_has_none(read):
    labels = ["0"] * 10 + ["13Hz"] * 250 + ["0"] * 40 + ["5"] * 3 + ["0"] * 97
    recording = read("O1,O2,label", [(*row, label) for row, label in zip(TWO, labels, strict=True)], rate_hz=250)
    assert recording.annotations == (Annotation(0.04, 1.0, "13Hz"), Annotation(1.2, 0, "5"))


def test_lost_rows_are_missing_samples_and_markers_keep_their_times(read, caplog):
    rows = [(row, *values, int(row == 300)) for row, values in enumerate(TWO) if row not in (50, 51)]
    recording = read("sample,O1,O2,marker", rows, rate_hz=250)
    assert np.flatnonzero(np.isnan(recording.samples_uv[0])).tolist() == [50, 51]
    assert recording.annotations == (Annotation(1.2, 0, "1"),)
    assert "lacks 2 samples" in caplog.text


@pytest.mark.parametrize(("last", "samples"), [("1.500,2.250", 31), ("1.500,2.2", 30), ("1.500,-", 30), ("1.500,", 30)])
def test_a_last_line_without_its_end_is_kept_only_if_it_is_whole(read, last, samples):
    recording = read("O1,O2", ["1.000,-12.000"] * 30 + [last], ending="", rate_hz=250, unit="uV")
    assert recording.samples_uv.shape == (2, samples)


@pytest.mark.slow
def test_a_turkish_marker_far_down_a_long_file_decides_its_encoding(tmp_path):
    (tmp_path / "long.csv").write_bytes(("O1,marker\n" + "1.5,\n" * 250_000 + "2.5,ışık\n").encode("cp1254"))
    assert read_recording(tmp_path / "long.csv", Hints(250, "uV")).annotations == (Annotation(1000, 0, "ışık"),)


def test_mind_monitor_s_rows_of_events_are_no_samples(read):
    rows = [f"2020-06-14 10:19:{row / 256:06.3f},0.6,{a},{b}," for row, (a, b) in enumerate(TWO)]
    rows.insert(256, "2020-06-14 10:19:00.998,,,,/muse/elements/blink")
    recording = read("TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,Elements", rows)
    assert recording.signal == Signal(256, ("RAW_TP9", "RAW_AF7"))
    np.testing.assert_array_equal(recording.samples_uv, VALUES_UV[4:6])
    assert recording.annotations == (Annotation(1, 0, "/muse/elements/blink"),)


@pytest.mark.parametrize(
    ("place", "line", "message"),
    [
        (0, "about 5,1.5,2.5", 'Line 2 .* "about 5" in column 1'),
        (350, "#DIV/0!,1.5,2.5", 'Line 352 .* "#DIV/0!" in column 1'),
        (350, "1,5,2,5,3,5", "Line 352 .* 6 cells where the table has 3"),
        (350, "1.5", "Line 352 .* 1 cells"),
    ],
)
def test_a_bad_line_is_named(read, place, line, message):
    rows = VALUES_UV[:3].T.tolist()
    rows.insert(place, line)
    with pytest.raises(InputError, match=message):
        read("O1,Oz,O2", rows, rate_hz=250)


@pytest.mark.parametrize("cell", ["#DIV/0!", "about 5"])
def test_a_bad_cell_in_the_first_row_of_two_channels_does_not_make_it_the_header(read, cell):
    with pytest.raises(InputError, match=f'Line 2 .* "{cell}" in column 1'):
        read("O1,O2", [[cell, 1.51], *VALUES_UV[:2].T.tolist()], rate_hz=250)


def test_limits_are_stated_when_they_are_passed(read, monkeypatch):
    with pytest.raises(InputError, match="over the limit of 100,000 characters"):
        read("", ["1.5," * table.MAX_LINE])
    with pytest.raises(InputError, match="3000 channels, over the limit of 2048"):
        read("", [[1.5] * 3000] * 3)
    monkeypatch.setattr(contents, "MAX_VALUES", 500)
    with pytest.raises(InputError, match="over 500 values"):
        read("O1,O2", TWO)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PK\x03\x04" + bytes(100), "workbook"),
        (bytes(range(256)) * 8, "is not text"),
        (b"O1,O2\n", "no table of numbers"),
        (b"Chapter 1 of my notes on the headset\nand 2 more words on that\n", "no table of numbers"),
        (b"time,battery\n0.0,99\n0.5,98\n", "no column of EEG"),
    ],
)
def test_what_is_no_table_of_eeg_is_refused_for_its_true_reason(tmp_path, data, message):
    (tmp_path / "file.csv").write_bytes(data)
    with pytest.raises(InputError, match=message):
        describe(tmp_path / "file.csv")
