"""A person's profile: plain JSON, so loading one runs no code."""

import errno
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, PositiveFloat, ValidationError

from bci_online.errors import InputError
from bci_online.settings.sections import Settings
from bci_online.textfile import read_text
from devices.private import private_folder, write_private
from devices.speller.settings import PROGRAMS
from translation import _

VERSION = 3
MAX_BYTES = 200_000_000


class Profile(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    format: Literal["bci-online profile"] = "bci-online profile"
    version: Literal[1, 2, 3] = 3
    decoder: str
    targets_hz: tuple[PositiveFloat, ...] = ()
    channels: tuple[str, ...] = ()  # none: whichever posterior channels there are
    model: dict[str, Any] = {}  # the decoder's own numbers
    settings: dict[Literal["blinks", "switch", "speller"], dict[str, Any]] = {}  # fitted to the person


def load_profile(path: Path) -> Profile:
    """A profile of this release or an earlier one. Raises InputError for any other file."""
    return parse_profile(read_text(path, "profile", MAX_BYTES), f'"{path}"')


def parse_profile(text: str, origin: str) -> Profile:
    try:
        return Profile.model_validate_json(text)
    except ValidationError as error:
        raise InputError(f"{origin} {_fault(error)}") from None


def _fault(error: ValidationError) -> str:
    faults = {".".join(map(str, fault["loc"])): fault for fault in error.errors()}
    version = faults["version"]["input"] if "version" in faults else None
    if "format" not in faults and isinstance(version, int) and version > VERSION:
        return _(
            "is a profile of version {0}, and this release reads {1}. Upgrade, or calibrate again.", version, VERSION
        )
    where, first = next(iter(faults.items()))
    reason = f"{where}: {first['msg']}" if where else first["msg"]
    return _("is not a profile, or is damaged ({}). Make one with: bci-online calibrate", reason[:100])


def imagery_targets(profile: Profile | None) -> dict[str, float]:
    """The target that each movement stands for, where the profile is for motor imagery and nothing need flicker."""
    if not profile or profile.model.get("flicker", True):
        return {}
    return dict(zip(profile.model.get("classes", ()), profile.targets_hz, strict=False))


def with_profile(settings: Settings, profile: Profile) -> Settings:
    """The settings with the profile's decoder, and with those that were fitted to its person."""
    fitted = profile.model_dump(include={"settings"})["settings"]
    changed = settings.changed({**fitted, "decoder": {"name": profile.decoder}}, "the profile")
    if any(getattr(changed.speller, name) != getattr(settings.speller, name) for name in PROGRAMS):
        raise InputError(_("The profile names a program to run, which only your own settings may do. Calibrate again."))
    return changed


def check_writable(path: Path) -> None:
    """Lets a command refuse before its work. An earlier profile may be replaced, and no other file."""
    try:
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, _("it is a folder"))
        if path.is_file() and path.stat().st_size and not _is_profile(path):
            raise InputError(_('"{}" exists and is not a profile, so it is kept. Choose another name.', path))
        private_folder(path.parent)
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise _unwritable(path, error) from None


def _is_profile(path: Path) -> bool:
    """A damaged profile counts too. A run's recording does not: it holds a profile, but does not begin as one."""
    with suppress(InputError):
        text = read_text(path, "profile", MAX_BYTES)
        return text.lstrip().startswith("{") and '"bci-online profile"' in text
    return False


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(_('Cannot write the profile "{0}": {1}. Choose another path.', path, error.strerror))


def save_profile(profile: Profile, path: Path) -> None:
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe must be written to, never replaced.
            path.write_text(profile.model_dump_json(), encoding="utf-8")
        else:
            write_private(path.resolve(), profile.model_dump_json())
    except OSError as error:
        raise _unwritable(path, error) from None
