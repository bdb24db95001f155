"""Finding a table's encoding, delimiter and header from its first lines."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from bci_online.errors import InputError
from bci_online.recording.contents import check_size
from bci_online.recording.formats import repairs
from bci_online.recording.formats.cells import OR_WINDOWS, are_numbers, as_text, is_number
from bci_online.recording.formats.stated import is_statement
from bci_online.recording.formats.table import Row, Table, TextLines, fitted, is_blank_or_comment, split
from bci_online.signals.channels import microvolts_per
from bci_online.textfile import encoding_of

HEAD_LINES = 300  # the numbers must start within these
_BLOCK = 4096
_DELIMITERS = "\t;|, "  # of two that fit equally the earlier wins, because a comma may be a decimal one


def open_table(path: Path) -> Table:
    """Reads no more than it takes to know the table's shape."""
    refuse_binary(path)
    head = list(islice(lines_of(path), HEAD_LINES))
    delimiter = _delimiter(head)
    rows = [_cells(line, delimiter) for line in head]
    repair = repairs.with_decimals_joined if repairs.has_split_decimals(head, rows) else None
    rows = list(map(repair, rows)) if repair else rows
    if (line := repairs.muse_lsl_header(rows)) is not None:
        last = deque((text for text in lines_of(path) if re.search(r"\d", text)), maxlen=9)
        rows[line] = repairs.with_marker_names(rows[line], [_cells(text, delimiter) for text in last])
    filled = [number for number, row in enumerate(rows) if not is_blank_or_comment(row)]
    late = [rows[number] for number in filled if any(map(is_number, rows[number]))][-20:]
    width = int(np.median([len(row) for row in late]) + 0.5) if late else 0
    check_size(path, width, 0)
    numeric = [column for column in range(width) if are_numbers(fitted(row, width)[column] for row in late)]
    start = next((number for number in filled if _is_data(fitted(rows[number], width), numeric)), None)
    if start is None or (delimiter == " " and 2 * len(numeric) < width):
        raise InputError(
            f'"{path}" holds no table of numbers in its first {HEAD_LINES} lines. '
            "A recording in text has a row for each sample and a column for each channel."
        )
    line, header = _header(rows[:start], numeric, width)
    # In a narrow table one bad cell makes the first samples look like names, but no name is a fraction.
    if any(is_number(name) and re.search("[.,]", name) for name in header or ()):
        true_line, true_header = _header(rows[:line], numeric, width)
        if line and true_header and not any(map(is_number, true_header)):
            start, line, header = line, true_line, true_header
    width = max(width, len(header or ()))
    sample = [fitted(rows[number], width) for number in filled if number >= start]
    preamble = "".join(text for number, text in enumerate(head[:start]) if number != line)
    return Table(path, _encoding(path), delimiter, preamble, header and fitted(header, width), sample, start, repair)


def lines_of(path: Path) -> Iterator[str]:
    """Whatever the file's encoding and line ends."""
    with path.open(encoding=_encoding(path), errors=OR_WINDOWS) as file:
        yield from TextLines(file, path)


def refuse_binary(path: Path, blocks: int = 1) -> None:
    """Judged by the file's start, or by more `blocks` from there to its end."""
    encoding, size = _encoding(path), path.stat().st_size
    with path.open("rb") as file:
        if file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
            raise InputError(f'"{path}" is a workbook or an archive. Save the table as CSV, or unpack it.') from None
        data = b""
        for start in np.unique(np.linspace(0, size // _BLOCK, blocks).astype(int)).tolist():
            file.seek(start * _BLOCK)
            data += file.read(_BLOCK)
    text = data.decode(encoding, "ignore").rstrip("\0")
    # A power cut can leave whole sectors of zeros within a text.
    controls = re.findall("[\0-\x08]", text if blocks == 1 else re.sub("\0{256,}", "", text))
    if len(controls) > len(data) / 200:
        raise InputError(
            f'"{path}" is not text, and its name does not end like a format that can be read: '
            ".xdf, .edf, .bdf, .gdf, .fif, .vhdr, .set, .nedf, .cnt, .lay, .mat, .npy or .npz. "
            "Export it as EDF or CSV from the program that made it."
        ) from None


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(_BLOCK)
    # The code page is told from UTF-8 letter by letter, as the file is read.
    return encoding_of(head.rstrip(b"\0")).replace("cp1254", "utf-8")


def _delimiter(head: list[str]) -> str:
    """The one that leaves the most numbers."""
    probes = [line for line in head if any(map(str.isdigit, line))][-10:]
    # One channel with decimal commas looks like two of whole numbers, but has one name, or fractions such as ,05.
    text = "".join(head)
    are_pairs = all(re.fullmatch(r"-?\d+,\d+\s*", line) for line in probes)
    if are_pairs and re.search(r"^[^\W\d]\w{1,3}( ?[(\[]\w+[)\]])?\s*\n-?\d|,0\d", text, re.MULTILINE):
        return ";"
    # `,5` on every line is an empty cell and a whole number: nobody leaves out every 0 before a decimal comma.
    if probes and all(re.fullmatch(r",\d+\s*", line) for line in probes):
        return ","
    # Commas between thousands would leave more numbers than the true delimiter does.
    for mark in "\t;":
        rows = [_cells(line, mark) for line in probes]
        if rows and all(are_numbers(row) and sum(map(is_number, row)) > 1 for row in rows):
            return mark
    return max(_DELIMITERS, key=lambda mark: sum(is_number(cell) for line in probes for cell in _cells(line, mark)))


def _cells(line: str, delimiter: str) -> Row:
    return [cell.strip() for cell in next(split([line], delimiter), [])]


def _is_data(row: Row, numeric: list[int]) -> bool:
    """One bad cell does not make a header, and channels that are named 1, 2, 3 do not make samples."""
    cells = [row[column] for column in numeric]
    numbers = [cell for cell in cells if is_number(cell)]
    in_order = any(numbers == [str(first + n) for n in range(len(numbers))] for first in (0, 1))
    return are_numbers(cells) and not (in_order and len(numbers) >= 2 and len(cells) >= 3)


def _header(above: list[Row], numeric: list[int], width: int) -> tuple[int | None, Row | None]:
    """The last row above the numbers that names most of their columns: its line, and the names with any units."""
    units: Row = []
    for line, row in reversed(list(enumerate(above))):
        # NumPy writes its header as a comment, and a space may then part the mark from the first name.
        row = row[1:] if row[:1] in (["#"], ["%"]) and len(list(filter(None, row))) > width else row
        bare = [cell.strip("[]()-") for cell in row]
        if not units and any(row) and all(microvolts_per(cell) or cell in ("", "s", "ms", "g", "%") for cell in bare):
            units = [cell if cell not in ("g", "%") else "" for cell in bare]
            continue
        if sum(map(bool, row)) > len(numeric) / 2 and len(row) >= len(numeric) and not any(map(is_statement, row)):
            names = [as_text(cell) for cell in (row[0].lstrip("#% "), *row[1:])]
            return line, [
                f"{name} ({unit})" if unit else name
                for name, unit in zip(names, fitted(units, len(names)), strict=True)
            ]
    return None, None
