"""Missing samples: a few are bridged, more are a gap."""

import numpy as np

BRIDGE_S = 0.04  # under half a cycle of the usual targets
# No amplifier reaches 10 V; larger values are corrupt, and their squares could overflow.
LIMIT_UV = 1e7


class Bridge:
    """Makes samples finite, so that one NaN cannot poison a filter's state for good."""

    def __init__(self, n_channels: int, rate_hz: float) -> None:
        self._longest = round(BRIDGE_S * rate_hz)
        self._last_uv = np.zeros(n_channels)
        self._shift_uv = np.zeros(n_channels)
        self._missing_run = np.zeros(n_channels, int)
        self._none = np.zeros(n_channels, bool)

    def push(self, samples_uv: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The samples with missing ones held at the last value, and a flag for each channel that is in a gap."""
        present = np.abs(samples_uv) < LIMIT_UV
        if present.all() and not self._missing_run.any():
            filled, in_gap = samples_uv + self._shift_uv[:, None], self._none
            self._last_uv = filled[:, -1]
            return filled, in_gap
        if not present.any():
            self._missing_run = self._missing_run + samples_uv.shape[1]
            return np.repeat(self._last_uv[:, None], samples_uv.shape[1], axis=1), self._missing_run > self._longest
        filled, in_gap = np.empty_like(samples_uv), self._none.copy()
        for column, (sample, here) in enumerate(zip(samples_uv.T, present.T, strict=True)):
            # The offset may differ after a gap; joining the ends keeps the filters from ringing.
            returned = here & (self._missing_run > self._longest)
            self._shift_uv = np.where(returned, self._last_uv - sample, self._shift_uv)
            self._last_uv = filled[:, column] = np.where(here, sample + self._shift_uv, self._last_uv)
            self._missing_run = np.where(here, 0, self._missing_run + 1)
            in_gap |= self._missing_run > self._longest
        # Many short losses together are as bad as one long one.
        return filled, in_gap | (present.mean(axis=1) < 0.5) & (samples_uv.shape[1] > 2 * self._longest)


def with_straight_lines(values: np.ndarray) -> np.ndarray:
    """For work with hindsight: a copy of each row with lines across what is missing, or zeros where all of it is."""
    filled = np.array(values, float)
    for row in np.atleast_2d(filled):
        known = np.flatnonzero(np.isfinite(row))
        if len(known) < len(row):
            row[:] = np.interp(np.arange(len(row)), known, row[known]) if len(known) else 0
    return filled
