"""`bci-online robot` in a process of its own, driving an emulated brick, and the faults that can befall it."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pylsl

from benchmarks.rigs.waiting import PATIENCE_S, wait_until

ROOT = Path(__file__).parents[2]
STALL_S = 1.0
# The real command, with one addition: SIGUSR1 raises an exception wherever the loop happens to be.
COMMAND = """
import signal, sys
from bci_online.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
signal.signal(signal.SIGHUP, signal.SIG_DFL)
signal.signal(signal.SIGUSR1, lambda *_: 1 / 0)
sys.exit(main())
"""


class Run:
    """Use it in a `with`. Its standard input is a pipe for keys."""

    def __init__(self, brick, folder, *arguments, config=""):
        self.brick = brick
        (folder / "robot.yaml").write_text(config, encoding="utf-8")
        self._out, self._errors = folder / "out.txt", folder / "errors.txt"
        arguments = ["robot", "--robot", brick.name, "--config", folder / "robot.yaml", "--json", *arguments]
        environment = os.environ | {"BCI_ONLINE_HOME": str(folder / "home"), "SDL_VIDEODRIVER": "dummy"}
        with self._out.open("wb") as out, self._errors.open("wb") as errors:
            self.process = subprocess.Popen(
                [sys.executable, "-c", COMMAND, *arguments],
                stdin=subprocess.PIPE,
                stdout=out,
                stderr=errors,
                cwd=ROOT,
                env=environment,
                start_new_session=True,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(PATIENCE_S)
        finally:
            self.process.kill()
            with suppress(BrokenPipeError):
                self.process.stdin.close()

    @property
    def errors(self):
        return self._errors.read_text(encoding="utf-8")

    def events(self, kind):
        lines = self._out.read_text(encoding="utf-8").split("\n")[:-1]
        return [event for event in map(json.loads, lines) if event.get("event") == kind]

    def wait_for(self, condition):
        """Fails with the command's own words if it ends first."""

        def check():
            ended, result = self.process.poll() is not None, condition()
            assert result or not ended, self.errors
            return result

        return wait_until(check)

    def press(self, keys):
        self.process.stdin.write(keys)
        self.process.stdin.flush()

    def window_pid(self):
        children = ["pgrep", "-P", str(self.process.pid), "-f", "stimuli.process"]
        return int(subprocess.run(children, capture_output=True, check=True).stdout)


class Headset:
    """Simulated EEG of someone who stares at 13 Hz, sent over LSL in half-second bursts as a Cyton's dongle does."""

    RATE_HZ, BURST = 250, 125

    def __init__(self):
        self.name = f"robot-test-{uuid.uuid4().hex}"
        info = pylsl.StreamInfo(self.name, "EEG", 3, self.RATE_HZ, "float32", self.name)
        info.set_channel_labels(["O1", "Oz", "O2"])
        info.set_channel_units("microvolts")
        self._outlet = pylsl.StreamOutlet(info)
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._send)
        self._thread.start()

    def end(self):
        """Returns the time of the last burst."""
        self._ended.set()
        self._thread.join()
        return self._sent_at

    def close(self):
        """Withdraws the stream now, since a later test would find it until the garbage is collected."""
        self.end()
        del self._outlet

    def _send(self):
        random, start, sent = np.random.default_rng(0), time.monotonic(), 0
        stamp = pylsl.local_clock()
        while not self._ended.wait(start + (sent + self.BURST) / self.RATE_HZ - time.monotonic()):
            time_s = (sent + np.arange(self.BURST)) / self.RATE_HZ
            response = np.sin(2 * np.pi * 13 * time_s) + 0.5 * np.sin(2 * np.pi * 26 * time_s)
            self._sent_at = time.monotonic()
            self._outlet.push_chunk(5 * response[:, None] + random.normal(0, 5, (self.BURST, 3)), stamp + time_s[-1])
            sent += self.BURST


@contextmanager
def driving(brick, folder, window=False, stall_s=PATIENCE_S):
    """A run whose robot is under way on a step that would last for minutes. Gives the run and its headset.

    The headset is a thread of this process, so it pauses whenever a busy machine holds this process up. With a short
    `stall_s`, the run rightly stops the robot for that, before any fault is inflicted. Give STALL_S only for a stall.
    """
    headset = Headset()
    arguments = ["--source", f"lsl:{headset.name}", "--targets", "13,17,21", "--decoder", "cca"]
    # With no window, the key switch is what makes the command read keys from a pipe.
    screen = ["--screen", "pygame", "--accept-flicker", "--switch", "none"]
    arguments += screen if window else ["--headless", "--switch", "key"]
    config = f"robot: {{step_cm: 5000}}\nsource: {{stall_s: {stall_s}, connect_s: 30}}\nscreen: {{size: [640, 480]}}"
    try:
        with Run(brick, folder, *arguments, config=config) as run:
            run.press(b" ")
            run.wait_for(brick.running)
            yield run, headset
    finally:
        headset.close()


def inflict(fault, run, headset):
    """Returns the moment at which it became a fault."""
    if fault == "EEG stall":
        return headset.end() + STALL_S
    window = run.window_pid() if fault == "dead screen" else None
    moment = time.monotonic()
    if window:
        os.kill(window, signal.SIGKILL)
    elif fault in ("switch off", "Esc"):
        run.press(b"\x1b" if fault == "Esc" else b" ")
    else:
        # To the whole group, as a terminal sends them.
        name = {"Ctrl-C": "SIGINT", "exception": "SIGUSR1"}.get(fault, fault)
        os.killpg(run.process.pid, getattr(signal, name))
    return moment
