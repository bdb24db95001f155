"""The serial port of an emulated device."""

import os
import sys
import tempfile
from pathlib import Path

from bci_online.errors import InputError


class PseudoTerminal:
    """A program opens `path`, and the device reads and writes `descriptor`.

    The path is a symbolic link, so it stays the same when the device is unplugged and plugged in again.
    """

    def __init__(self, name: str) -> None:
        if sys.platform == "win32":
            raise InputError("An emulated device needs Linux or macOS. On Windows, rehearse with: bci-online demo")
        self._folder = tempfile.TemporaryDirectory()
        self.path = Path(self._folder.name) / name
        self.descriptor = self._program_end = -1

    def plug(self) -> None:
        """Make the port appear."""
        import tty  # Windows lacks it

        self.descriptor, self._program_end = os.openpty()
        tty.setraw(self._program_end)
        self.path.symlink_to(os.ttyname(self._program_end))

    def unplug(self) -> None:
        """Make the port vanish, also for a program that has it open."""
        self.path.unlink()
        os.close(self.descriptor)
        os.close(self._program_end)

    def close(self) -> None:
        """Remove the port's folder."""
        self._folder.cleanup()
