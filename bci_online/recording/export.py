"""Writing a recording for other programs: EDF+, BDF, FIF, CSV and BIDS."""

import csv
import logging
import math
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import Any

import numpy as np

from bci_online import events
from bci_online.errors import InputError
from bci_online.recording.contents import WRITER, spans
from bci_online.recording.formats.cells import inert, one_line
from bci_online.recording.formats.columns import EXPORT_DURATION, EXPORT_EVENT, EXPORT_JOIN, EXPORT_TIME
from bci_online.recording.output import check_free, drafted
from bci_online.recording.recording import MISSING, Annotation, Recording
from bci_online.signals.bridge import with_straight_lines

log = logging.getLogger(__name__)

COARSE_UV = 0.5  # a step between two stored values that starts to hide a weak response
MAX_RECORDS = 200_000  # each record of an EDF file has room for the longest annotation, so many small ones are costly


def write_recording(recording: Recording, path: Path, *, source: Path | None = None, overwrite: bool = False) -> None:
    """In the format that the path's suffix names, readable only by the user, and whole or not at all."""
    check_target(path, source=source, overwrite=overwrite)
    with drafted(path) as draft:
        _WRITERS[path.suffix.lower()](with_events(recording), draft)


def check_target(path: Path, *, source: Path | None = None, overwrite: bool = False) -> None:
    """Lets a command refuse before its work, as `write_recording` would after it."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f'The name "{path}" does not show a format. End it with {", ".join(_WRITERS)}.')
    check_free(path, source, overwrite)


def with_events(recording: Recording) -> Recording:
    """A live run's events and text as annotations. None of them reads as a cue."""
    length = recording.samples_uv.shape[1]
    if not length:
        raise InputError("The recording holds no samples, so there is nothing to write.")
    notes, last_s = list(recording.annotations), (length - 1) / recording.signal.rate_hz
    if recording.run:
        notes += [Annotation(event.time, 0.0, text) for event in recording.run.events if (text := _label(event))]
        notes += [Annotation(last_s, 0.0, f"text/{recording.run.text}")] if recording.run.text else []
    # A decision on the last sample is stamped just after it, where MNE would drop it.
    inside = [replace(note, onset_s=min(max(note.onset_s, 0.0), last_s)) for note in notes]
    return replace(recording, annotations=tuple(sorted(inside, key=lambda note: note.onset_s)), run=None)


def _label(event: events.Event) -> str | None:
    match event:
        case events.Selection():
            return f"selection/{event.frequency:g}Hz"
        case events.Gesture():
            return f"gesture/{event.count}"
        case events.Switch():
            return f"switch/{'on' if event.active else 'off'}"
        case events.Electrode():
            return f"electrode/{event.channel}/{event.condition}"
        case events.Fault():
            return f"fault/{event.kind}"
        case events.Blink():
            return "blink"
    return None


def _without_gaps(recording: Recording, padding: int = 0) -> Recording:
    """Missing samples bridged by straight lines, and marked as missing."""
    rate_hz = recording.signal.rate_hz
    samples_uv = np.pad(recording.samples_uv, ((0, 0), (0, padding)), constant_values=np.nan)
    missing = ~np.isfinite(samples_uv)
    on_all = missing.all(axis=0)
    if alone := [name for name, row in zip(recording.signal.channels, missing, strict=True) if (row != on_all).any()]:
        log.warning("Samples that are missing only on %s were filled in with straight lines.", ", ".join(alone))
    for row_uv in samples_uv:
        row_uv[:] = with_straight_lines(row_uv)
    gaps = [Annotation(start / rate_hz, (stop - start) / rate_hz, MISSING) for start, stop in spans(on_all)]
    return replace(recording, samples_uv=samples_uv, annotations=(*recording.annotations, *gaps))


def _write_edf(recording: Recording, path: Path) -> None:
    import edfio

    is_bdf = path.suffix.lower() == ".bdf"
    length = recording.samples_uv.shape[1]
    per_record, record_s = _records(length, recording.signal.rate_hz)
    recording = _without_gaps(recording, padding=-length % per_record)
    signals: list[Any] = []
    coarsest_uv = 0.0
    for label, row_uv in zip(_ascii_labels(recording.signal.channels, 16), recording.samples_uv, strict=True):
        # Whole numbers fit the header's eight characters exactly; a weak signal needs their decimals too.
        scale = 1 if np.abs(row_uv).max() >= 100 else 10_000
        low_uv, high_uv = math.floor(row_uv.min() * scale) / scale, (math.floor(row_uv.max() * scale) + 1) / scale
        if max(-low_uv, high_uv) >= 1e7:
            raise InputError(
                f'"{label}" reaches 10 V, more than the format holds. Check --unit, or write .fif or .csv.'
            )
        coarsest_uv = max(coarsest_uv, (high_uv - low_uv) / 2 ** (24 if is_bdf else 16))
        # Scaling can round the bound a hair past the least sample.
        row_uv = row_uv.clip(low_uv)
        signals.append(
            (edfio.BdfSignal if is_bdf else edfio.EdfSignal)(
                row_uv, per_record / record_s, label=label, physical_dimension="uV", physical_range=(low_uv, high_uv)
            )
        )
    if coarsest_uv > COARSE_UV:
        finer = ".fif" if is_bdf else ".bdf or .fif"
        log.warning(
            "The signal's range is so wide that it is stored in steps of %.1f µV; %s is finer.", coarsest_uv, finer
        )
    notes = [
        edfio.EdfAnnotation(round(n.onset_s, 6), round(n.duration_s, 6), one_line(n.text))
        for n in recording.annotations
    ]
    # The header has two digits for the year.
    started = recording.started if recording.started and 1985 <= recording.started.year <= 2084 else None
    (edfio.Bdf if is_bdf else edfio.Edf)(
        signals,
        recording=edfio.Recording(startdate=started.date() if started else None, equipment_code=WRITER),
        starttime=started.time().replace(microsecond=0) if started else None,
        data_record_duration=record_s,
        annotations=notes,
    ).write(path)


def _records(length: int, rate_hz: float) -> tuple[int, float]:
    """Samples in a record and its seconds, which must fit eight characters: the truest rate, then the least padding."""

    def seconds(samples: int) -> float:
        return float(f"{samples / rate_hz:.6f}"[:8])

    def cost(samples: int) -> tuple[float, int, int]:
        return round(abs(samples / seconds(samples) / rate_hz - 1), 12), -length % samples, -samples

    most = math.ceil(rate_hz)
    best = min(range(min(most, max(length // MAX_RECORDS, int(rate_hz / 1000)) + 1), most + 1), key=cost)
    return best, seconds(best)


def _ascii_labels(names: tuple[str, ...], width: int | None = None) -> list[str]:
    """No two alike, and none that EDF+ keeps for itself."""
    labels: list[str] = []
    for number, name in enumerate(names, 1):
        letters = unicodedata.normalize("NFKD", one_line(name).replace("ı", "i")).encode("ascii", "ignore").decode()
        label = letters[:width].strip()
        is_taken = label in (*labels, "", "EDF Annotations", "BDF Annotations")
        labels.append(f"{label[:10]} #{number}".strip() if is_taken else label)
        if labels[-1] != name:
            log.warning('The format cannot hold the name "%s", so it is written as "%s".', name, labels[-1])
    return labels


def _as_raw(recording: Recording) -> Any:
    """The recording as MNE's `Raw`, without NaN."""
    import mne

    recording = _without_gaps(recording)
    info = mne.create_info(_ascii_labels(recording.signal.channels), recording.signal.rate_hz, "eeg", verbose="error")
    info["description"] = WRITER
    # FIF counts seconds from 1970 in 32 bits, and MNE takes the time on the wall for UTC.
    if (started := recording.started) and 1970 < started.year < 2038:
        info.set_meas_date(started.replace(tzinfo=started.tzinfo or UTC).astimezone(UTC))
    raw = mne.io.RawArray(recording.samples_uv / 1e6, info, verbose="error")
    notes = recording.annotations
    marks = mne.Annotations(
        [n.onset_s for n in notes], [n.duration_s for n in notes], [one_line(n.text) for n in notes]
    )
    return raw.set_annotations(marks, emit_warning=False, verbose="error")


def _write_fif(recording: Recording, path: Path) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "This filename")
        # MNE takes only a lower-case suffix.
        written = path.with_suffix(".fif")
        _as_raw(recording).save(written, fmt="double", verbose="error")
        written.replace(path)


def _write_csv(recording: Recording, path: Path) -> None:
    rate_hz = recording.signal.rate_hz
    by_row: dict[int, list[Annotation]] = defaultdict(list)
    for note in recording.annotations:
        by_row[round(note.onset_s * rate_hz)].append(note)
    # The byte-order mark is what makes a spreadsheet read Turkish letters rightly; plain ASCII needs none.
    is_ascii = all(text.isascii() for text in (*recording.signal.channels, *(n.text for n in recording.annotations)))
    with path.open("w", encoding="utf-8" if is_ascii else "utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([EXPORT_TIME, *map(inert, recording.signal.channels), EXPORT_EVENT, EXPORT_DURATION])
        for row, values_uv in enumerate(recording.samples_uv.T):
            notes = by_row.get(row, [])
            texts = inert(EXPORT_JOIN.join(note.text for note in notes))
            lengths = EXPORT_JOIN.join(f"{note.duration_s:.6g}" for note in notes)
            writer.writerow(
                [f"{row / rate_hz:.6f}", *(f"{value:.10g}" for value in values_uv.tolist()), texts, lengths]
            )


_WRITERS: dict[str, Callable[[Recording, Path], None]] = {
    ".edf": _write_edf,
    ".bdf": _write_edf,
    ".fif": _write_fif,
    ".csv": _write_csv,
}
