"""The real screen, as the rest of the program sees it. The window has its own process, so nothing costs it a frame."""

import logging
import os
import platform
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from stimuli.awake import StayAwake
from stimuli.child import WindowProcess
from stimuli.errors import NoPsychopyError, ScreenError, ScreenInputError
from stimuli.reports import Closed, Report
from stimuli.scene import Scene
from stimuli.settings import ScreenSettings
from stimuli.targets import collisions, riskiest, widespread
from stimuli.timing import Timing
from stimuli.watchdog import Watchdog
from stimuli.wire import Accepted, MeasuredTiming, Opened, Ready, Setup
from translation import _

log = logging.getLogger(__name__)

HANG_S = 20.0  # dragging a window stops its drawing on Windows, so only a long silence is a hang
_ALIVE_S = 0.25
_START_S = 120.0  # PsychoPy's first import on a slow disk takes most of a minute
_CONSENT = "The warning about flickering light was accepted. Delete this file to see it again.\n"


class Window:
    """A `Screen`. Get one from `open_window`."""

    def __init__(self, process: WindowProcess, backend: str, timing: Timing, awake: StayAwake) -> None:
        self.backend = backend
        self.timing = timing
        self.pid = process.pid
        self._process = process
        self._awake = awake
        self._watchdog = Watchdog(HANG_S)
        self._scene: Scene | None = None
        self._closed = False
        self._alive_at_s = 0.0

    def show(self, scene: Scene) -> None:
        if not self._closed and scene != self._scene:
            self._scene = scene
            self._process.send(scene)

    def poll(self) -> list[Report]:
        if not self._closed and time.monotonic() - self._alive_at_s >= _ALIVE_S:
            self._alive_at_s = time.monotonic()
            self._process.say_alive()
        reports: list[Report] = []
        while not self._closed and not self._process.messages.empty():
            message = self._process.messages.get()
            assert isinstance(message, Report)
            reports.append(message)
            self._closed = isinstance(message, Closed)
        if not self._closed and self._watchdog.expired(heard=bool(reports)):
            self._closed = True
            self._process.kill()
            error = _("The window stopped drawing. Close other programs, and do not hide it during a run.")
            reports.append(Closed(error=error))
        return reports

    def close(self) -> None:
        self._closed = True
        self._process.end()
        self._awake.close()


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
    if widespread(targets_hz):
        # Who has accepted the warning for six boxes has not been told of the keyboard.
        consent_file = consent_file.with_name(f"{consent_file.name}-keyboard")
    warn = not accept_flicker and (bool(riskiest(targets_hz)) or not _accepted(consent_file))
    setup = Setup(settings=settings, targets_hz=tuple(targets_hz), warn=warn, ask=ask and not (demo or accept_flicker))
    process, backend = _start(setup)
    window, awake = None, StayAwake(screen=True, warn=not demo)
    try:
        if warn:
            log.info(_("Read the warning in the window. Enter accepts it (in a script: --accept-flicker); Esc quits."))
            if not isinstance(process.expect(), Accepted):
                return None
            remember_consent(consent_file)
        if not isinstance(measured := process.expect(_START_S), MeasuredTiming):
            return None
        timing = measured.timing
        if timing.problem and ask:
            log.warning(_timing_warning(timing, asking=setup.ask))
        if isinstance(process.expect(), Ready):
            window = Window(process, backend, timing, awake)
        return window
    finally:
        if window is None:
            process.end()
            awake.close()


def _timing_warning(timing: Timing, asking: bool) -> str:
    if asking:
        return _("{} In the window, Enter goes on anyway and Esc quits.", timing.problem)
    return f"{timing.problem}" + (
        "" if timing.synced else _(" A timer paces the frames at {:g} Hz.", timing.refresh_hz)
    )


def _start(setup: Setup) -> tuple[WindowProcess, str]:
    backend = setup.settings.backend
    installed = find_spec("psychopy") is not None
    # Its flip waits for a display link that came with macOS 14, which is Darwin 23. Some Pythons misreport the former.
    freezes = platform.system() == "Darwin" and int(platform.release().partition(".")[0]) < 23
    if backend == "psychopy" and freezes:
        raise ScreenInputError(_("PsychoPy's window freezes on macOS 13 and older. Use --screen pygame."))
    if backend == "psychopy" and not installed:
        if sys.version_info >= (3, 13):
            raise ScreenInputError(
                _(
                    "PsychoPy is not installed, because it has no release for Python 3.13 or later. Use --screen "
                    "pygame, or install bci-online with its extra [psychopy] on Python 3.11 or 3.12."
                )
            )
        # Its dependency pywinhook has no wheel for 3.12.
        compiles = sys.platform == "win32" and sys.version_info >= (3, 12)
        raise NoPsychopyError(
            _("PsychoPy is not installed; --screen pygame does without it.")
            + (_(" On Windows it needs Python 3.11, or else a C compiler and SWIG.") if compiles else "")
        )
    if backend != "auto":
        return _start_with(setup, backend)
    # Whoever names an SDL driver means pygame, and on Linux PsychoPy needs X.
    if (
        not installed
        or freezes
        or os.environ.get("SDL_VIDEODRIVER")
        or (sys.platform == "linux" and not os.environ.get("DISPLAY"))
    ):
        return _start_with(setup, "pygame")
    try:
        return _start_with(setup, "psychopy")
    except ScreenError as error:
        started = _start_with(setup, "pygame")
        log.warning(_("PsychoPy could not open a window, so pygame draws it. {}", error))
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


def remember_consent(consent_file: Path) -> None:
    """The warning was accepted, so the window need not show it again."""
    try:
        consent_file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        consent_file.write_text(_CONSENT, encoding="utf-8")
    except OSError as error:
        log.warning(_('Could not write "{0}" ({1}), so the warning will be shown again.', consent_file, error.strerror))
