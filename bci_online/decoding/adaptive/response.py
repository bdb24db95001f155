"""The mean of the response: its size and phase at each line, learnt from looks at this and at other frequencies.

A response follows the flicker after a latency, so its phase changes steadily with frequency. A Gaussian process with
that change in its kernel applies what is learnt at one frequency to its neighbours.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bci_online.decoding.adaptive.lines import Lines

LATENCIES_S = np.arange(0.04, 0.42, 0.02)  # from the screen to the decoder, the headset's link included
USUAL_LATENCY_S, LATENCY_DOUBT_S = 0.17, 0.1
# The spread of the latencies within one response. Frequencies further apart than 1 / (2π times this) have little in
# common.
SPREAD_S = 0.035
# Candidates for the share of the phase-locked power that is unique to one frequency.
OWN_SHARES = np.array([0.05, 0.3, 0.9])
OWN_COSTS = np.array([0, 0.5, 1.0])  # in nats; they favour the smaller of OWN_SHARES
UNLOCKED = 0.1  # the share of the power that differs from look to look, however exact the timing
MOST_LOOKS = 20.0  # the most looks kept for one line; after that, new lessons replace old ones
# The first guess at a response's power weighs as much as GUESS_LOOKS looks. The expected power never falls under
# LEAST_GUESS times that guess.
GUESS_LOOKS, LEAST_GUESS = 1.0, 0.3
MOST_DIRECTIONS = 6


@dataclass(frozen=True)
class Mean:
    """The looks at one line."""

    hz: float
    harmonic: int  # 0 is the fundamental
    looks: float
    seconds: float
    vector: np.ndarray  # their mean, in the white residual: noise has a power of 1 in it after one second
    power: float  # their mean power over the noise's, whatever their phase


@dataclass(frozen=True)
class Expected:
    """For each line, in the directions that its response may take. Powers are over the noise's, after one second."""

    axes: np.ndarray  # (harmonics, channels, directions), conjugated
    powers: np.ndarray  # (lines, directions), with no knowledge of the phase
    means: np.ndarray  # (lines, directions)
    variances: np.ndarray  # (lines, directions): what the means leave unexplained


@dataclass(frozen=True)
class _Lessons:
    """Shaped (harmonics, lessons), so that all harmonics are fitted at once. Spare places hold only noise."""

    hz: np.ndarray
    values: np.ndarray  # with a last axis of directions, as `noise` has
    noise: np.ndarray


@dataclass(frozen=True)
class _Kernel:
    """Each field has a value for each harmonic."""

    latency_s: np.ndarray
    spread_s: np.ndarray
    own_share: np.ndarray


def joined(known: Iterable[Mean], lessons: Iterable[Mean], most_looks: float = MOST_LOOKS) -> list[Mean]:
    by_line = {(round(each.hz, 2), each.harmonic): each for each in known}
    for new in lessons:
        line = round(new.hz, 2), new.harmonic
        if old := by_line.get(line):
            kept = min(1.0, max(0.0, most_looks - new.looks) / old.looks)
            seconds = kept * old.seconds + new.seconds
            share = new.seconds / seconds
            vector, power = old.vector + share * (new.vector - old.vector), old.power + share * (new.power - old.power)
            new = Mean(old.hz, old.harmonic, kept * old.looks + new.looks, seconds, vector, power)
        by_line[line] = new
    return list(by_line.values())


def expect(known: Sequence[Mean], lines: Lines, shapes: np.ndarray, guess: np.ndarray, usable: np.ndarray) -> Expected:
    """`shapes` are each line's covariance on the scalp, of trace 1, and `guess` is anyone's power at each harmonic."""
    own = lines.harmonic == np.arange(lines.harmonic.max() + 1)[:, None]
    typical = ((own / own.sum(axis=1, keepdims=True)) @ shapes.reshape(len(shapes), -1)).reshape(-1, *shapes.shape[1:])
    shares, axes = (part[..., -MOST_DIRECTIONS:] for part in np.linalg.eigh(typical))
    axes, guess = axes.conj(), guess[: len(own)]
    hz, looks, seconds, powers, vectors = _by_harmonic(known, len(own), len(usable))
    seen = (GUESS_LOOKS * guess + (looks * powers).sum(axis=1)) / (GUESS_LOOKS + looks.sum(axis=1))
    sizes = np.maximum(LEAST_GUESS * guess, seen)[:, None] * np.maximum(shares, 1e-9)
    noise = 1 / seconds[..., None] + UNLOCKED * sizes[:, None] / looks[..., None]
    lessons, locked = _Lessons(hz, (vectors * usable) @ axes, noise), (1 - UNLOCKED) * sizes
    at_hz, place = np.zeros((len(own), lines.target.max() + 1)), (lines.harmonic, lines.target)
    at_hz[place] = lines.hz
    means, explained = _regress(_fitted_kernel(lessons, locked[:, -1]), lessons, locked, at_hz)
    return Expected(axes, sizes[lines.harmonic], means[place], sizes[lines.harmonic] - explained[place])


def _by_harmonic(known: Sequence[Mean], n_harmonics: int, n_channels: int) -> tuple[np.ndarray, ...]:
    """Their frequencies, looks, seconds, powers and vectors, with a row for each harmonic."""
    rows = [[each for each in known if each.harmonic == harmonic] for harmonic in range(n_harmonics)]
    spare, most = Mean(0.0, 0, 1e-12, 1e-12, np.zeros(n_channels), 0.0), max(1, *map(len, rows))
    flat = [each for row in rows for each in row + [spare] * (most - len(row))]
    numbers = np.array([(each.hz, each.looks, each.seconds, each.power) for each in flat]).T
    vectors = np.array([each.vector for each in flat], complex)
    return *numbers.reshape(-1, n_harmonics, most), vectors.reshape(n_harmonics, most, -1)


def _likeness(hz: np.ndarray, other_hz: np.ndarray, spread_s: np.ndarray, own_share: np.ndarray) -> np.ndarray:
    """The correlation between the responses at two frequencies, once the latency's phase shift is removed."""
    apart_hz, own_share = hz[:, :, None] - other_hz[:, None], own_share[..., None, None]
    near = np.exp(-2 * (np.pi * spread_s[..., None, None] * apart_hz) ** 2)
    # A bell, because a cut-off is no covariance: it gives negative variances among targets that nearly coincide.
    return (1 - own_share) * near + own_share * np.exp(-((apart_hz / 0.02) ** 2))


def _fitted_kernel(lessons: _Lessons, sizes: np.ndarray) -> _Kernel:
    """Fits the kernel by marginal likelihood, in the strongest direction.

    While the latency is uncertain, a lesson applies to a narrower range of frequencies.
    """
    hz = lessons.hz
    alike = _likeness(hz, hz, np.array(SPREAD_S), OWN_SHARES[:, None])  # (shares, harmonics, lessons, lessons)
    covariances = sizes[:, None, None] * alike + lessons.noise[..., -1:] * np.eye(hz.shape[1])
    # A latency only turns each value, so one inverse serves them all.
    turned = (lessons.values[..., -1:] * np.exp(2j * np.pi * hz[..., None] * LATENCIES_S)).view(float)
    costs = (turned * (np.linalg.inv(covariances) @ turned)).sum(axis=2)
    costs = costs[..., ::2] + costs[..., 1::2] + (np.linalg.slogdet(covariances)[1] + OWN_COSTS[:, None])[..., None]
    costs += ((LATENCIES_S - USUAL_LATENCY_S) / LATENCY_DOUBT_S) ** 2 / 2
    chances = np.exp(costs.min(axis=(0, 2), keepdims=True) - costs)
    chances /= chances.sum(axis=(0, 2), keepdims=True)
    by_latency = chances.sum(axis=0)
    latency_s = by_latency @ LATENCIES_S
    doubt = (by_latency * (LATENCIES_S - latency_s[:, None]) ** 2).sum(axis=1)
    return _Kernel(latency_s, np.sqrt(SPREAD_S**2 + doubt), OWN_SHARES @ chances.sum(axis=2))


def _regress(kernel: _Kernel, lessons: _Lessons, sizes: np.ndarray, at_hz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean at each of `at_hz`, and the power that it explains, shaped (harmonics, frequencies, directions)."""
    hz, n = lessons.hz, lessons.hz.shape[1]
    alike = _likeness(hz, np.hstack([hz, at_hz]), kernel.spread_s, kernel.own_share)
    shared = sizes[..., None, None] * alike[:, None]  # (harmonics, directions, lessons, lessons and then lines)
    covariances = shared[..., :n] + lessons.noise.swapaxes(1, 2)[..., None] * np.eye(n)
    weights = np.linalg.solve(covariances, shared[..., n:])
    turn = 2j * np.pi * kernel.latency_s[:, None, None]
    means = np.einsum("hdjl,hjd->hld", weights, lessons.values * np.exp(turn * hz[..., None]))
    return means * np.exp(-turn * at_hz[..., None]), np.einsum("hdjl,hdjl->hld", weights, shared[..., n:])
