"""A simulated person at an emulated Cyton and an emulated brick, for running the manual's commands as they are written.

The EEG goes down the wire and through BrainFlow's driver. Time is simulated and the monitor is a virtual one, so a
calibration of three minutes takes seconds, with none of its steps left out.
"""

import time

import numpy as np

from bci_online.acquisition.feed import Feed
from bci_online.simulation.brain import Brain
from bci_online.simulation.cyton import Cyton
from bci_online.simulation.person import Person, Plan
from bci_online.simulation.source import SimulatedSource, SimulatedTime
from bci_online.simulation.typist import Typist
from stimuli.errors import NoDisplayError
from stimuli.reports import Closed, Key
from stimuli.timing import Timing
from stimuli.virtual import VirtualScreen
from tests.calibration.guided.obedient import Obedient

TEXT = "SU"
PATIENCE_S = 60
PERFECT = Timing(refresh_hz=60, measured_hz=60, synced=True, spread_ms=0, dropped_share=0, fault=None)


class WornCyton(Cyton):
    """Sends what it is handed, at no pace of its own."""

    def __init__(self):
        super().__init__(np.zeros((8, 1)))

    def _run(self):
        while self._running:
            self._streaming()

    def send(self, samples_uv):
        self._send(self.sent + np.arange(samples_uv.shape[1]), samples_uv)
        self.sent += samples_uv.shape[1]


class Wire:
    """The source that the command opened. Each read first sends the person's next samples, and waits for them."""

    repeats = 0

    def __init__(self, board, cyton, scalp):
        self.signal, self.start, self.close = board.signal, board.start, board.close
        self._board, self._cyton, self._scalp = board, cyton, scalp

    def read(self):
        sent_uv, deadline = self._scalp.read(), time.monotonic() + PATIENCE_S
        self._cyton.send(sent_uv)
        got_uv = sent_uv[:, :0]
        while got_uv.shape != sent_uv.shape:
            assert time.monotonic() < deadline, "the samples did not come through the driver"
            got_uv = np.hstack([got_uv, self._board.read()])
        return got_uv


class Arrows:
    """A window in which someone holds the up arrow until the wheels turn."""

    def __init__(self, moved):
        self._moved, self._deadline = moved, time.monotonic() + PATIENCE_S

    def show(self, scene):
        """They watch the robot."""

    def poll(self):
        return [Closed() if self._moved() or time.monotonic() > self._deadline else Key(name="up")]

    def close(self):
        """There is nothing to release."""


class Sitting:
    """One command's headset and window."""

    def __init__(self, words, settings, cyton, brick):
        self._words, self._settings, self._cyton, self._brick = words, settings, cyton, brick
        self._time, self._brain, self._told_before = SimulatedTime(), Brain(0, 50), len(brick.told)

    def moves(self):
        return [told.speeds_pct for told in self._brick.told[self._told_before :] if told.speeds_pct]

    def feed(self, board, settings):
        scalp = SimulatedSource(self._time, self._brain, self._time.now)
        return Feed(Wire(board, self._cyton, scalp), settings, self._time.now)

    def open_window(self, *_, demo, **__):
        settings, clock = self._settings, self._time.now
        if demo:
            raise NoDisplayError("The demo brings its own person and its own simulated time.")
        if "--keyboard" in self._words:
            return Arrows(self.moves)
        if self._words[0] in ("check", "calibrate"):
            window = Obedient(settings, clock, self._brain, looks=True)
            window.timing = PERFECT
            return window
        typist = Typist(TEXT, settings)
        plans = {"speller": (typist.next_box, typist.done), "robot": (lambda _: 0, lambda _: bool(self.moves()))}
        plan = Plan(*plans[self._words[0]], most_s=600)
        return Person(VirtualScreen(settings.screen, clock), self._brain, plan, clock, 0, settings, close_after_s=0)
