"""Blinks, and runs of them, as they happen."""

import math
from statistics import median

import numpy as np

from bci_online.blinks.fead import Fead, Peak
from bci_online.events import Blink, Brake, Fault, Gesture
from bci_online.settings.sections import BlinkSettings
from translation import N_

LONGEST_RUN = 4
# Natural blinks come in flurries, and of all sizes. A deliberate run stands alone, and its blinks are alike.
QUIET_BEFORE_S = 1.5
QUIET_AFTER_GAPS = 1.5  # of its own last gap, and at least the longest gap allowed
ALIKE_SHARE = 0.45  # in steepness, because the heights in a run depend on the amplifier's high-pass filter

# People blink harder when they calibrate than they do later, so a faint run that is repeated sets a new standard.
STRENGTH_SHARE = 0.55  # of a person's runs, the height that a gesture must reach
REPEAT_S = 30.0
HINT_EVERY_S = 60.0
FAINT_HINT = N_(
    "Those blinks were fainter than the ones in your calibration. Blink the same way again now, and "
    "they will count. To fix this permanently, run `bci-online calibrate` and blink as you usually "
    "do."
)

Found = Blink | Brake | Gesture | Fault


class BlinkWatcher:
    """Pure: fed blocks of the frontal channels, best first, about an eighth of a second each."""

    def __init__(self, rate_hz: float, settings: BlinkSettings) -> None:
        self._rate_hz, self._settings = rate_hz, settings
        self._fead = Fead(rate_hz, settings)
        self._samples = 0
        self._run: list[Peak] = []
        self._before_run: Peak | None = None
        self._gesture_uv = settings.gesture_uv or 0.0
        self._faint_at = self._hinted_at = -math.inf

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> list[Found]:
        self._samples += samples_uv.shape[1]
        now_s = self._samples / self._rate_hz
        found: list[Found] = []
        for peak in self._fead.push(samples_uv, usable):
            found += self._conclude(peak.time, now_s)
            if self._run and peak.time - self._run[-1].time > self._settings.max_gap_s:
                self._forget_run()
            self._run.append(peak)
            found.append(Blink(peak.time))
            if len(self._run) >= 2:
                found.append(Brake(now_s))
        if self._run and self._fead.blind:
            # There is no telling how many blinks the run went on to have.
            self._forget_run()
        return found + self._conclude(self._fead.settled_s, now_s)

    def _conclude(self, quiet_until_s: float, now_s: float) -> list[Found]:
        if len(self._run) < 2:
            return []
        previous, last = self._run[-2:]
        if quiet_until_s - last.time <= max(self._settings.max_gap_s, QUIET_AFTER_GAPS * (last.time - previous.time)):
            return []
        found = self._gesture(now_s) if self._is_deliberate() else []
        self._forget_run()
        return found

    def _gesture(self, now_s: float) -> list[Found]:
        """The run's gesture, unless it is the first that is too faint."""
        height_uv = median(peak.height_uv for peak in self._run)
        if height_uv < self._gesture_uv:
            repeated, self._faint_at = now_s - self._faint_at <= REPEAT_S, now_s
            if not repeated:
                return self._hint(now_s)
            self._gesture_uv = STRENGTH_SHARE * height_uv
        return [Gesture(now_s, len(self._run))]

    def _hint(self, now_s: float) -> list[Found]:
        if now_s - self._hinted_at < HINT_EVERY_S:
            return []
        self._hinted_at = now_s
        return [Fault(now_s, "faint", FAINT_HINT)]

    def _forget_run(self) -> None:
        self._before_run, self._run = self._run[-1], []

    def _is_deliberate(self) -> bool:
        run, before = self._run, self._before_run
        alike_uv = ALIKE_SHARE * max(peak.steepness_uv for peak in run)
        return (
            len(run) <= LONGEST_RUN
            and all(peak.steepness_uv >= alike_uv and peak.sign == run[0].sign for peak in run)
            and not (before and run[0].time - before.time < QUIET_BEFORE_S and before.steepness_uv >= alike_uv)
        )
