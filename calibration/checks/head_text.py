"""The head of `check` in plain characters, which stays in the terminal when the window has gone or never came."""

import math
from collections.abc import Sequence

from stimuli.scene import ElectrodeStatus, Point
from translation import N_, _

_COLUMNS, _ROWS = 22, 8  # from the crown to the outline; a character is over twice as tall as it is wide
_REACH = 1.25
_SIGNS = {"good": "+", "poor": "?", "bad": "!"}
_KEY = N_("The head from above: [+] good, [?] poor, [!] bad.")

Cell = tuple[int, int]  # row and column


def head_text(electrodes: Sequence[ElectrodeStatus]) -> str:
    """Empty if no electrode has a known place. Where the names would overlap, only the signs are shown."""
    placed = [(each.place, each) for each in electrodes if each.place]
    if not placed:
        return ""
    labels = [_written(f"{each.name}[{_SIGNS[each.health]}]", place) for place, each in placed]
    if len({cell for label in labels for cell in label}) < sum(map(len, labels)):
        # The worst comes last, so that no good neighbour hides it.
        labels = [_written(sign, at) for health, sign in _SIGNS.items() for at, each in placed if each.health == health]
    cells = {_cell((math.cos(math.tau * step / 48), math.sin(math.tau * step / 48))): "." for step in range(48)}
    for word, place in (
        (_("nose"), (0, 1.15)),
        (_("left"), (-1.2, 0.3)),
        (_("right"), (1.2, 0.3)),
        (_("back"), (0, -1.15)),
    ):
        cells |= _written(word, place)
    for label in labels:
        cells |= label
    rows, columns = (range(min(axis), max(axis) + 1) for axis in zip(*cells, strict=True))
    lines = ["".join(cells.get((row, column), " ") for column in columns).rstrip() for row in rows]
    unplaced = ", ".join(each.name for each in electrodes if not each.place)
    note = _(" Not drawn, for want of a 10-20 name: {}.", unplaced) if unplaced else ""
    return "\n".join([*lines, _(_KEY) + note])


def _cell(place: Point) -> Cell:
    x, y = (max(-_REACH, min(_REACH, part)) for part in place)
    return round(-y * _ROWS), round(x * _COLUMNS)


def _written(text: str, place: Point) -> dict[Cell, str]:
    row, middle = _cell(place)
    return {(row, middle - len(text) // 2 + index): letter for index, letter in enumerate(text)}
