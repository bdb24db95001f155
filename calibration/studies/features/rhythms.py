"""Erkan's view of the mu and beta rhythms (2018, sections 4.1.3 to 4.1.5)."""

import numpy as np
import pywt
from scipy import signal

from bci_online.signals.filters import band_pass
from calibration.studies.features.transformer import ChannelFeatures

BAND_HZ = (8.0, 26.0)
COARSE_HZ = 62.5  # the thesis's 1000 Hz after four levels; three seconds are 188 samples


def rhythms(trials: np.ndarray, rate_hz: float) -> np.ndarray:
    centred = trials - trials.mean(axis=-1, keepdims=True)
    return signal.sosfiltfilt(band_pass(*BAND_HZ, rate_hz), centred, padlen=min(27, trials.shape[-1] - 1))


class WaveletStatistics(ChannelFeatures):
    """Minimum, maximum, mean size and deviation of the coarsest approximation that holds the band, and the
    deviation of the band's FFT magnitudes.

    The mean is of absolute values: that of a band-passed signal is zero, yet the thesis gets 91% from it alone.
    """

    def __init__(self, rate_hz: float, wavelet: str = "db4") -> None:
        self.rate_hz, self.wavelet = rate_hz, wavelet

    def measure(self, trials: np.ndarray) -> np.ndarray:
        coarse = band = rhythms(trials, self.rate_hz)
        for _ in range(int(np.log2(self.rate_hz / COARSE_HZ))):
            coarse = pywt.dwt(coarse, self.wavelet)[0]
        spectrum = np.abs(np.fft.rfft(band))
        return np.stack(
            [coarse.min(-1), coarse.max(-1), np.abs(coarse).mean(-1), coarse.std(-1, ddof=1), spectrum.std(-1, ddof=1)],
            axis=-1,
        )


class CoarseSamples(ChannelFeatures):
    """The band itself at 62.5 Hz: the picture that the CNN is shown."""

    def __init__(self, rate_hz: float) -> None:
        self.rate_hz = rate_hz

    def measure(self, trials: np.ndarray) -> np.ndarray:
        size = round(trials.shape[-1] * COARSE_HZ / self.rate_hz)
        return signal.resample(rhythms(trials, self.rate_hz), size, axis=-1)
