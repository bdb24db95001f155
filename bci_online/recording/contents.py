"""What a file holds and what it says of itself, before the user's flags fill in the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np

from bci_online.errors import InputError
from bci_online.recording.recording import Annotation, Run
from bci_online.signals.counters import Numbering

MAX_CHANNELS = 2048
MAX_VALUES = 1_000_000_000  # 8 GB in memory; ten hours of 16 channels at 250 Hz are a seventh of it
HELD_S = 0.5  # a marker held for less is a pulse, and its length means nothing
WRITER = "bci-online"  # as the files that it writes name it

Mark = tuple[int, int, str]  # a marker's first row, the rows that it is held for, and its text


@dataclass(frozen=True)
class Hints:
    """What the user says of a file that does not say it itself: --rate, --unit, --names, --keep and --stream."""

    rate_hz: float | None = None
    unit: str | None = None
    names: tuple[str, ...] | None = None
    keep: tuple[str, ...] | None = None
    stream: str | None = None


@dataclass(frozen=True)
class LeftOut:
    """A column that is not read as EEG."""

    name: str
    why: str


@dataclass
class Contents:
    format: str
    values: np.ndarray  # (channels, rows), float64, as the file stores them
    names: Sequence[str] | None = None
    microvolts: Sequence[float] | None = None  # in one stored unit of each channel
    rate_hz: float | None = None
    annotations: list[Annotation] = field(default_factory=list)  # in seconds at `rate_hz`
    positions: np.ndarray | None = None  # the sample number of each row, where the file itself gives its pauses
    # Rows that may have been lost on the way carry a packet counter or a clock, and markers are tied to those.
    counter: np.ndarray | None = None
    numberings: tuple[Numbering, ...] = ()  # of that counter, where the board is known
    times_s: np.ndarray | None = None
    row_markers: list[Mark] = field(default_factory=list)
    timed_markers: list[Annotation] = field(default_factory=list)  # on the clock of `times_s`
    usual_names: str | None = None  # how the device is wired unless its owner changed it
    run: Run | None = None
    started: datetime | None = None
    left_out: list[LeftOut] = field(default_factory=list)


def check_size(path: Path, channels: int, samples: float) -> None:
    if channels > MAX_CHANNELS:
        raise InputError(
            f'"{path}" has {channels} channels, over the limit of {MAX_CHANNELS}. '
            "A table needs a column for each channel and a row for each sample."
        )
    if channels * samples > MAX_VALUES:
        raise InputError(f'"{path}" holds over {MAX_VALUES:,} values, which is the limit. Split it into shorter files.')


def markers_in(codes: np.ndarray) -> list[Mark]:
    """The runs of one code in a marker channel. Zero is no marker."""
    codes = np.nan_to_num(codes)
    starts = np.flatnonzero(np.diff(codes, prepend=0))
    lengths = np.diff(starts, append=len(codes))
    return [
        (int(row), int(held), f"{codes[row]:.12g}") for row, held in zip(starts, lengths, strict=True) if codes[row]
    ]


def spans(flags: np.ndarray) -> list[tuple[int, int]]:
    """The start and the end, which is left out, of each run of true flags."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
