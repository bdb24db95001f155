"""The posterior over every target and rest, and the rule that stops.

The person is active or resting. In either state a look may begin at any step, and it ends at some later one. This is a
hidden semi-Markov model, and `Posterior` is its forward algorithm (Yu 2010). Masses are logs, relative to noise alone.
"""

import numpy as np

from bci_online.decoding.decoder import STEP_S

WINDOWS = np.array([2, 3, 4, 6, 8, 11, 15, 21, 32])  # in steps; each stands for the looks of its age, up to the next
OLDEST_STEPS = 40  # a look that lasts longer counts as a new one
# The probability that a look begins in one step, for a person who is active and for one who rests. These are far under
# a typist's true rate, because alpha and artefacts make rest look like a response more often than white noise would.
LOOK_RATES = np.array([0.02, 0.0004])
ONSET_WEIGHTS = np.array([7.5, 12.0])  # a look is so many times likelier to begin with a new flicker than at any step
PATIENT_RATE = 0.0007  # the rate, whatever the person's state, for the robot and the start box
# The probability of being active after a look. One look alone may have been a resting person's alpha.
ACTIVE_AFTER, ACTIVE_AT_FIRST = np.array([0.99, 0.03]), 0.3
ACTIVE_S, LOOK_S = 60.0, 10.0  # how long a person stays active without a look, and how long a look lasts, on average
ROUND_LOG_ODDS = -1.6  # that a paced round holds a look
WRONG_COST = 3.0  # a wrong target is exp(WRONG_COST) times as bad as a selection at rest, which the rates keep rare
CAUTION_SPAN = 3.0  # how far the threshold moves between a caution of 0 and a caution of 1
# The most that the app's prior may subtract and add, so that an unlikely box can still be selected, and a likely one is
# not selected at rest.
PRIOR_BOUNDS = (-1.5, 0.7)


def log_prior(prior: np.ndarray) -> np.ndarray:
    """The app's prior, within PRIOR_BOUNDS of an even one. Among more than six targets it may add a little more."""
    least, most = PRIOR_BOUNDS
    most += max(0.0, np.log(len(prior) / 6)) / 2
    return np.log(np.maximum(prior * len(prior), 1e-9)).clip(least, most) - np.log(len(prior))


def margins(probabilities: np.ndarray, caution: float) -> np.ndarray:
    """The stopping rule: by how many nats each target passes it. `probabilities` are the targets', and last rest's.

    ln P(target) - ln(exp(WRONG_COST) P(another target) + P(rest)) - CAUTION_SPAN (caution - 0.5)

    This is a sequential test among several hypotheses (Baum and Veeravalli 1994), with a cost for each kind of error.
    """
    targets, rest = probabilities[:-1], probabilities[-1]
    against = np.exp(WRONG_COST) * (targets.sum() - targets) + rest
    return np.log((targets + 1e-300) / (against + 1e-300)) - CAUTION_SPAN * (caution - 0.5)


class Posterior:
    """What the person is doing, given all the EEG so far. Each pair of masses is for active and for resting."""

    def __init__(self, look_s: float = LOOK_S) -> None:
        self._ending = STEP_S / look_s  # the probability that a look ends in one step
        self._idle = np.log([ACTIVE_AT_FIRST, 1 - ACTIVE_AT_FIRST])  # no box is looked at
        self._looking = np.full(2, -np.inf)
        self._begun = np.empty((0, 2))  # looks by their age in steps, the newest first, before their evidence

    def end_looks(self) -> None:
        """Forgets the evidence for each target, but not that the person was active."""
        self._idle = np.logaddexp(self._idle, _after(self._looking))
        self._looking, self._begun = np.full(2, -np.inf), self._begun[:0]

    def confirm(self) -> None:
        """The app has seen the person at work."""
        self._idle = np.logaddexp.reduce(self._idle) + np.log([ACTIVE_AFTER[0], 1 - ACTIVE_AFTER[0]])

    def step(self, evidence: np.ndarray, from_onset_s: float | None, patient: bool) -> tuple[np.ndarray, float]:
        """Moves on by a step, and returns the mass of a look in each window at each target, and that of rest.

        `evidence` is shaped (windows, targets), with the targets' log prior in it. Its windows are the first of
        WINDOWS, and last, if there is one, that of `from_onset_s` which began with the flicker. For a `patient` caller,
        the person's state makes no look likelier.
        """
        rates, stay = np.full(2, PATIENT_RATE) if patient else LOOK_RATES, -STEP_S / ACTIVE_S
        active, resting = np.logaddexp(self._idle, _after(self._looking) + np.log(self._ending))
        idle = np.array([active + stay, np.logaddexp(resting, active + np.log1p(-np.exp(stay)))])
        begun = np.vstack([idle + np.log(rates), self._begun[: OLDEST_STEPS - 1] + np.log1p(-self._ending)])
        idle += np.log1p(-rates)

        starts = np.full((len(evidence), 2), -np.inf)  # the prior mass of a look that fills each window
        ages = WINDOWS[: len(evidence) - 1 if from_onset_s else len(evidence)]
        if len(ages := ages[ages <= len(begun)]):
            starts[: len(ages)] = np.logaddexp.reduceat(begun, ages - 1)
        if from_onset_s and not patient:
            starts[-1] = begun[: round(from_onset_s / STEP_S)][-1] + np.log(ONSET_WEIGHTS)

        looking = np.logaddexp.reduce(starts + np.logaddexp.reduce(evidence, axis=1)[:, None])
        total = np.logaddexp.reduce(np.append(idle, looking))
        self._idle, self._looking, self._begun = idle - total, looking - total, begun - total
        return evidence + np.logaddexp.reduce(starts, axis=1)[:, None] - total, np.logaddexp.reduce(self._idle)


def _after(looking: np.ndarray) -> np.ndarray:
    return np.logaddexp.reduce(looking + np.log([ACTIVE_AFTER, 1 - ACTIVE_AFTER]), axis=1)
