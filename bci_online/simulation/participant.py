"""A simulated participant in an experiment, who does what the screen asks."""

import zlib
from collections.abc import Callable
from contextlib import ExitStack

from bci_online.acquisition.feed import Feed
from bci_online.live.options import Options
from bci_online.settings.sections import Settings
from bci_online.simulation.brain import SIGNAL, Brain
from bci_online.simulation.person import Look, Person, Plan
from bci_online.simulation.run import open_simulation
from bci_online.simulation.typist import Typist
from stimuli.reports import Screen
from stimuli.scene import Scene

PATIENCE_S = 3 * 3600  # longer than the longest part; someone who cannot even switch on must not try for ever


class Participant(Person):
    """Looks at the marked box, or else copies the text that is shown."""

    def __init__(self, screen: Screen, brain: Brain, clock: Callable[[], float], seed: int, settings: Settings) -> None:
        super().__init__(screen, brain, Plan(self._asked, lambda _: False, PATIENCE_S), clock, seed, settings, None)
        self.practise(settings)

    def practise(self, settings: Settings) -> None:
        """From now on they type with this speller."""
        self._settings, self._paced = settings, bool(settings.decoder.window_s)
        self._goal, self._typist = "", Typist("", settings)

    def _notice(self, scene: Scene) -> None:
        if scene.layout == "message":
            self._give_up_at = self._clock() + PATIENCE_S
        super()._notice(scene)

    def _next_look(self, scene: Scene) -> Look:
        # Cued trials have no switch, and so no state.
        return (self._asked(scene), float("inf")) if scene.status.state is None else super()._next_look(scene)

    def _asked(self, scene: Scene) -> int | None:
        if not scene.goal:
            return next((index for index, box in enumerate(scene.boxes) if box.cued), None)
        if scene.goal != self._goal:
            self._goal, self._typist = scene.goal, Typist(scene.goal, self._settings)
        return self._typist.next_box(scene)


class Rehearsal:
    """Each name is another simulated person."""

    signal = SIGNAL

    def __init__(self, person: str) -> None:
        self._seed = zlib.crc32(person.encode())

    def open(self, options: Options, targets_hz: tuple[float, ...], parts: ExitStack) -> tuple[Feed, Screen]:
        """Their EEG, and the screen with them in front of it."""
        brain = Brain(self._seed, options.settings.source.first_mains_hz)
        feed, screen = open_simulation(options, options.settings, targets_hz, brain, parts)
        self._participant = Participant(screen, brain, feed.clock, self._seed, options.settings)
        return feed, self._participant

    def practise(self, settings: Settings) -> None:
        """Before each part."""
        self._participant.practise(settings)
