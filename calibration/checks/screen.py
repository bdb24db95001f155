"""The verdict on the screen."""

from bci_online.live.pipeline import DROPPED_SHARE
from devices.finding import Finding
from stimuli.timing import Timing
from translation import _


def judge_screen(timing: Timing, frames: int, dropped: int) -> Finding:
    """`frames` and `dropped` are of the rest of the check, when the headset was running too."""
    if timing.problem:
        cause, _stop, remedy = timing.problem.partition(". ")
        return Finding("screen", False, f"{cause}.", remedy)
    text = _("It refreshes at {:.3f} Hz, in step with the monitor.", timing.refresh_hz)
    if timing.queued:
        text += _(" It queues frames for {:.0f} ms, which is allowed for.", 1000 * timing.queued / timing.refresh_hz)
    if dropped > DROPPED_SHARE * max(frames, 100):
        return Finding(
            "screen", False, _("{0} It dropped {1} of {2} frames.", text, dropped, frames), _("Close other programs.")
        )
    return Finding("screen", True, text)
