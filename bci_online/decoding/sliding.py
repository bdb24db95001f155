"""The textbook way to decode: score the latest window, and select what stays above a threshold."""

from collections.abc import Callable, Sequence

import numpy as np

from bci_online.decoding.decoder import CLEAR_GAZE, FAINT_GAZE, STEP_S, Task, Verdict
from bci_online.errors import InputError
from bci_online.signals.filters import BlockFilter, band_pass, notch
from translation import _

GLANCE_S = 1.0

Score = Callable[[np.ndarray, float], np.ndarray]  # (window, its rate) to a score for each target


def stride_for(rate_hz: float, high_hz: float) -> int:
    """By what factor to thin the samples. Nothing is left above the band, and MEC's noise model suits 250 Hz."""
    return max(1, int(rate_hz / max(240, 5 * high_hz)))


class SlidingDecoder:
    """`threshold` gives the score that is seldom reached by chance in a window of so many seconds.

    With `starts_hz`, the window holds the channels once for each band that starts there, one band below the other.
    """

    def __init__(
        self, task: Task, score: Score, threshold: Callable[[float], float], starts_hz: Sequence[float] = ()
    ) -> None:
        settings = task.settings
        low_hz, high_hz = settings.band_hz
        if not low_hz <= min(task.targets_hz) <= max(task.targets_hz) <= high_hz or low_hz == high_hz:
            raise InputError(
                _(
                    "The targets must lie inside the decoder's band of {0:g} to {1:g} Hz. Change them, or widen "
                    '"band_hz" under "decoder" in the settings.',
                    low_hz,
                    high_hz,
                )
            )
        self._task, self._score, self._threshold = task, score, threshold
        self._filters = [
            BlockFilter(
                np.vstack([band_pass(start_hz, high_hz, task.rate_hz, order=3), notch(task.mains_hz, task.rate_hz)])
            )
            for start_hz in starts_hz or [low_hz]
        ]
        self._stride = stride_for(task.rate_hz, high_hz)
        self._sliding = round(settings.sliding_s * task.rate_hz)
        self._glance = min(self._sliding, round(GLANCE_S * task.rate_hz))
        self._capacity = max(self._sliding, round((settings.window_s or 0) * task.rate_hz))
        self._recent = np.empty((len(self._filters) * len(task.channels), 0))
        self._usable_for = np.zeros(len(task.channels), int)
        self._dwell = max(1, round(settings.dwell_s / STEP_S))
        self.begin()

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> None:
        """Filter the next samples, and add them to the window."""
        filtered = np.vstack([band.push(samples_uv) for band in self._filters])
        self._recent = np.hstack([self._recent, filtered])[:, -self._capacity :]
        self._usable_for = np.where(usable, self._usable_for + samples_uv.shape[1], 0)
        self._since_begin += samples_uv.shape[1]

    def begin(self) -> None:
        """Start the dwell afresh."""
        self._since_begin = 0
        self._leader: int | None = None
        self._held = 0

    def assess(self, prior: np.ndarray) -> Verdict:
        """Sure once one target has led, above the threshold, for the whole dwell. The prior is not used."""
        latest = self.choose(self._sliding, 0, prior)
        leader = latest.best if latest.sure else None
        # The dwell ends no sooner than the first window that holds nothing from before `begin`.
        fresh = self._since_begin >= self._sliding - (self._dwell - 1) * STEP_S * self._task.rate_hz
        self._held = 0 if leader is None or not fresh else self._held + 1 if leader == self._leader else 1
        self._leader = leader
        progress = [0.0] * len(prior)
        if leader is not None:
            progress[leader] = min(self._held / self._dwell, 1.0)
        # The whole window still shows a gaze long after it has left, so its last second must agree.
        gaze = [-CLEAR_GAZE] * len(prior)
        if latest.best is not None and self.choose(self._glance, 0, prior).best == latest.best:
            gaze[latest.best] = CLEAR_GAZE if latest.sure else FAINT_GAZE
        return Verdict(tuple(progress), latest.best, self._held >= self._dwell, leader, tuple(gaze))

    def choose(self, window_samples: int, since_onset: int, prior: np.ndarray) -> Verdict:
        """Score the last `window_samples`, on the channels that were usable throughout."""
        window = self._recent[np.tile(self._usable_for >= window_samples, len(self._filters)), -window_samples:]
        if not window.any():
            return Verdict((0.0,) * len(prior))
        scores = self._score(window[:, :: self._stride], self._task.rate_hz / self._stride)
        settings = self._task.settings
        limit = settings.threshold or self._threshold(window_samples / self._task.rate_hz) * (
            0.7 + 0.6 * settings.caution
        )
        best = int(scores.argmax())
        return Verdict(tuple(np.clip(scores / limit, 0, 1).tolist()), best, bool(scores[best] >= limit))
