"""Features of the five EEG bands, from the FFT and from the DWT (Sayilgan 2020, equations 3.26 to 3.33)."""

from collections.abc import Callable

import numpy as np
import pywt
from scipy.special import entr

from calibration.studies.features.transformer import ChannelFeatures, ratio

BANDS_HZ = {"delta": (0.5, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 100)}


def _shannon_bits(values: np.ndarray) -> np.ndarray:
    power = np.square(values)
    return entr(ratio(power, power.sum(-1, keepdims=True))).sum(-1) / np.log(2)


MEASURES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "energy": lambda values: np.square(values).sum(-1),
    "variance": lambda values: values.var(-1, ddof=1 if values.shape[-1] > 1 else 0),
    "entropy": lambda values: entr(np.square(values)).sum(-1),  # of the squares as they are: the theses
    "shannon": _shannon_bits,  # of their shares of the band's energy: Sayilgan 2021
}


class Spectral(ChannelFeatures):
    """For each band, the energy, variance and normalised entropy of its FFT magnitudes; zeros if it holds no bin."""

    def __init__(self, rate_hz: float) -> None:
        self.rate_hz = rate_hz

    def measure(self, trials: np.ndarray) -> np.ndarray:
        magnitudes = np.abs(np.fft.rfft(trials))
        frequencies_hz = np.arange(magnitudes.shape[-1]) * self.rate_hz / trials.shape[-1]
        features = []
        for low_hz, high_hz in BANDS_HZ.values():
            band = magnitudes[..., (low_hz <= frequencies_hz) & (frequencies_hz < high_hz)]
            band = band if band.size else np.zeros((*trials.shape[:2], 1))
            entropy = _shannon_bits(band) / np.log2(max(2, band.shape[-1]))
            features += [MEASURES["energy"](band), MEASURES["variance"](band), entropy]
        return np.stack(features, axis=-1)


def wavelet_bands(signals: np.ndarray, rate_hz: float, wavelet: str) -> list[np.ndarray]:
    """The coefficients of the octaves nearest to 0-4, 4-8, 8-16, 16-32 and 32-64 Hz."""
    details = []
    # Level by level, because `wavedec` warns of the edge effects that short trials cannot avoid.
    for _ in range(max(4, round(np.log2(rate_hz / 8)))):
        signals, detail = pywt.dwt(signals, wavelet)
        details.append(detail)
    return [signals, *details[::-1][:4]]


class WaveletBands(ChannelFeatures):
    """For each band, the `measures` of its DWT coefficients."""

    def __init__(
        self, rate_hz: float, wavelet: str = "haar", measures: tuple[str, ...] = ("energy", "variance", "entropy")
    ) -> None:
        self.rate_hz, self.wavelet, self.measures = rate_hz, wavelet, measures

    def measure(self, trials: np.ndarray) -> np.ndarray:
        bands = wavelet_bands(trials, self.rate_hz, self.wavelet)
        return np.stack([MEASURES[name](band) for band in bands for name in self.measures], axis=-1)
