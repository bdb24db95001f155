"""The live half of `check`: listening to the headset, and flickering the screen."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass

from bci_online.errors import HeadsetError
from bci_online.events import FROZEN
from bci_online.live.options import Options
from bci_online.live.run import open_feed
from bci_online.live.screens import open_screen
from bci_online.live.terminal import Terminal
from bci_online.signals.channels import UNUSED
from calibration.checks.headset import judge_electrodes, judge_stream, lost_samples
from calibration.checks.response import try_response
from calibration.checks.screen import judge_screen
from calibration.guided.cue_app import Cancelled, CueApp, watching_engine
from devices.finding import Finding
from stimuli.errors import ScreenError
from stimuli.reports import Screen
from stimuli.scene import ElectrodeStatus
from translation import _

log = logging.getLogger(__name__)

LISTEN_S = 15.0  # the true rate needs this long
LONGEST_ADJUST_S = 180.0


@dataclass
class CheckFigures:
    """For scripts; None where no headset was heard."""

    mains_hz: float | None = None
    lost_samples: int | None = None


def check_headset_and_screen(
    options: Options, figures: CheckFigures, electrodes: list[ElectrodeStatus]
) -> Iterator[Finding]:
    """Fills in `figures` as it goes, and `electrodes` with those that it has judged."""
    settings = options.settings
    targets_hz = (options.targets_hz or settings.speller.targets_hz)[:6]
    with ExitStack() as parts:
        feed = cue_app = None
        try:
            if settings.source.name:
                feed = open_feed(settings, parts)
                feed.signal.posterior(settings.channels)  # a wrong --channels is refused before the window opens
        except HeadsetError as error:
            yield Finding("stream", False, str(error))
        screen: Screen | None = None
        try:
            screen = open_screen(options, targets_hz, ask=False)
        except ScreenError as error:
            yield Finding("screen", False, str(error))
        screen = parts.enter_context(closing(screen or Terminal()))
        timing = getattr(screen, "timing", None)
        if feed:
            used = [name for name in feed.signal.channels if not name.startswith(UNUSED)]
            engine = watching_engine(feed.signal, targets_hz, settings.changed({"channels": {"decode": used}}))
            cue_app = CueApp(feed, engine, screen)
            yield from _headset(options, cue_app, targets_hz, window=timing is not None)
            figures.mains_hz, figures.lost_samples = engine.health.mains.hz, lost_samples(feed, engine.samples)
            if engine.samples and not engine.frozen.stalled:
                electrodes += cue_app.status().electrodes
        if timing:
            yield judge_screen(timing, *((cue_app.frames, cue_app.dropped_frames) if cue_app else (0, 0)))


def _headset(options: Options, cue_app: CueApp, targets_hz: tuple[float, ...], window: bool) -> Iterator[Finding]:
    listen_s = options.duration_s or LISTEN_S
    attended = window and not (options.accept_flicker or options.duration_s)
    log.info(_("Listening to the headset for {:g} s.", listen_s))
    response: list[Finding] = []
    # What was measured before the person left, or the stream ended, is still told.
    with suppress(Cancelled, EOFError, HeadsetError):
        cue_app.adjust_electrodes(listen_s, LONGEST_ADJUST_S if attended else listen_s)
        if window:
            for finding in try_response(cue_app, options.settings, targets_hz, attended):
                response.append(finding)
    yield from judge_stream(cue_app.feed, cue_app.engine.samples)
    if cue_app.engine.frozen.stalled:
        yield Finding("stream", False, _(FROZEN))
    elif cue_app.engine.samples:
        yield from judge_electrodes(cue_app.engine, options.settings)
    yield from response
    if not response:
        log.info(
            _(
                "The response to flicker was not tested: {}.",
                _("the check ended early") if window else _("it takes a window"),
            )
        )
