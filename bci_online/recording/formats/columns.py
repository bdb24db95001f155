"""Which program wrote a table, and what that and the names say of each column."""

import logging
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bci_online.errors import HeadsetError, InputError
from bci_online.recording.contents import Contents, Hints
from bci_online.recording.formats.cells import with_points
from bci_online.recording.formats.stated import Stated
from bci_online.recording.formats.table import Table
from bci_online.recording.sheet import Sheet, contents_of
from bci_online.recording.timing import rough_rate_hz
from bci_online.signals.boards import quirks_of
from bci_online.signals.channels import microvolts_per
from bci_online.signals.counters import Numbering
from bci_online.signals.roles import (
    UNICORN_NAMES,
    Described,
    Role,
    by_name,
    by_names,
    folded,
    names_an_electrode,
    unicorn_channels,
)

log = logging.getLogger(__name__)

# The columns that `export` puts before and after the channels, and what it puts between two events of one sample.
EXPORT_TIME, EXPORT_EVENT, EXPORT_DURATION, EXPORT_JOIN = "time_s", "event", "event_duration_s", " | "
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[_ ]\s*([^\s(\[_]+?)\s*[)\]]?")
_CYTON = "Fp1,Fp2,C3,C4,P7,P8,O1,O2,F7,F8,F3,F4,T7,T8,P3,P4".split(",")  # noqa: SIM905


@dataclass
class TableLayout:
    format: str
    channels: list[Described]  # one for each column
    rate_hz: float | None = None
    numberings: tuple[Numbering, ...] = ()
    usual_names: str | None = None
    settled: bool = False  # the format fixes what each column is, whatever it holds


def layout_of(table: Table, stated: Stated) -> TableLayout:
    """What can be told before the numbers are read."""
    filled = max((column + 1 for row in table.sample for column, cell in enumerate(row) if cell), default=0)
    names = stated.names if filled <= len(stated.names) <= table.width else ()
    header = table.header or [*names, *[""] * (table.width - len(names))]
    layout = _openbci(table) or _exported(header) or _enobio(table, stated) or _by_header(header)
    layout.rate_hz = layout.rate_hz or stated.rate_hz
    if layout.format == "OpenBCI GUI" and layout.rate_hz == 200 and not layout.usual_names:
        # Before version 5 the GUI numbered a Ganglion's samples, from 0 to 200, and not its packets.
        layout.numberings = (*quirks_of("ganglion").numberings, Numbering(201))
    return layout


def laid_out(path: Path, layout: TableLayout, sheet: Sheet, stated: Stated, hints: Hints) -> Contents:
    """The contents of a table or an array, once its numbers are read."""
    if not layout.settled:
        sheet = sheet.judged()
        if stated.names and not any(channel.label for channel in sheet.channels):
            sheet = _with_names(path, sheet, stated.names)
        elif board := _board(path, sheet):
            layout, sheet = board, replace(sheet, channels=board.channels)
    contents = contents_of(path, layout.format, sheet, hints)
    contents.rate_hz, contents.numberings, contents.usual_names = layout.rate_hz, layout.numberings, layout.usual_names
    if contents.microvolts is None and stated.microvolts:
        contents.microvolts = [stated.microvolts] * len(contents.values)
    return contents


def described(header: Sequence[str]) -> list[Described]:
    """Columns by their names, in which `O1 (uV)`, `O1 [mV]` and `O1_uV` state a unit."""
    labels, scales = [], []
    for label in header:
        found = _WITH_UNIT.fullmatch(label)
        scales.append(microvolts_per(found[2]) if found else None)
        labels.append(re.sub(r"(?i)^eeg\.(?=[a-z])", "", found[1] if found and scales[-1] else label))
    # A table seldom gives every column its unit, so the lack of one says nothing.
    channels = by_names(labels, [""] * len(labels), [None] * len(labels))
    return [replace(channel, microvolts=scale) for channel, scale in zip(channels, scales, strict=True)]


def cyton_names(count: int) -> str | None:
    """The default wiring of a Cyton, with or without its Daisy, as --names takes it."""
    return ",".join(_CYTON[:count]) if count in (8, 16) else None


def _by_header(header: Sequence[str]) -> TableLayout:
    labels = [folded(label) for label in header]
    layout = TableLayout("CSV", described(header))
    if "raw tp9" in labels:
        roles: dict[int, Role] = {c: "eeg" for c, label in enumerate(labels) if label.startswith("raw ")}
        roles |= {c: "time" for c, channel in enumerate(layout.channels) if channel.role == "time"}
        roles |= {c: "marker" for c, label in enumerate(labels) if label == "elements"}
        return _fixed("Mind Monitor", header, roles)
    if "eeg 8" in labels and {"validation indicator", "battery level"} & set(labels):
        layout.format, layout.rate_hz, layout.usual_names = "Unicorn", 250.0, ",".join(UNICORN_NAMES)
    elif {"timestamps", "tp9", "af7", "af8", "tp10"} <= set(labels):
        layout.format = "muse-lsl"
    if layout.format != "CSV":
        layout.channels = [replace(channel, microvolts=1.0) for channel in layout.channels]
    if any(labels) and not labels[0]:
        # pandas leaves its index unnamed.
        layout.channels[0] = layout.channels[0].found("counter", "by its place")
    # OpenViBE heads its clock `Time:256Hz`.
    if found := re.search(r"^time: ?(\d+(?:[.,]\d+)?) ?hz$", "\n".join(header), re.IGNORECASE | re.MULTILINE):
        layout.rate_hz = float(found[1].replace(",", "."))
    return layout


def _fixed(format: str, labels: Sequence[str], roles: dict[int, Role], microvolts: float = 1.0) -> TableLayout:
    channels = [
        Described(label, "eeg", microvolts).found(roles.get(column, "other"), "by the file's layout")
        for column, label in enumerate(labels)
    ]
    return TableLayout(format, channels, settled=True)


def _exported(header: Sequence[str]) -> TableLayout | None:
    labels = [re.sub(r" s s$", " s", folded(label)) for label in header]
    own: dict[str, Role] = {folded(EXPORT_TIME): "time", EXPORT_EVENT: "marker", folded(EXPORT_DURATION): "other"}
    if not own.keys() <= set(labels):
        return None
    return _fixed("CSV export", header, {column: own.get(label, "eeg") for column, label in enumerate(labels)})


def _openbci(table: Table) -> TableLayout | None:
    header = table.header or [""] * table.width
    labels = [folded(label) for label in header]
    eeg = [column for column, label in enumerate(labels) if label.startswith("exg channel")]
    if not eeg and "openbci raw" not in folded(table.preamble):
        return None
    # The oldest files state no count; three columns of acceleration follow their channels.
    spare = sum(map(table.holds_numbers, range(table.width))) - 4
    stated = re.search(r"number of channels[^\d\n]{1,12}(\d{1,9})", table.preamble, re.IGNORECASE)
    count = len(eeg) or (int(stated[1]) if stated else 0) or (16 if spare >= 16 else 8 if spare >= 8 else 4)
    if count >= table.width:
        raise InputError(f'"{table.path}" should have {count} channels but has {table.width} columns. Mend its header.')
    roles: dict[int, Role] = {labels.index("sample index") if "sample index" in labels else 0: "counter"}
    roles |= {column: "marker" for column, label in enumerate(header) if by_name(label).role == "marker"}
    roles |= {_unix_column(table): "time"} if _unix_column(table) else {}
    roles |= dict.fromkeys(eeg or range(1, count + 1), "eeg")
    # Its names for the channels only number them, and from 0.
    layout = _fixed("OpenBCI GUI", ["" if roles.get(c) == "eeg" else name for c, name in enumerate(header)], roles)
    layout.usual_names = cyton_names(count)
    return layout


def _unix_column(table: Table) -> int:
    """The last column of seconds or milliseconds since 1970; 0 if there is none."""
    cells = [with_points([cell])[0] for cell in table.sample[len(table.sample) // 2]]
    unix = r"[12](\d{9}|\d{12})(\.\d+)?|[12]\.\d{8,}e\+?(0?9|12)"
    return next((c for c in reversed(range(table.width)) if re.fullmatch(unix, cells[c], re.IGNORECASE)), 0)


def _enobio(table: Table, stated: Stated) -> TableLayout | None:
    """Nanovolts, then any other sensors, a marker and a clock."""
    time = _unix_column(table)
    count = len(stated.names) or max((size for size in (8, 20, 32) if size < time), default=time - 1)
    if table.path.suffix.lower() != ".easy" or table.header or not 0 < count < time:
        return None
    roles: dict[int, Role] = {**dict.fromkeys(range(count), "eeg"), time - 1: "marker", time: "time"}
    labels = [*stated.names, *[""] * (table.width - len(stated.names))]
    return _fixed("Neuroelectrics", labels, roles, stated.microvolts or 1e-3)


def _with_names(path: Path, sheet: Sheet, names: Sequence[str]) -> Sheet:
    """A list of the channels alone names the first columns that can be EEG."""
    eeg = sheet.having("eeg")
    if len(eeg) < len(names) or not any(map(names_an_electrode, names)):
        log.warning('"%s" lists %d names, which do not fit its %d channels.', path, len(names), len(eeg))
        return sheet
    channels, listed = list(sheet.channels), dict(zip(eeg, described(names), strict=False))
    for place in eeg:
        unlisted = channels[place].found("other", "as the file's list of channels ends before it", guessed=True)
        channels[place] = listed.get(place, unlisted)
    return replace(sheet, channels=channels)


def _board(path: Path, sheet: Sheet) -> TableLayout | None:
    """A table without names, whose columns are all that some headset sends. pandas adds numbers and an index."""
    labels = [channel.label for channel in sheet.channels]
    first = 1 if labels[:2] == ["", "0"] else 0
    if any(label not in ("", str(number)) for number, label in enumerate(labels[first:])):
        return None
    places = [place - first for place in sheet.places if place >= first]
    rest = Sheet(sheet.channels[first:], places, sheet.numbers[len(sheet.places) - len(places) :])
    board = _brainflow(path, rest) or _unicorn(path, rest)
    return board and replace(board, channels=[*sheet.channels[:first], *board.channels])


def _unicorn(path: Path, sheet: Sheet) -> TableLayout | None:
    """Its recorder leaves the header out unless asked, and may add a trigger."""
    channels, values = unicorn_channels(), sheet.values
    *_, battery, counter, valid = range(len(channels))
    if sheet.places not in (list(range(len(channels))), list(range(len(channels) + 1))):
        return None
    is_battery = ((values[battery] >= 0) & (values[battery] <= 100)).all()
    if not (sheet.channels[counter].role == "counter" and is_battery and np.isin(values[valid], (0, 1)).all()):
        return None
    log.warning('"%s" names no headset. Its columns fit a Unicorn at 250 Hz; if that is wrong, give --rate.', path)
    roles: dict[int, Role] = {len(channels): "marker", **{c: channel.role for c, channel in enumerate(channels)}}
    layout = _fixed("Unicorn", [""] * len(sheet.channels), roles)
    return replace(layout, rate_hz=250.0, usual_names=",".join(UNICORN_NAMES))


def _brainflow(path: Path, sheet: Sheet) -> TableLayout | None:
    """Its columns are the rows of one of BrainFlow's boards."""
    values, width = sheet.values, max(sheet.places, default=0) + 1
    clocks = [place for place in sheet.having("time") if place in values and 1e9 < np.nanmedian(values[place]) < 3e9]
    if not clocks or len(values) < width:
        return None
    from brainflow.board_shim import BoardIds, BoardShim

    from bci_online.signals.brainflow_library import load_library

    try:
        load_library()
    except HeadsetError:
        log.warning('BrainFlow cannot be loaded here, so "%s" is not compared with its boards.', path)
        return None
    known = [{**BoardShim.get_board_descr(b), "id": b.name} for b in BoardIds if b >= BoardIds.SYNTHETIC_BOARD]
    # Anybody's table may be as wide as a board's, so the values must agree too.
    moving = {place for place in sheet.having("eeg") if (np.diff(values[place]) != 0).mean() > 0.5}
    counters = set(sheet.having("counter"))
    boards = [
        board
        for board in known
        if (board["num_rows"], board.get("timestamp_channel")) == (width, clocks[-1])
        and "eeg_channels" in board
        and all(sheet.channels[place].role in ("eeg", "other") for place in board["eeg_channels"])
        and len(counters - {board.get("package_num_channel")}) <= 1
        and not moving & {board.get("package_num_channel"), board["marker_channel"]}
    ]
    if not boards:
        return None
    measured_hz = rough_rate_hz(values[clocks[-1]]) or 1.0
    board = min(boards, key=lambda board: abs(math.log(board["sampling_rate"] / measured_hz)))
    roles: dict[int, Role] = {board.get("package_num_channel", -1): "counter", board["marker_channel"]: "marker"}
    roles |= {clocks[-1]: "time", **dict.fromkeys(board["eeg_channels"], "eeg")}
    layout = _fixed("BrainFlow", [""] * len(sheet.channels), roles)
    layout.numberings, layout.usual_names = quirks_of(board["id"]).numberings, board.get("eeg_names")
    # Rows get lost, but none are made up; a board that was set to another rate leaves it to the timestamps.
    if 0.6 < measured_hz / board["sampling_rate"] < 1.05:
        layout.rate_hz = float(board["sampling_rate"])
    log.warning(
        '"%s" names no board. Its columns and timestamps fit BrainFlow\'s %s%s; if that is wrong, give --rate.',
        *(path, board["name"], f" at {layout.rate_hz:g} Hz" if layout.rate_hz else ""),
    )
    return layout
