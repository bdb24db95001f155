"""The sets of channels that a calibration tries."""

import logging
import re
from collections.abc import Sequence

from bci_online.errors import InputError
from bci_online.settings.sections import ChannelSettings
from bci_online.signals.channels import Signal, canonical
from translation import _

log = logging.getLogger(__name__)

MOST_CHANNELS = 10  # more cost time, and the background model has too little to learn them from
_ROW_OF = {"I": 0, "O": 0, "PO": 1, "P": 2, "CP": 3, "TP": 3, "C": 4, "T": 4, "FC": 5, "FT": 5, "F": 6}


def channel_sets(signals: Sequence[Signal], settings: ChannelSettings) -> list[tuple[str, ...]]:
    """The usual channels and, unless the user chose those, the same with the next ones forward.

    The added ones see little of the response but much of the same noise, which they help to cancel.
    """
    shared = set.intersection(*({canonical(name) for name in signal.channels} for signal in signals))
    usual = tuple(name for name in signals[0].posterior(settings) if canonical(name) in shared)
    if not usual:
        raise InputError(_("The recordings have no channel to decode in common. Calibrate on those of one headset."))
    if any(canonical(name) not in shared for signal in signals for name in signal.channels):
        log.warning(_("The recordings have different channels. A profile suits one person with one headset."))
    others = [name for name in signals[0].channels if name not in usual and canonical(name) in shared]
    places = {name: place for name in others if (place := _place(name))}
    nearest = sorted(places, key=places.__getitem__)
    added = [] if settings.decode else nearest[: max(0, MOST_CHANNELS - len(usual))]
    return [usual, (*usual, *added)] if added else [usual]


def _place(name: str) -> tuple[int, int] | None:
    """From the back and from the midline; None next to the eyes, and for names that are not 10-20 ones."""
    found = re.fullmatch(r"([A-Z]+?)(?:Z|(\d+))", canonical(name))
    return (_ROW_OF[found[1]], int(found[2] or 0)) if found and found[1] in _ROW_OF else None
