"""Setting text: measuring, wrapping and fitting."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from stimuli.drawing.quads import Colour, Quad, Rect
from stimuli.drawing.stamps import Text, extent

LEADING = 1.3
_SHRINK = 0.88


def printable(text: str) -> str:
    """With accents joined to their letters, and a space for each control character but the newline."""
    text = unicodedata.normalize("NFC", text)
    return text if text.isprintable() else "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def width_of(text: str, px: int, bold: bool = False) -> int:
    return extent(text, px, bold)[0]


def write(
    text: str, x: float, y: float, px: int, colour: Colour, *, align: float = 0, bold: bool = False
) -> list[Quad]:
    """One line with its middle at the height `y`. `align` is 0 to start at `x`, 0.5 to centre on it, 1 to end at it."""
    width, height = extent(text, px, bold)
    if not width or text.isspace():
        return []
    return [Quad(Rect(round(x - align * width), round(y - height / 2), width, height), colour, Text(text, px, bold))]


def wrap(text: str, px: int, width: float, bold: bool = False) -> list[str]:
    """Lines that keep every character, so that a line ends with its spaces or its newline.

    Words are measured one by one, since those widths are cached. A word that is wider than a line is broken.
    """
    lines = []
    space = width_of(" ", px, bold)
    for paragraph in text.split("\n"):
        current, used = "", 0
        for word in paragraph.split(" "):
            length = width_of(word, px, bold)
            if current and used + length > width:
                lines.append(current)
                current, used = "", 0
            while length > width and len(word) > 1:
                cut = _fitting(word, px, width, bold)
                lines.append(word[:cut])
                word = word[cut:]
                length = width_of(word, px, bold)
            current += word + " "
            used += length + space
        lines.append(current[:-1] + "\n")
    lines[-1] = lines[-1][:-1]
    return lines


def shorten(text: str, px: int, width: float, bold: bool = False) -> str:
    if width_of(text, px, bold) <= width:
        return text
    return text[: _fitting(text, px, width - width_of("…", px, bold), bold)].rstrip() + "…"


def sizes(largest: float, smallest: float) -> list[int]:
    """A coarse ladder, because each new size opens a font and draws its letters afresh."""
    ladder = [largest]
    while ladder[-1] * _SHRINK >= smallest:
        ladder.append(ladder[-1] * _SHRINK)
    return [max(1, round(px)) for px in ladder]


@lru_cache(maxsize=64)
def block(
    text: str, area: Rect, largest: float, colour: Colour, align: float = 0.5, smallest: float | None = None
) -> Sequence[Quad]:
    """Wrapped text in the middle of the area's height, as large as will fit, and by default no less than half."""
    for px in sizes(largest, smallest or largest / 2):
        lines = [line.strip() for line in wrap(printable(text), px, area.width)]
        room = max(1, int(area.height / (LEADING * px)))
        if len(lines) <= room:
            break
    else:
        lines[room - 1 :] = [shorten(" ".join(lines[room - 1 : room + 1]) + "…", px, area.width)]
    top = area.centre[1] - (len(lines) - 1) * LEADING * px / 2
    x = area.x + align * area.width
    return [
        q for row, line in enumerate(lines) for q in write(line, x, top + row * LEADING * px, px, colour, align=align)
    ]


def _fitting(text: str, px: int, width: float, bold: bool) -> int:
    """How many of the first characters fit; one at least."""
    used = 0
    for count, character in enumerate(text):
        used += width_of(character, px, bold)
        if used > width:
            return max(1, count)
    return max(1, len(text) - 1)
