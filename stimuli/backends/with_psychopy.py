"""The PsychoPy window.

PsychoPy opens it, flips it and waits for the retrace. The picture is one OpenGL array over an atlas of stamps,
because a PsychoPy `TextStim` takes about 8 ms to change its text, which is a whole frame at 120 Hz.
"""

import sys
import time
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
import pygame
import pyglet
from numpy.typing import NDArray
from psychopy import visual
from pyglet import gl

from stimuli.backends import SMALLEST, TITLE, Click, Event, Motion, Quit, drawable, key_events, window_size
from stimuli.drawing.quads import BACKGROUND, Quad, Size
from stimuli.drawing.stamps import Stamp, mask
from stimuli.settings import ScreenSettings

_AWAKE_S = 1
_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], dtype=np.float32)


class _Atlas:
    """One texture that holds the stamps on shelves, a shelf for each height. When it is full it starts afresh."""

    def __init__(self, side: int) -> None:
        self.side = side
        self.texture = gl.GLuint()
        gl.glGenTextures(1, self.texture)
        gl.glBindTexture(gl.GL_TEXTURE_2D, self.texture)
        gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_ALPHA8, side, side, 0, gl.GL_ALPHA, gl.GL_UNSIGNED_BYTE, None)
        gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_LINEAR)
        self._places: dict[Stamp | None, tuple[int, int, int, int]] = {}
        self._shelves: dict[int, tuple[int, int]] = {}  # the free corner of each
        self._top = 0

    def places(self, stamps: list[Stamp | None]) -> list[tuple[int, int, int, int]]:
        """Where each stamp lies: x, y, width and height."""
        if not all(stamp in self._places or self._add(stamp) for stamp in stamps):
            self._places, self._shelves, self._top = {}, {}, 0
            if not all(stamp in self._places or self._add(stamp) for stamp in stamps):
                raise RuntimeError("one scene holds more text than the atlas")
        return [self._places[stamp] for stamp in stamps]

    def _add(self, stamp: Stamp | None) -> bool:
        surface = mask(stamp)
        # A clear border keeps a neighbour from bleeding into a rotated stamp.
        width, height = surface.get_width() + 2, surface.get_height() + 2
        x, y = self._shelves.get(height, (self.side, 0))
        if x + width > self.side:
            if self._top + height > self.side or width > self.side:
                return False
            x, y, self._top = 0, self._top, self._top + height
        self._shelves[height] = (x + width, y)
        alpha = np.zeros((height, width), dtype=np.uint8)
        alpha[1:-1, 1:-1] = pygame.surfarray.pixels_alpha(surface).T
        gl.glBindTexture(gl.GL_TEXTURE_2D, self.texture)
        gl.glPixelStorei(gl.GL_UNPACK_ALIGNMENT, 1)
        gl.glTexSubImage2D(
            gl.GL_TEXTURE_2D, 0, x, y, width, height, gl.GL_ALPHA, gl.GL_UNSIGNED_BYTE, alpha.ctypes.data
        )
        # A solid quad takes all its pixels from the middle of the solid block.
        self._places[stamp] = (
            (x + 1, y + 1, width - 2, height - 2) if stamp else (x + width // 2, y + height // 2, 0, 0)
        )
        return True


def _resizable_window(**options: Any) -> visual.Window:
    """PsychoPy has no way to pass `resizable` on to pyglet, which takes it only as the window is made."""
    fixed = pyglet.window.Window

    class Resizable(fixed):  # type: ignore[misc, valid-type]
        def __init__(self, **given: Any) -> None:
            super().__init__(**given, resizable=not given["fullscreen"])

    pyglet.window.Window = Resizable
    try:
        return visual.Window(**options)
    finally:
        pyglet.window.Window = fixed


class PsychopyBackend:
    def __init__(self, settings: ScreenSettings) -> None:
        monitors = pyglet.canvas.get_display().get_screens()
        self._window = _resizable_window(
            size=window_size(settings, [(monitor.width, monitor.height) for monitor in monitors]),
            screen=settings.monitor,
            fullscr=settings.fullscreen,
            color=BACKGROUND,
            colorSpace="rgb255",
            units="pix",
            title=TITLE,
            allowGUI=True,
            checkTiming=False,  # it would take 60 Hz on trust where it cannot measure
            autoLog=False,
        )
        self._monitor = monitors[settings.monitor]
        self._events: list[Event] = []
        self._window.mouseVisible = True  # for the buttons, and for the demo's gaze
        # PsychoPy turns this on, and never clears the new depth buffer of a resized window, which then hides all.
        self._window.depthTest = False
        self._awake_s = 0.0
        if not settings.fullscreen:
            self._window.winHandle.set_minimum_size(*SMALLEST)
        self._window.winHandle.push_handlers(self)
        self._window.flip()  # the first frame is cleared to PsychoPy's own grey
        # For the largest that the window can become.
        self._atlas = _Atlas(max(2048, round(self._scale() * max(self._monitor.width, self._monitor.height))))
        self._points: NDArray[np.float32] = np.empty((0, 4, 2), dtype=np.float32)
        self._texels = self._points
        self._colours: NDArray[np.uint8] = np.empty((0, 4, 3), dtype=np.uint8)
        self._solid = 0

    def size(self) -> Size:
        return drawable(self._true_size())

    def stated_hz(self) -> float | None:
        # On X11 pyglet gives the dot clock in place of the refresh rate.
        mode = None if sys.platform == "linux" else self._monitor.get_mode()
        return float(mode.rate) if mode and mode.rate and mode.rate > 1 else None

    def load(self, quads: Sequence[Quad]) -> None:
        places = self._atlas.places([quad.stamp for quad in quads])
        rows = ((*quad.rect, *place, *quad.colour, quad.angle_deg) for quad, place in zip(quads, places, strict=True))
        table = np.fromiter(chain.from_iterable(rows), np.float32).reshape(-1, 1, 12)
        corner, size, angle = table[..., 0:2], table[..., 2:4], np.radians(table[..., 11:12])
        arms = (_CORNERS - 0.5) * size
        turned = arms * np.cos(angle) + arms[..., ::-1] * np.sin(angle) * (-1, 1)
        self._points = np.ascontiguousarray(corner + size / 2 + turned, dtype=np.float32)
        self._texels = np.ascontiguousarray((table[..., 4:6] + _CORNERS * table[..., 6:8]) / self._atlas.side)
        self._colours = table[..., 8:11].astype(np.uint8).repeat(4, axis=1)
        self._solid = next((index for index, quad in enumerate(quads) if quad.stamp), len(quads))

    def draw(self, greys: Sequence[int]) -> None:
        self._colours[: len(greys)] = np.array(greys, dtype=np.uint8)[:, None, None]
        width, height = self._true_size()
        gl.glMatrixMode(gl.GL_PROJECTION)
        gl.glLoadIdentity()
        gl.glOrtho(0, width, height, 0, -1, 1)
        for array in (gl.GL_VERTEX_ARRAY, gl.GL_TEXTURE_COORD_ARRAY, gl.GL_COLOR_ARRAY):
            gl.glEnableClientState(array)
        gl.glVertexPointer(2, gl.GL_FLOAT, 0, self._points.ctypes.data)
        gl.glTexCoordPointer(2, gl.GL_FLOAT, 0, self._texels.ctypes.data)
        gl.glColorPointer(3, gl.GL_UNSIGNED_BYTE, 0, self._colours.ctypes.data)
        # The large solid quads come first, and are much cheaper without a texture where there is no graphics card.
        gl.glDisable(gl.GL_TEXTURE_2D)
        gl.glDisable(gl.GL_BLEND)
        gl.glDrawArrays(gl.GL_QUADS, 0, 4 * self._solid)
        gl.glEnable(gl.GL_TEXTURE_2D)
        gl.glEnable(gl.GL_BLEND)
        gl.glBindTexture(gl.GL_TEXTURE_2D, self._atlas.texture)
        gl.glDrawArrays(gl.GL_QUADS, 4 * self._solid, 4 * (len(self._points) - self._solid))

    def flip(self) -> None:
        self._window.flip()
        # An X server blanks by a timer of its own, whatever the desktop has been told. SDL resets it by itself.
        if sys.platform == "linux" and time.monotonic() - self._awake_s > _AWAKE_S:
            self._awake_s = time.monotonic()
            pyglet.libs.x11.xlib.XResetScreenSaver(self._monitor.display._display)
            pyglet.libs.x11.xlib.XFlush(self._monitor.display._display)  # or the request never leaves Xlib's buffer

    def events(self) -> list[Event]:
        self._window.winHandle.dispatch_events()
        events, self._events = self._events, []
        return events

    def pixels(self) -> bytes:
        width, height = self.size()
        rows = np.empty((height, width, 3), dtype=np.uint8)
        gl.glReadBuffer(gl.GL_BACK)
        gl.glPixelStorei(gl.GL_PACK_ALIGNMENT, 1)
        gl.glReadPixels(0, 0, width, height, gl.GL_RGB, gl.GL_UNSIGNED_BYTE, rows.ctypes.data)
        return rows[::-1].tobytes()

    # pyglet finds these handlers by name. True keeps the event from PsychoPy, which would store it for ever.

    def on_key_press(self, symbol: int, modifiers: int) -> bool:
        name = pyglet.window.key.symbol_string(symbol).lower()
        self._events += key_events("return" if name in ("enter", "num_enter") else name)
        return True

    def on_mouse_motion(self, x: int, y: int, dx: int, dy: int) -> bool:
        self._events.append(Motion(*self._in_pixels(x, y)))
        return True

    def on_mouse_press(self, x: int, y: int, button: int, modifiers: int) -> bool:
        if button == pyglet.window.mouse.LEFT:
            self._events.append(Click(*self._in_pixels(x, y)))
        return True

    def on_resize(self, width: int, height: int) -> bool:
        # PsychoPy clips every frame to the size that it last knew.
        self._window.clientSize[:] = width, height
        self._window.frameBufferSize[:] = self._window.winHandle.get_framebuffer_size()
        self._window.viewport = self._window.scissor = (0, 0, *self._true_size())
        return True

    def on_close(self) -> bool:
        self._events.append(Quit())
        return True

    def _in_pixels(self, x: int, y: int) -> tuple[float, float]:
        return x * self._scale(), self._true_size()[1] - y * self._scale()

    def _scale(self) -> float:
        """Pixels to a point: 2 on a Retina display."""
        return self._true_size()[0] / max(1, self._window.winHandle.width)

    def _true_size(self) -> Size:
        width, height = self._window.frameBufferSize
        return max(1, int(width)), max(1, int(height))
