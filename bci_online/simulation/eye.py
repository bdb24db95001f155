"""The light that reaches a simulated person: the pixels of every box, weighted by how near they are to the gaze."""

from functools import lru_cache

import numpy as np

from stimuli.drawing.boxes import draw_box
from stimuli.drawing.layout import arrange, unit_of
from stimuli.drawing.quads import Rect
from stimuli.drawing.stamps import coverage
from stimuli.scene import Box, Scene

SIZE = (1366, 768)
PIXELS_A_DEGREE = 41.0  # on a laptop of 15.6 inches, from 60 cm
FOVEA_DEG = 1.0  # the cortex gives most of its room to the middle of the gaze
LARGE_BOX = 0.65  # the share of all the weight that one of six boxes gets; it counts as 1
BACKGROUND = 0.3  # the steady brightness of everything else


def weights(scene: Scene, gaze: int | None) -> np.ndarray:
    """Each box's part in the light, for a gaze at the middle of one box, or else of the text or the map."""
    layout = arrange(scene, SIZE)
    x, y = (layout.panel if gaze is None or gaze >= len(layout.boxes) else layout.boxes[gaze]).centre
    seen = (_seen(box.labels, box.large, face, x, y) for box, face in zip(scene.boxes, layout.boxes, strict=True))
    return np.fromiter(seen, float) / LARGE_BOX


def light(brightness: np.ndarray, parts: np.ndarray) -> np.ndarray:
    """From the (frames, boxes) that the screen drew. A scene that has just replaced theirs may have other boxes."""
    if brightness.shape[1] != len(parts):
        return np.full(len(brightness), BACKGROUND)
    return BACKGROUND + (brightness - BACKGROUND) @ parts


@lru_cache(maxsize=8192)
def _seen(labels: tuple[str, ...], large: bool, face: Rect, x: float, y: float) -> float:
    across, down = np.ogrid[face.x : face.right : 2, face.y : face.bottom : 2]
    fovea = FOVEA_DEG * PIXELS_A_DEGREE
    density = (1 + ((across - x) ** 2 + (down - y) ** 2) / fovea**2) ** -1.5 / (2 * np.pi * fovea**2)
    return float(4 * (density * _bare(labels, large, face)).sum())


@lru_cache(maxsize=256)
def _bare(labels: tuple[str, ...], large: bool, face: Rect) -> np.ndarray:
    """How much of the flicker shows at every other pixel, through what is drawn on it."""
    bare = np.ones((face.width, face.height))
    box = Box(frequency_hz=0, labels=labels, large=large, flickers=True)
    for rect, _, stamp, _ in draw_box(box, face, unit_of(SIZE)):
        x, y = rect.x - face.x, rect.y - face.y
        if x >= 0 and y >= 0:  # the frame lies outside the face
            under = bare[x : x + rect.width, y : y + rect.height]
            under *= 1 - coverage(stamp)[: under.shape[0], : under.shape[1]] if stamp else 0
    return bare[::2, ::2]
