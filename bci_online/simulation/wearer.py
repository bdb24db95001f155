"""`--source simulated`: a simulated person in place of a headset, so that every live command can be tried."""

import time
from math import inf

import numpy as np

from bci_online.apps.wording import phrases
from bci_online.settings.sections import Settings, SourceSettings
from bci_online.simulation import driver
from bci_online.simulation.brain import SIGNAL, Brain
from bci_online.simulation.person import Look, Person, Plan
from bci_online.simulation.typist import GREETING, Typist
from stimuli.reports import Screen
from stimuli.scene import Scene

POLL_S = 0.02
UNSEEN_S = 0.25  # the longest that a sample waits for the screen to say what it showed; there may be no screen
REACT_S, BLINK_GAP_S = 1.2, 0.4


class Wearer(Person):
    """Does what a check or a calibration asks. In the speller they write a greeting, and have it spoken."""

    def __init__(self, screen: Screen, brain: Brain, settings: Settings) -> None:
        self._typist = Typist(GREETING[settings.speller.language], settings, speaks=settings.speller.speak)
        self._phrases = phrases(settings.screen.language)
        super().__init__(screen, brain, Plan(self._box, self._finished, inf), time.perf_counter, 0, settings, None)

    def show(self, scene: Scene) -> None:
        # Guided runs have no switch, and so no state.
        if scene.status.state is None and scene.epoch != self._scene.epoch:
            self._notice(scene)
            blinks = {self._phrases[f"blink x{count}"]: count for count in (2, 3)}.get(scene.message, 0)
            for blink in range(blinks):
                self._brain.blink(self._clock() + REACT_S + BLINK_GAP_S * blink)
                self._blink_at = self._clock() + 4 * REACT_S
        super().show(scene)

    def _next_look(self, scene: Scene) -> Look:
        if scene.status.state is not None:
            return super()._next_look(scene)
        find = self._phrases["find"].format
        asked = (box.cued or scene.message in map(find, box.labels) for box in scene.boxes)
        return next((index for index, wanted in enumerate(asked) if wanted), None), inf

    def _box(self, scene: Scene) -> int | None:
        return driver.next_box(scene) if scene.layout == "robot" else self._typist.next_box(scene)

    def _finished(self, scene: Scene) -> bool:
        return driver.route_done(scene) if scene.layout == "robot" else self._typist.done(scene)


class SimulatedHeadset:
    """A `Source` in real time."""

    signal = SIGNAL
    repeats = 0

    def __init__(self, _name: str, settings: SourceSettings) -> None:
        self._brain = Brain(0, settings.first_mains_hz)
        self.start()

    def facing(self, screen: Screen, settings: Settings) -> Screen:
        """The screen, with the person in front of it."""
        return Wearer(screen, self._brain, settings)

    def start(self) -> None:
        self._started_s, self._sent = time.perf_counter(), 0

    def read(self) -> np.ndarray:
        time.sleep(POLL_S)
        now_s = time.perf_counter()
        until_s = np.clip(self._brain.known_until_s, now_s - UNSEEN_S, now_s)
        times_s = (
            self._started_s + np.arange(self._sent, int((until_s - self._started_s) * SIGNAL.rate_hz)) / SIGNAL.rate_hz
        )
        self._sent += len(times_s)
        return self._brain.eeg(times_s) if len(times_s) else np.empty((len(SIGNAL.channels), 0))

    def close(self) -> None:
        """Nothing is open."""

    reconnect = close
