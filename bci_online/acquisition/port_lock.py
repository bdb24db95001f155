"""Keeps two runs off one serial port. Linux and macOS would let each read half of the packets."""

import os
import sys

from bci_online.errors import HeadsetError
from translation import _


class PortLock:
    """The lock is the one that pyserial takes, so it also keeps a headset off the port of an EV3 that is in use."""

    def __init__(self, port: str | None) -> None:
        self._port = port
        self._descriptor: int | None = None

    def take(self) -> None:
        if sys.platform != "win32" and self._port:
            import fcntl

            try:
                self._descriptor = os.open(self._port, os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY)
                fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                self.release()
                raise HeadsetError(
                    _("Another program is using {}. Close it, and any other run of bci-online.", self._port)
                ) from None
            except OSError:
                # BrainFlow meets the same fault, and its error is the one that gets explained.
                self.release()

    def release(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None
