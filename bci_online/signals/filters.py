"""Causal filters that keep their state from one chunk to the next."""

from functools import lru_cache

import numpy as np
from scipy import signal

LONGEST_BLOCK = 256


def band_pass(low_hz: float, high_hz: float, rate_hz: float, order: int = 4) -> np.ndarray:
    """Butterworth sections; a high-pass alone where the upper edge is too near half the rate."""
    if high_hz >= 0.49 * rate_hz:
        return signal.butter(order, low_hz, "highpass", fs=rate_hz, output="sos")
    return signal.butter(order, (low_hz, high_hz), "bandpass", fs=rate_hz, output="sos")


def notch(mains_hz: float, rate_hz: float) -> np.ndarray:
    """One section, or none where the rate cannot hold the mains."""
    if mains_hz >= rate_hz / 2:
        return np.empty((0, 6))
    return signal.tf2sos(*signal.iirnotch(mains_hz, 20, fs=rate_hz))


class Filter:
    """Second-order sections over (channels, samples)."""

    def __init__(self, sections: np.ndarray) -> None:
        self._sections = sections
        self._state: np.ndarray | None = None

    def push(self, samples: np.ndarray) -> np.ndarray:
        if self._state is None:
            # As if the first value had always been there: an amplifier's offset would ring for seconds.
            self._state = signal.sosfilt_zi(self._sections)[:, None, :] * samples[None, :, :1]
        filtered, self._state = signal.sosfilt(self._sections, samples, zi=self._state)
        return filtered


class BlockFilter(Filter):
    """For short blocks of a few lengths, where SciPy's checks cost ten times the filtering: one product a block."""

    def __init__(self, sections: np.ndarray) -> None:
        super().__init__(sections)
        self._matrix = lru_cache(maxsize=64)(self._response)

    def push(self, samples: np.ndarray) -> np.ndarray:
        n_channels, n = samples.shape
        if self._state is None or n > LONGEST_BLOCK:
            return super().push(samples)
        out = np.concatenate([samples, self._state.swapaxes(0, 1).reshape(n_channels, -1)], axis=1) @ self._matrix(n)
        self._state = out[:, n:].reshape(n_channels, -1, 2).swapaxes(0, 1)
        return out[:, :n]

    def _response(self, n: int) -> np.ndarray:
        """The output and the final state that each sample and each element of the state lead to."""
        unit = np.eye(n + 2 * len(self._sections))
        start = unit[:, n:].reshape(len(unit), -1, 2).swapaxes(0, 1)
        filtered, end = signal.sosfilt(self._sections, unit[:, :n], zi=start)
        return np.hstack([filtered, end.swapaxes(0, 1).reshape(len(unit), -1)])
