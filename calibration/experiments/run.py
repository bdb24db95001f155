"""A sitting: one headset, one window and one robot, and on them each part with an engine and a recording of its own."""

import logging
import zlib
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np

from bci_online.acquisition.feed import Feed
from bci_online.apps.robot import link_to
from bci_online.decoding.catalogue import require_channels
from bci_online.engine import Engine
from bci_online.errors import Declined, InputError
from bci_online.live.options import Options
from bci_online.live.own_profile import Chosen, choose_profile
from bci_online.live.pipeline import Pipeline
from bci_online.live.record import open_recorder
from bci_online.live.run import open_feed
from bci_online.live.screens import open_screen
from bci_online.live.signals import ending_signals, interrupt
from bci_online.live.targets import targets_for
from bci_online.recording.recorder import Recorder
from bci_online.settings.sections import Settings
from bci_online.signals.channels import Signal
from calibration.experiments.attempts import Attempts
from calibration.experiments.copying import CopyExercise, require_keys
from calibration.experiments.driving import RouteExercise, require_arrows
from calibration.experiments.exercise import Exercise
from calibration.experiments.protocol import Experiment, Treatment
from calibration.experiments.records import Part
from calibration.experiments.schedule import Schedule
from calibration.experiments.wording import instructions
from calibration.guided.cue_app import Cancelled, CueApp, watching_engine
from calibration.guided.protocol import look, perform
from calibration.guided.run import ADJUST_S, MOST_BOXES
from devices.robot.connect import is_arena
from devices.robot.link import Link
from stimuli.reports import Closed, Report, Screen
from stimuli.scene import Scene

log = logging.getLogger(__name__)

INSTRUCTIONS_S, REMINDER_S, THANKS_S = 15.0, 5.0, 2.0


class StandIn(Protocol):
    """A simulated person, in place of the headset and of whoever sits at the window."""

    signal: Signal

    def open(self, options: Options, targets_hz: tuple[float, ...], parts: ExitStack) -> tuple[Feed, Screen]:
        """Whatever it opens, `parts` closes."""

    def practise(self, settings: Settings) -> None:
        """Lets them learn where the keys of the next part's speller are."""


def run_experiment(schedule: Schedule, options: Options, stand_in: StandIn | None = None) -> None:
    """Runs the parts that are left, until Esc, the end of the source, or `options.duration_s`.

    Ctrl-C raises KeyboardInterrupt once the recording is whole. The person's profile is read, and never written.
    """
    protocol, todo = schedule.protocol, schedule.todo
    each = {part.condition: _options_for(protocol, part.condition, options) for part in todo}
    for own in each.values():
        _check(protocol, _unprofiled(own))
    with ExitStack() as parts, ExitStack() as first_to_close:
        parts.enter_context(ending_signals(interrupt))
        shared = next(iter(each.values()))
        if stand_in:
            setups = {condition: _unprofiled(own) for condition, own in each.items()}
            feed, screen = stand_in.open(shared, _targets(setups.values(), stand_in.signal, options), parts)
            link = None
        else:
            feed = open_feed(shared.settings, parts)
            setups = {condition: choose_profile(own, feed.signal) for condition, own in each.items()}
            targets_hz, robot = _targets(setups.values(), feed.signal, options), shared.settings.robot
            real = protocol.task == "route" and not is_arena(robot.name)
            link = first_to_close.enter_context(closing(link_to(robot, feed.clock))) if real else None
            screen = _open_screen(shared, targets_hz, parts)
        ending = _Ending(screen, feed.clock, feed.clock() + (options.duration_s or float("inf")))
        parts.enter_context(ending_signals(ending.signal))
        sitting = _Sitting(schedule, options, feed, ending, link)
        try:
            for part in todo:
                if stand_in:
                    stand_in.practise(setups[part.condition].settings)
                sitting.introduce(part, setups[part.condition], first=part is todo[0])
                sitting.perform(part, setups[part.condition])
            sitting.thank(setups[todo[-1].condition])
        except Cancelled:
            if ending.signalled:
                raise KeyboardInterrupt from None
        except EOFError:
            log.warning("The file ended before the experiment did.")


def _options_for(protocol: Experiment, condition: Treatment, options: Options) -> Options:
    return replace(
        options,
        settings=protocol.applied(options.settings, condition),
        layered=lambda profile: protocol.applied(options.settings_with(profile), condition),
    )


def _unprofiled(options: Options) -> Chosen:
    """Without the person's saved profile."""
    return Chosen(options.settings_with(options.profile), targets_for(options, options.profile), options.profile)


def _check(protocol: Experiment, setup: Chosen) -> None:
    if protocol.task == "copy":
        require_keys(protocol.texts, setup.settings, setup.targets_hz)
    elif protocol.task == "route":
        require_arrows(setup.targets_hz)
    elif setup.profile:
        raise InputError("Cued trials are only recorded. Give --profile to `results`, which decodes them.")
    elif not 2 <= len(setup.targets_hz) <= MOST_BOXES["robot"]:
        raise InputError(f"Cued trials show 2 to {MOST_BOXES['robot']} boxes. Give that many --targets.")


def _engine(setup: Chosen, signal: Signal, options: Options) -> Engine:
    return Engine(signal, setup.targets_hz, setup.settings, setup.profile, options.builder(setup.profile))


def _targets(setups: Iterable[Chosen], signal: Signal, options: Options) -> tuple[float, ...]:
    """All that will flicker. Building each engine now refuses a bad last part before the first one begins."""
    engines = [_engine(setup, signal, options) for setup in setups]
    for engine in engines:
        require_channels(engine.task, signal)
    return tuple(dict.fromkeys(hz for engine in engines for hz in engine.task.targets_hz))


def _open_screen(options: Options, targets_hz: tuple[float, ...], parts: ExitStack) -> Screen:
    if not (screen := open_screen(options, targets_hz, piped=options.settings.switch.mode == "key")):
        raise Declined
    if options.headless:
        log.warning("With no window nothing flickers, and nobody sees what to do. To rehearse, add --simulated.")
    return parts.enter_context(closing(screen))


@dataclass
class _Ending:
    """A screen that reports itself closed on a signal, or when the time is up, so that the loop ends between steps."""

    screen: Screen
    clock: Callable[[], float]
    ends_at: float
    signalled: bool = False

    def signal(self) -> None:
        if self.signalled:
            interrupt()  # a second one breaks a step that is stuck
        self.signalled = True

    def show(self, scene: Scene) -> None:
        self.screen.show(scene)

    def poll(self) -> list[Report]:
        return [Closed()] if self.signalled or self.clock() >= self.ends_at else self.screen.poll()

    def close(self) -> None:
        self.screen.close()


@dataclass(frozen=True)
class _Sitting:
    schedule: Schedule
    options: Options
    feed: Feed
    screen: Screen
    link: Link | None  # to a real robot, kept between the parts because connecting can take half a minute

    def introduce(self, part: Part, setup: Chosen, first: bool) -> None:
        """The electrodes or a break, and then the instructions. They do not name the condition."""
        protocol, words = self.schedule.protocol, instructions(setup.settings.screen.language)
        cue_app = self._cue_app(setup)

        def say(seconds: float, *lines: str) -> None:
            scene = Scene(layout="message", message="\n\n".join([*filter(None, lines), words["enter"]]))
            cue_app.hold(scene, seconds, until=lambda: False)

        robot = words["place the robot"] if self.link else ""
        if first:
            cue_app.adjust_electrodes(0, ADJUST_S)
        elif protocol.break_s:
            say(protocol.break_s, words["break"].format(round(protocol.break_s)), robot)
        total = len(self.schedule.parts)
        log.info("Part %d of %d%s.", part.number, total, "" if protocol.task == "cued" else f": {part.condition}")
        told = words[protocol.task], words["forced"] if protocol.forced else "", robot
        say(INSTRUCTIONS_S if first else REMINDER_S, words["part"].format(part.number, total), *told)

    def perform(self, part: Part, setup: Chosen) -> None:
        protocol, signal = self.schedule.protocol, self.feed.signal
        cued = protocol.task == "cued"
        engine = (
            watching_engine(signal, setup.targets_hz, setup.settings) if cued else _engine(setup, signal, self.options)
        )
        with ExitStack() as parts:
            options = replace(
                self.options, record=self.schedule.new_path(part), name="calibrate" if cued else self.options.name
            )
            recorder = open_recorder(options, engine, parts, self.schedule.simulated, part.model_dump(mode="json"))
            assert recorder
            if cued:
                self._cue(part, engine, recorder)
            else:
                pipeline = Pipeline(self.feed, engine, recorder)
                attempts = Attempts(protocol, self.schedule.attempts(part), pipeline, recorder)
                attempts.run(self.screen, partial(self._exercise, setup))

    def thank(self, setup: Chosen) -> None:
        cue_app = self._cue_app(setup)
        cue_app.hold(Scene(layout="message", message=cue_app.phrases["done"]), THANKS_S)

    def _cue_app(self, setup: Chosen) -> CueApp:
        """Between the parts nothing is decoded, so the cheapest decoder will do."""
        settings = setup.settings.changed({"decoder": {"name": "cca", "band_hz": (4, 45)}})
        return CueApp(self.feed, watching_engine(self.feed.signal, (10.0,), settings), self.screen)

    def _exercise(self, setup: Chosen, goal: str) -> Exercise:
        protocol = self.schedule.protocol
        if protocol.task == "copy":
            return CopyExercise(setup.settings, setup.targets_hz, goal, protocol.forced)
        return RouteExercise(setup.settings, setup.targets_hz, protocol.forced, self.feed.clock, self.link)

    def _cue(self, part: Part, engine: Engine, recorder: Recorder) -> None:
        protocol, targets_hz = self.schedule.protocol, engine.task.targets_hz
        cue_app, words = (
            CueApp(self.feed, engine, self.screen, recorder),
            instructions(engine.settings.screen.language),
        )
        # The same order at every sitting, so that one which is resumed still cues each target equally often.
        rng = np.random.default_rng([zlib.crc32(self.schedule.person.encode()), part.repeat])
        order = np.concatenate([rng.permutation(len(targets_hz)) for _ in range(protocol.trials)]).tolist()
        for done in range(self.schedule.cues(part), len(order)):
            prompt = {"look": words["trial"].format(done + 1, len(order))}
            perform([*look("robot", targets_hz, order[done], prompt, protocol.trial_s)], cue_app, lambda _: None)
