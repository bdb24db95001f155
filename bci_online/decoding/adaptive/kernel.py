"""The kernel: how the response follows the light, learnt from looks at this and at other frequencies.

The response is a short kernel applied to the light (Thielen et al. 2015; Wong et al. 2021). A steady flicker has only
lines, so the kernel is needed only as its transfer function at those. A Gaussian prior on the kernel's taps, with a
bell-shaped envelope around a latency, makes that function a Gaussian process over frequency.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bci_online.decoding.adaptive.delay import DELAYS_S, NO_PHASE
from bci_online.decoding.adaptive.likelihood import LineModel
from bci_online.decoding.adaptive.lines import Lines, power

# Anyone's power at each harmonic, over the noise's after one second. It is that of a weak response, because a strong
# one is found anyway.
USUAL_POWERS = 2.0 * np.array([1, 0.75, 0.3, 0.15])
SLOW_SHARES = (7.0, 11.0), (0.35, 1.0)  # hertz, and shares of that power: the background is louder at slow lines
LEAST_POWER = 0.4  # the share of that which is expected of even the weakest person
LATENCIES_S = np.arange(0.04, 0.42, 0.02)  # of the envelope's centre, the headset's link included
LATENCY_S, LATENCY_SD_S = 0.17, 0.1  # the usual one, with the conditioner's delay
SPREAD_S = 0.035  # the envelope's width; frequencies further apart than 1 / (2π times this) have little in common
# Candidates for the share of the phase-locked power that is unique to one frequency, and their log prior.
OWN_SHARES, OWN_LOG_PRIOR = np.array([0.05, 0.3, 0.9]), np.array([0, -0.5, -1.0])
UNLOCKED = 0.06  # the share of the power that differs from look to look, however exact the timing
LEAST_WEIGHT = 0.05  # the weight of a look with loose timing, which still shows the response's power


@dataclass(frozen=True)
class Mean:
    """The looks at one line."""

    hz: float
    harmonic: int  # 0 is the fundamental
    looks: float
    seconds: float
    vector: np.ndarray  # their mean coefficient after one second, for each channel
    power: float  # their mean power over the noise's, whatever their phase
    # Microvolts outlive any change of the background. Profiles of version 2 have vectors in the white residual.
    microvolts: bool = True


def merged(known: Iterable[Mean], looks: Iterable[Mean], most_looks: float) -> list[Mean]:
    """The known means with the new looks averaged in."""
    by_line = {(round(each.hz, 2), each.harmonic, each.microvolts): each for each in known}
    for new in looks:
        line = round(new.hz, 2), new.harmonic, new.microvolts
        if old := by_line.get(line):
            kept = min(1.0, max(0.0, most_looks - new.looks) / old.looks)
            seconds = kept * old.seconds + new.seconds
            share = new.seconds / seconds
            vector, size = old.vector + share * (new.vector - old.vector), old.power + share * (new.power - old.power)
            new = Mean(old.hz, old.harmonic, kept * old.looks + new.looks, seconds, vector, size, old.microvolts)
        by_line[line] = new
        # A mean of version 2 cannot be averaged with one in microvolts, so it fades out beside it.
        if new.microvolts and (old := by_line.pop((*line[:2], False), None)):
            kept = min(1.0, (most_looks - new.looks) / old.looks)
            if kept * old.looks >= LEAST_WEIGHT:
                by_line[*line[:2], False] = replace(old, looks=kept * old.looks, seconds=kept * old.seconds)
    return list(by_line.values())


def expect(known: Sequence[Mean], white: np.ndarray, lines: Lines, shapes: np.ndarray, usual: np.ndarray) -> LineModel:
    """What to expect at each line, from the known means and their vectors in the `white` residual.

    `shapes` and `usual` are each line's covariance across the channels, of trace 1: this person's, and a stranger's.
    """
    shares, axes = np.linalg.eigh(shapes)
    shares, axes = np.maximum(shares, 1e-9), axes.conj()
    anyones = usual_power(lines.hz, lines.harmonic)[:, None] * np.maximum(
        (axes * (usual @ axes.conj())).real.sum(axis=1), 0
    )
    means, powers, explained = np.zeros(shares.shape, complex), np.zeros(shares.shape), np.zeros(shares.shape)
    table = np.reshape([(each.harmonic, each.hz, each.looks, each.seconds, each.power) for each in known], (-1, 5))
    for harmonic in range(lines.harmonic.max() + 1):
        at, own = lines.harmonic == harmonic, table[:, 0] == harmonic
        hz, looks, seconds, found = table[own, 1:].T
        # How strong this person is against the usual, which weighs as much as one look.
        size = (USUAL_POWERS[harmonic] + looks @ found) / (USUAL_POWERS[harmonic] + looks @ usual_power(hz, harmonic))
        powers[at] = max(LEAST_POWER, size) * usual_power(lines.hz[at], harmonic)[:, None] * shares[at]
        if own.any():
            vectors, prior = white[own], (1 - UNLOCKED) * powers[at]
            noise = 1 / seconds + UNLOCKED * powers[at, -1].mean() / looks
            strongest = vectors @ np.linalg.eigh(shapes[at].mean(axis=0))[1][:, -1].conj()
            envelope = _fitted_envelope(hz, strongest, noise, prior[:, -1].mean())
            means[at], explained[at] = _regress(hz, vectors, noise, lines.hz[at], axes[at], prior, *envelope)
    variances = np.array([powers - explained, powers, anyones], np.float32)
    return LineModel(axes.astype(np.complex64), means.astype(np.complex64), variances)


def usual_power(hz: np.ndarray, harmonic: np.ndarray | int) -> np.ndarray:
    """Anyone's power at these lines."""
    return USUAL_POWERS[harmonic] * np.interp(hz, *SLOW_SHARES)


def _correlation(hz: np.ndarray, other_hz: np.ndarray, spread_s: float, own_share: np.ndarray) -> np.ndarray:
    """Between the responses at two frequencies, once the latency's phase shift is removed."""
    apart_hz = np.subtract.outer(hz, other_hz)
    # A bell, because a cut-off is no covariance: it gives negative variances among targets that nearly coincide.
    same = np.exp(-((apart_hz / 0.02) ** 2))
    return (1 - own_share) * np.exp(-2 * (np.pi * spread_s * apart_hz) ** 2) + own_share * same


def _fitted_envelope(
    hz: np.ndarray, values: np.ndarray, noise: np.ndarray, prior: float
) -> tuple[float, float, np.ndarray]:
    """The latency, spread and own share, weighted by their marginal likelihood. An uncertain latency adds spread."""
    covariances = prior * _correlation(hz, hz, SPREAD_S, OWN_SHARES[:, None, None]) + np.diag(noise)
    # A latency only shifts the phase of each value, so one inverse serves them all.
    shifted = values[:, None] * np.exp(2j * np.pi * np.outer(hz, LATENCIES_S))
    costs = (shifted.conj() * (np.linalg.inv(covariances) @ shifted)).real.sum(axis=1)
    costs += (np.linalg.slogdet(covariances)[1] - OWN_LOG_PRIOR)[:, None]
    costs += ((LATENCIES_S - LATENCY_S) / LATENCY_SD_S) ** 2 / 2
    probabilities = np.exp(costs.min() - costs)
    probabilities /= probabilities.sum()
    latency_s = probabilities.sum(axis=0) @ LATENCIES_S
    variance = probabilities.sum(axis=0) @ (LATENCIES_S - latency_s) ** 2
    return latency_s, np.sqrt(SPREAD_S**2 + variance), OWN_SHARES @ probabilities.sum(axis=1)


def _regress(
    hz: np.ndarray,
    vectors: np.ndarray,
    noise: np.ndarray,
    at_hz: np.ndarray,
    axes: np.ndarray,
    prior: np.ndarray,
    latency_s: float,
    spread_s: float,
    own_share: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The posterior mean, p kᵀ (p K + N)⁻¹ y, and the power that it explains, p² kᵀ (p K + N)⁻¹ k.

    Both are shaped (lines, axes), as is the prior power p. K is the correlation among the looks y, k that with a line,
    and N their noise. One eigendecomposition of K, scaled by N, serves every p.
    """
    scale = 1 / np.sqrt(noise)[:, None]
    values, basis = np.linalg.eigh(scale * _correlation(hz, hz, spread_s, own_share) * scale.T)
    cross = (_correlation(at_hz, hz, spread_s, own_share) @ (scale * basis))[..., None]
    found = (scale * basis).T @ (vectors * np.exp(2j * np.pi * latency_s * hz)[:, None]) @ axes
    weights = cross * prior[:, None] / (1 + np.maximum(values, 0)[:, None] * prior[:, None])
    means = (weights * found).sum(axis=1) * np.exp(-2j * np.pi * latency_s * at_hz)[:, None]
    return means, prior * (weights * cross).sum(axis=1)


def waveforms(expected: LineModel, lines: Lines, phases: np.ndarray, times_s: np.ndarray) -> np.ndarray:
    """Each target's steady response in the white residual, shaped (targets, channels, times from the onset)."""
    cycles = np.outer(lines.hz, times_s) + ((lines.harmonic + 1) * phases[lines.target])[:, None]
    amplitudes = (expected.axes.conj() @ expected.means[..., None]) * 2 / np.sqrt(lines.rate_hz)
    return np.add.reduceat(
        (amplitudes * np.exp(2j * np.pi * cycles)[:, None]).real, np.flatnonzero(lines.harmonic == 0)
    )


def from_look(
    hz: np.ndarray, z: np.ndarray, gains: np.ndarray, seconds: float, probabilities: np.ndarray
) -> list[Mean]:
    """What one look shows at a target's lines, corrected for its delay, which has these `probabilities`."""
    locked = float(probabilities[:NO_PHASE].sum())
    phasors = np.exp(2j * np.pi * np.outer(hz, DELAYS_S)) @ probabilities[:NO_PHASE] / (locked + 1e-300)
    vectors = (np.linalg.pinv(gains, 1e-7) @ z[..., None])[..., 0] * phasors[:, None] / np.sqrt(seconds)
    weight, excess = max(LEAST_WEIGHT, locked), (power(z).sum(axis=1) - np.count_nonzero(z, axis=1)) / seconds
    return [Mean(float(hz[at]), at, weight, weight * seconds, vectors[at], float(excess[at])) for at in range(len(hz))]
