"""Recordings in text: the tables that headsets' programs, people's own scripts and `export` write."""

import contextlib
import re
from datetime import datetime
from itertools import groupby
from operator import ne
from pathlib import Path

import numpy as np

from bci_online.errors import InputError
from bci_online.recording.contents import Contents, Hints, Mark
from bci_online.recording.formats.cells import as_text, is_absent, is_number, number_in
from bci_online.recording.formats.columns import EXPORT_JOIN, TableLayout, laid_out, layout_of
from bci_online.recording.formats.sniff import open_table, refuse_binary
from bci_online.recording.formats.stated import info_beside, names_a_rate, stated_in
from bci_online.recording.formats.table import Table, fitted
from bci_online.recording.recording import Annotation
from bci_online.recording.sheet import Sheet, asked_for, to_read
from bci_online.recording.timing import rough_rate_hz
from bci_online.signals.bridge import with_straight_lines
from bci_online.signals.channels import is_ten_twenty
from bci_online.signals.roles import MARKER_SHARE, MIN_ROWS, folded, names_an_electrode

MAX_EPOCH_S = 60.0  # OpenViBE puts an event in a row of its epoch, and so close to that row's time
MANY_CHANNELS = 256  # beyond this, a table that is wider than it is long lies on its side

_CLOCK = re.compile(r"(?<!\d)(?:(\d{1,9}):)?(\d{1,9}):(\d{1,9}(?:[.,]\d+)?)")
_DATE_AND_MINUTE = re.compile(r"\s*\d+[./-]\d+[./-]\d+[ T]\d\d?:\d\d( ?[AP]M)?\s*")
# Columns that go with the events of another: OpenViBE has both, and `export` the second.
_EVENT_DATE, _EVENT_DURATION = "event date", "event duration"


def read_text_recording(path: Path, hints: Hints) -> Contents:
    """Any table with a row for each sample."""
    try:
        return _contents(path, hints)
    except InputError:
        # Binary samples may follow a long header in text, and no line of those can be mended.
        refuse_binary(path, blocks=64)
        raise


def _contents(path: Path, hints: Hints) -> Contents:
    table = open_table(path)
    stated = stated_in(table.preamble + info_beside(path))
    layout = layout_of(table, stated)
    layout.rate_hz = layout.rate_hz or _rate_column_hz(table)
    sheet, texts = _read(table, layout, hints)
    _check_shape(table, sheet, texts)
    dates, durations = (texts.get(_column(table, name)) for name in (_EVENT_DATE, _EVENT_DURATION))
    events = next((column for column in sheet.having("marker") if not sheet.channels[column].guessed), None)
    clock = next((sheet.values.get(column) for column in sheet.having("time")), None)
    timed = []
    if events in texts and durations and layout.format == "CSV export":
        sheet.marks[events] = _exported_events(texts[events], durations, clock)
    elif events in texts and dates and clock is not None:
        timed = _dated_events(texts[events], dates, durations or [""] * len(dates), clock)
        sheet.marks[events] = [] if timed else sheet.marks[events]
    contents = laid_out(path, layout, sheet, stated, hints)
    contents.timed_markers = timed
    contents.started = next((_date(texts[column][0]) for column in sheet.clocks_s), None)
    if layout.format == "Mind Monitor":
        # It gives each of its events a row without samples.
        _keep_rows(contents, np.flatnonzero(~np.isnan(contents.values).all(axis=0)))
    elif layout.format == "OpenBCI GUI" and contents.values.size and not contents.values[:, 0].any():
        # Version 5 can write a row of zeros where the names belong.
        _keep_rows(contents, np.arange(1, contents.values.shape[1]))
    return contents


def _read(table: Table, layout: TableLayout, hints: Hints) -> tuple[Sheet, dict[int, list[str]]]:
    """The columns that can matter, as numbers where they hold those, and the cells of the rest."""
    channels, kept = list(layout.channels), asked_for(table.path, layout.channels, hints)
    wanted = to_read(table.path, channels, hints, ("eeg", "time", "counter", "marker"))

    def is_numeric(column: int) -> bool:
        channel = channels[column]
        # An electrode may have been off for the first rows.
        is_late = channel.role == "eeg" and names_an_electrode(channel.label) and table.is_blank(column)
        # Text among an electrode's numbers is an error to point at, however much of it there is.
        is_spoilt = channel.role == "eeg" and is_ten_twenty(channel.label) and any(map(is_number, table.first(column)))
        is_named_marker = channel.role == "marker" and not channel.guessed
        return column in kept or is_late or is_spoilt or (table.holds_numbers(column) and not is_named_marker)

    numeric = list(filter(is_numeric, wanted))
    details = {_column(table, name) for name in (_EVENT_DATE, _EVENT_DURATION)} - {-1}
    text = sorted((set(wanted) - set(numeric)) | details | {c for c in numeric if channels[c].role == "marker"})
    columns = table.read(numeric, text)
    sheet, texts = Sheet(channels, numeric, columns.numbers), dict(zip(text, columns.texts, strict=True))
    for column, values in sheet.values.items():
        if table.is_blank(column) and np.isnan(values).all():
            channels[column] = channels[column].found("other", "as it is empty")
    for column, cells in texts.items():
        channel = channels[column]
        if channel.role == "marker":
            sheet.marks[column] = _markers(cells)
        elif channel.role in ("eeg", "time") and (times_s := _times_of_day_s(cells)) is not None:
            sheet.clocks_s[column] = times_s
            channels[column] = channel.found("time", "by its values") if channel.role == "eeg" else channel
        elif channel.role == "eeg":
            marks = sheet.marks[column] = _markers(cells)
            # Text that changes all the time may be samples with something stuck to them, so it draws a warning.
            is_busy = len(marks) > MARKER_SHARE * len(cells)
            if not (layout.settled or is_busy) and marks and marks[0][1] < len(cells):
                channels[column] = channel.found("marker", "by its values", guessed=True)
            else:
                evidence = "as it holds text" if marks else "as it is empty"
                channels[column] = channel.found("other", evidence, guessed=is_busy)
    return sheet, texts


def _check_shape(table: Table, sheet: Sheet, texts: dict[int, list[str]]) -> None:
    """Other arrangements would be read without complaint, as nonsense."""
    columns, rows = sheet.numbers.shape
    remedy = "A table needs a row for each sample and a column for each channel"
    if columns > max(rows, MANY_CHANNELS):
        raise InputError(f'"{table.path}" has {columns} columns and {rows} rows. {remedy}: transpose it, or save .npy.')
    for column, cells in texts.items():
        first = cells[:MIN_ROWS]
        if len(first) == MIN_ROWS and all(map(is_ten_twenty, first)) and all(map(ne, first, first[1:])):
            raise InputError(f'Column {column + 1} of "{table.path}" names an electrode in each row. {remedy}.')


def _column(table: Table, name: str) -> int:
    return next((column for column, label in enumerate(table.header or ()) if folded(label).startswith(name)), -1)


def _rate_column_hz(table: Table) -> float | None:
    """Older OpenViBE and some scripts give the rate a column, and fill at least its first row."""
    cells = (cell for label, cell in zip(table.header or (), table.sample[0], strict=False) if names_a_rate(label))
    return next(map(number_in, cells), None)


def _times_of_day_s(cells: list[str]) -> np.ndarray | None:
    """Seconds from times of day. The date is not needed, so its spelling does not matter."""
    if sum(_CLOCK.search(cell) is not None for cell in cells[:100]) <= len(cells[:100]) / 2:
        return None
    # A spreadsheet may have dropped the seconds, and what is left would pass for minutes and seconds.
    if all(map(_DATE_AND_MINUTE.fullmatch, cells[:100])):
        return None
    found = map(_CLOCK.search, cells)
    times_s = with_straight_lines(
        np.array(
            [int(f[1] or 0) * 3600 + int(f[2]) * 60 + float(f[3].replace(",", ".")) if f else np.nan for f in found]
        )
    )
    return np.unwrap(times_s, period=12 * 3600) if rough_rate_hz(times_s) else None


def _date(cell: str) -> datetime | None:
    """Only with the year first: 01/02/2024 may be either of two days."""
    with contextlib.suppress(ValueError):
        return datetime.fromisoformat(cell.strip())
    return None


def _code(cell: str) -> str | None:
    """A marker's text, with one spelling for 1, 1.0 and 1e+00. None for an empty cell or a zero."""
    text = as_text(cell)
    # A script may write LSL's sample as it came, a list of one marker or of none.
    if listed := re.fullmatch(r"\[(?:'([^']*)'|(-?[\d.]*))\]", text):
        text = listed[1] or listed[2] or ""
    code = text.replace(",", ".") if is_number(text) else text
    if re.fullmatch(r"[-+]?\d+\.\d*(e[-+]?\d\d?)?", code, re.IGNORECASE) and is_number(text):
        code = f"{float(code):.15g}"
    return None if is_absent(code) or re.fullmatch(r"[-+]?0+", code) else code


def _markers(cells: list[str]) -> list[Mark]:
    markers, row = [], 0
    for cell, run in groupby(cells):
        held = sum(1 for _ in run)
        if code := _code(cell):
            markers.append((row, held, code))
        row += held
    return markers


def _exported_events(events: list[str], durations: list[str], times_s: np.ndarray | None) -> list[Mark]:
    rate_hz = (rough_rate_hz(times_s) if times_s is not None else None) or 0.0
    markers = []
    for row, cell in enumerate(events):
        if cell.strip():
            lengths_s = [number_in(length) or 0 for length in durations[row].split("|")]
            texts = as_text(cell).split(EXPORT_JOIN, len(lengths_s) - 1)
            markers += [(row, round(s * rate_hz), text) for text, s in zip(texts, lengths_s, strict=False)]
    return markers


def _dated_events(events: list[str], dates: list[str], durations: list[str], times_s: np.ndarray) -> list[Annotation]:
    """OpenViBE's, which share a row between colons. None unless all are dated on the rows' clock: then rows serve."""
    notes = []
    for cell, date, duration, time_s in zip(events, dates, durations, times_s, strict=True):
        if cell.strip():
            codes, onsets_s = cell.split(":"), list(map(number_in, date.split(":")))
            # A spreadsheet takes 0:0 for a time of day, and saves it as 00:00:00.
            lengths = fitted(duration.split(":"), len(codes))
            are_near = all(onset_s is not None and abs(onset_s - time_s) < MAX_EPOCH_S for onset_s in onsets_s)
            if not (are_near and len(codes) == len(onsets_s)):
                return []
            for code, onset_s, length in zip(codes, onsets_s, lengths, strict=True):
                notes.append(Annotation(onset_s or 0.0, max(number_in(length) or 0.0, 0.0), _code(code) or "0"))
    return notes


def _keep_rows(contents: Contents, rows: np.ndarray) -> None:
    contents.values = contents.values[:, rows]
    contents.counter = None if contents.counter is None else contents.counter[rows]
    contents.times_s = None if contents.times_s is None else contents.times_s[rows]
    contents.row_markers = [
        (min(int(np.searchsorted(rows, row)), len(rows) - 1), held, text) for row, held, text in contents.row_markers
    ]
