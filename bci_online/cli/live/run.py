"""A run of the speller or the robot: its parts are opened in order, and closed in a safe one."""

import argparse
import logging
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from typing import TypeVar

from bci_online.acquisition.feed import Feed
from bci_online.acquisition.source import open_source
from bci_online.apps.app import App
from bci_online.cli import flags
from bci_online.cli.builders import builder_for
from bci_online.cli.live.own_profile import ProfileKeeper, own_profile
from bci_online.cli.live.record import open_recorder
from bci_online.cli.live.screens import open_screen
from bci_online.cli.live.signals import ending_signals, interrupt, run_to_the_end
from bci_online.cli.live.terminal import Terminal
from bci_online.cli.printing import print_event
from bci_online.config import Settings
from bci_online.decoding.catalogue import require_channels
from bci_online.decoding.profile import Profile, imagined
from bci_online.decoding.targets import find_target, listed
from bci_online.engine import Engine
from bci_online.errors import InputError
from bci_online.run import Listener, Loop

log = logging.getLogger(__name__)

AnApp = TypeVar("AnApp", bound=App)


def run_live(
    arguments: argparse.Namespace, name: str, make_app: Callable[[Settings, tuple[float, ...]], AnApp]
) -> tuple[AnApp, float]:
    """Runs the app `name` to its end, and returns it with the run's length in seconds."""
    profile = flags.profile_from(arguments)
    settings = flags.settings_from(arguments, profile)
    with ExitStack() as parts, ExitStack() as first_to_close:
        parts.enter_context(ending_signals(interrupt))
        feed = parts.enter_context(closing(Feed(open_source(settings.source), settings.source)))
        targets_hz, keeper_path = targets_for(arguments, name, settings, profile), None
        if not profile:
            profile, settings, keeper_path = own_profile(arguments, name, feed.signal, targets_hz)
            if imagined(profile):
                targets_hz = targets_for(arguments, name, settings, profile)
        engine = Engine(feed.signal, targets_hz, settings, profile, builder_for(profile))
        require_channels(engine.task, feed.signal)
        if arguments.record and arguments.record.exists():
            raise InputError(f'"{arguments.record}" exists, and a recording is never overwritten. Choose another name.')
        # However the run ends, the robot is told to stop before anything else is tidied.
        app = first_to_close.enter_context(closing(make_app(settings, targets_hz)))
        screen = open_screen(
            arguments, settings, () if imagined(profile) else targets_hz, piped=settings.switch.mode == "key"
        )
        if not screen:
            return app, 0.0
        parts.callback(screen.close)
        _explain_switch(engine, settings, keys=not isinstance(screen, Terminal) or screen.listening)

        listeners: list[Listener] = [partial(print_event, as_json=arguments.json)]
        if arguments.markers:
            from bci_online.apps.markers import Markers

            listeners.insert(0, Markers())
        if keeper_path:
            listeners.append(parts.enter_context(closing(ProfileKeeper(engine, keeper_path))))
        recorder = open_recorder(arguments, name, feed.signal, targets_hz, settings, profile, parts)
        loop = Loop(feed, engine, app, screen, recorder, listeners)
        run_to_the_end(loop, arguments.duration, parts)
    for notice in app.notices():
        log.warning("%s", notice)
    return app, loop.time_s


def targets_for(
    arguments: argparse.Namespace, name: str, settings: Settings, profile: Profile | None
) -> tuple[float, ...]:
    """Those of the flag, or of the settings; a profile that was made for others brings its own."""
    usual = (settings.robot if name == "robot" else settings.speller).targets_hz
    if (given := flags.targets_from(arguments)) or not (profile and profile.targets_hz):
        return given or usual
    theirs = profile.targets_hz
    if imagined(profile):
        if name != "robot":
            log.warning("The profile is for imagined movements, so nothing flickers: %s.", ", ".join(imagined(profile)))
    elif len(theirs) == len(usual) and all(find_target(target, theirs) is not None for target in usual):
        return usual
    else:
        log.warning(
            "The profile brings its own %d targets, %s Hz. For the %s's usual ones: bci-online calibrate --app %s",
            *(len(theirs), listed(theirs), name, name),
        )
    return theirs


def _explain_switch(engine: Engine, settings: Settings, keys: bool) -> None:
    mode = settings.switch.mode
    if mode == "blink" and engine.frontal:
        log.info("The system is off. Double-blink, then look at the start box%s.", ", or press the space bar" * keys)
    elif mode != "none":
        cause = "There is no frontal channel to blink on. " if mode == "blink" else ""
        if keys:
            log.info("%sThe space bar switches the system on and off.", cause)
        else:
            log.warning(
                "%sWith no window or terminal for the space bar, the system stays off. Add --switch none.", cause
            )
