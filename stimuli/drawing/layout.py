"""Where things go. Lengths are in units of a 1366x768 window's pixels, and grow with the window."""

import math
from functools import lru_cache
from typing import NamedTuple

from stimuli.drawing.quads import Rect, Size
from stimuli.scene import Scene

_ARROWS = (("↑",), ("→",), ("↓",), ("←",))
_BOX = (310, 204)
_MARGIN = 16
_STATUS = 34
_GAP = 34  # between a box and the panel
WORD_BOXES, _COLUMNS = 4, 11  # of the keyboard
_WORD_HEIGHT, _KEY_HEIGHT, _KEY_GAP = 92, 112, 24


class Geometry(NamedTuple):
    boxes: tuple[Rect, ...]
    panel: Rect
    status: Rect
    corner: Rect | None  # free for the prompt, where the map needs all of the panel


def unit_of(size: Size) -> float:
    return min(size[0] / 1366, size[1] / 768)


def arrange(scene: Scene, size: Size) -> Geometry:
    count = len(scene.boxes)
    if scene.layout == "start" and count == 1:
        return _start(size)
    if scene.layout == "keyboard":
        return _keyboard(count, size)
    if scene.layout != "robot" or count > len(_ARROWS):
        return _arrange(count, None, size)
    # With fewer than four directions, each arrow still goes to the side that it points to.
    sides = tuple(_ARROWS.index(box.labels) for box in scene.boxes if box.labels in _ARROWS)
    return _arrange(count, sides if len(set(sides)) == count else tuple(range(count)), size)


def _start(size: Size) -> Geometry:
    """In the middle, where no other box comes: a gaze that lingers after switching on must select nothing."""
    empty, unit = _arrange(0, None, size), unit_of(size)
    box = Rect.around(*empty.panel.centre, _BOX[0] * unit, _BOX[1] * unit)
    return empty._replace(boxes=(box,), panel=empty.panel.split(box.y - _GAP * unit - empty.panel.y)[0])


@lru_cache(maxsize=4)
def _keyboard(count: int, size: Size) -> Geometry:
    """The text lies between the words and the keys, so that no word is a key's neighbour."""
    empty, unit = _arrange(0, None, size), unit_of(size)
    stage, gap = empty.panel, _KEY_GAP * unit

    def place(column: int, columns: int, top: float, height: float, between: float) -> Rect:
        pitch = (stage.width + between) / columns
        return Rect(round(stage.x + column * pitch), round(top), round(pitch - between), round(height))

    boxes = [place(at, WORD_BOXES, stage.y, _WORD_HEIGHT * unit, 3 * gap) for at in range(min(count, WORD_BOXES))]
    pitch = _KEY_HEIGHT * unit + gap
    top = stage.bottom + gap - pitch * math.ceil((count - len(boxes)) / _COLUMNS)
    for row, column in (divmod(key, _COLUMNS) for key in range(count - len(boxes))):
        boxes.append(place(column, _COLUMNS, top + row * pitch, pitch - gap, gap))
    below = stage.split((_WORD_HEIGHT + 14) * unit)[1]
    return empty._replace(boxes=tuple(boxes), panel=below.split(top - 18 * unit - below.y)[0])


@lru_cache(maxsize=32)
def _arrange(count: int, sides: tuple[int, ...] | None, size: Size) -> Geometry:
    unit = unit_of(size)
    above, status = Rect(0, 0, *size).split(size[1] - _STATUS * unit)
    stage = above.inset(_MARGIN * unit, _MARGIN * unit).split(above.height - 1.5 * _MARGIN * unit)[0]
    boxes: list[Rect]
    corner = None
    if not count:
        boxes, panel = [], stage
    elif sides:
        compass, panel = _compass(stage, unit)
        boxes = [compass[side] for side in sides]
        corner = stage._replace(width=round(compass[0].x - stage.x - _GAP * unit), height=compass[0].height)
    else:
        boxes, panel = _rows(stage, count, unit)
    return Geometry(tuple(boxes), panel, status.inset(_MARGIN * unit, 0), corner)


def row_lengths(count: int) -> list[int]:
    """Boxes on the screen and letters in a box share this pattern, so a letter's place foretells its box."""
    return [count] if count <= 3 else [math.ceil(count / 2), count // 2]


def _rows(stage: Rect, count: int, unit: float) -> tuple[list[Rect], Rect]:
    """Along the top and the bottom, out to the corners, with the panel between."""
    lengths = row_lengths(count)
    width, height = min(_BOX[0] * unit, 0.72 * stage.width / lengths[0]), _BOX[1] * unit
    boxes = [
        Rect.around(stage.x + width / 2 + (stage.width - width) * (i / (n - 1) if n > 1 else 0.5), y, width, height)
        for n, y in zip(lengths, (stage.y + height / 2, stage.bottom - height / 2), strict=False)
        for i in range(n)
    ]
    taken = height + _GAP * unit
    return boxes, stage.inset(0, taken) if len(lengths) == 2 else stage.split(taken)[1]


def _compass(stage: Rect, unit: float) -> tuple[list[Rect], Rect]:
    """Top, right, bottom and left, all of one area, so that no direction has the stronger response."""
    long, short = 260 * unit, 144 * unit
    side = math.sqrt(long * short)
    x, y = stage.centre
    boxes = [
        Rect.around(x, stage.y + short / 2, long, short),
        Rect.around(stage.right - side / 2, y, side, side),
        Rect.around(x, stage.bottom - short / 2, long, short),
        Rect.around(stage.x + side / 2, y, side, side),
    ]
    return boxes, stage.inset(side + 4 * _GAP * unit, short + 0.6 * _GAP * unit)
