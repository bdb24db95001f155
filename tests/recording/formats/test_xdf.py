import gzip
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest

from bci_online.errors import InputError
from bci_online.recording import chunks
from bci_online.recording.chunks import Tag
from bci_online.recording.read import Hints, read_recording
from bci_online.signals.channels import Signal
from tests.recording.made_up import noise_uv

SAMPLES_UV = noise_uv(2, 2000)


def header(stream, kind, rate_hz, format, channels, source=""):
    listed = "".join(f"<channel><label>{n}</label><type>{t}</type><unit>{u}</unit></channel>" for n, t, u in channels)
    xml = (
        f"<info><name>{kind}</name><type>{kind}</type><channel_count>{len(channels) or 1}</channel_count>"
        f"<nominal_srate>{rate_hz}</nominal_srate><channel_format>{format}</channel_format>"
        f"<source_id>{source}</source_id><desc><channels>{listed}</channels></desc></info>"
    )
    return chunks.chunk(Tag.STREAM_HEADER, xml.encode(), stream)


def test_a_stream_s_channels_are_told_apart_as_they_are_live(tmp_path):
    labels = ("Timestamp", "Counter", "Interpolate", "O1", "O2", "HardwareMarker")
    kept, zeros = np.delete(np.arange(2000), [700, 701]), np.zeros(2000)
    values = np.vstack([np.arange(2000) / 250, np.arange(2000) % 128, zeros, SAMPLES_UV, zeros])
    parts = [chunks.MAGIC, chunks.chunk(Tag.FILE_HEADER, b"<info><version>1.0</version></info>")]
    parts += [header(1, "EEG", 250, "double64", [(label, "EEG", "microvolts") for label in labels])]
    (tmp_path / "a.xdf").write_bytes(
        b"".join([*parts, chunks.number_chunk(1, (kept // 8 + 1) * 0.032, values[:, kept])])
    )
    recording = read_recording(tmp_path / "a.xdf")
    assert recording.signal.channels == ("O1", "O2")
    np.testing.assert_array_equal(recording.samples_uv[:, kept], SAMPLES_UV[:, kept])


def foreign(about="<info><version>1.0</version></info>"):
    """As LabRecorder writes: volts, a trigger and a sensor among the channels, and a second that was lost."""
    channels = [("O1", "EEG", "volts"), ("X", "accelerometer", "g"), ("O2", "eeg", "0"), ("TRG", "stim", "")]
    values = np.array([SAMPLES_UV[0] / 1e6, np.ones(2000), SAMPLES_UV[1] / 1e6, 7 * (np.arange(2000) == 500)])
    times_s = 900 + np.r_[0:1000, 1250:2250] / 250
    parts = [chunks.MAGIC, chunks.chunk(Tag.FILE_HEADER, about.encode())]
    parts += [header(1, "Markers", 0, "string", []), header(2, "EEG", 250, "double64", channels)]
    parts += [chunks.text_chunk(1, 899.0, "too early"), chunks.text_chunk(1, 906.0, "7,5 hz")]
    parts += [chunks.number_chunk(2, times_s[at : at + 100], values[:, at : at + 100]) for at in range(0, 2000, 100)]
    return b"".join(parts)


@pytest.mark.parametrize(("name", "pack"), [("a.xdf", bytes), ("a.xdfz", gzip.compress)])
def test_another_recorder_s_file_gives_its_eeg_in_microvolts_and_its_markers_on_time(tmp_path, name, pack):
    (tmp_path / name).write_bytes(pack(foreign()))
    recording = read_recording(tmp_path / name)
    assert recording.signal == Signal(250, ("O1", "O2"))
    np.testing.assert_allclose(recording.samples_uv, np.insert(SAMPLES_UV, [1000] * 250, np.nan, axis=1))
    assert [(round(note.onset_s, 6), note.text) for note in recording.annotations] == [(2, "7"), (6, "7,5 hz")]


@pytest.mark.parametrize("lost", [1, 7, 2000, 4110])
def test_a_cut_file_opens_up_to_its_last_whole_chunk(tmp_path, caplog, lost):
    (tmp_path / "a.xdf").write_bytes(foreign()[:-lost])
    assert read_recording(tmp_path / "a.xdf").samples_uv.shape == (2, 2150)
    assert "cut short" in caplog.text


def test_a_chunk_that_states_more_samples_than_it_holds_ends_the_file(tmp_path, caplog):
    (tmp_path / "a.xdf").write_bytes(foreign() + chunks.chunk(Tag.SAMPLES, b"\x04\xff\xff\x0f\x00", 1))
    assert read_recording(tmp_path / "a.xdf").samples_uv.shape == (2, 2250)
    assert "cut short or damaged" in caplog.text


@pytest.mark.parametrize(
    ("about", "message"),
    [("<a>" * 5000 + "</a>" * 5000, "limit of 50 levels"), ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities")],
    ids=["deep", "entities"],
)
def test_a_header_beyond_the_limits_is_refused(tmp_path, about, message):
    (tmp_path / "a.xdf").write_bytes(foreign(about))
    with pytest.raises(InputError, match=message):
        read_recording(tmp_path / "a.xdf")


def with_markers(tmp_path, *markers):
    (tmp_path / "a.xdf").write_bytes(foreign() + b"".join(chunks.text_chunk(1, *marker) for marker in markers))
    return [(round(note.onset_s, 6), note.text) for note in read_recording(tmp_path / "a.xdf").annotations]


def test_a_marker_just_before_the_eeg_is_kept_and_one_further_out_is_named(tmp_path, caplog):
    assert with_markers(tmp_path, (899.7, "begin"), (950, "end")) == [(0, "begin"), (2, "7"), (6, "7,5 hz")]
    assert "left out: too early, end (2 in all)" in caplog.text
    assert "different clocks" not in caplog.text


def test_markers_on_another_clock_are_said_to_be_so_and_by_how_much(tmp_path, caplog):
    assert with_markers(tmp_path, (1_600_000_902, "10Hz"), (1_600_000_909, "12Hz")) == [(2, "7"), (6, "7,5 hz")]
    assert "different clocks: the first marker is stamped 1,600,000,002 s after the first sample" in caplog.text
    assert "left out: 10Hz, 12Hz (2 in all)" in caplog.text


@pytest.mark.parametrize(
    ("texts", "labels"),
    [
        (['{"n": 1, "label": "ON", "hz": 10}', '{"n": 2, "label": "ON", "hz": 10}'], ["ON", "ON"]),
        (['{"event": "on", "freq": 10}', '{"event": "on", "freq": 7.5}'], ["on/10", "on/7.5"]),
        (['{"data": {"Marker": 3}}', '{"what": "rest"}'], ["3", "rest"]),
        (['{"n": 1}', "{broken"], ['{"n": 1}', "{broken"]),
    ],
)
def test_a_marker_in_json_gives_its_label(tmp_path, texts, labels):
    assert with_markers(tmp_path, *zip((900.5, 901), texts, strict=True))[:2] == [(0.5, labels[0]), (1, labels[1])]


def test_either_of_two_headsets_can_be_chosen(tmp_path, caplog):
    parts = [chunks.MAGIC, chunks.chunk(Tag.FILE_HEADER, b"<info><version>1.0</version></info>")]
    for stream, source, length in ((1, "A", 1000), (2, "B", 2000)):
        parts += [header(stream, "EEG", 250, "double64", [("Oz", "EEG", "uV")], source)]
        parts += [chunks.number_chunk(stream, np.arange(length) / 250, SAMPLES_UV[stream - 1 : stream, :length])]
    (path := tmp_path / "a.xdf").write_bytes(b"".join(parts))
    assert read_recording(path).duration_s == 8
    assert "source id A, number 1). --stream" in caplog.text
    for wanted in ("a", "1"):
        np.testing.assert_array_equal(read_recording(path, Hints(stream=wanted)).samples_uv, SAMPLES_UV[:1, :1000])
    for wanted, count in (("EEG", "several"), ("C", "none")):
        with pytest.raises(InputError, match=f"fits {count}.*source id A.*source id B"):
            read_recording(path, Hints(stream=wanted))


def test_the_header_gives_the_date(tmp_path):
    (tmp_path / "a.xdf").write_bytes(foreign("<info><datetime>2024-05-06T07:08:09+0300</datetime></info>"))
    started = datetime(2024, 5, 6, 7, 8, 9, tzinfo=timezone(timedelta(hours=3)))
    assert read_recording(tmp_path / "a.xdf").started == started
