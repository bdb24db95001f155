"""Reading the rows of a table of numbers, as programs and spreadsheets save it, in any language's spelling."""

import csv
import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

import numpy as np

from bci_online.errors import InputError
from bci_online.recording.contents import check_size
from bci_online.recording.formats.cells import (
    OR_WINDOWS,
    are_numbers,
    is_absent,
    is_number,
    thousands_mark,
    ungrouped,
    with_points,
)

log = logging.getLogger(__name__)

MAX_LINE = 100_000  # characters
BLOCK_CELLS = 100_000

_COMMENT = re.compile(r"%|#(?!(N/A|YOK|[\w/]+[!?])$)")  # not a spreadsheet's error, such as #DIV/0!
_TOTAL = re.compile(r"(total|sum|average|toplam|ortalama)\W*", re.IGNORECASE)

Row = list[str]


@dataclass(frozen=True)
class Columns:
    numbers: np.ndarray  # (columns, rows), NaN for an empty cell
    texts: list[list[str]]


@dataclass(frozen=True)
class Table:
    path: Path
    encoding: str
    delimiter: str
    preamble: str  # the lines above the numbers, but for the header
    header: Row | None
    sample: list[Row]  # the first rows of numbers, each `width` cells long
    first_line: int  # of the numbers, from 0
    repair: Callable[[Row], Row] | None = None  # of a fault that its writer leaves in every row

    @property
    def width(self) -> int:
        return len(self.sample[0])

    def first(self, column: int) -> list[str]:
        return [row[column] for row in self.sample]

    def holds_numbers(self, column: int) -> bool:
        return are_numbers(self.first(column))

    def is_blank(self, column: int) -> bool:
        return not any(self.first(column))

    def read(self, numeric: Sequence[int], text: Sequence[int] = ()) -> Columns:
        blocks: list[np.ndarray] = []
        # Tuples, which the garbage collector leaves alone: a growing list would be walked again and again.
        texts: list[list[tuple[str, ...]]] = [[] for _ in text]
        count, mark = 0, thousands_mark(chain.from_iterable(self.sample))
        # A row may end before a column that is seldom filled.
        full = [column for column in numeric if 2 * sum(map(bool, self.first(column))) > len(self.sample)]
        for lines, rows in self._blocks(max([*full, 0]) + 1):
            count += len(rows)
            check_size(self.path, len(numeric), count)
            cells = [ungrouped(column, mark) if mark else column for column in zip(*rows, strict=True)]
            block = [self._numbers(cells[column], lines, column) for column in numeric]
            blocks.append(np.reshape(block, (len(numeric), len(rows))))
            for collected, column in zip(texts, text, strict=True):
                collected.append(cells[column])
        numbers = np.concatenate(blocks, axis=1) if blocks else np.empty((len(numeric), 0))
        return Columns(numbers, [list(chain.from_iterable(collected)) for collected in texts])

    def _blocks(self, needed: int) -> Iterator[tuple[list[int], list[Row]]]:
        """Line numbers and rows of `width` cells, without empty rows, comments or a torn last line."""
        width = self.width
        lines: list[int] = []
        rows: list[Row] = []
        with self.path.open(encoding=self.encoding, errors=OR_WINDOWS) as file:
            source = TextLines(file, self.path)
            reader = split(islice(source, self.first_line, None), self.delimiter)
            try:
                for row in map(self.repair, reader) if self.repair else reader:
                    if not (row and row[0] and row[0][0] in "-0123456789") and is_blank_or_comment(row):
                        continue
                    if len(rows) * width >= BLOCK_CELLS:
                        yield lines, self._squared(lines, rows, needed)
                        lines, rows = [], []
                    lines.append(source.count)
                    rows.append(row)
            except csv.Error:
                where = f'Before line {source.count} of "{self.path}"'
                raise InputError(f"{where} a quotation mark is never closed. Delete it.") from None
        if rows and _TOTAL.fullmatch(rows[-1][0]):
            del lines[-1], rows[-1]
        if rows and (len(rows[-1]) < needed or (not source.ended and _is_torn(rows[-1], rows[-50:-1] or self.sample))):
            log.warning('The last line of "%s" is cut short, and was left out.', self.path)
            del lines[-1], rows[-1]
        if rows:
            yield lines, self._squared(lines, rows, needed)

    def _squared(self, lines: list[int], rows: list[Row], needed: int) -> list[Row]:
        width = self.width
        for line, row in zip(lines, rows, strict=True):
            if len(row) == width:
                continue
            if len(row) < needed or any(cell.strip() for cell in row[width:]):
                raise InputError(
                    f'Line {line} of "{self.path}" has {len(row)} cells where the table has {width}. '
                    "Mend or delete that line; with decimal commas, separate the cells with semicolons."
                )
            row[:] = fitted(row, width)
        return rows

    def _numbers(self, cells: Sequence[str], lines: list[int], column: int) -> np.ndarray:
        try:
            values = np.array(cells, dtype=float)
        except ValueError:
            values = np.empty(len(cells))
            for row, cell in enumerate(with_points(cells)):
                try:
                    values[row] = float(cell)
                except ValueError:
                    if not is_absent(cell):
                        raise InputError(
                            f'Line {lines[row]} of "{self.path}" has "{cells[row][:40]}" in column {column + 1}, '
                            "where a number belongs. Mend or delete that line."
                        ) from None
                    values[row] = np.nan
        return np.where(np.isfinite(values), values, np.nan)


class TextLines:
    """A file's lines, counted and bounded in length."""

    def __init__(self, file: TextIO, path: Path) -> None:
        self._file, self._path = file, path
        self.count = 0
        self.ended = True  # the latest line has its line end

    def __iter__(self) -> Iterator[str]:
        while line := self._file.readline(MAX_LINE):
            self.count += 1
            self.ended = line[-1] == "\n"
            if not self.ended:
                # A power cut leaves zeros at the end of a file, an erased card bytes of 255, and old tools a Ctrl-Z.
                line = line.rstrip("\0\xff\x1a\ufffd")
                if len(line) == MAX_LINE:
                    raise InputError(
                        f'Line {self.count} of "{self._path}" is over the limit of {MAX_LINE:,} characters. '
                        "A table needs a row for each sample and a column for each channel."
                    )
            yield line


def split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        return (re.findall(r"[^ \t\n]+", line) for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def fitted(row: Row, width: int) -> Row:
    return list(islice(chain(row, [""] * width), width))


def is_blank_or_comment(row: Row) -> bool:
    first = next((cell.strip() for cell in row if cell.strip()), None)
    return first is None or _COMMENT.match(first) is not None


def _is_torn(last: Row, before: list[Row]) -> bool:
    """Whether a line without a line end has fewer cells than those before it, or a last cell less complete."""
    if len(last) < min(map(len, before)):
        return True
    cell, others = last[-1].strip(), [row[len(last) - 1].strip() for row in before if len(row) >= len(last)]
    if others and all(map(is_number, others)) and not is_number(cell):
        return cell == "" or not is_absent(cell)
    # Where all the others have as many decimals, or as many digits if they have none.
    sizes = {len(re.split("[.,]", other)[-1]) for other in others}
    has_mark = any(re.search("[.,]", other) for other in others)
    size = len(re.sub("^[^.,]*.?", "", cell)) if has_mark else len(cell)
    return len(others) >= 20 and len(sizes) == 1 and size < min(sizes)
