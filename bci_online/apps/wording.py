"""What the loop itself says on the screen."""

from typing import Literal

from stimuli.scene import Health
from translation import N_, translated

_PHRASES = {
    "blink to start": N_("Double-blink to start"),
    "blink clearly": N_("To start, double-blink, count to two, and double-blink again"),
    "blinks to start": N_("Blink {} times to start"),
    "blinks clearly": N_("To start, blink {0} times, count to two, and blink {0} times again"),
    "look to start": N_("To start, look at the box when it flickers"),
    "confirming": N_("Keep looking at the box"),
    "held": N_("Same box again? Look away and back, or keep looking"),
    "braked": N_("Stopped. Look at the map for a moment"),
    "no brake": N_("No blinks are seen, so they cannot brake"),
    "dark": N_("No usable EEG. Check the headset"),
    "space to start": N_("Press the space bar to start"),
    "calling": N_("Look at the box to switch on"),
    "leaving": N_("Look away to switch off, or go on selecting"),
    "keyboard": N_("Arrow keys drive, the space bar stops, Esc quits"),
    "demo": N_("Simulated person. Point at a box to take over their gaze; B blinks"),
    # Faults, by their kind.
    "stall": N_("No EEG is arriving"),
    "resumed": N_("EEG is arriving again"),
    "loss": N_("Samples were lost"),
    "repeat": N_("Samples arrived twice"),
    "overrun": N_("This computer fell behind"),
    "rate": N_("The sampling rate is not the stated one"),
    "stale": N_("A selection came too late"),
    "disk": N_("The recording has stopped: check the disk"),
    "recording": N_("The recording is being written again"),
    "faint": N_("Blink the same way again"),
    # Conditions of an electrode.
    "missing": N_("no samples"),
    "flat": N_("flat"),
    "railed": N_("railed"),
    "mains": N_("mains hum"),
    "noisy": N_("noisy"),
    "dropped": N_("{} is not used: {}"),
    # The robot.
    "lost": N_("The robot is not ready: check its link and cables"),
    "blocked": N_("The way ahead is blocked"),
    "battery": N_("The robot's battery is low"),
    "arrived": N_("End of the route"),
    # Guided runs.
    "adjust": N_("Adjust the electrodes until all are good. Enter goes on"),
    "look": N_("Look at the marked box"),
    "find": N_("Find {} and keep looking at it"),
    "rest": N_("Rest. Look at no box"),
    "blink x2": N_("Blink twice now"),
    "blink x3": N_("Blink three times now"),
    "wait": N_("Keep your eyes open"),
    "left": N_("Imagine squeezing your left hand"),
    "right": N_("Imagine squeezing your right hand"),
    "feet": N_("Imagine moving your feet"),
    "tongue": N_("Imagine moving your tongue"),
    "relax": N_("Relax"),
    "time left": N_("Under {} min to go"),
    "done": N_("That is all. Thank you"),
    "responds": N_("There is a response at {} Hz"),
    "no response": N_("No clear response"),
}

HEALTH: dict[str, Health] = {"good": "good", "mains": "poor"}


def phrases(language: Literal["en", "tr"]) -> dict[str, str]:
    return translated(_PHRASES, language)
