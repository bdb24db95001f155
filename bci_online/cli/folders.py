"""The folder that --output names."""

import logging
import os
from pathlib import Path

from bci_online.errors import InputError
from devices.private import private_folder

log = logging.getLogger(__name__)


def require_folder(folder: Path) -> None:
    """Makes it if need be. A command calls this before its minutes of work, not after."""
    try:
        private_folder(folder)
    except OSError as error:
        raise InputError(f'Cannot make the folder "{folder}": {error.strerror}. Choose another.') from None
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f'"{folder}" is not a folder that you can write to. Choose another.')


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    """Each under its name, in place of an earlier one."""
    for name, content in files.items():
        try:
            (folder / name).touch(mode=0o600)
            (folder / name).write_bytes(content)
        except OSError as error:
            raise InputError(
                f'Cannot write "{folder / name}": {error.strerror}. Close it, or choose another folder.'
            ) from None
    log.info('Wrote %s to "%s".', ", ".join(files), folder)
