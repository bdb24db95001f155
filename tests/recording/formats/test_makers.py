from datetime import UTC, datetime

import mne
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bci_online.errors import InputError
from bci_online.recording.export import write_recording
from bci_online.recording.read import Hints, describe, read_recording
from tests.recording.formats import makers
from tests.recording.formats.makers import TABLES

WAYS = {
    "as saved": {},
    "tabs": {"delimiter": "\t"},
    "Turkish spreadsheet": {"delimiter": ";", "decimal": ",", "encoding": "cp1254", "newline": "\r\n", "padded": True},
    "English spreadsheet": {"encoding": "utf-8-sig", "newline": "\r\n", "padded": True},
    "Unicode text": {"delimiter": "\t", "encoding": "utf-16", "newline": "\r\n", "padded": True},
}


def assert_is(recording, saved, within_uv=1e-6):
    assert (recording.signal.rate_hz, recording.signal.channels) == (saved.rate_hz, saved.channels)
    np.testing.assert_allclose(recording.samples_uv, saved.samples_uv, atol=within_uv)
    assert [(round(note.onset_s, 4), note.text) for note in recording.annotations] == saved.markers


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("tool", TABLES)
def test_a_maker_s_table_gives_its_eeg_and_markers_however_it_was_saved(tmp_path, tool, way):
    assert_is(read_recording(TABLES[tool].write(tmp_path, **WAYS[way])), TABLES[tool])


@pytest.mark.parametrize("suffix", [".edf", ".fif", ".csv"])
@pytest.mark.parametrize("tool", TABLES)
def test_a_maker_s_table_survives_export(tmp_path, tool, suffix):
    write_recording(read_recording(TABLES[tool].write(tmp_path)), tmp_path / f"out{suffix}")
    assert_is(read_recording(tmp_path / f"out{suffix}"), TABLES[tool], within_uv=0.01)


def test_an_edf_that_calls_every_signal_microvolts_gives_only_its_eeg(tmp_path):
    saved = makers.emotiv_edf(tmp_path / "a.edf")
    assert_is(read_recording(tmp_path / "a.edf"), saved, within_uv=0.26)


@pytest.mark.parametrize("suffix", [".edf", ".fif", ".csv"])
def test_a_column_that_was_taken_back_is_still_there_after_export(tmp_path, suffix):
    makers.emotiv_edf(tmp_path / "a.edf")
    write_recording(read_recording(tmp_path / "a.edf", Hints(keep=("gyrox",))), tmp_path / f"out{suffix}")
    recording = read_recording(tmp_path / f"out{suffix}")
    assert recording.signal.channels == (*makers.EPOC, "GYROX")
    np.testing.assert_allclose(recording.samples_uv[-1], 1700 + np.arange(512) * 31 % 17, atol=0.01)


def test_the_info_file_opens_the_table_that_it_describes(tmp_path):
    assert_is(read_recording(TABLES["Enobio"].write(tmp_path).with_suffix(".info")), TABLES["Enobio"])


def test_a_table_like_a_unicorn_s_with_a_column_emptied_is_read_as_any_other(tmp_path):
    saved = makers.unicorn()
    saved.columns = (saved.columns[0], [""] * len(saved.columns[0]), *saved.columns[2:])
    assert describe(saved.write(tmp_path)).format == "CSV"


def test_an_openvibe_event_has_its_own_length(tmp_path):
    path = TABLES["OpenViBE"].write(tmp_path)
    path.write_text(path.read_text().replace(",0:0", ",0.25:0"))
    assert [note.duration_s for note in read_recording(path).annotations] == [0, 0.25, 0]


@pytest.mark.parametrize("lengths", [",00:00:00", ","])
def test_openvibe_events_that_share_a_row_do_not_depend_on_their_lengths(tmp_path, lengths):
    path = TABLES["OpenViBE"].write(tmp_path)
    path.write_text(path.read_text().replace(",0:0", lengths))
    assert_is(read_recording(path), TABLES["OpenViBE"])


@pytest.mark.parametrize("suffix", [".edf", ".bdf", ".fif"])
def test_an_export_has_the_date_of_the_timestamps(tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    write_recording(read_recording(TABLES["Crown"].write(tmp_path)), path)
    assert mne.io.read_raw(path, verbose="error").info["meas_date"] == datetime(2023, 11, 14, 22, 13, 20, tzinfo=UTC)
    assert read_recording(path).started.replace(tzinfo=None) == datetime(2023, 11, 14, 22, 13, 20)


def test_an_unknown_date_stays_unknown(tmp_path):
    write_recording(read_recording(TABLES["OpenViBE"].write(tmp_path)), tmp_path / "out.edf")
    assert read_recording(tmp_path / "out.edf").started is None


def test_a_stray_byte_spoils_no_other_letter(tmp_path):
    path = TABLES["Crown"].write(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"rest", b"son\xe9"))
    assert [note.text for note in read_recording(path).annotations] == ["göz", "soné"]


def test_a_format_that_only_mne_knows_is_read_through_it(tmp_path):
    counts = (100 * makers.made(200, 2)[1]).astype("<i2")
    counts.T.tofile(tmp_path / "a.dat")
    (tmp_path / "a.lay").write_text(
        "[FileInfo]\nFile=a.dat\nFileType=Interleaved\nSamplingRate=200\nHeaderLength=0\nCalibration=0.01\n"
        "WaveformCount=2\nDataType=0\n[ChannelMap]\nO1=1\nO2=2\n[Patient]\nSex=\nHand=\nBirthDate=//\n"
        "TestDate=2023.11.14\nTestTime=22:13:20\n[Comments]\n"
    )
    np.testing.assert_allclose(read_recording(tmp_path / "a.lay").samples_uv, counts / 100, atol=1e-4)


JUNK = st.binary(max_size=6) | st.sampled_from([b":", b",", b"\n", b'"', b"1e999", b"-", b"9" * 400, b"nan", b"0"])


@pytest.mark.slow
@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    tool=st.sampled_from(list(TABLES)),
    length=st.integers(1, 80_000),
    damage=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), JUNK), min_size=1, max_size=4),
)
def test_a_damaged_table_opens_or_is_refused_in_plain_words(tmp_path, tool, length, damage):
    path = TABLES[tool].write(tmp_path)
    data = bytearray(path.read_bytes()[:length])
    for place, size, junk in damage:
        start = int(place**3 * len(data))
        data[start : start + size] = junk
    path.write_bytes(data)
    try:
        recording = describe(path).recording
    except InputError as error:
        assert error.__cause__ is None
    else:
        assert len(recording.samples_uv) == len(recording.signal.channels)
    path.with_suffix(".info").unlink(missing_ok=True)
