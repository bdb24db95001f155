"""Whether the mains is 50 or 60 Hz, from the hum in the signal."""

from functools import lru_cache
from statistics import mode

import numpy as np

from bci_online.settings.sections import MAINS_HZ
from bci_online.signals.bridge import LIMIT_UV, with_straight_lines
from bci_online.signals.filters import BlockFilter, notch

BESIDE_HZ = (46.0, 47.0, 53.0, 54.0, 56.0, 57.0)
MEMORY_S = 10
LINE = 10.0  # hum has this many times the power of the frequencies beside it
LEAST_UV = 2.0  # RMS; less does no harm, and may be a harmonic of the response
LEAD = 4.0  # in power, over the one taken so far


@lru_cache(maxsize=64)
def fourier_basis(n_samples: int, frequencies_hz: tuple[float, ...], rate_hz: float) -> np.ndarray:
    """Samples times this are the RMS at each frequency, as complex numbers. It is blind to an offset."""
    taper = np.hanning(n_samples)[:, None]
    waves = np.exp(-2j * np.pi * np.outer(np.arange(n_samples), frequencies_hz) / rate_hz)
    probe = np.sqrt(2) * taper * waves / taper.sum()
    return probe - probe.mean(axis=0)


class Mains:
    """Pure. `hz` is the stated frequency, or else the best guess so far; two seconds of hum settle it."""

    def __init__(self, rate_hz: float, stated_hz: float | None) -> None:
        self._rate_hz = rate_hz
        visible_hz = MAINS_HZ if rate_hz > 2 * MAINS_HZ[1] else MAINS_HZ[:1]
        self.candidates_hz: tuple[float, ...] = (stated_hz,) if stated_hz else visible_hz
        self.hz = self.candidates_hz[0]
        self._waiting: list[np.ndarray] = []
        self._seconds = 0
        self._powers = np.zeros(1)
        self._notch: BlockFilter | None = None

    def push(self, samples_uv: np.ndarray) -> None:
        """Finite samples, shaped (channels, samples)."""
        if len(self.candidates_hz) == 1:
            return
        self._waiting.append(samples_uv)
        size = round(self._rate_hz)
        if sum(block.shape[1] for block in self._waiting) >= size:
            joined_uv = np.hstack(self._waiting)
            *seconds, rest = np.split(joined_uv, range(size, joined_uv.shape[1] + 1, size), axis=1)
            self._waiting = [rest]
            for second_uv in seconds:
                self._judge(second_uv)

    def without_other_hum(self, samples_uv: np.ndarray) -> np.ndarray:
        """For a decoder, which was built to take out the first guess."""
        if self.hz == self.candidates_hz[0]:
            self._notch = None
            return samples_uv
        self._notch = self._notch or BlockFilter(notch(self.hz, self._rate_hz))
        return self._notch.push(samples_uv)

    def _judge(self, second_uv: np.ndarray) -> None:
        powers = np.abs(second_uv @ fourier_basis(second_uv.shape[1], MAINS_HZ + BESIDE_HZ, self._rate_hz)) ** 2
        self._seconds += 1
        self._powers = self._powers + (powers - self._powers) / min(self._seconds, MEMORY_S)
        lines, beside = self._powers[:, :2], self._powers[:, 2:].mean(axis=1, keepdims=True)
        # One loose electrode may be the only one that hums.
        hums = np.where(lines > LINE * beside, lines, 0).max(axis=0)
        if self._seconds > 1 and hums.max() > max(LEAST_UV**2, LEAD * hums[MAINS_HZ.index(self.hz)]):
            self.hz = MAINS_HZ[hums.argmax()]


def mains_of(samples_uv: np.ndarray, rate_hz: float, stated_hz: float | None) -> float:
    """For a whole recording, which may have holes: the stated frequency, or the one taken for most of it."""
    mains, size, taken = Mains(rate_hz, stated_hz), round(rate_hz), []
    for start in range(0, 0 if stated_hz else samples_uv.shape[1], size):
        mains.push(with_straight_lines(samples_uv[:, start : start + size]).clip(-LIMIT_UV, LIMIT_UV))
        taken.append(mains.hz)
    return mode(taken[1:] or [mains.hz])
