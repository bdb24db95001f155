"""What an experiment says on the screen."""

from typing import Literal

from translation import N_, NP_, translated

_PHRASES = {
    "part": N_("Part {} of {}"),
    # Instructions, by the task.
    "copy": N_("Copy each text by looking at the boxes. If you make a mistake, correct it."),
    "route": N_("Drive the robot along the route: always look at the yellow arrow."),
    "cued": N_("Look at the marked box for as long as it flickers."),
    "forced": N_("A box is selected in every round, so move your eyes to the next one at once."),
    "place the robot": N_("Put the robot at the start of the route."),
    "break": N_("A break of {} seconds. Rest your eyes."),
    "enter": N_("Enter goes on sooner."),
    # Progress.
    "text": N_("Text {} of {}. Get ready"),
    "timed text": N_("Text {}, with {} left. Get ready"),
    "ready": N_("Get ready"),
    "move": N_("Look at the yellow arrow\nMoves left: {}"),
    "trial": N_("Look at the marked box\nTrial {} of {}"),
    # How an attempt ended.
    "reached": NP_("attempt", "Done"),
    "passed": NP_("attempt", "Done"),
    "given up": N_("That is enough of this one"),
    "time up": N_("The time is up"),
}


def instructions(language: Literal["en", "tr"]) -> dict[str, str]:
    """Each phrase by its key."""
    return translated(_PHRASES, language)
