"""What lies on a box's face.

Labels on a flickering box are of a middle brightness, so they stay solid against both black and white. Their hue and a
thin outline keep them readable on the greys between.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from stimuli.drawing.layout import row_lengths
from stimuli.drawing.quads import AMBER, BLUE, INK, KEY, LABEL, RULE, TEAL, Colour, Quad, Rect, disc, frame, plate
from stimuli.drawing.stamps import Text
from stimuli.drawing.text import printable, shorten, sizes, width_of, wrap, write
from stimuli.scene import Box

_LINE = 1.2  # these five are in font sizes
_PAD = 0.28
_GAP = 0.2
_LETTER_KEY = _LINE + _PAD / 2
_OUTLINE = 0.035
_SMALL = 130  # the height of a box, in the layout's units
_WORTH_SHOWING = 0.25  # less evidence than this is mostly noise


class _Key(NamedTuple):
    lines: tuple[str, ...]
    width: float
    height: float


@lru_cache(maxsize=512)
def draw_box(box: Box, face: Rect, unit: float) -> Sequence[Quad]:
    # The keyboard has many boxes, so each of them shows only what it must.
    small = face.height < _SMALL * unit
    foot = (12 if small else 18) * unit
    area = (
        face.inset(2 * unit, 2 * unit) if small else face.split(face.height - 28 * unit)[0].inset(10 * unit, 6 * unit)
    )
    # A selection leaves the labels alone: by then they are the next page's, and were not what was chosen.
    ink = AMBER if box.cued else LABEL if box.flickers else INK
    quads = list(_labels(box.labels, area, unit, ink, box.large))
    if not any(box.labels) and (box.flickers or box.cued):
        quads += [disc(*face.centre, 6 * unit, KEY), disc(*face.centre, 3 * unit, ink)]
    if box.chosen or (box.flickers and (box.evidence >= _WORTH_SHOWING or not small)):
        track = Rect.around(face.centre[0], face.bottom - foot, min(132 * unit, 0.7 * face.width), 14 * unit)
        quads += _mark(track, 1.0 if box.chosen else box.evidence, AMBER if box.held and not box.chosen else TEAL, unit)
    if box.chosen or box.cued or box.held:
        quads += frame(face, 7 * unit, TEAL if box.chosen else AMBER)
    elif not small:
        quads += frame(face, 2 * unit, RULE)
    y = face.y + 16 * unit if small else face.bottom - foot
    if box.held and not box.chosen:
        # A shape as well as a colour: the sign for a pause.
        x = face.x + (16 if small else 26) * unit
        quads.append(disc(x, y, 14 * unit, KEY))
        quads += [Quad(Rect.around(x + side * unit, y, 4 * unit, 14 * unit), AMBER) for side in (-4, 4)]
    if box.gazed:
        x = face.right - (16 if small else 22) * unit
        quads += [disc(x, y, radius * unit, colour) for radius, colour in ((13, KEY), (10, BLUE), (4, KEY))]
    return quads


def _mark(track: Rect, evidence: float, colour: Colour, unit: float) -> list[Quad]:
    """Inside the box, so that watching it fill does not take the gaze off the flicker."""
    groove = track.inset(3 * unit, 3 * unit)
    quads = [plate(track, KEY, 4 * unit), Quad(groove, RULE)]
    if evidence > 0 and (filled := round(groove.width * min(evidence, 1))):
        quads.append(Quad(groove._replace(width=filled), colour))
    return quads


@lru_cache(maxsize=256)
def _labels(labels: tuple[str, ...], area: Rect, unit: float, ink: Colour, large: bool) -> Sequence[Quad]:
    if not any(labels):
        return []
    px, rows = _fit(tuple(printable(label) for label in labels), area, unit, large)
    heights = [max(item.height for item in row) for row in rows]
    gap_y = min((area.height - sum(heights)) / (len(rows) + 0.5), 0.6 * px)
    y = area.centre[1] - (sum(heights) + gap_y * (len(rows) - 1)) / 2
    quads = []
    for row, height in zip(rows, heights, strict=True):
        gap_x = min((area.width - sum(item.width for item in row)) / (len(row) + 0.5), px)
        x = area.centre[0] - (sum(item.width for item in row) + gap_x * (len(row) - 1)) / 2
        for item in row:
            rect = Rect.around(x + item.width / 2, y + height / 2, item.width, item.height)
            for number, line in enumerate(item.lines):
                line_y = rect.centre[1] + (number - (len(item.lines) - 1) / 2) * _LINE * px
                quads += _outlined(line, rect.centre[0], line_y, px, ink)
            x += item.width + gap_x
        y += height + gap_y
    return quads


def _outlined(text: str, x: float, y: float, px: int, ink: Colour) -> list[Quad]:
    edge, letters = max(1, round(_OUTLINE * px)), write(text, x, y, px, ink, align=0.5)
    return [*(Quad(quad.rect.inset(-edge, -edge), KEY, Text(text, px, outline=edge)) for quad in letters), *letters]


def _fit(labels: tuple[str, ...], area: Rect, unit: float, large: bool) -> tuple[int, list[list[_Key]]]:
    """The largest size at which the keys fit with no word broken, and their rows."""
    # No larger than reading needs: a letter hides the flicker from the centre of the gaze, which responds the most.
    words = not large and any(len(label) > 1 for label in labels)
    ladder = sizes((28 if words else 46 if len(labels) == 1 else 34) * unit, 16 * unit)
    longest = max((word for label in labels for word in label.split()), key=len, default="")
    for px in ladder:
        room = area.width - 2 * _PAD * px
        if width_of(longest, px) > room and px != ladder[-1]:
            continue
        rows = _rows([_key(wrap(label, px, room), px) for label in labels], px, area.width)
        height = sum(max(item.height for item in row) + _GAP * px for row in rows)
        if height <= area.height:
            return px, rows
    columns = 1 if len(labels) <= 4 else 2
    room = area.width / columns - (2 * _PAD + _GAP) * px
    keys = [_key([shorten(label.replace("\n", " "), px, room)], px) for label in labels]
    return px, [keys[start : start + columns] for start in range(0, len(keys), columns)]


def _key(lines: list[str], px: int) -> _Key:
    stripped = tuple(line.strip() for line in lines)
    text_width = max(width_of(line, px) for line in stripped)
    padded = text_width + (2 * _PAD if len(stripped[0]) > 1 else _PAD / 2) * px
    return _Key(stripped, max(_LETTER_KEY * px, padded), (_LINE * len(lines) + _PAD / 2) * px)


def _rows(keys: list[_Key], px: int, width: int) -> list[list[_Key]]:
    """A few words as a list; otherwise the pattern of the boxes, or failing that, as many to a row as fit."""

    def fits(row: list[_Key]) -> bool:
        return sum(item.width + _GAP * px for item in row) <= width

    if len(keys) <= 3 and any(len(item.lines[0]) > 1 for item in keys):
        return [[item] for item in keys]
    first = row_lengths(len(keys))[0]
    rows = [row for row in (keys[:first], keys[first:]) if row]
    if all(fits(row) for row in rows):
        return rows
    rows = [[keys[0]]]
    for item in keys[1:]:
        if fits([*rows[-1], item]):
            rows[-1].append(item)
        else:
            rows.append([item])
    return rows
