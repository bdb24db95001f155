"""The one thing that a back end draws, the colours, and the plain shapes made of them."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from stimuli.drawing.stamps import Plate, Stamp

Size = tuple[int, int]
Colour = tuple[int, int, int]

# No saturated red, which is a seizure risk of its own; trouble is amber or orange.
BACKGROUND = (9, 11, 15)
PANEL = (21, 25, 32)
KEY = (14, 17, 22)
RULE = (58, 66, 80)
MUTED = (148, 157, 171)
INK = (238, 241, 245)
TEAL = (70, 205, 180)
BLUE = (110, 170, 250)
LABEL = (0, 155, 255)
AMBER = (244, 200, 96)
ORANGE = (242, 140, 88)


class Rect(NamedTuple):
    """Whole pixels from the top left."""

    x: int
    y: int
    width: int
    height: int

    @classmethod
    def around(cls, x: float, y: float, width: float, height: float) -> "Rect":
        return cls(round(x - width / 2), round(y - height / 2), max(1, round(width)), max(1, round(height)))

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x < self.right and self.y <= y < self.bottom

    def inset(self, x: float, y: float) -> "Rect":
        return Rect.around(*self.centre, self.width - 2 * round(x), self.height - 2 * round(y))

    def split(self, height: float) -> tuple["Rect", "Rect"]:
        """A top part of this height, and the rest."""
        top = round(height)
        return self._replace(height=top), self._replace(y=self.y + top, height=self.height - top)


class Quad(NamedTuple):
    rect: Rect
    colour: Colour
    stamp: Stamp | None = None  # None is solid
    angle_deg: float = 0.0  # clockwise, about its centre


def plate(rect: Rect, colour: Colour, radius: float) -> Quad:
    return Quad(rect, colour, Plate(rect.width, rect.height, min(round(radius), rect.width // 2, rect.height // 2)))


def disc(x: float, y: float, radius: float, colour: Colour) -> Quad:
    whole = max(1, round(radius))
    return plate(Rect.around(x, y, 2 * whole, 2 * whole), colour, whole)


@lru_cache(maxsize=512)
def line(start: tuple[float, float], end: tuple[float, float], width: float, colour: Colour) -> Quad:
    """Its square ends reach half a width beyond the points, which closes the corners of a path."""
    (x0, y0), (x1, y1) = start, end
    across, down = abs(x1 - x0), abs(y1 - y0)
    if across < 0.5 or down < 0.5:
        return Quad(Rect.around((x0 + x1) / 2, (y0 + y1) / 2, across + width, down + width), colour)
    rect = Rect.around((x0 + x1) / 2, (y0 + y1) / 2, math.hypot(across, down) + width, width)
    return Quad(rect, colour, None, math.degrees(math.atan2(y1 - y0, x1 - x0)))


@lru_cache(maxsize=64)
def frame(rect: Rect, width: float, colour: Colour) -> Sequence[Quad]:
    """A border just outside the rectangle."""
    edge = max(1, round(width))
    outer = rect.inset(-edge, -edge)
    return [
        Quad(outer._replace(height=edge), colour),
        Quad(outer._replace(y=rect.bottom, height=edge), colour),
        Quad(outer._replace(width=edge), colour),
        Quad(outer._replace(x=rect.right, width=edge), colour),
    ]
