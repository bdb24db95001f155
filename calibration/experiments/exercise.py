"""An app with a goal, and the stage that puts one after another on the live loop and judges their selections."""

from abc import abstractmethod

from bci_online.apps.app import App
from bci_online.events import Event, Input, Selection
from calibration.experiments.records import Choice, Ending
from stimuli.reports import Halted, Report, Resumed
from stimuli.scene import Scene


class Exercise(App):
    """A speller or a robot that knows where the person should get to."""

    goal: str

    @property
    @abstractmethod
    def made(self) -> str:
        """The text or the moves so far."""

    @abstractmethod
    def ending(self) -> Ending | None:
        """None while the person is on their way."""

    @abstractmethod
    def left(self) -> float:
        """The fewest selections from here to the goal."""

    @abstractmethod
    def judge(self, selection: Selection) -> bool | None:
        """Before it is acted on: whether it lies on a shortest way. None if it cannot be acted on."""


class Stage(App):
    """While it has a `caption`, the boxes stand still and no selection counts."""

    def __init__(self, exercise: Exercise, caption: str) -> None:
        self.rules = exercise.rules
        self.halted = False
        self.begin(exercise, caption)

    def begin(self, exercise: Exercise, caption: str) -> None:
        """Puts the next goal on the screen."""
        self.exercise, self.caption = exercise, caption
        self.choices: list[Choice] = []

    def scene(self) -> Scene:
        """The exercise's own, held still under the caption if there is one."""
        scene = self.exercise.scene()
        if not self.caption:
            return scene
        # The loop sets only those boxes flickering that have a target's frequency.
        still = tuple(box.model_copy(update={"frequency_hz": 0.0}) for box in scene.boxes)
        return scene.model_copy(update={"boxes": still, "message": self.caption})

    def handle(self, event: Event) -> list[Input]:
        """Everything but a selection always reaches the exercise, since a stop must."""
        if isinstance(event, Selection):
            if self.caption or self.exercise.ending() or (right := self.exercise.judge(event)) is None:
                return []
            self.choices.append(Choice(time=event.time, target=event.target, right=right))
        return self.exercise.handle(event)

    def hear(self, report: Report) -> bool:
        """Notes whether the window is drawing."""
        if isinstance(report, Halted | Resumed):
            self.halted = isinstance(report, Halted)
        return self.exercise.hear(report)

    def notices(self) -> list[str]:
        """The exercise's own."""
        return self.exercise.notices()

    def close(self) -> None:
        """Stops the robot, if there is one."""
        self.exercise.close()
