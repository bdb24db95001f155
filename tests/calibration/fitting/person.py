"""Cued trials of a made-up person, whose response lies where anatomy would not look for it."""

import numpy as np

from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal
from calibration.evaluation.cues import read_cues

CHANNELS = ("O1", "Oz", "O2", "P3", "Pz", "P4")
TARGETS_HZ = (7.5, 12.0, 17.0)
PATTERN = np.array([0.3, 0, -0.3, 0.7, 0, -0.7])
LEAD_S, TRIAL_S, PAUSE_S = 6, 4, 1.5


def trials(rounds, response_uv, locked=False, rate_hz=250, seed=0, silent_hz=None):
    rng = np.random.default_rng(seed)
    order = np.concatenate([rng.permutation(TARGETS_HZ) for _ in range(rounds)]).tolist()
    n_samples = round((LEAD_S + len(order) * (TRIAL_S + PAUSE_S)) * rate_hz)
    samples_uv = rng.normal(0, 6 * np.sqrt(rate_hz / 250), (len(CHANNELS), n_samples))
    notes = []
    for index, hz in enumerate(order):
        onset_s = LEAD_S + index * (TRIAL_S + PAUSE_S)
        angle = 2 * np.pi * (hz * np.arange(TRIAL_S * rate_hz) / rate_hz + (0 if locked else rng.random()))
        wave_uv = response_uv * (hz != silent_hz) * (np.sin(angle) + 0.5 * np.sin(2 * angle))
        samples_uv[:, round(onset_s * rate_hz) :][:, : len(angle)] += np.outer(PATTERN, wave_uv)
        notes.append(Annotation(onset_s, TRIAL_S, f"{hz:g}Hz"))
    recording = Recording(Signal(rate_hz, CHANNELS), samples_uv, tuple(notes))
    return recording, read_cues(recording)
