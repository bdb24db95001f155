"""The one live loop: pipeline, queue, app, screen."""

import time
from collections import deque
from collections.abc import Callable, Sequence

from bci_online import events
from bci_online.apps.app import App
from bci_online.events import Event, Fault, Input
from bci_online.live.overlay import Overlay
from bci_online.live.pipeline import Pipeline
from stimuli import reports
from stimuli.errors import ScreenError
from stimuli.reports import Report, Screen
from translation import _

WAIT_S = 0.02  # the longest that a key or a dead screen goes unnoticed
SCENE_S = 0.05
DARK_S = 2.0  # without usable EEG; it can take another second to tell that EEG is not usable

Listener = Callable[[Event], None]


class Loop:
    """Building it starts the samples, and only the wait for them blocks. Whoever builds the parts closes them.

    With no `pipeline` there are only keys. With `selecting` off, the app's scenes are shown as they are.
    """

    def __init__(
        self,
        pipeline: Pipeline | None,
        app: App,
        screen: Screen,
        listeners: Sequence[Listener] = (),
        selecting: bool = True,
    ) -> None:
        self._pipeline, self._app, self._screen, self._listeners = pipeline, app, screen, listeners
        self._overlay = Overlay(pipeline.engine) if pipeline and selecting else None
        self._clock = pipeline.feed.clock if pipeline else time.perf_counter
        self._queue: deque[Event] = deque()
        self._shown_at = float("-inf")
        self.stopping = False
        if app.rules != events.Rules():
            self.steer(app.rules)
        if pipeline:
            pipeline.feed.start()

    @property
    def time_s(self) -> float:
        return self._pipeline.time_s if self._pipeline else 0.0

    def run(self, duration_s: float | None = None, until: Callable[[], bool] = lambda: False) -> None:
        """Until the source ends, the window closes, the time is up, the app is done or `stopping` is set.

        It may be called again, and then goes on where it was.
        """
        feed = self._pipeline.feed if self._pipeline else None
        ends_at = self._clock() + (duration_s or float("inf"))
        while not (self.stopping or self._app.done or (feed and feed.ended) or self._clock() >= ends_at or until()):
            self._step()

    def _step(self) -> None:
        pipeline = self._pipeline
        if pipeline:
            taken = pipeline.feed.take(WAIT_S)
        else:
            time.sleep(WAIT_S)
        # Before the engine, so that a closed window lets no further command out.
        heard = self._screen.poll()
        self.stopping |= any(isinstance(report, reports.Closed) for report in heard)
        for report in heard:
            self._hear(report)
        if self.stopping:
            return
        if pipeline:
            self._queue += pipeline.push(*taken)
        self._queue += (Fault(self.time_s, "device", notice) for notice in self._app.notices())
        if self._queue or self._clock() - self._shown_at >= SCENE_S:
            while self._queue:
                self._dispatch(self._queue.popleft())
            self.show()

    def _dispatch(self, event: Event) -> None:
        # The app comes first: a stop must not wait for a slow listener.
        command = self._pipeline.fresh(event) if self._pipeline else event
        if type(command) is type(event):
            for given in self._app.handle(command) or ():
                self.steer(given)
            if self._overlay:
                self._overlay.handle(command, self._clock())
        else:
            self._queue.append(command)
        if self._pipeline:
            self._pipeline.record_event(event)
        for listener in self._listeners:
            listener(event)

    def steer(self, given: Input) -> None:
        """Gives the engine an input, which is recorded."""
        if self._pipeline:
            self._queue += self._pipeline.steer(given)

    def _hear(self, report: Report) -> None:
        if isinstance(report, reports.Closed) and report.error:
            raise ScreenError(report.error)
        used = self._app.hear(report)
        if isinstance(report, reports.Halted):
            cause = _("{} Opening it again.", report.error) if report.error else _("The window has stopped drawing.")
            # At once, and not in its turn: the robot stops on this.
            self._dispatch(Fault(self.time_s, "screen", _("{} Nothing is selected until it is back.", cause)))
        if not (pipeline := self._pipeline):
            return
        match report:
            case reports.Halted():
                self.steer(events.Showing(False))
            case reports.Resumed(reopened=reopened):
                if reopened and pipeline.engine.switcher.active:
                    self.steer(events.Toggle())
                self.steer(events.Showing(True))
            case reports.Key(name="space") if self._overlay and not (used or self.stopping):
                self.steer(events.Toggle())
            case reports.FlickerOnset(epoch=epoch, time_s=time_s) if self._overlay and epoch == self._overlay.epoch:
                pipeline.flicker_began(time_s, self._overlay.phases)
            case reports.Frames():
                self._queue += pipeline.count(report)

    def show(self) -> None:
        """Sends the app's scene now. The loop does so by itself after every event, and every `SCENE_S`."""
        self._shown_at = self._clock()
        pipeline = self._pipeline
        without_eeg_s = pipeline.feed.age_s(pipeline.engine.blind_s) if pipeline else 0.0
        self._app.without_eeg(without_eeg_s)
        scene = self._app.scene()
        if pipeline:
            pipeline.record_scene(scene)
            # Flicker that nobody can answer, or switch off, must end by itself.
            dark = without_eeg_s >= DARK_S
            if self._overlay:
                scene = self._overlay.with_status(scene, self._shown_at, dark)
            if dark:
                scene = scene.without_flicker()
        self._screen.show(scene)
