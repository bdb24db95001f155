"""When a decoder is asked: continually, or once at the end of each round. Times are sample counts."""

from typing import Protocol

import numpy as np

from bci_online.decoding.decoder import Decoder, Starter, Task, Verdict, step_samples
from bci_online.settings.sections import DecoderSettings


def shortest_selection_s(settings: DecoderSettings) -> float:
    """The shortest time that a selection can take with these settings. A shorter time-out could never be met."""
    textbook_s = 0 if settings.name.lower() == "adaptive" else max(settings.sliding_s, settings.dwell_s)
    return settings.shift_s + (settings.window_s or textbook_s)


class Pace(Protocol):
    due: int  # the engine calls `judge` on exactly this sample

    def restart(self, now: int, wait_s: float) -> None:
        """Start afresh, as the boxes have changed. The EEG of the next `wait_s` is not used."""

    def judge(self, now: int, prior: np.ndarray, alone: int | None) -> Verdict:
        """`alone` is the start box, while it is the only one on the screen."""


def _certain(prior: np.ndarray, alone: int | None) -> np.ndarray:
    """How a decoder that is no `Starter` learns of the start box."""
    return prior if alone is None else np.eye(len(prior))[alone]


class SelfPaced:
    def __init__(self, decoder: Decoder, task: Task) -> None:
        self._decoder = decoder
        self._step = step_samples(task.rate_hz)
        self._step_s = self._step / task.rate_hz
        self._shifting_until = 0
        self.due = self._step

    def restart(self, now: int, wait_s: float) -> None:
        self._decoder.begin()
        self._shifting_until = now + round(wait_s / self._step_s) * self._step
        self.due = self._next_step(now)

    def judge(self, now: int, prior: np.ndarray, alone: int | None) -> Verdict:
        self.due = self._next_step(now)
        if alone is not None and isinstance(self._decoder, Starter):
            verdict = self._decoder.assess_alone(alone)
        else:
            verdict = self._decoder.assess(_certain(prior, alone))
        if now > self._shifting_until:
            return verdict
        self._decoder.begin()
        return Verdict((0.0,) * len(prior), steady=verdict.steady, gaze=verdict.gaze)

    def _next_step(self, now: int) -> int:
        return (now // self._step + 1) * self._step


class Paced:
    """Rounds of a gaze shift and then one window, as in Erkan's thesis. Weak evidence selects nothing."""

    def __init__(self, decoder: Decoder, task: Task, window_s: float) -> None:
        self._decoder = decoder
        self._step = step_samples(task.rate_hz)
        self._window = round(window_s * task.rate_hz)
        self._rate_hz, self._shift_s = task.rate_hz, task.settings.shift_s
        self.restart(0, 0)

    def restart(self, now: int, wait_s: float) -> None:
        self._length = self._window + round(max(self._shift_s, wait_s) * self._rate_hz)
        self.onset = now
        self.due = now + min(self._step, self._length)

    def over(self, now: int) -> bool:
        return now >= self.onset + self._length

    def judge(self, now: int, prior: np.ndarray, alone: int | None) -> Verdict:
        if not self.over(now):
            self.due = min(now + self._step, self.onset + self._length)
            return Verdict((0.0,) * len(prior))
        return self._decoder.choose(self._window, now - self.onset, _certain(prior, alone))
