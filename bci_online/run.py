"""The live loop: feed, engine, queue, app, screen."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

from bci_online import events
from bci_online.acquisition.feed import Feed
from bci_online.apps.app import App
from bci_online.apps.presenter import Presenter
from bci_online.engine import Engine
from bci_online.events import Event, Fault, Input
from bci_online.recording.recorder import Recorder
from stimuli import reports
from stimuli.errors import ScreenError
from stimuli.reports import Report, Screen

WAIT_S = 0.02  # the longest that a key or a dead screen goes unnoticed
SCENE_S = 0.05
FRAMES_REPORT_S = 10.0
DROPPED_SHARE = 0.05  # of the frames in that time; fewer cost the response little

Listener = Callable[[Event], None]


class Loop:
    """Only the wait for samples blocks. Whoever builds the parts closes them."""

    def __init__(
        self,
        feed: Feed,
        engine: Engine,
        app: App,
        screen: Screen,
        recorder: Recorder | None = None,
        listeners: Sequence[Listener] = (),
    ) -> None:
        self._feed, self._engine, self._app, self._screen = feed, engine, app, screen
        self._presenter, self._recorder, self._listeners = Presenter(engine), recorder, listeners
        self._stale_s = engine.settings.source.stall_s
        self._paced = engine.settings.decoder.window_s is not None
        self._queue: deque[Event] = deque()
        self._shown_at = self._frames_told_at = float("-inf")
        self._frames = self._dropped = 0
        self._disk_problem: str | None = None
        self.stopping = False

    @property
    def time_s(self) -> float:
        return self._engine.samples / self._engine.signal.rate_hz

    def run(self, duration_s: float | None = None) -> None:
        """Until the source ends, the window closes, the time is up or `stopping` is set."""
        self._feed.start()
        ends_at = self._feed.clock() + (duration_s or float("inf"))
        while not (self.stopping or self._feed.ended or self._feed.clock() >= ends_at):
            self._step()

    def _step(self) -> None:
        samples_uv, problems = self._feed.take(WAIT_S)
        # Before the engine, so that a closed window lets no further command out.
        heard = self._screen.poll()
        if any(isinstance(report, reports.Closed) for report in heard):
            self.stopping = True
        for report in heard:
            self._hear(report)
        if self.stopping:
            return
        if self._recorder:
            self._recorder.samples(samples_uv)
        self._queue += self._engine.push(samples_uv)
        problems += [("device", notice) for notice in self._app.notices()]
        if self._recorder and (problem := self._recorder.problem) != self._disk_problem:
            self._disk_problem = problem
            problems.append(("disk", problem or "The recording is being written again."))
        self._queue += (Fault(self.time_s, kind, message) for kind, message in problems)
        if self._queue or self._feed.clock() - self._shown_at >= SCENE_S:
            while self._queue:
                self._dispatch(self._queue.popleft())
            self._show()

    def _dispatch(self, event: Event) -> None:
        # The app comes first: a stop must not wait for a slow terminal.
        if command := self._if_fresh(event):
            for given in self._app.handle(command):
                self._steer(given)
            self._presenter.handle(command, self._feed.clock())
        if self._recorder:
            self._recorder.event(event)
        for listener in self._listeners:
            listener(event)

    def _if_fresh(self, event: Event) -> Event | None:
        """What was decoded from a backlog no longer says what the person wants."""
        age_s = self._feed.age_s(self.time_s - event.time)
        if isinstance(event, events.Selection) and age_s > self._stale_s:
            self._queue.append(
                Fault(self.time_s, "stale", f"A selection came {age_s:.1f} s late, and was not acted on.")
            )
            return None
        return replace(event, steady=None) if isinstance(event, events.Evidence) and age_s > self._stale_s else event

    def _steer(self, given: Input) -> None:
        if self._recorder:
            self._recorder.input(self._engine.samples, given)
        self._queue += self._engine.steer(given)

    def _hear(self, report: Report) -> None:
        match report:
            case reports.Key(name="space") if not self.stopping and not self._app.pressed_space():
                self._steer(events.Toggle())
            case reports.Onset(epoch=epoch, time_s=time_s) if self._paced and epoch == self._presenter.epoch:
                self._steer(events.Onset(round(self._feed.sample_at(time_s))))
            case reports.Frames():
                self._count(report)
            case reports.Closed(error=error) if error:
                raise ScreenError(error)

    def _count(self, frames: reports.Frames) -> None:
        if self._recorder and self._engine.samples:
            self._recorder.frames(self._feed.seconds_at(frames.times_s), frames.dropped)
        self._frames += len(frames.times_s) + frames.dropped
        self._dropped += frames.dropped
        if self._feed.clock() - self._frames_told_at >= FRAMES_REPORT_S:
            if self._dropped > DROPPED_SHARE * max(self._frames, 100):
                message = f"The screen dropped {self._dropped} of {self._frames} frames. Close other programs."
                self._queue.append(Fault(self.time_s, "frames", message))
            self._frames_told_at, self._frames, self._dropped = self._feed.clock(), 0, 0

    def _show(self) -> None:
        self._shown_at = self._feed.clock()
        scene = self._app.scene()
        self._screen.show(self._presenter.dress(scene, self._shown_at))
        if self._recorder:
            self._recorder.state(scene.text, scene.map.trail if scene.map else ())
