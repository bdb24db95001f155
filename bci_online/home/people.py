"""Who uses this computer, and each one's saved settings. The name None is the folder that needs no --person."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from bci_online import paths
from bci_online.errors import InputError
from bci_online.settings.editing import Changes
from bci_online.settings.saving import load_saved, save, unsaved
from bci_online.settings.sections import Settings, default_settings
from devices.private import keep_a_copy, write_private

_LAST = "last-person"


def everyone() -> list[str | None]:
    """Those who have settings."""
    named = sorted(path.parent.name for path in paths.home().glob("people/*/settings.yaml"))
    return [*([None] if paths.settings_path().exists() else []), *named]


def last_person() -> str | None:
    """Whoever was chosen last, or else the first. There must be somebody."""
    people = everyone()
    with suppress(OSError, UnicodeError):
        if (name := (paths.home() / _LAST).read_text(encoding="utf-8") or None) in people:
            return name
    return people[0]


def remember(person: str | None) -> None:
    """For `last_person`."""
    with suppress(OSError):
        write_private(paths.home() / _LAST, person or "")


def settings_of(person: str | None, base: Settings | None = None, source: str | None = None) -> Settings:
    """Their saved settings over `base`. Those of their headset are left out if `source` names another."""
    saved, base = load_saved(paths.settings_path(person)), base or default_settings()
    return saved.over(base, source) if saved else base


def settings_in_use(person: str | None) -> Settings:
    """With what calibration has fitted, as the speller will have them."""
    from bci_online.decoding.profile import load_profile, with_profile

    base = default_settings()
    with suppress(InputError):  # the speller also runs with a profile that is missing or broken
        base = with_profile(base, load_profile(paths.profile_path("speller", person)))
    return settings_of(person, base)


def change(person: str | None, changes: Changes) -> None:
    """Writes these into their settings file, and leaves the rest of it as it is."""
    if changes:
        save(changes, paths.settings_path(person))


def take_headset(person: str | None, source: Mapping[str, Any], others: Mapping[str, Any]) -> None:
    """`source` is the settings' section of that name, and `others` are whole sections."""
    before = settings_of(person, source=source["name"])
    # Whoever only picks another port keeps the wiring that they have given.
    wanted = {**source, "names": before.source.names or source.get("names")}
    change(person, unsaved(before.changed({**others, "source": wanted}), paths.settings_path(person)))


def set_aside(person: str | None) -> None:
    """Takes a broken settings file out of use, and keeps a copy of it."""
    with suppress(OSError):  # if it stays, its error is shown again
        keep_a_copy(path := paths.settings_path(person))
        path.unlink()
