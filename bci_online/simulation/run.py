"""The whole loop with a simulated person: in a window and in real time, or without one on simulated time."""

import logging
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass

from bci_online.acquisition.feed import Feed
from bci_online.apps.robot import RobotApp
from bci_online.apps.speller import SpellerApp
from bci_online.decoding.catalogue import require_channels
from bci_online.engine import Engine
from bci_online.errors import Declined, HeadsetError
from bci_online.events import Event, Evidence, Selection
from bci_online.live.loop import Loop
from bci_online.live.options import Options
from bci_online.live.pipeline import Pipeline
from bci_online.live.record import open_recorder
from bci_online.live.screens import open_own_window
from bci_online.live.signals import run_to_the_end
from bci_online.live.targets import targets_for
from bci_online.settings.sections import Settings, default_settings
from bci_online.simulation.brain import SIGNAL, Brain
from bci_online.simulation.person import GAVE_UP, Person, Plan
from bci_online.simulation.source import SimulatedSource, SimulatedTime
from stimuli.errors import NoDisplayError
from stimuli.reports import Screen
from stimuli.virtual import VirtualScreen

log = logging.getLogger(__name__)

LAST_LOOK_S = 2.0  # so that the last letter can be read
PERFECT_SELECTION_S = 3.0  # assumed, since there is no EEG to time

DemoApp = SpellerApp | RobotApp


@dataclass(frozen=True)
class Played:
    app: DemoApp
    selections: int
    seconds: float


def simulate(
    options: Options,
    plan: Plan,
    seed: int,
    who: type[Person] = Person,
    watch: Callable[[Event, DemoApp], None] = lambda *_: None,
    aloud: bool = False,
) -> Played:
    """Runs the app `options.name`. It reads and writes none of the user's files, and is silent unless `aloud`."""
    settings, profile = options.settings_with(options.profile), options.profile
    targets_hz = targets_for(options, profile)
    engine = Engine(SIGNAL, targets_hz, settings, profile, options.builder(profile))
    require_channels(engine.task, SIGNAL)
    brain, selections = Brain(seed, settings.source.first_mains_hz), 0

    def listen(event: Event) -> None:
        nonlocal selections
        if isinstance(event, Selection):
            selections += 1
        watch(event, app)

    with ExitStack() as parts:
        feed, screen = open_simulation(options, settings, targets_hz, brain, parts)
        close_after_s = 0 if isinstance(screen, VirtualScreen) else LAST_LOOK_S if plan.ends else None
        app = parts.enter_context(closing(_app(options, targets_hz, feed.clock, aloud)))
        person = who(screen, brain, plan, feed.clock, seed, settings, close_after_s)
        recorder = open_recorder(options, engine, parts, simulated=True) if options.record else None
        loop = Loop(Pipeline(feed, engine, recorder), app, person, [listen])
        run_to_the_end(loop, options.duration_s, parts)
    return Played(app, selections, loop.time_s)


def open_simulation(
    options: Options, settings: Settings, targets_hz: tuple[float, ...], brain: Brain, parts: ExitStack
) -> tuple[Feed, Screen]:
    """The brain's EEG and a window, in real time; or else a `VirtualScreen`, on simulated time."""
    if screen := _window(options, targets_hz):
        from bci_online.acquisition.board import BoardSource

        parts.callback(screen.close)
        board = BoardSource("synthetic", default_settings().source)
        feed = Feed(SimulatedSource(board, brain, time.perf_counter), settings.source)
    else:
        steps = SimulatedTime()
        feed = Feed(SimulatedSource(steps, brain, steps.now), settings.source, steps.now)
        screen = VirtualScreen(settings.screen, steps.now)
    parts.callback(feed.close)
    return feed, screen


def play_perfectly(options: Options, plan: Plan, aloud: bool = False) -> Played:
    """Follows the plan with no EEG and no mistakes."""
    targets_hz, selections, now_s = targets_for(options, options.profile), 0, 0.0
    with closing(_app(options, targets_hz, lambda: now_s, aloud)) as app:
        while not plan.done(scene := app.scene()):
            if now_s > plan.most_s:
                raise HeadsetError(GAVE_UP)
            if (box := plan.next_box(scene)) is None:
                now_s += 0.25
                app.handle(Evidence(now_s, (0.0,) * len(targets_hz), None))
            else:
                now_s, selections = now_s + PERFECT_SELECTION_S, selections + 1
                frequency_hz = scene.boxes[box].frequency_hz
                app.handle(Selection(now_s, frequency_hz, targets_hz.index(frequency_hz)))
    return Played(app, selections, now_s)


def _app(options: Options, targets_hz: tuple[float, ...], clock: Callable[[], float], aloud: bool = False) -> DemoApp:
    settings = options.settings_with(options.profile).changed({"robot": {"name": "arena"}})
    return (
        RobotApp(settings, targets_hz, clock)
        if options.name == "robot"
        else SpellerApp(settings, targets_hz, None, rotate=True, aloud=aloud)
    )


def _window(options: Options, targets_hz: tuple[float, ...]) -> Screen | None:
    """None where the demo runs in the terminal."""
    if options.headless:
        return None
    try:
        window = open_own_window(options, targets_hz, demo=True)
    except NoDisplayError:
        log.warning("There is no display, so the simulated person runs in the terminal, on simulated time.")
        return None
    if not window:
        raise Declined
    return window
