import csv
import json
import os
import stat
from dataclasses import replace

import mne
import mne_bids
import numpy as np
import pytest

from bci_online.errors import InputError
from bci_online.recording import export
from bci_online.recording.bids import Entities, write_bids
from bci_online.recording.export import write_recording
from bci_online.recording.read import read_recording
from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal
from tests.recording.made_up import SIGNAL, noise_uv, record_troubled_run

NOTES = (Annotation(0.5, 2.0, "13Hz"), Annotation(0.5, 0.0, "ışık, açık"), Annotation(3.0, 0.0, "1"))
FORMATS = [".edf", ".bdf", ".fif", ".csv"]


def made(rate_hz=250.0, samples=1000):
    return Recording(replace(SIGNAL, rate_hz=rate_hz), noise_uv(3, samples) + np.array([[0], [-300], [6e4]]), NOTES)


def notes_of(raw):
    return {(round(note["onset"], 3), round(note["duration"], 3), note["description"]) for note in raw.annotations}


@pytest.mark.parametrize("suffix", FORMATS[:3])
@pytest.mark.parametrize(("rate_hz", "samples"), [(250, 1009), (256, 1036), (125, 500), (2048, 8192), (250.5, 1002)])
def test_mne_reads_back_the_same_samples_and_events(tmp_path, suffix, rate_hz, samples):
    recording = made(rate_hz, samples)
    write_recording(recording, tmp_path / f"out{suffix}")
    raw = mne.io.read_raw(tmp_path / f"out{suffix}", verbose="error")
    assert (raw.ch_names, raw.info["sfreq"]) == (["O1", "Oz", "O2"], pytest.approx(rate_hz, rel=1e-6))
    np.testing.assert_allclose(1e6 * raw.get_data()[:, :samples], recording.samples_uv, atol=0.002)
    assert raw.n_times == samples or rate_hz == 250.5
    # FIF holds only Latin-1.
    turkish = "&#305;&#351;&#305;k, aç&#305;k" if suffix == ".fif" else "ışık, açık"
    assert notes_of(raw) >= {(0.5, 2, "13Hz"), (0.5, 0, turkish), (3, 0, "1")}


@pytest.mark.parametrize("suffix", [*FORMATS, ".FIF", ".EDF"])
def test_a_gap_and_the_events_survive_a_round_trip(tmp_path, suffix, caplog):
    recording = made()
    recording.samples_uv[:, 300:400] = np.nan
    write_recording(recording, tmp_path / f"out{suffix}")
    again = read_recording(tmp_path / f"out{suffix}")
    assert (again.signal, set(again.annotations), caplog.text) == (SIGNAL, set(NOTES), "")
    np.testing.assert_allclose(again.samples_uv, recording.samples_uv, atol=0.002)
    assert os.name != "posix" or stat.S_IMODE((tmp_path / f"out{suffix}").stat().st_mode) == 0o600


def test_a_length_that_edf_cannot_hold_is_padded_and_marked(tmp_path):
    write_recording(made(256, 1025), tmp_path / "out.edf")
    raw = mne.io.read_raw(tmp_path / "out.edf", verbose="error")
    assert raw.n_times == 1028
    assert (4.004, 0.012, "BAD_missing") in notes_of(raw)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_live_run_s_events_and_text_become_annotations(tmp_path, suffix):
    record_troubled_run(tmp_path / "run.xdf")
    write_recording(read_recording(tmp_path / "run.xdf"), tmp_path / f"out{suffix}")
    assert {(round(n.onset_s, 3), n.text) for n in read_recording(tmp_path / f"out{suffix}").annotations} == {
        *((0.5, "blink"), (2, "switch/on"), (5, "selection/10Hz"), (9, "fault/stall"), (15, "electrode/O1/flat")),
        *((18, "switch/off"), (19.996, "selection/12Hz"), (19.996, "text/ŞU AN")),
    }


def test_names_and_events_stay_text_in_a_spreadsheet_and_come_back_unchanged(tmp_path):
    names, texts = ("=1+1", "@Oz", "-O2"), ("+SUM(A1)", "'quoted", '=HYPERLINK("x";"y")')
    notes = tuple(Annotation(second, 0, text) for second, text in enumerate(texts))
    write_recording(Recording(Signal(250, names), noise_uv(3, 1000), notes), tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header[1:4] + [row[4] for row in rows if row[4]] == [f"'{text}" for text in names + texts]
    again = read_recording(tmp_path / "out.csv")
    assert (again.signal.channels, again.annotations) == (names, notes)


def test_edf_says_what_it_cannot_hold(tmp_path, caplog):
    samples_uv = noise_uv(3, 1000) + np.linspace(0, 1e5, 1000)
    names = ("Sağ kulak", "A very long channel name", "A very long channel name too")
    write_recording(Recording(Signal(250, names), samples_uv), tmp_path / "out.edf")
    assert read_recording(tmp_path / "out.edf").signal.channels == ("Sag kulak", "A very long chan", "A very lon #3")
    assert "steps of 1.5 µV" in caplog.text and '"Sağ kulak"' in caplog.text


@pytest.mark.parametrize("suffix", FORMATS[:3])
def test_names_that_a_format_forbids_are_respelt(tmp_path, suffix):
    write_recording(
        Recording(Signal(250, ("Işık", "EDF Annotations", "仰")), noise_uv(3, 500)), tmp_path / f"a{suffix}"
    )
    assert read_recording(tmp_path / f"a{suffix}").signal.channels == ("Isik", "EDF Annota #2", "#3")


def test_nothing_is_overwritten_unasked_and_the_source_never(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match="--overwrite"):
        write_recording(made(), path)
    with pytest.raises(InputError, match="the recording itself"):
        write_recording(made(), path, source=tmp_path / ".." / tmp_path.name / "out.csv", overwrite=True)
    assert path.read_text(encoding="utf-8") == "mine"
    write_recording(made(), path, overwrite=True)
    assert read_recording(path).duration_s == 4


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fill_the_disk(recording, path):
        path.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setitem(export._WRITERS, ".edf", fill_the_disk)
    (tmp_path / "out.edf").write_bytes(b"old")
    with pytest.raises(InputError, match="No space left"):
        write_recording(made(), tmp_path / "out.edf", overwrite=True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_mne_bids_reads_back_each_run_of_a_data_set(tmp_path):
    root, recording = tmp_path / "set", made()
    (tmp_path / "source").touch()
    for run in "12":
        write_bids(recording, root, Entities("07", "ssvep", run=run), 60, source=tmp_path / "source")
    with pytest.raises(InputError, match="--overwrite"):
        write_bids(recording, root, Entities("07", "ssvep", run="2"), 60, source=tmp_path / "source")
    for run in "12":
        place = mne_bids.BIDSPath("07", task="ssvep", run=run, datatype="eeg", root=root)
        raw = mne_bids.read_raw_bids(place, verbose="error")
        np.testing.assert_allclose(1e6 * raw.get_data(), recording.samples_uv, atol=0.002)
        assert notes_of(raw) == {(0.5, 2, "13Hz"), (0.5, 0, "ışık, açık"), (3, 0, "1")}
        assert raw.info["line_freq"] == 60
        assert json.loads(place.update(suffix="eeg", extension=".json").fpath.read_text())["Manufacturer"] == "n/a"
    assert os.name != "posix" or not any(path.stat().st_mode & 0o077 for path in (root, *root.rglob("*")))
