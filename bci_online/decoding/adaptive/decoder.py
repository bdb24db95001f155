"""Puts the likelihood and the posterior behind the engine's interface, and learns from the selections."""

from dataclasses import replace

import numpy as np

from bci_online.decoding.adaptive.delay import MISMATCH, NO_PHASE, Delay
from bci_online.decoding.adaptive.evidence import RECENT, EvidenceTracker, Windows
from bci_online.decoding.adaptive.learning import Learning
from bci_online.decoding.adaptive.model import Look, Model
from bci_online.decoding.adaptive.posterior import ROUND_LOG_ODDS, WINDOWS, Posterior, log_prior, margins
from bci_online.decoding.adaptive.storage import model_of, to_profile
from bci_online.decoding.adaptive.templates import Matcher
from bci_online.decoding.decoder import CLEAR_GAZE, STEP_S, Decoder, Task, Verdict
from bci_online.decoding.fbcca import fbcca
from bci_online.decoding.profile import Profile

START_LOG_PRIOR = 0.7  # the start box was asked for, so a look at it is twice as likely as one at the robot's boxes
START_LOOK_S = 1000.0  # a look at the start box lasts until it is answered, and counts even if the gaze has since left
GLANCE = 3.2  # the nats that a window must be expected to hold, to show where the gaze is
DELAY_STEPS = 16  # without a selection, the belief about the delay is updated this often
SET_ASIDE = 0.9  # once a part of the profile is this likely to be of no use, the run learns that part afresh
FBCCA_SAMPLES = 20.0  # about the number of independent samples in a second of EEG


class Adaptive:
    """The default decoder."""

    def __init__(self, task: Task) -> None:
        self._task, (model, templates) = task, model_of(task)
        self.learning = Learning(model)
        self.tracker, self._posterior = EvidenceTracker(task, self.learning), Posterior()
        self._fbcca = _fbcca_for(task) if task.settings.window_s else None
        self._matcher = Matcher(task, templates) if templates else None
        self._nothing = Verdict((0.0,) * len(task.targets_hz))
        self._judged: tuple[Windows, np.ndarray, float] | None = None  # with the log masses of its looks and of rest
        self._assessed_at = self._updated_at = 0  # the steps of the last verdict, and of the delay's last update
        self._alone = self._patient = self._start_passed = False

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> None:
        if self._fbcca:
            self._fbcca.push(samples_uv, usable)
        if self._matcher:
            self._matcher.push(samples_uv, usable)
        self.tracker.push(samples_uv, usable)

    def begin(self) -> None:
        self.tracker.begun = self.tracker.steps
        self._posterior.end_looks()
        self._start_passed = False

    def flicker(self, onset: int, phases: np.ndarray, patient: bool) -> None:
        self.tracker.flicker(onset / self._task.rate_hz, phases)
        self.set_patient(patient)

    def set_patient(self, patient: bool) -> None:
        self._patient = patient

    def assess(self, prior: np.ndarray) -> Verdict:
        # A prior of 1 marks the start box. It comes from a decoder that wraps this one and is not a `Starter`.
        if np.count_nonzero(prior) == 1 < len(prior):
            return self.assess_alone(int(prior.argmax()))
        verdict = self._step(log_prior(prior), alone=False)
        if not (windows := self.tracker.latest):
            return verdict
        # The gaze is read from the shortest window that can show it: a second, or less once the phase is known.
        evidence = windows.evidence[: -1 if windows.from_onset else None]
        glance_s = 1.0 if self._patient else GLANCE / max(GLANCE, self.tracker.known_power())
        glance = min(int(np.searchsorted(WINDOWS, round(glance_s / STEP_S))), len(evidence) - 1)
        now = evidence[glance]
        # Before a restart the flicker had another phase, so a window from then makes a steady gaze seem to have left.
        fitting = np.count_nonzero(windows.seconds[: glance + 1] <= self.tracker.since_response_s())
        gaze = evidence[fitting - 1] if fitting else np.zeros_like(now)
        recent = evidence[:RECENT].max(axis=0)
        best = int(recent.argmax())
        steady = best if recent[best] > CLEAR_GAZE and now[best] > max(0, now.max() - 1) else None
        # A weak response's end hardly shows in the long windows, which would go on to select a box that has been left.
        sure = verdict.sure and now[verdict.best] > 0
        return replace(verdict, sure=bool(sure), steady=steady, gaze=tuple(gaze.tolist()))

    def assess_alone(self, target: int) -> Verdict:
        """It must pass at two steps running, because a false switch-on sets every box flickering."""
        log_priors = np.where(np.arange(len(self._task.targets_hz)) == target, START_LOG_PRIOR, -1e6)
        verdict = self._step(log_priors, alone=True)
        passed, self._start_passed = self._start_passed, verdict.sure
        return replace(verdict, sure=passed and verdict.sure)

    def choose(self, window_samples: int, since_onset: int, prior: np.ndarray) -> Verdict:
        if not (windows := self.tracker.window(window_samples / self._task.rate_hz)):
            return self._nothing
        looks = windows.evidence + log_prior(prior) + ROUND_LOG_ODDS
        verdict = self._verdict(windows, looks, 0.0)
        self._update_delay()
        if self._matcher and not np.any(self.tracker.expected.phases):
            matched = self._matcher.choose(window_samples, since_onset, log_prior(prior) + np.log(len(prior)))
            if matched:
                return matched
        if verdict.sure or not self._fbcca:
            return verdict
        # Where close targets are looked at without a pause, the background cancels part of every response. A forced
        # choice therefore also asks FBCCA, which has no background, and less so as the phase becomes known.
        scores = np.array(self._fbcca.choose(window_samples, since_onset, prior).progress)
        nats = -FBCCA_SAMPLES * windows.seconds[0] * np.log1p(1e-9 - scores**2) / (1 + self.tracker.known_power())
        return replace(verdict, best=int((looks[0] + nats).argmax()))

    def observe(self, target: int) -> Look:
        """The look guides the rest of this run at once, but reaches the profile only through `learn`."""
        if not self._judged:
            return Look(target=target)
        windows, looks, _ = self._judged
        window = int(looks[:, target].argmax())
        look = self.tracker.look(windows, window, target)
        self.learning.observe(look)
        self.tracker.background.leave_out(target, windows.seconds[window], lingering=True)
        self._update_delay()
        self.tracker.follow_learning()
        return look

    def learn(self, observation: Look) -> None:
        self.learning.confirm(observation)
        no_phase, mismatch = self.tracker.delay.probabilities[[NO_PHASE, MISMATCH]]
        if self._task.profile and no_phase + mismatch > SET_ASIDE and self.learning.set_aside(mismatch > no_phase):
            self.tracker.delay = Delay(known=False)
        self._posterior.confirm()
        self.tracker.follow_learning()

    def profile(self) -> Profile:
        return to_profile(self.learning.model, self._task)

    def use(self, model: Model) -> None:
        """For calibration: goes on with this model in place of the profile's."""
        self.learning.model = model
        self.tracker.follow_learning(at_once=True)

    def _step(self, log_priors: np.ndarray, alone: bool) -> Verdict:
        steps, windows = self.tracker.steps, self.tracker.latest
        # Someone who has just switched on is as likely to be active as at the start.
        if alone != self._alone or steps > self._assessed_at + 1:
            self._posterior = Posterior(START_LOOK_S) if alone else Posterior()
        self._assessed_at, self._alone, patient = steps, alone, alone or self._patient
        if not windows:
            self.begin()
            return self._nothing
        from_onset_s = float(windows.seconds[-1]) if windows.from_onset else None
        verdict = self._verdict(windows, *self._posterior.step(windows.evidence + log_priors, from_onset_s, patient))
        if steps - self._updated_at >= DELAY_STEPS and not verdict.sure:
            self._update_delay()
        return verdict

    def _verdict(self, windows: Windows, looks: np.ndarray, rest: float) -> Verdict:
        self._judged = windows, looks, rest
        masses = np.append(np.logaddexp.reduce(looks), rest)
        probabilities = np.exp(masses - np.logaddexp.reduce(masses))
        margin, best = margins(probabilities, self._task.settings.caution), int(masses[:-1].argmax())
        # With no evidence, a target is about this far from being selected, and its bar is empty.
        progress = (1 + margin / (2 + np.log(len(margin)))).clip(0, 1)
        shares = tuple(probabilities[:-1].tolist())
        return Verdict(tuple(progress.tolist()), best, bool(margin[best] > 0), probabilities=shares)

    def _update_delay(self) -> None:
        """By the windows that were judged last, summed over the targets and rest, so that it needs no label."""
        tracker, response = self.tracker, self.tracker.expected.response
        if not self._judged or self._updated_at == tracker.steps:
            return
        (windows, looks, rest), self._updated_at = self._judged, tracker.steps
        if response.patterns or response.means:
            each = (looks - windows.evidence)[..., None] + windows.by_delay
            most = max(each.max(), rest)
            evidence = np.log(np.exp(each - most).sum(axis=(0, 1)) + np.exp(rest - most) + 1e-300)
            tracker.delay.update(evidence, known=bool(response.means))


def _fbcca_for(task: Task) -> Decoder:
    """With a threshold of 1, its progress is its score."""
    low_hz, high_hz = task.settings.band_hz
    changes = {"threshold": 1.0, "band_hz": (min(low_hz, *task.targets_hz), max(high_hz, *task.targets_hz))}
    return fbcca(replace(task, settings=task.settings.model_copy(update=changes)))
