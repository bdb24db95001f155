"""`results`: tables and figures across people, from experiments or from any cued recordings."""

from __future__ import annotations

import argparse
import json
import logging
from pathlib import Path
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.errors import InputError

if TYPE_CHECKING:
    from bci_online.cli.recordings import CuedFile
    from bci_online.decoding.profile import Profile
    from bci_online.settings.sections import Settings
    from calibration.experiments.protocol import Experiment
    from calibration.experiments.scores import Row

log = logging.getLogger(__name__)

# What a folder is searched for. CSV is not among them, because the results themselves are.
SUFFIXES = (".xdf", ".edf", ".bdf", ".gdf", ".fif", ".vhdr", ".set", ".mat")
DEFAULT_GRID = "erkan-cued"
OTHER_RECORDINGS = "cued"  # names the table of those that no experiment made


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_files(parser, "recordings of experiments, recordings with cues such as 13Hz, or folders of them")
    parser.add_argument(
        "--output", type=flags.path, metavar="DIR", help="write CSV tables, figures and an HTML page there"
    )
    flags.add_json(parser)
    group = parser.add_argument_group("for cued recordings")
    group.add_argument("--windows", metavar="0.5,1,2", help="the windows, in seconds (default: the protocol's)")
    group.add_argument("--decoders", metavar="cca,mec", help="the decoders (default: the protocol's)")
    group.add_argument(
        "--skip", type=flags.number, default=0.0, metavar="S", help="start each window this long after its cue"
    )
    group.add_argument(
        "--people",
        default="name",
        metavar="RULE",
        help="group other programs' files by: name (the default; p01-2 is p01's), one, file, folder, or a regex",
    )
    flags.add_cues(parser)
    flags.add_decoding(parser)
    flags.add_hints(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.cli.folders import require_folder, write_files
    from bci_online.cli.progress import track
    from bci_online.cli.recordings import cued_file
    from bci_online.recording.read import hints_in, read_recording
    from calibration.experiments.records import recorded
    from calibration.experiments.scores import attempt_rows, goal_rows, grouped, in_order, mean_rows
    from calibration.experiments.tables import print_tables

    profile, levels = flags.profile_from(arguments), flags.levels_from(arguments)
    settings = flags.settings_from(arguments, profile)
    if arguments.output:
        require_folder(arguments.output)
    attempted, cued = [], []
    for path in track(_recordings(arguments.files), "Reading"):
        recording = read_recording(path, hints_in(settings.source))
        own = recorded(path, recording)
        if own and own.part.protocol.task != "cued":
            attempted.append(own)
        elif not own or own.cues:
            cued.append(
                (own.part.protocol if own else None, cued_file(path, recording, arguments, profile, lengths=False))
            )
    if attempted and not cued and (levels or arguments.skip):
        log.warning("These selections were made live, so no other window or decoder can be applied to them.")
    rows = attempt_rows(attempted)
    for alike in grouped(cued, lambda pair: pair[0] and pair[0].name).values():
        rows += _grid([file for _, file in alike], alike[0][0], arguments, settings, profile)
    if not (rows := in_order(rows)):
        raise InputError("Nothing in these recordings was finished. To resume an experiment, run its command again.")
    if arguments.json:
        print(json.dumps({"rows": rows, "means": mean_rows(rows)}), flush=True)
    else:
        print_tables(rows)
    if arguments.output:
        from calibration.experiments.files import result_files

        write_files(arguments.output, result_files(rows, in_order(goal_rows(attempted))))
    elif not arguments.json:
        log.info("For CSV tables, figures and an HTML page, add --output DIR.")


def _recordings(given: list[Path]) -> list[Path]:
    """With each folder's recordings in its place, and none twice."""
    paths: dict[Path, Path] = {}
    for path in given:
        found = (
            sorted(each for each in path.rglob("[!.]*") if each.suffix.lower() in SUFFIXES) if path.is_dir() else [path]
        )
        for each in found:
            paths.setdefault(each.resolve(), each)
    if not paths:
        raise InputError(f'"{given[0]}" holds no {", ".join(SUFFIXES)} file. Check the folder, or name the files.')
    return list(paths.values())


def _grid(
    files: list[CuedFile],
    protocol: Experiment | None,
    arguments: argparse.Namespace,
    settings: Settings,
    profile: Profile | None,
) -> list[Row]:
    """A row for each person, decoder and window."""
    from bci_online.cli.builders import builder_for
    from bci_online.cli.progress import track
    from bci_online.cli.recordings import targets_of, warn_of_unscored
    from bci_online.decoding.catalogue import require_channels, task_for
    from calibration.evaluation.scoring import Score
    from calibration.experiments.grid import score_grid
    from calibration.experiments.scores import Cell, cued_row
    from calibration.studies.people import people_of

    name, windows_of = (
        protocol.name if protocol else OTHER_RECORDINGS,
        _windows_by_decoder(protocol, arguments, settings),
    )
    if protocol:
        settings = settings.changed(protocol.settings, f'the protocol "{name}"')
    if not (targets_hz := targets_of(arguments, files)):
        raise InputError("No cue names a target. Map the markers with --events, as in --events 1=30,2=20,9=rest")
    scores: dict[Cell, Score] = {}
    for file, decoder in track([(file, decoder) for file in files for decoder in windows_of], "Decoding"):
        recording, own = file.recording, settings.changed({"decoder": {"name": decoder}})
        person = (recording.run and recording.run.person) or people_of([file.path], arguments.people)[0]
        require_channels(task_for(recording.signal, targets_hz, own, profile), recording.signal)
        windows_s, build = windows_of[decoder], builder_for(profile)
        each = score_grid(recording, file.cues, targets_hz, own, windows_s, arguments.skip, profile, build)
        for window_s, score in zip(windows_s, each, strict=True):
            cell = Cell(name, "cued", recording.simulated, person, None, decoder, window_s, len(targets_hz))
            scores[cell] = scores.get(cell, Score()) + score
    longest = max(scores, key=lambda cell: cell.window_s or 0)
    alike = (cell for cell in scores if (cell.decoder, cell.window_s) == (longest.decoder, longest.window_s))
    warn_of_unscored(files, sum(len(scores[cell].trials) for cell in alike), arguments.skip + (longest.window_s or 0))
    return [{**cued_row(cell, score), "skip_s": arguments.skip} for cell, score in scores.items()]


def _windows_by_decoder(
    protocol: Experiment | None, arguments: argparse.Namespace, settings: Settings
) -> dict[str, list[float]]:
    """The flags' grid. What they leave open is the protocol's, or else the thesis's; a profile brings its decoder."""
    from calibration.experiments.protocol import Factors, load_protocol

    thesis = load_protocol(DEFAULT_GRID, settings)
    levels = ({"decoder": [settings.decoder.name]} if arguments.profile else {}) | flags.levels_from(arguments)
    windows_of: dict[str, dict[float, None]] = {}
    for condition in (protocol or thesis).conditions:
        windows_s = [condition.window_s] if condition.window_s else [each.window_s for each in thesis.conditions]
        own = Factors.model_validate({"decoder": [condition.decoder or settings.decoder.name], "window_s": windows_s})
        for each in own.crossed(levels):
            windows_of.setdefault(str(each.decoder), {})[each.window_s or 0] = None
    return {decoder: list(windows_s) for decoder, windows_s in windows_of.items()}
