"""Where a file's rows belong in time, from timestamps that jitter and bunch up and from packet counters."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bci_online.signals.counters import CounterLosses, Numbering

SETTLE_S = 2.0  # late samples have caught up by then: dongles deliver in bursts up to 0.9 s apart
MIN_GAP_S = 0.1  # a smaller step in the delay may be the computer's doing
RESTART_STEPS = 100  # jitter never sets a clock back by as many samples
MAX_GAP_S = 600.0  # a longer pause, or a clock that was set, is shortened to this


def rough_rate_hz(times_s: np.ndarray, positions: np.ndarray | None = None) -> float | None:
    """Rows a second, or samples if they have `positions`: a median, so that gaps and bursts do not count."""
    steps_s = np.diff(times_s)
    usual_s = np.median(steps_s[steps_s > 0]) if (steps_s > 0).any() else np.inf
    # A clock may start again with each trial.
    restarts_s = np.where(steps_s < -RESTART_STEPS * usual_s, usual_s - steps_s, 0)
    times_s = times_s + np.concatenate([[0], np.cumsum(restarts_s)]) if restarts_s.any() else times_s
    positions, times_s = _at_ticks(np.arange(len(times_s)) if positions is None else positions, times_s)
    span = max(1, len(times_s) // 8)
    stretches_s = (times_s[span:] - times_s[:-span]) * span / (positions[span:] - positions[:-span])
    typical_s = float(np.median(stretches_s)) if stretches_s.size else 0.0
    return span / typical_s if typical_s > 0 else None


def fitted_rate_hz(times_s: np.ndarray, positions: np.ndarray, rough_hz: float) -> float:
    """The rate over the longest stretch without a gap, unless a wild timestamp has pulled it away."""
    rows = max(_stretches(positions), key=lambda rows: rows.stop - rows.start)
    period_s = _line(*_at_ticks(positions[rows], times_s[rows]))[0]
    return 1 / period_s if abs(period_s * rough_hz - 1) < 0.2 else rough_hz


def without_strays(times_s: np.ndarray) -> np.ndarray:
    """A single timestamp that is seconds out of order takes the one before it."""
    before_s, middle_s, after_s = times_s[:-2], times_s[1:-1], times_s[2:]
    stray = (np.abs(middle_s - before_s) > SETTLE_S) & (np.abs(after_s - before_s) < SETTLE_S / 2)
    return np.concatenate([times_s[:1], np.where(stray, before_s, middle_s), times_s[1:][-1:]])


def nominal_hz(measured_hz: float) -> float:
    """Amplifiers run at whole rates, and clocks disagree by a part in a thousand at most."""
    whole = round(measured_hz)
    return float(whole) if abs(measured_hz - whole) <= 0.001 * measured_hz else float(f"{measured_hz:.6g}")


def counted_positions(
    counter: np.ndarray, numberings: Sequence[Numbering], times_s: np.ndarray | None, rate_hz: float
) -> np.ndarray:
    """The sample number of each row, by the rule for a live board. A counter in disorder says nothing of losses."""
    # Without timestamps, only the counter's own order bounds a loss.
    stamps_s = np.full(len(counter), np.nan) if times_s is None else times_s
    lost = CounterLosses(rate_hz, numberings, keep_all=True).lost_before(counter, stamps_s)
    return np.cumsum(np.minimum(lost, round(MAX_GAP_S * rate_hz)) + 1) - 1


def ticked_positions(times_s: np.ndarray) -> np.ndarray | None:
    """The sample number of each row, if the timestamps are a device's own: so even that single losses show."""
    steps_s = np.diff(times_s)
    usual_s = float(np.median(steps_s)) if steps_s.size else 0.0
    single = np.abs(steps_s - usual_s) < usual_s / 3
    # The rows of a burst are evenly spaced too, but far closer than the rate has them.
    if not usual_s * (rough_rate_hz(times_s) or 0) > 0.1 or single.mean() < 0.8:
        return None
    ticks = steps_s / steps_s[single].mean()
    # A row that is merely late is followed by one that is early.
    if ticks.min() < 0.5 or np.abs(ticks - ticks.round()).max() > 1 / 3 or steps_s.max() > MAX_GAP_S:
        return None
    return np.concatenate([[0], np.cumsum(ticks.round())]).astype(np.int64)


def timed_positions(times_s: np.ndarray, positions: np.ndarray, rate_hz: float) -> np.ndarray:
    """`positions`, moved on by the gaps in the timestamps. Rows that are late and then catch up are no gap."""
    from scipy.ndimage import minimum_filter1d

    half = min(len(times_s), max(1, round(SETTLE_S * rate_hz / 2)))
    delay_s = times_s - positions / rate_hz
    least_ahead_s = minimum_filter1d(delay_s, 2 * half + 1, mode="nearest", origin=-half)
    gaps_s = np.diff(least_ahead_s, prepend=least_ahead_s[0])
    least_s = np.full(len(gaps_s), max(MIN_GAP_S, 1.5 / rate_hz))
    # The last rows have had no time to catch up.
    least_s[-half:] = max(SETTLE_S / 2, least_s[0])
    gaps_s[gaps_s < least_s] = 0
    # A clock that steps back hides how long the break was.
    gaps_s[1:][np.diff(times_s) < -SETTLE_S] = SETTLE_S
    return positions + np.cumsum(np.round(np.minimum(gaps_s, MAX_GAP_S) * rate_hz)).astype(np.int64)


def positions_at(moments_s: np.ndarray, times_s: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """The fractional sample number of each moment, free of the timestamps' jitter; NaN outside the recording."""
    knots, knots_s = [], []
    for rows in _stretches(positions):
        period_s, first_s = _line(positions[rows], times_s[rows])
        first, last = positions[rows.start], positions[rows.stop - 1]
        knots += [first - 0.5, last + 0.5]
        knots_s += [first_s - 0.5 * period_s, first_s + (last - first + 0.5) * period_s]
    return np.maximum(0, np.interp(moments_s, np.maximum.accumulate(knots_s), knots, left=np.nan, right=np.nan))


def _at_ticks(positions: np.ndarray, times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A clock that stands still for most rows, as one of whole seconds does, is only right where it moves on."""
    ticks = np.flatnonzero(np.diff(times_s)) + 1
    rows = ticks if 2 <= len(ticks) < len(times_s) / 2 else slice(None)
    return positions[rows], times_s[rows]


def _stretches(positions: np.ndarray) -> list[slice]:
    edges = [0, *(np.flatnonzero(np.diff(positions) > 1) + 1).tolist(), len(positions)]
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _line(positions: np.ndarray, times_s: np.ndarray) -> tuple[float, float]:
    """The least-squares period, and the time of the first row."""
    centred, since_s = positions - positions.mean(), times_s - times_s[0]
    period_s = float(centred @ since_s / (centred @ centred)) if len(positions) > 1 else 0.0
    return period_s, float(times_s[0] + since_s.mean() + period_s * centred[0])
