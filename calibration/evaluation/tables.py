"""Tables for the terminal and for spreadsheets. In both, users' text stays text."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from rich import box
from rich.table import Table
from rich.text import Text

from bci_online.recording.formats.cells import inert


def terminal_table(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    """The first column is set left, and the others right."""
    table = Table(box=box.SIMPLE_HEAD, collapse_padding=True)
    for column, title in enumerate(titles):
        table.add_column(title, justify="right" if column else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    return table


def csv_file(rows: Sequence[Mapping[str, Any]]) -> bytes:
    """A column for every key of any row."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return inert(value)
        return round(value, 4) if isinstance(value, float) else value

    text, keys = io.StringIO(), list(dict.fromkeys(key for row in rows for key in row))
    csv.writer(text).writerows([keys, *([cell(row.get(key)) for key in keys] for row in rows)])
    # Without the mark, Excel reads Turkish letters in the system's code page.
    return text.getvalue().encode("utf-8-sig", errors="replace")
