"""One run at a time on a person's folder. Two would each save their own text and profile over the other's."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from bci_online.errors import InputError
from devices.private import private_folder
from translation import _


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The lock is the operating system's, so it ends with the process, however that ends."""
    lock = FileLock(folder / ".lock", timeout=0, mode=0o600)
    try:
        private_folder(folder)
        lock.acquire()
    except Timeout:
        raise InputError(
            _(
                'bci-online is already running with the files in "{}", and two runs would overwrite each other\'s '
                "text and profile. End the other run first. For someone else, add --person NAME.",
                folder,
            )
        ) from None
    except (OSError, NotImplementedError):
        # The folder cannot be written, or its disk has no locks. Neither may leave someone unable to speak.
        pass
    try:
        yield
    finally:
        if lock.is_locked:
            with suppress(OSError):  # on Windows, releasing deletes it
                Path(lock.lock_file).unlink()
            lock.release()
