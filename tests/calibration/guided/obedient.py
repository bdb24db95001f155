"""A simulated person in front of a screen with no window, on simulated time."""

import numpy as np

from bci_online.acquisition.feed import Feed
from bci_online.apps.wording import phrases
from bci_online.simulation.brain import SIGNAL, Brain
from bci_online.simulation.source import SimulatedSource, SimulatedTime
from calibration.guided.cue_app import CueApp, watching_engine
from stimuli.reports import Frames
from stimuli.virtual import VirtualScreen


class Obedient(VirtualScreen):
    """Looks at the cued box, unless `looks` is False, and blinks as often as asked."""

    def __init__(self, settings, clock, brain, looks):
        super().__init__(settings.screen, clock)
        self._now, self._brain, self._looks, self._box, self._epoch_seen = clock, brain, looks, None, None
        self._blinks = {phrases(settings.screen.language)[f"blink x{count}"]: count for count in (2, 3)}

    def show(self, scene):
        super().show(scene)
        self._box = next((index for index, box in enumerate(scene.boxes) if box.cued and self._looks), None)
        if scene.epoch != self._epoch_seen:
            for blink in range(self._blinks.get(scene.message, 0)):
                self._brain.blink(self._now() + 1.2 + 0.5 * blink)
        self._epoch_seen = scene.epoch

    def poll(self):
        reports = super().poll()
        for frames in (report for report in reports if isinstance(report, Frames)):
            light = [row[self._box] if self._box is not None and row else 0.3 for row in frames.brightness]
            self._brain.see(np.array(frames.times_s), np.array(light))
        return reports


def obeyed_cue_app(settings, looks=True):
    steps, brain = SimulatedTime(), Brain(0, 50)
    feed = Feed(SimulatedSource(steps, brain, steps.now), settings.source, steps.now)
    engine = watching_engine(SIGNAL, settings.speller.targets_hz, settings)
    return CueApp(feed, engine, Obedient(settings, steps.now, brain, looks))
