"""Keeps the computer, and its screen, from sleeping. The person presses no key for an hour, and could not wake it."""

import logging
import subprocess
import sys
import threading
from contextlib import suppress

from translation import N_, _

log = logging.getLogger(__name__)

RELEASE_S = 1.0  # every system also lets go by itself when the process ends
_REFUSED = N_(
    "This computer could not be told to stay awake. In its power settings, switch off sleep, screen "
    "blanking and the screen lock."
)


class StayAwake:
    """Until it is closed. A thread does the asking, so a system that is slow or refuses holds nothing up."""

    def __init__(self, *, screen: bool, warn: bool = False) -> None:
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._hold, args=(screen, warn), name="awake", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Let the computer sleep again."""
        self._closing.set()
        self._thread.join(RELEASE_S)

    def _hold(self, screen: bool, warn: bool) -> None:
        if not (self._through_desktop(screen) or self._through_logind()) and warn:
            log.warning(_(_REFUSED))

    def _through_desktop(self, screen: bool) -> bool:
        """Windows, macOS, and a Linux desktop's D-Bus, under X11 and Wayland alike."""
        with suppress(Exception):  # each of wakepy's methods has errors of its own
            from wakepy import keep

            with (keep.presenting if screen else keep.running)(on_fail="pass") as mode:
                return bool(mode.active) and self._closing.wait()
        return False

    def _through_logind(self) -> bool:
        """For desktops without that D-Bus service, such as Sway. `cat` ends with its input, so with this process."""
        if sys.platform != "linux":
            return False
        command = ["systemd-inhibit", "--what=idle", "--who=bci-online", "--why=A run is under way", "cat"]
        pipe, quiet = subprocess.PIPE, subprocess.DEVNULL
        with (
            suppress(OSError),
            subprocess.Popen(command, bufsize=0, stdin=pipe, stdout=pipe, stderr=quiet, start_new_session=True) as held,
        ):
            assert held.stdin and held.stdout
            # The echo shows that the lock was granted.
            held.stdin.write(b"\n")
            return bool(held.stdout.read(1)) and self._closing.wait()
        return False
