"""One run at a time on each app's files in a folder. Two would save their text and profile over each other."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from bci_online.errors import InputError
from devices.private import private_folder
from translation import _


@contextmanager
def locked(folder: Path, apps: Sequence[str] = ("speller", "robot")) -> Iterator[None]:
    """Holds the files of these apps. The lock is the system's, so it ends with the process, however that ends."""
    with ExitStack() as locks:
        for app in apps:
            locks.enter_context(_locked(folder, app))
        yield


@contextmanager
def _locked(folder: Path, app: str) -> Iterator[None]:
    lock = FileLock(folder / f".{app}.lock", timeout=0, mode=0o600)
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
