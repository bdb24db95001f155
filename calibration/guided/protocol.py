"""The cues of a guided calibration."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bci_online.decoding.targets import phases_for
from calibration.evaluation.cues import FIND
from calibration.guided.cue_app import CueApp
from stimuli.scene import Box, Scene

TRIALS = 18  # with the rest and the blinks, about two minutes
MIN_ROUNDS = 3  # cross-validation needs two to learn from and one to test on
FIND_S = 1.25  # to find the marked box before it flickers
LOOK_S = 4.5
KEYS_CUED, KEY_LOOK_S = 16, 3.5  # of the keyboard, so that it all takes under two minutes
DOZEN_ROUNDS = 2
REST_S = 12.0
TO_BLINK_S = 4.0
READ_S = 3.0
SEARCHES, SEARCH_S = 4, 8.0
LETTERS = "ABCDEFGHJKLMNOPRSTUVYZ23456789"
IMAGERY_ROUNDS = 15
IMAGINE_S = 4.0
IMAGERY_CLASSES = ("left", "right", "feet", "tongue")

Layout = Literal["speller", "keyboard", "robot"]


@dataclass(frozen=True)
class Step:
    scene: Scene
    seconds: float
    cue: str | None = None
    spoken: str = ""


def boxes(layout: Layout, targets_hz: Sequence[float], message: str, cued: int | None, flickers: bool) -> Scene:
    """The app's own layout, so that the response is measured as it will be used."""
    shown = tuple(
        Box(frequency_hz=hz, phase=phase, labels=(str(index + 1),), flickers=flickers, cued=index == cued)
        for index, (hz, phase) in enumerate(zip(targets_hz, phases_for(targets_hz), strict=True))
    )
    return Scene(layout=layout, boxes=shown, message=message)


def look(
    layout: Layout, targets_hz: Sequence[float], target: int, phrases: dict[str, str], seconds: float
) -> Iterator[Step]:
    yield Step(boxes(layout, targets_hz, phrases["look"], target, flickers=False), FIND_S, spoken=str(target + 1))
    cue = f"{targets_hz[target]:g}Hz {2 * phases_for(targets_hz)[target]:g}pi"
    yield Step(boxes(layout, targets_hz, phrases["look"], target, flickers=True), seconds, cue)


def rest(layout: Layout, targets_hz: Sequence[float], phrases: dict[str, str], seconds: float) -> Iterator[Step]:
    yield Step(boxes(layout, targets_hz, phrases["rest"], None, flickers=False), READ_S, spoken=phrases["rest"])
    yield Step(boxes(layout, targets_hz, phrases["rest"], None, flickers=True), seconds, "rest")


def say(phrase: str, seconds: float, cue: str | None = None) -> Step:
    return Step(Scene(layout="message", message=phrase), seconds, cue, phrase)


def flicker_steps(
    layout: Layout, targets_hz: Sequence[float], phrases: dict[str, str], rounds: int | None, rng: np.random.Generator
) -> Iterator[Step]:
    yield from rest(layout, targets_hz, phrases, REST_S)
    yield say(phrases["look"], READ_S)
    if layout == "keyboard":
        # Spread over the frequencies, as each look also teaches those near it.
        cued = np.argsort(targets_hz)[np.linspace(0, len(targets_hz) - 1, KEYS_CUED).round().astype(int)]
        for target in np.concatenate([rng.permutation(cued) for _ in range(rounds or 1)]):
            yield from look(layout, targets_hz, int(target), phrases, KEY_LOOK_S)
        return
    for _ in range(rounds or max(MIN_ROUNDS, round(TRIALS / len(targets_hz)))):
        for target in rng.permutation(len(targets_hz)):
            yield from look(layout, targets_hz, int(target), phrases, LOOK_S)


def dozen_steps(
    targets_hz: Sequence[float], phrases: dict[str, str], rounds: int | None, rng: np.random.Generator
) -> Iterator[Step]:
    """Twelve frequencies on two pages of six boxes, which take turns so that tiredness costs them alike."""
    pages = targets_hz[::2], targets_hz[1::2]
    yield from rest("speller", pages[0], phrases, REST_S)
    yield say(phrases["look"], READ_S)
    for page in pages * (rounds or DOZEN_ROUNDS):
        for target in rng.permutation(len(page)):
            yield from look("speller", page, int(target), phrases, LOOK_S)


def search_steps(targets_hz: Sequence[float], phrases: dict[str, str], rng: np.random.Generator) -> Iterator[Step]:
    """Pages that the person has never seen, to learn how they read one."""
    for _ in range(SEARCHES):
        page = rng.permutation(list(LETTERS)).reshape(6, -1)[: len(targets_hz)]
        target = int(rng.integers(len(targets_hz)))
        asked = phrases["find"].format(rng.choice(page[target]))
        shown = (
            Box(frequency_hz=hz, labels=keys, flickers=True) for hz, keys in zip(targets_hz, page.tolist(), strict=True)
        )
        yield say(asked, READ_S)
        yield Step(
            Scene(layout="speller", boxes=tuple(shown), message=asked), SEARCH_S, f"{FIND}{targets_hz[target]:g}Hz"
        )


def imagery_steps(
    n_classes: int, phrases: dict[str, str], rounds: int | None, rng: np.random.Generator
) -> Iterator[Step]:
    # Words in the middle, never an arrow at the side: a model would learn the eyes' movement towards it.
    for _ in range(rounds or IMAGERY_ROUNDS):
        for index in rng.permutation(n_classes):
            yield say(phrases["relax"], IMAGINE_S, "rest")
            yield say(phrases[IMAGERY_CLASSES[index]], IMAGINE_S, IMAGERY_CLASSES[index])


def blink_steps(phrases: dict[str, str]) -> Iterator[Step]:
    for cue in ("blink x2", "blink x2", "blink x3"):
        yield Step(Scene(layout="message", message=phrases["wait"]), 1.5)
        yield say(phrases[cue], TO_BLINK_S, cue)


def perform(steps: Sequence[Step], cue_app: CueApp, speak: Callable[[str], None]) -> None:
    """Shows the steps in turn. The progress moves only between them, so that nothing draws the eye during a look."""
    done_s, total_s = 0.0, sum(step.seconds for step in steps)
    for step in steps:
        cue_app.progress = done_s, total_s
        if step.spoken:
            speak(step.spoken)
        cue_app.hold(step.scene, step.seconds, step.cue)
        done_s += step.seconds
    cue_app.progress = None
