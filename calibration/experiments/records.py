"""What an experiment adds to a recording: which part it is, and how each attempt at a goal went.

Each selection is stored with its verdict, because a later release may lay its pages out differently.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from bci_online.errors import InputError
from bci_online.recording.recording import Recording
from calibration.experiments.protocol import Experiment, Treatment

# "passed" is a text that was typed to its end with a mistake left in it.
Ending = Literal["reached", "passed", "given up", "time up", "interrupted"]


class Part(BaseModel, frozen=True):
    """One condition, done once. It has a recording of its own, or several if it was resumed."""

    protocol: Experiment
    condition: Treatment
    repeat: int  # from 1
    number: int  # its place in the person's order, from 1
    order: int  # which of the counterbalanced orders the person has, from 0


class Choice(BaseModel, frozen=True):
    """A selection, and whether it lay on a shortest way to the goal."""

    time: float
    target: int
    right: bool


class Attempt(BaseModel, frozen=True):
    """One go at one text, or at the route."""

    goal: str
    made: str  # the text that was typed, or the moves
    ending: Ending
    seconds: float  # while the system was on
    shortest: int  # selections from the start to the goal
    left: int | None  # and from where it ended, if a way was found
    choices: tuple[Choice, ...]


@dataclass(frozen=True)
class Recorded:
    """An experiment's recording, without its EEG."""

    path: Path
    person: str
    simulated: bool
    part: Part
    attempts: tuple[Attempt, ...]  # an interrupted one is left out, as it is made again
    cues: int
    targets: int
    shift_s: float


def recorded(path: Path, recording: Recording) -> Recorded | None:
    """None for a recording that no experiment made."""
    if not (run := recording.run) or not run.experiment:
        return None
    try:
        part, attempts = Part.model_validate(run.experiment), [Attempt.model_validate(each) for each in run.attempts]
    except ValidationError:
        raise InputError(
            f'The experiment in "{path}" cannot be read: it is damaged, or from a newer bci-online. '
            "Upgrade, or move the file away."
        ) from None
    return Recorded(
        path=path,
        person=run.person or path.stem,
        simulated=run.simulated,
        part=part,
        attempts=tuple(attempt for attempt in attempts if attempt.ending != "interrupted"),
        cues=len(recording.annotations),
        targets=len(run.targets_hz),
        shift_s=float(run.settings["decoder"]["shift_s"]),
    )
