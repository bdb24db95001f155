"""The seam between the loop and a headset, and the kinds of source by name."""

from dataclasses import dataclass
from importlib import import_module
from typing import Protocol

import numpy as np

from bci_online.errors import InputError, suggest
from bci_online.settings.sections import SourceSettings
from bci_online.signals.boards import board_like
from bci_online.signals.channels import Signal
from translation import _

SOURCES = {
    "brainflow": "bci_online.acquisition.board:BoardSource",
    "lsl": "bci_online.acquisition.lsl:LslSource",
    "file": "bci_online.acquisition.playback:FileSource",
    "simulated": "bci_online.simulation.wearer:SimulatedHeadset",
}
"""Each kind of `--source`, as "module:class". The class is called with the text after the colon and the settings.

They are named as text, so that only one library is loaded.
"""


@dataclass(frozen=True)
class Insight:
    """What a source knows beyond its samples."""

    taken_s: float | None = None  # the timestamp of the last sample that it gave, on `time.perf_counter`
    cycle: float | None = None  # where a counter finds its losses: the samples in one turn, which it cannot see
    trouble: str = ""  # why it is silent, and what to do
    partly_lost: int = 0  # how many samples so far have lost some of their channels, and kept the rest


class Source(Protocol):
    """Built connected, or raises InputError or HeadsetError. It may also keep an `Insight` as `insight`."""

    signal: Signal

    @property
    def repeats(self) -> int:
        """How many samples came twice and were dropped."""

    def start(self) -> None:
        """Samples count from now."""

    def read(self) -> np.ndarray:
        """The next microvolts, shaped (channels, samples), with NaN for samples that are known to be lost.

        Waits a twentieth of a second at most, so there may be none. Raises EOFError after the last.
        """

    def reconnect(self) -> None:
        """Called now and then while the source is silent. Takes only the same device, or raises HeadsetError."""

    def close(self) -> None:
        """Let go of the device."""


def open_source(settings: SourceSettings) -> Source:
    if not settings.name:
        raise InputError(
            _(
                "No headset is named. Add --source brainflow:BOARD (with --port), --source lsl or --source "
                "file:PATH. With no hardware, try: bci-online demo"
            )
        )
    kind, _colon, rest = settings.name.partition(":")
    if kind.lower() not in SOURCES:
        example = f"file:{settings.name}" if "." in settings.name else f"brainflow:{board_like(kind)}"
        raise InputError(
            _('Unknown kind of source "{0}". {1} For example: --source {2}', kind, suggest(kind, SOURCES), example)
        )
    module, name = SOURCES[kind.lower()].split(":")
    return getattr(import_module(module), name)(rest, settings)
