"""Whether the response keeps its phase when the flicker starts again."""

from dataclasses import replace

import numpy as np

from calibration.evaluation.cues import read_cues
from calibration.evaluation.locking import REMEDY, Locking, cued_looks, measure_locking
from calibration.guided import protocol
from calibration.guided.cue_app import CueApp
from devices.finding import Finding
from translation import _

LOOK_S = 2.0
# Uneven, so that a rhythm which simply runs on does not meet every onset at the same phase.
GAPS_S = np.linspace(0.3, 0.5, 7)


def try_locking(cue_app: CueApp, rows: list[int], targets_hz: tuple[float, ...], target: int) -> Finding:
    still, flickering = protocol.look("speller", targets_hz, target, cue_app.phrases, LOOK_S)
    gaps = [still, *(replace(still, seconds=float(gap_s)) for gap_s in GAPS_S)]
    protocol.perform([step for gap in gaps for step in (gap, flickering)], cue_app, lambda _: None)
    recording = cue_app.recording()
    return judge_locking(measure_locking(recording, rows, cued_looks(read_cues(recording)[-len(gaps) :])))


def judge_locking(locking: Locking) -> Finding:
    """Never a problem, since the decoder also works without the phase."""
    if locking.verdict == "locked":
        return Finding("locking", True, _("The response is locked to the screen, which makes selections faster."))
    if locking.verdict == "not locked":
        return Finding("locking", True, _("The response is not locked to the screen: its phase varies."), _(REMEDY))
    return Finding("locking", True, _("The short looks did not show whether the response is locked to the screen."))
