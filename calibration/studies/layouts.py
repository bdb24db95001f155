"""The published layouts of the imagery papers' data, read as recordings with cues such as `left`."""

import gzip
import re
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat

from bci_online.errors import InputError
from bci_online.recording.contents import markers_in
from bci_online.recording.formats.mat_check import check_mat
from bci_online.recording.read import Hints, read_recording
from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal
from bci_online.textfile import read_text
from calibration.studies.labels import FINGERS

# BCI Competition IV, set 2a (Brunner et al. 2008). Its GDF files name only five of the electrodes.
GRAZ_CHANNELS = (
    *("Fz", "FC3", "FC1", "FCz", "FC2", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6"),
    *("CP3", "CP1", "CPz", "CP2", "CP4", "P1", "Pz", "P2", "POz", "EOG-left", "EOG-central", "EOG-right"),
)
GRAZ_CLASSES = ("left", "right", "feet", "tongue")
GRAZ_CUES = ("769", "770", "771", "772")
GRAZ_UNLABELLED = "783"
GRAZ_FIXATION_S, GRAZ_IMAGERY_S = 2.0, 4.0

# Kaya et al. 2018. A1 and A2 are the ears, and the last column is a synchronisation pulse.
KAYA_CHANNELS = (
    *("Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2", "A1", "A2"),
    *("F7", "F8", "T3", "T4", "T5", "T6", "Fz", "Cz", "Pz"),
)
KAYA_LIMBS = ("left", "right", "passive", "left leg", "tongue", "right leg")
KAYA_CUE_S = 1.0

# BCI Competition III, set I (Lal et al. 2004).
ECOG_RATE_HZ = 1000.0
ECOG_CLASSES = {-1: "finger", 1: "tongue"}


def read_study_file(path: Path, hints: Hints) -> Recording:
    """One of the three layouts, or any other recording."""
    variables = _matlab(path)
    try:
        if isinstance(variables.get("o"), dict):
            return _kaya(path, variables["o"])
        if np.ndim(variables.get("X", 0)) == 3:
            return _ecog(path, variables, hints)
        if isinstance(runs := variables.get("data"), list | dict):
            return _graz_matlab(runs if isinstance(runs, list) else [runs])
    except (KeyError, ValueError, IndexError, TypeError) as error:
        raise InputError(
            f'"{path}" is like one of the published layouts, but not whole ({type(error).__name__}: {error}). '
            "Fetch it again, or save it as EDF+ with cues."
        ) from None
    if "classlabel" in variables:
        raise InputError(f'"{path}" holds only labels. Name the .gdf file that they belong to; it finds them itself.')
    recording = read_recording(path, hints)
    is_graz = path.suffix.lower() == ".gdf" and recording.signal.channels[:1] == ("EEG-Fz",)
    return _graz_gdf(path, recording) if is_graz and len(recording.signal.channels) in (22, 25) else recording


def _matlab(path: Path) -> dict[str, Any]:
    if not path.name.lower().endswith((".mat", ".mat.gz")):
        return {}
    try:
        check_mat(path)
    except (ValueError, EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f'Cannot read "{path}" as MATLAB data: {error}. Fetch or save it again.') from None
    except OSError:
        return {}  # the general reader says why it does not open
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            return loadmat(file, simplify_cells=True, variable_names=["o", "X", "Y", "data", "classlabel"])
    except Exception:
        # SciPy meets a damaged file with errors of every class; the general reader puts them into words.
        return {}


def _kaya(path: Path, record: dict[str, Any]) -> Recording:
    paradigms = {"5F": FINGERS, "NOMT": ("passive",) * 6, "CLA": KAYA_LIMBS, "HALT": KAYA_LIMBS, "FREEFORM": KAYA_LIMBS}
    paradigm = re.match("|".join(paradigms), path.name.upper())
    if not paradigm:
        raise InputError(
            f'The markers of "{path}" mean fingers or limbs according to its name. '
            "Give it back its published name, which begins with 5F, NoMT, CLA, HaLT or FREEFORM."
        )
    classes = {str(code): label for code, label in enumerate(paradigms[paradigm[0]], 1)}
    rate_hz = _rate_hz(record["sampFreq"])
    rows = [row for row, name in enumerate(KAYA_CHANNELS) if name not in ("A1", "A2")]
    cues = [
        Annotation(row / rate_hz, KAYA_CUE_S, classes[code])
        for row, _, code in markers_in(np.ravel(record["marker"]).astype(float))
        if code in classes
    ]
    # Single precision halves the half gigabyte that one file at 1000 Hz takes.
    samples_uv = np.asarray(record["data"], np.float32).T[rows]
    return Recording(Signal(rate_hz, tuple(KAYA_CHANNELS[row] for row in rows)), samples_uv, tuple(cues))


def _ecog(path: Path, variables: dict[str, Any], hints: Hints) -> Recording:
    trials = np.asarray(variables["X"], np.float32)
    if "Y" in variables:
        codes = np.ravel(variables["Y"])
    elif (beside := path.with_name("true_labels.txt")).is_file():
        codes = np.array(read_text(beside, "list of labels", 1_000_000).split(), float)
    else:
        raise InputError(f'"{path}" has no labels. Put the competition\'s true_labels.txt beside it.')
    if len(codes) != len(trials) or not set(codes) <= set(ECOG_CLASSES):
        raise InputError(f'"{path}" has {len(trials)} trials, and needs a label of -1 or 1 for each. Check its labels.')
    rate_hz = hints.rate_hz or ECOG_RATE_HZ
    length_s = trials.shape[2] / rate_hz
    cues = [Annotation(index * length_s, length_s, ECOG_CLASSES[int(code)]) for index, code in enumerate(codes)]
    names = tuple(str(number) for number in range(1, trials.shape[1] + 1))
    # Without their offsets the trials join with no step for a filter to ring on.
    return Recording(Signal(rate_hz, names), np.hstack(list(trials - trials.mean(axis=2, keepdims=True))), tuple(cues))


def _graz_matlab(runs: list[dict[str, Any]]) -> Recording:
    """As BNCI Horizon 2020 publishes it: a struct for each run, whose `trial` counts from 1 and marks the fixation."""
    rate_hz, start, cues = _rate_hz(runs[0]["fs"]), 0, []
    for run in runs:
        for row, code in zip(np.ravel(run["trial"]), np.ravel(run["y"]), strict=True):
            onset_s = (start + int(row) - 1) / rate_hz + GRAZ_FIXATION_S
            cues.append(Annotation(onset_s, GRAZ_IMAGERY_S, _graz_class(code)))
        start += len(run["X"])
    samples_uv = np.vstack([run["X"] for run in runs]).T.astype(float)
    if len(samples_uv) != len(GRAZ_CHANNELS):
        raise ValueError(f"{len(samples_uv)} channels, where set 2a has {len(GRAZ_CHANNELS)}")
    return Recording(Signal(rate_hz, GRAZ_CHANNELS), samples_uv, tuple(cues))


def _graz_gdf(path: Path, recording: Recording) -> Recording:
    cues = [note for note in recording.annotations if note.text in GRAZ_CUES]
    labels = [GRAZ_CLASSES[GRAZ_CUES.index(note.text)] for note in cues]
    if unlabelled := [note for note in recording.annotations if note.text == GRAZ_UNLABELLED]:
        places = [folder / f"{path.stem}.mat" for folder in (path.parent, path.parent / "true_labels")]
        codes = np.ravel(next((found["classlabel"] for found in map(_matlab, places) if "classlabel" in found), []))
        if len(codes) != len(unlabelled) or not set(codes) <= {1, 2, 3, 4}:
            raise InputError(
                f'The {len(unlabelled)} trials of "{path}" have no labels. Put the competition\'s true labels, '
                f"{places[0].name}, beside it or in a folder true_labels there."
            )
        cues, labels = cues + unlabelled, labels + [_graz_class(code) for code in codes]
    notes = [Annotation(cue.onset_s, GRAZ_IMAGERY_S, label) for cue, label in zip(cues, labels, strict=True)]
    signal = Signal(recording.signal.rate_hz, GRAZ_CHANNELS[: len(recording.signal.channels)])
    return replace(recording, signal=signal, annotations=tuple(notes))


def _graz_class(code: Any) -> str:
    return dict(enumerate(GRAZ_CLASSES, 1))[int(code)]


def _rate_hz(stated: Any) -> float:
    if not 0 < float(stated) < 1e6:
        raise ValueError(f"a rate of {stated} Hz")
    return float(stated)
