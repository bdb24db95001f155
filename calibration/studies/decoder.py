"""A study's winner as the engine's decoder.

The profile holds no fitted object, only the training windows' features and the names of the pipeline's stages. The
model is fitted again on loading, so a profile can run no code, and outlives the version of scikit-learn that made it.
"""

from collections import deque
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field, PositiveFloat

from bci_online.decoding.catalogue import build_decoder
from bci_online.decoding.decoder import Task, Verdict, step_samples
from bci_online.decoding.targets import find_target, listed
from bci_online.errors import InputError
from bci_online.settings.sections import Section
from calibration.studies.candidates import UNFIT, FittedPipeline, PipelineChoice
from calibration.studies.material import MIN_SAMPLES, View

DWELL_STEPS = 4  # evidence is the mean score of this many windows running
LOUDER = 2.0  # a window this much louder than nearly all in training is a movement, not EEG


class StoredModel(Section):
    """`Profile.model`. Labels count the profile's targets, and the next number is rest."""

    flicker: bool
    classes: tuple[str, ...]
    candidate: PipelineChoice
    band_hz: tuple[PositiveFloat, PositiveFloat] | None
    window_s: float = Field(gt=0, le=60)
    rate_hz: float = Field(ge=30, le=100_000)
    seed: int = Field(ge=0, lt=2**32)
    inputs: list[list[list[float]]]
    labels: list[Annotated[int, Field(ge=0)]]
    loud_uv: float
    rest_peaks: tuple[float, ...]  # the most evidence in each held-out stretch of rest; none if there was no rest


def threshold(rest_peaks: tuple[float, ...], caution: float) -> float:
    """The evidence that one stretch of rest in 5 passed at a caution of 0, one in 20 at 0.5, and one in 80 at 1.

    A few dozen stretches can all be quiet by luck, so it is never under 0.5, 0.7 and 0.9.
    """
    return max(0.5 + 0.4 * caution, float(np.quantile(rest_peaks or 0, 1 - 0.2 / 16**caution)))


def loudness_uv(windows_uv: np.ndarray) -> np.ndarray:
    return np.sqrt(windows_uv.var(axis=-1).mean(axis=-1))


class StudyDecoder:
    def __init__(self, task: Task) -> None:
        assert task.profile
        saved, self._model = _load(task)
        self._candidate, self._loud_uv = saved.candidate, LOUDER * saved.loud_uv
        self._view = View(task.channels, saved.band_hz, 0, saved.window_s, saved.rate_hz)
        found = [find_target(target, task.profile.targets_hz) for target in task.targets_hz]
        self._columns = [column for column in found if column is not None]
        if None in found:
            raise InputError(
                f"The profile knows only the targets {listed(task.profile.targets_hz)} Hz, not "
                f"{listed(task.targets_hz)} Hz. Leave --targets out, or give those."
            )
        if task.rate_hz <= 2 * (saved.band_hz or (0, 0))[0] / 0.9:
            raise InputError(f"EEG at {task.rate_hz:g} Hz is too slow for the profile's band. Sample faster.")
        self._threshold = threshold(saved.rest_peaks, task.settings.caution)
        self._filter = self._view.filter(task.rate_hz)
        self._size, self._step = round(saved.window_s * task.rate_hz), step_samples(task.rate_hz)
        # A model that has never seen rest names a target whatever it is shown, so CCA must find that flicker too.
        cca = replace(task, settings=task.settings.model_copy(update={"name": "cca"}), profile=None)
        self._witness = None if saved.rest_peaks else build_decoder(cca)
        self._recent_uv = np.empty((len(task.channels), 0))
        self._history: deque[np.ndarray] = deque(maxlen=DWELL_STEPS)
        self._usable_for = self._since_begin = self._since_scored = 0

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> None:
        filtered_uv, count = self._filter.push(samples_uv) if self._filter else samples_uv, samples_uv.shape[1]
        self._recent_uv = np.hstack([self._recent_uv, filtered_uv])[:, -self._size :]
        # The model knows no way to do without one of its channels.
        self._usable_for = self._usable_for + count if usable.all() else 0
        self._since_begin += count
        self._since_scored += count
        if self._witness:
            self._witness.push(samples_uv, usable)

    def begin(self) -> None:
        self._since_begin = 0
        if self._witness:
            self._witness.begin()

    def assess(self, prior: np.ndarray) -> Verdict:
        scores = self._scores()
        if scores is None or self._since_scored > 2 * self._step:
            self._history.clear()
        self._since_scored = 0
        witness = self._witness.assess(prior) if self._witness else None
        if scores is not None:
            self._history.append(scores)
        if len(self._history) < DWELL_STEPS:
            return Verdict((0.0,) * len(prior))
        verdict = self._verdict(np.mean(self._history, axis=0), witness)
        # Until a whole window is new, the evidence is that of the last selection.
        fresh = min(1.0, self._since_begin / self._size)
        progress = tuple(share * fresh for share in verdict.progress)
        return replace(verdict, progress=progress, sure=verdict.sure and fresh == 1)

    def choose(self, window_samples: int, since_onset: int, prior: np.ndarray) -> Verdict:
        """From the model's own window, whatever the length of the round."""
        scores = self._scores()
        witness = self._witness.choose(window_samples, since_onset, prior) if self._witness else None
        return Verdict((0.0,) * len(prior)) if scores is None else self._verdict(scores, witness)

    def _scores(self) -> np.ndarray | None:
        if self._usable_for < self._size:
            return None
        window_uv = self._view.resampled(self._recent_uv[None])
        if not 0 < loudness_uv(window_uv)[0] <= self._loud_uv:
            return None
        return self._model.scores(self._candidate.compute(window_uv, self._view.rate_hz))[0]

    def _verdict(self, scores: np.ndarray, witness: Verdict | None) -> Verdict:
        own = scores[self._columns]
        best = int(own.argmax())
        clear = bool(own[best] > self._threshold)
        progress = np.clip(own / self._threshold, 0, 1)
        if witness is None:
            return Verdict(tuple(progress.tolist()), best, clear, best if clear else None)
        sure, steady = clear and witness.sure and witness.best == best, clear and witness.steady == best
        return Verdict(tuple(np.minimum(progress, witness.progress).tolist()), best, sure, best if steady else None)


def _load(task: Task) -> tuple[StoredModel, FittedPipeline]:
    assert task.profile
    try:
        saved = StoredModel.model_validate(task.profile.model)
        saved.candidate.check()
        view = View(task.channels, saved.band_hz, 0, saved.window_s, saved.rate_hz)
        if view.samples < MIN_SAMPLES or (saved.band_hz and saved.band_hz[0] >= saved.band_hz[1]):
            raise ValueError("no window")
        n_classes = len(task.profile.targets_hz) + (1 if saved.rest_peaks else 0)
        if set(saved.labels) != set(range(n_classes)):
            raise ValueError("other classes than targets")
        model = FittedPipeline(saved.candidate, np.array(saved.inputs), np.array(saved.labels), saved.seed)
        # A first window finds a mismatch now and not in mid-drive, and takes the slow first call out of the loop.
        window_uv = np.random.default_rng(0).normal(size=(1, len(task.channels), view.samples))
        model.scores(saved.candidate.compute(window_uv, saved.rate_hz))
    except (InputError, *UNFIT):
        raise InputError("The profile's model is damaged. Save it again with: bci-online study --save") from None
    return saved, model
