"""The seam between the loop and what the person does with it."""

from typing import Protocol

from bci_online.events import Event, Input
from stimuli.scene import Scene


class App(Protocol):
    """No method may block: the loop that calls them also feeds the engine."""

    def handle(self, event: Event) -> list[Input]:
        """Act on the next event from the queue, and say what the engine should know."""

    def scene(self) -> Scene:
        """A box for each target, in order. The loop adds the flicker, the evidence and the system's state."""

    def pressed_space(self) -> bool:
        """Whether the space bar that was just heard is the app's own typing, and so no wish to switch."""

    def notices(self) -> list[str]:
        """What has gone wrong with its devices, or come right, since the last call."""

    def close(self) -> None:
        """Called on every exit."""
