"""`evaluate`: score the engine against the cues in recordings."""

from __future__ import annotations

import argparse
import json
import logging
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bci_online.cli import flags
from bci_online.errors import InputError

if TYPE_CHECKING:
    from calibration.evaluation.scoring import Score

log = logging.getLogger(__name__)

_COLUMNS = {
    "trials": ("Trials", "{}"),
    "accuracy": ("Accuracy", "{:.1%}"),
    "bits_per_minute": ("Bits/min", "{:.1f}"),
    "bits_per_minute_no_shift": ("Without gaze shift", "{:.1f}"),
    "correct": ("Correct", "{:.1%}"),
    "wrong": ("Wrong", "{:.1%}"),
    "latency_s": ("Latency", "{:.2f} s"),
    "false_per_minute": ("False/min", "{:.2f}"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_files(parser, "recordings with cues such as 13Hz and rest")
    parser.add_argument(
        "--skip", type=flags.number, metavar="S", help="start the --window this long after each cue (default: 0)"
    )
    parser.add_argument("--reject-blinks", action="store_true", help="leave out trials that contain a blink")
    flags.add_cues(parser)
    flags.add_decoding(parser)
    flags.add_hints(parser)
    flags.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.cli.builders import builder_for
    from bci_online.cli.progress import track
    from bci_online.cli.recordings import read_cued, targets_of, warn_of_unscored, without_blinking
    from bci_online.decoding.catalogue import require_channels, task_for
    from calibration.evaluation.scoring import Score, score_self_paced, score_windows

    profile = flags.profile_from(arguments)
    settings = flags.settings_from(arguments, profile)
    window_s, skip_s, build = settings.decoder.window_s, arguments.skip or 0.0, builder_for(profile)
    if arguments.skip is not None and not window_s:
        raise InputError("--skip places a fixed window, so it needs --window too.")
    if window_s and "," in (arguments.window or ""):
        log.warning(
            "--window %s is read as one window of %g s. For several, use: bci-online results FILE --windows 2,5",
            *(arguments.window, window_s),
        )
    files = read_cued(arguments, settings, profile, lengths=not window_s)
    targets_hz = targets_of(arguments, files) or (profile and profile.targets_hz) or settings.speller.targets_hz
    if arguments.reject_blinks:
        files = without_blinking(files, settings, (skip_s, skip_s + window_s) if window_s else None)
    scores = []
    for file in track(files, "Decoding"):
        require_channels(task_for(file.recording.signal, targets_hz, settings, profile), file.recording.signal)
        if window_s:
            scores.append(
                score_windows(file.recording, file.cues, targets_hz, settings, window_s, skip_s, profile, build)
            )
        else:
            scores.append(score_self_paced(file.recording, file.cues, targets_hz, settings, profile, build))

    total = sum(scores, Score())
    warn_of_unscored(files, len(total.trials), window_s and skip_s + window_s)

    rows = [
        {"file": str(file.path), "simulated": file.recording.simulated, **_figures(score, len(targets_hz), window_s)}
        for file, score in zip(files, scores, strict=True)
    ]
    pooled = _figures(total, len(targets_hz), window_s)
    if arguments.json:
        method = {"decoder": settings.decoder.name, "window_s": window_s, "skip_s": skip_s if window_s else None}
        simulated = any(row["simulated"] for row in rows)
        print(json.dumps({**pooled, **method, "simulated": simulated, "targets": targets_hz, "files": rows}))
    else:
        pace = f"a window of {window_s:g} s, from {skip_s:g} s after each cue" if window_s else "self-paced"
        print(f"Decoder {settings.decoder.name}, {pace}.")
        _print_table(rows, pooled)


def _figures(score: Score, n_targets: int, window_s: float | None) -> dict[str, Any]:
    from calibration.evaluation.scoring import GAZE_SHIFT_S, bits_per_minute

    if not window_s:
        return {
            "trials": len(score.trials),
            "correct": score.correct,
            "wrong": score.wrong,
            "latency_s": score.latency_s,
            "false_per_minute": score.false_per_minute,
        }
    return {
        "trials": len(score.trials),
        "accuracy": score.correct,
        "bits_per_minute": bits_per_minute(n_targets, score.correct or 0, window_s + GAZE_SHIFT_S),
        "bits_per_minute_no_shift": bits_per_minute(n_targets, score.correct or 0, window_s),
    }


def _print_table(rows: list[dict[str, Any]], pooled: dict[str, Any]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def cells(figures: dict[str, Any]) -> list[str]:
        return ["-" if figures[key] is None else _COLUMNS[key][1].format(figures[key]) for key in pooled]

    table = Table(box=box.SIMPLE_HEAD)
    table.add_column("File", overflow="fold")
    for key in pooled:
        table.add_column(_COLUMNS[key][0], justify="right")
    for row in rows:
        table.add_row(Text(Path(row["file"]).name + (" (simulated)" if row["simulated"] else "")), *cells(row))
    if len(rows) > 1:
        simulated = sum(row["simulated"] for row in rows)
        table.add_row(f"All ({simulated} simulated)" if simulated else "All", *cells(pooled), style="bold")
    Console().print(table)
