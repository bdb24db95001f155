"""BCI2000's .dat: a header in text, and then for each sample its channels and a vector of states."""

import contextlib
import logging
import re
from datetime import datetime
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from bci_online.recording.contents import Contents, Hints, Mark, check_size, markers_in
from bci_online.recording.sheet import Sheet, contents_of
from bci_online.signals.channels import microvolts_per
from bci_online.signals.roles import by_names

log = logging.getLogger(__name__)

_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_CUES = ("StimulusCode", "TargetCode")  # the states that say what was shown
_BOOKKEEPING = re.compile(r"Running|Recording|Active|RunActive|SourceTime|StimulusTime|__\w+")
_QUANTITY = re.compile(r"([-+]?[\d.]+(?:e[-+]?\d+)?)(\w*)", re.IGNORECASE)


def read_bci2000(path: Path, hints: Hints) -> Contents:
    """Versions 1.0 and 1.1 of the format."""
    size = path.stat().st_size
    with path.open("rb") as file:
        line = file.readline(1000).decode("latin-1").lower().replace("statevectorlength", "statevectorlen")
        first = dict(re.findall(r"(\w+)=\s*(\S+)", line))
        length, count, state_bytes = (int(first.get(key, 0)) for key in ("headerlen", "sourcech", "statevectorlen"))
        kind = _TYPES.get(first.get("dataformat", "int16"))
        if not (kind and file.tell() < length <= size and count > 0 and 0 < state_bytes <= size):
            raise ValueError("its first line does not fit the rest")
        check_size(path, count, (size - length) / count / np.dtype(kind).itemsize)
        header = file.read(length - file.tell()).decode("latin-1")
        sample = np.dtype([("channels", kind, (count,)), ("states", "u1", (state_bytes,))])
        samples = np.fromfile(file, sample, (size - length) // sample.itemsize)
    if (size - length) % sample.itemsize:
        log.warning('"%s" is cut short in the middle of a sample.', path)

    names, gains, offsets = (_listed(header, key)[:count] for key in ("ChannelNames", "SourceChGain", "SourceChOffset"))
    scales = [_microvolts(gain) for gain in gains] if len(gains) == count else [None] * count
    values = np.array(samples["channels"].T, float, order="C")
    for row, offset in enumerate(offsets):
        values[row] -= _quantity(offset)[0]
    channels = by_names([*names, *[""] * (count - len(names))], [""] * count, scales)
    contents = contents_of(path, "BCI2000", Sheet(channels, list(range(count)), values).judged(), hints)
    contents.counter = contents.times_s = None
    rate, unit = _quantity(_words(header, "SamplingRate")[0])
    contents.rate_hz = rate * (1000 if unit.lower() == "khz" else 1) or None
    contents.row_markers += _markers(path, header, samples["states"])
    with contextlib.suppress(ValueError):
        contents.started = datetime.fromisoformat(_words(header, "StorageTime")[0])
    return contents


def _words(header: str, name: str) -> list[str]:
    """Of a line such as `Source int SamplingRate= 256Hz 128 1 4000 // comment`. A lone % is an empty word."""
    found = re.search(rf"^\S+ +\w+ +{name}=(.*?)(?: //|$)", header, re.MULTILINE)
    words = re.findall(r"\{[^}]*\}|\S+", found[1]) if found else []
    return ["" if word == "%" else unquote(word) for word in words] or [""]


def _listed(header: str, name: str) -> list[str]:
    """A list begins with its length, or with a label for each item between braces. Its defaults follow it."""
    length, *words = _words(header, name)
    if words[:1] == ["auto"]:
        return []  # left to the amplifier
    return words[: int(length) if length.isdecimal() else len(length.strip("{}").split())]


def _quantity(word: str) -> tuple[float, str]:
    found = _QUANTITY.fullmatch(word)
    return (float(found[1]), found[2]) if found else (0.0, "")


def _microvolts(gain: str) -> float | None:
    number, unit = _quantity(gain)
    return number * (microvolts_per(unit.replace("mu", "u") or "uV") or 0) or None


def _markers(path: Path, header: str, vectors: np.ndarray) -> list[Mark]:
    defined = re.findall(r"^(\w+) +(\d+) +\d+ +(\d+) +(\d+)\s*$", header, re.MULTILINE)
    states = {name: (8 * int(byte) + int(bit), int(bits)) for name, bits, byte, bit in defined}
    markers: list[Mark] = []
    for name in filter(states.__contains__, _CUES):
        # --events could not tell one state's 1 from the other's.
        prefix = f"{name}/" if markers else ""
        markers += [(row, held, prefix + code) for row, held, code in markers_in(_state(vectors, *states.pop(name)))]
    others = (name for name in states if not _BOOKKEEPING.fullmatch(name))
    if changing := [name for name in others if np.diff(_state(vectors, *states[name])).any()]:
        log.warning('Of the states in "%s" these change, but are not read as markers: %s.', path, ", ".join(changing))
    return markers


def _state(vectors: np.ndarray, first_bit: int, bits: int) -> np.ndarray:
    """States are packed bit by bit, the least significant first."""
    if bits > 64 or first_bit + bits > 8 * vectors.shape[1]:
        raise ValueError("one of its states lies outside the state vector")
    values = np.zeros(len(vectors))
    for power, bit in enumerate(range(first_bit, first_bit + bits)):
        values += (vectors[:, bit // 8] >> bit % 8 & 1) * 2.0**power
    return values
