"""Exercises played with no EEG, by naming the selections."""

from pathlib import Path

from bci_online.events import Selection
from bci_online.live.targets import usual_targets
from bci_online.settings.sections import default_settings
from calibration.experiments.copying import CopyExercise
from calibration.experiments.driving import RouteExercise
from calibration.experiments.exercise import Stage
from calibration.experiments.records import Attempt, Part, Recorded

ARROWS = {"forward": 0, "right": 1, "back": 2, "left": 3}
SETTINGS = default_settings()


class Player:
    def __init__(self, task, goal="", layout="classic", language="tr"):
        self.now_s, settings = 0.0, SETTINGS.changed({"speller": {"layout": layout, "language": language}})
        self.targets_hz = usual_targets(settings, "speller" if task == "copy" else "robot")
        if task == "copy":
            self.exercise = CopyExercise(settings, self.targets_hz, goal, forced=True)
        else:
            self.exercise = RouteExercise(settings, self.targets_hz, True, lambda: self.now_s, None)
        self.stage, self.shortest = Stage(self.exercise, ""), self.exercise.left()

    def select(self, target, wait_s=3.0):
        self.stage.handle(Selection(self.now_s, self.targets_hz[target], target))
        self.now_s += wait_s

    def look(self, *labels):
        """Selects the box that shows each label in turn, and gives their verdicts."""
        for label in labels:
            shown = [box.labels for box in self.stage.scene().boxes]
            self.select(ARROWS[label] if label in ARROWS else next(at for at, own in enumerate(shown) if label in own))
        return [choice.right for choice in self.stage.choices[-len(labels) :]]

    def type(self, text):
        """In the classic layout."""
        return self.look(*(symbol.replace(" ", "␣") for symbol in text for _ in range(2)))

    def attempt(self, ending=None):
        exercise = self.exercise
        return Attempt(
            goal=exercise.goal,
            made=exercise.made,
            ending=ending or exercise.ending(),
            seconds=self.now_s,
            shortest=self.shortest,
            left=exercise.left(),
            choices=self.stage.choices,
        )


def as_recorded(protocol, condition, players, person="p01"):
    part = Part(protocol=protocol, condition=condition, repeat=1, number=1, order=0)
    attempts = tuple(player.attempt() for player in players)
    return Recorded(Path("a.xdf"), person, False, part, attempts, 0, len(players[0].targets_hz), 0.5)
