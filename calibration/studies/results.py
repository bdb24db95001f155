"""A study's answers, and the figures that they add up to."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np
from scipy.stats import binomtest

from calibration.studies.candidates import PipelineChoice
from calibration.studies.search import NO_ANSWER


@dataclass
class Evaluation:
    """One pipeline on one set of classes, for one person or for all pooled. Arrays have an entry for each trial."""

    rows: np.ndarray  # among the study's trials
    labels: np.ndarray
    people: np.ndarray
    published_on: np.ndarray  # the trials that the paper's protocol tests
    published: list[tuple[PipelineChoice, np.ndarray]] = field(default_factory=list)
    nested: np.ndarray = field(init=False)
    chosen: list[PipelineChoice] = field(default_factory=list)  # in each outer fold
    baseline: np.ndarray = field(init=False)

    def __post_init__(self) -> None:
        self.nested, self.baseline = np.full((2, len(self.rows)), NO_ANSWER)

    @property
    def published_best(self) -> tuple[PipelineChoice, np.ndarray]:
        return max(self.published, key=lambda entry: (entry[1] == self.labels).sum())

    def published_accuracy(self, answers: np.ndarray, person: int) -> float:
        return float((answers == self.labels)[self.published_on & (self.people == person)].mean())


@dataclass(frozen=True)
class Figures:
    """Of one person on one set of classes."""

    person: str
    classes: tuple[str, ...]
    trials: int
    as_published: float
    nested: float
    chance: float
    baseline: float
    published_choice: str


@dataclass(frozen=True)
class Result:
    """One pipeline on one task. Its figures are means over people, and over pairs."""

    pipeline: str
    task: str
    paper: float | None
    evaluations: Sequence[Evaluation]
    people: Sequence[str]
    classes: Sequence[str]

    @property
    def figures(self) -> list[Figures]:
        found = []
        for evaluation in self.evaluations:
            candidate, answers = evaluation.published_best
            for person in np.unique(evaluation.people):
                own = evaluation.people == person
                classes, counts = np.unique(evaluation.labels[own], return_counts=True)
                found.append(
                    Figures(
                        person=self.people[person],
                        classes=tuple(self.classes[label] for label in classes),
                        trials=int(own.sum()),
                        as_published=evaluation.published_accuracy(answers, person),
                        nested=float((evaluation.nested == evaluation.labels)[own].mean()),
                        # What always naming the commonest class would score.
                        chance=float(counts.max() / counts.sum()),
                        baseline=float((evaluation.baseline == evaluation.labels)[own].mean()),
                        published_choice=str(candidate),
                    )
                )
        return found

    def mean(self, figure: Callable[[Figures], float]) -> float:
        rows = self.figures
        people = dict.fromkeys(row.person for row in rows)
        return fmean(fmean(figure(row) for row in rows if row.person == person) for person in people)

    @property
    def nested(self) -> float:
        return self.mean(lambda row: row.nested)

    @property
    def trials(self) -> int:
        return len({row for evaluation in self.evaluations for row in evaluation.rows})

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% for the nested figure. A trial that is in several pairs counts once."""
        low, high = binomtest(round(self.nested * self.trials), self.trials).proportion_ci(method="wilson")
        return float(low), float(high)

    @property
    def choice(self) -> PipelineChoice:
        """The candidate that the training folds chose most often."""
        chosen = Counter(candidate for evaluation in self.evaluations for candidate in evaluation.chosen)
        return chosen.most_common(1)[0][0]

    def by_classifier(self) -> dict[str, float]:
        """As published, the mean over people; for pairs nothing, because only their best is followed to the end."""
        scores: dict[str, list[float]] = {}
        for evaluation in self.evaluations if self.task != "pairs" else ():
            for candidate, answers in evaluation.published:
                own = [evaluation.published_accuracy(answers, person) for person in np.unique(evaluation.people)]
                scores.setdefault(candidate.classifier, []).extend(own)
        return {classifier: fmean(own) for classifier, own in scores.items()}

    def confusion(self) -> np.ndarray:
        """Nested counts, shaped (cued, chosen)."""
        counts = np.zeros((len(self.classes), len(self.classes)), int)
        for evaluation in self.evaluations:
            answered = evaluation.nested != NO_ANSWER
            np.add.at(counts, (evaluation.labels[answered], evaluation.nested[answered]), 1)
        return counts


@dataclass(frozen=True)
class Eyes:
    """How well the labels can be told from eye movement alone."""

    channels: tuple[str, ...]
    accuracy: float
    chance: float
    people: tuple[str, ...]  # those for whom it is beyond chance on their own trials
    explain: bool


@dataclass(frozen=True)
class Study:
    results: Sequence[Result]  # the first is the headline
    baseline: str
    eyes: Eyes | None

    @property
    def ranking(self) -> list[Result]:
        """The pipelines on the headline's task, best nested figure first."""
        return sorted((one for one in self.results if one.task == self.results[0].task), key=lambda one: -one.nested)
