"""The spectral lines that a flicker evokes, and their Fourier coefficients."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

HARMONICS = 4
HIGHEST_HZ = 46.0  # above this are the mains, and the edge of many headsets' band
ALPHA_HZ = (7.0, 13.0)
SIDE_BINS = np.array([-2, -1, 1, 2])  # a line's neighbours, in steps of one over the window's length


@dataclass(frozen=True)
class Spectra:
    """A stretch of the white residual, cut into short parts, the newest first. A window is a sum of parts."""

    coefficients: np.ndarray  # (parts, lines, channels), against the decoder's first sample
    products: np.ndarray  # (parts, channels, channels): each part times its transpose
    samples: np.ndarray  # (parts,)

    def after(self, older: "Spectra", most: int) -> "Spectra":
        """These parts and then the older ones, up to `most`."""
        pairs = zip(vars(self).values(), vars(older).values(), strict=True)
        return Spectra(*(np.concatenate([new, old[: most - len(new)]]) for new, old in pairs))


class Lines:
    """Each target's fundamental, and those of its harmonics that can be measured, in one flat list."""

    def __init__(self, targets_hz: tuple[float, ...], rate_hz: float) -> None:
        table = np.outer(targets_hz, np.arange(1, HARMONICS + 1))
        self.target, self.harmonic = np.nonzero((table < min(HIGHEST_HZ, 0.45 * rate_hz)) | (np.arange(HARMONICS) == 0))
        self.rate_hz, self.hz = rate_hz, table[self.target, self.harmonic]
        self.fundamental = np.flatnonzero(self.harmonic == 0)[self.target]  # for each line, its target's first
        self.in_alpha = (self.hz > ALPHA_HZ[0]) & (self.hz < ALPHA_HZ[1])
        self.to_targets = np.eye(len(targets_hz))[self.target]
        self._waves = np.empty((0, 0))

    def waves(self, n_samples: int) -> np.ndarray:
        """exp(-2πi f t), shaped (samples, lines)."""
        if n_samples > len(self._waves):
            self._waves = np.exp(-2j * np.pi * np.outer(np.arange(n_samples) / self.rate_hz, self.hz))
        return self._waves[:n_samples]

    def transform(self, white: np.ndarray, first_sample: int, part: int) -> Spectra:
        """Cuts (channels, samples) into parts of `part` samples. The oldest may be shorter."""
        n_channels, n = white.shape
        starts = np.arange(n - part, -part, -part)
        padded = np.concatenate([np.zeros((n_channels, -n % part)), white], axis=1)
        parts = padded.reshape(n_channels, -1, part).swapaxes(0, 1)[::-1]
        # One real product, viewed as complex, is a Fourier transform.
        coefficients = (parts @ self.waves(part).view(float)).view(complex).swapaxes(1, 2)
        phasors = np.exp(-2j * np.pi * np.outer((first_sample + starts) / self.rate_hz, self.hz))
        # Single precision is ample for noise of power 1, and twice as fast.
        coefficients = np.ascontiguousarray(coefficients * phasors[..., None], np.complex64)
        return Spectra(coefficients, parts @ parts.swapaxes(1, 2), part + np.minimum(starts, 0))


def measure(spectra: Spectra, parts: np.ndarray, shrinkage_samples: float) -> tuple[np.ndarray, np.ndarray]:
    """For windows of the newest `parts`: each line's coefficients, and the power beside the line.

    They are shaped (lines, windows, channels) and (lines, windows), and white noise gives both a power of 1. The
    neighbours are measured with the line's own pattern across the channels. That tells flicker, which makes a narrow
    peak, from alpha, which makes a broad one. Each window is whitened across the channels by its own covariance, with
    `shrinkage_samples` of evenly spread noise added.
    """
    inside, side_waves = _sums(tuple(parts.tolist()))
    kept, n_channels = inside.shape[1], spectra.products.shape[1]
    coefficients, samples = spectra.coefficients[:kept], (inside @ spectra.samples[:kept])[:, None, None]
    products = (inside @ spectra.products[:kept].reshape(kept, -1)).reshape(-1, n_channels, n_channels)
    own = products.diagonal(0, 1, 2)[:, None]
    even = np.eye(n_channels) * own.sum(axis=2, keepdims=True) / np.maximum(1, (own > 0).sum(axis=2, keepdims=True))
    whiten = whitener(products + shrinkage_samples / (shrinkage_samples + samples) * (even - products)).astype(
        np.complex64
    )
    sums = (inside @ coefficients.reshape(kept, -1).view(np.float32)).view(np.complex64)
    z = sums.reshape(len(parts), -1, n_channels) @ whiten.swapaxes(1, 2)
    along = (z.conj() @ whiten).swapaxes(0, 1) @ coefficients.transpose(1, 2, 0)  # (lines, windows, parts)
    beside = np.einsum("wlb,wlb->lw", *[(along.swapaxes(0, 1) @ side_waves).view(np.float32)] * 2) / len(SIDE_BINS)
    return z.swapaxes(0, 1), beside / (np.einsum("wlc,wlc->lw", *[z.view(np.float32)] * 2) + 1e-12)


@lru_cache(maxsize=256)
def _sums(parts: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Weights that add parts up to windows: at a line, and at its SIDE_BINS, which one or two parts do not have."""
    ages, lengths = np.arange(max(parts)), np.array(parts)[:, None]
    side_waves = ((ages < lengths) & (lengths > 2))[..., None] * np.exp(
        2j * np.pi * (ages / lengths)[..., None] * SIDE_BINS
    )
    return (ages < lengths).astype(np.float32), side_waves.astype(np.complex64)


def power(values: np.ndarray) -> np.ndarray:
    """The squared magnitude."""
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
