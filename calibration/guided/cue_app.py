"""Leads a person through scenes while their EEG is recorded: the ground that `check` and `calibrate` share."""

import logging
from collections.abc import Callable
from math import ceil

import numpy as np

from bci_online.acquisition.feed import Feed
from bci_online.apps.app import App
from bci_online.apps.wording import HEALTH, phrases
from bci_online.engine import Engine
from bci_online.errors import HeadsetError
from bci_online.events import Event, Fault, Input
from bci_online.live.loop import Loop
from bci_online.live.pipeline import Pipeline
from bci_online.recording.recorder import Recorder
from bci_online.recording.recording import Annotation, Recording
from bci_online.settings.sections import Settings
from bci_online.signals.channels import Signal
from bci_online.signals.places import place_of
from stimuli.reports import FlickerOnset, Frames, Halted, Key, Report, Resumed, Screen
from stimuli.scene import ElectrodeStatus, Scene, Status
from translation import _

log = logging.getLogger(__name__)

GOOD_FOR_S = 3.0
SILENCE_S = 20.0


class Cancelled(Exception):
    """The person closed the window."""


def watching_engine(signal: Signal, targets_hz: tuple[float, ...], settings: Settings) -> Engine:
    """An engine that stays switched off, and so only watches the electrodes and the blinks."""
    return Engine(signal, targets_hz, settings.changed({"switch": {"mode": "key"}}))


class CueApp(App):
    """An app on the live loop, whose engine is a `watching_engine`. `hold` raises EOFError when a file ends."""

    def __init__(self, feed: Feed, engine: Engine, screen: Screen, recorder: Recorder | None = None) -> None:
        self.feed, self.engine = feed, engine
        self.phrases = phrases(engine.settings.screen.language)
        self.frames = self.dropped_frames = 0
        self.progress: tuple[float, float] | None = None  # the seconds of cues that are done, and all of them
        self._recorder = recorder
        # Before the samples start, because loading MNE takes a moment.
        self._places = {name: place_of(name) for name in engine.channels}
        self._chunks = [np.empty((len(feed.signal.channels), 0))]
        self._cues: list[Annotation] = []
        self._scene = Scene(layout="message")
        self._onset_s = 0.0
        self._entered = self._halted = False
        screen = feed.facing(screen, engine.settings)
        self._loop = Loop(Pipeline(feed, engine, recorder, self._chunks.append), self, screen, selecting=False)

    def hold(
        self, scene: Scene, seconds: float, cue: str | None = None, until: Callable[[], bool] | None = None
    ) -> None:
        """Show a scene, its flicker starting afresh. With `until`, that or the Enter key ends it sooner."""

        def over() -> bool:
            if self.feed.age_s(0) > SILENCE_S:
                raise HeadsetError(
                    _("No EEG has arrived for {:.0f} s. Check the headset's battery and link.", SILENCE_S)
                )
            ended = self.feed.clock() >= self._onset_s + seconds or bool(until and (self._entered or until()))
            return ended and not self._halted

        self._begin(scene)
        self._loop.show()
        self._loop.run(until=over)
        if self._loop.stopping:
            raise Cancelled
        if self.feed.ended:
            raise EOFError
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
            conditions = zip(self.engine.channels, self.engine.health.conditions, strict=True)
            if {condition for name, condition in conditions if name not in self.engine.standby} != {"good"}:
                bad_at_s = now_s
            return now_s >= max(started_s + at_least_s, bad_at_s + GOOD_FOR_S)

        self.hold(scene, at_most_s, until=settled)

    def recording(self) -> Recording:
        return Recording(self.feed.signal, np.hstack(self._chunks), tuple(self._cues))

    def scene(self) -> Scene:
        return self._scene.model_copy(update={"status": self.status()})

    def handle(self, event: Event) -> list[Input]:
        if isinstance(event, Fault):
            log.warning("%s", _(event.message))
        return []

    def hear(self, report: Report) -> bool:
        match report:
            case FlickerOnset(epoch=self._scene.epoch, time_s=time_s):
                self._onset_s = time_s
            case Frames(times_s=times_s, dropped=dropped):
                self.frames += len(times_s) + dropped
                self.dropped_frames += dropped
            case Key(name="return"):
                self._entered = True
            case Halted():
                self._halted = True
            case Resumed():
                # The person saw only part of this scene, so it starts again.
                self._halted = False
                self._begin(self._scene)
        return True

    def _begin(self, scene: Scene) -> None:
        self._scene = scene.model_copy(update={"epoch": self._scene.epoch + 1})
        self._onset_s, self._entered = self.feed.clock(), False

    def status(self) -> Status:
        health, stalled = self.engine.health, self.feed.stalled
        electrodes = (
            ElectrodeStatus(
                name=name,
                health="bad" if stalled else HEALTH.get(condition, "bad"),
                note=f"{noise_uv:.0f} µV" + ("" if condition == "good" else f", {self.phrases[condition]}"),
                place=self._places[name],
            )
            for name, condition, noise_uv in zip(self.engine.channels, health.conditions, health.noise_uv, strict=True)
        )
        notice, share = "", None
        if self.progress:
            done_s, total_s = self.progress
            notice, share = self.phrases["time left"].format(ceil((total_s - done_s) / 60)), done_s / total_s
        return Status(electrodes=tuple(electrodes), notice=self.phrases["stall"] if stalled else notice, progress=share)
