"""All that a run is asked to do."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from bci_online.decoding.catalogue import build_decoder
from bci_online.decoding.profile import Profile, with_profile
from bci_online.engine import Build
from bci_online.settings.sections import Settings, default_settings


@dataclass(frozen=True, kw_only=True)
class Options:
    """Most stand for the flag of the same name. The source is the setting `source.name`."""

    name: str = "app"  # names the recordings and the saved profile, so each app should have its own
    settings: Settings = field(default_factory=default_settings)
    targets_hz: tuple[float, ...] | None = None  # None takes the profile's, or else the speller's
    profile: Profile | None = None  # in place of the saved one; neither is then changed
    person: str | None = None
    duration_s: float | None = None
    headless: bool = False
    remote_screen: str | None = None
    accept_flicker: bool = False
    markers: bool = False
    record: Path | None = None  # in place of a new file in the person's folder
    no_record: bool = False
    # The last two are for the commands, which know which settings were spelt out, and how to load a study's decoder.
    layered: Callable[[Profile], Settings] | None = None
    builder: Callable[[Profile | None], Build] = lambda _: build_decoder

    def settings_with(self, profile: Profile | None) -> Settings:
        """A profile's settings lie under the user's own, so they count only where `settings` has the default."""
        if not profile:
            return self.settings
        if self.layered:
            return self.layered(profile)
        defaults = default_settings()
        own = {
            section: {key: value for key, value in values if value != getattr(getattr(defaults, section), key)}
            for section, values in self.settings
        }
        return with_profile(defaults, profile).changed(own)

    @property
    def own_eeg(self) -> bool:
        """A file may well hold somebody else's, which must not reach the person's profile."""
        return not self.settings.source.is_file
