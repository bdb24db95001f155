"""Mentalab's Explore: NAME_ExG.csv, with its markers in NAME_Marker.csv and its rate and unit in NAME_Meta.csv."""

import logging
import re
from itertools import dropwhile
from pathlib import Path

from bci_online.recording.contents import Contents, Hints
from bci_online.recording.formats.cells import as_text, number_in
from bci_online.recording.formats.sniff import lines_of
from bci_online.recording.formats.table import is_blank_or_comment, split
from bci_online.recording.formats.text import read_text_recording
from bci_online.recording.recording import Annotation
from bci_online.signals.channels import microvolts_per

log = logging.getLogger(__name__)


def read_explore(path: Path, hints: Hints) -> Contents:
    """The table of samples, with what the files beside it add."""
    contents = read_text_recording(path, hints)
    for meta in _rows(_beside(path, "meta"), "sr")[:1]:
        contents.rate_hz = number_in(meta.get("sr", "")) or contents.rate_hz
        if scale := microvolts_per(meta.get("exgunits", "")):
            contents.microvolts = [scale] * len(contents.values)
    markers_path = _beside(path, "marker")
    rows = _rows(markers_path, "timestamp")
    markers = [
        Annotation(time_s, 0.0, as_text(row["code"]).removesuffix(".0"))
        for row in rows
        if (time_s := number_in(row.get("timestamp", ""))) is not None and row.get("code")
    ]
    if rows and (contents.times_s is None or not markers):
        log.warning(
            'The markers in "%s" are not read: they need a TimeStamp and a Code, and the EEG a clock.', markers_path
        )
    elif len(markers) < len(rows):
        log.warning('%d rows of "%s" lack a time or a code, and are not read.', len(rows) - len(markers), markers_path)
    contents.timed_markers += markers
    return contents


def _beside(path: Path, kind: str) -> Path | None:
    """A copy, such as `a_ExG (1).csv`, goes with `a_Marker (1).csv`."""
    name = f"_{kind}".join(path.name.lower().rsplit("_exg", 1))
    return next((other for other in path.parent.iterdir() if other.name.lower() == name and other.is_file()), None)


def _rows(path: Path | None, column: str) -> list[dict[str, str]]:
    """By the lower-case names in the line that names `column`. With no such line, no row has any names."""
    lines = list(lines_of(path)) if path else []
    table = list(dropwhile(lambda line: not re.search(rf"(?i)\b{column}\b.*[,;\t]|[,;\t].?{column}\b", line), lines))
    if not table:
        return [{} for line in lines if line.strip()]
    names, *rows = split(table, max(",;\t", key=table[0].count))
    keys = [name.strip().lower() for name in names]
    return [dict(zip(keys, row, strict=False)) for row in rows if not is_blank_or_comment(row)]
