"""The settings file in the user's folder, which live commands load without being asked."""

import logging
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bci_online.errors import InputError
from bci_online.settings.editing import Changes, with_changes
from bci_online.settings.reading import read_yaml, read_yaml_text
from bci_online.settings.sections import Settings, default_settings
from devices.private import keep_a_copy, write_private
from translation import _

log = logging.getLogger(__name__)

_HEADING = """\
# Your settings for bci-online, which the commands check, calibrate, speller, robot, experiment, screen and words load.
# You may edit it. A flag or a --config file overrides what it says.
"""
# These describe one headset, and would be wrong for another.
_OF_THE_HEADSET = {
    "source": {"port", "brainflow", "commands", "names", "rate_hz", "unit", "keep", "stream"},
    "channels": {"decode"},
}
# Only the user may name a robot that later runs will move. The decoder is the profile's to name.
_NEVER_SAVED = (("robot", "name"), ("decoder", "name"))


@dataclass(frozen=True)
class Saved:
    path: Path
    content: dict[str, Any]

    def over(self, settings: Settings, source: str | None = None) -> Settings:
        """`source` is the headset that a flag or --config names, if one does."""
        own = settings.changed(self.content, f'"{self.path}"')
        if source and own.source.name and source.lower() != own.source.name.lower():
            return own.changed(settings.model_dump(include=_OF_THE_HEADSET))
        return own


def load_saved(path: Path) -> Saved | None:
    """None if there is no such file. One that is broken is an error, because a run without it would be another run."""
    if not os.path.lexists(path):
        for misnamed in (path.with_name(f"{path.name}.txt"), path.with_suffix(".yml")):
            if os.path.lexists(misnamed):
                log.warning(_('"{0}" is not read. To use it, rename it to {1}.', misnamed, path.name))
        return None
    try:
        saved = Saved(path, read_yaml(path, _("settings file")))
        saved.over(default_settings())
    except InputError as error:
        raise InputError(_("{} To run without this file, add --no-saved-settings.", error)) from None
    return saved


def unsaved(settings: Settings, path: Path) -> Changes:
    """What the file at `path` would have to be told, for a run with no flags to have these settings."""
    saved = load_saved(path)
    before = (saved.over(default_settings()) if saved else default_settings()).model_dump(mode="json")
    changes = {
        (section, key): value
        for section, values in settings.model_dump(mode="json").items()
        for key, value in values.items()
        if value != before[section][key] and (section, key) not in _NEVER_SAVED
    }
    if folder := changes.get(("recording", "folder")):
        # Tomorrow's command may be typed in another folder.
        changes["recording", "folder"] = str(Path(folder).expanduser().absolute())
    return changes


def save(changes: Changes, path: Path) -> Path | None:
    """Writes the changes into the file. If there was one, returns a copy of it as it was."""
    existed = path.exists()
    text = with_changes(read_yaml_text(path, _("settings file")) if existed else _HEADING, changes, path)
    try:
        earlier = keep_a_copy(path) if existed else None
        write_private(path.resolve(), text)
    except OSError as error:
        raise InputError(_('Cannot write "{0}": {1}. Check that folder.', path, error.strerror)) from None
    return earlier
