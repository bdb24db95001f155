"""OpenSignals' text files, from a BITalino or a biosignalsplux: counts, under a header that describes each device."""

import contextlib
import logging
import re
from datetime import datetime
from itertools import islice
from pathlib import Path

import numpy as np

from bci_online.recording.contents import Contents, Hints, spans
from bci_online.recording.formats.cells import number_in
from bci_online.recording.formats.sniff import HEAD_LINES, lines_of, open_table
from bci_online.recording.sheet import Sheet, contents_of
from bci_online.signals.counters import Numbering
from bci_online.signals.roles import Described

log = logging.getLogger(__name__)

# The converter's range over the gain of each maker's EEG sensor.
BITALINO_RANGE_UV, PLUX_RANGE_UV = 3.3e6 / 41_782, 3.0e6 / 41_990

Device = dict[str, list[str]]


def read_opensignals(path: Path, hints: Hints) -> Contents:
    """The channels whose sensor is EEG. A digital line gives a marker, with its name, whenever it leaves its rest."""
    devices, table = _devices(path), open_table(path)
    sensors = [sensor for device in devices for sensor in device["sensor"]]
    # RAW is what a channel is called until someone chooses its sensor.
    if not (eeg := {sensor for sensor in sensors if sensor.upper().startswith("EEG")}) and "RAW" in sensors:
        log.warning('"%s" names no EEG sensor, so its RAW channels are taken for such.', path)
        eeg = {"RAW"}
    channels, zeros = zip(*(column for device in devices for column in _columns(device, eeg)), strict=True)
    if table.width < len(channels):
        raise ValueError(f"its header names {len(channels)} columns, but it has {table.width}")
    places = list(range(len(channels)))
    sheet = Sheet(list(channels), places, table.read(places).numbers - np.array(zeros)[:, None])
    for place in sheet.having("marker"):
        line = sheet.numbers[place]
        is_active = np.abs(line - np.median(np.nan_to_num(line))) > 0.5
        sheet.marks[place] = [(start, stop - start, channels[place].label) for start, stop in spans(is_active)]
    contents = contents_of(path, "OpenSignals", sheet, hints)
    contents.rate_hz = number_in(devices[0]["sampling rate"][0])
    contents.numberings = (Numbering(16),) if _is_bitalino(devices[-1]) else ()
    with contextlib.suppress(KeyError, ValueError):
        contents.started = datetime.strptime(" ".join(devices[0]["date"] + devices[0]["time"]), "%Y-%m-%d %H:%M:%S.%f")
    return contents


def _devices(path: Path) -> list[Device]:
    """In the order of their columns. The header is JSON, until a spreadsheet changes its quotes and commas."""
    header = next((line for line in islice(lines_of(path), HEAD_LINES) if "column" in line and "{" in line), "")
    # What the user typed may look like any other entry.
    header = re.sub(r'"(comments|keywords)": *"(\\.|[^"\\])*"', "", header)
    devices = [
        {
            key: [word.strip() for word in re.split("[,;\t]", value.strip("[]")) if word.strip()] or [""]
            for key, value in re.findall(r"(\w[\w ]{0,30}): *(\[[^\]]*\]|[^,;\t}]*)", text)
        }
        for text in re.split(r": *\{", header.replace('"', ""))[1:]
    ]
    if not devices or not all({"column", "sensor", "resolution", "sampling rate"} <= each.keys() for each in devices):
        raise ValueError("its header does not give each device's columns, sensors, resolution and rate")
    return sorted(devices, key=lambda device: int(device.get("position", ["0"])[0]))


def _columns(device: Device, eeg_sensors: set[str]) -> list[tuple[Described, float]]:
    """Each with the count that means zero. A counter comes first, then digital lines, and then the sensors."""
    labels, sensors, why = device["column"], device["sensor"], "by the file's header"
    columns = [
        (Described(label, "eeg").found("marker" if place else "counter", why), 0.0)
        for place, label in enumerate(labels[: -len(sensors)])
    ]
    # A BITalino lists the bits of every column, a biosignalsplux those of its sensors, or one number for all.
    resolutions = (device["resolution"][: len(labels)] * len(sensors))[-len(sensors) :]
    own = device.get("label", [])  # as the user named the sensors
    names = own if len(own) == len(sensors) else labels[-len(sensors) :]
    for label, sensor, bits in zip(names, sensors, resolutions, strict=True):
        counts = 2.0 ** int(bits)
        scale, zero = (BITALINO_RANGE_UV if _is_bitalino(device) else PLUX_RANGE_UV) / counts, counts / 2
        if device.get("convertedValues") == ["1"] and sensor != "RAW":
            scale, zero = 1.0, 0.0
        channel = Described(label, "eeg", scale)
        columns.append(
            (channel if sensor in eeg_sensors else channel.found("other", f"as its sensor is {sensor}"), zero)
        )
    return columns


def _is_bitalino(device: Device) -> bool:
    return "bitalino" in device.get("device", [""])[0].lower()
