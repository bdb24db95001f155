"""The screen's own words. All other text comes worded in the scene."""

from dataclasses import dataclass

from translation import N_, NP_, translated


@dataclass(frozen=True, eq=False)
class Wording:
    warning_title: str
    warning: tuple[str, ...]
    riskiest: str
    widespread: str
    accept: str
    go_on: str
    leave: str
    measuring: str
    waiting: str
    timing_title: str
    timing_question: str
    faults: dict[str, str]
    states: dict[str, str]
    health: dict[str, str]
    electrodes: str
    sides: tuple[str, str, str, str]  # of the head, clockwise from the nose
    battery: str
    dropped: str
    timer: str
    decimal: str


_TEXTS = Wording(
    warning_title=N_("This program shows flickering light"),
    warning=(
        N_(
            "Flicker can cause a seizure, even in someone who has never had one. Do not go on if you, or anyone "
            "who can see this screen, has epilepsy, has had a seizure, or has a close relative with epilepsy."
        ),
        N_(
            "Keep the room lit and have someone with you. If you feel dizzy or sick, twitch, or see oddly, cover "
            "one eye with your hand and turn away. Esc stops the flicker at once."
        ),
        N_("This is not a medical device."),
    ),
    riskiest=N_("This run flickers at {targets} Hz. The risk of a seizure is greatest from 15 to 25 Hz."),
    widespread=N_("The keyboard makes more of the screen flicker. A lower screen.depth in the settings softens it."),
    accept=N_("Enter: I understand, go on"),
    go_on=N_("Enter: go on anyway"),
    leave=N_("Esc: quit"),
    measuring=N_("Measuring the screen…"),
    waiting=N_("Waiting for the other computer…"),
    timing_title=N_("The flicker will not be exact"),
    timing_question=N_("If you go on, selections may be slow or wrong."),
    faults={
        "no_vsync": N_(
            "The frames do not follow the monitor's refresh (no vsync: {measured_hz:.1f} flips a second). Turn "
            "vsync on in the graphics driver, try --fullscreen, and do not use a remote desktop or a virtual "
            "machine."
        ),
        "varies": N_(
            "The time between frames varies (by {spread_ms:.1f} ms). Turn vsync on, turn off variable refresh "
            "(G-Sync, FreeSync, ProMotion) and power saving, close other programs, and try --fullscreen."
        ),
        "drops": N_(
            "The screen drops {dropped_share:.0%} of its frames. Close other programs, plug the computer in, and "
            "try --fullscreen or a lower resolution."
        ),
    },
    states={"off": N_("Off"), "calling": N_("Starting"), "on": N_("On"), "leaving": N_("Stopping")},
    health={"good": N_("good"), "poor": N_("poor"), "bad": N_("bad")},
    electrodes=N_("{good}/{total} electrodes"),
    sides=(NP_("head", "Nose"), NP_("head", "Right"), NP_("head", "Back"), NP_("head", "Left")),
    battery=N_("Battery {percent}%"),
    dropped=N_("{count} dropped"),
    timer=N_("no vsync, paced by timer"),
    decimal=NP_("decimal sign", "."),
)

ENGLISH, TURKISH = translated(_TEXTS, "en"), translated(_TEXTS, "tr")
WORDING = {"en": ENGLISH, "tr": TURKISH}
