"""The whole loop, from simulated EEG to saved text, through random faults."""

from contextlib import closing

import numpy as np
import pytest

from bci_online.acquisition.feed import Feed
from bci_online.apps.speller import SpellerApp
from bci_online.engine import Engine
from bci_online.live.loop import Loop
from bci_online.live.pipeline import Pipeline
from bci_online.simulation.brain import SIGNAL, Brain
from bci_online.simulation.person import Person, Plan
from bci_online.simulation.source import SimulatedTime
from bci_online.simulation.typist import Typist
from devices.speller.alphabet import shared_length
from stimuli.reopening import ReopeningScreen
from stimuli.reports import Closed
from stimuli.virtual import VirtualScreen
from stimuli.window import HANG_S

GOAL = "MERHABA BUGÜN NASILSINIZ ÇOK İYİYİM " * 5
RESPONSE_UV = 12  # strong enough to be decoded from any one of these
OCCIPITAL = ("POz", "O1", "Oz", "O2")
RECOVERY_S = 180


class Faults:
    """What goes wrong, and when. One occipital electrode always comes back."""

    def __init__(self, seed, targets_hz):
        rng = self.rng = np.random.default_rng([seed, 7])

        def span(longest_s):
            start_s = rng.uniform(0, 70)
            return start_s, start_s + rng.uniform(1.5, longest_s)

        self.deaf_hz = rng.choice(targets_hz) if rng.random() < 0.7 else None
        self.stalls = [span(30) for _ in range(rng.integers(3))]
        self.hangs = [span(40) for _ in range(rng.integers(3))]
        spared, share = rng.choice(OCCIPITAL), rng.choice([0.3, 0.7, 1])
        self.electrodes = [
            (row, rng.choice(["railed", "flat", "noisy", "floating"]), start_s, end_s if name == spared else np.inf)
            for row, name in enumerate(SIGNAL.channels)
            for start_s, end_s in [span(20)]
            if rng.random() < share
        ]
        times_s = [time for fault in (*self.stalls, *self.hangs, *self.electrodes) for time in fault[-2:]]
        self.settled_s = max((time for time in times_s if time < np.inf), default=0)


def during(spans, now_s):
    return any(start_s <= now_s < end_s for start_s, end_s in spans)


class Headset(SimulatedTime):
    def __init__(self, brain, faults):
        super().__init__()
        self._brain, self._faults = brain, faults

    def read(self):
        count = super().read().shape[1]
        samples_uv = self._brain.eeg(self.now() - np.arange(count, 0, -1) / SIGNAL.rate_hz)
        for row, kind, *span in self._faults.electrodes:
            if during([span], self.now()):
                mean_uv, noise_uv = {"railed": (187_500, 0), "flat": (0, 0), "noisy": (0, 800), "floating": (0, 4)}[
                    kind
                ]
                samples_uv[row] = self._faults.rng.normal(mean_uv, noise_uv, count)
        return samples_uv[:, : 0 if during(self._faults.stalls, self.now()) else None]


class Window(VirtualScreen):
    """Hangs, and like the real one is given up after a while. The deaf frequency draws no response."""

    def __init__(self, settings, clock, faults):
        super().__init__(settings.screen, clock)
        self._now, self._faults = clock, faults
        self._hangs = [span for span in faults.hangs if span[0] >= clock()]

    def show(self, scene):
        lit = any(box.flickers for box in scene.boxes)
        assert not (lit and during([(start + 3, end) for start, end in self._faults.stalls], self._now()))
        deaf = self._faults.deaf_hz
        boxes = [box.model_copy(update={"flickers": box.flickers and box.frequency_hz != deaf}) for box in scene.boxes]
        super().show(scene.model_copy(update={"boxes": boxes}))

    def poll(self):
        reports = super().poll()
        if during([(start_s + HANG_S, end_s) for start_s, end_s in self._hangs], self._now()):
            return [Closed(error="It hung.")]
        return [] if during(self._hangs, self._now()) else reports


@pytest.mark.parametrize("seed", range(24))
def test_the_person_gets_back_to_typing_and_loses_no_text(settings, tmp_path, seed):
    settings = settings.changed({"speller": {"speak": False, "layout": ("classic", "predictive")[seed % 4 == 3]}})
    targets_hz, typist = settings.speller.targets_hz, Typist(GOAL, settings)
    brain, faults = Brain(seed, 50, RESPONSE_UV), Faults(seed, targets_hz)
    headset = Headset(brain, faults)
    clock, right = headset.now, [0]

    def window():
        return Window(settings, clock, faults)

    def follow(_):
        right.append(shared_length(app.text, GOAL))

    screen = ReopeningScreen(window(), window, clock=clock, start=lambda job: job())
    person = Person(screen, brain, Plan(typist.next_box, typist.done, 1e6), clock, seed, settings, None)
    with closing(SpellerApp(settings, targets_hz, tmp_path, rotate=True)) as app:
        pipeline = Pipeline(Feed(headset, settings.source, clock), Engine(SIGNAL, targets_hz, settings))
        loop = Loop(pipeline, app, person, [follow])
        loop.run(faults.settled_s + 1)
        before, taps = max(right), len(app.scene().text + app.scene().pending)

        def typing():
            # In the predictive layout a letter is typed long before its word is settled.
            return right[-1] > before or (len(app.scene().pending.strip()) > taps - before + 1 and right[-1] == before)

        loop.run(RECOVERY_S, until=typing)
        assert typing(), vars(faults)
        shown = app.scene().text + app.scene().pending
    assert right == sorted(right)
    assert [path.read_text(encoding="utf-8") for path in (tmp_path / "texts").iterdir()] == [shown]
