"""The real screen, as the rest of the program sees it. The window has its own process, so nothing costs it a frame."""

import logging
import os
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from pydantic import ValidationError

from stimuli.errors import NoDisplayError, NoPsychopyError, ScreenError, ScreenInputError
from stimuli.reports import Closed, Report
from stimuli.scene import Scene
from stimuli.settings import ScreenSettings
from stimuli.targets import collisions, riskiest
from stimuli.timing import Timing
from stimuli.watchdog import Watchdog
from stimuli.wire import MESSAGE, Accepted, Failed, Measured, Message, Opened, Ready, Setup

log = logging.getLogger(__name__)

_HANG_S = 1.0
_DEMO_HANG_S = 10.0  # nothing real moves in a demo, so it can sit out a busy computer or a dragged window
_START_S = 120.0  # PsychoPy's first import on a slow disk takes most of a minute
_ERRORS = {error.__name__: error for error in (NoDisplayError, ScreenError, ScreenInputError)}
_WINDOWS_FLAGS = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(
    subprocess, "ABOVE_NORMAL_PRIORITY_CLASS", 0
)
_CONSENT = "The warning about flickering light was accepted. Delete this file to see it again.\n"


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
        self._scenes: queue.SimpleQueue[Scene | None] = queue.SimpleQueue()
        self._last_words: deque[str] = deque(maxlen=1)
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._writer = threading.Thread(target=self._write, args=(setup,), daemon=True)
        for thread in (self._listener, self._reader, self._writer):
            thread.start()

    def send(self, scene: Scene) -> None:
        self._scenes.put(scene)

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
        raise ScreenError(f"The window did not answer in {timeout_s:.0f} s. Try the other back end (--screen).")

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
            item: Setup | Scene | None = setup
            while item is not None:
                pipe.write(item.model_dump_json().encode() + b"\n")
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
        cause = self._last_words[0] if self._last_words and code > 0 else f"exit code {code}"
        self.messages.put(Closed(error=f"The window died ({cause}). If it happens again, try the other --screen."))

    def _listen(self) -> None:
        """Keep the libraries' chatter from the terminal, but for the line that may explain a crash."""
        assert self._child.stderr
        with self._child.stderr as pipe:
            self._last_words.extend(line.decode(errors="replace").strip() for line in pipe if line.strip())


class Window:
    """A `Screen`. Get one from `open_window`."""

    def __init__(self, process: WindowProcess, backend: str, timing: Timing, hang_s: float) -> None:
        self.backend = backend
        self.timing = timing
        self.pid = process.pid
        self._process = process
        self._watchdog = Watchdog(hang_s)
        self._scene: Scene | None = None
        self._closed = False

    def show(self, scene: Scene) -> None:
        if not self._closed and scene != self._scene:
            self._scene = scene
            self._process.send(scene)

    def poll(self) -> list[Report]:
        reports: list[Report] = []
        while not self._closed and not self._process.messages.empty():
            message = self._process.messages.get()
            assert isinstance(message, Report)
            reports.append(message)
            self._closed = isinstance(message, Closed)
        if not self._closed and self._watchdog.expired(heard=bool(reports)):
            self._closed = True
            self._process.kill()
            error = "The window stopped drawing. Close other programs, and do not drag or hide it during a run."
            reports.append(Closed(error=error))
        return reports

    def close(self) -> None:
        self._closed = True
        self._process.end()


def open_window(
    settings: ScreenSettings,
    targets_hz: Sequence[float],
    *,
    mains_hz: float,
    consent_file: Path,
    accept_flicker: bool,
    demo: bool,
    ask: bool = True,
) -> Window | None:
    """Open the window, warn of photosensitivity and measure the refresh. None if the person declines.

    Bad timing is put to the person as a question, except in a demo and with `accept_flicker`, where it is only logged.
    With `ask=False` it is neither: the caller reports `Window.timing` itself.
    """
    for sentence in collisions(targets_hz, mains_hz):
        log.warning(sentence)
    warn = not accept_flicker and (bool(riskiest(targets_hz)) or not _accepted(consent_file))
    setup = Setup(settings=settings, targets_hz=tuple(targets_hz), warn=warn, ask=ask and not (demo or accept_flicker))
    process, backend = _start(setup)
    window = None
    try:
        if warn:
            log.info("Read the warning in the window. Enter accepts it (in a script: --accept-flicker); Esc quits.")
            if not isinstance(process.expect(), Accepted):
                return None
            _remember(consent_file)
        if not isinstance(measured := process.expect(_START_S), Measured):
            return None
        timing = measured.timing
        if timing.problem and ask:
            log.warning(_timing_warning(timing, asking=setup.ask))
        if isinstance(process.expect(), Ready):
            window = Window(process, backend, timing, _DEMO_HANG_S if demo else _HANG_S)
        return window
    finally:
        if window is None:
            process.end()


def _timing_warning(timing: Timing, asking: bool) -> str:
    if asking:
        return f"{timing.problem} In the window, Enter goes on anyway and Esc quits."
    return f"{timing.problem}" + ("" if timing.synced else f" A timer paces the frames at {timing.refresh_hz:g} Hz.")


def _start(setup: Setup) -> tuple[WindowProcess, str]:
    backend = setup.settings.backend
    installed = find_spec("psychopy") is not None
    if backend == "psychopy" and not installed:
        if sys.version_info >= (3, 13):
            raise ScreenInputError(
                "PsychoPy is not installed, because it has no release for Python 3.13 or later. "
                "Use --screen pygame, or install bci-online with its extra [psychopy] on Python 3.11 or 3.12."
            )
        raise NoPsychopyError("PsychoPy is not installed; --screen pygame does without it.")
    if backend != "auto":
        return _start_with(setup, backend)
    # Whoever names an SDL driver means pygame, and on Linux PsychoPy needs X.
    if (
        not installed
        or os.environ.get("SDL_VIDEODRIVER")
        or (sys.platform == "linux" and not os.environ.get("DISPLAY"))
    ):
        return _start_with(setup, "pygame")
    try:
        return _start_with(setup, "psychopy")
    except ScreenError as error:
        started = _start_with(setup, "pygame")
        log.warning("PsychoPy could not open a window, so pygame draws it. %s", error)
        return started


def _start_with(setup: Setup, backend: str) -> tuple[WindowProcess, str]:
    process = WindowProcess(
        setup.model_copy(update={"settings": setup.settings.model_copy(update={"backend": backend})})
    )
    try:
        opened = process.expect(_START_S)
        assert isinstance(opened, Opened)
    except BaseException:
        process.kill()
        process.end()
        raise
    return process, backend


def _accepted(consent_file: Path) -> bool:
    with suppress(OSError):
        return consent_file.is_file()
    return False


def _remember(consent_file: Path) -> None:
    try:
        consent_file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        consent_file.write_text(_CONSENT, encoding="utf-8")
    except OSError as error:
        log.warning('Could not write "%s" (%s), so the warning will be shown again.', consent_file, error.strerror)
