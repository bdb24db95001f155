from dataclasses import replace

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GridSearchCV, PredefinedSplit, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from calibration.studies import folds, search
from calibration.studies.candidates import PipelineChoice
from calibration.studies.search import Problem

pytestmark = pytest.mark.slow

CANDIDATES = [PipelineChoice("x", "none", name) for name in ("knn-fine", "lda", "svm-medium")]


def problem(seed, n_features=6, effect=0.0, n_trials=48):
    labels = np.arange(n_trials) % 2
    features = np.random.default_rng(seed).normal(size=(n_trials, 1, n_features)) + effect * labels[:, None, None]
    return Problem({"x": features}, labels, np.arange(n_trials) * 3 // n_trials, np.zeros(n_trials, int), seed)


def reference(given, fold_of):
    choices = [KNeighborsClassifier(1), LinearDiscriminantAnalysis(), SVC(gamma="auto")]
    steps = Pipeline([("scale", StandardScaler()), ("classify", choices[0])])
    return GridSearchCV(steps, {"classify": choices}, cv=PredefinedSplit(fold_of)).fit(
        given.computed["x"][:, 0], given.labels
    )


def nested_accuracy(given, candidates):
    answers = [search.nested(given, candidates, given.runs, run)[1] for run in range(3)]
    return (np.concatenate(answers) == given.labels).mean()


@pytest.mark.parametrize("seed", range(3))
def test_nested_answers_are_those_of_scikit_learns_grid_search(seed):
    given = problem(seed, effect=0.5)
    training = given.only(given.runs != 1)
    expected = reference(training, training.runs).predict(given.computed["x"][given.runs == 1, 0])
    np.testing.assert_array_equal(search.nested(given, CANDIDATES, given.grouped_folds(), 1)[1], expected)


@pytest.mark.parametrize("seed", range(3))
def test_dropping_losers_early_finds_the_same_best(seed):
    given = problem(seed, effect=0.5)
    best = reference(given, given.runs).best_estimator_
    expected = cross_val_predict(best, given.computed["x"][:, 0], given.labels, cv=PredefinedSplit(given.runs))
    ((_, answers),) = search.on_test_folds(given, CANDIDATES, given.runs, "training", each=False)
    np.testing.assert_array_equal(answers, expected)


def test_selecting_on_all_trials_finds_skill_in_noise_and_nesting_does_not():
    candidates = [PipelineChoice("x", "anova", "svm-linear")]
    noise = [problem(seed, n_features=1000) for seed in range(4)]
    leaked = [search.on_test_folds(one, candidates, one.runs, "all", each=False)[0][1] == one.labels for one in noise]
    assert np.mean(leaked) > 0.9
    assert np.mean([nested_accuracy(one, candidates) for one in noise]) == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("reduction", ["none", "anova", "pca 2", "lle 2", "isomap 2", "mds 2", "tsne 2"])
def test_a_nested_answer_depends_on_no_other_test_trial_and_no_test_label(reduction):
    given, candidates = problem(0, effect=0.5, n_trials=24), [replace(one, reduction=reduction) for one in CANDIDATES]
    features, labels = given.computed["x"].copy(), given.labels.copy()
    features[4:8] *= 100
    labels[:8] = 1 - labels[:8]
    before = search.nested(given, candidates, given.runs, 0)
    after = search.nested(replace(given, computed={"x": features}, labels=labels), candidates, given.runs, 0)
    assert (before[0], before[1][:4].tolist()) == (after[0], after[1][:4].tolist())


def test_scaling_each_side_undoes_a_shift_between_sessions():
    given = problem(0, effect=3)
    given.computed["x"][given.runs == 2] += 50
    fold_of = folds.as_published("holdout", given.labels, given.runs, given.people, 0)
    assert fold_of.tolist() == [-1] * 32 + [0] * 16
    for fitted_on, right in (("training", 8), ("each-side", 16)):
        ((_, answers),) = search.on_test_folds(given, CANDIDATES[1:2], fold_of, fitted_on, each=False)
        assert (answers == given.labels).sum() == right


def test_a_classifier_that_cannot_be_fitted_is_never_chosen():
    given = problem(0, effect=3, n_trials=6)
    chosen, _ = search.nested(given, [PipelineChoice("x", "none", "qda"), CANDIDATES[0]], given.runs, 0)
    assert chosen == CANDIDATES[0]


def test_outer_folds_each_hold_every_class():
    labels, zeros = np.repeat([0, 1, 2], [3, 6, 4]), np.zeros(13, int)
    fold_of = folds.grouped(labels, zeros, zeros, seed=0)
    assert [set(labels[fold_of == fold]) for fold in np.unique(fold_of)] == [{0, 1, 2}] * 3
