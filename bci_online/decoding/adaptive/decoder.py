"""Decides when the evidence is enough to select a target, and learns from the selections."""

from collections import deque
from dataclasses import replace

import numpy as np

from bci_online.decoding.adaptive.delay import Delay
from bci_online.decoding.adaptive.evidence import WINDOWS, Measured, Weigher
from bci_online.decoding.adaptive.locked import Looks
from bci_online.decoding.adaptive.model import Model, model_of, to_profile
from bci_online.decoding.adaptive.patterns import Lesson, Pattern, merged
from bci_online.decoding.adaptive.response import joined
from bci_online.decoding.adaptive.starts import Starts
from bci_online.decoding.adaptive.templates import Matcher
from bci_online.decoding.decoder import Task, Verdict
from bci_online.decoding.profile import Profile

# Evidence is in nats: the natural log of how much likelier the EEG is with a response than without.
# The evidence needed to select, for one target at the default caution. It grows with the log of the number of targets,
# because each one is another chance of a mistake.
LIMIT = 2.1
LIMIT_SPAN = 3.0  # how far the limit moves between a caution of 0 and a caution of 1
LEAD = 2.0  # how far the best target must be ahead of the next
# Subtracted from the evidence of each of WINDOWS. Short windows pay because noise gets more chances in them. The
# longest, which is for weak responses, pays because it still shows a gaze long after it has left.
HANDICAPS = np.array([0.7, 0.5, 0.3, 0, 0, 2.5])
# A target with less than FADED in the last second may no longer be looked at, so it pays FADED_COST for each nat that
# it falls short.
FADED, FADED_COST = 0.5, 1.5
# The most that the prior may subtract and add, so that an unlikely box can still be selected, and a likely one is not
# selected at rest.
PRIOR_BOUNDS = (-1.5, 0.7)
START_COST = 0.75  # a false switch-on is worse than a false selection: it sets every box flickering
# A paced round needs this much less, because it tests once, and self-paced use tests at every step.
ROUND_RELIEF = 0.5
# The evidence that shows a steady gaze: in the last few seconds, and in the last one.
STEADY, STEADY_NOW = 2.0, 0.0
# The same as LIMIT, LIMIT_SPAN and LEAD, for templates. The unit is the standard deviation of a chance score.
MATCH_LIMIT, MATCH_SPAN, MATCH_LEAD = 3.3, 2.0, 0.3
UNCONFIRMED = 24  # how many of the latest unconfirmed selections guide this run

# Where the flicker's phase is known, each window stands for one time at which the look may have begun. Their
# likelihoods are added up, each reduced by the cost of that start (see starts.py).
LOCKED_LIMIT, LOCKED_LEAD = 2.0, 4.0  # the lead is over all the other targets together
AGREED = 2.0  # a target that its power alone would select must also have this lead when the phase is used
ROUND_COST = 1.0  # a paced round that uses the phase pays this in place of the cost of a start
CALIBRATION_LOOKS = 40.0  # the most looks that a calibration keeps for one line; newer ones replace the oldest


class Adaptive:
    def __init__(self, task: Task) -> None:
        self._task, self._model = task, model_of(task)
        self._weigher = Weigher(task, bool(self._model.calibrated_means or self._model.learnt_means))
        self._matcher = Matcher(task, self._model.templates) if self._model.templates else None
        self._limit = LIMIT + np.log(len(task.targets_hz)) + LIMIT_SPAN * (task.settings.caution - 0.5)
        self._locked_limit = self._limit - LIMIT + LOCKED_LIMIT
        self._starts, self._zero_phases = Starts(self._weigher), True
        self._nothing = Verdict((0.0,) * len(task.targets_hz))
        self._unconfirmed: deque[Lesson] = deque(maxlen=UNCONFIRMED)
        self._judged: tuple[Measured | Looks | None, np.ndarray] = None, np.zeros(len(task.targets_hz), int)
        self._expect()
        self.begin()

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> None:
        self._weigher.push(samples_uv, usable)
        if self._matcher:
            self._matcher.push(samples_uv, usable)

    def begin(self) -> None:
        self._begun = self._weigher.steps
        self._leader: int | None = None

    def flicker(self, onset: int, phases: np.ndarray, patient: bool) -> None:
        self._weigher.locked.flicker(onset / self._task.rate_hz, phases)
        self._starts.patient, self._zero_phases = patient, not phases.any()

    def assess(self, prior: np.ndarray) -> Verdict:
        # A prior of 1 marks the start box. It comes from a decoder that wraps this one and is not a `Starter`.
        if np.count_nonzero(prior) == 1 < len(prior):
            return self.assess_alone(int(prior.argmax()))
        verdict = self._by_power(prior)
        if self._weigher.locked.onset_s is None:
            return verdict
        return self._with_phase(verdict, prior)

    def _with_phase(self, by_power: Verdict, prior: np.ndarray) -> Verdict:
        """Adds the evidence that uses the flicker's phase.

        Power alone can still select, because its long windows find weak responses, but only if the phase agrees.
        """
        (parts, costs), glance = self._starts.windows(self._begun), self._starts.glance()
        looks = self._weigher.looks(np.append(parts, max(1, glance)))
        if by_power.gaze and not self._starts.patient:
            by_power = replace(by_power, gaze=_odds(looks.evidence[-1] * bool(glance)))
        if not len(parts):
            return by_power
        each = looks.evidence[: len(parts)] - costs[:, None]
        self._judged = looks, each.argmax(axis=0)
        evidence = np.logaddexp.reduce(each) + _bias(prior)
        self._weigher.suspect(evidence)
        best, lead = _leader(evidence)
        progress = np.maximum(by_power.progress, (evidence / max(self._locked_limit, 0.1)).clip(0, 1))
        agreed = by_power.sure and by_power.best == best and lead > AGREED
        sure = bool(agreed or (evidence[best] > self._locked_limit and lead > LOCKED_LEAD))
        return replace(by_power, progress=tuple(progress.tolist()), best=best, sure=sure)

    def _by_power(self, prior: np.ndarray) -> Verdict:
        leader, self._leader = self._leader, None
        if not (latest := self._weigher.latest):
            return self._nothing
        now, steady = latest.evidence[0], _steady(latest.evidence)
        gaze = tuple(now.tolist())
        if not len(fresh := self._fresh(latest)):
            return replace(self._nothing, steady=steady, gaze=gaze)
        faded = FADED_COST * np.maximum(0, FADED - now)
        self._judged = latest, fresh.argmax(axis=0)
        verdict = _verdict(fresh.max(axis=0) - faded + _bias(prior), self._limit, LEAD)
        # It must lead in the last second too, or the gaze has moved on.
        if verdict.sure and now.argmax() == verdict.best:
            self._leader = verdict.best
        return replace(verdict, sure=leader is not None and leader == self._leader, steady=steady, gaze=gaze)

    def assess_alone(self, target: int) -> Verdict:
        """The one box on the screen has no rival, and a look at it counts even if the gaze has since left."""
        leader, self._leader = self._leader, None
        if not (latest := self._weigher.latest) or not len(fresh := self._fresh(latest)):
            return self._nothing
        evidence = fresh.max(axis=0)
        limit = self._limit - np.log(len(evidence)) + START_COST
        self._leader = target if evidence[target] > limit else None
        verdict = _verdict(np.where(np.arange(len(evidence)) == target, evidence, -np.inf), limit, LEAD)
        return replace(verdict, sure=verdict.sure and leader == target)

    def _fresh(self, latest: Measured) -> np.ndarray:
        """The evidence of the windows that lie wholly after `begin`, minus their handicaps."""
        fresh = latest.evidence[: np.searchsorted(WINDOWS, self._weigher.steps - self._begun, "right")]
        return fresh - HANDICAPS[: len(fresh), None]

    def choose(self, window_samples: int, since_onset: int, prior: np.ndarray) -> Verdict:
        if not (measured := self._weigher.window(window_samples)):
            return self._nothing
        self._judged = measured, np.zeros(len(prior), int)
        matcher = self._matcher if self._zero_phases else None
        if matcher and (deviations := matcher.deviations(window_samples, since_onset)) is not None:
            limit = MATCH_LIMIT + MATCH_SPAN * (self._task.settings.caution - 0.5)
            # Near the limit, one more deviation is worth about that many nats.
            return _verdict(deviations + _bias(prior) / MATCH_LIMIT, limit, MATCH_LEAD)
        if self._weigher.locked.onset_s is not None and (looks := self._weigher.locked_window(window_samples)):
            self._judged = looks, self._judged[1]
            if self._model.calibrated_means or self._model.learnt_means:
                evidence = looks.evidence[0] + _bias(prior)
                # The round says something about the delay, whichever target was looked at. A forced choice has no other
                # way to learn it.
                self._weigher.locked.delay.update(np.logaddexp.reduce(looks.by_delay[0], initial=0))
                return _verdict(evidence, self._locked_limit + ROUND_COST, LOCKED_LEAD)
        evidence = measured.evidence[0] + _bias(prior)
        verdict = _verdict(evidence, self._limit - ROUND_RELIEF, LEAD / 2)
        if verdict.sure:
            return verdict
        # Where many close targets are looked at without a pause, the background cancels part of every response.
        return replace(verdict, best=int((evidence + self._weigher.by_cca(window_samples)).argmax()))

    def observe(self, target: int) -> Lesson:
        """The lesson guides the rest of this run at once, but reaches the profile only through `learn`."""
        self._starts.selected()
        measured, windows = self._judged
        lesson = self._weigher.lesson(measured, windows[target], target)
        if isinstance(measured, Looks):
            self._weigher.looked_at(target, measured.seconds[windows[target]])
        self._unconfirmed.append(lesson)
        self._expect()
        return lesson

    def learn(self, observation: Lesson) -> None:
        self._unconfirmed = deque((each for each in self._unconfirmed if each is not observation), UNCONFIRMED)
        learnt, means = (
            merged(self._model.learnt, observation.patterns),
            joined(self._model.learnt_means, observation.means),
        )
        self._model = replace(self._model, learnt=learnt, learnt_means=means)
        if observation.delays is not None:
            # This waits for the confirmation, because a wrong selection would reinforce a wrong delay.
            self._weigher.locked.delay.update(observation.delays)
        self._starts.confirmed()
        self._expect()

    def profile(self) -> Profile:
        return to_profile(self._model, self._task)

    def lesson(self, target: int, window_s: float) -> list[Pattern]:
        """For calibration: what the last seconds teach, given that the person looked at this target."""
        measured = self._weigher.window(round(window_s * self._task.rate_hz))
        return self._weigher.lesson(measured, 0, target).patterns

    def evidence(self, window_s: float) -> np.ndarray | None:
        """For calibration: the evidence for each target in the last seconds, unless they have a gap."""
        measured = self._weigher.window(round(window_s * self._task.rate_hz))
        return measured.evidence[0] if measured else None

    def try_patterns(self, calibrated: list[Pattern]) -> None:
        """For calibration: go on with these in place of the profile's."""
        self._model = replace(self._model, calibrated=calibrated)
        self._expect()

    def hold_delay(self) -> None:
        """For calibration: takes the delay to be the same at every onset of this recording."""
        self._weigher.locked.delay = Delay(bool(self._model.calibrated_means), steady=True)

    def calibrate_phase(self, target: int, window_s: float, patterns: bool) -> tuple[int, float] | None:
        """For calibration: learns the last seconds as a look at this target, its `patterns` too if asked.

        Returns what it took the look for beforehand, and how many nats the phase added to the target's evidence.
        """
        if not (looks := self._weigher.locked_window(round(window_s * self._task.rate_hz))):
            return None
        lesson, model = self._weigher.lesson(looks, 0, target), self._model
        self._weigher.locked.delay.update(looks.by_delay[0, target])
        calibrated = merged(model.calibrated, lesson.patterns * patterns, CALIBRATION_LOOKS)
        means = joined(model.calibrated_means, lesson.means, CALIBRATION_LOOKS)
        self._model = replace(model, calibrated=calibrated, calibrated_means=means)
        self._expect()
        return int(looks.evidence.argmax()), float(looks.evidence[0, target] - looks.by_delay[0, target, -1])

    @property
    def model(self) -> Model:
        return self._model

    def _expect(self) -> None:
        model = self._model
        means = joined(model.calibrated_means, model.learnt_means, np.inf)
        self._weigher.expect([*model.calibrated, *model.learnt], self._unconfirmed, means)


def _beyond_six(n_targets: int) -> float:
    """How many nats higher the limit is than with six targets; 0 with fewer."""
    return max(0.0, float(np.log(n_targets / 6)))


def _bias(prior: np.ndarray) -> np.ndarray:
    least, most = PRIOR_BOUNDS
    # With more than six boxes the limit is higher, so the prior may add half of that increase too.
    return np.log(np.maximum(prior * len(prior), 1e-9)).clip(least, most + _beyond_six(len(prior)) / 2)


def _verdict(evidence: np.ndarray, limit: float, lead: float) -> Verdict:
    best = int(evidence.argmax())
    sure = evidence[best] > limit and np.count_nonzero(evidence > evidence[best] - lead) == 1
    return Verdict(tuple((evidence / max(limit, 0.1)).clip(0, 1).tolist()), best, bool(sure))


def _leader(evidence: np.ndarray) -> tuple[int, float]:
    """The best target, and its lead over all the others together."""
    best = int(evidence.argmax())
    return best, float(evidence[best] - np.logaddexp.reduce(np.sort(evidence)[:-1]))


def _odds(evidence: np.ndarray) -> tuple[float, ...]:
    """The log odds of each target against its likeliest rival, which may be that no box is looked at.

    With more than six targets, a glance is too short to tell close frequencies apart, and one of them wins by chance.
    Those that are about as likely as the best therefore share its odds.
    """
    first, margin = max(0.0, evidence.max()), 2 * _beyond_six(len(evidence))
    tied = evidence >= max(0, first - margin)
    return tuple(np.where(tied, first - evidence[~tied].max(initial=0), evidence - first).tolist())


def _steady(evidence: np.ndarray) -> int | None:
    recent, now = evidence[:4].max(axis=0), evidence[0]
    best = int(recent.argmax())
    return best if recent[best] > STEADY and now[best] > max(STEADY_NOW, now.max() - 1) else None
