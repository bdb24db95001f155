"""Filter-bank CCA (Chen et al. 2015): higher bands hold a target's harmonics without the loud rhythms below them."""

import numpy as np

from bci_online.decoding.cca import beyond_chance, correlations
from bci_online.decoding.decoder import Task
from bci_online.decoding.references import references
from bci_online.decoding.sliding import SlidingDecoder

UPPER_STARTS_HZ = (14.0, 22.0)  # the first band is the whole of `band_hz`
HARMONICS = 5


def band_weights(n_bands: int) -> np.ndarray:
    return np.arange(1, n_bands + 1) ** -1.25 + 0.25


def fbcca(task: Task) -> SlidingDecoder:
    low_hz, high_hz = task.settings.band_hz
    starts_hz = [low_hz, *(hz for hz in UPPER_STARTS_HZ if low_hz < hz < 0.9 * min(high_hz, task.rate_hz / 2))]
    weights = band_weights(len(starts_hz))

    def score(window: np.ndarray, rate_hz: float) -> np.ndarray:
        bases = references(task.targets_hz, HARMONICS, rate_hz, window.shape[1])
        squares = [correlations(band, bases) ** 2 for band in np.split(window, len(weights))]
        return np.sqrt(np.average(squares, axis=0, weights=weights))

    return SlidingDecoder(task, score, beyond_chance, starts_hz)
