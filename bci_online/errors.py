"""Faults that the user can mend. Each message names the cause and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches

from translation import N_, _

# These begin a line of standard error. The home window knows a command's errors and warnings by them.
ERROR, WARNING = N_("Error:"), N_("Warning:")


class InputError(Exception):
    """A wrong flag, setting or file. The command exits with 2."""


class HeadsetError(Exception):
    """A board or a stream failed. The command exits with 1."""


class Declined(Exception):
    """The person declined the warning about flicker. The command exits with 0."""


def suggest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A sentence that offers the choice nearest to a mistyped word; failing that `otherwise`, or a list of them all."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.5)
    if nearest:
        return _('Did you mean "{}"?', by_folded[nearest[0]])
    return otherwise or _("Choose from: {}.", ", ".join(by_folded.values()))
