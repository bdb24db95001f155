"""Other programs, run with no shell, and ended together with whatever they have started."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any


def start(command: Sequence[str], **options: Any) -> subprocess.Popen[bytes]:
    """Raises OSError. With no shell to do it, `~` is expanded here."""
    words = [os.path.expanduser(word) for word in command]  # noqa: PTH111  (a word need not be a path)
    quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    return subprocess.Popen(words, start_new_session=True, creationflags=no_window, **(quiet | options))


def end(process: subprocess.Popen[bytes]) -> None:
    """Does not wait. A user's script is often a pipeline, whose player would otherwise go on."""
    if process.returncode is not None:
        return
    with suppress(OSError):
        if sys.platform == "win32":
            start(["taskkill", "/F", "/T", "/PID", str(process.pid)])
        else:
            os.killpg(process.pid, signal.SIGKILL)
