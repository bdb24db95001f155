"""What a window library must do: put tinted quads on the screen, flip, and pass on keys and the mouse."""

import os
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from stimuli.drawing.quads import Quad, Size
from stimuli.errors import NoDisplayError, ScreenInputError
from stimuli.reports import Key
from stimuli.settings import ScreenSettings
from translation import N_, _

TITLE = "bci-online"
NO_DISPLAY = N_("There is no display to open a window on. Run this from a desktop session.")
SMALLEST = (400, 225)
_SHARE = 0.85  # of the monitor's width and height, which leaves room for a title bar and a task bar
_NAMED_KEYS = ("space", "return", "up", "down", "left", "right")


class Quit:
    """Esc, or the close button."""


class Motion(NamedTuple):
    x: float  # pixels from the top left, as in a quad
    y: float


class Click(NamedTuple):
    x: float
    y: float


Event = Quit | Key | Motion | Click


class Backend(Protocol):
    def size(self) -> Size: ...

    def stated_hz(self) -> float | None:
        """The monitor's refresh rate according to the system, if it says."""

    def load(self, quads: Sequence[Quad]) -> None:
        """Take the picture for the coming frames."""

    def draw(self, greys: Sequence[int]) -> None:
        """Draw the picture, with its first quads, the faces of the boxes, in these greys."""

    def flip(self) -> None: ...
    def events(self) -> list[Event]: ...

    def pixels(self) -> bytes:
        """What has been drawn and not yet flipped: RGB, row by row from the top."""


def open_backend(settings: ScreenSettings) -> Backend:
    if settings.backend == "psychopy":
        os.environ["PSYCHOPYNOPACKAGES"] = "1"  # or PsychoPy edits PATH on import
        os.environ["PYGLET_DEBUG_GL"] = "0"  # or every OpenGL call is followed by a check
        try:
            from stimuli.backends.with_psychopy import PsychopyBackend
        except Exception as error:
            # pyglet connects as it is imported, and this class of its own exists on Linux only.
            if type(error).__name__ == "NoSuchDisplayException":
                raise NoDisplayError(_(NO_DISPLAY)) from None
            raise

        return PsychopyBackend(settings)
    from stimuli.backends.with_pygame import PygameBackend

    return PygameBackend(settings)


def key_events(name: str) -> list[Event]:
    """Every key is reported, because any key ends a call for help. One with no meaning of its own is "other"."""
    if name == "escape":
        return [Quit()]
    return [Key(name=name if name in _NAMED_KEYS or (len(name) == 1 and name.isalpha()) else "other")]


def window_size(settings: ScreenSettings, monitors: Sequence[Size]) -> Size:
    """As much of the size that was asked for as the chosen monitor holds. Pixels vary in size, so none is assumed."""
    if settings.monitor >= len(monitors):
        present = ", ".join(f"{index} ({width}x{height})" for index, (width, height) in enumerate(monitors))
        raise ScreenInputError(
            _("There is no monitor {}. Set screen.monitor to one of: {}.", settings.monitor, present)
        )
    width, height = monitors[settings.monitor]
    if settings.fullscreen:
        return width, height
    asked = settings.size or (round(_SHARE * width), round(_SHARE * height))
    return drawable((min(width, asked[0]), min(height, asked[1])))


def drawable(size: Size) -> Size:
    """A tiling desktop ignores a window's minimum, and no text fits in a sliver. The picture is cut off instead."""
    return max(size[0], SMALLEST[0]), max(size[1], SMALLEST[1])
