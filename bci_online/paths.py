"""Where the user's own files live."""

import os
import re
import unicodedata
from pathlib import Path

from platformdirs import user_data_path

from bci_online.errors import InputError
from translation import _


def home() -> Path:
    """The folder for profiles, words, text and recordings. It may not exist yet."""
    return Path(os.environ.get("BCI_ONLINE_HOME") or user_data_path("bci-online", appauthor=False))


def person_folder(person: str | None) -> Path:
    """Where one person's profiles, words, text and recordings live, for a computer that several people use."""
    if person is None:
        return home()
    person = unicodedata.normalize("NFC", person).strip()
    if not re.fullmatch(r"\w[\w -]{0,63}", person):
        raise InputError(_('"{}" cannot name a folder. Use letters, digits, spaces and hyphens for --person.', person))
    return home() / "people" / person


def profile_path(app: str, person: str | None = None) -> Path:
    """The profile that live runs load and go on teaching. Each app has its own, as their targets differ."""
    return person_folder(person) / "profiles" / f"{app}.json"


def recordings_folder(chosen: Path | None, person: str | None = None) -> Path:
    """Where live runs are recorded. `chosen` is the setting `recording.folder`."""
    return (chosen or person_folder(person) / "recordings").expanduser()


def settings_path(person: str | None = None) -> Path:
    """The settings that live commands load by themselves."""
    return person_folder(person) / "settings.yaml"


def consent_path(person: str | None = None) -> Path:
    """Remembers that this person accepted the flicker warning."""
    return person_folder(person) / "flicker-accepted"
