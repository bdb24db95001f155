"""The EEG's half of the loop: from the feed through the engine, with all of it recorded."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bci_online import events
from bci_online.acquisition.feed import Feed, Problem
from bci_online.engine import Engine
from bci_online.events import Event, Fault, Input
from bci_online.recording.recorder import Recorder
from stimuli.reports import Frames
from stimuli.scene import Scene
from translation import _

FRAMES_REPORT_S = 10.0
ONSET_EVERY_S = 2.0
ONSET_SLACK_S = 0.001  # a smaller change is not worth recording
DROPPED_SHARE = 0.05  # of the frames in that time; fewer cost the response little


class Pipeline:
    """`keep` is handed every chunk of samples."""

    def __init__(
        self,
        feed: Feed,
        engine: Engine,
        recorder: Recorder | None = None,
        keep: Callable[[np.ndarray], None] = lambda _: None,
    ) -> None:
        self.feed, self.engine = feed, engine
        self._recorder, self._keep = recorder, keep
        self._frames_told_at = float("-inf")
        self._frames = self._dropped = 0
        self._disk_problem: str | None = None
        self._flicker: tuple[float, tuple[float, ...]] | None = None  # its onset on the feed's clock, and its phases
        self._onset: float | None = None  # as the engine was last told it, in samples
        self._onset_at_s = 0.0

    @property
    def time_s(self) -> float:
        return self.engine.samples / self.engine.signal.rate_hz

    def push(self, samples_uv: np.ndarray, problems: list[Problem]) -> list[Event]:
        """Takes what the feed gave."""
        self._keep(samples_uv)
        self._tell_onset()
        if self._recorder:
            self._recorder.samples(samples_uv)
            if (problem := self._recorder.problem) != self._disk_problem:
                self._disk_problem = problem
                kind = "disk" if self._recorder.obstacle else "recording"
                problems = [*problems, (kind, problem or _("The recording is being written again."))]
        return [*self.engine.push(samples_uv), *(Fault(self.time_s, *problem) for problem in problems)]

    def flicker_began(self, time_s: float, phases: tuple[float, ...]) -> None:
        self._flicker, self._onset = (time_s, phases), None

    def _tell_onset(self) -> None:
        """The headset's clock drifts from the screen's, so a flicker that runs on is now and then placed anew."""
        now_s, rate_hz = self.feed.clock(), self.engine.signal.rate_hz
        if not self._flicker or not self.engine.samples:
            return
        if self._onset is not None and (
            self.engine.settings.decoder.window_s or now_s < self._onset_at_s + ONSET_EVERY_S
        ):
            return
        # Where it would have begun, had the headset always kept its stated rate.
        (began_s, phases), self._onset_at_s = self._flicker, now_s
        onset = self.feed.sample_at(now_s) - (now_s - began_s) * rate_hz
        if self._onset is None or abs(onset - self._onset) > ONSET_SLACK_S * rate_hz:
            self._onset, late_s = onset, (round(onset) - onset) / rate_hz
            exact = np.add(phases, np.multiply(self.engine.task.targets_hz, late_s if any(phases) else 0.0))
            self.steer(events.Onset(round(onset), tuple(exact.round(4).tolist())))

    def steer(self, given: Input) -> list[Event]:
        if self._recorder:
            self._recorder.input(self.engine.samples, given)
        return self.engine.steer(given)

    def fresh(self, event: Event) -> Event:
        """What was decoded from a backlog no longer says what the person wants. Such a selection becomes a fault."""
        age_s = self.feed.age_s(self.time_s - event.time)
        if age_s <= self.engine.settings.source.stall_s:
            return event
        if isinstance(event, events.Selection):
            return Fault(self.time_s, "stale", _("A selection came {:.1f} s late, and was not acted on.", age_s))
        return replace(event, steady=None) if isinstance(event, events.Evidence) else event

    def count(self, frames: Frames) -> list[Event]:
        if self._recorder and self.engine.samples:
            self._recorder.frames(self.feed.seconds_at(frames.times_s), frames.dropped)
        self._frames += len(frames.times_s) + frames.dropped
        self._dropped += frames.dropped
        if self.feed.clock() - self._frames_told_at < FRAMES_REPORT_S:
            return []
        due, dropped = self._frames, self._dropped
        self._frames_told_at, self._frames, self._dropped = self.feed.clock(), 0, 0
        message = _("The screen dropped {0} of {1} frames. Close other programs.", dropped, due)
        return [Fault(self.time_s, "frames", message)] if dropped > DROPPED_SHARE * max(due, 100) else []

    def record_event(self, event: Event) -> None:
        if self._recorder:
            self._recorder.event(event)

    def record_scene(self, scene: Scene) -> None:
        if self._recorder:
            self._recorder.state(scene.text + scene.after, scene.map.trail if scene.map else ())
