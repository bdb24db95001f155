"""The quiet line at the bottom: on or off, the electrodes, a notice, the battery and the frames."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from stimuli.drawing.quads import AMBER, INK, MUTED, ORANGE, RULE, TEAL, Colour, Quad, Rect
from stimuli.drawing.text import printable, shorten, width_of, write
from stimuli.scene import ElectrodeStatus, Status
from stimuli.timing import Fault
from stimuli.wording import Wording

# A shape as well as a colour, for people who cannot tell the colours apart.
HEALTH_SIGNS = {"good": ("●", TEAL), "poor": ("▲", AMBER), "bad": ("✖", ORANGE)}
_STATE_SIGNS = {"off": ("○", MUTED), "calling": ("◐", AMBER), "on": ("●", TEAL), "leaving": ("◑", AMBER)}
_MAX_NAMED = 4
_LOW_BATTERY_PCT = 20

_Item = list[tuple[str, Colour]]


class FrameHealth(NamedTuple):
    refresh_hz: float
    dropped: int
    fault: Fault | None


@lru_cache(maxsize=4)
def draw_status(status: Status, frames: FrameHealth | None, area: Rect, unit: float, words: Wording) -> Sequence[Quad]:
    px, gap, y = round(15 * unit), 22 * unit, area.centre[1] - 2 * unit
    left = _electrodes(status.electrodes, words)
    if status.state:
        left.insert(0, [_STATE_SIGNS[status.state], (words.states[status.state], INK)])
    right = [_frames(frames, words)] if frames else []
    if status.battery_pct is not None:
        colour = AMBER if status.battery_pct <= _LOW_BATTERY_PCT else MUTED
        right.insert(0, [(words.battery.format(percent=status.battery_pct), colour)])

    def width(items: list[_Item]) -> float:
        return sum(gap + sum(width_of(f"{text} ", px) for text, _ in item) for item in items)

    if (room := area.width - width(left) - width(right)) > gap:
        left.append([(shorten(" ".join(printable(status.notice).split()), px, room - px), AMBER)])
    quads = []
    if status.progress is not None:
        bar = Rect(area.x, area.y + area.height - round(7 * unit), area.width, round(5 * unit))
        quads += [Quad(bar, RULE), Quad(bar._replace(width=max(1, round(status.progress * bar.width))), TEAL)]
    for items, x in ((left, float(area.x)), (right, area.right - width(right) + gap)):
        for item in items:
            for text, colour in item:
                quads += write(text, x, y, px, colour)
                x += width_of(f"{text} ", px)
            x += gap
    return quads


def _electrodes(electrodes: tuple[ElectrodeStatus, ...], words: Wording) -> list[_Item]:
    """How many are good, and the worst of the others by name."""
    if not electrodes:
        return []
    faulty = [electrode for health in ("bad", "poor") for electrode in electrodes if electrode.health == health]
    count = words.electrodes.format(good=len(electrodes) - len(faulty), total=len(electrodes))
    named = [[HEALTH_SIGNS[each.health], (printable(each.name)[:10], MUTED)] for each in faulty[:_MAX_NAMED]]
    return [[(count, MUTED)], *named]


def _frames(frames: FrameHealth, words: Wording) -> _Item:
    rate = f"{frames.refresh_hz:.2f} Hz".replace(".", words.decimal)
    parts = [rate, *([words.timer] if frames.fault == "no_vsync" else []), words.dropped.format(count=frames.dropped)]
    return [HEALTH_SIGNS["poor" if frames.fault else "good"], (" · ".join(parts), MUTED)]
