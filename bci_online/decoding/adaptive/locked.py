"""Evidence that uses the flicker's phase: is each line the one that a look at its box would give?"""

from dataclasses import dataclass

import numpy as np

from bci_online.decoding.adaptive.delay import DELAYS_S, Delay
from bci_online.decoding.adaptive.lines import ALPHA_HZ, Lines, power, waves
from bci_online.decoding.adaptive.response import Expected, Mean

PARTS = 2  # each step is split into this many parts
KEPT_PARTS = 36
# Evidence in the alpha band grows slowly above this. It is higher than ALPHA_KNEE, because a burst of alpha seldom has
# the right phase too.
ALPHA_BEND = 30.0
QUIETEST = 0.7  # a window's own noise counts as at least this share of the usual noise
LEAST_WEIGHT = 0.05  # the weight of a look with loose timing, which still shows the response's power


@dataclass(frozen=True)
class Looks:
    """Some windows that end now, each as a possible look at each target."""

    lines: np.ndarray  # (windows, lines, channels), against the flicker's phase; noise has a power of 1
    seconds: np.ndarray  # (windows,)
    by_delay: np.ndarray  # (windows, targets, `Delay.chances`): the evidence, were the delay known
    evidence: np.ndarray  # (windows, targets)


class Locked:
    """Keeps the last seconds' coefficients in short parts, so that a window can begin almost anywhere."""

    def __init__(self, lines: Lines, n_channels: int, block: int, rate_hz: float, delay: Delay) -> None:
        self.delay, self.part_s = delay, block / PARTS / rate_hz
        self.onset_s: float | None = None
        self._lines, self._rate_hz, self._block = lines, rate_hz, block
        self._edges = np.linspace(0, block, PARTS + 1).round().astype(int)
        self._waves = waves(lines.cycles, block)
        # The newest first.
        self._spectra = np.zeros((KEPT_PARTS, len(lines.hz), n_channels), complex)
        self._products = np.zeros((KEPT_PARTS, n_channels, n_channels))
        self._turns = np.exp(2j * np.pi * np.outer(lines.hz, DELAYS_S))
        # Takes each target's harmonics, real and imaginary parts side by side, to the real part of their turned sum.
        self._table = np.zeros((lines.target.max() + 1, 2 * (lines.harmonic.max() + 1), len(DELAYS_S)))
        self._table[lines.target, 2 * lines.harmonic] = self._turns.real
        self._table[lines.target, 2 * lines.harmonic + 1] = -self._turns.imag
        self._bends = np.where((lines.hz > ALPHA_HZ[0]) & (lines.hz < ALPHA_HZ[1]), ALPHA_BEND, 1e3)[:, None]
        self._against = np.ones(len(lines.hz), complex)
        self._samples = 0

    @property
    def now_s(self) -> float:
        return self._samples / self._rate_hz

    def flicker(self, onset_s: float, phases: np.ndarray) -> None:
        lines, self.onset_s = self._lines, onset_s
        self._against = np.exp(2j * np.pi * (lines.hz * onset_s - (lines.harmonic + 1) * phases[lines.target]))

    def push(self, white: np.ndarray) -> None:
        self._spectra[PARTS:], self._products[PARTS:] = self._spectra[:-PARTS], self._products[:-PARTS]
        turn = self._turn(self._samples)
        for age, start, end in zip(range(PARTS)[::-1], self._edges, self._edges[1:], strict=False):
            part = white[:, start:end]
            self._spectra[age] = (part @ self._waves[start:end]).view(complex).T * turn
            self._products[age] = part @ part.T
        self._samples += self._block

    def recent(self, parts: np.ndarray, floor: np.ndarray, expected: Expected) -> Looks:
        """Weighs windows that end now, whose lengths are `parts`."""
        inside = 1.0 * (np.arange(KEPT_PARTS) < parts[:, None])
        sums = (inside @ self._spectra.reshape(KEPT_PARTS, -1).view(float)).view(complex)
        products = (inside @ self._products.reshape(KEPT_PARTS, -1)).reshape(len(parts), *self._products.shape[1:])
        sums = sums.reshape(len(parts), *self._spectra.shape[1:])
        return self._weigh(sums, products, parts * self.part_s, floor, expected)

    def window(self, white: np.ndarray, beyond: int, floor: np.ndarray, expected: Expected) -> Looks:
        """One window of any length, which ends `beyond` samples after the last whole step."""
        n = white.shape[1]
        sums = (white @ waves(self._lines.cycles, n)).view(complex).T * self._turn(self._samples + beyond - n)
        return self._weigh(sums[None], (white @ white.T)[None], np.array([n / self._rate_hz]), floor, expected)

    def lesson(self, looks: Looks, window: int, target: int) -> list[Mean]:
        """What the look teaches about the response, after correcting for its likely delay."""
        evidence = looks.by_delay[window, target]
        chances = self.delay.chances * np.exp(evidence - evidence.max())
        weight = max(LEAST_WEIGHT, float(1 - chances[-1] / chances.sum()))
        seconds, lines, found = float(looks.seconds[window]), self._lines, []
        for line in np.flatnonzero(lines.target == target):
            vector = looks.lines[window, line] / np.sqrt(seconds)
            excess = float(power(vector).sum() - np.count_nonzero(vector) / seconds)
            vector = vector * (self._turns[line] @ chances[:-1]) / (chances[:-1].sum() + 1e-300)
            found.append(
                Mean(float(lines.hz[line]), int(lines.harmonic[line]), weight, weight * seconds, vector, excess)
            )
        return found

    def _turn(self, sample: int) -> np.ndarray:
        return np.exp(-2j * np.pi * self._lines.cycles * sample)[:, None]

    def _weigh(
        self, sums: np.ndarray, products: np.ndarray, seconds: np.ndarray, floor: np.ndarray, expected: Expected
    ) -> Looks:
        harmonic, to_targets, t = self._lines.harmonic, self._lines.to_targets, seconds[:, None]
        own = products.diagonal(0, 1, 2)
        energies = (own.sum(axis=1) / np.maximum(1, (own > 0).sum(axis=1)) + 1e-100)[:, None, None]
        lines = sums * self._against[:, None] / np.sqrt(energies)
        z = lines.swapaxes(0, 1) @ expected.axes[harmonic]  # (lines, windows, directions)
        # A pop or a twitch is loud in one direction at every frequency, which a response is not.
        along = (expected.axes.conj() * ((products / energies)[:, None] @ expected.axes)).real.sum(axis=2)
        noise = np.maximum(QUIETEST, along.swapaxes(0, 1)[harmonic] - 2 * power(z) / (t * self._rate_hz))
        floor = np.maximum(1, floor)[:, None]
        z /= np.sqrt(noise * floor[:, None])

        # With a mean m and a variance v, after t seconds: |z|² - |z - √t m|² / (1 + t v) - ln(1 + t v).
        found, means = power(z), expected.means[:, None]
        spread, whole = 1 + t * expected.variances[:, None], 1 + t * expected.powers[:, None]
        excess = np.maximum((found - found / whole).sum(axis=2), 1e-9)
        trust = np.log1p(excess / self._bends) * self._bends / excess
        loose = trust * (excess - np.log(whole).sum(axis=2))
        still = trust * (found - (found + t * power(means)) / spread - np.log(spread)).sum(axis=2)
        turning = np.zeros((len(self._table), len(seconds), len(expected.axes)), complex)
        turning[self._lines.target, :, harmonic] = trust * (2 * np.sqrt(t) * z * means.conj() / spread).sum(axis=2)

        by_delay = (turning.view(float) @ self._table).swapaxes(0, 1) + (still.T @ to_targets)[..., None]
        by_delay = np.concatenate([by_delay, (loose.T @ to_targets)[..., None]], axis=2)
        most = by_delay.max(axis=2)
        evidence = most + np.log(np.exp(by_delay - most[..., None]) @ self.delay.chances)
        return Looks(lines / np.sqrt(floor), seconds, by_delay, evidence)
