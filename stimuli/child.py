"""Starting the window's process, and talking to it without ever waiting for it."""

import queue
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from stimuli.errors import NoDisplayError, ScreenError, ScreenInputError
from stimuli.reports import Closed
from stimuli.scene import Scene
from stimuli.wire import MESSAGE, Failed, Message, Setup
from translation import _

_ERRORS = {error.__name__: error for error in (NoDisplayError, ScreenError, ScreenInputError)}
_WINDOWS_FLAGS = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(
    subprocess, "ABOVE_NORMAL_PRIORITY_CLASS", 0
)


class WindowProcess:
    """The child and its pipes. Threads do the reading and the writing, so that a stuck child blocks nobody."""

    def __init__(self, setup: Setup) -> None:
        # The child must find this very package, installed or not, and no module of the working folder (-P).
        start = "import sys; sys.path.append(sys.argv[1]); from stimuli.process import main; main()"
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", start, str(Path(__file__).parent.parent)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            # Out of reach of the terminal's Ctrl-C: the parent decides when the window goes.
            start_new_session=True,
            creationflags=_WINDOWS_FLAGS,
        )
        self.pid = self._child.pid
        self.messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._scenes: queue.SimpleQueue[Scene | Literal["alive"] | None] = queue.SimpleQueue()
        self._last_words: deque[str] = deque(maxlen=1)
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._writer = threading.Thread(target=self._write, args=(setup,), daemon=True)
        for thread in (self._listener, self._reader, self._writer):
            thread.start()

    def send(self, scene: Scene) -> None:
        self._scenes.put(scene)

    def say_alive(self) -> None:
        self._scenes.put("alive")

    def expect(self, timeout_s: float = float("inf")) -> Message:
        """The next message of the start-up; a failure is raised."""
        deadline_s = time.monotonic() + timeout_s
        while time.monotonic() < deadline_s:
            # Short waits, because Ctrl-C cannot break a long one on Windows.
            with suppress(queue.Empty):
                message = self.messages.get(timeout=0.2)
                if isinstance(message, Failed):
                    raise _ERRORS[message.error](message.message)
                if isinstance(message, Closed) and message.error:
                    raise ScreenError(message.error)
                return message
        raise ScreenError(_("The window did not answer in {:.0f} s. Try the other back end (--screen).", timeout_s))

    def kill(self) -> None:
        self._child.kill()

    def end(self) -> None:
        self._scenes.put(None)
        try:
            self._child.wait(timeout=2)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.wait()
        for thread in (self._writer, self._reader):
            thread.join(timeout=2)

    def _write(self, setup: Setup) -> None:
        assert self._child.stdin
        with suppress(OSError), self._child.stdin as pipe:
            item: Setup | Scene | str | None = setup
            while item is not None:
                pipe.write((b"" if isinstance(item, str) else item.model_dump_json().encode()) + b"\n")
                pipe.flush()
                item = self._scenes.get()

    def _read(self) -> None:
        assert self._child.stdout
        with self._child.stdout as pipe:
            for line in pipe:
                # A child that is killed can leave half a line.
                with suppress(ValidationError):
                    self.messages.put(MESSAGE.validate_json(line))
        self._listener.join(timeout=1)
        code = self._child.wait()
        cause = self._last_words[0] if self._last_words and code > 0 else _("exit code {}", code)
        self.messages.put(Closed(error=_("The window died ({}). If it happens again, try the other --screen.", cause)))

    def _listen(self) -> None:
        """Keep the libraries' chatter from the terminal, but for the line that may explain a crash."""
        assert self._child.stderr
        with self._child.stderr as pipe:
            # Windows' C library reports a failed assertion in UTF-16.
            lines = (line.replace(b"\0", b"").decode(errors="replace").strip() for line in pipe)
            self._last_words.extend(filter(None, lines))
