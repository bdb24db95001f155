"""What comes out of the engine, and what besides samples goes in. Times are seconds from the first sample."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal, get_args

from pydantic import TypeAdapter

from translation import N_

Action = Literal["switch", "delete", "undo", "stop", "call"]
State = Literal["off", "calling", "on", "leaving"]
Condition = Literal["good", "missing", "flat", "railed", "mains", "noisy"]


@dataclass(frozen=True)
class Selection:
    """The person chose a box: `target` is its index among the targets, and `frequency` its flicker in Hz."""

    time: float
    frequency: float
    target: int
    # Of a look at each target; what is left of 1 is rest's. Empty for a decoder that computes none.
    probabilities: tuple[float, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Evidence:
    """How near each target is to being selected, 0 to 1, and the target that a gaze still rests on."""

    time: float
    progress: tuple[float, ...]
    steady: int | None


@dataclass(frozen=True)
class Round:
    """A paced selection starts."""

    time: float


@dataclass(frozen=True)
class Blink:
    """One blink, natural or deliberate."""

    time: float  # of its peak


@dataclass(frozen=True)
class Gesture:
    """A deliberate run of blinks. It has an action where the settings give it one and the system's state allows it."""

    time: float
    count: int
    action: Action | None = None


@dataclass(frozen=True)
class Brake:
    """A blink of a run, from the second on: the robot does not wait for the run to end."""

    time: float


@dataclass(frozen=True)
class Switch:
    """The system was switched on or off."""

    time: float
    active: bool


@dataclass(frozen=True)
class Mode:
    """The switch's full state. `calling` waits for a look at the start box, `leaving` for a look away."""

    time: float
    state: State


@dataclass(frozen=True)
class Electrode:
    """A channel's condition has changed."""

    time: float
    channel: str
    condition: Condition


@dataclass(frozen=True)
class Gap:
    """Samples are missing on every channel, too many to bridge."""

    time: float


@dataclass(frozen=True)
class Fault:
    """Something went wrong, or came right again."""

    time: float
    kind: str  # stall, resumed, loss, repeat, overrun, rate, stale, frames, screen, disk, recording, faint or device
    message: str


# The engine's own stall, and its end. Recordings hold these words, and `from_outside` goes by them.
FROZEN = N_("The same EEG is arriving again and again, so it is not used. Check the headset, and restart its sender.")
THAWED = N_("New EEG is arriving again.")

Event = Selection | Evidence | Round | Blink | Gesture | Brake | Switch | Mode | Electrode | Gap | Fault


@dataclass(frozen=True)
class Toggle:
    """The space bar."""


@dataclass(frozen=True)
class Rest:
    """The person has chosen to rest. The system switches off, even one that is otherwise always on."""


@dataclass(frozen=True)
class Prior:
    """How likely each target is to be wanted next."""

    probabilities: tuple[float, ...]


@dataclass(frozen=True)
class Keep:
    """The selection made at this time was not undone, so the decoder may learn from it."""

    selected_at: float


@dataclass(frozen=True)
class Onset:
    """From this sample on, each target's brightness follows sin(2π (f t + phase)). With no phases, all are zero."""

    sample: int
    phases: tuple[float, ...] = ()  # in cycles, one for each target


@dataclass(frozen=True)
class Force:
    """Choose a target from the last `window_s` seconds, however weak the evidence. For scoring only."""

    window_s: float


@dataclass(frozen=True)
class Rules:
    """What an app asks of a look before it counts as a choice. They hold until the next `Rules`."""

    reading_s: float = 0.0  # after a selection or a new page, the EEG of this long is not used
    look_s: float = 0.0  # the gaze must rest on a box this long
    hold_s: float = 0.0  # the box just selected needs a look away and back, or a gaze this long; 0 needs neither
    brake_holds: bool = False  # after a brake, nothing is selected until the gaze has left its box
    patient: bool = False  # a selection makes the next one no likelier, and the flicker runs on through it
    forced: bool = False  # a paced round selects its best target however weak the evidence, as experiments may ask


@dataclass(frozen=True)
class Page:
    """The boxes have changed without a selection: what they stand for, or else only their frequencies."""

    meaning: bool = True


@dataclass(frozen=True)
class Showing:
    """The screen has stopped drawing, or draws again. Nothing is selected in between."""

    drawing: bool


Input = Toggle | Rest | Prior | Keep | Onset | Force | Rules | Page | Showing
Stamped = tuple[int, Input]  # the number of samples that came before it

_READERS: dict[str, TypeAdapter[Any]] = {
    kind.__name__.lower(): TypeAdapter(kind) for kind in (*get_args(Event), *get_args(Input))
}


def from_outside(event: Event) -> bool:
    """Whether it arose outside the engine, so that a replay cannot give it again."""
    return isinstance(event, Fault) and event.kind != "faint" and event.message not in (FROZEN, THAWED)


def to_json(item: Event | Input) -> dict[str, Any]:
    """Its fields, and under "event" its class's name in lower case."""
    lists = {"probabilities": list(item.probabilities)} if isinstance(item, Selection) else {}
    return {"event": type(item).__name__.lower(), **asdict(item), **lists}


def from_json(fields: dict[str, Any]) -> Event | Input:
    """The reverse of `to_json`; raises KeyError or ValueError for anything else."""
    return _READERS[fields["event"]].validate_python(fields)
