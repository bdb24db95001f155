"""Files that their header or their name identifies, in the shapes that their makers' sources write."""

import csv
import io
import json
import struct
from datetime import datetime
from unittest.mock import Mock

import edfio
import numpy as np
import pytest
from scipy.io import savemat

from bci_online.errors import InputError
from bci_online.recording.read import describe, read_recording
from tests.recording.made_up import noise_uv


def through_a_spreadsheet(text, delimiter, new_delimiter):
    """Cells are quoted afresh, rows padded, and whole numbers lose their leading zeros."""
    rows = [
        [str(int(c)) if c.strip().isdecimal() else c for c in row]
        for row in csv.reader(text.splitlines(), delimiter=delimiter)
    ]
    width, saved = max(map(len, rows)), io.StringIO()
    csv.writer(saved, delimiter=new_delimiter).writerows(row + [""] * (width - len(row)) for row in rows)
    return saved.getvalue()


WAYS = {
    "as saved": lambda text, delimiter: text.encode(),
    "Notepad": lambda text, delimiter: text.replace("\n", "\r\n").encode("utf-16"),
    "commas": lambda text, delimiter: through_a_spreadsheet(text, delimiter, ",").encode("utf-8-sig"),
    "semicolons": lambda text, delimiter: through_a_spreadsheet(text, delimiter, ";").encode("cp1254"),
    "Unicode text": lambda text, delimiter: through_a_spreadsheet(text, delimiter, "\t").encode("utf-16"),
}


@pytest.fixture(params=WAYS)
def save(request, tmp_path):
    def saved(name, lines, delimiter=","):
        (tmp_path / name).write_bytes(WAYS[request.param]("".join(f"{line}\n" for line in lines), delimiter))
        return tmp_path / name

    return saved


def notes(recording):
    return [(round(note.onset_s, 3), round(note.duration_s, 3), note.text) for note in recording.annotations]


def paused(path, onsets_s, lists):
    """Records of a second at 100 Hz. `lists` are the annotations in each, after its onset."""
    is_bdf = path.suffix == ".bdf"
    samples_uv = noise_uv(1, 100 * len(onsets_s))
    signal = (edfio.BdfSignal if is_bdf else edfio.EdfSignal)(samples_uv[0], 100, label="Oz", physical_dimension="uV")
    room = [edfio.EdfAnnotation(0, None, "x" * 60)]
    (edfio.Bdf if is_bdf else edfio.Edf)([signal], annotations=room).write(path)
    data = path.read_bytes()
    records = np.frombuffer(data[768:], "u1").reshape(len(onsets_s), -1)
    eeg_bytes = 300 if is_bdf else 200
    body = b"".join(
        (record[:eeg_bytes].tobytes() + f"+{onset_s}\x14\x14\0{lists.get(onset_s, '')}".encode()).ljust(
            len(record), b"\0"
        )
        for record, onset_s in zip(records, onsets_s, strict=True)
    )
    path.write_bytes(data[:768].replace(b"DF+C", b"DF+D") + body)
    return samples_uv


@pytest.mark.parametrize("name", ["a.edf", "a.bdf"])
def test_the_pauses_of_edf_plus_d_are_gaps_and_its_cues_keep_their_samples(tmp_path, name):
    lists = {0.5: "+1\x151\x1410Hz\x14\0", 12.75: "+13\x151.5\x14ışık\x14b\x14\0", 5000.75: "+5001\x14late\x14\0"}
    samples_uv = paused(tmp_path / name, [0.5, 1.5, 12.75, 13.75, 5000.75], lists)
    recording = read_recording(tmp_path / name)
    # The second pause is shortened to ten minutes.
    present = np.r_[0:200, 1225:1425, 61425:61525]
    np.testing.assert_array_equal(np.flatnonzero(np.isfinite(recording.samples_uv[0])), present)
    np.testing.assert_allclose(recording.samples_uv[:, present], samples_uv, atol=0.01)
    assert notes(recording) == [(0.5, 1, "10Hz"), (12.5, 1.5, "ışık"), (12.5, 1.5, "b"), (614.5, 0, "late")]


def test_edf_plus_d_without_a_pause_is_an_ordinary_file(tmp_path, caplog):
    paused(tmp_path / "a.edf", [0, 1, 2], {1: "+1.5\x14a\x14\0"})
    recording = read_recording(tmp_path / "a.edf")
    assert (recording.samples_uv.shape, notes(recording), caplog.text) == ((1, 300), [(1.5, 0, "a")], "")


@pytest.mark.parametrize("clock", ["", ", 12:00:{:06.3f}"])
@pytest.mark.parametrize("channels", [4, 8, 16])
def test_openbci_s_decimal_commas_between_commas(save, channels, clock):
    samples_uv = (noise_uv(channels, 400) + np.resize([1200, -300], (channels, 1))).round(2)
    rows = (
        ", ".join([str(n % 256), *(f"{value:.2f}".replace(".", ",") for value in [*row, 0, 0.5, 0])])
        + clock.format(n / 250)
        for n, row in enumerate(samples_uv.T)
    )
    recording = read_recording(save("a.txt", ["%OpenBCI Raw EEG Data", "%Sample Rate = 250.0 Hz", *rows]))
    assert recording.signal.rate_hz == 250
    np.testing.assert_allclose(recording.samples_uv, samples_uv)


@pytest.mark.parametrize(("decimals", "offset_uv"), [(4, 1200), (6, -300), (0, 5000)])
def test_openbci_s_decimal_commas_may_have_more_digits_and_whole_numbers_are_none(tmp_path, decimals, offset_uv):
    samples_uv = (noise_uv(8, 200) + offset_uv).round(decimals)
    rows = (
        ", ".join([str(n), *(f"{value:.{decimals}f}".replace(".", ",") for value in [*row, 0, 0, 0])])
        for n, row in enumerate(samples_uv.T)
    )
    (tmp_path / "a.txt").write_text("\n".join(["%OpenBCI Raw EEG Data", "%Sample Rate = 250.0 Hz", *rows]))
    np.testing.assert_allclose(read_recording(tmp_path / "a.txt").samples_uv, samples_uv)


@pytest.mark.parametrize("lost", [[], [300, 301]])
@pytest.mark.parametrize("counter", [np.arange(1000) % 201, np.arange(1000) // 2 % 100], ids=["samples", "packets"])
def test_the_gui_numbers_a_ganglion_s_samples_or_its_packets(tmp_path, counter, lost):
    samples_uv = noise_uv(4, 1000).round(2)
    rows = np.delete(np.vstack([counter, samples_uv, np.zeros((3, 1000))]).T, lost, axis=0)
    np.savetxt(
        tmp_path / "a.txt", rows, "%g", ", ", header="OpenBCI Raw EEG Data\nSample Rate = 200.0 Hz", comments="%"
    )
    samples_uv[:, lost] = np.nan
    np.testing.assert_allclose(read_recording(tmp_path / "a.txt").samples_uv, samples_uv)


@pytest.mark.parametrize("columns", [1, 2])
@pytest.mark.parametrize("late", [12, 400])
def test_muse_lsl_s_marker_columns_may_begin_after_its_header(save, late, columns):
    samples_uv, rows = noise_uv(4, 1024).round(3), ["timestamps,TP9,AF7,AF8,TP10"]
    for n, row in enumerate(samples_uv.T):
        markers = [{512: 1}.get(n, 0), {768: 2}.get(n, 0)][:columns] if n >= late else []
        rows.append(",".join(map(str, [f"{1.6e9 + n / 256:.3f}", *row, *markers])))
    recording = read_recording(save("a.csv", rows))
    assert (recording.signal.rate_hz, recording.signal.channels) == (256, ("TP9", "AF7", "AF8", "TP10"))
    np.testing.assert_allclose(recording.samples_uv, samples_uv)
    assert notes(recording) == [(2, 0, "1"), (3, 0, "2")][:columns]


def sd_rows(counts, first=0):
    for n, row in enumerate(counts.T, first):
        cells = [f"{n % 256:02X}", *(f"{count % 2**24:06X}" for count in row)]
        yield ",".join(cells + ["0010", "FFE0", "1F40"] * (n % 10 == 3))


def sd_counts(channels):
    return (noise_uv(channels, 600) / 0.02235 + np.resize([400_000, -300_000], (channels, 1))).astype(int)


@pytest.mark.parametrize("channels", [8, 16])
def test_a_cyton_s_sd_card_with_a_pause_and_a_damaged_row(save, channels):
    counts = sd_counts(channels)
    first, second = list(sd_rows(counts[:, :300])), sd_rows(counts[:, 300:])
    first[100] = first[100][:20]
    pause = ["%START AT", "00001388", "%STOP AT", "00001B58"]  # at 5 and 7 s
    footer = ["", "%Total time mS:", "00001F40", "%block, uS", "00000012,00000900"]
    recording = read_recording(save("OBCI_01.TXT", ["%STOP AT", "00000ED8", *first, *pause, *second, *footer]))
    expected_uv = np.insert(counts * 0.02235, [300] * 500, np.nan, axis=1)
    expected_uv[:, 100] = np.nan
    assert recording.signal.rate_hz == 250
    np.testing.assert_allclose(recording.samples_uv, expected_uv, rtol=1e-4)


@pytest.mark.parametrize(("length_ms", "rate_hz"), [(2410, 250), (1195, 500), (603, 1000), (900, 250), (0, 250)])
def test_an_sd_card_s_stamps_show_its_rate(tmp_path, length_ms, rate_hz):
    lines = ["%STOP AT", "00001000", *sd_rows(sd_counts(8)), "%START AT", f"{0x1000 + length_ms:08X}"]
    (tmp_path / "a.txt").write_text("\n".join(lines))
    assert read_recording(tmp_path / "a.txt").signal.rate_hz == rate_hz


@pytest.mark.parametrize("unused", [b"\0", b"\xff"])
def test_an_sd_card_that_lost_its_power_has_no_footer_and_a_long_unused_end(tmp_path, unused):
    counts = sd_counts(8)[:, :20]
    (tmp_path / "a.txt").write_bytes("\n".join(sd_rows(counts)).encode()[:-2] + unused * 300_000)
    np.testing.assert_allclose(read_recording(tmp_path / "a.txt").samples_uv, counts[:, :-1] * 0.02235, rtol=1e-4)


def test_a_count_that_a_spreadsheet_rounded_is_missing(tmp_path, caplog):
    rows = [row.replace(",", ";") for row in sd_rows(sd_counts(8))]
    rows[5] = f"05;6,23E+04{rows[5][9:]}"
    (tmp_path / "a.csv").write_text("\n".join(rows))
    assert np.argwhere(np.isnan(read_recording(tmp_path / "a.csv").samples_uv)).tolist() == [[0, 5]]
    assert "not hexadecimal" in caplog.text


BITALINO = {
    "device": "bitalino_rev",
    "sampling rate": 1000,
    "resolution": [4, 1, 1, 1, 1, 10, 10],
    "date": "2020-1-1",
    "time": "12:0:5.250",
    "sensor": ["ECGBIT", "EEGBITREV"],
    "column": ["nSeq", "I1", "I2", "O1", "O2", "A2", "A4"],
    "special": [{}, {}],
    "position": 0,
}
PLUX = {
    "device": "biosignalsplux",
    "sampling rate": 1000,
    "resolution": [16],
    "sensor": ["EEG"],
    "column": ["nSeq", "DI", "CH1"],
    "position": 1,
}


def opensignals(save, devices, columns):
    header = json.dumps({f"00:07:80:00:00:0{n}": device for n, device in enumerate(devices)})
    rows = ("".join(f"{cell}\t" for cell in row) for row in zip(*columns, strict=True))
    return save("a.txt", ["# OpenSignals Text File Format", f"# {header}", "# EndOfHeader", *rows], "\t")


def test_opensignals_gives_the_eeg_sensor_in_microvolts_and_a_button_as_a_marker(save):
    n = np.delete(np.arange(2000), [700, 701])
    counts = np.rint(512 + noise_uv(1, 1998)[0] / 0.0771).astype(int)
    released = (n // 100 != 15).astype(int)
    recording = read_recording(opensignals(save, [BITALINO], [n % 16, released, 0 * n, 0 * n, 0 * n, n % 700, counts]))
    assert (recording.signal.rate_hz, recording.signal.channels) == (1000, ("A4",))
    np.testing.assert_allclose(recording.samples_uv[0, n], (counts / 1024 - 0.5) * 3.3e6 / 41782)
    assert (notes(recording), recording.started) == ([(1.5, 0, "I1")], datetime(2020, 1, 1, 12, 0, 5, 250_000))


def test_opensignals_with_two_devices_of_which_one_is_converted(save):
    n, (first_uv, second_uv) = np.arange(500), noise_uv(2, 500).round(3)
    counts = np.rint(2**15 + second_uv * 41990 / 3e6 * 2**16).astype(int)
    columns = [n % 16, *[0 * n] * 5, first_uv, n, 0 * n, counts]
    recording = read_recording(opensignals(save, [PLUX, {**BITALINO, "convertedValues": 1}], columns))
    assert recording.signal.channels == ("A4", "CH1")
    np.testing.assert_allclose(recording.samples_uv, [first_uv, second_uv], atol=0.001)


def test_an_opensignals_channel_without_a_stated_sensor_is_read_with_a_warning(save, caplog):
    n = np.arange(500)
    path = opensignals(save, [{**PLUX, "sensor": ["RAW"]}], [n, 0 * n, 2**15 + n % 2 * 2**14])
    assert read_recording(path).samples_uv.max() == pytest.approx(17.86, abs=0.01)
    assert "names no EEG sensor" in caplog.text


def test_opensignals_labels_name_the_channels_and_its_comments_state_nothing(tmp_path):
    def save(name, lines, delimiter):
        (tmp_path / name).write_text("\n".join(lines))
        return tmp_path / name

    n, device = np.arange(500), {**PLUX, "label": ["Oz"], "comments": '"dry", position: back, sampling rate: 100'}
    recording = read_recording(opensignals(save, [device], [n, 0 * n, 2**15 + n % 2 * 2**14]))
    assert (recording.signal.rate_hz, recording.signal.channels) == (1000, ("Oz",))


def bci2000(path, first, kind, parameters):
    """StimulusCode straddles two bytes. Gives the counts."""
    counts, n = np.rint(noise_uv(3, 1024) * 10), np.arange(1024)
    code = np.select([n // 256 == 1, n // 256 == 3], [1, 300])
    samples = np.zeros(1024, [("channels", kind, 3), ("states", "<u4")])
    samples["channels"], samples["states"] = counts.T, 1 | code << 1 | (n > 900) << 13 | n << 16
    states = ["Running 1 0 0 0", "StimulusCode 12 0 0 1", "KeyDown 1 0 1 5", "SourceTime 16 0 2 0"]
    lines = [first, "[ State Vector Definition ] ", *states, "[ Parameter Definition ] ", *parameters]
    path.write_bytes("\r\n".join(lines).encode().ljust(9996) + b"\r\n\r\n" + samples.tobytes())
    return counts


@pytest.mark.parametrize(("name", "kind"), [("", "<i2"), ("int32", "<i4"), ("float32", "<f4")])
def test_bci2000_gives_its_gains_its_offsets_and_its_stimulus_codes(tmp_path, caplog, name, kind):
    first = "HeaderLen= 10000 SourceCh= 3 StatevectorLen= 4"
    parameters = [
        "Source:Signal%20Properties:DataIOFilter float SamplingRate= 256Hz 128 1 % // rate",
        "Source list ChannelNames= 3 O1 Right%20ear Battery % % %",
        "Source floatlist SourceChOffset= 3 0 -20 0 0 % % // in counts",
        "Source floatlist SourceChGain= { a b c } 0.1 2e-4mV 0.1muV 1 % %",
        "Storage string StorageTime= 2020-01-02T03:04:05 % % %",
    ]
    counts = bci2000(
        tmp_path / "a.dat", f"BCI2000V= 1.1 {first} DataFormat= {name}" if name else first, kind, parameters
    )
    recording = read_recording(tmp_path / "a.dat")
    assert (recording.signal.rate_hz, recording.signal.channels) == (256, ("O1", "Right ear"))
    np.testing.assert_allclose(recording.samples_uv, [counts[0] * 0.1, (counts[1] + 20) * 0.2])
    assert (notes(recording), recording.started) == ([(1, 1, "1"), (3, 1, "300")], datetime(2020, 1, 2, 3, 4, 5))
    assert "not read as markers: KeyDown." in caplog.text


def test_bci2000_may_spell_out_its_length_and_leave_its_names_to_the_amplifier(tmp_path):
    first = "BCI2000V= 1.1 HeaderLen= 10000 SourceCh= 3 StateVectorLength= 4 DataFormat= int16"
    counts = bci2000(tmp_path / "a.dat", first, "<i2", ["S int SamplingRate= 256", "S list ChannelNames= 1 auto"])
    recording = read_recording(tmp_path / "a.dat")
    assert recording.signal.channels == ("1", "2", "3")
    np.testing.assert_allclose(recording.samples_uv, counts)


@pytest.mark.parametrize("kind", ["<i2", "<f4"])
def test_binary_samples_after_a_long_header_are_no_lines_to_mend(tmp_path, kind):
    header = "".join(f"{n} 16 0 {n + 7} 3\n" for n in range(700)).encode()
    (tmp_path / "a.dat").write_bytes(header + noise_uv(4, 2000).astype(kind).tobytes())
    with pytest.raises(InputError, match="is not text"):
        read_recording(tmp_path / "a.dat")


def explore(save):
    rows = (f"{500 + n / 250:.4f},{a:.5f},{b:.5f}" for n, (a, b) in enumerate(noise_uv(2, 1000).T / 1000))
    save("a_Meta.csv", ["TimeOffset,Device,sr,adcMask,ExGUnits", "15.93,Explore_AAAH,250,ch1 ch2,mV"])
    return save("a_ExG.csv", ["TimeStamp,ch1,ch2", *rows])


def test_an_explore_s_markers_rate_and_unit_come_from_the_files_beside_it(save, caplog):
    save("a_Marker.csv", ["TimeStamp,Code", "501.0000,sw_1", "", "503.5000,pb_0", "soon,sw_2"])
    recording = read_recording(explore(save))
    np.testing.assert_allclose(recording.samples_uv, noise_uv(2, 1000), atol=0.01)
    assert notes(recording) == [(1, 0, "sw_1"), (3.5, 0, "pb_0")]
    assert "lack a time or a code" in caplog.text and "states no" not in caplog.text


@pytest.mark.parametrize(("lines", "warned"), [(["TimeStamp,Code"], False), (["501,sw_1"], True)])
def test_an_explore_s_markers_may_be_none_but_are_not_passed_over_in_silence(save, caplog, lines, warned):
    save("a_Marker.csv", lines)
    assert not read_recording(explore(save)).annotations
    assert ("are not read" in caplog.text) == warned


def test_a_copy_of_an_explore_s_file_takes_the_copy_s_markers_with_whole_codes(save):
    path = explore(save)
    save("a_Marker.csv", ["TimeStamp,Code", "501.0,7.0"])
    save("a_Marker (1).csv", ["TimeStamp,Code", "502.0,8.0"])
    path.with_name("a_Meta.csv").rename(path.with_name("a_Meta (1).csv"))
    assert notes(read_recording(path.rename(path.with_name("a_ExG (1).csv")))) == [(2, 0, "8")]


CUES = [(1, 2, "10Hz"), (3, 0, "7")]


@pytest.mark.parametrize(
    ("beside", "expected", "warning"),
    [
        (
            {
                "event": [
                    {"latency": 251, "type": "10Hz", "duration": 500},
                    {"latency": 751.0, "type": 7, "duration": []},
                ]
            },
            CUES,
            "",
        ),
        ({"event": {"latency": 251, "type": "10Hz", "duration": 500}, "urevent": {"latency": [1, 2]}}, CUES[:1], ""),
        ({"events": {"latency": [751, 9000], "type": [7, 8]}}, CUES[1:], "1 events outside its samples, such as 8"),
        ({"event": [{"sample": 751, "type": "STATUS", "value": 7}]}, CUES[1:], ""),
        ({"event": [{"time": 1, "code": 1}, {"time": 2, "code": 1}]}, [], "may have events in ALLEEG.event,"),
        ({"event": {"latency": [1, 6], "type": [7, 8]}}, [(0, 0, "7"), (0.02, 0, "8")], "in samples, not seconds"),
        ({"trials": 1, "event": [], "mrk": {"pos": [251, 751]}}, [], "may have events in ALLEEG.mrk.pos,"),
    ],
)
def test_the_events_in_a_struct_are_read_or_named(tmp_path, caplog, beside, expected, warning):
    fields = {"data": noise_uv(2, 2000), "srate": 250, "unit": "uV", "labels": ["O1", "O2"], **beside}
    savemat(tmp_path / "a.mat", {"ALLEEG": fields})
    assert notes(read_recording(tmp_path / "a.mat")) == expected
    assert warning in caplog.text and bool(warning) == bool(caplog.text)


def test_fieldtrip_s_events_lie_beside_its_struct(tmp_path):
    data = {"trial": noise_uv(2, 2000), "fsample": 250}
    savemat(tmp_path / "a.mat", {"data": data, "event": [{"sample": 751, "type": "STATUS", "value": 7}]})
    assert notes(read_recording(tmp_path / "a.mat")) == CUES[1:]


@pytest.mark.parametrize("kind", [0, 14, 200])
def test_a_mat_file_with_a_type_that_would_crash_scipy_is_refused(tmp_path, kind):
    savemat(tmp_path / "a.mat", {"EEG": {"data": noise_uv(2, 100)}})
    doubles = struct.pack("=II", 9, 1600)
    (tmp_path / "a.mat").write_bytes((tmp_path / "a.mat").read_bytes().replace(doubles, struct.pack("=II", kind, 1600)))
    with pytest.raises(InputError, match="is damaged"):
        read_recording(tmp_path / "a.mat")


def test_a_table_opens_where_brainflow_s_library_does_not_load(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("brainflow.board_shim.BoardShim.disable_board_logger", Mock(side_effect=OSError))
    np.savetxt(tmp_path / "a.csv", np.vstack([noise_uv(2, 500), 1.6e9 + np.arange(500) / 250]).T)
    assert describe(tmp_path / "a.csv").recording.samples_uv.shape == (2, 500)
    assert "BrainFlow cannot be loaded" in caplog.text
