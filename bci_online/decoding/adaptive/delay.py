"""Tracks how the delay from the screen to the samples differs from the one at which the response was learnt.

A wrong delay makes the phase worse than useless: 24 ms is over a quarter of a cycle at 12 Hz.
"""

import numpy as np

DELAYS_S = np.arange(-30, 31) * 0.004
JITTERS_S = np.array([0.002, 0.006, 0.014, 0.028])  # how much the delay may differ from one onset to the next
# The starting probability of each of JITTERS_S, and last of all that the timing is too loose to use.
AT_FIRST = np.array([0.3, 0.25, 0.17, 0.16, 0.12])
# A new run's delay is usually within about BETWEEN_RUNS_S of the learnt one. With the probability ANYWHERE, it may be
# any of DELAYS_S.
BETWEEN_RUNS_S, ANYWHERE = 0.03, 0.3
DRIFT_S = 0.0016  # how far the delay typically moves from one look to the next
JUMP = 0.01  # the probability, at each look, that the delay has jumped and must be found again


def _spread(deviation_s: float) -> np.ndarray:
    weights = np.exp(-((np.subtract.outer(DELAYS_S, DELAYS_S) / deviation_s) ** 2) / 2)
    return weights / weights.sum(axis=1, keepdims=True)


class Delay:
    """`chances` holds the probability of each of DELAYS_S at the next look, and last that the phase is of no use."""

    def __init__(self, known: bool, steady: bool = False) -> None:
        """If the response is not `known` yet, this run's delay counts as zero, and later runs are compared with it.

        A `steady` delay is taken to have no jitter and to make no jump.
        """
        middle = len(DELAYS_S) // 2
        self._jitters, self._drift = (
            np.array([_spread(each) for each in JITTERS_S]),
            _spread(1e-9 if steady else DRIFT_S),
        )
        kinds, self._jump = (np.eye(len(AT_FIRST))[0], 0.0) if steady else (AT_FIRST, JUMP)
        self._unknown = np.outer(kinds, (1 - ANYWHERE) * _spread(BETWEEN_RUNS_S)[middle] + ANYWHERE / len(DELAYS_S))
        self._believe(self._unknown if known else np.outer(kinds, np.eye(len(DELAYS_S))[middle]))

    def update(self, evidence: np.ndarray) -> None:
        """Takes the log likelihood of one look, in the order of `chances`."""
        likelihood = np.exp(evidence - evidence.max())
        belief = self._belief * np.vstack([self._jitters @ likelihood[:-1], np.full(len(DELAYS_S), likelihood[-1])])
        belief += 1e-30 * self._unknown
        self._believe((1 - self._jump) * (belief / belief.sum()) @ self._drift + self._jump * self._unknown)

    def _believe(self, belief: np.ndarray) -> None:
        self._belief = belief  # (jitters and loose, the run's delay)
        self.chances = np.append(np.einsum("jd,jde->e", belief[:-1], self._jitters), belief[-1].sum()) + 1e-30
