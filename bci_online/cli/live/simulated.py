"""The whole loop with a simulated person: in a window and in real time, or without one on simulated time."""

import argparse
import logging
import time
from collections.abc import Callable
from contextlib import ExitStack, closing

from bci_online.acquisition.brain import SIGNAL, Brain
from bci_online.acquisition.feed import Feed
from bci_online.acquisition.simulated import SimulatedSource, SimulatedTime
from bci_online.apps.person import Person, Plan
from bci_online.apps.robot import RobotApp
from bci_online.apps.speller import SpellerApp
from bci_online.cli.builders import builder_for
from bci_online.cli.live.record import open_recorder
from bci_online.cli.live.screens import open_own_window
from bci_online.cli.live.signals import run_to_the_end
from bci_online.cli.printing import describe
from bci_online.config import Settings, default_settings
from bci_online.decoding.catalogue import require_channels
from bci_online.decoding.profile import Profile
from bci_online.engine import Engine
from bci_online.events import Blink, Event, Selection
from bci_online.run import Loop
from stimuli.errors import NoDisplayError
from stimuli.reports import Screen
from stimuli.virtual import VirtualScreen

log = logging.getLogger(__name__)

LINGER_S = 2.0  # so that the last letter can be read


def demo_app(
    arguments: argparse.Namespace, settings: Settings, targets_hz: tuple[float, ...], clock: Callable[[], float]
) -> SpellerApp | RobotApp:
    return RobotApp(settings, targets_hz, clock) if arguments.app == "robot" else SpellerApp(settings, targets_hz, None)


def _window(arguments: argparse.Namespace, settings: Settings, targets_hz: tuple[float, ...]) -> Screen | None:
    """None where the demo runs in the terminal."""
    if arguments.headless:
        return None
    try:
        window = open_own_window(arguments, settings, targets_hz, demo=True)
    except NoDisplayError:
        log.warning("There is no display, so the demo runs in the terminal, on simulated time.")
        return None
    if not window:
        raise SystemExit(0)
    return window


def simulate(
    arguments: argparse.Namespace,
    settings: Settings,
    targets_hz: tuple[float, ...],
    profile: Profile | None,
    plan: Plan,
) -> tuple[SpellerApp | RobotApp, int, float]:
    engine = Engine(SIGNAL, targets_hz, settings, profile, builder_for(profile))
    require_channels(engine.task, SIGNAL)
    brain = Brain(arguments.seed, settings.source.mains_hz)
    with ExitStack() as parts:
        screen = _window(arguments, settings, targets_hz)
        if screen:
            from bci_online.acquisition.board import BoardSource

            parts.callback(screen.close)
            board = BoardSource("synthetic", default_settings().source)
            feed = Feed(SimulatedSource(board, brain, time.perf_counter), settings.source)
            ends = arguments.app == "robot" or arguments.text or arguments.text_file
            linger_s = LINGER_S if ends else None
        else:
            steps = SimulatedTime()
            feed = Feed(SimulatedSource(steps, brain, steps.now), settings.source, steps.now)
            screen, linger_s = VirtualScreen(settings.screen, steps.now), 0
        parts.callback(feed.close)
        app = parts.enter_context(closing(demo_app(arguments, settings, targets_hz, feed.clock)))
        person = Person(screen, brain, plan, feed.clock, arguments.seed, settings, linger_s)
        recorder = open_recorder(arguments, arguments.app, SIGNAL, targets_hz, settings, profile, parts)
        commentary = _Commentary(app, quiet=arguments.json)
        loop = Loop(feed, engine, app, person, recorder, [commentary])
        run_to_the_end(loop, arguments.duration, parts)
    return app, commentary.selections, loop.time_s


class _Commentary:
    """Counts the selections, and tells the demo's story on standard error."""

    def __init__(self, app: SpellerApp | RobotApp, quiet: bool) -> None:
        self._app, self._quiet = app, quiet
        self.selections = 0

    def __call__(self, event: Event) -> None:
        self.selections += isinstance(event, Selection)
        if not self._quiet and not isinstance(event, Blink) and (words := describe(event)):
            scene = self._app.scene()
            made = scene.text + scene.pending if hasattr(self._app, "text") else " ".join(self._app.moves[-1:])
            log.info("%7.1f s  %-20s %s", event.time, words, made[-50:] if isinstance(event, Selection) else "")
