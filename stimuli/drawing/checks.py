"""The screens of `check`: the electrodes on a head and on cards, and a spectrum."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from stimuli.drawing.head import Head, Mark, draw_head
from stimuli.drawing.quads import AMBER, BACKGROUND, INK, MUTED, RULE, TEAL, Quad, Rect, line
from stimuli.drawing.status import HEALTH_SIGNS
from stimuli.drawing.text import block, printable, shorten, write
from stimuli.scene import ElectrodeStatus, Spectrum
from stimuli.wording import Wording

_CARD = (400, 190)  # at most


@lru_cache(maxsize=2)
def draw_electrodes(electrodes: tuple[ElectrodeStatus, ...], area: Rect, unit: float, words: Wording) -> Sequence[Quad]:
    """Channels with no place on the head have only their cards, and with none at all there is no head."""
    marks = [Mark(each.place, each.name, *HEALTH_SIGNS[each.health]) for each in electrodes if each.place]
    if not marks:
        return _cards(electrodes, area, unit, words)
    side = min(area.height, area.width // 2)
    beside = area._replace(x=area.x + side, width=area.width - side)
    return draw_head(marks, Head(area._replace(width=side)), words) + _cards(electrodes, beside, unit, words)


def _cards(electrodes: tuple[ElectrodeStatus, ...], area: Rect, unit: float, words: Wording) -> list[Quad]:
    if not electrodes:
        return []

    def scale_with(columns: int) -> float:
        return min(unit, area.width / columns / _CARD[0], area.height / math.ceil(len(electrodes) / columns) / _CARD[1])

    columns = max(range(len(electrodes), 0, -1), key=scale_with)
    scale, rows = scale_with(columns), math.ceil(len(electrodes) / columns)
    width, height = _CARD[0] * scale, _CARD[1] * scale
    quads = []
    for index, electrode in enumerate(electrodes):
        row, column = divmod(index, columns)
        x, y = area.centre[0] + (column - (columns - 1) / 2) * width, area.centre[1] + (row - (rows - 1) / 2) * height
        quads += _card(electrode, Rect.around(x, y, width - 16 * scale, height - 16 * scale), scale, words)
    return quads


def _card(electrode: ElectrodeStatus, card: Rect, scale: float, words: Wording) -> list[Quad]:
    sign, colour = HEALTH_SIGNS[electrode.health]
    head, body = card.inset(26 * scale, 14 * scale).split(56 * scale)
    name_px, y = round(38 * scale), head.centre[1]
    name = shorten(printable(electrode.name), name_px, 0.62 * head.width, bold=True)
    return [
        Quad(card, BACKGROUND),
        Quad(card._replace(width=max(1, round(7 * scale))), colour),
        *write(name, head.x, y, name_px, INK, bold=True),
        *write(f"{sign} {words.health[electrode.health]}", head.right, y, round(26 * scale), colour, align=1),
        *block(electrode.note, body, 22 * scale, MUTED, align=0),
    ]


@lru_cache(maxsize=2)
def draw_spectrum(spectrum: Spectrum, area: Rect, unit: float, words: Wording) -> Sequence[Quad]:
    pairs = zip(spectrum.frequencies_hz, spectrum.power_db, strict=False)
    points = sorted((hz, db) for hz, db in pairs if math.isfinite(hz) and math.isfinite(db))
    if len(points) < 2 or points[0][0] == points[-1][0]:
        return []
    low_hz, high_hz = points[0][0], points[-1][0]
    levels_db = [db for _, db in points]
    step_db, step_hz = _tick(max(levels_db) - min(levels_db)), _tick((high_hz - low_hz) / 2)
    low_db, high_db = math.floor(min(levels_db) / step_db) * step_db, (max(levels_db) // step_db + 1) * step_db
    plot, px = area.inset(64 * unit, 36 * unit), round(17 * unit)

    def x_of(hz: float) -> float:
        return plot.x + plot.width * (hz - low_hz) / (high_hz - low_hz)

    def y_of(db: float) -> float:
        return plot.bottom - plot.height * (db - low_db) / (high_db - low_db)

    quads = write("dB", plot.x - 12 * unit, plot.y - 28 * unit, px, MUTED, align=1)
    quads += write("Hz", plot.right + 26 * unit, plot.bottom + 22 * unit, px, MUTED)
    for db in range(low_db, round(high_db) + 1, step_db):
        quads.append(line((plot.x, y_of(db)), (plot.right, y_of(db)), unit, RULE))
        quads += write(str(db), plot.x - 12 * unit, y_of(db), px, MUTED, align=1)
    for tick_hz in range(math.ceil(low_hz / step_hz) * step_hz, math.floor(high_hz) + 1, step_hz):
        quads += write(str(tick_hz), x_of(tick_hz), plot.bottom + 22 * unit, px, MUTED, align=0.5)
    free_x = 0
    for hz in sorted(hz for hz in spectrum.marks_hz if low_hz <= hz <= high_hz):
        quads.append(line((x_of(hz), plot.y), (x_of(hz), plot.bottom), unit, AMBER))
        label = write(f"{hz:.3g}".replace(".", words.decimal), x_of(hz), plot.y - 16 * unit, px, AMBER, align=0.5)
        if label[0].rect.x > free_x:
            quads += label
            free_x = label[0].rect.right
    curve = [(x_of(hz), y_of(db)) for hz, db in points]
    return quads + [line(start, end, 2.5 * unit, TEAL) for start, end in pairwise(curve)]


def _tick(span: float) -> int:
    """A round step that cuts the span into six parts at most."""
    decade = 10 ** max(0, math.floor(math.log10(max(span, 1) / 6)))
    return next(step * decade for step in (1, 2, 5, 10) if span <= 6 * step * decade)
