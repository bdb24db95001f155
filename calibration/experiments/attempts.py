"""One part of a copy or route task on the live loop: each goal is shown, attempted and recorded."""

import logging
import math
from collections.abc import Callable
from contextlib import closing

from bci_online.events import Event, Fault, Prior, Showing
from bci_online.live.loop import Loop
from bci_online.live.pipeline import Pipeline
from bci_online.recording.recorder import Recorder
from calibration.experiments.exercise import Exercise, Stage
from calibration.experiments.protocol import Experiment
from calibration.experiments.records import Attempt, Ending
from calibration.experiments.schedule import next_goal, seconds_left
from calibration.experiments.wording import instructions
from calibration.guided.cue_app import Cancelled
from stimuli.reports import Screen

log = logging.getLogger(__name__)

READ_S, READ_CHARACTER_S = 3.0, 0.1  # to take in a goal, and find its first box
RESULT_S = 2.0
SMALLEST_LIMIT = 8  # selections; one slip must be mendable however short the goal


class Attempts:
    """`earlier` are the attempts that an interrupted sitting finished."""

    def __init__(self, protocol: Experiment, earlier: list[Attempt], pipeline: Pipeline, recorder: Recorder) -> None:
        self._protocol, self._attempts = protocol, list(earlier)
        self._pipeline, self._recorder = pipeline, recorder
        self._words = instructions(pipeline.engine.settings.screen.language)

    def run(self, screen: Screen, make: Callable[[str], Exercise]) -> None:
        """Raises Cancelled if the window is closed, and EOFError if the source ends. `make` is given each goal."""
        if (goal := next_goal(self._protocol, self._attempts)) is None:
            return
        with closing(Stage(make(goal), self._caption())) as self._stage:
            self._loop = Loop(self._pipeline, self._stage, screen, [_warn])
            self._run(until=lambda: self._pipeline.engine.switcher.active)
            self._attempt()
            while (goal := next_goal(self._protocol, self._attempts)) is not None:
                self._stage.close()
                self._stage.begin(make(goal), self._caption())
                self._attempt()

    def _attempt(self) -> None:
        stage, exercise, engine = self._stage, self._stage.exercise, self._pipeline.engine
        self._pause(READ_S + READ_CHARACTER_S * len(exercise.goal) if self._protocol.texts else READ_S, exercise.left)
        shortest, most_s = round(exercise.left()), seconds_left(self._protocol, self._attempts)
        most_choices = max(SMALLEST_LIMIT, self._protocol.give_up * shortest)
        seconds, counted_to_s = 0.0, self._loop.time_s

        def ending() -> Ending | None:
            nonlocal seconds, counted_to_s
            if engine.switcher.active and not stage.halted:
                seconds += self._loop.time_s - counted_to_s
            counted_to_s = self._loop.time_s
            # The robot may still be making the move that ends the route.
            spent = len(stage.choices) >= most_choices and exercise.left() > 0
            return exercise.ending() or ("given up" if spent else "time up" if seconds >= most_s else None)

        stage.caption = ""
        # The last text's prior must not reach into this one.
        self._loop.steer(Prior((1.0,) * len(engine.task.targets_hz)))
        self._loop.steer(Showing(True))
        try:
            self._run(until=lambda: ending() is not None)
        except (Cancelled, EOFError):
            if not ending():
                self._keep("interrupted", seconds, shortest)
                raise
        stage.caption = self._words[ended := ending() or "interrupted"]
        self._keep(ended, seconds, shortest)
        self._pause(RESULT_S)

    def _keep(self, ending: Ending, seconds: float, shortest: int) -> None:
        exercise, choices = self._stage.exercise, tuple(self._stage.choices)
        attempt = Attempt(
            goal=exercise.goal,
            made=exercise.made,
            ending=ending,
            seconds=seconds,
            shortest=shortest,
            left=round(left) if math.isfinite(left := exercise.left()) else None,
            choices=choices,
        )
        self._attempts.append(attempt)
        self._recorder.attempt(attempt.model_dump(mode="json"))
        name, right = exercise.goal if self._protocol.texts else "The route", sum(each.right for each in choices)
        log.info("  %s: %s; %d of %d selections right, in %.0f s.", name, ending, right, len(choices), seconds)

    def _pause(self, seconds: float, meanwhile: Callable[[], object] = lambda: None) -> None:
        """The engine selects nothing. A window that has stopped drawing prolongs it, as selecting must not resume."""
        self._loop.steer(Showing(False))
        self._loop.show()
        ends_s = self._loop.time_s + seconds
        meanwhile()
        self._run(until=lambda: self._loop.time_s >= ends_s and not self._stage.halted)

    def _run(self, until: Callable[[], bool]) -> None:
        self._loop.run(until=until)
        if self._loop.stopping:
            raise Cancelled
        if self._pipeline.feed.ended:
            raise EOFError

    def _caption(self) -> str:
        protocol, number = self._protocol, len(self._attempts) + 1
        if protocol.minutes:
            minutes, seconds = divmod(round(seconds_left(protocol, self._attempts)), 60)
            return self._words["timed text"].format(number, f"{minutes}:{seconds:02}")
        return self._words["text"].format(number, len(protocol.texts)) if protocol.texts else self._words["ready"]


def _warn(event: Event) -> None:
    if isinstance(event, Fault):
        log.warning("%s", event.message)
