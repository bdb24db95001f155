"""What the text of one cell means, in any language's spelling."""

import codecs
import contextlib
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

_NUMBER = re.compile(r"[-+−]?(\d+([.,'’\xa0\u202f]\d+)*\.?|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_ABSENT = {"", "nan", "-nan", "na", "n/a", "#n/a", "#yok", "null", "none", "inf", "-inf", "infinity", "-infinity"}
_GROUPED = {
    mark: re.compile(rf"\s*[-+−]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{decimal}]\d+)?\s*")
    for mark, decimal in (",.", ".,")
}
_PLAIN = str.maketrans({"−": "-"} | dict.fromkeys("'’\xa0\u202f"))

# As `errors` in decoding UTF-8: whatever is not UTF-8 is Turkish Windows, be it one stray byte or every letter.
OR_WINDOWS = "bci-online-cp1254"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    stray = error.object[error.start : error.end]
    return stray.decode("cp1254", "replace") if error.encoding == "utf-8" else "\ufffd", error.end


codecs.register_error(OR_WINDOWS, _as_windows)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.strip()) is not None


def is_absent(cell: str) -> bool:
    return cell.strip().lower() in _ABSENT


def are_numbers(cells: Iterable[str]) -> bool:
    """Whether most of those that are filled are."""
    filled = [is_number(cell) or is_absent(cell) for cell in cells if cell]
    return sum(filled) > len(filled) / 2


def with_points(cells: Sequence[str]) -> list[str]:
    """One column's numbers with a decimal point and no marks between the thousands."""
    text = "\0".join(cell.replace("\0", "?") for cell in cells).translate(_PLAIN)
    if re.search(r",\d{3}[.,]", text):
        text = re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", text)
    elif re.search(r"\.\d{3}[.,]", text):
        text = re.sub(r"(?<=\d)\.(?=\d{3}(?!\d))", "", text)
    return text.replace(",", ".").split("\0")


def number_in(cell: str) -> float | None:
    """None for a cell that holds no finite number."""
    with contextlib.suppress(ValueError):
        return number if math.isfinite(number := float(with_points([cell])[0])) else None
    return None


def thousands_mark(cells: Iterable[str]) -> str:
    """Of a whole table, or "". Alone, 512,278 may be a fraction, but not beside 1,703,937."""
    numbers = list(filter(is_number, cells))
    for mark, grouped in _GROUPED.items():
        marked = [cell for cell in numbers if mark in cell]
        if all(map(grouped.fullmatch, marked)) and any(re.search("[.,].*[.,]", cell) for cell in marked):
            return mark
    return ""


def ungrouped(cells: Iterable[str], mark: str) -> tuple[str, ...]:
    return tuple(cell.replace(mark, "") if _GROUPED[mark].fullmatch(cell) else cell for cell in cells)


def one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]", " ", text).strip()


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    text = one_line(text)
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "'")) else text


def as_text(cell: str) -> str:
    """The reverse of `inert`, with composed letters."""
    return unicodedata.normalize("NFC", re.sub(r"^'(?=[-=+@'])", "", one_line(cell)))
