"""Opening a recording: what the file says, completed by what the user says."""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from importlib import import_module
from itertools import compress
from pathlib import Path

import numpy as np

from bci_online.errors import InputError, suggest
from bci_online.recording import timing
from bci_online.recording.chunks import MAGIC
from bci_online.recording.contents import HELD_S, Contents, Hints, LeftOut, check_size
from bci_online.recording.recording import Annotation, Recording
from bci_online.recording.structured import labels_of
from bci_online.settings.sections import SourceSettings
from bci_online.signals.channels import Signal, is_ten_twenty, microvolts_per, named
from bci_online.textfile import encoding_of

log = logging.getLogger(__name__)

MIN_RATE_HZ, MAX_RATE_HZ = 30.0, 100_000.0
EEG_UV = (0.1, 3000.0)  # a typical second of EEG, with the mains in it, has a deviation between these
EARLY_S = 0.5  # a marker this far before the first sample is kept, at 0: a recorder opens its streams one by one
OTHER_CLOCK_S = 600.0  # one that lies this far outside the EEG was stamped by another clock

# By the end of the file's name: the module in `formats`, its function, and the format's name. The rest is text.
_READERS = {
    ".xdf": ("xdf", "read_xdf", "XDF"),
    ".xdfz": ("xdf", "read_xdf", "XDF"),
    ".xdf.gz": ("xdf", "read_xdf", "XDF"),
    ".edf": ("standard", "read_edf", "EDF"),
    ".bdf": ("standard", "read_edf", "BDF"),
    ".gdf": ("standard", "read_gdf", "GDF"),
    ".fif": ("standard", "read_fif", "FIF"),
    ".fif.gz": ("standard", "read_fif", "FIF"),
    ".vhdr": ("standard", "read_brainvision", "BrainVision"),
    ".set": ("standard", "read_eeglab", "EEGLAB"),
    ".nedf": ("standard", "read_other", "NEDF"),
    ".cnt": ("standard", "read_other", "CNT"),
    ".lay": ("standard", "read_other", "Persyst"),
    ".mat": ("arrays", "read_mat", "MATLAB data"),
    ".npy": ("arrays", "read_numpy", "NumPy data"),
    ".npz": ("arrays", "read_numpy", "NumPy data"),
    "_eeg.dat": ("avi", "read_dat", "the AVI set's tables"),
    "_target.dat": ("avi", "read_dat", "the AVI set's tables"),
    "": ("text", "read_text_recording", "a table"),
}
# Makers whose files have no ending of their own, by what their first lines hold.
_BY_HEADER = {
    r"\A(BCI2000V|HeaderLen)=": ("bci2000", "read_bci2000", "BCI2000 data"),
    r"# OpenSignals Text File Format": ("opensignals", "read_opensignals", "an OpenSignals file"),
    # A counter and eight hexadecimal counts, with a letter that no decimal number has.
    r'^(?=[\dE,;\t" ]{0,60}[A-DF])"?[\dA-F]{1,2}("?[,;\t] ?"?[\dA-F]{4,6}){8}': (
        "cyton_sd",
        "read_cyton_sd",
        "a Cyton's SD card file",
    ),
}
_HEADER_OF = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set", ".info": ".easy"}
_NOT_RECORDINGS = {
    ".json": "A profile goes after --profile; in a BIDS data set, name the .bdf, .edf or .vhdr file.",
    **dict.fromkeys((".yaml", ".yml"), "Settings go after --config, and a recipe straight after `study`."),
    ".html": "Open a report in a browser.",
    **dict.fromkeys((".pkl", ".pickle"), "A pickle could run code as it loads: save the samples as .npy or CSV."),
}


def hints_in(settings: SourceSettings) -> Hints:
    return Hints(settings.rate_hz, settings.unit, settings.names, settings.keep, settings.stream)


@dataclass(frozen=True)
class Description:
    format: str
    recording: Recording  # at a rate of NaN where there is no telling
    stored_samples: int  # without those that were put in, as NaN, for rows lost on the way
    left_out: tuple[LeftOut, ...] = ()


def read_recording(path: Path, hints: Hints | None = None) -> Recording:
    """The EEG of a file of any known format. What had to be inferred is logged as a warning."""
    recording = _open(Path(path), hints or Hints(), _refuse).recording
    if recording.signal.rate_hz < MIN_RATE_HZ:
        raise InputError(
            f'"{path}" has a rate of {recording.signal.rate_hz:g} Hz: too few samples a second to decode. '
            "Record the raw signal at the headset's full rate or, if the rate is wrong, give --rate."
        )
    return recording


def describe(path: Path, hints: Hints | None = None) -> Description:
    """As `read_recording`, but an unknown rate or unit is only a warning."""
    return _open(path, hints or Hints(), log.warning)


def _refuse(message: str) -> None:
    raise InputError(message)


def _open(path: Path, hints: Hints, unknown: Callable[[str], None]) -> Description:
    contents = _contents(path, hints)
    channels, rows = contents.values.shape
    if not rows and not contents.run:
        raise InputError(f'"{path}" holds no samples.')
    if contents.times_s is not None and contents.positions is None:
        contents.times_s = timing.without_strays(contents.times_s)
    rate_hz, positions = _timeline(path, contents, hints)
    if np.isnan(rate_hz):
        unknown(f'"{path}" states no sampling rate and has no timestamps. Give it with --rate, such as --rate 250.')
    names = _names(path, contents, hints)
    samples_uv = contents.values
    if not contents.run:
        with np.errstate(all="ignore"):
            samples_uv *= _scales(path, contents, hints, unknown)[:, None]
        samples_uv[np.isinf(samples_uv)] = np.nan
    if rows and (lost := int(positions[-1]) + 1 - rows):
        check_size(path, channels, rows + lost)
        log.warning(
            '"%s" lacks %d samples; gaps: %d. They count as missing.', path, lost, (np.diff(positions) > 1).sum()
        )
        samples_uv = np.full((channels, rows + lost), np.nan)
        samples_uv[:, positions] = contents.values
    annotations = _annotations(path, contents, positions, rate_hz)
    recording = Recording(Signal(rate_hz, names), samples_uv, annotations, contents.run, _started(contents))
    return Description(contents.format, recording, rows, tuple(contents.left_out))


def _started(contents: Contents) -> datetime | None:
    if contents.started or contents.times_s is None or not 1e9 <= contents.times_s[0] < 3e9:
        return contents.started
    return datetime.fromtimestamp(contents.times_s[0], UTC)


def _contents(path: Path, hints: Hints) -> Contents:
    try:
        if path.is_dir():
            raise InputError(f'"{path}" is a folder. Name a recording inside it.')
        if not path.exists():
            siblings = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            raise InputError(f'There is no file "{path}". {suggest(path.name, siblings, "Check the path.")}')
        if not path.is_file() or path.stat().st_size == 0:
            raise InputError(f'"{path}" is empty, or is not an ordinary file.')
        with path.open("rb") as file:
            head = file.read(8192)
    except OSError as error:
        raise InputError(f'Cannot read "{path}": {error.strerror}. Check the path and its permissions.') from None
    # --record writes XDF under whatever name it is given.
    name = ".xdf" if head.startswith(MAGIC) else path.name.lower()
    if header := _HEADER_OF.get(Path(name).suffix):
        return _contents(path.with_suffix(header), hints)
    if remedy := _NOT_RECORDINGS.get(Path(name).suffix):
        raise InputError(f'"{path}" is not a recording. {remedy}')
    module, function, format = _reader(name, head)
    if hints.stream and module not in ("xdf", "arrays"):
        log.warning('"%s" holds one signal, so --stream is not used.', path)
    reader = getattr(import_module(f"bci_online.recording.formats.{module}"), function)
    try:
        with np.errstate(all="ignore"):
            return reader(path, hints)
    except InputError:
        raise
    except MemoryError:
        raise InputError(f'"{path}" does not fit in memory. Split it into shorter files.') from None
    except Exception as error:
        # MNE, SciPy and pyxdf meet a damaged file with errors of every class.
        reason = (str(error).strip().splitlines() or [type(error).__name__])[0][:200].rstrip(".")
        raise InputError(
            f'Cannot read "{path}" as {format}: {reason}. Check that it is whole and that its name ends as it should.'
        ) from error


def _reader(name: str, head: bytes) -> tuple[str, str, str]:
    if re.search(r"_exg([^a-z].*)?\.csv$", name):
        return "mentalab", "read_explore", "a table"
    by_name = next(entry for end, entry in _READERS.items() if name.endswith(end))
    if by_name[0] not in ("text", "avi"):
        return by_name
    # The zeros of binary samples, or of a card's unused part, would pass for UTF-16.
    text = head.decode(encoding_of(head[:64]), "replace").replace("\r", "\n")
    return next((entry for mark, entry in _BY_HEADER.items() if re.search(mark, text, re.MULTILINE)), by_name)


def _timeline(path: Path, contents: Contents, hints: Hints) -> tuple[float, np.ndarray]:
    """The rate, and the sample number of each row."""
    times_s, rate_hz = contents.times_s, hints.rate_hz or contents.rate_hz
    if hints.rate_hz and contents.rate_hz and hints.rate_hz != contents.rate_hz:
        log.warning('"%s" states %g Hz, and is read at the %g Hz of --rate.', path, contents.rate_hz, hints.rate_hz)
    positions = np.arange(contents.values.shape[1])
    rough_hz = None if times_s is None else timing.rough_rate_hz(times_s)
    if contents.positions is not None:
        positions, times_s = contents.positions, None
    elif contents.counter is not None:
        # With no stated rate, the timestamps cannot say how many samples fit between two of them.
        bounds_s = times_s if rate_hz and rough_hz else None
        likely_hz = min(max(rate_hz or 0, rough_hz or 0, MIN_RATE_HZ), MAX_RATE_HZ)
        positions = timing.counted_positions(contents.counter, contents.numberings, bounds_s, likely_hz)
    elif times_s is not None and (ticked := timing.ticked_positions(times_s)) is not None:
        positions = ticked
    if times_s is not None and rough_hz:
        rough_hz = timing.rough_rate_hz(times_s, positions) or rough_hz
        positions = timing.timed_positions(times_s, positions, max(rough_hz, min(rate_hz or 0, 2 * rough_hz)))
        if not rate_hz:
            rate_hz = timing.nominal_hz(timing.fitted_rate_hz(times_s, positions, rough_hz))
            if contents.format != "CSV export":
                log.warning('"%s" states no rate; its timestamps give %g Hz. --rate sets another.', path, rate_hz)
        between_gaps_s = np.diff(times_s)[np.diff(positions) == 1]
        off = min(abs(between_gaps_s.mean() * rate_hz - 1), abs(rough_hz / rate_hz - 1)) if between_gaps_s.size else 0
        if between_gaps_s.sum() > 20 and off > 0.03:
            log.warning(
                '"%s" is read at %g Hz, but has %.4g samples a second. Either single samples were lost, which blurs '
                "the flicker, or that is the true rate: then give it with --rate.",
                *(path, rate_hz, 1 / between_gaps_s.mean()),
            )
    if rate_hz is not None and not 0 < rate_hz <= MAX_RATE_HZ:
        raise InputError(f'"{path}" would have a rate of {rate_hz:g} Hz. Give the true one with --rate.')
    return rate_hz or np.nan, positions


def _names(path: Path, contents: Contents, hints: Hints) -> tuple[str, ...]:
    count = len(contents.values)
    given = [name.strip() for name in contents.names or [""] * count]
    # A column that --keep takes back leaves the others their numbers.
    numbers = np.cumsum([not name.startswith("column ") for name in given])
    own = [name or str(number) for name, number in zip(given, numbers, strict=True)]
    if hints.names:
        return named(hints.names, own, f'"{path}"')
    if not any(map(is_ten_twenty, own)):
        usual = f"; this device is usually wired as --names {contents.usual_names}" if contents.usual_names else ""
        found = "has no 10-20 channel names" if contents.names else "names no channels, so they are numbered"
        log.warning('"%s" %s. Give the names with --names%s.', path, found, usual)
    return tuple(f"{name} #{row + 1}" if name in own[:row] else name for row, name in enumerate(own))


def _scales(path: Path, contents: Contents, hints: Hints, unknown: Callable[[str], None]) -> np.ndarray:
    """Microvolts in one stored unit of each channel."""
    ones = np.ones(len(contents.values))
    given = microvolts_per(hints.unit) if hints.unit else None
    if hints.unit and not given:
        raise InputError(f'--unit "{hints.unit}" is not a unit of voltage. Choose from: uV, mV, V, nV.')
    if contents.microvolts is not None:
        stated = np.array(contents.microvolts)
        size_uv = _typical_size(contents.values, stated)
        if not size_uv or EEG_UV[0] <= size_uv <= EEG_UV[1]:
            if given and not np.allclose(stated, given):
                log.warning('"%s" states its own unit, so --unit %s is not used.', path, hints.unit)
            return stated
        if not given:
            log.warning(
                'In the unit that it states, "%s" varies by %.2g µV, which is unlike EEG. If the unit is wrong, '
                "give the true one with --unit uV, mV, V or nV.",
                *(path, size_uv),
            )
            return stated
    if given:
        return given * ones
    size = _typical_size(contents.values, ones)
    for unit, scale in (("microvolts", 1.0), ("volts", 1e6)):
        # Millivolts lie between the two, where weak microvolts and strong volts do too.
        if 1 <= size * scale <= 1000:
            log.warning('"%s" states no unit. By their size its samples are %s; --unit sets another.', path, unit)
            return scale * ones
    unknown(
        f'"{path}" states no unit, and samples that vary by {size:.2g} do not show it (as microvolts they would be '
        "unlike EEG). Give it with --unit uV, mV, V or nV."
    )
    return ones


def _typical_size(values: np.ndarray, scales: np.ndarray) -> float:
    """The median deviation of short stretches across the file, leaving out flat ones; 0 if all are."""
    starts = np.unique(np.linspace(0, max(0, values.shape[1] - 256), 50).astype(int))
    stretches = np.array([values[:, start : start + 256] for start in starts])
    sizes = (stretches.std(axis=2) * scales)[np.ptp(stretches, axis=2) > 0]
    return float(np.median(sizes)) if sizes.size else 0.0


def _annotations(path: Path, contents: Contents, positions: np.ndarray, rate_hz: float) -> tuple[Annotation, ...]:
    stretch = (contents.rate_hz or rate_hz) / rate_hz
    notes = [Annotation(note.onset_s * stretch, note.duration_s * stretch, note.text) for note in contents.annotations]
    for row, held, text in contents.row_markers:
        duration_s = held / rate_hz if held / rate_hz >= HELD_S else 0.0
        notes.append(Annotation(float(positions[row] / rate_hz), duration_s, text))
    if contents.timed_markers and contents.times_s is not None:
        notes += _timed(path, contents.timed_markers, contents.times_s, positions, rate_hz)
    labels = labels_of(note.text for note in notes)
    labelled = (replace(note, text=labels.get(note.text, note.text)) for note in notes)
    return tuple(sorted(labelled, key=lambda note: note.onset_s))


def _timed(
    path: Path, markers: list[Annotation], times_s: np.ndarray, positions: np.ndarray, rate_hz: float
) -> list[Annotation]:
    """Markers that are stamped on the samples' clock, in seconds from the first sample."""
    moments_s = np.array([marker.onset_s for marker in markers])
    onsets_s = timing.positions_at(moments_s, times_s, positions) / rate_hz
    onsets_s[np.isnan(onsets_s) & (np.abs(moments_s - times_s[0]) <= EARLY_S) & (moments_s <= times_s[-1])] = 0
    placed = [replace(marker, onset_s=float(onset_s)) for marker, onset_s in zip(markers, onsets_s, strict=True)]
    early_s, late_s = times_s.min() - moments_s, moments_s - times_s.max()
    is_far = np.maximum(early_s, late_s) > OTHER_CLOCK_S
    if is_far.any():
        offset_s = moments_s[is_far].min() - times_s[0]
        log.warning(
            'In "%s" the EEG and the markers are on different clocks: the first marker is stamped %s s %s the first '
            "sample. These are left out: %s. Have both programs stamp by one clock, such as LSL's local_clock().",
            *(path, f"{abs(offset_s):,.0f}", "after" if offset_s > 0 else "before", _listed(markers, is_far)),
        )
    if (is_outside := np.isnan(onsets_s) & ~is_far).any():
        log.warning(
            '"%s" has markers before or after its EEG, which are left out: %s.', path, _listed(markers, is_outside)
        )
    return [marker for marker in placed if not np.isnan(marker.onset_s)]


def _listed(markers: list[Annotation], chosen: np.ndarray) -> str:
    texts = [marker.text[:40] for marker in compress(markers, chosen)]
    return f"{', '.join(list(dict.fromkeys(texts))[:5])} ({len(texts)} in all)"
