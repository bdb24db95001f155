"""The formats that MNE reads: EDF, BDF, GDF, FIF, BrainVision, EEGLAB and a few makers' own."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import mne
import numpy as np

from bci_online.errors import InputError
from bci_online.recording.contents import WRITER, Contents, Hints, check_size, markers_in
from bci_online.recording.formats.cells import OR_WINDOWS
from bci_online.recording.formats.edf_header import read_header, restore_pauses
from bci_online.recording.formats.mat_check import check_mat
from bci_online.recording.recording import MISSING, Annotation
from bci_online.recording.sheet import Sheet, contents_of, to_read
from bci_online.signals.channels import microvolts_per
from bci_online.signals.roles import Described, by_names

# EDF+ puts a signal's type before its name.
_OTHER_SIGNAL = re.compile(r"(EOG|ECG|EKG|EMG|ERG|Resp|Temp|SaO2|Light|Sound|Event)\s", re.IGNORECASE)


def read_edf(path: Path, hints: Hints) -> Contents:
    """EDF or BDF."""
    is_bdf = path.suffix.lower() == ".bdf"
    header = read_header(path, 3 if is_bdf else 2)
    # Latin-1 keeps every byte of an annotation, whatever its true encoding.
    raw = (mne.io.read_raw_bdf if is_bdf else mne.io.read_raw_edf)(path, encoding="latin1", verbose="error")
    scales = [microvolts_per(unit) for unit in header.units]
    is_ours = WRITER in header.about
    contents = _contents(path, "BDF" if is_bdf else "EDF", raw, hints, scales, _applied_scales(raw), is_ours)
    if header.is_discontinuous:
        restore_pauses(path, header, contents)
    for notes in (contents.annotations, contents.timed_markers):
        notes[:] = [
            replace(note, text=note.text.encode("latin-1", "xmlcharrefreplace").decode("utf-8", OR_WINDOWS))
            for note in notes
        ]
    # EDF has the time on the wall, and its first day stands for an unknown one.
    started = contents.started and contents.started.replace(tzinfo=None)
    contents.started = None if started and started.date() == date(1985, 1, 1) else started
    return contents


def read_gdf(path: Path, hints: Hints) -> Contents:
    raw = mne.io.read_raw_gdf(path, verbose="error")
    applied = _applied_scales(raw)
    # MNE applies 1 to a unit that it does not know.
    scales = [None if scale == 1 else scale * 1e6 for scale in applied.tolist()]
    return _contents(path, "GDF", raw, hints, scales, applied)


def read_fif(path: Path, hints: Hints) -> Contents:
    if re.search(r"[-_]eve\.fif", path.name):
        raise InputError(f'"{path}" holds events and no EEG. Open the _raw.fif file beside it, which takes them in.')
    raw = mne.io.read_raw_fif(path, verbose="error")
    contents = _contents(path, "FIF", raw, hints, is_ours=raw.info["description"] == WRITER)
    stem = re.sub(r"\.fif(\.gz)?$", "", path.name, flags=re.IGNORECASE)
    beside = [path.with_name(f"{base}{mark}eve.fif") for base in (stem, re.sub("[-_]raw$", "", stem)) for mark in "-_"]
    if events_path := next((other for other in beside if other.is_file()), None):
        events = mne.read_events(events_path, verbose="error")
        in_channel = {(row, text) for row, _, text in contents.row_markers}
        in_file = [(int(sample - raw.first_samp), str(code)) for sample, _, code in events]
        contents.row_markers += [
            (row, 1, text) for row, text in in_file if 0 <= row < raw.n_times and (row, text) not in in_channel
        ]
    return contents


def read_brainvision(path: Path, hints: Hints) -> Contents:
    raw = mne.io.read_raw_brainvision(path, verbose="error")
    contents = _contents(path, "BrainVision", raw, hints)
    contents.annotations = [
        Annotation(note.onset_s, note.duration_s, re.sub(r"^(Comment/|Stimulus/(S\s*(?=\d+$))?)", "", note.text))
        for note in contents.annotations
    ]
    return contents


def read_eeglab(path: Path, hints: Hints) -> Contents:
    check_mat(path)
    return _contents(path, "EEGLAB", mne.io.read_raw_eeglab(path, verbose="error"), hints)


def read_other(path: Path, hints: Hints) -> Contents:
    """A maker's format that needs nothing beyond MNE's reader."""
    return _contents(path, path.suffix[1:].upper(), mne.io.read_raw(path, verbose="error"), hints)


def _applied_scales(raw: Any) -> np.ndarray:
    """What MNE multiplied each channel's stored numbers by. It has no public name for this."""
    return np.asarray(raw._raw_extras[0]["units"], float)


def _described(raw: Any, scales: Sequence[float | None], is_ours: bool) -> list[Described]:
    if is_ours:
        # `export` writes only what was read as EEG, be it through --keep.
        return [Described(name, "eeg", scale) for name, scale in zip(raw.ch_names, scales, strict=True)]
    kinds = [
        "misc" if kind not in ("eeg", "stim") or _OTHER_SIGNAL.match(name) else kind
        for name, kind in zip(raw.ch_names, raw.get_channel_types(), strict=True)
    ]
    return by_names(raw.ch_names, kinds, scales)


def _contents(
    path: Path,
    format: str,
    raw: Any,
    hints: Hints,
    scales: Sequence[float | None] | None = None,
    applied: np.ndarray | None = None,
    is_ours: bool = False,
) -> Contents:
    """`scales` are the microvolts in each channel's stored unit, and `applied` turned those units into MNE's volts."""
    channels = _described(raw, scales or [1e6] * len(raw.ch_names), is_ours)
    rows = to_read(path, channels, hints, ("eeg", "marker"))
    check_size(path, len(rows), raw.n_times)
    # Read together, so that MNE brings channels of different rates to the same one.
    data = raw.get_data(rows, verbose="error") if rows else np.empty((0, 0))
    if applied is not None:
        data /= np.where(np.array(raw.get_channel_types()) == "stim", 1, applied)[rows, None]
    sheet = Sheet(channels, rows, data)
    sheet = sheet if is_ours else sheet.judged()
    for row in sheet.having("marker"):
        codes = np.round(np.nan_to_num(sheet.values[row])).astype(np.int64)
        # Above its 16 trigger lines BioSemi reports the amplifier's own state.
        sheet.marks[row] = markers_in(codes & 0xFFFF if format == "BDF" else codes)
    contents = contents_of(path, format, sheet, hints)
    # These formats have every sample in its place.
    contents.counter = contents.times_s = None
    contents.rate_hz = rate_hz = float(raw.info["sfreq"])
    if (measured := raw.info["meas_date"]) and measured.year > 1970:
        contents.started = measured + timedelta(seconds=raw.first_time)
    for note in raw.annotations:
        onset_s, duration_s = float(note["onset"] - raw.first_time), float(np.nan_to_num(note["duration"]))
        # FIF is Latin-1, so MNE writes other letters, such as ş, as numbered references.
        text = re.sub(r"&#(\d{3,6});", lambda found: chr(int(found[1])), str(note["description"]))
        if text in (MISSING, "BAD_ACQ_SKIP"):
            contents.values[:, round(onset_s * rate_hz) : round((onset_s + duration_s) * rate_hz)] = np.nan
        else:
            # Some formats give a marker without a length that of one sample.
            duration_s = duration_s if duration_s * rate_hz > 1.5 else 0.0
            contents.annotations.append(Annotation(onset_s, duration_s, text))
    return contents
