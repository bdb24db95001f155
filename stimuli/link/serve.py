"""The end with the person: it shows the scenes that arrive, and reports back."""

import logging
import time
from collections.abc import Sequence

import pylsl
from pydantic import ValidationError
from pylsl.util import LostError

from stimuli.errors import ScreenError, ScreenInputError
from stimuli.link.streams import (
    GOODBYE,
    MISMATCH,
    REPORTS,
    SCENES,
    WAITING,
    connect,
    describe,
    lsl_offset_s,
    push_last,
    shifted,
)
from stimuli.reports import Closed, FlickerOnset, Report, Screen
from stimuli.scene import Scene
from stimuli.targets import listed, refuse_unshowable, riskiest, widespread
from stimuli.timing import Timing
from stimuli.watchdog import Watchdog

log = logging.getLogger(__name__)

_RUN_LOST_S = 3.0


def serve(name: str, screen: Screen, timing: Timing, waiting: str, warned_hz: Sequence[float] | None) -> None:
    """Show another computer's scenes until its run ends or the window is closed.

    `warned_hz` are the targets that the person here was warned of; None if they need no warning.
    """
    info = describe(name, REPORTS)
    info.desc().append_child_value("timing", timing.model_dump_json())
    outlet = pylsl.StreamOutlet(info)
    screen.show(Scene(layout="message", message=waiting, epoch=WAITING))
    try:
        if inlet := _await_run(name, screen):
            log.info("Connected. Esc ends the run.")
            _relay(inlet, outlet, screen, timing, warned_hz)
    except (ScreenError, ScreenInputError) as error:
        screen.close()
        push_last(outlet, Closed(error=f'On the screen "{name}": {error}').model_dump_json())
        raise
    push_last(outlet, Closed().model_dump_json())


def _await_run(name: str, screen: Screen) -> pylsl.StreamInlet | None:
    resolver = pylsl.ContinuousResolver(prop="type", value=SCENES)
    while _open(screen.poll()):
        if inlet := connect(name, resolver.results()):
            return inlet
        time.sleep(0.05)
    return None


def _relay(
    inlet: pylsl.StreamInlet, outlet: pylsl.StreamOutlet, screen: Screen, timing: Timing, warned: Sequence[float] | None
) -> None:
    offset_s = lsl_offset_s()
    watchdog = Watchdog(_RUN_LOST_S)
    lost = ScreenError("The other computer was lost, so the flicker has stopped. Check it and the network.")
    while True:
        reports = screen.poll()
        for report in reports:
            if not (isinstance(report, Closed) or (isinstance(report, FlickerOnset) and report.epoch == WAITING)):
                outlet.push_sample([shifted(report, offset_s).model_dump_json()])
        if not _open(reports):
            return
        try:
            sample = inlet.pull_sample(0.005)[0]
        except LostError:
            raise lost from None
        if watchdog.expired(heard=bool(sample)):
            raise lost
        if sample == [GOODBYE]:
            return
        if sample:
            screen.show(_vetted(sample[0], timing, warned))


def _vetted(line: str, timing: Timing, warned_hz: Sequence[float] | None) -> Scene:
    """The person here accepted a warning before the other computer had said what it would show."""
    try:
        scene = Scene.model_validate_json(line)
    except ValidationError:
        raise ScreenError(MISMATCH) from None
    targets_hz = [box.frequency_hz for box in scene.boxes if box.flickers or box.frequency_hz]
    refuse_unshowable(targets_hz, timing.refresh_hz)
    if warned_hz is not None and (risky := riskiest(targets_hz)) and not riskiest(warned_hz):
        raise ScreenInputError(
            f"The run wants {listed(risky)} Hz, where the risk of a seizure is greatest, and nobody at the screen was "
            f"warned of that. Start the screen with --targets {listed(targets_hz).replace(' ', '')}"
        )
    if warned_hz is not None and widespread(targets_hz) and not widespread(warned_hz):
        raise ScreenInputError(
            "The run wants the keyboard, where more of the screen flickers, and nobody at the screen was warned of "
            "that. Start the screen with --layout keyboard"
        )
    return scene


def _open(reports: list[Report]) -> bool:
    """Whether the window is still there. If it died, that is raised."""
    closed = next((report for report in reports if isinstance(report, Closed)), None)
    if closed and closed.error:
        raise ScreenError(closed.error)
    return closed is None
