"""The refresh rate and its health, from the times of flips alone: drivers claim a vsync that they do not have."""

import math
import time
from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from stimuli.wording import WORDING, Wording
from translation import current_language

Fault = Literal["no_vsync", "varies", "drops"]

# While measuring, every other flip is held back this long. A retrace absorbs the delay; a free-running flip shows it.
PROBE_S = 0.001
MAX_DROPPED = 0.02
_MAX_SPREAD = 0.12  # of a frame
_USUAL_HZ = 60.0
_FASTEST_HZ = 500.0
_SETTLE_S = 0.3  # a new window's first flips are irregular
_MEASURE_S = 1.5
_MIN_FLIPS = 20
_MAX_QUEUED = 5  # Direct3D and Metal queue up to three frames, and a compositor can add to that
_QUEUE_TRIES = 3


class Timing(BaseModel, frozen=True):
    refresh_hz: float  # of the frames from now on: the measured rate if synced, or else the timer's
    measured_hz: float
    synced: bool  # to the monitor's retrace; if not, a timer paces the frames
    spread_ms: float  # robust standard deviation of the time between flips
    dropped_share: float
    fault: Fault | None
    queued: int = 0  # frames still waiting to be seen when a flip returns

    @property
    def problem(self) -> str | None:
        """The cause and the remedy, if the timing is bad."""
        return self.explain(WORDING[current_language()]) if self.fault else None

    def explain(self, words: Wording) -> str:
        return words.faults[self.fault].format(**dict(self)) if self.fault else ""


def measure_screen(
    flip: Callable[[], None],
    stated_hz: float | None,
    clock: Callable[[], float] = time.perf_counter,
    sleep: Callable[[float], None] = time.sleep,
) -> Timing:
    """`flip` shows a still picture once more."""

    def flips(duration_s: float) -> NDArray[np.float64]:
        flips_s: list[float] = []
        while len(flips_s) < _MIN_FLIPS or flips_s[-1] - flips_s[0] < duration_s:
            if len(flips_s) % 2:
                sleep(PROBE_S)
            flip()
            flips_s.append(clock())
        return np.array(flips_s)

    def queued(period_s: float) -> int:
        """Let the queue run dry, fill it, and count the flips for which no retrace has come yet."""
        sleep((_MAX_QUEUED + 0.25) * period_s)  # to just after a retrace, so that the first frame makes the next
        start_s, count = clock(), _MAX_QUEUED + 3
        for _ in range(count):
            flip()
        return count - math.ceil((clock() - start_s) / period_s)

    flips(_SETTLE_S)
    timing = measure(flips(_MEASURE_S), stated_hz)
    if timing.fault in ("varies", "drops"):
        # A desktop that animates a new window can disturb the first try.
        timing = measure(flips(_MEASURE_S), stated_hz)
    if not timing.synced:
        return timing
    # Whatever disturbs a try makes the queue look shorter.
    longest = max(queued(1 / timing.refresh_hz) for _ in range(_QUEUE_TRIES))
    return timing.model_copy(update={"queued": max(0, longest)})


def measure(flips_s: NDArray[np.float64], stated_hz: float | None) -> Timing:
    """Judge flips of which the odd ones were held back by `PROBE_S`. `stated_hz` is the system's own rounded figure."""
    gaps_s = np.diff(flips_s)
    typical_s = max(float(np.median(gaps_s)), 1e-6)
    # A computer that is too slow for its monitor makes only every second or third retrace.
    frame_s = typical_s / max(1, round(typical_s * stated_hz)) if stated_hz else typical_s
    frames = np.maximum(1, np.rint(gaps_s / frame_s))
    # Gaps near a whole number of frames; one late wake-up spoils two gaps, and must not move the rate.
    regular = np.abs(gaps_s / frame_s - frames) < 0.25
    period_s = _period_s(flips_s, frames, regular) or frame_s
    spread_s = 1.4826 * float(np.median(np.abs(gaps_s - typical_s)))
    dropped_share = max(0.0, 1 - len(gaps_s) / max(1, round((flips_s[-1] - flips_s[0]) / period_s)))
    chance_s = 7.5 * spread_s / np.sqrt(len(gaps_s))  # three standard errors of the difference of two medians
    follows_probe = np.median(gaps_s[::2]) - np.median(gaps_s[1::2]) > max(PROBE_S / 2, chance_s)

    fault: Fault | None = None
    if follows_probe or 1 / typical_s > 1.1 * (stated_hz or _FASTEST_HZ):
        fault = "no_vsync"
    elif spread_s > _MAX_SPREAD * period_s or regular.mean() < 0.8:
        fault = "varies"
    elif not _is_a_monitors_rate(1 / period_s, stated_hz):
        fault = "no_vsync"
    elif dropped_share > MAX_DROPPED:
        fault = "drops"
    synced = fault in (None, "drops")
    return Timing(
        refresh_hz=1 / period_s if synced else stated_hz or _USUAL_HZ,
        measured_hz=1 / period_s if synced else 1 / typical_s,
        synced=synced,
        spread_ms=1000 * spread_s,
        dropped_share=dropped_share,
        fault=fault,
    )


def _period_s(flips_s: NDArray[np.float64], frames: NDArray[np.float64], regular: NDArray[np.bool_]) -> float | None:
    """The least-squares slope of time on frame number, shared by all the stretches of regular flips."""
    stretch = np.concatenate([[0], np.cumsum(~regular)])
    number = np.concatenate([[0], np.cumsum(frames)])
    centred = number - (np.bincount(stretch, number) / np.bincount(stretch))[stretch]
    return float(centred @ (flips_s - flips_s[0]) / (centred @ centred)) if centred.any() else None


def _is_a_monitors_rate(rate_hz: float, stated_hz: float | None) -> bool:
    if stated_hz:
        # Systems state 59.94 Hz as 59 or 60.
        return abs(rate_hz - stated_hz) < max(1.2, 0.01 * stated_hz)
    # Where there is no vsync, SDL imitates 60 Hz with a timer of 16 ms.
    return rate_hz > 23 and abs(rate_hz - 62.5) > 1
