"""All that `results` writes: tidy tables, each experiment's figure, and one page that shows them."""

import base64
import re
from collections.abc import Iterator, Sequence
from html import escape

from calibration.evaluation.report.markup import document, note, table
from calibration.evaluation.tables import csv_file
from calibration.experiments.figures import pictures
from calibration.experiments.scores import Row, mean_rows
from calibration.experiments.tables import Comparison, comparisons

_METHODS = {
    "cued": "Each trial is one forced choice, from a window that starts {skip_s:g} s after its cue.",
    "copy": "A selection is right if it lies on a shortest way to the text, so a correction counts as right.",
    "route": "A selection is right if it lies on a shortest way along the route, so a correction counts as right.",
}


def result_files(rows: Sequence[Row], attempts: Sequence[Row]) -> dict[str, bytes]:
    """Each file by its name."""
    tables = {"results.csv": rows, "means.csv": mean_rows(rows), "attempts.csv": attempts}
    files = {name: csv_file(content) for name, content in tables.items() if content}
    body: list[str] = []
    for comparison in comparisons(rows):
        first, drawn = comparison.rows[0], pictures(comparison)
        stem = re.sub(r"[^\w-]+", "-", first["experiment"]) + ("-simulated" if first["simulated"] else "")
        while f"{stem}.png" in files:
            stem += f"-{first['task']}"
        files |= {f"{stem}.{kind}": content for kind, content in drawn.items()}
        body += _section(comparison, drawn["png"])
    page = document("results", "Results", ["<h1>Results</h1>", *body])
    return {**files, "results.html": page.encode("utf-8", errors="replace")}


def _section(comparison: Comparison, png: bytes) -> Iterator[str]:
    first = comparison.rows[0]
    yield f"<h2>{escape(comparison.heading)}</h2>"
    if first["simulated"]:
        yield '<p class="bad">This EEG is simulated. Nothing in this section was measured on a person.</p>'
    yield note(f"{_METHODS[first['task']].format(**first)} Bits a minute is Wolpaw's information transfer rate.")
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    yield f'<img src="{source}" alt="Accuracy and bits a minute in each condition, as in the tables below">'
    if len(comparison.people) > 1:
        head, *cells = comparison.by_condition()
        yield note("Means over the people, with Student's 95% intervals.")
        yield table(head, cells, "numbers")
    head, *cells = comparison.by_person()
    yield note("Each person.")
    yield table(head, cells, "numbers")
