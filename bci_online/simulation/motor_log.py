"""What an emulated robot was told, and so what its motors do at any time. Times are `time.monotonic()`."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class MotorCommand:
    """A command that reached the motors. A stop has no speeds."""

    time: float
    speeds_pct: Mapping[str, float]  # by the motor's port
    duration_s: float = 0.0
    coasts: bool = False  # a stop that lets the motors go


class MotorLog:
    """Subclasses give `told`, oldest first."""

    told: list[MotorCommand]

    @property
    def moves(self) -> list[MotorCommand]:
        """The commands that were not stops."""
        return [told for told in self.told if told.speeds_pct]

    def still_from(self) -> float:
        """When the motors stop, or stopped, if nothing more is sent."""
        end = -math.inf
        for told in self.told:
            end = told.time + told.duration_s if told.speeds_pct else min(end, told.time)
        return end

    def running(self) -> bool:
        """Whether a motor turns now."""
        return time.monotonic() < self.still_from()

    def stop_after(self, moment: float) -> MotorCommand | None:
        """The first stop that arrived after this moment."""
        return next((told for told in self.told if told.time >= moment and not told.speeds_pct), None)
