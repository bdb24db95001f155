"""The interface between the engine and a decoder."""

from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from bci_online.decoding.profile import Profile
from bci_online.settings.sections import DecoderSettings

STEP_S = 0.25  # the engine asks for a verdict about this often
# Values of `Verdict.gaze` for a decoder that computes no odds. CLEAR_GAZE means that the eyes are on the target,
# FAINT_GAZE that they may be, and -CLEAR_GAZE that they are not.
CLEAR_GAZE, FAINT_GAZE = 2.0, 0.5


def step_samples(rate_hz: float) -> int:
    """Samples between two verdicts; even, because the engine looks for blinks twice in that time."""
    return 2 * max(1, round(rate_hz * STEP_S / 2))


@dataclass(frozen=True)
class Task:
    """What a decoder is built for."""

    rate_hz: float
    channels: tuple[str, ...]
    targets_hz: tuple[float, ...]
    mains_hz: float  # the hum to filter out; if the mains turns out to differ, the engine filters that
    settings: DecoderSettings
    profile: Profile | None = None


@dataclass(frozen=True)
class Verdict:
    """A decoder's judgement of the EEG so far."""

    progress: tuple[float, ...]  # for each target, 0 to 1: how near it is to being selected
    best: int | None = None  # the leading target; None where there is no usable EEG
    sure: bool = False  # the evidence suffices to select `best`
    steady: int | None = None  # the target that the last second or two clearly favour, even from before `begin`
    # For each target, the log odds that the eyes were on it in the last second. If None, `steady` is used instead.
    gaze: tuple[float, ...] | None = None
    # For each target, the probability that it is being looked at; what is left of 1 is rest's. Empty if not known.
    probabilities: tuple[float, ...] = ()


class Decoder(Protocol):
    """Pure, like the engine: no thread, clock or file."""

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> None:
        """Take the next raw, finite samples, shaped (channels, samples), whether the system is on or off.

        `usable` is a flag for each channel. No verdict may rest on samples that were not usable.
        """

    def begin(self) -> None:
        """Count evidence from here on only."""

    def assess(self, prior: np.ndarray) -> Verdict:
        """Self-paced: judge what came since `begin`, once a step.

        `prior` sums to 1. Unless the decoder is a `Starter`, it is exactly 1 for a start box that flickers alone.
        """

    def choose(self, window_samples: int, since_onset: int, prior: np.ndarray) -> Verdict:
        """Paced: judge the last `window_samples`. The flicker began `since_onset` samples ago."""


@runtime_checkable
class Starter(Protocol):
    """A decoder with a rule of its own for the start box."""

    def assess_alone(self, target: int) -> Verdict:
        """In place of `assess`, while this target is the only one on the screen."""


@runtime_checkable
class Locker(Protocol):
    """A decoder that uses the flicker's phase."""

    def flicker(self, onset: int, phases: np.ndarray, patient: bool) -> None:
        """Each target's phase, in cycles, at the sample `onset`, which counts from the first one pushed.

        Unless `patient`, the decoder may ask for less evidence while the person is active.
        """


@runtime_checkable
class Anticipator(Protocol):
    """A decoder that asks for less evidence while the person is active."""

    def set_patient(self, patient: bool) -> None:
        """While `patient`, it does not."""


@runtime_checkable
class Learner(Protocol):
    """A decoder that gets better with use."""

    def observe(self, target: int) -> Any:
        """What the selection just made would teach, should it turn out to be right."""

    def learn(self, observation: Any) -> None: ...

    def profile(self) -> Profile: ...
