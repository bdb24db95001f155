"""An experiment's figure: a row of panels for each measure, and a column for each decoder.

With one decoder, the measures stand side by side.
"""

import io
from itertools import cycle
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from calibration.experiments.scores import Row, grouped
from calibration.experiments.tables import COLUMNS, Comparison, method

WIDTH_IN, PANEL_IN = 7.0, 1.9  # the first is a journal's two columns
DPI = 300
LEGEND_COLUMNS = 6
MOST_TICKS = 4  # up to this many windows get a tick each
MOST_NAMED = 14  # more people than this are all grey
# Okabe and Ito's colours. The markers tell people apart in black and white too.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
MARKERS = "o^svD<>"
STYLE = {
    "font.size": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.parse_math": False,  # names are the user's text, in which $ starts no formula
}
_LABELS = {
    "accuracy": "Accuracy (%)",
    "bits_per_minute": "Bits a minute",
    "bits_per_minute_no_shift": "Bits a minute,\nwithout gaze shift",
    "correct_characters_per_minute": "Correct characters\na minute",
}


def pictures(comparison: Comparison) -> dict[str, bytes]:
    """The same figure as "pdf" and as "png"."""
    files = {}
    with matplotlib.style.context(["default", STYLE]):
        figure = draw(comparison)
        for kind in ("pdf", "png"):
            figure.savefig(buffer := io.BytesIO(), format=kind, dpi=DPI)
            files[kind] = buffer.getvalue()
            figure.set_layout_engine("none")  # it is laid out by now
    return files


def draw(comparison: Comparison) -> Figure:
    """Paced conditions are drawn against the window, and self-paced ones side by side in a last column."""
    columns = grouped(sorted(comparison.rows, key=lambda row: not row["window_s"]), _column)
    means, people = grouped(comparison.means, _column), comparison.people
    measures = [key for key in _LABELS if key in comparison.rows[0]]
    if len(columns) == 1:
        figure = Figure((WIDTH_IN, 0.9 + PANEL_IN), layout="constrained")
        panels = figure.subplots(1, len(measures), squeeze=False).T
    else:
        size_in = max(WIDTH_IN, PANEL_IN * len(columns)), 0.7 + PANEL_IN * len(measures)
        figure = Figure(size_in, layout="constrained")
        panels = figure.subplots(len(measures), len(columns), sharex="col", sharey="row")
    for line, measure in zip(panels, measures, strict=True):
        for axes, (name, rows) in zip(line, columns.items(), strict=True):
            _panel(axes, rows, means[name], measure, people)
            place = axes.get_subplotspec()
            axes.set_title(name if place.is_first_row() and len(columns) > 1 else "")
            axes.set_xlabel("Window (s)" if place.is_last_row() and rows[0]["window_s"] else "")
        line[0].set_ylabel(_LABELS[measure])
        line[0].set_ylim(0, 104 if measure == "accuracy" else max(1, 1.05 * line[0].get_ylim()[1]))
    named = {
        label: handle for axes in panels[0] for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(named.values(), named, loc="outside lower center", ncols=min(len(named), LEGEND_COLUMNS))
    figure.suptitle(comparison.heading)
    return figure


def _column(row: Row) -> str:
    return method(row) if row["window_s"] else "self-paced"


def _panel(axes: Axes, rows: list[Row], means: list[Row], measure: str, people: list[str]) -> None:
    paced, methods = bool(rows[0]["window_s"]), list(dict.fromkeys(map(method, means)))

    def places(of: list[Row]) -> np.ndarray:
        return np.array([row["window_s"] or methods.index(method(row)) for row in of], float)

    def values(of: list[Row], bound: str = "") -> np.ndarray:
        return COLUMNS[measure][1] * np.array([row[measure + bound] for row in of], float)

    line, named, by_person = "-" if paced else "", len(people) <= MOST_NAMED, grouped(rows, lambda row: row["person"])
    for number, (person, colour, marker) in enumerate(zip(people, cycle(COLOURS), cycle(MARKERS), strict=False)):
        if own := by_person.get(person):
            # Beside the mean, so that it hides nobody.
            beside = 0 if paced else 0.3 * (number + 1) / len(people)
            look: dict[str, Any] = {"color": colour, "marker": marker} if named else {"color": "0.7", "marker": "."}
            label = f" {person}" if named else "One person"  # Matplotlib drops a label that begins with _
            axes.plot(
                places(own) + beside, values(own), linestyle=line, linewidth=0.8, markersize=3, label=label, **look
            )
    if len(people) > 1:
        mean = values(means)
        bars = np.maximum(0, [mean - values(means, "_low"), values(means, "_high") - mean])
        look = {"color": "black", "marker": "o", "linestyle": line}
        axes.errorbar(
            places(means), mean, bars, markersize=3.5, elinewidth=0.7, capsize=2, label="Mean, 95% CI", **look
        )
    if measure == "accuracy" and len(targets := {row["targets"] for row in rows}) == 1:
        axes.axhline(100 / targets.pop(), color="0.5", linestyle=":", linewidth=0.8, label="Chance")
    if not paced:
        axes.set_xticks(range(len(methods)), [name.replace(" ", "\n") for name in methods])
        axes.set_xlim(-0.5, len(methods) - 0.3)
    elif len(means) <= MOST_TICKS:
        axes.set_xticks(places(means), [f"{window_s:g}" for window_s in places(means)])
    axes.grid(axis="y", alpha=0.25)
