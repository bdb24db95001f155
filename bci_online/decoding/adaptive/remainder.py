"""Each key's own remainder: what its response holds just after the flicker starts, beyond the kernel's lines.

That is the response to the start itself, the neighbours' flicker and the frame rate's lines, which is what the
templates of TRCA know (Nakanishi et al. 2018). It counts only as far as a key's looks agree with each other.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bci_online.decoding.adaptive.delay import DELAYS_S, NO_PHASE
from bci_online.decoding.adaptive.lines import whitener
from bci_online.decoding.targets import SAME_HZ

RATE_HZ, SAMPLES = 128, 176  # a remainder's own grid, from the flicker's onset, whatever the headset's rate
TIMES_S = np.arange(SAMPLES) / RATE_HZ
SAME_PHASE = 0.06  # in cycles; a live run's phases also make up for the rounding of its onset to a sample
_PADDED = 256  # so that no delay wraps a window round
_HZ = np.fft.rfftfreq(_PADDED, 1 / RATE_HZ)
_PHASORS = np.exp(2j * np.pi * np.outer(_HZ, DELAYS_S))


@dataclass(frozen=True)
class Wave:
    """The looks at one key that began with its flicker, in the white residual."""

    hz: float
    phase: float
    looks: np.ndarray  # (SAMPLES,): how many covered each moment
    total: np.ndarray  # (channels, SAMPLES): their sum
    scatter: np.ndarray  # (channels, channels): the sum of each times its transpose

    def is_of(self, hz: float, phase: float) -> bool:
        """Whether these are looks at that key."""
        return abs(self.hz - hz) <= SAME_HZ and abs((self.phase - phase + 0.5) % 1 - 0.5) <= SAME_PHASE


@dataclass(frozen=True)
class Remainders:
    """Each target's remainder r, ready to be matched."""

    spectra: np.ndarray  # (frequencies, targets, channels), conjugated
    costs: np.ndarray  # (targets, SAMPLES + 1): the running sum of r (s + r / 2), where s is the kernel's part


def from_look(
    hz: float, phase: float, white: np.ndarray, start_s: float, rate_hz: float, probabilities: np.ndarray
) -> Wave:
    """One look, from `start_s` after the onset, moved back by its delay, which has these `probabilities`."""
    locked = probabilities[:NO_PHASE].sum()
    start_s -= DELAYS_S @ probabilities[:NO_PHASE] / (locked + 1e-300)
    covered = np.where((start_s <= TIMES_S) & (start_s + white.shape[1] / rate_hz > TIMES_S), 1.0, 0.0)
    moved = np.fft.irfft(_spectrum(white, start_s, rate_hz))[:, :SAMPLES] * covered
    return Wave(float(hz), float(phase), locked * covered, locked * moved, locked * moved @ moved.T)


def merged(known: Iterable[Wave], looks: Iterable[Wave], most_looks: float) -> list[Wave]:
    """The known waves with the new looks added. Beyond `most_looks`, new ones replace old ones."""
    waves = list(known)
    for new in looks:
        if (place := next((at for at, old in enumerate(waves) if old.is_of(new.hz, new.phase)), None)) is None:
            waves.append(new)
            continue
        old = waves[place]
        kept = min(1.0, (most_looks - new.looks.max()) / (old.looks.max() + 1e-9))
        sums = kept * old.looks + new.looks, kept * old.total + new.total, kept * old.scatter + new.scatter
        waves[place] = Wave(old.hz, old.phase, *sums)
    return waves


def repeated(own: Sequence[Wave | None]) -> bool:
    """Whether there are enough second looks to tell a remainder from noise."""
    return sum(np.maximum(each.looks - 1, 0).sum() for each in own if each) >= SAMPLES


def remainders(own: Sequence[Wave | None], steady: np.ndarray, usable: np.ndarray) -> Remainders:
    """From each target's looks, and the kernel's part s, shaped (targets, channels, SAMPLES).

    Along each spatial direction, the mean of n looks is shrunk by n q / (1 + n q), where q is the remainders' power
    over the noise's. The differences among a key's looks give that noise, as in an analysis of variance.
    """
    looks = np.array([each.looks if each else np.zeros(SAMPLES) for each in own])[:, None]
    means = np.array([each.total if each else 0 * steady[0] for each in own]) / (looks + 1e-9)
    noise = (sum(each.scatter for each in own if each) - _scatter(means, looks)) / np.maximum(looks - 1, 0).sum()
    whiten, left = whitener(noise * np.outer(usable, usable)), means - steady
    # What all keys share, such as the response to the start, also serves keys that have had no look.
    everyone = looks.sum(axis=0, keepdims=True)
    shared = _shrunk((looks * left).sum(axis=0, keepdims=True) / (everyone + 1e-9), everyone, whiten, noise)
    found = (shared + _shrunk(left - shared, looks, whiten, noise)) * usable[:, None]
    costs = np.cumsum((found * (steady + found / 2)).sum(axis=1), axis=1)
    return Remainders(np.fft.rfft(found, _PADDED).conj().transpose(2, 0, 1).copy(), np.pad(costs, ((0, 0), (1, 0))))


def match(expected: Remainders, white: np.ndarray, start_s: float, rate_hz: float) -> np.ndarray:
    """Σ r w and Σ r (s + r / 2), for a window w from `start_s` after the onset, shaped (2, targets, DELAYS_S)."""
    products = (expected.spectra @ _spectrum(white, start_s, rate_hz).T[..., None])[..., 0]
    ends = (np.array([[start_s], [start_s + white.shape[1] / rate_hz]]) - DELAYS_S) * RATE_HZ
    first, last = ends.round().astype(int).clip(0, SAMPLES)
    return np.array([2 / _PADDED * (products.T @ _PHASORS).real, expected.costs[:, last] - expected.costs[:, first]])


def _scatter(waves: np.ndarray, looks: np.ndarray) -> np.ndarray:
    return ((waves * looks) @ waves.swapaxes(1, 2)).sum(axis=0)


def _shrunk(means: np.ndarray, looks: np.ndarray, whiten: np.ndarray, noise: np.ndarray) -> np.ndarray:
    powers, axes = np.linalg.eigh(whiten @ _scatter(means, looks) @ whiten.T)
    # Noise alone reaches this power along its strongest direction (Marchenko and Pastur 1967).
    chance = (np.sqrt(np.minimum(looks, 1).sum()) + np.sqrt(len(powers))) ** 2
    ratios, into = looks * np.maximum(powers - chance, 0)[:, None] / looks.sum(), axes.T @ whiten
    return noise @ into.T @ (ratios / (1 + ratios) * (into @ means))


def _spectrum(white: np.ndarray, start_s: float, rate_hz: float) -> np.ndarray:
    """As if it had been sampled on the remainders' grid."""
    waves = _waves(rate_hz)[: max(0, round((TIMES_S[-1] + DELAYS_S[-1] - start_s) * rate_hz))][: white.shape[1]]
    return (white[:, : len(waves)] @ waves.view(float)).view(complex) * np.exp(-2j * np.pi * _HZ * start_s)


@lru_cache(maxsize=4)
def _waves(rate_hz: float) -> np.ndarray:
    times_s = np.arange(int(_PADDED / RATE_HZ * rate_hz)) / rate_hz
    return np.exp(-2j * np.pi * np.outer(times_s, _HZ)) * (rate_hz / 2 > _HZ) * RATE_HZ / rate_hz
