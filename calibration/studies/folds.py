"""Which trials are tested together. A fold number for each trial; -1 is never tested."""

import numpy as np

FOLDS = 5
INNER_FOLDS = 3
HOLDOUT_SHARE = 100 / 378  # the test set of BCI Competition III, set I


def stratified(labels: np.ndarray, count: int, seed: int) -> np.ndarray:
    """Shuffled, and dealt out class by class. Unlike scikit-learn's, it takes classes smaller than `count`."""
    order = np.random.default_rng(seed).permutation(len(labels))
    order = order[np.argsort(labels[order], kind="stable")]
    folds = np.empty(len(labels), int)
    folds[order] = np.arange(len(labels)) % count
    return folds


def grouped(labels: np.ndarray, runs: np.ndarray, people: np.ndarray, seed: int, *, inner: bool = False) -> np.ndarray:
    """For each person whole runs, where there are several and each holds every class; otherwise trials.

    Outer folds each hold every class. If they did not, the class under test would always be the rarer one in
    training, and noise would score under chance.
    """
    folds = np.empty(len(labels), int)
    for person in np.unique(people):
        own = people == person
        classes, counts = np.unique(labels[own], return_counts=True)
        names, run = np.unique(runs[own], return_inverse=True)
        if len(names) > 1 and all(len(set(labels[own][run == index])) == len(classes) for index in range(len(names))):
            folds[own] = run % FOLDS
        else:
            folds[own] = stratified(labels[own], INNER_FOLDS if inner else int(np.clip(counts.min(), 2, FOLDS)), seed)
    return folds


def as_published(scoring: str, labels: np.ndarray, runs: np.ndarray, people: np.ndarray, seed: int) -> np.ndarray:
    match scoring:
        case "5-fold":
            return stratified(labels, FOLDS, seed)
        case "leave-one-out":
            return np.arange(len(labels))
        case "runs":
            return grouped(labels, runs, people, seed)
    # A holdout: each person's last run, or else the last trials of each class.
    tested = np.zeros(len(labels), bool)
    for person in np.unique(people):
        own = people == person
        last = own & (runs == runs[own].max())
        if set(labels[own & ~last]) == set(labels[own]) == set(labels[last]):
            tested |= last
        else:
            for label in np.unique(labels[own]):
                rows = np.flatnonzero(own & (labels == label))
                tested[rows[-max(1, round(len(rows) * HOLDOUT_SHARE)) :]] = True
    return np.where(tested, 0, -1)
