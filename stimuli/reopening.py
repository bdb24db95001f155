"""A screen that outlasts its window: one that pauses is waited for, and one that dies is opened again."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future

from stimuli.errors import ScreenError
from stimuli.reports import Closed, Halted, Report, Resumed, Screen
from stimuli.scene import Scene
from stimuli.watchdog import Watchdog
from translation import _

HALT_S = 1.0  # soon, because the robot stops on it
TRIES = 5  # to open a window again, in a row
PROVEN_S = 30.0  # a window that lasted this long was a success


def _in_background(job: Callable[[], None]) -> None:
    threading.Thread(target=job, name="reopening", daemon=True).start()


class ReopeningScreen:
    """A `Screen` that reports `Halted` and `Resumed`, and `Closed` with an error only once it has given up."""

    def __init__(
        self,
        screen: Screen,
        reopen: Callable[[], Screen | None],
        tries: int = TRIES,
        clock: Callable[[], float] = time.monotonic,
        start: Callable[[Callable[[], None]], None] = _in_background,
    ) -> None:
        self.timing = getattr(screen, "timing", None)
        self._screen, self._reopen, self._tries, self._clock, self._start = screen, reopen, tries, clock, start
        self._opening: Future[Screen | None] | None = None
        self._watchdog = Watchdog(HALT_S, clock)
        self._opened_at, self._tried, self._death = clock(), 0, ""
        self._halted = False

    def show(self, scene: Scene) -> None:
        if not self._opening:
            self._screen.show(scene)

    def poll(self) -> list[Report]:
        if self._opening:
            return self._await(self._opening) if self._opening.done() else []
        reports = self._screen.poll()
        if reports and isinstance(last := reports[-1], Closed) and last.error:
            self._death = last.error
            if self._clock() - self._opened_at >= PROVEN_S:
                self._tried = 0
            return [*reports[:-1], *(self._try() or [Halted(error=last.error)])]
        silent = self._watchdog.expired(heard=bool(reports))
        if silent == self._halted:
            return reports
        self._halted = silent
        return [Halted() if silent else Resumed(reopened=False), *reports]

    def close(self) -> None:
        if self._opening:
            self._opening.add_done_callback(_close_unwanted)
        else:
            self._screen.close()

    def _try(self, failure: str = "") -> list[Report]:
        """Starts to open a new window, or gives up."""
        if self._tried >= self._tries:
            return [Closed(error=f"{self._death} {failure}".strip())]
        self._tried += 1
        opening: Future[Screen | None] = Future()
        dead, self._opening = None if self._opening else self._screen, opening

        def job() -> None:
            try:
                if dead:
                    dead.close()
                opening.set_result(self._reopen())
            except Exception as error:
                opening.set_exception(error)

        self._start(job)
        return []

    def _await(self, opening: Future[Screen | None]) -> list[Report]:
        try:
            screen = opening.result()
        except ScreenError as error:
            return self._try(_("It could not be opened again: {}", error))
        if not screen:
            return [Closed()]
        self._screen, self._opening, self._opened_at = screen, None, self._clock()
        self._watchdog, self._halted = Watchdog(HALT_S, self._clock), False
        return [Resumed(reopened=True)]


def _close_unwanted(opening: Future[Screen | None]) -> None:
    if not opening.exception() and (screen := opening.result()):
        screen.close()
