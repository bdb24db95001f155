"""Simulated cued recordings."""

import edfio
import numpy as np
from scipy import signal

from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal
from calibration.studies.material import StudyRecording

MOTOR = ("C3", "C4", "Cz", "Pz")
CALMED = {"left": 1, "right": 0, "feet": 2, "tongue": 3}  # the channel whose rhythm each movement suppresses


def imagery(seed, classes=("left", "right"), repeats=4, rate_hz=128, depth=0.85, eyes_uv=0.0):
    """Four seconds of rest before each four of imagery. Rows are `MOTOR`, then F7."""
    generator = np.random.default_rng(seed)
    cues = [text for label in generator.permutation(classes * repeats) for text in ("rest", str(label))]
    size = 4 * rate_hz
    band = signal.butter(2, (9, 24), "bandpass", fs=rate_hz, output="sos")
    samples_uv = signal.sosfilt(band, generator.normal(size=(5, len(cues) * size)))
    samples_uv *= 10 / samples_uv.std()
    for index, text in enumerate(cues):
        if text != "rest":
            samples_uv[CALMED[text], index * size : (index + 1) * size] *= 1 - depth
            samples_uv[4, index * size + rate_hz // 3 : (index + 1) * size] += eyes_uv * (1 if text == "left" else -1)
    notes = tuple(Annotation(4.0 * index, 4.0, text) for index, text in enumerate(cues))
    return Recording(Signal(rate_hz, (*MOTOR, "F7")), samples_uv + generator.normal(size=samples_uv.shape), notes)


def flicker(seed, targets_hz=(6, 10, 20), repeats=4, amplitude_uv=6.0):
    cued = np.tile(targets_hz, repeats)
    waves = amplitude_uv * np.sin(2 * np.pi * np.outer(cued, np.arange(6 * 128) / 128)).reshape(1, -1)
    notes = tuple(Annotation(6.0 * index, 6.0, f"{hz:g}Hz") for index, hz in enumerate(cued))
    return Recording(Signal(128, ("Oz",)), waves + np.random.default_rng(seed).normal(scale=5, size=waves.shape), notes)


def runs_of(*recordings, person="p1"):
    return [StudyRecording(f"{person}-run{number}", person, recording) for number, recording in enumerate(recordings)]


def write_edf(recording, path):
    signals = [
        edfio.EdfSignal(row, recording.signal.rate_hz, label=name, physical_dimension="uV")
        for name, row in zip(recording.signal.channels, recording.samples_uv, strict=True)
    ]
    notes = [edfio.EdfAnnotation(note.onset_s, note.duration_s or None, note.text) for note in recording.annotations]
    edfio.Edf(signals, annotations=notes).write(path)
    return str(path)
