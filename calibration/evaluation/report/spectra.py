"""Power spectra of chosen stretches of a recording."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

WINDOW_S = 2.0
MAX_WINDOWS = 300  # spread over the stretches; more would not move the mean
LOUD_SHARE = 0.2

Span = tuple[float, float]  # start and end, in seconds


@dataclass(frozen=True)
class PowerSpectrum:
    frequencies_hz: np.ndarray
    power: np.ndarray  # (channels, frequencies), in µV²/Hz

    def rms_uv(self, low_hz: float, high_hz: float) -> np.ndarray:
        band = (low_hz <= self.frequencies_hz) & (self.frequencies_hz <= high_hz)
        return np.sqrt(self.power[:, band].sum(axis=1) * self.frequencies_hz[1])

    def level_db(self) -> np.ndarray:
        """The mean of the channels' decibels, so that one loud electrode does not hide the rest."""
        alive = self.power[self.power.max(axis=1) > 1e-12]
        return 10 * np.log10(np.maximum(alive, 1e-12)).mean(axis=0) if len(alive) else self.frequencies_hz * np.nan

    def level_at_db(self, frequency_hz: float) -> float:
        return float(np.interp(frequency_hz, self.frequencies_hz, self.level_db()))


def spectrum(samples_uv: np.ndarray, rows: list[int], rate_hz: float, spans: Iterable[Span]) -> PowerSpectrum | None:
    """Welch's estimate without each channel's loudest windows, which hold its blinks. None if no window fits."""
    from scipy.signal import periodogram

    size = round(WINDOW_S * rate_hz)
    starts = [
        start
        for start_s, end_s in spans
        for start in range(
            max(0, round(start_s * rate_hz)), min(round(end_s * rate_hz), samples_uv.shape[1]) - size + 1, size // 2
        )
    ]
    powers = []
    for start in starts[:: len(starts) // MAX_WINDOWS + 1]:
        window_uv = samples_uv[rows, start : start + size]
        whole = np.isfinite(window_uv).all(axis=1, keepdims=True)
        if whole.any():
            frequencies_hz, power = periodogram(np.where(whole, window_uv, 0), rate_hz, "hann", 4 * size, "linear")
            shown = frequencies_hz <= 100
            powers.append(np.where(whole, power[:, shown], np.nan))
    if not powers:
        return None
    by_channel = np.stack(powers, axis=1)
    return PowerSpectrum(frequencies_hz[shown], np.array([_quiet_mean(power) for power in by_channel]))


def _quiet_mean(power: np.ndarray) -> np.ndarray:
    """`power` is shaped (windows, frequencies), with NaN for a window that has a gap."""
    whole = power[np.isfinite(power[:, 0])]
    if not len(whole):
        return np.zeros(power.shape[1])
    quiet = np.argsort(whole.sum(axis=1))[: len(whole) - int(LOUD_SHARE * len(whole))]
    return whole[quiet].mean(axis=0)
