"""Two programs whose tables do not fit their own headers. Each is known by its header."""

import re
from collections.abc import Sequence

from bci_online.recording.formats.table import Row

_MUSE_LSL = ["timestamps", "tp9", "af7", "af8", "tp10"]
_WHOLE, _DECIMALS = re.compile(r"-?\d{1,7}"), re.compile(r"\d{1,12}")
_AS_WRITTEN = re.compile(r"\d+(, -?\d+,\d+){4}")


def muse_lsl_header(rows: Sequence[Row]) -> int | None:
    """The line of muse-lsl's header, if there is one."""
    return next((line for line, row in enumerate(rows) if [cell.lower() for cell in row[:5]] == _MUSE_LSL), None)


def with_marker_names(header: Row, last_rows: Sequence[Row]) -> Row:
    """muse-lsl adds its marker columns from the first marker on, when it may have written the header already."""
    widths = sorted(map(_filled, last_rows))
    named = _filled(header)
    extra = widths[len(widths) // 2] - named
    # Twice as many cells as names are decimal commas.
    return [*header[:named], *(f"Marker{number}" for number in range(extra))] if 0 < extra < named - 1 else header


def has_split_decimals(lines: Sequence[str], rows: Sequence[Row]) -> bool:
    """In a language with decimal commas, older versions of the OpenBCI GUI write `0, 1201,26, 1198,68`."""
    if not any("openbci raw" in cell.lower() for row in rows for cell in row[:1]):
        return False
    # Every board has four channels.
    if any(map(_AS_WRITTEN.match, lines)):
        return True
    # A spreadsheet drops the spaces, and then only their shortness tells decimals from whole microvolts.
    cells = [row[1:9] for row in rows if len(row) > 8 and row[0].isdecimal()][-20:-1]
    are_pairs = all(all(map(_is_pair, row[::2], row[1::2])) for row in cells)
    decimals = [int(cell) for row in cells for cell in row[1::2]] if are_pairs else []
    return 0 < max(decimals, default=0) < 1000


def with_decimals_joined(row: Row) -> Row:
    """After the counter, up to the clocks. There are two decimals or more, though a spreadsheet saves 05 as 5."""
    joined, rest = row[:1], [cell.strip() for cell in row[1:]]
    while len(rest) > 1 and _is_pair(rest[0], rest[1]):
        joined.append(f"{rest.pop(0)}.{rest.pop(0):0>2}")
    return joined + rest


def _is_pair(whole: str, decimals: str) -> bool:
    return bool(_WHOLE.fullmatch(whole) and _DECIMALS.fullmatch(decimals))


def _filled(row: Row) -> int:
    return max((column + 1 for column, cell in enumerate(row) if cell), default=0)
