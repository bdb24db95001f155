"""Folders and files that only the user can read: they hold EEG and typed text."""

import os
import tempfile
from pathlib import Path


def private_folder(path: Path) -> None:
    # mkdir's own `parents` would give the folders above the default permissions.
    for folder in reversed((path, *path.parents)):
        if not folder.exists():
            folder.mkdir(mode=0o700, exist_ok=True)


def write_private(path: Path, content: str) -> None:
    """Replace the file in one step, so that a crash leaves the old one or the new."""
    private_folder(path.parent)
    handle, temporary = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(handle, "w", encoding="utf-8") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        Path(temporary).replace(path)
    finally:
        Path(temporary).unlink(missing_ok=True)
