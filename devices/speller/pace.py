"""How many characters a minute a person can expect in each layout, from how they select in one of them."""

from dataclasses import dataclass

import numpy as np

from devices.speller.settings import LAYOUTS, LayoutName, SpellerSettings
from translation import N_

# For Turkish sentences typed without a mistake, with the extra `words`: `python -m benchmarks.speller selections`.
SELECTIONS_A_CHARACTER: dict[LayoutName, float] = {"classic": 2.0, "predictive": 0.89, "keyboard": 0.53}
# Seconds for a selection among six boxes, and among the keyboard's. In `benchmarks.closed_loop` the keyboard's take a
# third longer where the response's phase is of use, and twice as long where it is not, as is likely in slow people.
SIX_S, KEYBOARD_S = (0.0, 2.0, 4.0, 1000.0), (0.0, 2.6, 8.0, 2000.0)
KEYBOARD_ERRORS = 2.0  # times as many
# As a sentence calls each layout. A flag keeps the English.
LAYOUT_WORDS = {"classic": N_("classic"), "predictive": N_("predictive"), "keyboard": N_("keyboard")}


@dataclass(frozen=True)
class TypingPace:
    layout: LayoutName
    look_s: float  # of looking for each selection, the looks that selected nothing included
    wrong: float  # the share of the selections

    def moved_to(self, layout: LayoutName) -> "TypingPace":
        if (layout == "keyboard") == (self.layout == "keyboard"):
            return TypingPace(layout, self.look_s, self.wrong)
        if layout == "keyboard":
            return TypingPace(layout, float(np.interp(self.look_s, SIX_S, KEYBOARD_S)), self.wrong * KEYBOARD_ERRORS)
        return TypingPace(layout, float(np.interp(self.look_s, KEYBOARD_S, SIX_S)), self.wrong / KEYBOARD_ERRORS)


def characters_a_minute(pace: TypingPace, settings: SpellerSettings) -> dict[LayoutName, float]:
    """Without the time that finding a letter takes. A wrong selection costs another, to undo it."""
    speeds = {}
    for layout in LAYOUTS:
        there, (reading_s, look_s) = pace.moved_to(layout), settings.times_in(layout)
        net = 60 * max(0.0, 1 - 2 * there.wrong) / (reading_s + max(look_s, there.look_s))
        speeds[layout] = net / SELECTIONS_A_CHARACTER[layout]
    return speeds
