"""The EEG of a simulated person. It responds to the light that reached their eyes, and knows no target frequency."""

import threading

import numpy as np
from scipy import signal

from bci_online.signals.channels import Signal
from bci_online.signals.filters import Filter, band_pass

SIGNAL = Signal(250.0, ("Fp1", "Fp2", "P3", "P4", "POz", "O1", "Oz", "O2"))
DELAYS_S = (0.10, 0.16)  # from the retina to the scalp; each person has their own
RESPONSE_UV = 3.4  # set so that CCA gets 80-95% of 2 s windows, like a good real user
BLINK_S = 0.3
_BATCH = 2500
_FLOOR_UV = 1.5
_FULL_CONTRAST = 2 / np.pi  # the mean size of a sine from black to white
_HALF_SATURATION = 0.25
# How strongly each source shows on each channel.
_RESPONSE = np.array([0, 0, 0.3, 0.3, 0.75, 0.8, 1.0, 0.8])
_ALPHA = np.array([0.15, 0.15, 0.8, 0.7, 1.0, 0.9, 0.7, 0.8])
_BLINK = np.array([1.0, 0.95, 0.06, 0.06, 0.03, 0.02, 0.02, 0.02])
_PLACES = np.array([(-3, 9), (3, 9), (-5, -5), (5, -5), (0, -7), (-3, -9), (0, -9.5), (3, -9)])  # cm
_SPREAD = np.exp(-np.linalg.norm(_PLACES[:, None] - _PLACES, axis=2) / 4)


class BackgroundEeg:
    """1/f noise that neighbours share, bursts of alpha, mains, and an attention that comes and goes."""

    def __init__(self, rng: np.random.Generator, mains_hz: float) -> None:
        rate_hz = SIGNAL.rate_hz
        self._rng, self._mains_hz = rng, mains_hz
        # Poles and zeros that alternate along the axis give a slope of about 1/f.
        poles, zeros = (np.exp(-2 * np.pi * np.array(hz) / rate_hz) for hz in ((0.4, 2.5, 16), (1, 6.3, 40)))
        self._pink = Filter(signal.zpk2sos(zeros, poles, 1))
        self._alpha = Filter(band_pass(9.3, 11.3, rate_hz, order=2))
        self._slow = Filter(signal.butter(2, 0.25, fs=rate_hz, output="sos"))
        self._mains_uv = rng.uniform(2, 8, (len(SIGNAL.channels), 1))
        self._made = 0
        self._stock = np.empty((len(SIGNAL.channels) + 1, 0))

    def take(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The next microvolts, and the attention at each sample, about 1."""
        while self._stock.shape[1] < count:
            self._stock = np.hstack([self._stock, self._batch()])
        taken, self._stock = self._stock[:, :count], self._stock[:, count:]
        return taken[:-1], taken[-1]

    def _batch(self) -> np.ndarray:
        def white(rows: int) -> np.ndarray:
            noise = self._rng.standard_normal((rows, _BATCH))
            if not self._made:
                noise[:, 0] = 0  # the filters take the first value for an offset
            return noise

        channels = len(SIGNAL.channels)
        bursts, attention = 21 * self._slow.push(white(2))  # scaled to a deviation of about 1
        alpha = 45 * self._alpha.push(white(1)) * np.clip(0.6 + 0.6 * bursts, 0.1, None)
        mains = np.sin(2 * np.pi * self._mains_hz / SIGNAL.rate_hz * (self._made + np.arange(_BATCH)))
        eeg_uv = 3 * _SPREAD @ self._pink.push(white(channels)) + _FLOOR_UV * white(channels)
        self._made += _BATCH
        return np.vstack(
            [eeg_uv + _ALPHA[:, None] * alpha + self._mains_uv * mains, np.clip(1 + 0.25 * attention, 0.2, 2)]
        )


class Brain:
    """`see` and `blink` may be called from another thread than `eeg`."""

    def __init__(self, seed: int, mains_hz: float, response_uv: float = RESPONSE_UV) -> None:
        self._response_uv = response_uv
        self._rng = np.random.default_rng([seed, 0])
        self.delay_s = float(np.random.default_rng([seed, 3]).uniform(*DELAYS_S))
        self._background = BackgroundEeg(np.random.default_rng([seed, 1]), mains_hz)
        self._adaptation = Filter(band_pass(2, np.inf, SIGNAL.rate_hz, order=1))
        self._gain_control = Filter(signal.butter(1, 1.5, fs=SIGNAL.rate_hz, output="sos"))
        self._cortex = Filter(band_pass(3, 35, SIGNAL.rate_hz, order=2))
        self._lock = threading.Lock()
        self._flips_s, self._light = np.array([-np.inf]), np.array([0.5])
        self._blinks: list[tuple[float, float]] = []

    def see(self, flips_s: np.ndarray, light: np.ndarray) -> None:
        """The brightness, 0 to 1, that the eyes met from each flip of the screen on."""
        with self._lock:
            self._flips_s, self._light = np.append(self._flips_s, flips_s), np.append(self._light, light)

    def blink(self, peak_s: float) -> None:
        with self._lock:
            self._blinks.append((peak_s, self._rng.uniform(130, 190)))

    @property
    def known_until_s(self) -> float:
        return float(self._flips_s[-1]) + self.delay_s

    def eeg(self, times_s: np.ndarray) -> np.ndarray:
        """The next samples, which are taken at these times."""
        with self._lock:
            shown = np.searchsorted(self._flips_s, times_s - self.delay_s, side="right") - 1
            light = self._light[shown]
            self._flips_s, self._light = self._flips_s[shown[-1] :], self._light[shown[-1] :]
            blinks = self._blinks = [blink for blink in self._blinks if blink[0] + BLINK_S > times_s[0]]
            lids_uv = np.zeros(len(times_s))
            for peak_s, height_uv in blinks:
                lids_uv += height_uv * np.cos(np.pi * np.clip((times_s - peak_s) / BLINK_S, -0.5, 0.5)) ** 2
        contrast = 2 * self._adaptation.push(light[None])
        # The response saturates, so a gentler flicker costs little of it.
        contrast *= (_FULL_CONTRAST + _HALF_SATURATION) / (self._gain_control.push(np.abs(contrast)) + _HALF_SATURATION)
        # The visual system is not linear, which is where the harmonics come from.
        response = self._cortex.push(0.55 * contrast + contrast**2 + 0.6 * contrast**3)
        eeg_uv, attention = self._background.take(len(times_s))
        return eeg_uv + self._response_uv * _RESPONSE[:, None] * response * attention + _BLINK[:, None] * lids_uv
