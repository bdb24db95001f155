"""A whole scene as quads. Each part is cached by what it shows, so a new scene costs only what changed."""

from stimuli.drawing.arena import draw_map
from stimuli.drawing.boxes import draw_box
from stimuli.drawing.checks import draw_electrodes, draw_spectrum
from stimuli.drawing.layout import WORD_BOXES, Geometry, arrange, unit_of
from stimuli.drawing.quads import AMBER, BLUE, INK, KEY, PANEL, RULE, TEAL, Quad, Rect, Size, plate
from stimuli.drawing.status import FrameHealth, draw_status
from stimuli.drawing.text import block
from stimuli.drawing.typed import TEXT_PX, draw_typed
from stimuli.scene import Scene
from stimuli.wording import Wording

BANNER_PX, BANNER_SHARE = 100, 0.62
DIM = 0.4


def draw_scene(scene: Scene, size: Size, words: Wording, frames: FrameHealth | None) -> list[Quad]:
    """Back to front. The first quads are the faces of the boxes, which take a new grey on every frame."""
    layout, unit = arrange(scene, size), unit_of(size)
    quads = [Quad(face, KEY) for face in layout.boxes] + _panel(scene, layout, unit, words)
    for box, face in zip(scene.boxes, layout.boxes, strict=True):
        quads += draw_box(box, face, unit)
    quads += draw_status(scene.status, frames, layout.status, unit, words)
    return list(map(_dimmed, quads)) if scene.dim else quads


def _dimmed(quad: Quad) -> Quad:
    red, green, blue = (round(DIM * part) for part in quad.colour)
    return quad._replace(colour=(red, green, blue))


def _banner(scene: Scene, area: Rect, unit: float) -> list[Quad]:
    """Large enough to read from across the room. Like all but the boxes, it stays still."""
    inner, ink = area.inset(20 * unit, 4 * unit), KEY if scene.alert else INK
    quads = [plate(area, AMBER if scene.alert else RULE, 12 * unit)]
    if scene.alert:
        inner, note = inner.split(inner.height - 40 * unit)
        quads += block(scene.alert, note, 26 * unit, ink)
    return [*quads, *block(scene.banner, inner, BANNER_PX * unit, ink, smallest=22 * unit)]


def _panel(scene: Scene, layout: Geometry, unit: float, words: Wording) -> list[Quad]:
    panel, inner = layout.panel, layout.panel.inset(26 * unit, 8 * unit)
    if scene.map and layout.corner:
        prompted = block(scene.message, layout.corner, 28 * unit, BLUE)
        return [Quad(panel, PANEL), *prompted, *draw_map(scene.map, inner.inset(0, 8 * unit), unit)]
    # An empty speller shows its cursor; a calibration, which has boxes without labels, does not.
    labelled = scene.layout in ("speller", "keyboard") and any(box.labels for box in scene.boxes)
    checks = scene.layout in ("electrodes", "spectrum")
    shows_more = scene.layout != "message" and (scene.text or scene.pending or labelled or scene.map or checks)
    if scene.dim or not (shows_more or scene.banner):
        return list(block(scene.message, inner.inset(0.1 * inner.width, 0), (24 if scene.dim else 36) * unit, INK))
    # The prompt's room is kept while there is none, so that nothing jumps when one comes.
    prompt, body = inner.split((84 if checks else 42) * unit)
    quads = [Quad(panel, PANEL), *block(scene.message, prompt, (28 if checks else 24) * unit, BLUE)]
    if scene.layout == "keyboard" and not scene.message and not any(box.large for box in scene.boxes):
        # Reading a word in its flickering box could select it, so it is repeated just under the box.
        for box, face in zip(scene.boxes[:WORD_BOXES], layout.boxes, strict=False):
            quads += block(" · ".join(box.labels), prompt._replace(x=face.x, width=face.width), 26 * unit, BLUE)
    if scene.layout == "electrodes":
        quads += draw_electrodes(scene.status.electrodes, body, unit, words)
    elif scene.layout == "spectrum":
        quads += draw_spectrum(scene.spectrum, body, unit, words) if scene.spectrum else []
    elif scene.map:
        quads += draw_map(scene.map, body.inset(0, 10 * unit), unit)
    else:
        if scene.banner:
            width = round(BANNER_SHARE * body.width)
            quads += _banner(scene, body._replace(x=body.right - width, width=width), unit)
            body = body._replace(width=body.width - width)
        if scene.goal:
            above, body = body.split(body.height / 2)
            quads += block(scene.goal, above, TEXT_PX * unit, TEAL, align=0)
        quads += draw_typed(scene.text, scene.pending, body, unit, scene.after)
    return quads
