"""XDF files: our own, and through pyxdf those of LabRecorder and others."""

import contextlib
import gzip
import io
import logging
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO, cast
from xml.etree import ElementTree

import numpy as np

from bci_online.errors import InputError
from bci_online.recording import chunks
from bci_online.recording.contents import MAX_VALUES, Contents, Hints, check_size, markers_in
from bci_online.recording.formats.run import VERSION_FIELD, read_run
from bci_online.recording.recording import Annotation
from bci_online.recording.sheet import Sheet, contents_of, to_read
from bci_online.signals.roles import by_name, stream_channels

log = logging.getLogger(__name__)

MAX_DEPTH = 50  # of a header's XML; real ones reach 6

Stream = dict[str, Any]


def read_xdf(path: Path, hints: Hints) -> Contents:
    with path.open("rb") as plain:
        is_packed = plain.read(2) == b"\x1f\x8b"
    with cast(io.BufferedReader, gzip.open(path) if is_packed else path.open("rb")) as file:
        whole = chunks.whole_chunks(file)
        tag, content = next(whole, (None, b""))
        if tag != chunks.Tag.FILE_HEADER:
            raise InputError(f'Cannot read "{path}" as XDF: it ends inside its header. Check that it is whole.')
        about = _parsed(content)
        is_run = about.find(VERSION_FIELD) is not None
        contents = read_run(path, about, whole) if is_run else _contents(path, _load(path, file, whole), hints)
    with contextlib.suppress(ValueError):
        contents.started = datetime.fromisoformat(about.findtext("datetime", "").strip())
    return contents


def _contents(path: Path, streams: list[Stream], hints: Hints) -> Contents:
    eeg = _eeg_stream(path, streams, hints.stream)
    series = np.asarray(eeg["time_series"])
    check_size(path, series.shape[1], len(series))
    listed = _first(_first(eeg["info"], "desc"), "channels")
    channels = (listed.get("channel") if isinstance(listed, dict) else None) or []
    if len(channels) != series.shape[1]:
        channels = [{}] * series.shape[1]
    shape = _text(eeg["info"], "type"), series.shape[1], _rate_hz(eeg)
    described = stream_channels(*shape, lambda row, key: _text(channels[row], key))
    rows = to_read(path, described, hints, ("eeg", "marker", "counter"))
    sheet = Sheet(described, rows, np.asarray(series.T[rows], float, order="C"))
    contents = contents_of(path, "XDF", sheet.judged(), hints)
    contents.rate_hz, contents.times_s = _rate_hz(eeg) or None, eeg["time_stamps"]
    contents.timed_markers = [
        Annotation(time_s, 0.0, text) for stream in streams if stream is not eeg for time_s, text in _markers(stream)
    ]
    return contents


def _parsed(xml: bytes) -> ElementTree.Element:
    if b"<!ENTITY" in xml:
        raise ValueError("its header defines XML entities, which no recorder writes")
    root = ElementTree.fromstring(xml.decode("utf-8", "replace"))
    level = [root]
    for _ in range(MAX_DEPTH):
        level = [child for parent in level for child in parent]
    if level:
        raise ValueError(f"its header is nested over the limit of {MAX_DEPTH} levels")
    return root


def _load(path: Path, file: BinaryIO, whole: Iterator[tuple[int, bytes]]) -> list[Stream]:
    import pyxdf

    end = file.tell()
    for tag, content in whole:
        # pyxdf makes room for whatever number of samples or channels a damaged chunk states.
        if tag == chunks.Tag.SAMPLES and int.from_bytes(content[5 : 5 + content[4]], "little") > len(content):
            break
        if tag == chunks.Tag.STREAM_HEADER and int(_parsed(content[4:]).findtext("channel_count", "0")) > 1e6:
            raise ValueError("a stream states over a million channels")
        end = file.tell()
        if end > 8 * MAX_VALUES:
            raise InputError(f'"{path}" is over the limit of {8 * MAX_VALUES / 1e9:g} GB. Split it into shorter files.')
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    if end < size:
        # pyxdf can fail on a chunk that is cut short.
        log.warning('"%s" is cut short or damaged. Its first %d%% are read.', path, 100 * end // size)
        file = io.BytesIO(file.read(end))
    # Its warnings are about its own bookkeeping; gaps are reported where the rows are placed.
    logging.getLogger("pyxdf").setLevel(logging.ERROR)
    return pyxdf.load_xdf(file, dejitter_timestamps=False)[0]


def _eeg_stream(path: Path, streams: list[Stream], wanted: str | None) -> Stream:
    numeric = [s for s in streams if len(s["time_stamps"]) and _text(s["info"], "channel_format") != "string"]
    typed = [s for s in numeric if _text(s["info"], "type").lower() in ("eeg", "exg")]
    candidates = typed or [s for s in numeric if _rate_hz(s) and not _means_marker(_text(s["info"], "type"))]
    if wanted:
        return _named_stream(path, numeric, wanted)
    if not candidates:
        raise InputError(f'"{path}" has no stream of EEG. It has: {_listed(streams)}.')
    chosen = max(candidates, key=lambda stream: stream["time_series"].size)
    if others := [stream for stream in candidates if stream is not chosen]:
        log.warning(
            'Of the signals in "%s" the largest is read, %s, and not %s. --stream takes a name, source id or number.',
            *(path, _listed([chosen]), _listed(others)),
        )
    return chosen


def _named_stream(path: Path, streams: list[Stream], wanted: str) -> Stream:
    by_key = ([s for s in streams if _text(s["info"], key).lower() == wanted.lower()] for key in ("name", "source_id"))
    by_number = [s for s in streams if str(s["info"]["stream_id"]) == wanted]
    # Two headsets may share a name, or a source id too; a number belongs to one stream.
    matches = min((found for found in (*by_key, by_number) if found), key=len, default=[])
    if len(matches) != 1:
        raise InputError(
            f'--stream "{wanted}" fits {"several" if matches else "none"} of the signals in "{path}": '
            f"{_listed(matches or streams)}. Give a name, source id or number that only one has."
        )
    return matches[0]


def _markers(stream: Stream) -> list[tuple[float, str]]:
    times_s, series = stream["time_stamps"], stream["time_series"]
    if _text(stream["info"], "channel_format") == "string":
        texts = [" ".join(filter(None, sample)).strip() for sample in series]
        return [(time_s, text) for time_s, text in zip(times_s, texts, strict=True) if text]
    if not _means_marker(_text(stream["info"], "type")):
        return []
    if _rate_hz(stream):
        return [(times_s[row], code) for row, _, code in markers_in(series[:, 0])]
    return [(time_s, f"{code:.12g}") for time_s, code in zip(times_s, series[:, 0], strict=True)]


def _means_marker(word: str) -> bool:
    return by_name("", word).role == "marker"


def _rate_hz(stream: Stream) -> float:
    return float(_text(stream["info"], "nominal_srate"))


def _listed(streams: list[Stream]) -> str:
    def summary(stream: Stream) -> str:
        name, kind, source = (_text(stream["info"], key) for key in ("name", "type", "source_id"))
        facts = [kind, f"{len(stream['time_stamps'])} samples", source and f"source id {source}"]
        return f'"{name}" ({", ".join(filter(None, facts))}, number {stream["info"]["stream_id"]})'

    return ", ".join(map(summary, streams)) or "none"


def _first(node: Any, key: str) -> Any:
    return (node.get(key) or [None])[0] if isinstance(node, dict) else None


def _text(node: Any, key: str) -> str:
    value = _first(node, key)
    return value.strip() if isinstance(value, str) else ""
