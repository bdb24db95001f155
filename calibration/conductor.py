"""Leads a person through scenes while their EEG is recorded: the ground that `check` and `calibrate` share."""

import logging
from collections.abc import Callable

import numpy as np

from bci_online.acquisition.channels import Signal
from bci_online.acquisition.feed import Feed
from bci_online.apps.wording import HEALTH, phrases
from bci_online.config import Settings
from bci_online.engine import Engine
from bci_online.errors import HeadsetError
from bci_online.events import Fault
from bci_online.recording.recorder import Recorder
from bci_online.recording.recording import Annotation, Recording
from bci_online.run import WAIT_S
from stimuli.errors import ScreenError
from stimuli.reports import Closed, Frames, Key, Onset, Screen
from stimuli.scene import Electrode, Scene, Status

log = logging.getLogger(__name__)

GOOD_FOR_S = 3.0
SILENCE_S = 20.0


class Cancelled(Exception):
    """The person closed the window."""


def watching_engine(signal: Signal, targets_hz: tuple[float, ...], settings: Settings) -> Engine:
    """An engine that stays switched off, and so only watches the electrodes and the blinks."""
    return Engine(signal, targets_hz, settings.changed({"switch": {"mode": "key"}}))


class Conductor:
    """Its engine is a `watching_engine`. `hold` raises EOFError when a file ends."""

    def __init__(self, feed: Feed, engine: Engine, screen: Screen, recorder: Recorder | None = None) -> None:
        self.feed, self.engine = feed, engine
        self.phrases = phrases(engine.settings.screen.language)
        self.faults: list[Fault] = []
        self.frames = self.dropped_frames = 0
        self._screen, self._recorder = screen, recorder
        self._chunks = [np.empty((len(feed.signal.channels), 0))]
        self._cues: list[Annotation] = []
        self._epoch = 0
        self._onset_s = 0.0
        self._entered = False
        feed.start()

    def hold(
        self, scene: Scene, seconds: float, cue: str | None = None, until: Callable[[], bool] | None = None
    ) -> None:
        """Show a scene, its flicker starting at phase zero. With `until`, that or the Enter key ends it sooner."""
        self._epoch += 1
        self._onset_s, self._entered = self.feed.clock(), False
        while self.feed.clock() < self._onset_s + seconds and not (until and (self._entered or until())):
            self._screen.show(scene.model_copy(update={"epoch": self._epoch, "status": self._status()}))
            self._step()
        if cue:
            annotation = Annotation(max(0, self.feed.sample_at(self._onset_s)) / self.feed.signal.rate_hz, seconds, cue)
            self._cues.append(annotation)
            if self._recorder:
                self._recorder.cue(annotation)

    def adjust_electrodes(self, at_least_s: float, at_most_s: float) -> None:
        """Show the electrodes live, until all have been good for a while."""
        scene = Scene(layout="electrodes", message=self.phrases["adjust"])
        started_s = bad_at_s = self.feed.clock()

        def settled() -> bool:
            nonlocal bad_at_s
            now_s = self.feed.clock()
            if set(self.engine.health.conditions) != {"good"}:
                bad_at_s = now_s
            return now_s >= max(started_s + at_least_s, bad_at_s + GOOD_FOR_S)

        self.hold(scene, at_most_s, until=settled)

    def recording(self) -> Recording:
        return Recording(self.feed.signal, np.hstack(self._chunks), tuple(self._cues))

    def _status(self) -> Status:
        health, stalled = self.engine.health, self.feed.stalled
        electrodes = (
            Electrode(
                name=name,
                health=HEALTH.get(condition, "bad"),
                note=f"{noise_uv:.0f} µV" + ("" if condition == "good" else f", {self.phrases[condition]}"),
            )
            for name, condition, noise_uv in zip(self.engine.channels, health.conditions, health.noise_uv, strict=True)
        )
        return Status(electrodes=tuple(electrodes), notice=self.phrases["stall"] * stalled)

    def _step(self) -> None:
        if self.feed.ended:
            raise EOFError
        if self.feed.age_s(0) > SILENCE_S:
            raise HeadsetError(f"No EEG has arrived for {SILENCE_S:.0f} s. Check the headset's battery and link.")
        samples_uv, problems = self.feed.take(WAIT_S)
        self._chunks.append(samples_uv)
        found = self.engine.push(samples_uv)
        faults = [Fault(self.engine.samples / self.feed.signal.rate_hz, *problem) for problem in problems]
        self.faults += faults
        for fault in faults:
            log.warning("%s", fault.message)
        if self._recorder:
            self._recorder.samples(samples_uv)
            for event in (*found, *faults):
                self._recorder.event(event)
        for report in self._screen.poll():
            match report:
                case Onset(epoch=self._epoch, time_s=time_s):
                    self._onset_s = time_s
                case Frames(times_s=times_s, dropped=dropped):
                    self.frames += len(times_s) + dropped
                    self.dropped_frames += dropped
                    if self._recorder and self.engine.samples:
                        self._recorder.frames(self.feed.seconds_at(times_s), dropped)
                case Key(name="return"):
                    self._entered = True
                case Closed(error=error):
                    raise ScreenError(error) if error else Cancelled
