"""Which frontal electrodes see blinks. One that floats quietly looks healthy, and only the others can give it away.

Each channel is searched for bumps by itself. An electrode that follows a bump on another gains credit. One that
misses it loses some, and with none left it is not listened to.
"""

import math
from collections import deque

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from bci_online.blinks.recent import Recent

NOISE_LAG_S = 0.06
NOISE_QUANTILE = 0.35  # under the median, because some people spend half their time blinking

SURVEY_S = 0.5
MEMORY_S = 8.0
FLANK_S = 0.3  # a bump rises within this, and falls within it again
APART_S = 1.0  # a burst of pops is one piece of evidence, and so is a blink with its rebound
FLOOR_UV = 20.0
NOISE_TIMES = 25.0

FOLLOW_SHARE, FOLLOW_CORRELATION = 0.12, 0.7
LEAST, UNPROVEN, FULL = -1.5, 1.0, 3.0  # credit, in missed blinks
DOUBTFUL = 0.1  # the cost of missing a bump that is probably a pop
ALIKE_TIMES = 2.0
KNOWN_BLINKS = 8
COUPLED_SHARE = 0.58  # of the time two channels swing the same way; chance is a half
COUPLED_TIMES = 4.0  # between their noise levels: a much fainter copy is crosstalk


class BlinkChannels:
    def __init__(self, recent: Recent, n_channels: int) -> None:
        self._recent = recent
        self._step, self._flank, self._lag = (round(s * recent.rate_hz) for s in (SURVEY_S, FLANK_S, NOISE_LAG_S))
        self._swings_uv = np.empty((n_channels, 0))
        self._healthy = np.ones(n_channels, bool)
        self._surveyed = 0
        self._credit = np.full(n_channels, UNPROVEN)
        self._known_uv: list[deque[float]] = [deque(maxlen=KNOWN_BLINKS) for _ in range(n_channels)]
        self.bump_at = -math.inf  # the point of the last bump
        self.sees = [True] * n_channels

    def update(self, healthy: np.ndarray) -> None:
        """Call after each block, with a flag for each channel whose samples can be believed."""
        self._healthy &= healthy
        if (end := self._recent.points - self._flank) - self._surveyed >= self._step and len(healthy) > 1:
            self._survey(max(self._surveyed, end - 2 * self._step), end)
            self._surveyed, self._healthy = end, healthy.copy()

    def _survey(self, start: int, end: int) -> None:
        flank, lag = self._flank, self._lag
        levels_uv = self._recent.smooth_uv(np.arange(start - flank, end + flank))
        swings_uv = (levels_uv[:, 2 * lag :] + levels_uv[:, : -2 * lag]) / 2 - levels_uv[:, lag:-lag]
        # An electrode that returns must show its noise again before its bumps count.
        swings_uv = np.where(self._healthy[:, None], swings_uv[:, flank - lag : lag - flank], np.nan)
        self._swings_uv = np.hstack([self._swings_uv, swings_uv])[:, -round(MEMORY_S * self._recent.rate_hz) :]
        if self._healthy.sum() < 2 or end - self.bump_at < APART_S * self._recent.rate_hz:
            return
        rank = int(NOISE_QUANTILE * self._swings_uv.shape[1])
        noise_uv = np.partition(np.abs(self._swings_uv), rank)[:, rank]
        least_uv = np.where(self._healthy, np.maximum(FLOOR_UV, NOISE_TIMES * noise_uv), np.nan)[:, None]
        if not (np.ptp(levels_uv, axis=1, keepdims=True) >= least_uv).any():
            return
        bumps_uv = _bumps_uv(levels_uv, flank)
        clear_uv = np.where(np.abs(bumps_uv) >= least_uv, np.abs(bumps_uv), 0)
        row, step = divmod(int(clear_uv.argmax()), end - start)
        top, height_uv = start + step, clear_uv[row, step]
        if (
            height_uv
            and top - self.bump_at >= APART_S * self._recent.rate_hz
            and not self._recent.is_artefact([row], top - flank, top + flank, height_uv)
        ):
            self.bump_at = top
            shares = _shares(levels_uv[:, step : step + 2 * flank + 1], row)
            self._update_credit(row, bumps_uv[row, step], shares, noise_uv)

    def _update_credit(self, row: int, bump_uv: float, shares: np.ndarray, noise_uv: np.ndarray) -> None:
        saw = self._healthy & (shares >= FOLLOW_SHARE)
        missed = self._healthy & ~saw
        known_uv = self._known_uv[row]
        alike = not known_uv or any(1 / ALIKE_TIMES < bump_uv / blink_uv < ALIKE_TIMES for blink_uv in known_uv)
        costs = np.where(self._coupled(row, noise_uv) | (not alike), DOUBTFUL, 1.0) * missed
        if saw.sum() > 1:
            # What two electrodes saw is no pop, so one miss can settle it.
            costs *= FULL
            self._credit[saw] -= LEAST  # noise may follow one blink by chance, so it takes two to come back
            for other in np.flatnonzero(saw):
                self._known_uv[other].append(bump_uv * shares[other])
        else:
            # One electrode's word counts for less against several that have seen blinks.
            costs /= max(1, (self._credit[missed] > UNPROVEN).sum())
            self._credit[row] += costs.max()
        self._credit = np.clip(self._credit - costs, LEAST, FULL)
        self.sees = (self._credit > 0).tolist()

    def _coupled(self, row: int, noise_uv: np.ndarray) -> np.ndarray:
        """The channels that share the EEG of `row` between blinks, and so are on the skin as well."""
        together = (self._swings_uv * self._swings_uv[row] > 0).mean(axis=1)
        return (together >= COUPLED_SHARE) & (COUPLED_TIMES * noise_uv >= noise_uv[row])


def _bumps_uv(levels_uv: np.ndarray, flank: int) -> np.ndarray:
    """How far each summit stands above both its flanks, or each trough below them; zero at other points.

    The result lacks `flank` points at each end.
    """
    inner, before = slice(flank, -flank), slice(0, -2 * flank)
    # Each value covers its own point and the next `flank`.
    lows_uv = minimum_filter1d(levels_uv, flank + 1, origin=-((flank + 1) // 2))
    highs_uv = maximum_filter1d(levels_uv, flank + 1, origin=-((flank + 1) // 2))
    last_uv, here_uv, next_uv = (levels_uv[:, flank + shift : shift - flank] for shift in (-1, 0, 1))
    up_uv = here_uv - np.maximum(lows_uv[:, before], lows_uv[:, inner])
    down_uv = here_uv - np.minimum(highs_uv[:, before], highs_uv[:, inner])
    return np.where((here_uv - last_uv) * (here_uv - next_uv) > 0, np.where(here_uv > last_uv, up_uv, down_uv), 0)


def _shares(levels_uv: np.ndarray, row: int) -> np.ndarray:
    """The share of the shape on `row` that each channel has; zero where its own shape is another."""
    slopes_uv = np.diff(levels_uv)
    slopes_uv -= slopes_uv.mean(axis=1, keepdims=True)
    products, powers = slopes_uv @ slopes_uv[row], (slopes_uv**2).sum(axis=1)
    return np.where(products > FOLLOW_CORRELATION * np.sqrt(powers * powers[row]), products / powers[row], 0)
