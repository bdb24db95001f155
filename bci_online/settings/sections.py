"""The settings: config.yaml's defaults, under a profile's, under the user's files, under the flags."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PositiveFloat

from bci_online.events import Action
from bci_online.settings.reading import read_yaml, validate
from devices.robot.settings import RobotSettings
from devices.speller.settings import SpellerSettings
from stimuli.settings import ScreenSettings
from translation import _

Seconds = Annotated[float, Field(gt=0, le=3600)]
MAINS_HZ = (50.0, 60.0)


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class SourceSettings(Section):
    """The `source` section: which headset or file to read, and what it does not say about itself."""

    name: str | None
    port: str | None
    brainflow: dict[str, str | int]
    commands: tuple[Annotated[str, Field(min_length=1)], ...] = ()
    names: tuple[str, ...] | None
    rate_hz: float | None = Field(gt=0, le=100_000)
    unit: Literal["uV", "mV", "V", "nV"] | None
    keep: tuple[str, ...] | None = None
    stream: str | None = None
    mains_hz: float | None = Field(ge=45, le=65)
    connect_s: Seconds
    stall_s: Seconds
    buffer_s: float = Field(ge=2, le=600)

    @property
    def is_file(self) -> bool:
        """Whether a recording is played in place of a headset."""
        return (self.name or "").lower().startswith("file:")

    @property
    def is_simulated(self) -> bool:
        """Whether a simulated person stands in for a headset."""
        return (self.name or "").lower().partition(":")[0] == "simulated"

    @property
    def first_mains_hz(self) -> float:
        """For what must be built before there is hum to go by."""
        return self.mains_hz or MAINS_HZ[0]


class ChannelSettings(Section):
    decode: tuple[str, ...] | None
    posterior: tuple[str, ...]
    frontal: tuple[str, ...]


class DecoderSettings(Section):
    name: str
    caution: float = Field(ge=0, le=1)
    window_s: float | None = Field(ge=0.1, le=60)
    shift_s: float = Field(ge=0, le=60)
    learn: bool
    band_hz: tuple[PositiveFloat, PositiveFloat]
    harmonics: int = Field(ge=1, le=10)
    sliding_s: float = Field(ge=0.5, le=60)
    dwell_s: Seconds
    threshold: PositiveFloat | None
    mec_power: Literal["snr", "plain"]


class BlinkSettings(Section):
    threshold_uv: PositiveFloat | None
    min_gap_s: float = Field(ge=0.05, le=1)
    max_gap_s: float = Field(ge=0.2, le=3)
    gesture_uv: PositiveFloat | None
    polarity: Literal["up", "down"] | None


class SwitchSettings(Section):
    mode: Literal["gaze", "blink", "key", "none"]
    confirm: bool
    start_hz: float | None = Field(gt=0, lt=15)
    call_s: Seconds
    leave_s: Seconds
    idle_s: float | None = Field(ge=20, le=86_400)
    offer_gap_s: float = Field(180, ge=15, le=3600)
    patience: int = Field(ge=1)
    gestures: dict[Annotated[int, Field(ge=2, le=4)], Action]


class RecordingSettings(Section):
    enabled: bool
    folder: Path | None


class Settings(Section):
    """Every setting, checked and frozen. config.yaml gives the meaning of each."""

    source: SourceSettings
    channels: ChannelSettings
    decoder: DecoderSettings
    blinks: BlinkSettings
    switch: SwitchSettings
    speller: SpellerSettings
    robot: RobotSettings
    screen: ScreenSettings
    recording: RecordingSettings

    def changed(self, changes: Mapping[str, Any], origin: str = "the flags") -> "Settings":
        """These settings with some replaced, as in `changed({"decoder": {"name": "cca"}})`."""
        return validate(Settings, changes, origin, base=self.model_dump())


def default_settings() -> Settings:
    """The settings of config.yaml, with none of the user's files."""
    # A wheel carries the defaults inside the package; a checkout keeps them at its top.
    package = Path(__file__).parents[1]
    path = package / "config.yaml" if (package / "config.yaml").exists() else package.parent / "config.yaml"
    return validate(Settings, read_yaml(path, _("settings file")), str(path))


def with_file(settings: Settings, path: Path) -> Settings:
    """These settings, changed as a YAML file says. Raises InputError if the file is missing or wrong."""
    return settings.changed(read_yaml(path, _("settings file")), f'"{path}"')
