"""`bci-online info`: describe a recording."""

from __future__ import annotations

import argparse
import json
import logging
import math
import textwrap
from collections import Counter, defaultdict
from typing import TYPE_CHECKING, Any

from bci_online.cli import flags

if TYPE_CHECKING:
    from bci_online.recording.read import Description
    from bci_online.settings.sections import ChannelSettings

log = logging.getLogger(__name__)

SHOWN_TEXTS = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=flags.path,
        metavar="FILE",
        help="XDF, EDF, BDF, GDF, FIF, BrainVision, EEGLAB, .mat, .npy or a table in text",
    )
    flags.add_json(parser)
    flags.add_hints(parser)
    flags.add_config(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.recording.read import MIN_RATE_HZ, describe, hints_in

    settings = flags.settings_from(arguments)
    facts = _facts(describe(arguments.file, hints_in(settings.source)), settings.channels)
    if facts["rate"] and facts["rate"] < MIN_RATE_HZ:
        log.warning("A rate of %g Hz is too few samples a second to decode.", facts["rate"])
    print(json.dumps(facts) if arguments.json else "\n".join(map(_printable, _lines(facts))))


def _facts(description: Description, channels: ChannelSettings) -> dict[str, Any]:
    import numpy as np

    recording = description.recording
    signal, has_rate = recording.signal, not math.isnan(recording.signal.rate_hz)
    known_uv = (row_uv[np.isfinite(row_uv)] for row_uv in recording.samples_uv)
    with np.errstate(all="ignore"):
        std_uv = [float((row_uv - row_uv[0]).std()) if row_uv.size else math.nan for row_uv in known_uv]
    facts: dict[str, Any] = {
        "format": description.format,
        "simulated": recording.simulated,
        "rate": signal.rate_hz if has_rate else None,
        "samples": description.stored_samples,
        "seconds": recording.duration_s if has_rate else None,
        "missing_samples": int(np.isnan(recording.samples_uv).all(axis=0).sum()),
        "channels": list(signal.channels),
        "std_uv": [float(f"{value:.6g}") if math.isfinite(value) else None for value in std_uv],
        "posterior": list(signal.posterior(channels.model_copy(update={"decode": None}))),
        "frontal": list(signal.frontal(channels)),
        "annotations": len(recording.annotations),
        "annotation_counts": dict(Counter(note.text for note in recording.annotations).most_common()),
        "left_out": [{"name": column.name, "why": column.why} for column in description.left_out],
        "started": recording.started.isoformat(timespec="seconds") if recording.started else None,
    }
    if run := recording.run:
        facts["run"] = {
            "app": run.app,
            "targets": list(run.targets_hz),
            "events": dict(Counter(type(event).__name__.lower() for event in run.events)),
            "frames": len(run.frame_times_s),
            "dropped_frames": run.dropped_frames,
            "text": run.text,
        }
    return facts


def _lines(facts: dict[str, Any]) -> list[str]:
    length = f"{facts['samples']} samples" + (f", {facts['seconds']:.1f} s" if facts["rate"] else "")
    counts = [f"{text[:40]} ({count})" for text, count in facts["annotation_counts"].items()]
    more = [f"and {len(counts) - SHOWN_TEXTS} other texts"] if len(counts) > SHOWN_TEXTS else []
    rows = {
        "Format": facts["format"] + ", of simulated EEG" * facts["simulated"],
        "Rate": f"{facts['rate']:g} Hz" if facts["rate"] else "unknown",
        "Length": length + (f"; {facts['missing_samples']} samples are missing" if facts["missing_samples"] else ""),
        "Annotations": f"{facts['annotations']}: {', '.join(counts[:SHOWN_TEXTS] + more)}" if counts else "none",
    }
    rows |= {"Started": facts["started"].replace("T", " ")} if facts["started"] else {}
    if run := facts.get("run"):
        rows["Run"] = f"{run['app']} at {', '.join(f'{hz:g}' for hz in run['targets'])} Hz"
        rows["Events"] = ", ".join(f"{kind} ({count})" for kind, count in run["events"].items()) or "none"
        rows["Frames"] = f"{run['frames']} shown, {run['dropped_frames']} dropped"
        rows |= {"Text": run["text"]} if run["text"] else {}
    width = max(11, *map(len, facts["channels"]))
    lines = [*(f"{label:<{width}}  {value}" for label, value in rows.items()), "", f"{'Channel':<{width}}    Std (uV)"]
    for name, std_uv in zip(facts["channels"], facts["std_uv"], strict=True):
        use = "decoding" if name in facts["posterior"] else "blinks" if name in facts["frontal"] else ""
        remark = "no samples" if std_uv is None else "flat or railed" if std_uv == 0 else use
        lines.append(f"{name:<{width}}  {'' if std_uv is None else f'{std_uv:.2f}':>10}  {remark}".rstrip())
    return lines + _left_out(facts["left_out"])


def _left_out(columns: list[dict[str, str]]) -> list[str]:
    names = defaultdict(list)
    for column in columns:
        names[column["why"]].append(column["name"])
    lines = ["", "Left out; --keep NAME takes one back"] if names else []
    for why, some in names.items():
        lines += textwrap.wrap(f"{why}: {', '.join(some)}", 100, initial_indent="  ", subsequent_indent="    ")
    return lines


def _printable(line: str) -> str:
    """A file's text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in line)
