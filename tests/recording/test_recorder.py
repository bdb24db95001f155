import errno
import os
import stat
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import pyxdf
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from bci_online import events
from bci_online.errors import InputError
from bci_online.recording import recorder as recorder_module
from bci_online.recording.formats import run as run_format
from bci_online.recording.read import read_recording
from bci_online.recording.recorder import new_path
from bci_online.recording.recording import Annotation
from bci_online.signals.channels import Signal
from tests.conftest import STORED
from tests.recording.made_up import SIGNAL, noise_uv, recorder_at


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


class Disk:
    """Stands between the recorder and its file. It can be stuck, or full after half of a write."""

    def __init__(self, monkeypatch):
        self.full = False
        self.moving = threading.Event()
        self.moving.set()
        disk, real = self, recorder_module.io.FileIO

        class File(real):
            def write(self, data):
                disk.moving.wait()
                if not disk.full:
                    return super().write(data)
                super().write(data[: len(data) // 2])
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        monkeypatch.setattr(recorder_module, "io", type("io", (), {"FileIO": File}))
        monkeypatch.setattr(recorder_module, "WRITE_EVERY_S", 0.005)


@pytest.fixture
def disk(monkeypatch):
    return Disk(monkeypatch)


@pytest.mark.slow
@hypothesis_settings(max_examples=40)
@given(
    blocks=st.lists(arrays(np.float64, st.tuples(st.just(2), st.integers(0, 300))), min_size=1, max_size=6),
    rate_hz=st.sampled_from([125.0, 250.0, 256.0, 499.87]),
    name=st.text(min_size=1).filter(lambda name: name == name.strip() and name != "Oz"),
)
def test_samples_and_names_come_back_bit_for_bit_and_pyxdf_agrees(blocks, rate_hz, name):
    with tempfile.TemporaryDirectory() as folder:
        recorder = recorder_at(Path(folder, "run.xdf"), Signal(rate_hz, ("Oz", name)))
        for block in blocks:
            recorder.samples(block)
        recorder.close()
        recording = read_recording(recorder.path)
        eeg = next(s for s in pyxdf.load_xdf(recorder.path)[0] if s["info"]["type"] == ["EEG"])
    sent = np.hstack(blocks)
    assert recording.signal == Signal(rate_hz, ("Oz", name))
    assert recording.samples_uv.tobytes() == sent.tobytes()
    assert eeg["time_series"].T.tobytes() == sent.tobytes()
    assert eeg["time_stamps"] == pytest.approx(np.arange(sent.shape[1]) / rate_hz, abs=1e-9)


def record_everything(path):
    recorder = recorder_at(path, settings={"decoder": {"name": "cca"}}, profile={"decoder": "cca", "note": "<ş&>"})
    recorder.input(0, events.Prior((0.5, 0.25, 0.25)))
    recorder.samples(np.arange(30.0).reshape(3, 10))
    recorder.event(events.Switch(0.04, True))
    recorder.input(10, events.Toggle())
    recorder.frames([0.0, 1 / 60], 0)
    recorder.samples(np.full((3, 2), np.nan))
    recorder.event(events.Selection(1 / 3, 7.5, 0))
    recorder.frames([3 / 60], 1)
    recorder.cue(Annotation(0.02, 4.0, "7.5Hz"))
    recorder.state("AĞ\n", [(0, 0), (0, 20)])
    recorder.close()
    return path


@pytest.mark.parametrize("stored", [False, True], ids=["written now", "written by release 0.1"])
def test_a_run_comes_back_whole(tmp_path, stored):
    recording = read_recording(STORED / "run_1.xdf" if stored else record_everything(tmp_path / "run.xdf"))
    run = recording.run
    assert recording.signal == SIGNAL
    np.testing.assert_array_equal(recording.samples_uv[1], [*range(10, 20), np.nan, np.nan])
    assert recording.annotations == (Annotation(0.02, 4.0, "7.5Hz"),)
    assert (run.app, run.targets_hz) == ("speller", (7.5, 10, 12))
    assert (run.settings, run.profile) == ({"decoder": {"name": "cca"}}, {"decoder": "cca", "note": "<ş&>"})
    assert run.inputs == ((0, events.Prior((0.5, 0.25, 0.25))), (10, events.Toggle()))
    assert run.events == (events.Switch(0.04, True), events.Selection(1 / 3, 7.5, 0))
    assert (run.frame_times_s.tolist(), run.dropped_frames) == ([0, 1 / 60, 3 / 60], 1)
    assert (run.text, run.trail) == ("AĞ\n", ((0, 0), (0, 20)))


@pytest.mark.slow
@pytest.mark.parametrize("tail", [b"", bytes(300)], ids=["cut", "cut and padded with zeros"])
def test_a_file_cut_at_any_byte_past_its_header_opens_with_what_it_still_holds(tmp_path, tail):
    data = record_everything(tmp_path / "whole.xdf").read_bytes()
    whole = read_recording(tmp_path / "whole.xdf")
    lengths = []
    for end in range(data.index(b"</info>") + len(b"</info>"), len(data)):
        (tmp_path / "cut.xdf").write_bytes(data[:end] + tail)
        cut = read_recording(tmp_path / "cut.xdf")
        lengths.append(cut.samples_uv.shape[1])
        np.testing.assert_array_equal(cut.samples_uv, whole.samples_uv[:, : lengths[-1]])
        assert cut.run.events == whole.run.events[: len(cut.run.events)]
    assert lengths == sorted(lengths)
    assert set(lengths) == {0, 10, 12}


def test_a_file_cut_inside_its_header_is_a_clear_error(tmp_path):
    path = record_everything(tmp_path / "run.xdf")
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(InputError, match="ends inside its header"):
        read_recording(path)


def test_a_newer_format_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(run_format, "VERSION", 99)
        path = record_everything(tmp_path / "run.xdf")
    with pytest.raises(InputError, match=r"format 99, from a newer bci-online.*Upgrade"):
        read_recording(path)


def test_samples_reach_the_file_without_a_close_and_survive_a_kill(tmp_path):
    script = (
        "import sys, numpy, pathlib; from tests.recording.made_up import recorder_at;"
        "recorder_at(pathlib.Path(sys.argv[1])).samples(numpy.ones((3, 500))); input()"
    )
    path = tmp_path / "run.xdf"
    with subprocess.Popen(
        [sys.executable, "-c", script, path], stdin=subprocess.PIPE, cwd=Path(__file__).parents[2]
    ) as process:
        wait_until(lambda: path.exists() and path.stat().st_size > 500 * 33)
        process.kill()
    assert read_recording(path).samples_uv.sum() == 1500
    assert max(len(stream["time_stamps"]) for stream in pyxdf.load_xdf(path)[0]) == 500


def test_a_file_is_private_and_never_overwritten(tmp_path):
    first = recorder_at(new_path(tmp_path / "new" / "folder", "robot"))
    first.close()
    before = first.path.read_bytes()
    with pytest.raises(InputError, match="never overwritten"):
        recorder_at(first.path)
    assert first.path.read_bytes() == before
    assert not new_path(first.path.parent, "robot").exists()
    if os.name == "posix":
        assert [stat.S_IMODE(path.stat().st_mode) for path in (first.path, first.path.parent)] == [0o600, 0o700]


def test_a_path_that_cannot_hold_a_file_is_a_clear_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Choose another"):
        recorder_at(tmp_path / "file" / "run.xdf")


def test_a_disk_that_is_full_for_a_while_is_reported_and_loses_nothing(tmp_path, disk):
    samples_uv = noise_uv(3, 600)
    recorder = recorder_at(tmp_path / "run.xdf")
    recorder.samples(samples_uv[:, :200])
    disk.full = True
    recorder.samples(samples_uv[:, 200:400])
    wait_until(lambda: os.strerror(errno.ENOSPC) in (recorder.problem or ""))
    disk.full = False
    recorder.samples(samples_uv[:, 400:])
    wait_until(lambda: recorder.problem is None)
    recorder.close()
    np.testing.assert_array_equal(read_recording(recorder.path).samples_uv, samples_uv)


def test_a_disk_that_stays_full_leaves_a_file_of_whole_chunks_and_a_warning(tmp_path, disk, caplog):
    recorder = recorder_at(tmp_path / "run.xdf")
    recorder.samples(np.ones((3, 200)))
    wait_until(lambda: recorder.path.stat().st_size > 200 * 33)
    size, disk.full = recorder.path.stat().st_size, True
    recorder.samples(np.ones((3, 200)))
    recorder.close()
    assert "lacks its end" in caplog.text
    assert recorder.path.stat().st_size == size


def test_a_stuck_disk_blocks_nothing_and_later_samples_keep_their_places(tmp_path, disk, monkeypatch, caplog):
    monkeypatch.setattr(recorder_module, "BACKLOG_BYTES", 20_000)
    monkeypatch.setattr(recorder_module, "SLOW_S", 0.01)
    counting = np.tile(np.arange(5100.0), (3, 1))
    disk.moving.clear()
    recorder = recorder_at(tmp_path / "run.xdf")
    for start in range(0, 5000, 100):
        recorder.samples(counting[:, start : start + 100])
    recorder.event(events.Selection(19.0, 10.0, 1))
    wait_until(lambda: "too slow" in recorder.problem)
    disk.moving.set()
    wait_until(lambda: "has a gap from 2 s" in recorder.problem)
    recorder.samples(counting[:, 5000:])
    recorder.close()

    recording = read_recording(recorder.path)
    kept = ~np.isnan(recording.samples_uv[0])
    assert kept[:500].all() and not kept[700:5000].any() and kept[5000:].all()
    np.testing.assert_array_equal(recording.samples_uv[:, kept], counting[:, kept])
    assert recording.run.events == (events.Selection(19.0, 10.0, 1),)
    assert "a replay may differ" in caplog.text


def test_closing_gives_up_on_a_stuck_disk(tmp_path, disk, monkeypatch, caplog):
    monkeypatch.setattr(recorder_module, "CLOSE_S", 0.01)
    disk.moving.clear()
    recorder_at(tmp_path / "run.xdf").close()
    disk.moving.set()
    assert "the disk is too slow" in caplog.text


def test_a_growing_text_and_a_sliding_trail_are_stored_once(tmp_path, disk):
    recorder = recorder_at(tmp_path / "run.xdf")
    # A square, so that the trail passes each of its points many times.
    route = [[(0.0, 0.0), (20.0, 0.0), (20.0, 20.0), (0.0, 20.0)][step % 4] for step in range(120)]
    route = [(x + step // 8, y) for step, (x, y) in enumerate(route)]
    for step in range(1, len(route)):
        size = recorder.path.stat().st_size
        recorder.state("ABCDEFGHIJ" * step + "?", [*route[max(0, step - 50) : step], (-1.0, step)])
        wait_until(lambda size=size: recorder.path.stat().st_size > size + 100)
    recorder.state("ABCDEFGHIJ" * 118, route[-51:])
    recorder.close()
    run = read_recording(recorder.path).run
    assert (run.text, run.trail) == ("ABCDEFGHIJ" * 118, tuple(route))
    assert recorder.path.stat().st_size < 3000 + 160 * len(route)


def test_recording_stops_before_the_disk_is_full_and_goes_on_when_there_is_room(tmp_path, monkeypatch):
    usage = SimpleNamespace(total=10**11, free=10**10)
    monkeypatch.setattr(recorder_module.shutil, "disk_usage", lambda _: usage)
    monkeypatch.setattr(recorder_module, "SPACE_EVERY_S", 0)
    samples_uv, recorder = noise_uv(3, 600), recorder_at(tmp_path / "run.xdf")
    wait_until(lambda: recorder.path.stat().st_size)
    usage.free = 10**8
    wait_until(lambda: "nearly full" in (recorder.obstacle or ""))
    size, looks = recorder.path.stat().st_size, []
    recorder.samples(samples_uv)
    monkeypatch.setattr(recorder_module.shutil, "disk_usage", lambda _: looks.append(1) or usage)
    wait_until(lambda: len(looks) > 2)
    assert recorder.path.stat().st_size == size
    usage.free = 10**10
    wait_until(lambda: recorder.problem is None)
    recorder.close()
    np.testing.assert_array_equal(read_recording(recorder.path).samples_uv, samples_uv)


def test_each_stream_s_footer_states_its_first_and_last_times_and_its_count(tmp_path):
    streams = pyxdf.load_xdf(record_everything(tmp_path / "run.xdf"), dejitter_timestamps=False)[0]
    assert len(streams) == 4
    for stream in streams:
        footer, times_s = stream["footer"]["info"], stream["time_stamps"]
        known_s = times_s[~np.isnan(times_s)]
        stated = [float(footer[key][0]) for key in ("first_timestamp", "last_timestamp", "sample_count")]
        assert stated == pytest.approx([known_s[0], known_s[-1], len(times_s)])
