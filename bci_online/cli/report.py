"""`report`: a recording and what the engine made of it, as one HTML file."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.errors import InputError

if TYPE_CHECKING:
    from calibration.evaluation.report.analysis import Analysis

_STRIDE = 10_000  # samples to a step of the progress bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=flags.path, metavar="FILE", help="a recording in any format that `info` opens")
    parser.add_argument(
        "--output", type=flags.path, metavar="HTML", help="where to write it (default: here, named after the recording)"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace HTML even if it is not an earlier report")
    parser.add_argument(
        "--skip",
        type=flags.number,
        default=0.0,
        metavar="S",
        help="start the fixed windows this long after each cue (default: 0)",
    )
    flags.add_switch(parser)
    flags.add_cues(parser)
    flags.add_decoding(parser)
    flags.add_hints(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.recording.output import check_free, drafted
    from calibration.evaluation.report.page import is_report, render

    output = arguments.output or Path(f"{arguments.file.stem}.html")
    if output.suffix.lower() not in ("", ".html", ".htm"):
        raise InputError(f'A report is a web page, and "{output}" is not named like one. End --output with .html')
    check_free(output, arguments.file, arguments.overwrite or is_report(output))
    page = render(_analyse(arguments))
    with drafted(output) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")
    print(f"Wrote {output}")


def _analyse(arguments: argparse.Namespace) -> Analysis:
    from bci_online.acquisition.mains import mains_of
    from bci_online.cli.builders import builder_for
    from bci_online.cli.progress import track
    from bci_online.cli.recordings import opened
    from bci_online.engine import Engine
    from bci_online.events import Event, from_outside
    from calibration.evaluation.cues import cued_targets, parse_codes, read_cues
    from calibration.evaluation.report.analysis import Analysis, WindowScore, window_lengths
    from calibration.evaluation.scoring import score_windows

    recording, settings, profile = opened(arguments.file, arguments)
    if not recording.duration_s:
        raise InputError(f'"{arguments.file}" holds no samples, so there is nothing to report.')
    live, build = recording.run, builder_for(profile)
    cues = read_cues(recording, parse_codes(arguments.events), arguments.trial)
    own_targets = live.targets_hz if live else cued_targets(cues) or (profile.targets_hz if profile else ())
    targets_hz = flags.targets_from(arguments) or own_targets or settings.speller.targets_hz
    # Nobody worked the switch in other programs' recordings, nor in a calibration.
    steered = live if live and live.app != "calibrate" else None
    if not steered and not arguments.switch:
        settings = settings.changed({"switch": {"mode": "none"}})
    engine = Engine(recording.signal, targets_hz, settings, profile, build)
    starts_on = engine.switcher.active

    is_live = steered is not None and not flags.changes_decoding(arguments)
    happened: list[Event] = [event for event in live.events if is_live or from_outside(event)] if live else []
    if not is_live:
        length = recording.samples_uv.shape[1]
        for end in track(range(length % _STRIDE, length + 1, _STRIDE), "Replaying"):
            inputs = [i for i in steered.inputs if end - _STRIDE < i[0] <= end] if steered else []
            happened += engine.replay(recording.samples_uv[:, :end], inputs)

    windows = []
    for length_s in track(window_lengths(cues, arguments.skip) if engine.decoder else [], "Scoring windows"):
        score = score_windows(recording, cues, targets_hz, settings, length_s, arguments.skip, profile, build)
        windows += [WindowScore(length_s, score, len(targets_hz))] if score.trials else []
    return Analysis(
        name=arguments.file.name,
        recording=recording,
        targets_hz=tuple(targets_hz),
        decoder=settings.decoder.name,
        decoded=engine.task.channels,
        frontal=engine.frontal,
        mains_hz=mains_of(recording.samples_uv, recording.signal.rate_hz, settings.source.mains_hz),
        happened=happened,
        is_live=is_live,
        starts_on=starts_on,
        cues=cues,
        windows=windows,
        skip_s=arguments.skip,
    )
