"""The seam that every robot stands behind."""

from dataclasses import dataclass
from typing import Protocol

from devices.robot.errors import Refusal

MAX_MOVE_S = 2.0
MAX_WAIT_S = 0.5  # a move that has waited longer is dropped
LOW_BATTERY_PCT = 10
FULL_SPEED_DEG_S = 1000  # what a speed of 100 means, at the wheel: about the most that a large EV3 motor gives


@dataclass(frozen=True)
class Move:
    """Wheel speeds, positive forward, and the time limit after which the robot stops by itself."""

    left_pct: int
    right_pct: int
    duration_s: float

    def __post_init__(self) -> None:
        if not 0 < self.duration_s <= MAX_MOVE_S:
            raise ValueError(f"A move lasts more than 0 s and at most {MAX_MOVE_S:g} s, not {self.duration_s} s.")
        if not 0 < max(abs(self.left_pct), abs(self.right_pct)) <= 100:
            raise ValueError(f"A move's faster wheel turns at 1 to 100%, unlike {self.left_pct}, {self.right_pct}.")

    @property
    def duration_ms(self) -> int:
        """The time limit in whole milliseconds, and never 0."""
        # LEGO's firmware reads a duration of 0 as "run for ever".
        return max(1, round(self.duration_s * 1000))


@dataclass(frozen=True)
class Reading:
    """What a robot reports about itself."""

    battery_pct: int | None = None
    blocked: bool = False  # the sensor finds something ahead
    unplugged: tuple[Refusal, ...] = ()  # one for each motor or sensor that is not where the settings say


class Robot(Protocol):
    """Each call returns once the robot has acknowledged it, or raises one of `devices.robot.errors`."""

    def move(self, move: Move) -> None:
        """Start this move in place of any other."""

    def stop(self) -> None:
        """End any move at once."""

    def read(self) -> Reading:
        """Ask for the battery, the sensor, and what is unplugged."""

    def close(self) -> None:
        """Send a last stop and let go of the link. Never raises."""
