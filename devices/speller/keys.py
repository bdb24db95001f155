"""Keys, and pages of them. Selecting a box presses its one key, or spreads its several over all the boxes."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from devices.speller.wording import JOINER

MAX_BOXES = 6
MAX_LABELS = 7

Command = Literal[
    # Writing and mending.
    "symbol", "tap", "word", "letter", "ending", "phrase", "add",
    "delete", "delete_word", "replace", "done", "clear", "recall", "undo", "redo",
    # Talking.
    "answer", "say", "speak", "stop", "call", "cancel", "rest",
    # Opening and closing pages.
    "menu", "more", "spell", "numbers", "signs", "edit", "change", "phrases", "care", "topic", "questions",
    "history", "entry", "calling", "back", "resume",
]  # fmt: skip


class SpellerKey(NamedTuple):
    command: Command
    label: str
    value: str = ""
    chance: float = 0.0  # that it is wanted next; 0 where the language has no opinion


Keys = tuple[SpellerKey, ...]
BLANK = SpellerKey("back", "")


class SpellerPage(NamedTuple):
    boxes: tuple[Keys, ...]
    prompt: str = ""
    hint: str = ""  # shown when there is nothing more pressing to say
    stays: bool = False  # open after a key is pressed, as for the digits of a number
    waits: bool = False  # no time-out closes it


def spread(keys: Sequence[SpellerKey], n_boxes: int) -> tuple[Keys, ...]:
    """The keys in order, shared out as evenly as they go."""
    size, larger = divmod(len(keys), n_boxes)
    starts = [box * size + min(box, larger) for box in range(n_boxes + 1)]
    return tuple(tuple(keys[starts[box] : starts[box + 1]]) for box in range(n_boxes))


def arrange(groups: Sequence[Keys], n_boxes: int) -> tuple[Keys, ...]:
    """A box for each group, or, with too few boxes, all the keys shared out."""
    if len(groups) > n_boxes:
        return spread([key for group in groups for key in group], n_boxes)
    return (*groups, *[()] * (n_boxes - len(groups)))


def urgent(keys: Keys) -> bool:
    """Whether the box is one of those that must be found at a glance."""
    return len(keys) == 1 and keys[0].command in ("answer", "call", "calling", "cancel")


def labels(keys: Keys) -> tuple[str, ...]:
    if len(keys) == 1 and keys[0].command == "tap":
        return tuple(keys[0].label)
    if len(keys) <= MAX_LABELS:
        return tuple(key.label for key in keys if key.label)
    step = math.ceil(len(keys) / MAX_BOXES)
    return tuple(JOINER.join(key.label for key in keys[at : at + step]) for at in range(0, len(keys), step))
