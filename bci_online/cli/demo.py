"""`demo`: the whole loop, with a simulated person in place of a headset."""

from __future__ import annotations

import argparse
import json
import logging
import time
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.errors import InputError
from stimuli.errors import NoDisplayError

if TYPE_CHECKING:
    from collections.abc import Callable

    from bci_online.apps.person import Plan
    from bci_online.apps.robot import RobotApp
    from bci_online.apps.speller import SpellerApp
    from bci_online.config import Settings
    from bci_online.decoding.profile import Profile
    from bci_online.events import Event
    from stimuli.reports import Screen

log = logging.getLogger(__name__)

GREETING = {"tr": "MERHABA DÜNYA", "en": "HELLO WORLD"}
MAX_TEXT_BYTES = 10_000_000
LINGER_S = 2.0  # so that the last letter can be read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "app", nargs="?", choices=("speller", "robot"), default="speller", help="what to show (speller)"
    )
    text = parser.add_mutually_exclusive_group()
    text.add_argument("--text", help="type this, and exit")
    text.add_argument("--text-file", type=flags.path, metavar="FILE", help="type this file's text, and exit")
    parser.add_argument("--seed", type=int, default=0, help="another seed is another person's EEG")
    parser.add_argument(
        "--user", choices=("simulated", "perfect"), default="simulated", help="perfect: no EEG, window or mistakes"
    )
    parser.add_argument("--duration", type=flags.positive, metavar="S", help="end the demo after this long")
    parser.add_argument("--record", type=flags.path, metavar="FILE", help="record the demo to this new XDF file")
    flags.add_layout(parser)
    flags.add_switch(parser)
    flags.add_json(parser)
    flags.add_decoding(parser)
    flags.add_screen(parser, remote=False)
    parser.set_defaults(no_record=True, person=None)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.apps.person import play_perfectly
    from bci_online.cli.live import targets_for

    if arguments.seed < 0:
        raise InputError(f"--seed is {arguments.seed}. Give a whole number of 0 or more.")
    profile = flags.profile_from(arguments)
    settings = flags.settings_from(arguments, profile).changed({"robot": {"name": "arena"}})
    targets_hz = targets_for(arguments, arguments.app, settings, profile)
    plan = _plan(arguments, settings)
    if arguments.user == "perfect":
        clock = _Stopwatch()
        with closing(_app(arguments, settings, targets_hz, clock)) as app:
            selections, seconds = play_perfectly(app, plan, targets_hz, clock), clock()
    else:
        app, selections, seconds = _simulate(arguments, settings, targets_hz, profile, plan)

    key, made = ("text", app.text) if hasattr(app, "text") else ("moves", list(app.moves))
    if arguments.json:
        print(json.dumps({key: made, "selections": selections, "seconds": round(seconds, 2), "simulated": True}))
    else:
        print(made if isinstance(made, str) else " ".join(made))
        log.info("%d selections in %.1f s, by a simulated person.", selections, seconds)


class _Stopwatch:
    """A clock that moves only by what it is called with."""

    now_s = 0.0

    def __call__(self, wait_s: float = 0) -> float:
        self.now_s += wait_s
        return self.now_s


def _plan(arguments: argparse.Namespace, settings: Settings) -> Plan:
    from bci_online.apps.person import Plan
    from bci_online.apps.robot import next_box, route_done
    from bci_online.apps.typist import Typist
    from bci_online.textfile import read_text

    text = read_text(arguments.text_file, "text file", MAX_TEXT_BYTES) if arguments.text_file else arguments.text
    if arguments.app == "robot":
        if text is not None:
            raise InputError("The robot types no text. Leave --text out, or run: bci-online demo speller")
        return Plan(next_box, route_done, most_s=1800)
    typist = Typist(GREETING[settings.speller.language] if text is None else text, settings)
    if not typist.goal:
        raise InputError("There is no text to type. Give some, as in --text MERHABA")
    return Plan(typist.next_box, typist.done, most_s=600 + 120 * len(typist.goal))


def _app(
    arguments: argparse.Namespace, settings: Settings, targets_hz: tuple[float, ...], clock: Callable[[], float]
) -> SpellerApp | RobotApp:
    from bci_online.apps.robot import RobotApp
    from bci_online.apps.speller import SpellerApp

    return RobotApp(settings, targets_hz, clock) if arguments.app == "robot" else SpellerApp(settings, targets_hz, None)


def _window(arguments: argparse.Namespace, settings: Settings, targets_hz: tuple[float, ...]) -> Screen | None:
    """None where the demo runs in the terminal."""
    from bci_online.cli.live import open_own_window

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


def _simulate(
    arguments: argparse.Namespace,
    settings: Settings,
    targets_hz: tuple[float, ...],
    profile: Profile | None,
    plan: Plan,
) -> tuple[SpellerApp | RobotApp, int, float]:
    from bci_online.acquisition.feed import Feed
    from bci_online.acquisition.simulated import SIGNAL, Brain, SimulatedSource, SimulatedTime
    from bci_online.apps.person import Person
    from bci_online.cli.builders import builder_for
    from bci_online.cli.live import open_recorder, run_to_the_end
    from bci_online.config import default_settings
    from bci_online.decoding.catalogue import require_channels
    from bci_online.engine import Engine
    from bci_online.run import Loop
    from stimuli.virtual import VirtualScreen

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
        app = parts.enter_context(closing(_app(arguments, settings, targets_hz, feed.clock)))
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
        from bci_online.cli.printing import describe
        from bci_online.events import Blink, Selection

        self.selections += isinstance(event, Selection)
        if not self._quiet and not isinstance(event, Blink) and (words := describe(event)):
            scene = self._app.scene()
            made = scene.text + scene.pending if hasattr(self._app, "text") else " ".join(self._app.moves[-1:])
            log.info("%7.1f s  %-20s %s", event.time, words, made[-50:] if isinstance(event, Selection) else "")
