"""Whole live runs, each in a process of its own."""

import json
import signal
import subprocess
import sys
import uuid
from contextlib import ExitStack, contextmanager

import numpy as np
import pylsl
import pytest

from bci_online.recording.read import read_recording
from calibration.evaluation.cues import read_cues
from tests.acquisition.listening import needs_pty
from tests.acquisition.senders import Outlet
from tests.conftest import ROOT
from tests.signals import CHANNELS, gazing, write_edf

PLAYER = """
import sys, mne
from mne_lsl.player import PlayerLSL
raw = mne.io.read_raw_edf(sys.argv[1], preload=True, verbose="error").crop(55, 105).set_annotations(None)
with PlayerLSL(raw, chunk_size=16, name=sys.argv[2]):
    sys.stdin.read()
"""
ALWAYS_ON = ("--targets", "7.5,12,17", "--switch", "none", "--headless", "--json")


@contextmanager
def running(*words):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, *map(str, words)], cwd=ROOT, text=True, encoding="utf-8", **pipes
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def bci_online(*words):
    return running("-m", "bci_online", *words, "--duration", 90)


def read_until(process, seen, **wanted):
    for line in process.stdout:
        seen.append(json.loads(line))
        if wanted.items() <= seen[-1].items():
            return
    pytest.fail(f"the run ended without {wanted}: {process.stderr.read()}")


def test_real_eeg_over_lsl_makes_the_speller_type_and_the_robot_move(data, tmp_path):
    path, name = data / "ssvep" / "exoskeleton" / "p03-1.edf", f"test-{uuid.uuid4()}"
    # The stretch holds five looks, and with three boxes one of the usual 36 keys can take four.
    few_keys = "speller:\n  boxes: [☰A, B, C, D, E, F]\n"
    (tmp_path / "patient.yaml").write_text("source:\n  connect_s: 60\n" + few_keys, encoding="utf-8")
    flags = ("--source", f"lsl:{name}", "--targets", "13,17,21", "--switch", "none", "--headless", "--json")
    flags += ("--duration", 42, "--config", tmp_path / "patient.yaml")
    with ExitStack() as stack:
        runs = {
            app: stack.enter_context(running("-m", "bci_online", app, *flags, "--record", tmp_path / f"{app}.xdf"))
            for app in ("speller", "robot")
        }
        stack.enter_context(running("-c", PLAYER, path, name))
        printed = {app: process.communicate(timeout=180) for app, process in runs.items()}

    original = read_recording(path)
    for app, (out, err) in printed.items():
        assert runs[app].returncode == 0, err
        heard = read_recording(tmp_path / f"{app}.xdf")
        offset_s = np.abs(original.samples_uv - heard.samples_uv[:, :1]).max(axis=0).argmin() / 256
        chosen = [
            (line["time"] + offset_s, line["frequency"])
            for line in map(json.loads, out.splitlines())
            if "frequency" in line
        ]
        firsts = [
            (next((hz for time, hz in chosen if cue.onset_s + 1 <= time < cue.end_s + 1), None), cue.frequency_hz)
            for cue in read_cues(original)
            if cue.frequency_hz and offset_s < cue.onset_s < min(104, offset_s + heard.duration_s) - 6
        ]
        assert sum(first == cued for first, cued in firsts) >= max(3, len(firsts) - 1), firsts
        assert all(first in (cued, None) for first, cued in firsts), firsts
    assert json.loads(printed["speller"][0].splitlines()[-1])["text"]
    assert len(set(read_recording(tmp_path / "robot.xdf").run.trail)) > 1


@needs_pty
def test_a_run_outlives_its_sender_keeps_its_text_and_replays_exactly(command, home):
    seen = []
    with (
        Outlet(gazing([(3, 100, 7.5)], 100, response_uv=8), labels=CHANNELS) as outlet,
        bci_online("speller", "--source", outlet.source["name"], *ALWAYS_ON) as process,
    ):
        for _ in range(4):
            read_until(process, seen, event="selection")
        outlet.unplug()
        read_until(process, seen, kind="stall")
        outlet.plug()
        read_until(process, seen, kind="resumed")
        read_until(process, seen, event="selection")
        process.send_signal(signal.SIGTERM)
        seen += map(json.loads, process.stdout)
        assert process.wait() == 0
    (recording,) = (home / "recordings").iterdir()
    assert seen[-1]["text"].startswith("A")
    assert command("replay", recording, "--json").json == [{**line, "file": str(recording)} for line in seen]


def test_the_space_bar_switches_a_run_with_no_window(tmp_path):
    path, seen = write_edf(tmp_path / "eeg.edf", gazing([(0, 90, 12)], 90)), []
    flags = ("--switch", "key", "--decoder", "mec", "--targets", "7.5,12,17", "--headless", "--json", "--no-record")
    with bci_online("robot", "--source", f"file:{path}", *flags) as process:
        for wanted in ({"event": "selection", "frequency": 12}, {"event": "switch", "active": False}):
            process.stdin.write(" ")
            process.stdin.flush()
            read_until(process, seen, **wanted)
    assert [line["active"] for line in seen if line["event"] == "switch"] == [True, False]


def test_selections_are_published_as_markers_only_when_asked(tmp_path):
    path = write_edf(tmp_path / "eeg.edf", gazing([(0, 90, 12)], 90))
    run = ("robot", "--source", f"file:{path}", "--decoder", "mec", "--no-record", *ALWAYS_ON)
    with bci_online(*run) as process:
        read_until(process, [], event="selection")
        assert not pylsl.resolve_byprop("name", "bci-online", timeout=1)
    with bci_online(*run, "--markers"):
        (stream,) = pylsl.resolve_byprop("name", "bci-online", timeout=60)
        assert pylsl.StreamInlet(stream, recover=False).pull_sample(timeout=60)[0] == ["selection/12Hz"]


def test_a_file_source_ends_the_run_at_its_end_and_is_recorded_whole(command, tmp_path):
    path = write_edf(tmp_path / "eeg.edf", gazing([], 1))
    assert command("speller", "--source", f"file:{path}", "--record", tmp_path / "run.xdf", *ALWAYS_ON).code == 0
    np.testing.assert_array_equal(read_recording(tmp_path / "run.xdf").samples_uv, read_recording(path).samples_uv)


def test_arrow_keys_drive_without_a_headset():
    with bci_online("robot", "--keyboard", "--headless") as process:
        out, _ = process.communicate("\x1b[C\x1b", timeout=60)
    assert out == "Moves: right\n"
