"""The spectral lines that a flicker evokes, and their Fourier coefficients in a window."""

from functools import lru_cache

import numpy as np

HARMONICS = 4
HIGHEST_HZ = 46.0  # above this are the mains, and the edge of many headsets' band
ALPHA_HZ = (7.0, 13.0)
BINS = np.array([0, -1, 1, -2, 2])  # a line and its neighbours, in steps of one over the window's length


class Lines:
    """Each target's fundamental, and those of its harmonics that can be measured, in one flat list."""

    def __init__(self, targets_hz: tuple[float, ...], rate_hz: float) -> None:
        table = np.outer(targets_hz, np.arange(1, HARMONICS + 1))
        self.target, self.harmonic = np.nonzero((table < min(HIGHEST_HZ, 0.45 * rate_hz)) | (np.arange(HARMONICS) == 0))
        self.hz = table[self.target, self.harmonic]
        self.fundamental = np.flatnonzero(self.harmonic == 0)[self.target]  # for each line, its target's first
        self.cycles = self.hz / rate_hz  # in a sample
        self.to_targets = np.eye(len(targets_hz))[self.target]
        self._waves = lru_cache(maxsize=4)(self._make_waves)

    def measure(self, window: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`compare` for one (channels, samples) window of any length."""
        spectra = (window @ self._waves(window.shape[1])).view(complex).reshape(1, len(window), len(BINS), -1)
        return compare(spectra, (window @ window.T)[None])

    def _make_waves(self, n_samples: int) -> np.ndarray:
        return waves(np.add.outer(BINS / n_samples, self.cycles).ravel(), n_samples)


class Sliding:
    """`compare` for several windows that end now. Each block is transformed once, and a window is a sum of blocks."""

    def __init__(self, lines: Lines, n_channels: int, block: int, window_steps: np.ndarray) -> None:
        ages = np.arange(window_steps.max())[::-1]
        self._inside = 1.0 * (ages < window_steps[:, None])
        self._sums = self._inside[:, None] * np.exp(2j * np.pi * BINS[:, None] * ages / window_steps[:, None, None])
        self._waves = waves(lines.cycles, block)
        self._turn = 2j * np.pi * lines.cycles * block
        self._spectra = np.zeros((len(ages), n_channels, len(lines.hz)), complex)
        self._products = np.zeros((len(ages), n_channels, n_channels))
        self._steps = 0

    def push(self, block: np.ndarray) -> None:
        self._steps += 1
        self._spectra[:-1], self._products[:-1] = self._spectra[1:], self._products[1:]
        self._spectra[-1] = (block @ self._waves).view(complex) * np.exp(-self._turn * self._steps)
        self._products[-1] = block @ block.T

    def measure(self, n_windows: int) -> tuple[np.ndarray, np.ndarray]:
        """Measures the `n_windows` shortest windows."""
        steps, n_channels, _ = self._spectra.shape
        spectra = self._sums[:n_windows].reshape(-1, steps) @ self._spectra.reshape(steps, -1)
        products = self._inside[:n_windows] @ self._products.reshape(steps, -1)
        return compare(
            spectra.reshape(n_windows, len(BINS), n_channels, -1).swapaxes(1, 2),
            products.reshape(n_windows, n_channels, n_channels),
        )


def waves(cycles: np.ndarray, n_samples: int) -> np.ndarray:
    """Real and imaginary parts side by side, so that one real product, viewed as complex, is a Fourier transform."""
    return np.exp(-2j * np.pi * np.outer(np.arange(n_samples), cycles)).view(float)


def compare(spectra: np.ndarray, products: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each line, shaped (windows, lines, channels), and the power beside it, with each window whitened across channels.

    `spectra` is (windows, channels, bins, lines), and `products` each window times its transpose. In white noise every
    coefficient has a power of 1. The neighbours are measured with the line's own pattern across the channels. That
    tells flicker, which makes a narrow peak, from alpha, which makes a broad one.
    """
    flat = spectra.reshape(*products.shape[:2], -1).view(float)
    white = (whitener(products) @ flat).view(complex).reshape(spectra.shape)
    lines = white[:, :, 0]
    along = power((lines.conj()[:, :, None] * white).sum(axis=1))
    return lines.swapaxes(1, 2), along[:, 1:].sum(axis=1) / ((len(BINS) - 1) * np.sqrt(along[:, 0]) + 1e-12)


def power(values: np.ndarray) -> np.ndarray:
    return values.real**2 + values.imag**2


def whitener(covariance: np.ndarray) -> np.ndarray:
    """The whitening that leaves each channel most like itself, whatever its gain, so that patterns can be compared.

    Silent channels, and the empty directions that bridged electrodes or an average reference leave, come out as zeros.
    """
    own = covariance.diagonal(0, -1, -2)[..., None, :]
    scale = (own > 1e-14 * own.sum(axis=-1, keepdims=True)) / np.sqrt(np.maximum(own, 1e-200))
    variances, directions = np.linalg.eigh(covariance * scale * scale.swapaxes(-1, -2))
    gains = (variances > 1e-8) / np.sqrt(np.maximum(variances, 1e-8))
    return (directions * gains[..., None, :]) @ (directions.swapaxes(-1, -2) * scale)
