"""A recording in memory, whatever file it came from."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from bci_online.events import Event, Stamped
from bci_online.signals.channels import Signal

MISSING = "BAD_missing"  # marks samples that only fill a gap; MNE leaves out whatever is marked BAD
SIMULATED = "simulated"  # marks simulated EEG in the formats that have no header to say so


@dataclass(frozen=True)
class Annotation:
    """A cue or a note, timed from the first sample."""

    onset_s: float
    duration_s: float
    text: str


@dataclass(frozen=True)
class Run:
    """What a live run stored beside its samples: enough to give its events again."""

    app: str  # speller, robot or calibrate
    targets_hz: tuple[float, ...]
    settings: dict[str, Any]
    profile: dict[str, Any] | None
    inputs: tuple[Stamped, ...]
    events: tuple[Event, ...]
    frame_times_s: np.ndarray  # seconds from the first sample
    dropped_frames: int
    text: str  # as it stood at the end
    trail: tuple[tuple[float, float], ...]  # where the robot went, in centimetres
    earlier: bool = False  # an earlier release recorded it, whose engine gave other events than this one would
    simulated: bool = False  # the EEG is no real person's
    person: str | None = None
    experiment: dict[str, Any] | None = None  # which part of which experiment it is
    attempts: tuple[dict[str, Any], ...] = ()  # at that part's goals, each with its selections


@dataclass(frozen=True)
class Recording:
    """The EEG of a file, with its annotations and, if a live run made it, the rest of that run."""

    signal: Signal
    samples_uv: np.ndarray  # (channels, samples), EEG only
    annotations: tuple[Annotation, ...] = ()
    run: Run | None = None
    started: datetime | None = None  # without a zone where the file gives only the time on the wall

    @property
    def duration_s(self) -> float:
        return self.samples_uv.shape[1] / self.signal.rate_hz

    @property
    def simulated(self) -> bool:
        return self.run.simulated if self.run else any(note.text == SIMULATED for note in self.annotations)

    def marked(self) -> "Recording":
        """A copy that says that it is simulated, if it is, in any format that it is written to."""
        if not (self.run and self.simulated):
            return self
        return replace(self, annotations=(Annotation(0, 0, SIMULATED), *self.annotations))
