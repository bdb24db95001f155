"""The best two frontal channels that see blinks, as one slow line in which blinks stand out."""

import math
from collections import deque

import numpy as np

from bci_online.blinks.blink_channels import NOISE_LAG_S, NOISE_QUANTILE, BlinkChannels
from bci_online.blinks.recent import Recent

BEST = 2  # more would only dilute a blink, which fades quickly with the distance from the eyes
BENEFIT_S = 4.0  # a run of hard blinks makes electrodes look noisy, so they are believed for this much longer
HOLD_S = 5.0  # and for this long after each steady stretch of a long run
BLINKING_S = 2.0  # this soon after a blink, a change of electrodes would make the blinks of a run unlike
NOISE_S = 15.0


class Trace:
    """Gives the line point by point. It is the mean of `rows`, and stays level while there are none."""

    def __init__(self, recent: Recent) -> None:
        self._recent = recent
        self.rate_hz = recent.rate_hz
        self._sight: BlinkChannels | None = None
        self.rows: list[int] = []
        self._points = 0
        self._believed_at = 0  # the last point at which all of `rows` were usable
        self._blink_at = self._steady_at = -math.inf
        self._level_uv = 0.0
        self._lagged_uv: deque[float] = deque(maxlen=2 * round(NOISE_LAG_S * self.rate_hz) + 1)
        self._swings_uv: deque[float] = deque(maxlen=round(NOISE_S * self.rate_hz))
        self._measured_at = 0
        self.noise_uv = np.inf

    def advance(self, usable: np.ndarray) -> list[float]:
        """The points that the last block completed. The channels come best first."""
        start, self._points = self._points, self._recent.points
        self._sight = self._sight or BlinkChannels(self._recent, len(usable))
        self.rows = self._choose(usable.tolist(), self._sight)
        sound = usable.copy()
        sound[self.rows] = True
        self._sight.update(sound)
        if not self.rows or start == self._points:
            return [self._level_uv] * (self._points - start)
        # Each block continues from the point before, so that a channel can drop out or return without a step.
        mean_uv = self._recent.smooth_uv(np.arange(start - 1, self._points))[self.rows].sum(axis=0) / len(self.rows)
        levels_uv: list[float] = (mean_uv[1:] + (self._level_uv - mean_uv[0])).tolist()
        self._level_uv = levels_uv[-1]
        if self._believed_at == self._points and not self._within(HOLD_S, self._steady_at):
            self._follow_noise(levels_uv)
        return levels_uv

    def blinked(self, steadily: bool) -> None:
        """A steady run of blinks is neither noise to be measured nor a fault of the electrodes."""
        self._blink_at = self._points
        if steadily:
            self._steady_at = self._points

    def _within(self, seconds: float, point: float) -> bool:
        return self._points - point <= seconds * self.rate_hz

    def _choose(self, usable: list[bool], sight: BlinkChannels) -> list[int]:
        healthy = [row for row, flag in enumerate(usable) if flag]
        seeing = [row for row in healthy if sight.sees[row]]
        doubted = [row for row in self.rows if not usable[row] and sight.sees[row] and self._recent.moves(row)]
        wanted = not seeing or self._within(BLINKING_S, max(self._blink_at, sight.bump_at))
        if doubted and wanted and (self._within(BENEFIT_S, self._believed_at) or self._within(HOLD_S, self._steady_at)):
            return sorted(seeing + doubted)[:BEST]
        self._believed_at = self._points
        return (seeing or healthy)[:BEST]

    def _follow_noise(self, levels_uv: list[float]) -> None:
        """How far the line usually swings from the middle of its neighbours: a drift adds nothing to that."""
        lagged_uv = self._lagged_uv
        for level_uv in levels_uv:
            lagged_uv.append(level_uv)
            self._swings_uv.append(abs((level_uv + lagged_uv[0]) / 2 - lagged_uv[len(lagged_uv) // 2]))
        young = len(self._swings_uv) < 2 * self.rate_hz
        if young or self._points - self._measured_at >= self.rate_hz:
            self._measured_at = self._points
            rank = int(NOISE_QUANTILE * len(self._swings_uv))
            self.noise_uv = float(np.partition(self._swings_uv, rank)[rank])
