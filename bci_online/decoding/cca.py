"""Canonical correlation analysis against sines and cosines (Erkan 2018, equations 3.21 and 3.22)."""

import numpy as np

from bci_online.decoding.decoder import Task
from bci_online.decoding.references import references
from bci_online.decoding.sliding import SlidingDecoder


def correlations(window: np.ndarray, bases: np.ndarray) -> np.ndarray:
    """The largest canonical correlation of a (channels, samples) window with each target's orthonormal basis."""
    centred = window - window.mean(axis=1, keepdims=True)
    variances, directions = np.linalg.eigh(centred @ centred.T)
    # Bridged electrodes or an average reference leave directions that hold only rounding error.
    kept = variances > 1e-10 * variances[-1]
    whitener = directions[:, kept] / np.sqrt(variances[kept])
    overlap = (bases.reshape(-1, window.shape[1]) @ centred.T @ whitener).reshape(*bases.shape[:2], kept.sum())
    return np.sqrt(np.clip(np.linalg.eigvalsh(overlap @ overlap.transpose(0, 2, 1))[:, -1], 0, 1))


def beyond_chance(window_s: float) -> float:
    """A correlation that noise seldom reaches. It falls about as the root of the window's length."""
    return 1 / np.sqrt(1 + 1.15 * window_s)


def cca(task: Task) -> SlidingDecoder:
    def score(window: np.ndarray, rate_hz: float) -> np.ndarray:
        return correlations(window, references(task.targets_hz, task.settings.harmonics, rate_hz, window.shape[1]))

    return SlidingDecoder(task, score, beyond_chance)
