"""Tracks how the delay from the screen to the samples differs from the one at which the response was learnt.

A wrong delay makes the phase worse than useless: 24 ms is over a quarter of a cycle at 12 Hz. So does another person's
profile, and the same belief finds that out. It needs no label, so mistakes cannot keep it from recovering.
"""

import numpy as np

DELAYS_S = np.arange(-30, 31) * 0.004
_ZERO = np.where(DELAYS_S == 0, 1.0, 0.0)
# The two hypotheses after the delays: the phase is of no use; nor is anything that was learnt.
NO_PHASE, MISMATCH = -2, -1
JITTERS_S = np.array([0.002, 0.006, 0.014, 0.028])  # how much the delay may differ from one onset to the next
AT_FIRST = np.array([0.28, 0.22, 0.15, 0.14, 0.11, 0.1])  # the probability of each of JITTERS_S, NO_PHASE and MISMATCH
# A new run's delay is the learnt one, as with the same equipment; or it is near that; or it is anywhere. These are
# the deviation of each case and its probability. After a jump, the first case is left out.
BETWEEN_RUNS = ((0.005, 0.4), (0.03, 0.4), (1.0, 0.2))
DRIFT_S = 0.0016  # how far the delay typically moves from one look to the next
JUMP = 0.01  # the probability, at each look, that all this has changed and must be found again


def _spread(deviation_s: float) -> np.ndarray:
    weights = np.exp(-((np.subtract.outer(DELAYS_S, DELAYS_S) / deviation_s) ** 2) / 2)
    return weights / weights.sum(axis=1, keepdims=True)


class Delay:
    """`probabilities` holds the probability, at the next look, of each of DELAYS_S, of NO_PHASE and of MISMATCH."""

    def __init__(self, known: bool, steady: bool = False) -> None:
        """If the response is not `known` yet, this run's delay counts as zero, and later runs are compared with it.

        A `steady` delay is taken to have no jitter and to make no jump.
        """
        self._jitters = np.array([_spread(each) for each in JITTERS_S])
        self._drift = _spread(1e-9 if steady else DRIFT_S)
        kinds, self._jump = (np.eye(len(AT_FIRST))[0], 0.0) if steady else (AT_FIRST, JUMP)
        cases = np.array([chance * _spread(deviation_s)[_ZERO.argmax()] for deviation_s, chance in BETWEEN_RUNS])
        self._unknown = np.outer(kinds, cases[1:].sum(axis=0) / cases[1:].sum())
        self._believe(np.outer(kinds, cases.sum(axis=0) if known else _ZERO))

    def given(self, evidence: np.ndarray) -> np.ndarray:
        """`probabilities` for a look with this log likelihood."""
        probabilities = self.probabilities * np.exp(evidence - evidence.max())
        return probabilities / probabilities.sum()

    def update(self, evidence: np.ndarray, known: bool = True) -> None:
        """Takes the log likelihood of one look, in the order of `probabilities`."""
        likelihood = np.exp(evidence - evidence.max())
        belief = self._belief.copy()
        belief[:NO_PHASE] *= self._jitters @ likelihood[:NO_PHASE]
        belief[NO_PHASE:] *= likelihood[NO_PHASE:, None]
        belief += 1e-30 * self._unknown
        belief = (1 - self._jump) * (belief / belief.sum()) @ self._drift + self._jump * self._unknown
        self._believe(belief if known else np.outer(belief.sum(axis=1), _ZERO))

    def _believe(self, belief: np.ndarray) -> None:
        self._belief = belief  # (the kinds of AT_FIRST, the run's delay)
        by_delay = np.einsum("jd,jde->e", belief[:NO_PHASE], self._jitters)
        self.probabilities = np.append(by_delay, belief[NO_PHASE:].sum(axis=1)) + 1e-30
