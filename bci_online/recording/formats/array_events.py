"""Events in the variables beside an array: EEGLAB's and FieldTrip's are read, and any others are named."""

import logging
import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path

import numpy as np

from bci_online.recording.contents import Mark

log = logging.getLogger(__name__)

_MAY_BE_EVENTS = re.compile(r"(?<!ur)event|mark|mrk|trig|stim|\bcue|annot|onset|latenc|\btrials?\b|^(y|labels?)$", re.I)


def events_beside(
    path: Path, variables: dict[str, np.ndarray], name: str, rows: int, used: Collection[str]
) -> list[Mark]:
    """Those of the array `name`, which has `rows` samples. The variables in `used` have been read as something else."""
    parent = name[: name.rfind(".") + 1]
    # FieldTrip keeps its events beside the struct of samples, and EEGLAB within it.
    home = parent if any(re.match(rf"{re.escape(parent)}events?\b", other) for other in variables) else ""
    events: dict[str, dict[str, np.ndarray]] = defaultdict(dict)
    unread = []
    for other, array in variables.items():
        if found := re.fullmatch(rf"({re.escape(home)}events?(?:\.\d+)?)\.(\w+)", other):
            events[found[1]][found[2]] = array.ravel()
        elif other not in used and _may_be_events(other, array, parent):
            unread.append(other)
    marks: list[Mark] = []
    for event, fields in events.items():
        own = _marks(fields)
        marks += own
        unread += [] if own else [event]
    if unread:
        names = dict.fromkeys(re.sub(r"\.\d+(\.\w+)?$", "", other) for other in unread)
        log.warning(
            '"%s" may have events in %s, which cannot be read. Save them as a vector with a code for each sample.',
            *(path, ", ".join(list(names)[:8])),
        )
    if len(marks) > 1 and 0 < max(row for row, _, _ in marks) < rows / 100:
        log.warning('The events in "%s" all lie at its very start. Their times must be in samples, not seconds.', path)
    if outside := [text for row, _, text in marks if not 0 <= row < rows]:
        log.warning('"%s" has %d events outside its samples, such as %s.', path, len(outside), outside[0][:40])
    return [mark for mark in marks if 0 <= mark[0] < rows]


def _may_be_events(name: str, array: np.ndarray, parent: str) -> bool:
    own = name.removeprefix(parent)
    is_of_another_cell = own == name and re.search(r"\.\d+\.", parent) and re.search(r"\.\d+\.", name)
    is_a_list = array.size > 1 or re.search(r"\.\d+\b", own)
    # EEGLAB keeps notes of its own beside the events.
    is_a_note = own.startswith(("urevent", "eventdescription", "etc.", "reject.", "stats."))
    return bool(is_a_list and _MAY_BE_EVENTS.search(own) and not (is_of_another_cell or is_a_note))


def _marks(fields: dict[str, np.ndarray]) -> list[Mark]:
    """Of one event, or of a vector for each field. Both toolboxes count in samples, from 1."""

    def first(*keys: str) -> np.ndarray:
        return next((fields[key] for key in keys if key in fields and fields[key].size), np.empty(0))

    places, lengths = first("latency", "sample"), first("duration")
    codes = first("type") if "latency" in fields else first("value", "type")
    if places.dtype.kind not in "iuf" or len(codes) != len(places) or not np.isfinite(places).all():
        return []
    has_lengths = lengths.dtype.kind in "iuf" and len(lengths) == len(places)
    lengths = np.nan_to_num(lengths, posinf=0, neginf=0) if has_lengths else np.zeros(len(places))
    texts = [code.strip() if isinstance(code, str) else f"{code:.12g}" for code in codes.tolist()]
    return [
        # A boundary's length is that of what was cut out there.
        (int(place - 0.5), 0 if text == "boundary" else round(length), text)
        for place, length, text in zip(places.tolist(), lengths.tolist(), texts, strict=True)
    ]
