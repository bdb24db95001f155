"""A study's figures as JSON, as tables on the terminal, and as CSV files."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from rich.console import Console

from calibration.evaluation.tables import csv_file, terminal_table
from calibration.studies.material import Material
from calibration.studies.recipe import Recipe
from calibration.studies.results import Result, Study


def task_name(result: Result) -> str:
    return "pairs" if result.task == "pairs" else str(max(len(row.classes) for row in result.figures))


def summary(result: Result) -> dict[str, Any]:
    return {
        "pipeline": result.pipeline,
        "task": result.task,
        "trials": result.trials,
        "paper": result.paper,
        "as_published": result.mean(lambda row: row.as_published),
        "nested": result.nested,
        "interval": result.interval,
        "chance": result.mean(lambda row: row.chance),
        "baseline": result.mean(lambda row: row.baseline),
        "nested_choice": str(result.choice),
    }


def as_json(study: Study, material: Material) -> dict[str, Any]:
    """The headline's figures at the top."""
    return {
        **summary(study.results[0]),
        "simulated": material.simulated,
        "baseline_name": study.baseline,
        "winner": study.ranking[0].pipeline,
        "classes": material.classes,
        "view": asdict(material.view),
        "people": {person: [run.name for run in material.runs if run.person == person] for person in material.people},
        "eyes": study.eyes and asdict(study.eyes),
        "results": [{**summary(one), "people": [asdict(row) for row in one.figures]} for one in study.results],
    }


def print_tables(study: Study, material: Material, recipe: Recipe) -> None:
    console, view, headline = Console(highlight=False, markup=False, emoji=False), material.view, study.results[0]
    band = f"{view.band_hz[0]:g}-{view.band_hz[1]:g} Hz" if view.band_hz else "as recorded"
    channels = " ".join(view.channels) if len(view.channels) <= 10 else f"{len(view.channels)} channels"
    if recipe.about:
        console.print(recipe.about)
    if material.simulated:
        console.print(f"The EEG is simulated for: {', '.join(material.simulated)}.")
    console.print(
        f"{len(material.trials)} trials of {', '.join(material.classes)}; {channels}, {band}, "
        f"{view.skip_s:g}-{view.skip_s + view.length_s:.4g} s after the cue. Accuracy in %."
    )
    rows = []
    for result in study.results:
        one = summary(result)
        figures = [_percent(one[key]) for key in ("paper", "as_published", "nested", "chance", "baseline")]
        figures.insert(3, "{:.0f}-{:.0f}".format(*(100 * end for end in one["interval"])))
        rows.append([result.pipeline, task_name(result), *figures])
    console.print(
        terminal_table(
            ["Pipeline", "Classes", "Paper", "As\npublished", "Nested", "95%", "Chance", study.baseline], rows
        )
    )
    if headline.task != "pairs":
        console.print(f"The headline, {headline.pipeline}, for each person:")
        rows = [
            [row.person, str(row.trials), *map(_percent, (row.as_published, row.nested, row.chance, row.baseline))]
            for row in headline.figures
        ]
        console.print(terminal_table(["Person", "Trials", "As published", "Nested", "Chance", study.baseline], rows))
    console.print("As published: the best candidate, picked on the test trials. Nested: what to expect on new trials.")
    if recipe.paper_data:
        console.print(f"Paper: measured on {recipe.paper_data}.")
    console.print(f"Best nested: {study.ranking[0].pipeline} ({study.ranking[0].choice}).")


def csv_files(study: Study, simulated: Sequence[str] = ()) -> dict[str, bytes]:
    results, people, classifiers = [], [], []
    for result in study.results:
        one, names = summary(result), {"pipeline": result.pipeline, "task": result.task}
        low, high = one.pop("interval")
        results.append({**one, "nested_low": low, "nested_high": high})
        people += [{**names, **asdict(row), "classes": " / ".join(row.classes)} for row in result.figures]
        classifiers += [{**names, "classifier": name, "as_published": x} for name, x in result.by_classifier().items()]
    tables = {"results.csv": results, "people.csv": people, "classifiers.csv": classifiers}
    if simulated:
        for row in (*results, *people, *classifiers):
            row["simulated"] = " / ".join(simulated)
    return {name: csv_file(rows) for name, rows in tables.items() if rows}


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.1f}"
