"""The person's text on disk, written beside the loop so that a slow disk cannot hold it up."""

import re
import threading
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from translation import _

CLOSE_S = 5.0


class Saver:
    """Runs the latest job for each file in a thread. A job that fails is tried again with the next, and at the end."""

    def __init__(self) -> None:
        self.problem: str | None = None
        self._jobs: dict[Path, Callable[[], None]] = {}
        self._due = self._closing = False
        self._wake = threading.Condition()
        self._thread = threading.Thread(target=self._work, name="saver", daemon=True)
        self._thread.start()

    def submit(self, path: Path, job: Callable[[], None]) -> None:
        with self._wake:
            self._jobs[path] = job
            self._due = True
            self._wake.notify()

    def close(self) -> None:
        with self._wake:
            self._due = self._closing = True
            self._wake.notify()
        self._thread.join(CLOSE_S)
        if self._thread.is_alive():
            self.problem = _("The disk does not answer, so the last letters may not be saved.")

    def _work(self) -> None:
        closing = False
        while not closing:
            with self._wake:
                self._wake.wait_for(lambda: self._due)
                jobs, self._jobs, self._due, closing = self._jobs, {}, False, self._closing
            problem = None
            for path, job in jobs.items():
                try:
                    job()
                except OSError as error:
                    problem = problem or (
                        _(
                            'Cannot save in "{0}": {1}. Typing goes on, and is saved once the folder can be written.',
                            path.parent,
                            error.strerror,
                        )
                    )
                    with self._wake:
                        self._jobs.setdefault(path, job)
            self.problem = problem


class Texts:
    """A numbered file for each text. Clearing starts another, and leaves the cleared one on disk."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "texts"
        self.history_path = folder / "history.txt"  # a line for each thing said or cleared, newest first
        numbered = [(re.match(r"\d+(?=_)", path.name), path) for path in self._folder.glob("*.txt")]
        found = sorted((int(number[0]), path) for number, path in numbered if number)
        self.paths = [path for _, path in found]  # oldest first
        self._number = found[-1][0] if found else 0

    def new_path(self) -> Path:
        self._number += 1
        return self._folder / f"{self._number:05d}_{datetime.now():%Y-%m-%d_%H%M%S}.txt"

    def erase(self) -> int:
        """Delete the texts, the history, and any that a crash left half written. Returns how many texts there were."""
        halves = (*self._folder.glob(".*.txt.*"), *self._folder.parent.glob(".history.txt.*"))
        for path in (*self.paths, *self._folder.parent.glob("history*.txt"), *halves):
            path.unlink(missing_ok=True)
        return len(self.paths)
