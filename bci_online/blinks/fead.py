"""FEAD (Erkan 2018): blinks are peaks of the frontal EEG with the right prominence, spacing and width.

Here it is causal, and learns from the signal how tall a blink is and which way it points.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from bci_online.blinks.recent import Recent
from bci_online.blinks.trace import BEST, Trace
from bci_online.settings.sections import BlinkSettings

RISE_S = 0.4  # a lid closes within this
FALL_S = (0.4, 1.0)  # and is half open again within this, whereas a glance upwards stays up
FALL_GAPS = 0.55  # of the longest gap in a gesture: slow blinkers also keep their eyes shut for longer
QUICK_S, QUICK_SHARE = 0.11, 0.38  # a fall this quick will do: in a fast run the lid does not open fully

FLOOR_UV = 30.0
SPARE_SHARE = 0.5  # of a blink reaches the electrodes behind the best two, so their floor is lower
NOISE_TIMES = 14.0
CLEAR_TIMES = 30.0  # a lower peak counts only while the person has clear ones of about its height
CERTAIN = 4.0  # thresholds: such a peak counts whatever came before, so that a huge artefact masks only faint blinks
USUAL_SHARE = 0.3
USUAL_S = 60.0
USUAL_PEAKS = 15

WAKE_S = 1.0  # an amplifier's high-pass filter swings to and fro for this long after a blink
REBOUND_SHARE = 0.45  # of the blink's steepness
DIP_TIMES = 2.5  # the blink's height

WINK_SHARE = 0.1  # even a wink reaches the other side of the forehead

STEADY_PEAKS = 5  # noise seldom gives this many in a row that are alike in pace, height and shape
STEADY_GAP_SHARE, STEADY_HEIGHT_SHARE, STEADY_RISE_SHARE = 0.55, 0.4, 0.7

VOTE_MEMORY = 0.9
VOTE_CAP = 6.0


@dataclass(frozen=True)
class Peak:
    time: float
    sign: int  # 1 points up
    height_uv: float
    steepness_uv: float  # its largest rise from one point of the trace to the next
    clarity: float  # its height on both channels, over the threshold
    clear: bool  # of the noise, by CLEAR_TIMES
    rows: tuple[int, ...]  # the frontal channels that it was found on

    @property
    def votes(self) -> float:
        """Its say in which way blinks point; capped, so that one huge artefact does not settle it."""
        return min(self.clarity, VOTE_CAP) ** 2


@dataclass(frozen=True)
class _Summit:
    """A peak that has yet to come down. Places are points of the trace."""

    foot: int
    top: int
    level_uv: float
    height_uv: float
    steepness_uv: float


class Fead:
    """Follows peaks both ways up, and reports those on the side where the tall ones start."""

    def __init__(self, rate_hz: float, settings: BlinkSettings) -> None:
        self._settings = settings
        self._recent = Recent(rate_hz)
        self._trace = Trace(self._recent)
        self._signs = {"up": (1,), "down": (-1,), None: (1, -1)}[settings.polarity]
        self._longest_fall = round(np.clip(FALL_GAPS * settings.max_gap_s, *FALL_S) * self._trace.rate_hz)
        self._levels_uv: deque[float] = deque(maxlen=round(RISE_S * self._trace.rate_hz) + 2)
        self._point = -1
        self._summits: dict[int, _Summit] = {}
        self._last_top = {1: 0, -1: 0}
        self._peaks: dict[int, deque[Peak]] = {sign: deque(maxlen=USUAL_PEAKS) for sign in (1, -1)}
        self._votes = 0.0
        self._threshold_uv = np.inf

    @property
    def settled_s(self) -> float:
        """Every blink that peaked before this time has been reported."""
        summit = self._summits.get(1 if self._votes >= 0 else -1)
        return (summit.top if summit else self._point) / self._trace.rate_hz

    @property
    def blind(self) -> bool:
        return not self._trace.rows

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> list[Peak]:
        """Take the next finite samples of the frontal channels, best first, and a flag for each that is healthy."""
        self._recent.push(samples_uv)
        new_uv, rows = self._trace.advance(usable), self._trace.rows
        floor_uv = FLOOR_UV * sum(1 if row < BEST else SPARE_SHARE for row in rows) / (len(rows) or 1)
        self._threshold_uv = self._settings.threshold_uv or max(floor_uv, NOISE_TIMES * self._trace.noise_uv)
        if blind := self.blind:
            self._summits.clear()
        found = []
        levels_uv = self._levels_uv
        for level_uv in new_uv:
            self._point += 1
            levels_uv.append(level_uv)
            for sign in self._signs:
                if sign in self._summits:
                    if (peak := self._descend(sign)) and self._accept(peak):
                        found.append(peak)
                        self._trace.blinked(self._in_steady_run(sign))
                elif self._point >= 2 and not blind and sign * levels_uv[-3] <= sign * levels_uv[-2] > sign * level_uv:
                    self._climb(sign)
        return found

    def _climb(self, sign: int) -> None:
        """The last point but one is a local peak: walk back to its foot, though not past a higher or earlier peak."""
        if max(self._levels_uv) - min(self._levels_uv) < self._threshold_uv:
            return
        top = self._point - 1
        back_uv = [sign * level for level in reversed(self._levels_uv)][1 : top - self._last_top[sign] + 2]
        higher = next((step for step, level in enumerate(back_uv) if level > back_uv[0]), len(back_uv))
        steps = min(range(higher), key=back_uv.__getitem__)
        height_uv = back_uv[0] - back_uv[steps]
        # A rise from the very first sample is an amplifier settling.
        if height_uv >= self._threshold_uv and steps < top:
            steepness_uv = max(back_uv[step] - back_uv[step + 1] for step in range(steps))
            if not self._repeats(sign, top / self._trace.rate_hz, steepness_uv):
                self._summits[sign] = _Summit(top - steps, top, back_uv[0], height_uv, steepness_uv)

    def _repeats(self, sign: int, time: float, steepness_uv: float) -> bool:
        """It is part of the last blink, or that blink's rebound."""
        if not self._peaks[sign]:
            return False
        last = self._peaks[sign][-1]
        gentle = steepness_uv < REBOUND_SHARE * last.steepness_uv
        return time - last.time < (WAKE_S if gentle else self._settings.min_gap_s)

    def _descend(self, sign: int) -> Peak | None:
        summit = self._summits[sign]
        fall_uv = summit.level_uv - sign * self._levels_uv[-1]
        since = self._point - summit.top
        if fall_uv < 0 or since > self._longest_fall:
            del self._summits[sign]
        elif fall_uv >= summit.height_uv * (QUICK_SHARE if since <= QUICK_S * self._trace.rate_hz else 0.5):
            del self._summits[sign]
            self._last_top[sign] = summit.top
            rows = self._trace.rows
            rises_uv = sign * np.diff(self._recent.smooth_uv(np.array([summit.foot, summit.top])))[rows, 0]
            if self._from_the_eyes(summit, rises_uv):
                shared_uv = float(rises_uv.prod() ** (1 / len(rises_uv)))
                clarity, clear = shared_uv / self._threshold_uv, shared_uv >= CLEAR_TIMES * self._trace.noise_uv
                time = summit.top / self._trace.rate_hz
                return Peak(time, sign, summit.height_uv, summit.steepness_uv, clarity, clear, tuple(rows))
        return None

    def _from_the_eyes(self, summit: _Summit, rises_uv: np.ndarray) -> bool:
        """Even a smooth pop is on one electrode alone."""
        shared = rises_uv.min() > WINK_SHARE * abs(rises_uv.max())
        return shared and not self._recent.is_artefact(self._trace.rows, summit.foot, self._point, summit.height_uv)

    def _accept(self, peak: Peak) -> bool:
        if not self._is_tall(peak):
            return False
        # The dip after a blink, or between two, is a peak the other way up, and so has no say in which way is up.
        dip = any(
            peak.time - other.time < WAKE_S and peak.height_uv < DIP_TIMES * other.height_uv
            for other in self._peaks[-peak.sign]
        )
        if not dip:
            self._votes = VOTE_MEMORY * self._votes + peak.sign * peak.votes
        upright = self._votes * peak.sign > 0
        if upright or not dip:
            self._peaks[peak.sign].append(peak)
        return upright

    def _in_steady_run(self, sign: int) -> bool:
        last = list(self._peaks[sign])[-STEADY_PEAKS:]
        if len(last) < STEADY_PEAKS:
            return False
        gaps_s = np.diff([peak.time for peak in last])
        heights_uv = np.array([peak.height_uv for peak in last])
        rise_times = heights_uv / [peak.steepness_uv for peak in last]
        return bool(
            gaps_s.max() <= self._settings.max_gap_s
            and gaps_s.min() >= STEADY_GAP_SHARE * gaps_s.max()
            and heights_uv.min() >= STEADY_HEIGHT_SHARE * heights_uv.max()
            and rise_times.min() >= STEADY_RISE_SHARE * rise_times.max()
        )

    def _is_tall(self, peak: Peak) -> bool:
        if self._settings.threshold_uv or peak.clarity >= CERTAIN:
            return True
        clear_uv = sorted(
            other.height_uv for other in self._peaks[peak.sign] if other.clear and peak.time - other.time < USUAL_S
        )
        usual = peak.height_uv >= USUAL_SHARE * clear_uv[len(clear_uv) * 3 // 4] if clear_uv else peak.clear
        # A calibrated person's gestures count however faint they are, and however tall their other blinks.
        return peak.clarity >= 1 and (usual or peak.height_uv >= (self._settings.gesture_uv or np.inf))
