"""A call for the carer: a chime from the loudspeaker, and a program of the user's own for a bell or a phone."""

import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from devices import programs
from translation import _

CHIME = (sys.executable, "-P", str(Path(__file__).with_name("chime.py")))
STEP_S = 0.1
RETRY_S = 3.0  # a chime that failed is tried again, as the loudspeaker may have been plugged in since
REPEAT_S = 30.0  # the command runs again this often. One that is still running is left alone
GRACE_S = 2.0  # after the call has ended, for the command to finish


class Call:
    """Rings beside the loop. `silent` says why the chime cannot sound, and `unsent` why the `command` failed."""

    def __init__(self, command: Sequence[str] | None = None) -> None:
        self.silent: str | None = None
        self.unsent: str | None = None
        self._command = command
        self._ended: threading.Event | None = None  # of the call that is ringing
        self._threads: list[threading.Thread] = []
        # Better known at the start than when someone needs help.
        if command and not shutil.which(os.path.expanduser(command[0])):  # noqa: PTH111  (it need not be a path)
            self._fail(_("was not found"))

    @property
    def ringing(self) -> bool:
        return self._ended is not None

    def ring(self, ringing: bool) -> None:
        """Starts or ends the call, unless that is done already."""
        if ringing and not self._ended:
            self._ended = threading.Event()
            jobs = (self._sound, self._send) if self._command else (self._sound,)
            threads = [threading.Thread(target=job, args=(self._ended,), name="call", daemon=True) for job in jobs]
            self._threads = [*filter(threading.Thread.is_alive, self._threads), *threads]
            for thread in threads:
                thread.start()
        elif self._ended and not ringing:
            self._ended.set()
            self._ended = None

    def close(self) -> None:
        self.ring(False)
        for thread in self._threads:
            thread.join(GRACE_S + 1)

    def _sound(self, ended: threading.Event) -> None:
        while True:
            with suppress(OSError), programs.start(CHIME, stdin=subprocess.PIPE) as process:
                since = time.monotonic()
                while process.poll() is None and not ended.wait(STEP_S):
                    if time.monotonic() - since > RETRY_S:
                        self.silent = None
                programs.end(process)
            if not ended.is_set():
                self.silent = _(
                    "The call cannot sound. Check that a loudspeaker is connected, and that the sound works."
                )
            if ended.wait(RETRY_S):
                return

    def _send(self, ended: threading.Event) -> None:
        while True:
            due = time.monotonic() + REPEAT_S
            try:
                with programs.start(self._command or ()) as process:
                    while process.poll() is None and not ended.wait(STEP_S):
                        pass
                    with suppress(subprocess.TimeoutExpired):
                        code = process.wait(GRACE_S)
                        self._fail(_("failed with code {}", code) if code else None)
                    programs.end(process)
            except OSError as error:
                self._fail(_("does not start ({})", error.strerror))
            if ended.wait(due - time.monotonic()):
                return

    def _fail(self, cause: str | None) -> None:
        name = self._command[0] if self._command else ""
        remedy = _('Check "speller.call_command", which is a list of words, such as [aplay, bell.wav].')
        self.unsent = cause and _('The program "{0}" for calls {1}. {2}', name, cause, remedy)
