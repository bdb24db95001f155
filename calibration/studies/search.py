"""Choosing among candidates: on the test folds, as the papers did, or nested inside the training folds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from statistics import fmean

import numpy as np
from sklearn.preprocessing import scale

from calibration.studies import folds
from calibration.studies.candidates import UNFIT, Computed, PipelineChoice, quietly
from calibration.studies.features.catalogue import preparation
from calibration.studies.recipe import FittedOn

NO_ANSWER = -1  # from a candidate that could not be fitted; it counts as wrong


@dataclass(frozen=True)
class Problem:
    """Trials to tell apart. Labels, runs and people are numbers, one for each trial."""

    computed: Computed
    labels: np.ndarray
    runs: np.ndarray
    people: np.ndarray
    seed: int

    def only(self, rows: np.ndarray) -> "Problem":
        computed = {part: values[rows] for part, values in self.computed.items()}
        return Problem(computed, self.labels[rows], self.runs[rows], self.people[rows], self.seed)

    def grouped_folds(self, *, inner: bool = False) -> np.ndarray:
        return folds.grouped(self.labels, self.runs, self.people, self.seed, inner=inner)

    def answers_of(self, candidate: PipelineChoice) -> np.ndarray:
        """For each trial, from the folds that do not hold it."""
        return CrossValidation(self, self.grouped_folds()).best([candidate])[1]


class CrossValidation:
    """Tries candidates on one set of folds. Those that share features and a reduction share that work."""

    def __init__(self, problem: Problem, fold_of: np.ndarray, fitted_on: FittedOn = "training") -> None:
        self._problem, self._fold_of, self._fitted_on = problem, fold_of, fitted_on
        self._prepared: dict[tuple[str, str, int | None], np.ndarray] = {}

    def predict(self, candidate: PipelineChoice, fold: int) -> np.ndarray:
        problem, tested = self._problem, self._fold_of == fold
        n_channels = problem.computed[candidate.parts[0]].shape[1]
        try:
            with quietly():
                prepared = self._prepare(candidate, fold)
                model = candidate.fit_classifier(prepared[~tested], problem.labels[~tested], n_channels, problem.seed)
                return model.predict(prepared[tested])
        except UNFIT:
            return np.full(tested.sum(), NO_ANSWER)

    def best(self, candidates: Sequence[PipelineChoice]) -> tuple[PipelineChoice, np.ndarray]:
        """The first of those with the fewest errors, and its answer for each trial.

        A candidate is dropped once it has erred as often as the leader, and meets the hardest folds first. That changes
        nothing but the time taken.
        """
        labels = self._problem.labels
        fewest, winner = len(labels) + 1, (candidates[0], np.full(len(labels), NO_ANSWER))
        history: dict[int, list[int]] = {int(fold): [] for fold in np.unique(self._fold_of[self._fold_of >= 0])}
        for candidate in candidates:
            answers, errors = np.full(len(labels), NO_ANSWER), 0
            for fold in sorted(history, key=lambda fold: -fmean(history[fold] or [0])):
                if errors >= fewest:
                    break
                tested = self._fold_of == fold
                answers[tested] = self.predict(candidate, fold)
                history[fold].append(int((answers[tested] != labels[tested]).sum()))
                errors += history[fold][-1]
            if errors < fewest:
                fewest, winner = errors, (candidate, answers)
        return winner

    def _prepare(self, candidate: PipelineChoice, fold: int) -> np.ndarray:
        key = candidate.features, candidate.reduction, None if self._fitted_on == "all" else fold
        if key not in self._prepared:
            inputs, labels = candidate.inputs(self._problem.computed), self._problem.labels
            steps, tested = preparation(candidate.reduction, self._problem.seed), self._fold_of == fold
            if self._fitted_on == "all":
                prepared = steps.fit_transform(inputs, labels)
            else:
                training = steps.fit_transform(inputs[~tested], labels[~tested])
                prepared = np.empty((len(labels), training.shape[1]))
                prepared[~tested], prepared[tested] = training, steps.transform(inputs[tested])
                if self._fitted_on == "each-side":
                    prepared[~tested], prepared[tested] = scale(training), scale(prepared[tested])
            self._prepared[key] = prepared
        return self._prepared[key]


def on_test_folds(
    problem: Problem, candidates: Sequence[PipelineChoice], fold_of: np.ndarray, fitted_on: FittedOn, *, each: bool
) -> list[tuple[PipelineChoice, np.ndarray]]:
    """The best candidate with its answers; with `each`, the best for each classifier."""
    validation = CrossValidation(problem, fold_of, fitted_on)
    groups = groupby(candidates, lambda candidate: candidate.classifier if each else None)
    return [validation.best(list(group)) for _, group in groups]


def nested(
    problem: Problem, candidates: Sequence[PipelineChoice], fold_of: np.ndarray, fold: int
) -> tuple[PipelineChoice, np.ndarray]:
    """The candidate that the other folds choose, and its answers for this fold's trials."""
    chosen = candidates[0]
    if len(candidates) > 1:
        training = problem.only(fold_of != fold)
        chosen = CrossValidation(training, training.grouped_folds(inner=True)).best(candidates)[0]
    return chosen, CrossValidation(problem, fold_of).predict(chosen, fold)
