"""The speller's text, typed into whichever application has the focus."""

import io
import queue
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import closing, contextmanager, redirect_stdout
from importlib.util import find_spec
from typing import Protocol

from devices.errors import DeviceExtraError
from devices.speller.alphabet import shared_length
from translation import N_, _

# Under X11 a letter that the layout lacks is put on a spare key; without a pause, a wrong letter comes out.
KEY_S = 0.05
FINISH_S = 3.0
ECHO_S = 1.0  # a key that lands in our own window is heard of within this
_BACKSPACE = "\b"
_NOT_PERMITTED = N_(
    "macOS has not allowed it. In System Settings, Privacy & Security, Accessibility, switch on the "
    "terminal that runs this, and start again"
)


class KeyPresser(Protocol):
    """One system's way to press keys."""

    def tap(self, character: str) -> None:
        """Press and release the key of a character, or of a backspace."""

    def close(self) -> None:
        """Undo any change to the key layout."""


class Keyboard:
    """Presses keys beside the loop. `problem` says why none arrive, if that is known."""

    def __init__(self) -> None:
        module, package = ("Xlib", "python-xlib") if sys.platform == "linux" else ("pynput", "pynput")
        if not find_spec(module):
            raise DeviceExtraError(_('The setting "speller.type_keys" needs {}.', package), "typing")
        self.problem: str | None = None
        self._typed = ""
        self._keys: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._spaces_at: deque[float] = deque(maxlen=100)
        self._closed = False
        self._thread: threading.Thread | None = None
        with self._noticing():
            self._thread = threading.Thread(target=self._work, args=(_open_keys(),), name="keyboard", daemon=True)
            self._thread.start()

    def follow(self, old: str, new: str) -> None:
        """Repeat an edit of the text. Only what was typed from here is ever erased."""
        shared = shared_length(old, new)
        removed, added = old[shared:], new[shared:]
        if removed and self._typed.endswith(removed):
            self._typed = self._typed.removesuffix(removed)
            self._send(_BACKSPACE * len(removed))
        if added and not old and self._typed[-1:].strip():
            added = " " + added  # a new text after a cleared one
        # Enter or Tab could send a message or run a command.
        added = "".join(filter(str.isprintable, added))
        self._typed += added
        self._send(added)

    def pressed_space(self) -> bool:
        """Whether a space that has just arrived is one of those pressed from here. Each counts once."""
        while self._spaces_at:
            if time.monotonic() - self._spaces_at.popleft() < ECHO_S:
                return True
        return False

    def close(self) -> None:
        self._keys.put(None)
        if self._thread:
            self._thread.join(FINISH_S)
        self._closed = True

    def _send(self, keys: str) -> None:
        for key in keys:
            self._keys.put(key)

    def _work(self, keys: KeyPresser) -> None:
        with self._noticing(), closing(keys):
            while (key := self._keys.get()) is not None and not self._closed:
                if key == " ":
                    self._spaces_at.append(time.monotonic())
                keys.tap(key)
                time.sleep(KEY_S)

    @contextmanager
    def _noticing(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # each system's library raises errors of its own
            reason = str(error).partition("\n")[0].rstrip(".") or type(error).__name__
            needs = _(" Linux needs an X11 session.") if sys.platform == "linux" else ""
            self.problem = _(
                "Cannot type into other applications: {0}.{1} The text still appears in the speller.", reason, needs
            )


class _PynputKeys:
    """Build it on the main thread: it reads the key layout, and macOS may kill a process that does so on another."""

    def __init__(self) -> None:
        from pynput.keyboard import Controller, Key

        if sys.platform == "darwin":
            import HIServices  # comes with pynput

            # Without this permission macOS drops the keys in silence, and pynput checks only when it listens.
            if not HIServices.AXIsProcessTrusted():
                raise PermissionError(_(_NOT_PERMITTED))
        self._controller, self._backspace = Controller(), Key.backspace

    def tap(self, character: str) -> None:
        self._controller.tap(self._backspace if character == _BACKSPACE else character)

    def close(self) -> None:
        pass


def _open_keys() -> KeyPresser:
    if sys.platform != "linux":
        return _PynputKeys()
    from devices.x11_keys import X11Keys

    # python-xlib prints its warnings, and standard output may be JSON.
    with redirect_stdout(io.StringIO()):
        return X11Keys()
