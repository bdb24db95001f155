import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from bci_online.simulation.cyton import Cyton, for_cyton
from tests.acquisition.listening import listening, needs_pty
from tests.conftest import ROOT
from tests.signals import CHANNELS, gazing, write_edf


@contextmanager
def emulating(*words):
    """Gives the command's output after its port, and the flags that it advises. It must end tidily on SIGTERM."""
    line = [sys.executable, "-m", "bci_online", "emulate", *words]
    with subprocess.Popen(line, cwd=ROOT, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            port, advice = Path(process.stdout.readline().strip()), process.stderr.readline()
            assert advice.startswith("Add to a command:") and str(port) in advice
            yield process.stdout, shlex.split(advice.partition(":")[2])
        finally:
            process.send_signal(signal.SIGTERM)
        assert (process.wait(60), process.stderr.read(), port.parent.exists()) == (0, "", False)


@needs_pty
def test_the_cyton_plays_a_recording_and_says_how_to_open_it(settings, tmp_path):
    sent_uv = gazing([], 8)
    path = write_edf(tmp_path / "eeg.edf", sent_uv, [(1, 2, "12Hz"), (4, 2, "7.5Hz")])
    with emulating("cyton", path) as (_, words):
        flags = dict(zip(words[::2], words[1::2], strict=True))
        names = flags["--names"].split(",")
        assert (names, flags["--targets"]) == ([*CHANNELS, "-", "-", "-"], "7.5,12")
        sender = SimpleNamespace(source={"name": flags["--source"], "port": flags["--port"], "names": names})
        with listening(sender, settings) as heard:
            heard.more(0.5)
    assert heard.samples_uv[:5, :100] == pytest.approx(sent_uv[:, :100], abs=0.1)


@needs_pty
def test_a_recordings_hole_is_lost_packets(settings):
    sent_uv = np.tile(np.arange(1000.0), (8, 1))
    sent_uv[:, 20:30] = np.nan
    with Cyton(sent_uv) as cyton, listening(cyton, settings) as heard:
        heard.more(0.5)
    assert heard.samples_uv[0, :100] == pytest.approx(sent_uv[0, :100], abs=0.1, nan_ok=True)


def test_a_recording_keeps_its_frequencies_at_the_cytons_rate():
    played_uv = for_cyton(np.sin(2 * np.pi * 12 * np.arange(512) / 128)[None], 128)
    assert played_uv.shape == (8, 1000) and not played_uv[1:].any()
    assert played_uv[0, 50:-50] == pytest.approx(np.sin(2 * np.pi * 12 * np.arange(50, 950) / 250), abs=0.01)


@needs_pty
def test_the_brick_prints_what_its_motors_are_told(command):
    with emulating("ev3") as (out, flags):
        assert command("check", *flags, "--wheels").code == 0
        lines = list(iter(out.readline, "coast\n"))
    assert [line.partition(" for ")[0] for line in lines if line != "stop\n"] == [
        "{'B': 30, 'C': 0}",
        "{'B': 0, 'C': 30}",
    ]


def test_the_brick_takes_no_recording(command):
    done = command("emulate", "ev3", "eeg.edf")
    assert done.code == 2 and "Only the Cyton" in done.err


def test_windows_is_told_what_to_use_instead(command, monkeypatch):
    monkeypatch.setattr("bci_online.simulation.port.sys", SimpleNamespace(platform="win32"))
    done = command("emulate", "ev3")
    assert done.code == 2 and "bci-online demo" in done.err
