"""What a Cyton writes to its SD card: a counter and 8 or 16 channels a row, in hexadecimal, between stamps."""

import logging
import re
from array import array
from dataclasses import dataclass, field
from itertools import pairwise
from math import nan
from pathlib import Path

import numpy as np

from bci_online.recording.contents import Contents, Hints, check_size
from bci_online.recording.formats.columns import cyton_names
from bci_online.recording.formats.sniff import lines_of
from bci_online.recording.timing import MAX_GAP_S, counted_positions
from bci_online.signals.counters import Numbering

log = logging.getLogger(__name__)

RATE_HZ, GAIN = 250.0, 24  # the board's defaults; the file states neither
RATES_HZ = [RATE_HZ * 2**power for power in range(7)]  # those that it can be set to
MICROVOLTS = 4.5e6 / GAIN / (2**23 - 1)

_HEXADECIMAL = re.compile(r"[0-9A-F]{1,8}")
# A spreadsheet takes 0623E2 for a number, and saves it rounded, as 6.23E+04.
_CELL = re.compile(r"\d[.,]\d+E\+\d+|[^\s,;\"]+")


@dataclass
class _Stretch:
    """From a start of the stream to its stop."""

    stamps_ms: list[int] = field(default_factory=list)  # before it: when the last stopped, and when this started
    numbers: "array[float]" = field(default_factory=lambda: array("d"))  # row after row


def read_cyton_sd(path: Path, hints: Hints) -> Contents:
    """With the stream's pauses as gaps."""
    stretches, width = _stretches(path)
    rate_hz = hints.rate_hz or _stamped_rate_hz(stretches, width) or RATE_HZ
    stretches = [stretch for stretch in stretches if stretch.numbers]
    rows = [np.reshape(stretch.numbers, (-1, width)) for stretch in stretches]
    positions: list[np.ndarray] = []
    end = 0
    for stretch, some in zip(stretches, rows, strict=True):
        if positions:
            pause_s = (stretch.stamps_ms[-1] - stretch.stamps_ms[0]) / 1000
            end += max(1, round(min(pause_s, MAX_GAP_S) * rate_hz))
        positions.append(end + counted_positions(some[:, 0], (Numbering(256),), None, rate_hz))
        end = positions[-1][-1] + 1
    counts = np.ascontiguousarray(np.vstack(rows)[:, 1:].T)
    counts[counts >= 2**23] -= 2**24
    if spoilt := int(np.isnan(counts).sum()):
        log.warning('%d values in "%s" are not hexadecimal, and count as missing. Use the card\'s file.', spoilt, path)
    log.warning(
        '"%s" is read at %g Hz and the usual gain of %d, without its accelerometer or auxiliary inputs. '
        "--rate sets another rate.",
        *(path, rate_hz, GAIN),
    )
    contents = Contents("Cyton SD card", counts, None, [MICROVOLTS] * len(counts), rate_hz)
    contents.positions, contents.usual_names = np.concatenate(positions), cyton_names(len(counts))
    return contents


def _stretches(path: Path) -> tuple[list[_Stretch], int]:
    """And the cells in a row, without the three that only some rows have."""
    stretches, width, rows, is_stamp = [_Stretch()], 0, 0, False
    for line in lines_of(path):
        cells = _CELL.findall(line.upper())
        if cells[:1] == ["%TOTAL"]:
            break  # the rest is about the card's speed
        if is_stamp and len(cells) == 1:
            if stretches[-1].numbers:
                stretches.append(_Stretch())
            stretches[-1].stamps_ms.append(int(cells[0], 16) if _HEXADECIMAL.fullmatch(cells[0]) else 0)
        elif len(cells) in (9, 12, 17, 20) and len(cells[0]) <= 2 and _HEXADECIMAL.fullmatch(cells[0]):
            width = width or (17 if len(cells) > 12 else 9)
            # Any other row is damaged or cut off, and the counter shows its place.
            if len(cells) - width in (0, 3) and (line.endswith("\n") or len(cells[width - 1]) == 6):
                stretches[-1].numbers.extend(map(_count, cells[:width]))
                check_size(path, width, rows := rows + 1)
        # Some firmware has the two the wrong way round, so either means both.
        is_stamp = cells[:1] in (["%START"], ["%STOP"]) or (is_stamp and not cells)
    if not rows:
        raise ValueError("it has no whole row of samples")
    return stretches, width


def _stamped_rate_hz(stretches: list[_Stretch], width: int) -> float | None:
    """The board's rate that fits the rows between a start and a stop."""
    for stretch, following in pairwise(stretches):
        length_s = (following.stamps_ms[0] - stretch.stamps_ms[-1]) / 1000 if stretch.stamps_ms else 0
        for rate_hz in RATES_HZ:
            if abs(len(stretch.numbers) / width - rate_hz * length_s) < 0.05 * rate_hz * length_s:
                return rate_hz
    return None


def _count(cell: str) -> float:
    return int(cell, 16) if len(cell) <= 6 and _HEXADECIMAL.fullmatch(cell) else nan
