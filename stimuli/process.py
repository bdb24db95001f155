"""The window's process: the warning, the measurement, and then frames until Esc or the parent's end."""

import gc
import os
import queue
import sys
import threading
import time
from collections import deque
from typing import BinaryIO, NoReturn

from stimuli.backends import Backend, Click, Quit, open_backend
from stimuli.drawing.dialog import Dialog, draw_dialog
from stimuli.drawing.picture import draw_scene
from stimuli.errors import ScreenError, ScreenInputError
from stimuli.presenter import Presenter
from stimuli.reports import Closed, Key
from stimuli.scene import Scene
from stimuli.targets import listed, refuse_unshowable, riskiest, widespread
from stimuli.timing import Timing, measure_screen
from stimuli.wire import Accepted, Failed, MeasuredTiming, Message, Opened, Ready, Setup
from stimuli.wording import WORDING, Wording
from translation import set_language

_PARENT_LOST_S = 2.5  # a run that hangs or is suspended could no longer end the flicker


class _Left(Exception):
    """Esc, or the window's close button."""


class _Parent:
    """The pipes. Their threads only ever wait, so they do not hold the drawing up."""

    def __init__(self) -> None:
        # Whatever a library prints, from Python or from C, goes to standard error and not among the messages.
        self._out = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        # On Windows, loading a library can block for as long as a thread waits on standard input itself.
        source = os.fdopen(os.dup(0), "rb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        self.setup = Setup.model_validate_json(source.readline())
        self._latest: deque[bytes] = deque(maxlen=1)
        self._scene: Scene | None = None
        self._heard_s, self._lost = time.monotonic(), False
        self._outbox: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self._writer = threading.Thread(target=self._write, daemon=True)
        self._writer.start()
        threading.Thread(target=self._read, args=(source,), daemon=True).start()

    def scene(self) -> Scene | None:
        """The scene to show, if it has changed since the last call. Nothing flickers while the parent is silent."""
        lost, new = time.monotonic() - self._heard_s > _PARENT_LOST_S, bool(self._latest)
        if new:
            self._scene = Scene.model_validate_json(self._latest.pop())
        changed, self._lost = new or lost != self._lost, lost
        if not (changed and self._scene):
            return None
        return self._scene.without_flicker() if lost else self._scene

    def tell(self, message: Message) -> None:
        self._outbox.put(message)

    def leave(self, last: Message) -> NoReturn:
        self._outbox.put(last)
        self._outbox.put(None)
        self._writer.join(timeout=0.5)
        os._exit(0)

    def _read(self, source: BinaryIO) -> None:
        for line in source:
            self._heard_s = time.monotonic()
            if line.endswith(b"\n") and line.strip():
                self._latest.append(line)
        # The parent has closed us or died. Go at once, even if the main thread is stuck in a driver.
        os._exit(0)

    def _write(self) -> None:
        while (message := self._outbox.get()) is not None:
            self._out.write(message.model_dump_json().encode() + b"\n")
            self._out.flush()


def main() -> None:
    parent = _Parent()
    try:
        _run(parent)
    except _Left:
        parent.leave(Closed())
    except (ScreenError, ScreenInputError) as error:
        parent.leave(Failed(error=type(error).__name__, message=str(error)))
    except Exception as error:
        print(f"{type(error).__name__}: {error}".splitlines()[0], file=sys.stderr, flush=True)
        os._exit(1)


def _run(parent: _Parent) -> None:
    setup = parent.setup
    set_language(setup.settings.language)
    words = WORDING[setup.settings.language]
    backend = open_backend(setup.settings)
    parent.tell(Opened())
    if setup.warn:
        _ask(backend, warning(words, setup.targets_hz))
        parent.tell(Accepted())
    # A full collection over the libraries' objects takes several frames; frozen objects are left out of it.
    gc.collect()
    gc.freeze()
    timing = _measure(backend, words)
    refuse_unshowable(setup.targets_hz, timing.refresh_hz)
    parent.tell(MeasuredTiming(timing=timing))
    if timing.fault and setup.ask:
        _ask(backend, timing_question(words, timing))
    presenter = Presenter(backend, setup.settings, timing)
    parent.tell(Ready())
    while True:
        for report in presenter.frame(parent.scene()):
            if isinstance(report, Closed):
                raise _Left
            parent.tell(report)


def warning(words: Wording, targets_hz: tuple[float, ...]) -> Dialog:
    risky = riskiest(targets_hz)
    alert = words.riskiest.format(targets=listed(risky)) if risky else ""
    if widespread(targets_hz):
        alert = f"{alert} {words.widespread}".strip()
    return Dialog(words.warning_title, words.warning, alert, words.accept, words.leave)


def timing_question(words: Wording, timing: Timing) -> Dialog:
    return Dialog(words.timing_title, (timing.explain(words),), words.timing_question, words.go_on, words.leave)


def _ask(backend: Backend, dialog: Dialog) -> None:
    """Return once the person agrees."""
    # A key pressed before the question was up is no answer to it.
    _leave_if_asked(backend)
    while True:
        quads, yes, no = draw_dialog(dialog, backend.size())
        backend.load(quads)
        backend.draw(())
        backend.flip()
        for event in backend.events():
            if isinstance(event, Quit) or (isinstance(event, Click) and no.holds(*event)):
                raise _Left
            if event == Key(name="return") or (isinstance(event, Click) and yes.holds(*event)):
                return
        time.sleep(0.02)


def _measure(backend: Backend, words: Wording) -> Timing:
    backend.load(draw_scene(Scene(layout="message", message=words.measuring), backend.size(), words, None))

    def flip() -> None:
        _leave_if_asked(backend)
        backend.draw(())
        backend.flip()

    return measure_screen(flip, backend.stated_hz())


def _leave_if_asked(backend: Backend) -> None:
    if any(isinstance(event, Quit) for event in backend.events()):
        raise _Left
