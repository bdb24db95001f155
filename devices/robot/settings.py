"""The `robot` section of the settings."""

from typing import Literal, Self

from pydantic import BaseModel, Field, PositiveFloat, model_validator

from translation import _


class RobotSettings(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """Which robot to drive, how it is built, and how far a step goes. config.yaml gives the meaning of each."""

    targets_hz: tuple[PositiveFloat, ...]
    name: str
    left_motor: Literal["A", "B", "C", "D"]
    right_motor: Literal["A", "B", "C", "D"]
    left_reversed: bool
    right_reversed: bool
    speed_pct: int = Field(ge=1, le=100)
    step_cm: PositiveFloat
    turn_deg: float = Field(gt=0, le=180)
    wheel_cm: PositiveFloat
    track_cm: PositiveFloat
    sensor: Literal["touch", "ultrasonic"] | None
    sensor_port: int = Field(ge=1, le=4)
    clearance_cm: PositiveFloat

    @model_validator(mode="after")
    def _two_motors(self) -> Self:
        if self.left_motor == self.right_motor:
            raise ValueError(_("left_motor and right_motor are both {}; give each wheel its own port", self.left_motor))
        return self
