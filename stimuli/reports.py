"""What the screen tells back. Times are `time.perf_counter()` seconds, which all processes of a computer share."""

from typing import Literal, Protocol

from pydantic import BaseModel

from stimuli.scene import Scene


class Frames(BaseModel, frozen=True):
    """The frames since the last such report, and when each is seen. The last few may still be in the queue."""

    kind: Literal["frames"] = "frames"
    times_s: tuple[float, ...]
    brightness: tuple[tuple[float, ...], ...]  # (frames, boxes): 0 to 1, as drawn
    dropped: int


class FlickerOnset(BaseModel, frozen=True):
    """When the first frame of a new epoch is due to be seen. The phase of every later frame counts from this."""

    kind: Literal["onset"] = "onset"
    epoch: int
    time_s: float


class Key(BaseModel, frozen=True):
    kind: Literal["key"] = "key"
    name: str  # space, return, up, down, left, right, a letter, or "other"


class Pointer(BaseModel, frozen=True):
    """The mouse moved, and is now over this box or over none."""

    kind: Literal["pointer"] = "pointer"
    box: int | None


class Closed(BaseModel, frozen=True):
    """The window is gone: by Esc or its close button, or, with an error, because it died or hangs."""

    kind: Literal["closed"] = "closed"
    error: str | None = None


class Halted(BaseModel, frozen=True):
    """The window has stopped drawing, and is waited for. With an error it died, and is being opened again."""

    kind: Literal["halted"] = "halted"
    error: str | None = None


class Resumed(BaseModel, frozen=True):
    """The window draws again."""

    kind: Literal["resumed"] = "resumed"
    reopened: bool


Report = Frames | FlickerOnset | Key | Pointer | Closed | Halted | Resumed


class Screen(Protocol):
    """Neither `show` nor `poll` ever blocks."""

    def show(self, scene: Scene) -> None: ...
    def poll(self) -> list[Report]: ...
    def close(self) -> None: ...
