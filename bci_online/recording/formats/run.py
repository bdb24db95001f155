"""The XDF file of a live run: its streams, its header, and reading it back.

pyxdf opens it too, but goes a sample at a time, and would smooth the timestamps that here are exact positions.
"""

import json
import logging
from collections.abc import Iterable
from datetime import datetime
from enum import IntEnum
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from pydantic import BaseModel, PositiveFloat

from bci_online.errors import InputError
from bci_online.events import Event, Input, Stamped, from_json
from bci_online.recording import chunks
from bci_online.recording.chunks import Tag
from bci_online.recording.contents import MAX_VALUES, Contents, check_size
from bci_online.recording.recording import Annotation, Run

log = logging.getLogger(__name__)

VERSION = 4  # raise it when an older release would misread a run, or when this one would replay theirs differently
VERSION_FIELD = "bci_online_format"


class Stream(IntEnum):
    EEG = 1  # a sample's timestamp is its number over the rate
    LOG = 2  # a JSON object a sample: an event, input, cue, attempt, change of state or note of what was not kept
    FRAMES = 3  # a sample a flip; its value counts the frames dropped since the one before
    CUES = 4  # their texts again, where other programs look for markers


class Start(BaseModel, frozen=True):
    """How the run began."""

    rate_hz: PositiveFloat
    channels: tuple[str, ...]
    app: str
    targets_hz: tuple[float, ...]
    settings: dict[str, Any]
    profile: dict[str, Any] | None
    simulated: bool | None = None  # None before the third format
    person: str | None = None
    experiment: dict[str, Any] | None = None

    @property
    def is_simulated(self) -> bool:
        """Before the header said so, the demo's was the only run with no source."""
        source = self.settings.get("source")
        name = source.get("name", "") if isinstance(source, dict) else ""
        synthetic = str(name).lower().replace(" ", "").startswith("brainflow:synthetic")
        return synthetic or (name is None if self.simulated is None else self.simulated)


def header(start: Start) -> bytes:
    now = datetime.now().astimezone().isoformat(timespec="seconds")
    about = chunks.element("info", version="1.0", datetime=now, **{VERSION_FIELD: VERSION})
    # ASCII, so that it passes through XML unchanged.
    ElementTree.SubElement(about, "run").text = json.dumps(start.model_dump(mode="json"))
    parts = [chunks.MAGIC, chunks.xml_chunk(Tag.FILE_HEADER, about)]
    for stream, kind, count, rate_hz, format in (
        (Stream.EEG, "EEG", len(start.channels), start.rate_hz, "double64"),
        (Stream.LOG, "Log", 1, 0, "string"),
        (Stream.FRAMES, "Frames", 1, 0, "double64"),
        (Stream.CUES, "Markers", 1, 0, "string"),
    ):
        info = chunks.element(
            "info",
            name=f"bci-online {kind}",
            type=kind,
            channel_count=count,
            nominal_srate=rate_hz,
            channel_format=format,
        )
        if stream is Stream.EEG:
            listed = ElementTree.SubElement(ElementTree.SubElement(info, "desc"), "channels")
            listed.extend(
                [chunks.element("channel", label=name, unit="microvolts", type="EEG") for name in start.channels]
            )
        # All streams share one clock: an offset of zero, at time zero.
        parts += [chunks.xml_chunk(Tag.STREAM_HEADER, info, stream), chunks.chunk(Tag.CLOCK_OFFSET, bytes(16), stream)]
    return b"".join(parts)


def read_start(path: Path) -> Start | None:
    """The header alone, which is quick to read. None for any file but a live run's."""
    try:
        with path.open("rb") as file:
            _, content = next(chunks.whole_chunks(file))
        return Start.model_validate_json(ElementTree.fromstring(content).findtext("run", ""))
    except (OSError, ValueError, LookupError, StopIteration, ElementTree.ParseError):
        return None


def read_run(path: Path, about: ElementTree.Element, rest: Iterable[tuple[int, bytes]]) -> Contents:
    """`about` is the file's header, and `rest` the chunks after it."""
    if (version := int(about.findtext(VERSION_FIELD, ""))) > VERSION:
        raise InputError(
            f'"{path}" is in format {version}, from a newer bci-online; this one reads up to {VERSION}. Upgrade it.'
        )
    start = Start.model_validate(json.loads(about.findtext("run", "")))
    packed: dict[int | None, bytearray] = {Stream.EEG: bytearray(), Stream.FRAMES: bytearray()}
    history, closed = _History(), False
    try:
        for tag, content in rest:
            closed = tag == Tag.STREAM_FOOTER
            stream = int.from_bytes(content[:4], "little") if tag == Tag.SAMPLES else None
            if stream in packed:
                packed[stream] += chunks.packed_numbers(content[4:])
            elif stream == Stream.LOG:
                history.add(json.loads(chunks.text_in(content[4:])))
    except (ValueError, LookupError, TypeError, OverflowError):
        closed = False

    times_s, values = chunks.numbers_in(packed[Stream.EEG], len(start.channels))
    positions = np.round(times_s * start.rate_hz)
    steps = np.diff(positions, prepend=-1)
    in_order = int(np.argmin(np.append((steps >= 1) & (steps < MAX_VALUES), False)))
    length = int(positions[in_order - 1]) + 1 if in_order else 0
    if not closed or in_order < len(positions):
        log.warning('"%s" was not closed, or is damaged. It is read up to %.1f s.', path, length / start.rate_hz)
    if history.incomplete:
        log.warning('The disk did not keep up while "%s" was recorded, so a replay may differ from the run.', path)
    check_size(path, len(start.channels), length)
    samples_uv = np.full((len(start.channels), length), np.nan)
    samples_uv[:, positions[:in_order].astype(np.int64)] = values[:, :in_order]

    flips_s, missed = chunks.numbers_in(packed[Stream.FRAMES], 1)
    run = Run(
        app=start.app,
        targets_hz=start.targets_hz,
        settings=start.settings,
        profile=start.profile,
        inputs=tuple(history.inputs),
        events=tuple(history.events),
        frame_times_s=flips_s[~np.isnan(flips_s)],
        dropped_frames=int(missed.sum()),
        text="".join(history.letters),
        trail=tuple(history.trail),
        earlier=version < VERSION,
        simulated=start.is_simulated,
        person=start.person,
        experiment=start.experiment,
        attempts=tuple(history.attempts),
    )
    return Contents("bci-online run", samples_uv, start.channels, None, start.rate_hz, history.cues, run=run)


class _History:
    """What the log adds up to."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        self.inputs: list[Stamped] = []
        self.cues: list[Annotation] = []
        self.attempts: list[dict[str, Any]] = []
        self.letters: list[str] = []
        self.trail: list[tuple[float, float]] = []
        self.incomplete = False

    def add(self, entry: dict[str, Any]) -> None:
        if "input" in entry:
            if isinstance(given := from_json(entry["input"]), Input):
                self.inputs.append((int(entry["sample"]), given))
        elif "event" in entry:
            if isinstance(event := from_json(entry), Event):
                self.events.append(event)
        elif "cue" in entry:
            self.cues.append(Annotation(float(entry["onset_s"]), float(entry["duration_s"]), str(entry["cue"])))
        elif "attempt" in entry:
            self.attempts.append(dict(entry["attempt"]))
        elif "text" in entry:
            self.letters[entry["keep"] :] = str(entry["text"])
        elif "trail" in entry:
            self.trail[entry["keep"] :] = [(float(x_cm), float(y_cm)) for x_cm, y_cm in entry["trail"]]
        elif "not_kept" in entry:
            self.incomplete = True
