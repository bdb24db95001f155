"""Fitting the blink switch to a person, and leaving out trials that hold a blink."""

import logging
import re
from collections.abc import Iterable, Sequence
from statistics import median

import numpy as np

from bci_online.blinks.fead import Peak
from bci_online.blinks.recorded import find_blinks
from bci_online.blinks.watcher import STRENGTH_SHARE
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings, default_settings
from calibration.evaluation.cues import Cue
from translation import _

log = logging.getLogger(__name__)

ASKED_S = 4.0  # the time to blink in, where the cue has no length
SLOW_GAP_S = 2.0  # while fitting, the detector allows for the slowest blinkers
GAP_LIMITS_S = (0.5, 3.0)
ORDINARY_UV = 130.0  # the thesis's threshold; it stands in where a person hardly blinked unasked
ENOUGH_UNASKED = 3
REACH_S = 0.15  # a blink this near to a trial spills into it
LIMITS_S = (10.0, 60.0)
REACTION_S = 3.0  # to notice the start box, or the notice that the system is about to switch off


def blink_times(recording: Recording, settings: Settings) -> np.ndarray:
    """Seconds from the first sample to the peak of each blink."""
    return np.array([peak.time for peak in find_blinks(recording, settings)])


def without_blinks(
    recording: Recording, cues: Sequence[Cue], settings: Settings, span_s: tuple[float, float] | None = None
) -> list[Cue]:
    """FAR (Erkan 2018): the cues whose trial holds no blink, or whose `span_s` after the onset holds none."""
    times_s = blink_times(recording, settings)

    def holds_blink(cue: Cue) -> bool:
        start_s, end_s = span_s or (0, cue.duration_s)
        after_s = times_s - cue.onset_s
        return bool(((after_s > start_s - REACH_S) & (after_s < end_s + REACH_S)).any())

    return [cue for cue in cues if not holds_blink(cue)]


def fit_blinks(recordings: Iterable[Recording], settings: Settings | None = None) -> dict[str, float]:
    """The `blinks` settings for a person's strength and rhythm, from cues such as `blink x2`. Empty without those."""
    unfitted = {"threshold_uv": None, "gesture_uv": None, "max_gap_s": SLOW_GAP_S}
    settings = (settings or default_settings()).changed({"blinks": unfitted})
    answers: list[list[Peak] | None] = []
    unasked_uv: list[float] = []
    for recording in recordings:
        asked = _asked(recording)
        peaks = find_blinks(recording, settings) if asked and recording.signal.frontal(settings.channels) else []
        answers += [_answer(peaks, *cue) for cue in asked]
        unasked_uv += [
            peak.height_uv for peak in peaks if not any(start <= peak.time < end for start, end, _count in asked)
        ]
    runs = [answer for answer in answers if answer]
    if 2 * len(runs) < len(answers):
        log.warning(
            _(
                "Only {0} of the {1} blink gestures that were asked for were seen, so the blink switch was not "
                "fitted. Check the frontal electrodes, and blink more firmly.",
                len(runs),
                len(answers),
            ),
        )
        return {}
    if not runs:
        return {}
    gaps_s = np.concatenate([np.diff([peak.time for peak in run]) for run in runs])
    # Room for the slowest gaps, but not for one in which the person lost count.
    gap_s = np.clip(1.25 * gaps_s.max(), 1.4 * np.median(gaps_s), 2 * np.median(gaps_s))
    strength_uv = np.quantile([median(peak.height_uv for peak in run) for run in runs], 0.25)
    # However hard the person blinked when asked, their ordinary blinks must do.
    ordinary_uv = median(unasked_uv) if len(unasked_uv) >= ENOUGH_UNASKED else ORDINARY_UV
    return {
        "max_gap_s": round(float(np.clip(gap_s, *GAP_LIMITS_S)), 2),
        "gesture_uv": round(float(STRENGTH_SHARE * min(strength_uv, ordinary_uv)), 1),
    }


def _asked(recording: Recording) -> list[tuple[float, float, int]]:
    """The start, end and count of each cue to blink."""
    return [
        (note.onset_s, note.onset_s + (note.duration_s or ASKED_S), int(found[1]))
        for note in recording.annotations
        if (found := re.fullmatch(r"(?:blinks?|both|wink|left|right)\s*[x×]\s*([2-4])", note.text.strip().lower()))
    ]


def _answer(peaks: list[Peak], start_s: float, end_s: float, count: int) -> list[Peak] | None:
    """The tightest run of that many blinks within a cue; None where there were fewer."""
    inside = [peak for peak in peaks if start_s <= peak.time < end_s]
    runs = [inside[first : first + count] for first in range(len(inside) - count + 1)]
    return min(runs, key=lambda run: run[-1].time - run[0].time, default=None)


def fit_switch(latencies_s: Iterable[float]) -> dict[str, float]:
    """The `switch` time limits, from how long the person's selections took. Empty without any."""
    if not (latencies_s := list(latencies_s)):
        return {}
    slow_s = float(np.quantile(latencies_s, 0.9))
    # Leaving gets longer: the person may be thinking what to write, and to be switched off is the greater nuisance.
    return {
        name: round(float(np.clip(REACTION_S + times * slow_s, *LIMITS_S)), 1)
        for name, times in (("call_s", 2), ("leave_s", 2.5))
    }
