"""The copy task: the speller with a text to write. It reads and keeps none of the person's text or words."""

import math
from collections.abc import Sequence

from bci_online.apps.speller import SpellerApp
from bci_online.apps.words import language_model, suggesting
from bci_online.errors import InputError
from bci_online.events import Event, Input, Rules, Selection
from bci_online.settings.sections import Settings
from calibration.experiments.exercise import Exercise
from calibration.experiments.records import Ending
from calibration.experiments.shortest import ShortestWay, after
from devices.speller.layout import Layout
from devices.speller.speller import Speller
from devices.speller.wording import WORDING
from stimuli.scene import Scene

MOST_MISSING = 2  # characters, in a text that still counts as typed to its end


class CopyExercise(SpellerApp, Exercise):
    """With `forced`, every round selects, and none of the speller's reading rules applies."""

    def __init__(self, settings: Settings, targets_hz: Sequence[float], goal: str, forced: bool) -> None:
        super().__init__(settings, targets_hz, None, rotate=not forced)
        if forced:
            self.rules = Rules(forced=True)
        own = settings.speller
        layout = Layout(own, WORDING[settings.screen.language], len(targets_hz))
        # Everybody is offered the same words throughout, and the search for the shortest way teaches none.
        words = None if own.layout == "classic" else suggesting(layout, language_model(own), learns=False)
        self.goal, self._speller, self._way = goal, Speller(layout, words), ShortestWay(goal, layout.boxes)

    @property
    def made(self) -> str:
        """The settled text, in upper case."""
        return self._speller.draft.text + self._speller.draft.after

    def scene(self) -> Scene:
        """The speller's, with the goal above the text."""
        return super().scene().model_copy(update={"goal": self._written(self.goal)})

    def ending(self) -> Ending | None:
        """Someone who overlooks a mistake and types on to the last word has finished too."""
        if self._way.reached(self._speller.draft):
            return "reached"
        goal, made = self.goal, self.made
        at_the_end = len(made) >= len(goal) - MOST_MISSING and made.endswith(f" {goal.split()[-1]}")
        return (
            "passed"
            if at_the_end
            and not self._speller.draft.rest
            and " " in goal
            and not (goal.startswith(made) or made.startswith(goal))
            else None
        )

    def left(self) -> float:
        """Corrections included."""
        return self._way.selections(self._speller)

    def judge(self, selection: Selection) -> bool:
        """Right if fewer selections are left after it."""
        # Some of the keyboard's pages do not show all its frequencies.
        box, shown = self._box_of(selection.target), len(self._speller.page.boxes)
        return box < shown and self._way.selections(after(self._speller, box)) < self.left()

    def handle(self, event: Event) -> list[Input]:
        """Forced rounds keep their rules on every page."""
        return [given for given in super().handle(event) if not (self.rules.forced and isinstance(given, Rules))]


def require_keys(texts: Sequence[str], settings: Settings, targets_hz: Sequence[float]) -> None:
    """Refuses a text with a character that this speller cannot write."""
    for character in dict.fromkeys("".join(texts)):
        if CopyExercise(settings, targets_hz, character, forced=False).left() == math.inf:
            text = next(text for text in texts if character in text)
            raise InputError(
                f'The {settings.speller.layout} layout has no key for {character!r}, in the text "{text}". '
                "Change the text, or --language."
            )
