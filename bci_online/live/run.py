"""A live run: its parts are opened in order, and closed in a safe one."""

import logging
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Generic, TypeVar

from bci_online.acquisition.feed import Feed
from bci_online.acquisition.source import open_source
from bci_online.apps.app import App
from bci_online.blinks.switch import switch_count
from bci_online.decoding.catalogue import require_channels
from bci_online.decoding.profile import imagery_targets
from bci_online.engine import Engine
from bci_online.errors import InputError
from bci_online.live.loop import Listener, Loop
from bci_online.live.options import Options
from bci_online.live.own_profile import ProfileKeeper, choose_profile
from bci_online.live.pipeline import Pipeline
from bci_online.live.record import open_recorder
from bci_online.live.screens import open_screen
from bci_online.live.signals import ending_signals, interrupt, run_to_the_end
from bci_online.live.terminal import Terminal
from bci_online.settings.sections import Settings
from stimuli.awake import StayAwake
from translation import _

log = logging.getLogger(__name__)

AnApp = TypeVar("AnApp", bound=App)


@dataclass(frozen=True)
class Ended(Generic[AnApp]):
    """The result of a live run: its app, now closed, and how long it lasted."""

    app: AnApp
    seconds: float  # of EEG


def run_live(
    options: Options, make_app: Callable[[Settings, tuple[float, ...]], AnApp], listeners: Sequence[Listener] = ()
) -> Ended[AnApp]:
    """Runs an app by gaze, and returns when the run has ended and all is closed.

    `make_app` is given the settings and the targets. Each listener is called with every event, and must not block.
    """
    with ExitStack() as parts, ExitStack() as first_to_close:
        parts.enter_context(ending_signals(interrupt))
        feed = open_feed(options.settings, parts)
        chosen = choose_profile(options, feed.signal)
        settings, targets_hz, profile = chosen.settings, chosen.targets_hz, chosen.profile
        engine = Engine(feed.signal, targets_hz, settings, profile, options.builder(profile))
        require_channels(engine.task, feed.signal)
        if options.record and options.record.exists():
            raise InputError(
                _('"{}" exists, and a recording is never overwritten. Choose another name.', options.record)
            )
        # However the run ends, the robot is told to stop before anything else is tidied.
        app = first_to_close.enter_context(closing(make_app(settings, targets_hz)))
        screen = open_screen(
            options, () if imagery_targets(profile) else targets_hz, piped=settings.switch.mode == "key"
        )
        if not screen:
            return Ended(app, 0.0)
        parts.callback(screen.close)
        _explain_switch(engine, keys=not isinstance(screen, Terminal) or screen.listening)

        listeners = list(listeners)
        if options.markers:
            from bci_online.live.markers import Markers

            listeners.insert(0, Markers())
        if chosen.save_to:
            listeners.append(parts.enter_context(closing(ProfileKeeper(engine, chosen.save_to))))
        pipeline = Pipeline(feed, engine, open_recorder(options, engine, parts))
        loop = Loop(pipeline, app, feed.facing(screen, settings), listeners)
        run_to_the_end(loop, options.duration_s, parts)
    for notice in app.notices():
        log.warning("%s", notice)
    return Ended(app, loop.time_s)


def run_by_keys(options: Options, make_app: Callable[[], AnApp], listeners: Sequence[Listener] = ()) -> AnApp:
    """The same loop with no headset, for an app that hears keys. Nothing flickers."""
    with ExitStack() as parts, closing(make_app()) as app:
        if screen := open_screen(options, (), piped=True):
            parts.callback(screen.close)
            log.info("%s", app.scene().message)
            run_to_the_end(Loop(None, app, screen, listeners), options.duration_s, parts)
    return app


def open_feed(settings: Settings, parts: ExitStack) -> Feed:
    """The headset's samples. The computer stays awake while they come, also when the run has no window of its own."""
    parts.enter_context(closing(StayAwake(screen=False)))
    return parts.enter_context(closing(Feed(open_source(settings.source), settings.source)))


def _explain_switch(engine: Engine, keys: bool) -> None:
    switch, by_key = engine.settings.switch, _(", or press the space bar") if keys else ""
    if switch.mode == "none":
        return
    blinks = switch_count(switch)
    if switch.mode == "blink" and engine.frontal and blinks:
        ask = _("Double-blink") if blinks == 2 else _("Blink {} times", blinks)
        confirm = _(", then look at the start box") if switch.confirm else ""
        log.info(_("The system is off. {0}{1}{2}.", ask, confirm, by_key))
        return
    cause = ""
    if switch.mode == "blink":
        cause = (
            _('No run of blinks in "switch.gestures" switches. ')
            if engine.frontal
            else _("There is no frontal channel to blink on. ")
        )
    if engine.start_target is not None and switch.mode != "key":
        log.info(_("{0}The system is off. Look at the start box while it flickers{1}.", cause, by_key))
    elif keys:
        log.info(_("{}The space bar switches the system on and off.", cause))
    else:
        log.warning(
            _("{}With no window or terminal for the space bar, the system stays off. Add --switch none.", cause)
        )
