"""The `speller` section of the settings."""

from typing import Annotated, Literal, get_args

from pydantic import BaseModel, Field, PositiveFloat

LayoutName = Literal["classic", "predictive", "keyboard"]
LAYOUTS: tuple[LayoutName, ...] = get_args(LayoutName)
# These start programs, so only the user's own settings may hold them. A profile or a recording gets passed on.
PROGRAMS = {"voice_command", "call_command"}
Words = Annotated[str, Field(pattern=r"\S")]
Program = tuple[Annotated[str, Field(coerce_numbers_to_str=True, pattern=r"^[^\x00]*$")], ...]


class SpellerSettings(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    targets_hz: tuple[PositiveFloat, ...]
    layout: LayoutName
    language: Literal["tr", "en"]
    look_away_s: PositiveFloat
    reading_s: float = Field(ge=0, le=60)
    look_s: float = Field(ge=0, le=60)
    hold_s: float = Field(ge=0, le=600)
    boxes: tuple[str, ...] | None
    phrases: Annotated[tuple[str, ...], Field(max_length=36)] | None  # six boxes of six
    speak: bool
    type_keys: bool
    key_order: Literal["alphabetical", "q", "f"] = "alphabetical"
    key_reading_s: float = Field(0.5, ge=0, le=60)
    key_look_s: float = Field(0.75, ge=0, le=60)
    case: Literal["upper", "sentence"] = "upper"
    model: str = "builtin"
    hide_obscene: bool = True
    care: dict[Words, Annotated[tuple[Words, ...], Field(max_length=36)]] = {}
    voice: Words | None = None
    voice_rate: float = Field(1.0, ge=0.5, le=2.5)
    voice_command: Program | None = None
    speak_sentences: bool = False
    call_command: Program | None = None
    call_when_lost: bool = False

    def times_in(self, layout: LayoutName) -> tuple[float, float]:
        """The reading time and the shortest look."""
        return (self.key_reading_s, self.key_look_s) if layout == "keyboard" else (self.reading_s, self.look_s)
