"""Sorting a file's columns into EEG, markers, a clock, a counter and the rest, whatever its format."""

import logging
import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bci_online.errors import InputError, suggest
from bci_online.recording.contents import Contents, Hints, LeftOut, Mark, markers_in
from bci_online.recording.timing import rough_rate_hz
from bci_online.signals.bridge import with_straight_lines
from bci_online.signals.channels import canonical
from bci_online.signals.roles import MARKER_SHARE, Described, by_values, folded, is_unix

log = logging.getLogger(__name__)

_DETAIL = re.compile(r".*(index|type)")  # of the marker in another column, where there is one


@dataclass
class Sheet:
    channels: list[Described]  # one for each column of the file
    places: list[int]  # the columns that were read as numbers, in order
    numbers: np.ndarray  # (places, rows), float64
    marks: dict[int, list[Mark]] = field(default_factory=dict)  # of columns that were read as text
    clocks_s: dict[int, np.ndarray] = field(default_factory=dict)  # of those that hold times of day

    @property
    def values(self) -> dict[int, np.ndarray]:
        return dict(zip(self.places, self.numbers, strict=True))

    def judged(self) -> "Sheet":
        return replace(self, channels=by_values(self.channels, self.values))

    def having(self, role: str) -> list[int]:
        return [place for place, channel in enumerate(self.channels) if channel.role == role]


def asked_for(path: Path, channels: Sequence[Described], hints: Hints) -> set[int]:
    """The columns that --keep names: by label, or by place for one that has none."""
    names = [_name(place, channel) for place, channel in enumerate(channels)]
    kept: set[int] = set()
    for wanted in hints.keep or ():
        spellings = (folded(wanted), folded(f"column {wanted}"))
        found = {place for place, name in enumerate(names) if folded(name) in spellings}
        found = found or {place for place, name in enumerate(names) if canonical(name) == canonical(wanted)}
        if not found:
            hint = suggest(wanted, names, "`bci-online info` lists those that are left out.")
            raise InputError(f'--keep names "{wanted}", but "{path}" has no such column. {hint}')
        kept |= found
    return kept


def to_read(path: Path, channels: Sequence[Described], hints: Hints, roles: Collection[str]) -> list[int]:
    """The columns that have one of `roles`, or that the user may yet want."""
    kept = asked_for(path, channels, hints)
    return [place for place, each in enumerate(channels) if each.role in roles or each.guessed or place in kept]


def contents_of(path: Path, format: str, sheet: Sheet, hints: Hints) -> Contents:
    """Uses up the sheet's numbers, so that a long recording is not held twice."""
    channels = list(sheet.channels)
    for place in asked_for(path, channels, hints) | _named_too(sheet, hints):
        if channels[place].role != "eeg":
            channels[place] = replace(channels[place].found("eeg", ""), label=_name(place, channels[place]))
    sheet = replace(sheet, channels=channels)
    if not (eeg := sheet.having("eeg")):
        listed = "; ".join(f"{_name(place, channel)} is {channel.why}" for place, channel in enumerate(channels[:12]))
        raise InputError(
            f'"{path}" holds no EEG: {listed}. '
            "With no column of EEG there is nothing to read; if one was misjudged, give --keep NAME."
        )
    row_markers, counter, times_s = _markers(sheet), _counter(sheet), _clock_s(sheet)
    row_of = {place: row for row, place in enumerate(sheet.places)}
    for row, place in enumerate(eeg):
        sheet.numbers[row] = sheet.numbers[row_of[place]] * channels[place].factor

    labels, scales = [channels[place].label for place in eeg], [channels[place].microvolts for place in eeg]
    contents = Contents(format, sheet.numbers[: len(eeg)], labels if any(labels) else None)
    if usual := next(filter(None, scales), None):
        contents.microvolts = [scale or usual for scale in scales]
    contents.row_markers, contents.counter, contents.times_s = row_markers, counter, times_s
    contents.left_out = [LeftOut(_name(place, each), each.why) for place, each in enumerate(channels) if each.why]
    _warn_of_guesses(path, channels)
    return contents


def _name(place: int, channel: Described) -> str:
    return channel.label or f"column {place + 1}"


def _named_too(sheet: Sheet, hints: Hints) -> set[int]:
    """--names may cover the columns that only a guess left out, with or without a clock in front."""
    guessed = [place for place in sheet.places if sheet.channels[place].guessed]
    spare = len(hints.names or ()) - len(sheet.having("eeg"))
    if guessed and spare == len(guessed) - 1 and sheet.channels[guessed[0]].role == "time":
        return set(guessed[1:])
    return set(guessed) if spare == len(guessed) else set()


def _warn_of_guesses(path: Path, channels: Sequence[Described]) -> None:
    names = defaultdict(list)
    for place, channel in enumerate(channels):
        if channel.guessed:
            names[channel.why].append(_name(place, channel))
    if names:
        shown = {why: [*some[:8], "..."] if len(some) > 8 else some for why, some in names.items()}
        listed = "; ".join(f"{', '.join(some)} ({why})" for why, some in shown.items())
        log.warning('Of "%s" these are not read as EEG: %s. --keep NAME takes one back.', path, listed)


def _markers(sheet: Sheet) -> list[Mark]:
    """Those of every column, the most telling first. A column that turns out to have none gets another role."""
    values, channels = sheet.values, sheet.channels
    marks = {p: sheet.marks[p] if p in sheet.marks else markers_in(values[p]) for p in sheet.having("marker")}
    merged: list[Mark] = []

    def rank(place: int) -> tuple[bool, bool, bool]:
        name, guessed = folded(channels[place].label), channels[place].guessed
        return guessed and _says_little(marks[place]), guessed, _DETAIL.fullmatch(name) is not None

    for place in sorted(marks, key=rank):
        (says_little, guessed, is_detail), own = rank(place), marks[place]
        if guessed and (len(own) > max(2, MARKER_SHARE * sheet.numbers.shape[1]) or (says_little and merged)):
            channels[place] = channels[place].found("other", "by its values", guessed=True)
        elif guessed and {text for *_, text in own} & {text for *_, text in merged}:
            # --events could not tell this column's 1 from the other's.
            merged += [(row, held, f"{_name(place, channels[place])}/{text}") for row, held, text in own]
        else:
            taken = {row for row, *_ in merged} if is_detail else ()
            merged += [mark for mark in own if not (mark[0] in taken and mark[2].lstrip("-").isdigit())]
    return merged


def _says_little(marks: list[Mark]) -> bool:
    """A flag that is on or off, or the number of the trial."""
    texts = [text for *_, text in marks]
    return set(map(str.lower, texts)) <= {"1", "true", "false"} or (
        len(texts) > 2 and texts == [str(n + 1) for n in range(len(texts))]
    )


def _counter(sheet: Sheet) -> np.ndarray | None:
    """The last that is named as one, or else the first that looks like a packet counter and not like a trial's."""
    values = sheet.values
    places = [place for place in sheet.having("counter") if place in values]
    named = [place for place in places if not sheet.channels[place].guessed]
    chosen = named[-1:] or [place for place in places if _wraps_evenly(values[place])]
    return values[chosen[0]].copy() if chosen else None


def _wraps_evenly(counter: np.ndarray) -> bool:
    steps = np.diff(counter)
    moves, falls = steps[steps != 0], steps[steps < 0]
    if not moves.size or (moves == np.median(moves)).mean() < 0.8:
        return False
    return not falls.size or (falls.size > 1 and (falls == np.median(falls)).mean() >= 0.8)


def _clock_s(sheet: Sheet) -> np.ndarray | None:
    """The first clock that tells most rows apart, or else the first. One that is named as such comes before a guess."""
    values, channels = sheet.values, sheet.channels
    coarse = None
    for place in sorted(sheet.having("time"), key=lambda place: channels[place].guessed):
        times_s = _seconds(values[place], folded(channels[place].label)) if place in values else None
        times_s = sheet.clocks_s.get(place, times_s)
        if times_s is not None and (np.diff(times_s) > 0).mean() > 0.5 and _goes_on(times_s):
            return times_s
        coarse = times_s if coarse is None else coarse
    return coarse


def _goes_on(times_s: np.ndarray) -> bool:
    """Unlike the milliseconds that Emotiv stores apart from their seconds."""
    return bool(np.diff(times_s).clip(0).sum() < 2 * np.ptp(times_s))


def _seconds(times: np.ndarray, label: str) -> np.ndarray | None:
    """A column of times in seconds, or None for one that only numbers the rows."""
    times = np.array(with_straight_lines(times))
    per_unit = rough_rate_hz(times)
    if per_unit is None:
        return None
    if label.endswith((" s", "sec", "secs", "seconds", " sn", "saniye")) and not re.search("milli|micro", label):
        return times
    middle = float(np.median(times))
    # A computer that has run for 20 minutes counts as many microseconds as there are seconds since 1970.
    if is_unix(times) and per_unit * (per_second := 1000 ** round(math.log(middle / 1.7e9, 1000))) > 0.01:
        return times / per_second
    # Windows counts tenths of a microsecond since 1601, and .NET since the year 1.
    if 1.2e17 < middle < 7e17:
        return (times - times[0]) / 1e7
    if label.endswith((" ms", "millis", "milliseconds")):
        return times / 1000
    if per_unit == 1:
        return None
    # A spreadsheet and MATLAB count days.
    if per_unit > 2e6 and middle > 3e4:
        return (times - times[0]) * 86_400
    # No EEG is sampled four times a second, nor twenty.
    return times / (1e9 if per_unit <= 2e-5 else 1e6 if per_unit <= 0.02 else 1000 if per_unit <= 4 else 1)
