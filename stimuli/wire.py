"""The messages between a `Window` and its process: one JSON object a line. After `Setup`, only scenes go down."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, TypeAdapter

from stimuli.reports import Report
from stimuli.settings import ScreenSettings
from stimuli.timing import Timing


class Setup(BaseModel, frozen=True):
    settings: ScreenSettings  # its back end is never "auto"
    targets_hz: tuple[float, ...]
    warn: bool  # of photosensitivity
    ask: bool  # whether to go on with bad timing


class Opened(BaseModel, frozen=True):
    kind: Literal["opened"] = "opened"


class Accepted(BaseModel, frozen=True):
    """The person accepted the photosensitivity warning."""

    kind: Literal["accepted"] = "accepted"


class MeasuredTiming(BaseModel, frozen=True):
    kind: Literal["measured"] = "measured"
    timing: Timing


class Ready(BaseModel, frozen=True):
    kind: Literal["ready"] = "ready"


class Failed(BaseModel, frozen=True):
    kind: Literal["failed"] = "failed"
    error: str  # the name of a class in stimuli.errors
    message: str


Message = Report | Opened | Accepted | MeasuredTiming | Ready | Failed
MESSAGE: TypeAdapter[Message] = TypeAdapter(Annotated[Message, Field(discriminator="kind")])
