"""The seam between the loop and what the person does with it."""

from abc import ABC, abstractmethod

from bci_online.events import Event, Input, Rules
from stimuli.reports import Report
from stimuli.scene import Scene


class App(ABC):
    """Only `scene` must be written. No method may block: the loop that calls them also feeds the engine."""

    done = False  # set it to end the run
    rules = Rules()  # what a look must be like to select; read once, at the start

    @abstractmethod
    def scene(self) -> Scene:
        """A box for each target, in any order. The loop adds the flicker, the evidence and the system's state."""

    def handle(self, event: Event) -> list[Input]:
        """Act on the next event from the queue, and say what the engine should know."""
        return []

    def hear(self, report: Report) -> bool:
        """Act on a key or other news from the screen. True keeps the space bar from switching the system."""
        return False

    def without_eeg(self, seconds: float) -> None:  # noqa: B027
        """Told again and again how long there has been no usable EEG, which is about 0 while all is well."""

    def notices(self) -> list[str]:
        """What has gone wrong with its devices, or come right, since the last call."""
        return []

    def close(self) -> None:  # noqa: B027
        """Called on every exit."""
