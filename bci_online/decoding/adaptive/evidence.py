"""The evidence for each target: the log of how much likelier a window is with its response than with none."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bci_online.decoding.adaptive import response
from bci_online.decoding.adaptive.background import Background
from bci_online.decoding.adaptive.conditioning import Conditioner
from bci_online.decoding.adaptive.delay import Delay
from bci_online.decoding.adaptive.expectation import HARMONIC_SHARES, Expectation
from bci_online.decoding.adaptive.lines import ALPHA_HZ, Lines, Sliding, power
from bci_online.decoding.adaptive.locked import PARTS, Locked, Looks
from bci_online.decoding.adaptive.patterns import Lesson, Pattern, anatomical, pooled, seen, sizes_of
from bci_online.decoding.cca import correlations
from bci_online.decoding.decoder import STEP_S, Task
from bci_online.decoding.references import references

WINDOWS = np.array([4, 6, 8, 12, 16, 32])  # in steps
# The response's expected power over the noise after one second. It is that of a weak response, because a strong one is
# found anyway.
STRENGTH = 1.8
ALPHA_KNEE = 5.0  # bursts of alpha can look like a strong response, so evidence in that band grows slowly above this
FLOOR_WINDOW = 3  # the index in WINDOWS of the window that measures the noise floor beside each line
FLOOR_MEMORY_S = 15.0
# The highest noise floor. A strong response spills into nearby frequencies as it starts, and must not raise the floor
# so far that it hides itself.
FLOOR_MOST = 6.0
ATTENDED = 4.5  # above this evidence, the background model stops learning a target's lines
SUSPECTED = 0.0  # the same, for evidence that uses the phase
AFTER_LOOK_STEPS = 2  # the response goes on for this long after a selection
ROOTED = 1.0  # the evidence that a target's fundamental needs before its lines are kept from the background model
EXPECT_STEPS = 8  # steps between two updates of the expected patterns, which depend on the background
# Regularisation of the background model. Paced looks follow each other without a pause, so the model would learn to
# cancel them unless it is regularised more.
RIDGE, PACED_RIDGE = 1e-4, 0.07
CCA_NATS = 20.0  # about the number of independent samples in a second of EEG
# Unconfirmed lessons reach only other targets' lines, where they get a small share. This makes up for that.
UNCONFIRMED_WEIGHT = 2.0


@dataclass(frozen=True)
class Measured:
    """Some windows that end now."""

    evidence: np.ndarray  # (windows, targets)
    each: np.ndarray  # (windows, lines): the evidence before it is summed
    lines: np.ndarray  # (windows, lines, channels), scaled so that noise has a power of 1 in each


class Weigher:
    """Measures the evidence at every step, even while switched off. `latest` holds the WINDOWS that have no gap."""

    def __init__(self, task: Task, phase_known: bool = False) -> None:
        self._task, self._conditioner = task, Conditioner(task)
        self._ratio = self._conditioner.rate_hz / task.rate_hz
        self._lines = lines = Lines(task.targets_hz, self._conditioner.rate_hz)
        block, n_channels = self._conditioner.block, len(task.channels)
        longest = round(max(task.settings.window_s or 0, WINDOWS[-1] * STEP_S) * self._conditioner.rate_hz)
        self._background = Background(
            n_channels, block, lines, longest, PACED_RIDGE if task.settings.window_s else RIDGE
        )
        self._sliding = Sliding(lines, n_channels, block, WINDOWS)
        self.locked = Locked(lines, n_channels, block, self._conditioner.rate_hz, Delay(phase_known))
        self._look: tuple[int, int, int] | None = None  # its target, and its first and last steps
        self._sizes = sizes_of(task.channels)
        self._in_alpha = (lines.hz > ALPHA_HZ[0]) & (lines.hz < ALPHA_HZ[1])
        self._strengths = STRENGTH * HARMONIC_SHARES[lines.harmonic]
        self._floor = np.ones(len(lines.hz))
        self._attended = np.zeros(len(lines.hz))
        self._usable = np.zeros(n_channels, bool)
        self._clear = 0  # steps since there was no usable EEG
        self.steps = 0
        self.latest: Measured | None = None
        self._guess: np.ndarray | None = None
        self.expect([])

    def expect(
        self, patterns: list[Pattern], unconfirmed: Iterable[Lesson] = (), means: Sequence[response.Mean] = ()
    ) -> None:
        """Sets the patterns and mean responses to look for from now on.

        An unconfirmed lesson helps only the other targets, so that alpha or interference cannot reinforce itself.
        """
        hz, n_channels = self._lines.hz, len(self._sizes)
        self._lessons = pooled(patterns, hz, n_channels).astype(complex)
        for lesson in unconfirmed:
            others = self._lines.target != lesson.target
            self._lessons[others] += UNCONFIRMED_WEIGHT * pooled(lesson.patterns, hz[others], n_channels)
        self._means = means
        self._expected: Expectation | None = None

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> None:
        for block, whole in self._conditioner.push(samples_uv, usable):
            self._step(block, whole)

    def window(self, n_samples: int) -> Measured | None:
        """The evidence in the headset's last `n_samples`, up to the very latest; None if they have a gap."""
        if (found := self._white(n_samples)) is None:
            return None
        return self._weigh(*self._lines.measure(found[0]), np.array([found[0].shape[1]]))

    def locked_window(self, n_samples: int) -> Looks | None:
        """The same, against the flicker's phase."""
        found = self._white(n_samples)
        return found and self.locked.window(*found, self._floor, self._expectation().locked)

    def looks(self, parts: np.ndarray) -> Looks:
        return self.locked.recent(parts, self._floor, self._expectation().locked)

    def locked_nats_per_s(self) -> float:
        """What a look at a typical target is expected to give, from the part of the response that is known."""
        return self._expectation().known_power * float(1 - self.locked.delay.chances[-1])

    def clear_parts(self, since_step: int) -> int:
        """The longest window of `looks` that has no gap, and nothing from before that step."""
        return PARTS * min(self.steps - since_step, self._clear)

    def suspect(self, evidence: np.ndarray) -> None:
        """Keeps the background from learning the lines of a target that may be looked at."""
        odds = np.exp(np.minimum(evidence - SUSPECTED, 100))
        self._attended = np.maximum(self._attended, (odds / (1 + odds.sum()))[self._lines.target])

    def looked_at(self, target: int, seconds: float) -> None:
        self._look = target, self.steps - round(seconds / STEP_S), self.steps + AFTER_LOOK_STEPS

    def by_cca(self, n_samples: int) -> np.ndarray:
        """Evidence from CCA on the last `n_samples`, which does not depend on the background model."""
        (unfinished, usable), rate_hz = self._conditioner.unfinished(), self._conditioner.rate_hz
        window = self._background.recent(max(8, round(n_samples * self._ratio)), unfinished)[usable]
        bases = references(self._task.targets_hz, self._task.settings.harmonics, rate_hz, window.shape[1])
        return -CCA_NATS * window.shape[1] / rate_hz * np.log(np.maximum(1 - correlations(window, bases) ** 2, 1e-9))

    def lesson(self, measured: Measured | Looks | None, window: int, target: int) -> Lesson:
        own = np.flatnonzero(self._lines.target == target)
        found = [seen(float(self._lines.hz[line]), measured.lines[window, line]) for line in own] if measured else []
        if not isinstance(measured, Looks):
            return Lesson(target, found)
        return Lesson(target, found, self.locked.lesson(measured, window, target), measured.by_delay[window, target])

    def _white(self, n_samples: int) -> tuple[np.ndarray, int] | None:
        """The white residual of the last samples, and how many of them came after the last whole step."""
        unfinished, usable = self._conditioner.unfinished()
        n, block = max(8, round(n_samples * self._ratio)), self._conditioner.block
        if not (usable & self._usable).any() or self._clear < min(self.steps, (n - unfinished.shape[1]) / block):
            return None
        white = self._background.window(n, unfinished * usable[:, None])
        return (white, unfinished.shape[1]) if white.any() else None

    def _step(self, block: np.ndarray, usable: np.ndarray) -> None:
        if self._look and self.steps >= self._look[2]:
            self._background.leave_out(self._lines.target == self._look[0], self.steps - self._look[1])
            self._look = None
        white = self._background.push(block, usable, self._attended)
        self._sliding.push(white)
        self.locked.push(white)
        self.steps += 1
        self._clear = self._clear + 1 if white.any() else 0
        if self.steps % EXPECT_STEPS == 0 or (usable != self._usable).any():
            self._guess = self._expected = None
        self._usable = usable
        lengths = WINDOWS[self._clear >= WINDOWS] * block.shape[1]
        if not len(lengths):
            self.latest, self._attended = None, np.zeros_like(self._attended)
            return
        lines, beside = self._sliding.measure(len(lengths))
        self.latest = self._weigh(lines, beside, lengths)
        if len(beside) > FLOOR_WINDOW:
            # The floor is measured beside each line and never on it, so a long gaze is not taken for background.
            self._floor += STEP_S / FLOOR_MEMORY_S * (np.minimum(beside[FLOOR_WINDOW], FLOOR_MOST) - self._floor)
        odds = np.exp(np.minimum(self.latest.evidence[: FLOOR_WINDOW + 1].max(axis=0) - ATTENDED, 100))
        # A harmonic without its fundamental may be interference, so the background model may learn it.
        rooted = self.latest.each[: FLOOR_WINDOW + 1].max(axis=0)[self._lines.fundamental] > ROOTED
        self._attended = rooted * odds[self._lines.target] / (1 + odds.sum())

    def _weigh(self, lines: np.ndarray, beside: np.ndarray, lengths: np.ndarray) -> Measured:
        lines = lines / np.sqrt(np.maximum(1, (1 + beside) / 2) * np.maximum(1, self._floor))[..., None]
        shares, directions = self._expectation().directions
        seconds = lengths / self._conditioner.rate_hz
        strength = np.outer(self._strengths, seconds)[..., None] * shares[:, None]
        # For noise of power 1 and a Gaussian response of power s: |z|² s / (1 + s) - ln(1 + s), in each direction.
        each = (power(lines.swapaxes(0, 1) @ directions) * strength / (1 + strength) - np.log1p(strength)).sum(axis=2).T
        each = np.where(self._in_alpha & (each > 0), ALPHA_KNEE * np.log1p(np.abs(each) / ALPHA_KNEE), each)
        return Measured(each @ self._lines.to_targets, each, lines)

    def _expectation(self) -> Expectation:
        if self._guess is None:
            self._guess = anatomical(self._background.gains(), self._sizes, self._lines.harmonic == 0)
        if self._expected is None:
            self._expected = Expectation(self._lines, self._guess, self._lessons, self._means, self._usable)
        return self._expected
