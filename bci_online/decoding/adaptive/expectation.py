"""What to look for at each line, from anatomy and from the lessons so far. Each part is worked out on first use."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np

from bci_online.decoding.adaptive import patterns, response
from bci_online.decoding.adaptive.lines import Lines, power

FIRST_STRENGTH = 2.5  # the response's expected power over the noise after one second, until the person's own is learnt
HARMONIC_SHARES = np.array([1, 0.7, 0.25, 0.12])


@dataclass(frozen=True)
class Expectation:
    lines: Lines
    guess: np.ndarray  # `patterns.anatomical`
    lessons: np.ndarray  # `patterns.pooled`
    means: Sequence[response.Mean]
    usable: np.ndarray

    @cached_property
    def directions(self) -> tuple[np.ndarray, np.ndarray]:
        """For each line, the share of a response's power in each direction that it may take, and those directions."""
        shares, directions = np.linalg.eigh(self._shapes)
        return np.maximum(shares, 0), directions.conj()

    @cached_property
    def locked(self) -> response.Expected:
        return response.expect(self.means, self.lines, self._shapes, FIRST_STRENGTH * HARMONIC_SHARES, self.usable)

    @cached_property
    def known_power(self) -> float:
        """The power of the known part of the response, at a typical target."""
        return float(median((power(self.locked.means).sum(axis=1) @ self.lines.to_targets).tolist()))

    @cached_property
    def _shapes(self) -> np.ndarray:
        return patterns.expected(self.guess, self.lessons * np.outer(self.usable, self.usable))
