"""The likelihood: how much likelier a window of the white residual is with a look at each target than with none.

docs/internals.md gives the whole model.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from bci_online.decoding.adaptive.delay import DELAYS_S, NO_PHASE
from bci_online.decoding.adaptive.lines import Lines, power

GAIN_SD = 0.35  # how much the response's size varies, with attention and with the size of the boxes
# A burst of alpha can have any power, so evidence in that band grows only slowly above a knee. A burst seldom has the
# right phase too, so the knee rises towards the second value as the response's phase becomes known.
ALPHA_KNEES = (15.0, 40.0)


@dataclass(frozen=True)
class LineModel:
    """The response at each line, along axes in which its parts are independent. Noise has a power of 1 after 1 s."""

    axes: np.ndarray  # (lines, channels, axes), conjugated
    means: np.ndarray  # (lines, axes), at a delay of zero
    # (3, lines, axes): what the means leave unexplained; the whole power; and the power of a person who is not known
    variances: np.ndarray

    @cached_property
    def knees(self) -> np.ndarray:
        """The knee for each of `variances`, shaped (3, lines, 1)."""
        known = 1 - self.variances[0].sum(axis=1) / self.variances[1].sum(axis=1)
        return ALPHA_KNEES[0] + np.outer([ALPHA_KNEES[1] - ALPHA_KNEES[0], 0, 0], known)[..., None]


def log_likelihood(
    z: np.ndarray, seconds: np.ndarray, expected: LineModel, lines: Lines, remainder: np.ndarray | None = None
) -> np.ndarray:
    """The log likelihood ratio, shaped (windows, targets, the hypotheses of `Delay.probabilities`).

    `z` is (lines, windows, channels), against the flicker's phase. With a mean m and a variance v along an axis, a
    window of T seconds gives

        |z|² - |z - g √T m exp(-2πi f d)|² / (1 + T v) - ln(1 + T v)

    for a delay d and a gain g. Where the phase is of no use, m is 0 and v is the whole power, so this is the power
    alone. `remainder` is what `remainder.match` adds to the last window's terms in g and g².
    """
    z, t = z @ expected.axes, seconds[:, None].astype(np.float32)
    found, ones = power(z), np.ones(z.shape[2], np.float32)
    spread = 1 + t * expected.variances[:, :, None]
    by_power = (found - found / spread - np.log(spread)) @ ones  # (3, lines, windows)
    over = np.maximum(by_power[[1, 1, 2]], 1e-9) / expected.knees
    discount = np.where(lines.in_alpha[:, None], np.log1p(over) / over, 1)

    # The square expands into a term without the delay, one in g and one in g².
    delay_free = (discount * by_power).transpose(2, 0, 1) @ lines.to_targets
    by_delay = np.empty((len(seconds), delay_free.shape[2], len(DELAYS_S) + 2))
    by_delay[..., :NO_PHASE], by_delay[..., NO_PHASE:] = delay_free[:, 0, :, None], delay_free[:, 1:].swapaxes(1, 2)
    if remainder is None and not expected.means.any():
        return by_delay
    weighted = expected.means[:, None].conj() / spread[0]
    energy = (seconds * discount[0] * ((weighted * expected.means[:, None]).real @ ones)).T @ lines.to_targets
    phasors = _phasors(lines)
    cross = np.zeros((len(phasors), len(seconds), phasors.shape[1] // 2), complex)
    cross[lines.target, :, lines.harmonic] = 2 * np.sqrt(seconds) * discount[0] * ((z * weighted) @ ones)
    matches = (cross.view(float) @ phasors).swapaxes(0, 1)
    locked = _over_gains(matches, energy[..., None])
    if remainder is not None:
        locked[-1] = _over_gains(matches[-1] + remainder[0], np.maximum(0, energy[-1, :, None] + remainder[1]))
    by_delay[..., :NO_PHASE] += locked
    return by_delay


def _over_gains(match: np.ndarray, energy: np.ndarray) -> np.ndarray:
    """ln ∫ exp(g match - g² energy) p(g) dg, for a Gaussian gain g of mean 1 that never turns the response over."""
    spread = 1 + 2 * GAIN_SD**2 * energy
    match = np.maximum(match, -1 / GAIN_SD**2)
    return (match * (1 + GAIN_SD**2 / 2 * match) - energy) / spread - np.log(spread) / 2


@lru_cache(maxsize=4)
def _phasors(lines: Lines) -> np.ndarray:
    """Takes each target's harmonics, real and imaginary parts side by side, to Re Σ x exp(2πi f d) at each delay."""
    angles = 2 * np.pi * np.outer(lines.hz, DELAYS_S)
    phasors = np.zeros((lines.target.max() + 1, 2 * (lines.harmonic.max() + 1), len(DELAYS_S)))
    phasors[lines.target, 2 * lines.harmonic] = np.cos(angles)
    phasors[lines.target, 2 * lines.harmonic + 1] = -np.sin(angles)
    return phasors
