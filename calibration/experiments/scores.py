"""From selections to rows: one for each person and condition, and their means over the people."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean, stdev
from typing import Any, TypeVar

from scipy import stats

from calibration.evaluation.scoring import GAZE_SHIFT_S, Score, bits_per_minute
from calibration.experiments.protocol import TaskName
from calibration.experiments.records import Attempt, Recorded

Row = dict[str, Any]
Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

CONDITION = ("experiment", "task", "simulated", "layout", "decoder", "window_s", "targets")
# What is averaged over people, each with the most that it can be.
MEASURES = {
    "accuracy": 1.0,
    "bits_per_minute": None,
    "bits_per_minute_no_shift": None,
    "correct_characters_per_minute": None,
    "characters_left_wrong": 1.0,
    "route_s": None,
    "extra_moves": None,
}


@dataclass(frozen=True)
class Cell:
    """One person in one condition."""

    experiment: str
    task: TaskName
    simulated: bool
    person: str
    layout: str | None
    decoder: str | None
    window_s: float | None
    targets: int


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """In the order in which the keys first appear."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def cued_row(cell: Cell, score: Score) -> Row:
    """The figures of `evaluate --window`."""
    trials, window_s = len(score.trials), cell.window_s or 0.0
    right = sum(trial.chosen == trial.cued for trial in score.trials)
    return _row(cell, trials, right, trials * (window_s + GAZE_SHIFT_S), trials * window_s)


def attempt_rows(files: Sequence[Recorded]) -> list[Row]:
    """A row for each person and condition of the copy and route tasks, pooled over their attempts."""
    rows = []
    for cell, alike in grouped((file for file in files if file.attempts), _cell).items():
        attempts = [attempt for file in alike for attempt in file.attempts]
        choices = [choice for attempt in attempts for choice in attempt.choices]
        seconds = sum(_selecting_s(file, attempt) for file in alike for attempt in file.attempts)
        shifting_s = sum(file.shift_s * len(attempt.choices) for file in alike for attempt in file.attempts)
        row = _row(cell, len(choices), sum(choice.right for choice in choices), seconds, seconds - shifting_s)
        row |= {"goals": len(attempts), "goals_reached": sum(attempt.ending == "reached" for attempt in attempts)}
        rows.append(row | (_copying(attempts) if cell.task == "copy" else _driving(attempts)))
    return rows


def goal_rows(files: Sequence[Recorded]) -> list[Row]:
    """A row for each attempt, as in the thesis's tables of right and wrong selections by word."""
    return [
        {
            **asdict(_cell(file)),
            "part": file.part.number,
            "repeat": file.part.repeat,
            **attempt.model_dump(include={"goal", "made", "ending", "seconds", "shortest"}),
            "right": sum(choice.right for choice in attempt.choices),
            "wrong": sum(not choice.right for choice in attempt.choices),
            "file": file.path.name,
        }
        for file in files
        for attempt in file.attempts
    ]


def in_order(rows: Iterable[Row]) -> list[Row]:
    """By table, then by person with p2 before p10, and then by condition."""

    def key(row: Row) -> tuple[Any, ...]:
        person = [int(word) if word.isdecimal() else word for word in re.split(r"(\d+)", row.get("person", ""))]
        condition = row["layout"] or "", row["decoder"], row["window_s"] or 0
        return row["experiment"], row["task"], row["simulated"], person, condition

    return sorted(rows, key=key)


def mean_rows(rows: Sequence[Row]) -> list[Row]:
    """Each person counts once. The interval is Student's 95%, and takes two people."""
    means = []
    for condition, alike in grouped(rows, lambda row: tuple(row[key] for key in CONDITION)).items():
        mean: Row = {**dict(zip(CONDITION, condition, strict=True)), "people": len(alike)}
        for measure in (measure for measure in MEASURES if measure in alike[0]):
            values = [row[measure] for row in alike if row[measure] is not None]
            mean[measure] = fmean(values) if values else None
            mean[f"{measure}_low"], mean[f"{measure}_high"] = _interval(values, MEASURES[measure])
        means.append(mean)
    return in_order(means)


def characters(attempt: Attempt) -> tuple[int, int]:
    """The right and the wrong characters of a text, by its edit distance from the goal.

    What there was no time to type is not wrong.
    """
    distances = list(range(len(attempt.goal) + 1))  # from the text so far to each beginning of the goal
    for typed in attempt.made:
        above, distances = distances, [distances[0] + 1]
        for at, wanted in enumerate(attempt.goal):
            distances.append(min(above[at + 1] + 1, distances[at] + 1, above[at] if typed == wanted else above[at] + 1))
    length = distances.index(min(distances)) if attempt.ending == "time up" else len(attempt.goal)
    return max(length, len(attempt.made)) - distances[length], distances[length]


def _cell(file: Recorded) -> Cell:
    protocol, condition = file.part.protocol, file.part.condition
    return Cell(protocol.name, protocol.task, file.simulated, file.person, **dict(condition), targets=file.targets)


def _selecting_s(file: Recorded, attempt: Attempt) -> float:
    """A forced round counts as its window and a gaze shift, as in the thesis. Anything else takes the time it took."""
    if file.part.protocol.forced and (window_s := file.part.condition.window_s):
        return len(attempt.choices) * (window_s + file.shift_s)
    return attempt.seconds


def _row(cell: Cell, trials: int, right: int, seconds: float, unshifted_s: float) -> Row:
    def rate(total_s: float) -> float:
        return bits_per_minute(cell.targets, right / trials, total_s / trials) if trials and total_s > 0 else 0.0

    low, high = map(float, stats.binomtest(right, trials).proportion_ci(method="wilson")) if trials else (None, None)
    return {
        **asdict(cell),
        "trials": trials,
        "right": right,
        "accuracy": right / trials if trials else None,
        "accuracy_low": low,
        "accuracy_high": high,
        "bits_per_minute": rate(seconds),
        "bits_per_minute_no_shift": rate(unshifted_s),
    }


def _copying(attempts: list[Attempt]) -> Row:
    right, wrong = map(sum, zip(*map(characters, attempts), strict=True))
    seconds = sum(attempt.seconds for attempt in attempts)
    return {
        "correct_characters_per_minute": 60 * right / seconds if seconds else None,
        "characters_left_wrong": wrong / (right + wrong) if right + wrong else None,
    }


def _driving(attempts: list[Attempt]) -> Row:
    """A route that was given up counts its time until then, and the moves that brought the robot no nearer."""
    return {
        "route_s": fmean(attempt.seconds for attempt in attempts),
        "extra_moves": fmean(max(0, len(each.choices) + (each.left or 0) - each.shortest) for each in attempts),
    }


def _interval(values: list[float], most: float | None) -> tuple[float | None, float | None]:
    if len(values) < 2:
        return None, None
    half = float(stats.t.ppf(0.975, len(values) - 1)) * stdev(values) / len(values) ** 0.5
    return max(0.0, fmean(values) - half), min(most or float("inf"), fmean(values) + half)
