"""Running a recipe: features once, then every evaluation's folds on all the cores."""

import logging
import signal
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from bci_online.errors import InputError
from bci_online.settings.sections import Settings
from calibration.studies import folds, labels, search
from calibration.studies.baselines import add_baseline
from calibration.studies.candidates import PipelineChoice
from calibration.studies.classifiers import has_cnn, no_cnn
from calibration.studies.eyes import check_eyes
from calibration.studies.features.catalogue import feature
from calibration.studies.material import Material
from calibration.studies.recipe import PipelineOptions, Recipe, Task
from calibration.studies.results import Evaluation, Result, Study
from calibration.studies.search import NO_ANSWER, Problem

log = logging.getLogger(__name__)

FEATURE_BLOCK = 64  # trials in one job

Track = Callable[[Iterable[Any], str, int], Iterable[Any]]  # a progress bar: items, title, total
Job = tuple[Callable[[], Any], Callable[[Any], None]]  # the work, for another process, and what takes its outcome


def _untracked(items: Iterable[Any], title: str, total: int) -> Iterable[Any]:
    return items


def run_study(
    material: Material,
    recipe: Recipe,
    settings: Settings,
    *,
    seed: int = 0,
    shuffle: bool = False,
    jobs: int = 1,
    track: Track = _untracked,
) -> Study:
    """`shuffle` deals each run's labels out afresh, which shows what the protocols make of noise."""
    pipelines = _runnable(recipe.pipelines)
    whole = _problem(material, seed, shuffle)
    results: list[Result] = []
    for name, pipeline in pipelines.items():
        for task in pipeline.tasks:
            task = "all" if len(material.classes) <= (3 if task == "three" else 2) else task
            class_sets = _class_sets(task, recipe, material.classes)
            evaluations = list(_evaluations(whole, class_sets, pipeline.pooled, recipe))
            if evaluations and not any((result.pipeline, result.task) == (name, task) for result in results):
                paper = _paper(pipeline, task, material.classes, recipe)
                results.append(Result(name, task, paper, evaluations, material.people, material.classes))
    if not results:
        raise InputError(f"The recipe's tasks need other classes than {', '.join(material.classes)}. Add --tasks all.")

    parts = {part for result in results for one in pipelines[result.pipeline].candidates for part in one.parts}
    whole = replace(whole, computed=_features(material, sorted(parts), jobs, track))
    work = [
        job
        for result in results
        for evaluation in result.evaluations
        for job in _jobs(whole, evaluation, pipelines[result.pipeline].candidates, recipe, each=result.task != "pairs")
    ]
    _run(work, "Classifying", jobs, track)
    for result in results:
        if all((evaluation.nested == NO_ANSWER).all() for evaluation in result.evaluations):
            log.warning("No classifier of %s could be fitted: the trials are too few, or flat.", result.pipeline)
    with threadpool_limits(1):
        return Study(results, add_baseline(results, whole, material, settings), check_eyes(whole, material))


def _runnable(pipelines: dict[str, PipelineOptions]) -> dict[str, PipelineOptions]:
    needy = [name for name, one in pipelines.items() if "cnn" in {choice.classifier for choice in one.candidates}]
    if not needy or has_cnn():
        return pipelines
    if len(needy) == len(pipelines):
        raise InputError(no_cnn())
    log.warning("Left out: %s. %s", ", ".join(needy), no_cnn())
    return {name: pipeline for name, pipeline in pipelines.items() if name not in needy}


def _problem(material: Material, seed: int, shuffle: bool) -> Problem:
    everyone = material.people
    codes = np.array([material.classes.index(trial.label) for trial in material.trials])
    runs = np.array([trial.run for trial in material.trials])
    people = np.array([everyone.index(material.runs[run].person) for run in runs])
    generator = np.random.default_rng(seed)
    for person in np.unique(people) if shuffle else ():
        own = np.flatnonzero(people == person)
        # Within runs, so that the folds stay as they were; a run of one class has nothing to exchange, though.
        mixed = all(len(set(codes[runs == run])) > 1 for run in set(runs[own]))
        for rows in [own[runs[own] == run] for run in np.unique(runs[own])] if mixed else [own]:
            codes[rows] = generator.permutation(codes[rows])
    return Problem({}, codes, runs, people, seed)


def _named(task: Task, recipe: Recipe, classes: Sequence[str]) -> list[int] | None:
    """The recipe's own two or three classes, if the files have them."""
    found = [labels.find(text, classes) for text in (recipe.two if task == "two" else recipe.three) or ()]
    return [classes.index(label) for label in found if label] if found and None not in found else None


def _class_sets(task: Task, recipe: Recipe, classes: Sequence[str]) -> list[Sequence[int] | None]:
    """None is whichever classes a person has."""
    last = len(classes) - 1
    if task == "all":
        return [None]
    if task == "pairs":
        return list(combinations(range(len(classes)), 2))
    # Failing the recipe's own, the frequencies furthest apart, as in Sayilgan's choice.
    spread = [0, last] if task == "two" else [0, (last + 1) // 2, last]
    return [_named(task, recipe, classes) or spread]


def _paper(pipeline: PipelineOptions, task: Task, classes: Sequence[str], recipe: Recipe) -> float | None:
    """The paper's figure for a task with as many classes, if it has one."""
    if task == "all" and len(classes) == 2 and "two" in pipeline.paper:
        task = "two"
    elif task == "all" and len(classes) == 3 and "three" in pipeline.paper:
        task = "three"
    elif task == "all" and recipe.classes and len(recipe.classes) != len(classes):
        return None
    return pipeline.paper[task] / 100 if task in pipeline.paper else None


def _evaluations(
    whole: Problem, class_sets: Iterable[Sequence[int] | None], pooled: bool, recipe: Recipe
) -> Iterator[Evaluation]:
    for classes in class_sets:
        wanted = np.isin(whole.labels, classes) if classes else np.ones(len(whole.labels), bool)
        groups = [np.flatnonzero(wanted & (whole.people == person)) for person in np.unique(whole.people)]
        groups = [rows for rows in groups if len(set(whole.labels[rows])) >= len(classes or (0, 1))]
        for rows in [np.concatenate(groups)] if pooled and groups else groups:
            yield Evaluation(rows, whole.labels[rows], whole.people[rows], _paper_folds(whole.only(rows), recipe) >= 0)


def _paper_folds(problem: Problem, recipe: Recipe) -> np.ndarray:
    return folds.as_published(recipe.scoring, problem.labels, problem.runs, problem.people, problem.seed)


def _features(material: Material, parts: Sequence[str], jobs: int, track: Track) -> dict[str, np.ndarray]:
    trials_uv = material.cut(material.view, material.trials)
    blocks: dict[str, list[np.ndarray]] = {part: [] for part in parts}
    work: list[Job] = [
        (partial(feature(part, material.view.rate_hz).by_channel, trials_uv[start : start + FEATURE_BLOCK]), own.append)
        for part, own in blocks.items()
        for start in range(0, len(trials_uv), FEATURE_BLOCK)
    ]
    _run(work, "Measuring", jobs, track)
    return {part: np.concatenate(own) for part, own in blocks.items()}


def _jobs(
    whole: Problem, evaluation: Evaluation, candidates: list[PipelineChoice], recipe: Recipe, each: bool
) -> Iterator[Job]:
    needed = {part: whole.computed[part] for candidate in candidates for part in candidate.parts}
    problem = replace(whole, computed=needed).only(evaluation.rows)
    scored = partial(search.on_test_folds, problem, candidates, _paper_folds(problem, recipe), recipe.fitted_on)
    yield partial(scored, each=each), evaluation.published.extend
    fold_of = problem.grouped_folds()

    def take(fold: int, outcome: tuple[PipelineChoice, np.ndarray]) -> None:
        evaluation.chosen.append(outcome[0])
        evaluation.nested[fold_of == fold] = outcome[1]

    for fold in np.unique(fold_of):
        yield partial(search.nested, problem, candidates, fold_of, fold), partial(take, fold)


def _leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run(work: Sequence[Job], title: str, jobs: int, track: Track) -> None:
    # The matrices are small: threads within a fit cost more than they save.
    with threadpool_limits(1), warnings.catch_warnings():
        # joblib takes a worker that has loaded PyTorch for a leak, and replaces it. No job is lost.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs")
        # Large arrays would otherwise reach the workers through files, and EEG is not to be left in /tmp.
        workers = Parallel(jobs, return_as="generator", max_nbytes=None, initializer=_leave_ctrl_c_to_the_parent)
        outcomes = workers(delayed(job)() for job, _ in work)
        for outcome, (_, take) in zip(track(outcomes, title, len(work)), work, strict=True):
            take(outcome)
