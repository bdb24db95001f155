"""The rows as people read them: a table for each experiment, with the simulated people apart from the real ones."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from rich.console import Console
from rich.table import Table

from calibration.evaluation.tables import terminal_table
from calibration.experiments.scores import Row, grouped, mean_rows

# Each measure's heading, the factor from its unit, and its decimals.
COLUMNS = {
    "accuracy": ("Accuracy %", 100, 1),
    "bits_per_minute": ("Bits/min", 1, 2),
    "bits_per_minute_no_shift": ("Without gaze shift", 1, 2),
    "correct_characters_per_minute": ("Correct chars/min", 1, 1),
    "characters_left_wrong": ("Left wrong %", 100, 1),
    "route_s": ("Time, s", 1, 1),
    "extra_moves": ("Extra moves", 1, 1),
}
ACRONYMS = ("cca", "mec", "fbcca")
UNFOLDED_WIDTH = 1000  # a number is never broken across lines, however narrow the terminal
HEADING_WIDTH = 7

Cells = list[list[str]]  # the headings, and then the rows


@dataclass(frozen=True)
class Comparison:
    """The rows that share a table and a figure."""

    rows: list[Row]

    @property
    def means(self) -> list[Row]:
        """A row for each condition."""
        return mean_rows(self.rows)

    @property
    def people(self) -> list[str]:
        """In the order of the rows."""
        return list(dict.fromkeys(row["person"] for row in self.rows))

    @property
    def title(self) -> str:
        """It says so if the people are simulated."""
        first, count = self.rows[0], len(self.people)
        kind = "simulated " if first["simulated"] else ""
        return f"{first['experiment']}: {count} {kind}{'person' if count == 1 else 'people'}"

    @property
    def heading(self) -> str:
        """The title, and what all the conditions have in common."""
        return "; ".join(filter(None, (self.title, method(self._shared()))))

    def by_person(self) -> Cells:
        """A row for each person and condition."""
        measures, goals = self._measures(), "goals" in self.rows[0]
        head = [
            "Person",
            "Condition",
            "Trials",
            *(COLUMNS[key][0] for key in measures),
            *(["Reached"] if goals else []),
        ]
        return [head] + [
            [row["person"], self._condition(row), str(row["trials"]), *(_number(row, key) for key in measures)]
            + ([f"{row['goals_reached']}/{row['goals']}"] if goals else [])
            for row in self.rows
        ]

    def by_condition(self) -> Cells:
        """The means, each with its interval."""
        measures = self._measures()
        return [["Condition", "People", *(COLUMNS[key][0] for key in measures)]] + [
            [self._condition(mean), str(mean["people"]), *(_with_interval(mean, key) for key in measures)]
            for mean in self.means
        ]

    def _shared(self) -> dict[str, str | None]:
        """The layout and the decoder, each if every row has the same."""
        alike = (key for key in ("layout", "decoder") if len({row[key] for row in self.rows}) == 1)
        return {"layout": None, "decoder": None} | {key: self.rows[0][key] for key in alike}

    def _condition(self, row: Row) -> str:
        """Without what the heading says."""
        own = method({key: None if shared else row[key] for key, shared in self._shared().items()})
        if not any(each["window_s"] for each in self.rows):
            return own or "self-paced"
        return f"{own} {row['window_s']:g} s".strip() if row["window_s"] else f"{own} self-paced".strip()

    def _measures(self) -> list[str]:
        return [key for key in COLUMNS if key in self.rows[0]]


def comparisons(rows: Sequence[Row]) -> list[Comparison]:
    """One for each experiment, and another for its rehearsals."""
    groups = grouped(rows, lambda row: (row["experiment"], row["task"], row["simulated"]))
    return [Comparison(alike) for alike in groups.values()]


def method(row: Row) -> str:
    """The condition, but for its window."""
    decoder = row["decoder"].upper() if row["decoder"] in ACRONYMS else row["decoder"]
    return " ".join(filter(None, (row["layout"], decoder)))


def print_tables(rows: Sequence[Row]) -> None:
    """On standard output."""
    console = Console(markup=False, highlight=False, emoji=False, width=UNFOLDED_WIDTH, height=1)
    for comparison in comparisons(rows):
        console.print(comparison.heading, _narrow(comparison.by_person()), "", sep="\n")
        if len(comparison.people) > 1:
            console.print("Means, over their 95% intervals:", _narrow(comparison.by_condition()), "", sep="\n")


def _narrow(cells: Cells) -> Table:
    """To fit 80 columns, a heading takes several lines, and an interval goes under its mean."""
    head, *rows = cells
    table = terminal_table(
        [textwrap.fill(title, HEADING_WIDTH, break_long_words=False) for title in head],
        [[first, *(cell.replace(" (", "\n").removesuffix(")") for cell in rest)] for first, *rest in rows],
    )
    table.padding, table.show_edge = 0, False
    return table


def _number(row: Row, key: str, bound: str = "") -> str:
    _, factor, decimals = COLUMNS[key]
    return "-" if row[key + bound] is None else f"{factor * row[key + bound]:.{decimals}f}"


def _with_interval(mean: Row, key: str) -> str:
    if mean[f"{key}_low"] is None:
        return _number(mean, key)
    return f"{_number(mean, key)} ({_number(mean, key, '_low')}-{_number(mean, key, '_high')})"
