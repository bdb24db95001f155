"""The pygame window. Stamps stay on the graphics card, so 4K costs the processor no more than a small window."""

import os
from collections.abc import Sequence
from functools import lru_cache

import pygame
from pygame._sdl2.video import Renderer, Texture

from stimuli.backends import NO_DISPLAY, SMALLEST, TITLE, Click, Event, Motion, Quit, drawable, key_events, window_size
from stimuli.drawing.quads import BACKGROUND, Quad, Size
from stimuli.drawing.stamps import Stamp, mask
from stimuli.errors import NoDisplayError
from stimuli.settings import ScreenSettings
from translation import _

_BLEND = 1  # SDL_BLENDMODE_BLEND


class PygameBackend:
    def __init__(self, settings: ScreenSettings) -> None:
        os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")  # true pixels, not a stretched picture
        os.environ.setdefault("SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS", "0")  # a helper may work on the other monitor
        os.environ.setdefault("SDL_RENDER_SCALE_QUALITY", "linear")  # for the robot's arrow, which turns
        os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")  # the first click on a button counts
        try:
            pygame.display.init()
        except pygame.error as error:
            raise NoDisplayError(f"{_(NO_DISPLAY)} ({error})") from None
        if pygame.display.get_driver() in ("offscreen", "dummy", "evdev") and not os.environ.get("SDL_VIDEODRIVER"):
            raise NoDisplayError(_(NO_DISPLAY))
        pygame.display.set_allow_screensaver(False)  # the person presses no key for an hour
        centred = pygame.WINDOWPOS_CENTERED | settings.monitor
        self._window = pygame.Window(
            TITLE,
            window_size(settings, pygame.display.get_desktop_sizes()),
            (centred, centred),
            fullscreen_desktop=settings.fullscreen,
            allow_high_dpi=True,
            resizable=True,
        )
        self._window.minimum_size = SMALLEST
        self._renderer = Renderer(self._window, vsync=True)
        self._monitor = settings.monitor
        self._texture = lru_cache(maxsize=1024)(self._upload)
        self._quads: list[tuple[Texture, Quad]] = []

    def size(self) -> Size:
        return drawable(self._renderer.get_viewport().size)

    def stated_hz(self) -> float | None:
        return pygame.display.get_desktop_refresh_rates()[self._monitor] or None

    def load(self, quads: Sequence[Quad]) -> None:
        self._quads = [(self._texture(quad.stamp), quad) for quad in quads]

    def draw(self, greys: Sequence[int]) -> None:
        renderer = self._renderer
        renderer.draw_color = BACKGROUND
        renderer.clear()
        for index, (texture, (rect, colour, stamp, angle_deg)) in enumerate(self._quads):
            if stamp is None and not angle_deg:
                renderer.draw_color = (greys[index],) * 3 if index < len(greys) else colour
                renderer.fill_rect(rect)
            else:
                texture.color = colour
                texture.draw(None, rect, angle_deg)

    def flip(self) -> None:
        self._renderer.present()

    def events(self) -> list[Event]:
        events: list[Event] = []
        for event in pygame.event.get():
            if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
                events.append(Quit())
            elif event.type == pygame.KEYDOWN:
                events += key_events("return" if event.key == pygame.K_KP_ENTER else pygame.key.name(event.key))
            elif event.type == pygame.MOUSEMOTION:
                events.append(Motion(*self._in_pixels(event.pos)))
            elif event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
                events.append(Click(*self._in_pixels(event.pos)))
        return events

    def pixels(self) -> bytes:
        return pygame.image.tobytes(self._renderer.to_surface(), "RGB")

    def _in_pixels(self, point: tuple[int, int]) -> tuple[float, float]:
        scale = self._renderer.get_viewport().width / self._window.size[0]
        return point[0] * scale, point[1] * scale

    def _upload(self, stamp: Stamp | None) -> Texture:
        texture = Texture.from_surface(self._renderer, mask(stamp))
        texture.blend_mode = _BLEND
        return texture
