"""The end with the headset: a `Screen` whose window is elsewhere."""

import logging
import threading
import time
from contextlib import suppress

import pylsl
from pydantic import TypeAdapter, ValidationError
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeoutError

from stimuli.errors import ScreenError
from stimuli.link.streams import (
    GOODBYE,
    MISMATCH,
    REPORTS,
    SCENES,
    WAITING,
    connect,
    describe,
    lsl_offset_s,
    push_last,
    shifted,
)
from stimuli.reports import Closed, Report
from stimuli.scene import Scene
from stimuli.timing import Timing
from stimuli.watchdog import Watchdog
from translation import _

log = logging.getLogger(__name__)

_REPEAT_S = 0.25  # the scene is sent again this often, as a sign of life
_SCREEN_LOST_S = 30.0  # time for the other computer to give up on a hung window; `ReopeningScreen` halts the run sooner
_CONNECT_S = 5.0
_REPORT: TypeAdapter[Report] = TypeAdapter(Report)


class RemoteScreen:
    """A `Screen` whose window is shown by `bci-online screen NAME` on another computer."""

    def __init__(self, name: str, timeout_s: float) -> None:
        self._name = name
        self._inlet = _find_screen(name, timeout_s)
        try:
            self.timing = Timing.model_validate_json(self._inlet.info(_CONNECT_S).desc().child_value("timing"))
            self._correction_s = self._inlet.time_correction(_CONNECT_S)
            self._outlet: pylsl.StreamOutlet | None = pylsl.StreamOutlet(describe(name, SCENES))
            # The screen starts to report once it is listening to us.
            answered = self._inlet.pull_sample(max(timeout_s, _CONNECT_S))[0]
        except (LostError, LslTimeoutError):
            answered = None
        except ValidationError:
            raise ScreenError(_(MISMATCH)) from None
        if not answered:
            raise ScreenError(
                _('The screen "{}" does not answer. Let LSL through the firewalls of both computers.', name)
            )
        if self.timing.problem:
            log.warning(_('On the screen "{0}": {1}', name, self.timing.problem))
        self._own_offset_s = lsl_offset_s()
        self._scene = Scene(layout="message", epoch=WAITING)
        self._watchdog = Watchdog(_SCREEN_LOST_S)
        self._closed = False
        self._sending = threading.Lock()
        self._ended = threading.Event()
        threading.Thread(target=self._repeat, daemon=True).start()

    def show(self, scene: Scene) -> None:
        if scene != self._scene:
            self._scene = scene
            self._send()

    def poll(self) -> list[Report]:
        if self._closed:
            return []
        reports: list[Report] = []
        lost = False
        try:
            with suppress(LslTimeoutError):
                self._correction_s = self._inlet.time_correction(0)
            while sample := self._inlet.pull_sample(0)[0]:
                reports.append(shifted(_REPORT.validate_json(sample[0]), self._correction_s - self._own_offset_s))
                if isinstance(reports[-1], Closed):
                    break
        except LostError:
            lost = True
        except ValidationError:
            reports.append(Closed(error=_(MISMATCH)))
        if lost or self._watchdog.expired(heard=bool(reports)):
            reports.append(
                Closed(error=_('The screen "{}" was lost. Check that computer and the network.', self._name))
            )
        self._closed = any(isinstance(report, Closed) for report in reports)
        return reports

    def close(self) -> None:
        self._closed = True
        self._ended.set()
        with self._sending:
            if self._outlet:
                push_last(self._outlet, GOODBYE)
            self._outlet = None
        self._inlet.close_stream()

    def _send(self) -> None:
        with self._sending:
            if self._outlet:
                self._outlet.push_sample([self._scene.model_dump_json()])

    def _repeat(self) -> None:
        while not self._ended.wait(_REPEAT_S):
            self._send()


def _find_screen(name: str, timeout_s: float) -> pylsl.StreamInlet:
    resolver = pylsl.ContinuousResolver(prop="type", value=REPORTS)
    deadline_s = time.monotonic() + timeout_s
    while not (inlet := connect(name, visible := resolver.results())):
        if time.monotonic() > deadline_s:
            names = ", ".join(sorted({f'"{stream.name()}"' for stream in visible})) or _("none")
            raise ScreenError(
                _(
                    'No screen named "{0}" could be reached in {1:g} s. Visible: {2}. On the other computer, first '
                    "run `bci-online screen {3}` and accept its warning.",
                    name,
                    timeout_s,
                    names,
                    name,
                )
            )
        time.sleep(0.05)
    return inlet
