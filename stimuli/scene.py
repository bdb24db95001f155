"""What the screen is told to show. Scenes travel as JSON, and their text comes already in the user's language."""

from typing import Literal

from pydantic import BaseModel

Point = tuple[float, float]
Health = Literal["good", "poor", "bad"]


class Box(BaseModel, frozen=True, ser_json_inf_nan="constants"):
    """One target on the screen. An app gives its frequency and labels, and the loop makes it flicker."""

    frequency_hz: float
    phase: float = 0.0  # in cycles, at the onset of the scene's epoch
    labels: tuple[str, ...] = ()  # letters, words or an arrow; seven at most
    large: bool = False  # its label is needed most, and is set in larger type
    flickers: bool = False
    evidence: float = 0.0  # 0 to 1: how full the steady mark is
    chosen: bool = False  # acknowledges a selection
    held: bool = False  # waits for the gaze to leave it before it can be selected again
    cued: bool = False  # "look here"
    gazed: bool = False  # where the demo's simulated person looks


class Map(BaseModel, frozen=True):
    """The robot from above, in centimetres, x to the right and y up."""

    position: Point
    heading_deg: float  # anticlockwise from the x axis
    trail: tuple[Point, ...] = ()
    walls: tuple[tuple[Point, Point], ...] = ()
    route: tuple[Point, ...] = ()


class ElectrodeStatus(BaseModel, frozen=True):
    name: str
    health: Health
    note: str = ""
    place: Point | None = None  # on the head from above, in radii: x to the right and y to the nose


class Spectrum(BaseModel, frozen=True, ser_json_inf_nan="constants"):
    """A flat channel has a power of minus infinity; such points are left out."""

    frequencies_hz: tuple[float, ...]
    power_db: tuple[float, ...]
    marks_hz: tuple[float, ...] = ()


class Status(BaseModel, frozen=True):
    """The quiet line. The screen adds its own frame health."""

    state: Literal["off", "calling", "on", "leaving"] | None = None
    electrodes: tuple[ElectrodeStatus, ...] = ()
    battery_pct: int | None = None
    notice: str = ""
    progress: float | None = None  # 0 to 1: how far along a guided run is


class Scene(BaseModel, frozen=True, ser_json_inf_nan="constants"):
    """One screenful.

    speller     up to six boxes, and the typed text
    keyboard    four boxes for words over the typed text, and under it the keys in rows of eleven
    robot       up to four boxes round the map, on the side of their arrow, or else top, right, bottom, left
    start       one box in the middle that flickers gently, under the text or the map, if any
    electrodes  the status's electrodes on a head, and on cards with their notes
    spectrum    the spectrum
    message     the message alone
    """

    layout: Literal["speller", "keyboard", "robot", "start", "electrodes", "spectrum", "message"]
    boxes: tuple[Box, ...] = ()
    text: str = ""
    pending: str = ""  # follows the text, and is not settled yet
    goal: str = ""  # a text to copy, shown above the typed one
    after: str = ""  # follows the cursor, while a word in the middle is changed
    message: str = ""  # a prompt, shown in every layout
    banner: str = ""  # what was just said, in large type beside the text
    alert: str = ""  # makes the banner a call for help, with this under it
    dim: bool = False  # for rest: no text, and as little light as will do
    map: Map | None = None
    spectrum: Spectrum | None = None
    status: Status = Status()
    epoch: int = 0  # a new value restarts every box at its phase

    def without_flicker(self) -> "Scene":
        """A copy in which every box is steady."""
        boxes = tuple(box.model_copy(update={"flickers": False}) for box in self.boxes)
        return self.model_copy(update={"boxes": boxes})
