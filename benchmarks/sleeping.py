"""Falling asleep in mid-sentence: does the system switch off, and does it learn, say or clear anything meanwhile?

python -m benchmarks.sleeping [classic] [predictive] [keyboard]

The EEG is real, of people with closed eyes. A simulated person's response and blinks are added to it until they have
typed a few words, through the live loop. After that the recording plays alone, from its start.
"""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from scipy.signal import resample_poly

from bci_online.acquisition.feed import Feed
from bci_online.apps.speller import SpellerApp
from bci_online.engine import Engine
from bci_online.events import Event, Selection, Switch
from bci_online.live.loop import Loop
from bci_online.live.pipeline import Pipeline
from bci_online.live.targets import usual_targets
from bci_online.recording.read import read_recording
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from bci_online.signals.channels import Signal
from bci_online.simulation.brain import SIGNAL, Brain
from bci_online.simulation.person import Person, Plan
from bci_online.simulation.source import SimulatedTime
from bci_online.simulation.typist import Typist
from benchmarks.blinks import DATA, run_parts
from devices.speller.settings import LAYOUTS
from stimuli.virtual import VirtualScreen

TEXT = "BUGÜN ÇOK YORULDUM"
RESPONSE_UV = 15  # strong, because the alpha waves of closed eyes lie under it


@dataclass
class Night:
    off_s: float = np.inf  # from falling asleep
    strays: int = 0
    learnt: int = 0  # of which some may be the last selections that were typed awake
    learnt_strays: int = 0
    on_again: int = 0
    acts: set[str] = field(default_factory=set)  # what was said, called or cleared


class Sleeper(SimulatedTime):
    """The recording, forwards and backwards in turn so that it has no jumps."""

    def __init__(self, recording: Recording, brain: Brain) -> None:
        super().__init__()
        self.signal = Signal(SIGNAL.rate_hz, recording.signal.channels)
        real_uv = resample_poly(recording.samples_uv, SIGNAL.rate_hz, recording.signal.rate_hz, axis=1, padtype="line")
        self._real_uv = np.hstack([real_uv, real_uv[:, ::-1]])
        self._brain, self._at = brain, 0
        self._mix = np.array([[own == name for own in SIGNAL.channels] for name in self.signal.channels], float)
        self.asleep_at_s: float | None = None

    def fall_asleep(self) -> None:
        self.asleep_at_s, self._at = self.now(), 0

    def read(self) -> np.ndarray:
        count = super().read().shape[1]
        samples_uv = self._real_uv.take(range(self._at, self._at + count), axis=1, mode="wrap")
        self._at += count
        own_uv = self._brain.eeg(self.now() - np.arange(count, 0, -1) / SIGNAL.rate_hz)
        return samples_uv if self.asleep_at_s else samples_uv + self._mix @ own_uv


def night(recording: Recording, settings: Settings, seconds: float) -> Night:
    brain, typist, found = Brain(0, 50, RESPONSE_UV), Typist(TEXT, settings), Night()
    brain._background.take = lambda count: (np.zeros((len(SIGNAL.channels), count)), np.ones(count))
    sleeper, targets_hz = Sleeper(recording, brain), usual_targets(settings, "speller")
    screen, plan = VirtualScreen(settings.screen, sleeper.now), Plan(typist.next_box, typist.done, 900)
    engine = Engine(sleeper.signal, targets_hz, settings)

    strays: list[Any] = []

    def noting(observe: Callable[[int], Any], target: int) -> Any:
        strays.append(observe(target))
        return strays[-1]

    def counting(learn: Callable[[Any], None], observation: Any) -> None:
        found.learnt += 1
        if any(observation is stray for stray in strays):
            found.learnt_strays += 1
        learn(observation)

    def watch(event: Event) -> None:
        if not sleeper.asleep_at_s:
            return
        scene = app.scene()
        if isinstance(event, Selection):
            found.strays += 1
        found.acts |= {scene.banner, scene.alert, "" if scene.text else "cleared"} - {""}
        if isinstance(event, Switch) and event.active:
            found.on_again += 1
        elif isinstance(event, Switch):
            found.off_s = min(found.off_s, sleeper.now() - sleeper.asleep_at_s)

    with closing(SpellerApp(settings, targets_hz, None, rotate=True)) as app:
        person = Person(screen, brain, plan, sleeper.now, 0, settings, None)
        loop = Loop(Pipeline(Feed(sleeper, settings.source, sleeper.now), engine), app, person, [watch])
        loop.run(until=lambda: typist.done(app.scene()))
        sleeper.fall_asleep()
        engine.decoder.observe = partial(noting, engine.decoder.observe)
        engine.decoder.learn = partial(counting, engine.decoder.learn)
        loop.run(seconds)
    return found


def sleep(layout: str, settings: Settings) -> None:
    settings = settings.changed({"speller": {"layout": layout}})
    nights = [night(read_recording(path), settings, 180) for path in sorted(DATA.glob("idle/eyes-closed/*.edf"))]
    print(
        f"{len(nights)} people: off after {max(each.off_s for each in nights):.0f} s at the latest, "
        f"{sum(each.strays for each in nights)} strays, {sum(each.learnt_strays for each in nights)} of them learnt, "
        f"{sum(each.learnt for each in nights)} selections learnt in all, "
        f"{sum(each.on_again for each in nights)} times on again, "
        f"said, called or cleared: {sorted(set().union(*(each.acts for each in nights))) or 'nothing'}"
    )


if __name__ == "__main__":
    run_parts({layout: partial(sleep, layout) for layout in LAYOUTS}, __doc__)
