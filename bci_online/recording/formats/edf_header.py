"""What MNE does not tell of an EDF or BDF file: its units as written, and the pauses between its records."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bci_online.recording.contents import Contents
from bci_online.recording.recording import Annotation
from bci_online.recording.timing import MAX_GAP_S

log = logging.getLogger(__name__)

# A time-stamped annotation list: an onset, perhaps a duration, and texts. A record's first gives the record's onset.
_TAL = re.compile(r"([-+]\d+(?:\.\d*)?)(?:\x15(\d+(?:\.\d*)?))?\x14([^\0]*)")


@dataclass(frozen=True)
class EdfHeader:
    """The header of an EDF or BDF file."""

    about: list[str]  # the words about the recording
    units: list[str]  # MNE takes one that it does not know, such as ?V, for volts
    is_discontinuous: bool
    length: int  # in bytes
    records: int
    record_bytes: int
    annotation_bytes: list[slice]  # within a record


def read_header(path: Path, sample_bytes: int) -> EdfHeader:
    """`sample_bytes` is 2 for EDF and 3 for BDF."""
    with path.open("rb") as file:
        header = file.read(256).replace(b"\0", b" ")
        if not (header[252:256].strip().isdigit() and header.startswith(b"\xff" if sample_bytes == 3 else b"0")):
            raise ValueError("it does not begin with that format's header")
        count = int(header[252:256])
        fields = file.read(256 * count).replace(b"\0", b" ")

    def column(offset: int, width: int) -> list[bytes]:
        return [fields[offset * count + width * signal :][:width].strip() for signal in range(count)]

    edges = np.cumsum([0, *(sample_bytes * int(samples) for samples in column(216, 8))]).tolist()
    length = 256 * (count + 1)
    stated, present = int(header[236:244]), (path.stat().st_size - length) // edges[-1]
    if present < 1:
        raise ValueError("it ends before its first samples")
    if present < stated:
        log.warning('"%s" is cut short: it holds %d of the %d records that its header states.', path, present, stated)
    are_annotations = [label in (b"EDF Annotations", b"BDF Annotations") for label in column(0, 16)]
    units = [
        re.sub(rb"^(\xc2\xb5|\xce\xbc|\x83\xca)", b"u", unit).decode("latin-1")
        for unit, is_annotations in zip(column(96, 8), are_annotations, strict=True)
        if not is_annotations
    ]
    places = [slice(edges[signal], edges[signal + 1]) for signal in np.flatnonzero(are_annotations)]
    about = header[88:168].decode("latin-1").split()
    return EdfHeader(about, units, header[195:197] == b"+D", length, present, edges[-1], places)


def restore_pauses(path: Path, header: EdfHeader, contents: Contents) -> None:
    """MNE joins the records of EDF+D end to end, and drops the annotations that then lie beyond the end."""
    onsets_s, notes = [], []
    with path.open("rb") as file:
        file.seek(header.length)
        for _ in range(header.records):
            record = file.read(header.record_bytes)
            lists = _TAL.findall(b"\0".join(record[place] for place in header.annotation_bytes).decode("latin-1"))
            if not lists:
                log.warning('"%s" does not say when each record began, so it is read without its pauses.', path)
                return
            onsets_s.append(float(lists[0][0]))
            for onset, duration, texts in lists:
                notes += [Annotation(float(onset), float(duration or 0), text) for text in texts.split("\x14") if text]
    rate_hz, rows = contents.rate_hz or 1.0, contents.values.shape[1]
    size = rows // header.records
    starts = np.round((np.array(onsets_s) - onsets_s[0]) * rate_hz)
    # The samples that are missing before each record. An onset that was rounded down takes none back.
    missing = np.maximum.accumulate(starts - size * np.arange(header.records))
    if not missing.any():
        return
    kept = np.cumsum(np.minimum(np.diff(missing, prepend=0), round(MAX_GAP_S * rate_hz))).astype(np.int64)
    contents.positions = np.arange(rows) + kept.repeat(size)
    contents.times_s = onsets_s[0] + (np.arange(rows) + missing.repeat(size)) / rate_hz
    contents.annotations, contents.timed_markers = [], notes
