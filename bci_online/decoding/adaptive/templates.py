"""The templates that profiles of versions 1 and 2 may hold, for paced rounds. No calibration makes them any more.

They are for ensemble task-related component analysis (Nakanishi et al. 2018). They hold no noise level, without which
the response model makes poorer use of them, so they are matched as they were when they were made.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import fft, signal

from bci_online.decoding.adaptive.conditioning import front_filter
from bci_online.decoding.decoder import Task, Verdict
from bci_online.decoding.fbcca import band_weights
from bci_online.decoding.targets import find_target

BANDS = 4
BANK_TOP_HZ = 90.0
# To select, in deviations of a chance score: the limit, how far the caution moves it, and the lead.
LIMIT, CAUTION_SPAN, LEAD = 3.3, 2.0, 0.3


@dataclass(frozen=True)
class Templates:
    """Each target's mean EEG, and the spatial filters through which it is compared."""

    rate_hz: float
    waves: np.ndarray  # (targets, channels, samples) from the flicker's onset
    filters: np.ndarray  # (bands, filters, channels)
    # The mean and deviation of the score of a target that is not looked at, in a window of one second.
    chance_mean: float
    chance_deviation: float

    def fits(self, n_targets: int, n_channels: int) -> bool:
        """Whether the arrays have the right shapes."""
        return (
            self.waves.ndim == self.filters.ndim == 3
            and self.waves.shape[:2] == (n_targets, n_channels)
            and self.filters.shape[::2] == (BANDS, n_channels)
            and self.waves.shape[2] > 1
        )


def _resampled(samples: np.ndarray, rate_hz: float, to_hz: float) -> np.ndarray:
    ratio = Fraction(to_hz / rate_hz).limit_denominator(4000)
    return samples if ratio == 1 else signal.resample_poly(samples, ratio.numerator, ratio.denominator, axis=-1)


def _in_bands(samples: np.ndarray, rate_hz: float, lowest_target_hz: float) -> list[np.ndarray]:
    """The cosine coefficients of each band; the nth starts just under the lowest target's nth harmonic."""
    coefficients = fft.dct(samples, norm="ortho")
    hz = np.arange(samples.shape[-1]) * rate_hz / (2 * samples.shape[-1])
    starts_hz = lowest_target_hz * (np.arange(BANDS) + 0.8)
    return [coefficients[..., (hz >= start_hz) & (hz <= max(BANK_TOP_HZ, starts_hz[-1]))] for start_hz in starts_hz]


def _match(window: np.ndarray, waves: np.ndarray, filters: np.ndarray, rate_hz: float, lowest_hz: float) -> np.ndarray:
    """For each of `waves`, its correlation with the window through all the filters: a weighted mean over the bands."""
    correlations = []
    for spatial, band in zip(
        filters, _in_bands(np.concatenate([window[None], waves]), rate_hz, lowest_hz), strict=True
    ):
        flat = (spatial @ band).reshape(len(band), -1)
        flat /= np.linalg.norm(flat, axis=1, keepdims=True) + 1e-200
        correlations.append(flat[1:] @ flat[0])
    return np.average(correlations, axis=0, weights=band_weights(BANDS))


class Matcher:
    """Keeps the latest EEG, to match it against a profile's templates."""

    def __init__(self, task: Task, templates: Templates) -> None:
        assert task.profile
        self._templates, self._rate_hz, self._lowest_hz = templates, task.rate_hz, min(task.profile.targets_hz)
        order = [find_target(target, task.profile.targets_hz) for target in task.targets_hz]
        self._waves = _resampled(templates.waves[np.array(order)], templates.rate_hz, task.rate_hz)
        self._filter = front_filter(task)
        self._recent = np.zeros(self._waves.shape[1:])
        self._usable_for, self._limit = 0, LIMIT + CAUTION_SPAN * (task.settings.caution - 0.5)

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> None:
        """Takes the next raw samples."""
        self._recent = np.hstack([self._recent, self._filter.push(samples_uv)])[:, -self._waves.shape[2] :]
        self._usable_for = self._usable_for + samples_uv.shape[1] if usable.all() else 0

    def choose(self, window_samples: int, since_onset: int, bias: np.ndarray) -> Verdict | None:
        """None if the templates cannot judge this window. `bias` is the prior, in nats."""
        start, end = since_onset - window_samples, min(since_onset, self._waves.shape[2])
        # A window may outlast the templates, but they must cover most of it.
        if (
            start < 0
            or end - start < 0.6 * window_samples
            or window_samples > min(self._usable_for, self._waves.shape[2])
        ):
            return None
        window = self._recent[:, -window_samples:][:, : end - start]
        scores = _match(window, self._waves[..., start:end], self._templates.filters, self._rate_hz, self._lowest_hz)
        root_s = np.sqrt((end - start) / self._rate_hz)
        # Near the limit, one more deviation is worth about that many nats.
        found = (scores * root_s - self._templates.chance_mean) / self._templates.chance_deviation + bias / LIMIT
        sure = found.max() > self._limit and np.count_nonzero(found > found.max() - LEAD) == 1
        return Verdict(tuple((found / self._limit).clip(0, 1).tolist()), int(found.argmax()), bool(sure))
