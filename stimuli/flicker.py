"""How bright each box is on each frame. The real windows and the virtual screen share this code."""

import numpy as np
from numpy.typing import NDArray

from stimuli.reports import FlickerOnset
from stimuli.scene import Scene
from stimuli.settings import ScreenSettings

WHITE = 255
RESTING = 40  # the grey of a box that does not flicker
# The start box also appears after a chance double blink, so it is gentler.
START_DEPTH = 0.6


def square(cycles: NDArray[np.float64], frame_cycles: NDArray[np.float64]) -> NDArray[np.float64]:
    """The mean of a square wave over a frame, so that a frame which holds an edge is grey.

    With black and white alone, 10 Hz on a 59.94 Hz monitor would run at 9.99 Hz for 17 s and then jump a frame.
    """
    start, end = np.abs(cycles % 1 - 0.5), np.abs((cycles + frame_cycles) % 1 - 0.5)
    return (start - end) / frame_cycles


class Flicker:
    """The phase comes from the time and not from a count of frames, so a dropped frame costs only itself."""

    def __init__(self, settings: ScreenSettings, refresh_hz: float) -> None:
        self._depth = settings.depth
        self._square = settings.waveform == "square"
        self._refresh_hz = refresh_hz
        self._frequencies_hz = self._phases = np.empty(0)
        self._flickers = np.empty(0, dtype=bool)
        self._mean = self._swing = 0.0
        self._epoch: int | None = None
        self._new_epoch: int | None = None
        self._origin_s = 0.0

    def show(self, scene: Scene) -> None:
        self._frequencies_hz = np.array([box.frequency_hz if box.flickers else 1.0 for box in scene.boxes])
        self._phases = np.array([box.phase for box in scene.boxes])
        self._flickers = np.array([box.flickers for box in scene.boxes], dtype=bool)
        self._swing = min(self._depth, START_DEPTH if scene.layout == "start" else 1) / 2
        self._mean = self._swing if scene.dim else 0.5
        if scene.epoch != self._epoch:
            self._epoch = self._new_epoch = scene.epoch

    def greys(self, times_s: NDArray[np.float64]) -> tuple[NDArray[np.int64], FlickerOnset | None]:
        """Pixel values, (frames, boxes), for flips at these times; and the onset, if the first starts an epoch."""
        onset = None
        if self._new_epoch is not None:
            self._origin_s = float(times_s[0])
            onset, self._new_epoch = FlickerOnset(epoch=self._new_epoch, time_s=self._origin_s), None
        cycles = (times_s[:, None] - self._origin_s) * self._frequencies_hz + self._phases
        wave = square(cycles, self._frequencies_hz / self._refresh_hz) if self._square else np.sin(2 * np.pi * cycles)
        greys = np.rint(WHITE * (self._mean + self._swing * wave))
        return np.where(self._flickers, greys, RESTING).astype(np.int64), onset
