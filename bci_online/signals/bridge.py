"""Missing samples: a lost packet or two are bridged, more are a gap."""

import numpy as np

BRIDGE_S = 0.15  # three of a Muse's packets
BRIDGED_SHARE = 0.35  # of about the last second: many short losses together are as bad as one long one
PAST_S = 1.0  # what a bridge is predicted from
REACH_S, MOST_WEIGHTS = 0.06, 32  # how far back one prediction looks
# No amplifier reaches 10 V; larger values are corrupt, and their squares could overflow.
LIMIT_UV = 1e7


def predictor(samples: np.ndarray, order: int) -> np.ndarray:
    """For each row, the weights of its last `order` values that predict the next (Burg 1975). They never diverge."""
    forward = backward = samples
    weights = np.zeros((len(samples), 0))
    for _ in range(order):
        forward, backward = forward[:, 1:], backward[:, :-1]
        energy = (forward**2 + backward**2).sum(axis=1, keepdims=True)
        reflection = 2 * (forward * backward).sum(axis=1, keepdims=True) / (energy + 1e-12)
        forward, backward = forward - reflection * backward, backward - reflection * forward
        weights = np.hstack([reflection, weights - reflection * weights[:, ::-1]])
    return weights


class Bridge:
    """Makes samples finite, so that one NaN cannot poison a filter's state for good.

    A short loss is filled with what each channel's past predicts. That holds nothing new, so it is no evidence; and hum
    and alpha run on through it, where a held value would cut them and make every filter ring.
    """

    def __init__(self, n_channels: int, rate_hz: float) -> None:
        self._longest = round(BRIDGE_S * rate_hz)
        self._order = min(MOST_WEIGHTS, max(2, round(REACH_S * rate_hz)))
        self._past_uv = np.zeros((n_channels, max(round(PAST_S * rate_hz), 4 * self._order)))
        self._weights = np.zeros((n_channels, self._order))
        self._since_fit = 0
        self._shift_uv = np.zeros(n_channels)
        self._missing_run = np.zeros(n_channels, int)
        self._bridged_share = np.zeros(n_channels)
        self._fading = 1 - 1 / rate_hz
        self._none = np.zeros(n_channels, bool)

    def push(self, samples_uv: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The samples with missing ones filled in, and a flag for each channel that is in a gap."""
        present, kept, count = np.abs(samples_uv) < LIMIT_UV, self._past_uv.shape[1], samples_uv.shape[1]
        joined_uv = np.concatenate([self._past_uv, samples_uv + self._shift_uv[:, None]], axis=1)
        if present.all() and not self._missing_run.any():
            in_gap, self._bridged_share = self._none, self._bridged_share * self._fading**count
        elif not present.any() and (self._missing_run > self._longest).all():
            in_gap, joined_uv[:, kept:] = ~self._none, self._past_uv[:, -1:]
        else:
            in_gap = self._fill(joined_uv, present)
        self._past_uv, self._since_fit = joined_uv[:, -kept:].copy(), self._since_fit + count
        return joined_uv[:, kept:], in_gap

    def _fill(self, joined_uv: np.ndarray, present: np.ndarray) -> np.ndarray:
        kept, in_gap = self._past_uv.shape[1], self._none
        for column, here in enumerate(present.T):
            self._bridged_share = self._bridged_share * self._fading
            now, run = kept + column, self._missing_run
            if here.all() and not run.any():
                continue
            if (returned := here & (run > self._longest)).any():
                # The offset may differ after a gap; joining the ends keeps the filters from ringing.
                step_uv = np.where(returned, joined_uv[:, now - 1] - joined_uv[:, now], 0)
                joined_uv[:, now:] += step_uv[:, None]
                self._shift_uv = self._shift_uv + step_uv
            guess_uv = joined_uv[:, now - 1]
            if (bridged := ~here & (run < self._longest)).any():
                guess_uv = guess_uv + bridged * self._rise_uv(joined_uv[:, now - kept : now], column)
                self._bridged_share += bridged * (1 - self._fading)
            joined_uv[:, now] = np.where(here, joined_uv[:, now], guess_uv)
            self._missing_run = np.where(here, 0, run + 1)
            in_gap = in_gap | (self._missing_run > self._longest)
        return in_gap | (self._bridged_share > BRIDGED_SHARE)

    def _rise_uv(self, past_uv: np.ndarray, column: int) -> np.ndarray:
        if self._since_fit + column >= past_uv.shape[1] // 2:
            self._weights, self._since_fit = predictor(np.diff(past_uv), self._order), -column
        return (np.diff(past_uv[:, -self._order - 1 :]) * self._weights).sum(axis=1)


def with_straight_lines(values: np.ndarray) -> np.ndarray:
    """For work with hindsight: a copy of each row with lines across what is missing, or zeros where all of it is."""
    filled = np.array(values, float)
    for row in np.atleast_2d(filled):
        known = np.flatnonzero(np.isfinite(row))
        if len(known) < len(row):
            row[:] = np.interp(np.arange(len(row)), known, row[known]) if len(known) else 0
    return filled
