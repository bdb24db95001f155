"""The typed text: large, wrapped, and scrolled so that the cursor is always in view."""

from collections.abc import Sequence
from functools import lru_cache

from stimuli.drawing.quads import AMBER, INK, MUTED, RULE, TEAL, Quad, Rect
from stimuli.drawing.text import LEADING, printable, shorten, width_of, wrap, write

TEXT_PX = 42
_TAIL = 1000  # characters; more than any window shows


@lru_cache(maxsize=4)
def draw_typed(text: str, pending: str, area: Rect, unit: float, after: str = "") -> Sequence[Quad]:
    px = round(TEXT_PX * unit)
    step = LEADING * px
    # An hour's text costs no more than its tail. The cut moves seldom, because a move can shift the line breaks.
    settled = printable(text[max(0, len(text) // _TAIL - 1) * _TAIL :])
    whole = settled + printable(pending)
    lines = wrap(whole, px, area.width - (8 if after else 1) * px)
    room = max(1, int(area.height / step))
    shown = lines[-room:]
    start = len(whole) - sum(map(len, shown))
    top = area.centre[1] - (room - 1) * step / 2
    quads = [] if len(lines) <= room else write("▲", area.right, top, round(16 * unit), RULE, align=1)
    for row, line in enumerate(shown):
        y = top + row * step
        cut = max(0, len(settled) - start)
        start += len(line)
        x = area.x
        for part, colour in ((line[:cut], INK), (line[cut:], AMBER)):
            left = x
            # Word by word, so that a new letter redraws one word and not the line.
            for number, word in enumerate(part.rstrip("\n").split(" ")):
                x += width_of(" ", px) if number else 0
                quads += write(word, x, y, px, colour)
                x += width_of(word, px)
            if colour == AMBER and x > left:
                quads.append(Quad(Rect(left, round(y + 0.56 * px), x - left, max(1, round(2 * unit))), AMBER))
    if after and (room_after := area.right - x - 12 * unit) > px:
        quads += write(shorten(printable(after[:_TAIL]), px, room_after), x + 12 * unit, y, px, MUTED)
    # The cursor does not blink: nothing but the boxes may flicker.
    return [*quads, Quad(Rect.around(x + 5 * unit, y, 3 * unit, 1.1 * px), TEAL)]
