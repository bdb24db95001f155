"""Plain arrays, as MATLAB and NumPy save them, with whatever the variables beside them say. Nothing is unpickled."""

import logging
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bci_online.errors import InputError, suggest
from bci_online.recording.contents import Contents, Hints, check_size
from bci_online.recording.formats.array_events import events_beside
from bci_online.recording.formats.avi import is_avi, trials_of
from bci_online.recording.formats.columns import TableLayout, described, laid_out
from bci_online.recording.formats.mat_check import check_mat
from bci_online.recording.formats.stated import Stated, names_a_rate
from bci_online.recording.sheet import Sheet
from bci_online.signals.channels import microvolts_per
from bci_online.signals.roles import MIN_ROWS, folded, names_an_electrode

log = logging.getLogger(__name__)

_NAMES = re.compile(r"(ch|chan|channel|col|column|electrode)s? ?(names?|labels?)?|labels?|names|clab")


def read_mat(path: Path, hints: Hints) -> Contents:
    from scipy.io import loadmat

    check_mat(path)
    try:
        variables = loadmat(path, simplify_cells=True)
    except NotImplementedError:
        raise InputError(
            f'"{path}" is in MATLAB\'s format 7.3, which cannot be read. Save it again with the option -v7.'
        ) from None
    if is_avi(variables.get("Data")):
        return trials_of(path, variables["Data"])
    return _contents(path, "MATLAB array", dict(_flattened(variables)), hints)


def read_numpy(path: Path, hints: Hints) -> Contents:
    """.npy or .npz."""
    with path.open("rb") as file:
        is_single = file.read(6) == np.lib.format.MAGIC_PREFIX
    if not is_single and not zipfile.is_zipfile(path):
        raise ValueError("it does not begin with that format's header")
    try:
        if is_single:
            # Mapped, so that a header that lies about the size costs nothing.
            variables = {path.stem: np.load(path, mmap_mode="r", allow_pickle=False)}
        else:
            with np.load(path, allow_pickle=False) as archive:
                check_size(path, 1, sum(member.file_size for member in archive.zip.infolist()) / 8)
                variables = dict(archive)
    except ValueError as error:
        if not re.search("pickle|Python objects", str(error)):
            raise
        raise InputError(
            f'"{path}" holds Python objects, which could run code as they load. Save the samples as plain numbers.'
        ) from None
    return _contents(path, "NumPy array", dict(_flattened(variables)), hints)


def _flattened(variables: dict[str, Any], above: str = "") -> Iterator[tuple[str, np.ndarray]]:
    """Each array by its name, such as `EEG.data` for the field of a struct and `runs.2.X` within a second cell."""
    for name, value in variables.items():
        if name.startswith("__"):
            continue
        if isinstance(value, dict):
            yield from _flattened(value, f"{above}{name}.")
        elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
            cells = value if isinstance(value, list) else list(value.flat)
            # As EEGLAB's `chanlocs`: a struct for each channel.
            labels = [each.get("labels") if isinstance(each, dict) else each for each in cells]
            if labels and all(isinstance(label, str) for label in labels):
                yield above + re.sub("^chanlocs$", "labels", name), np.array(labels)
            else:
                yield from _flattened({str(n): cell for n, cell in enumerate(cells, 1)}, f"{above}{name}.")
        elif fields := (array := np.asarray(value)).dtype.names:
            yield from _flattened({field: array[field] for field in fields}, above)
        else:
            yield above + name, array.squeeze()


def _contents(path: Path, format: str, variables: dict[str, np.ndarray], hints: Hints) -> Contents:
    arrays = {name: array for name, array in variables.items() if array.dtype.kind in "biuf" and array.size > 1}
    name = _chosen(path, arrays, hints.stream)
    main = arrays[name]
    # What lies in another cell is about another run.
    near = {other: array for other, array in variables.items() if name.startswith(_cell(other))}
    if main.ndim > 2:
        raise InputError(
            f'{_summary(name, main)} in "{path}" has {main.ndim} dimensions, and nothing says which is time. '
            "Join its trials end to end, and save channels by samples."
        )
    # A recording has more samples than channels.
    rows = np.atleast_2d(main if main.shape[0] < main.shape[-1] else main.T)
    check_size(path, *rows.shape)
    stated = _stated(near, len(rows))
    # Vectors of the same length are further columns: a clock, labels or, beside another vector, electrodes.
    beside = {n: a for n, a in arrays.items() if n != name and n in near and a.shape == rows.shape[1:]}
    labels = list(stated.names or [""] * len(rows))
    if main.ndim == 1 and not stated.names and (beside or names_an_electrode(_last(name))):
        labels = [_last(name)]
    channels = described([*labels, *map(_last, beside)])
    check_size(path, len(channels), rows.shape[1])
    numbers = np.empty((len(channels), rows.shape[1]))
    for row, values in enumerate([*rows, *beside.values()]):
        numbers[row] = np.where(np.isfinite(values), values, np.nan)
    sheet = Sheet(channels, list(range(len(channels))), numbers)
    if beside and (main.ndim == 2 or hints.stream):
        sheet = sheet.judged()
        for place in (place for place in sheet.having("eeg") if place >= len(rows)):
            sheet.channels[place] = sheet.channels[place].found("other", "as it is another variable", guessed=True)
    layout = TableLayout(format, channels, stated.rate_hz)
    contents = laid_out(path, layout, sheet, Stated(microvolts=stated.microvolts), hints)
    names = [other for other in near if stated.names and _NAMES.fullmatch(folded(_last(other)))]
    contents.row_markers += events_beside(path, variables, name, rows.shape[1], {name, *beside, *names})
    return contents


def _chosen(path: Path, arrays: dict[str, np.ndarray], wanted: str | None) -> str:
    if not arrays:
        raise InputError(f'"{path}" holds no array of numbers. Save the samples as one, channels by samples.')
    if wanted:
        if name := next((name for name in arrays if wanted in (name, _last(name))), None):
            return name
        raise InputError(f'--stream is "{wanted}", but "{path}" has no such array. {suggest(wanted, arrays)}')
    chosen = max(arrays, key=lambda name: arrays[name].size)
    if others := [_summary(n, a) for n, a in arrays.items() if n != chosen and a.ndim > 1 and max(a.shape) >= MIN_ROWS]:
        log.warning(
            'Of the arrays in "%s" the largest is read, %s, and not %s. --stream NAME chooses another.',
            *(path, _summary(chosen, arrays[chosen]), ", ".join(others[:8])),
        )
    return chosen


def _stated(variables: dict[str, np.ndarray], count: int) -> Stated:
    rate_hz = microvolts = None
    names: tuple[str, ...] = ()
    for name, array in variables.items():
        key, kind = folded(_last(name)), array.dtype.kind
        texts = [str(t).strip() for t in array.astype(str if kind == "S" else object).flat] if kind in "USO" else []
        if (names_a_rate(key) or key in ("rate", "sf")) and array.size == 1 and kind in "iuf":
            rate_hz = rate_hz or float(array)
        elif key in ("unit", "units") and texts:
            microvolts = microvolts_per(texts[0])
        elif _NAMES.fullmatch(key) and len(texts) == count:
            names = tuple(texts)
    return Stated(rate_hz, microvolts, names)


def _cell(name: str) -> str:
    """`runs.2.` of `runs.2.X`; nothing for a variable that is in no cell's struct."""
    found = re.match(r".*\.\d+\.", name)
    return found[0] if found else ""


def _last(name: str) -> str:
    return name.rpartition(".")[2]


def _summary(name: str, array: np.ndarray) -> str:
    return f'"{name}" ({" x ".join(map(str, array.shape))})'
