"""`study`: a recipe's features and classifiers on cued recordings, scored as published and honestly."""

from __future__ import annotations

import argparse
import json
import logging
import re
from collections import Counter
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.cli.folders import require_folder, write_files
from bci_online.errors import InputError, suggest

if TYPE_CHECKING:
    from bci_online.settings.sections import Settings
    from calibration.studies.material import Material
    from calibration.studies.recipe import Recipe

log = logging.getLogger(__name__)

# The key of the recipe that each flag replaces.
_KEY_OF = {
    "classes": "classes",
    "channels": "channels",
    "band": "band_hz",
    "skip": "skip_s",
    "window": "length_s",
    "classifiers": "classifiers",
    "tasks": "tasks",
}


def _whole(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**32:
        raise argparse.ArgumentTypeError(f"{text} should be a whole number of 0 or more")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recipe",
        metavar="RECIPE",
        help="sayilgan-2020, sayilgan-2021, yesilkaya-2023, degirmenci-2023, erkan-2018, imagery, or your own .yaml",
    )
    flags.add_files(parser, "recordings with cues such as 13Hz or left")
    parser.add_argument("--output", type=flags.path, metavar="FOLDER", help="write CSV tables and plots there")
    parser.add_argument("--save", type=flags.path, metavar="PROFILE", help="save the winner, for `robot --profile`")
    parser.add_argument(
        "--people",
        default="name",
        metavar="RULE",
        help="group files into people by: name (the default; p01-run04 is p01's), one, file, folder, or a regex",
    )
    parser.add_argument("--shuffle", action="store_true", help="shuffle the labels, to see what chance looks like")
    parser.add_argument(
        "--seed", type=_whole, default=0, metavar="N", help="the seed for all random choices (default: 0)"
    )
    parser.add_argument("--jobs", type=_whole, default=0, metavar="N", help="processes to use (default: all cores)")
    parser.add_argument("--reject-blinks", action="store_true", help="leave out trials that contain a blink")
    parser.add_argument("--events", metavar="T1=left,2=30", help="the class, or rest, that each marker stands for")
    parser.add_argument("--trial", type=flags.positive, metavar="S", help="the length of a trial whose marker has none")
    group = parser.add_argument_group("in place of the recipe's")
    group.add_argument("--pipelines", metavar="NAME,...", help="run only these; the first is the main result")
    group.add_argument("--classes", "--targets", metavar="left,right", help="the cues to tell apart")
    group.add_argument("--channels", metavar="C3,Cz,C4", help="use these channels")
    group.add_argument("--band", metavar="8,30", help="keep only this band of frequencies, in Hz")
    group.add_argument("--skip", type=flags.number, metavar="S", help="start each trial this long after its cue")
    group.add_argument("--window", type=flags.positive, metavar="S", help="use this much of each trial")
    group.add_argument("--classifiers", metavar="NAME,...", help="such as lda,svm-linear or matlab-2022")
    group.add_argument("--tasks", metavar="all,three,two,pairs", help="which sets of classes to try")
    flags.add_config(parser)
    flags.add_hints(parser)
    flags.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    from joblib import cpu_count

    from bci_online.cli.progress import track
    from calibration.studies import report
    from calibration.studies.study import run_study

    # --window is a trial's length here, and not that of a paced selection.
    settings = flags.settings_from(argparse.Namespace(**{**vars(arguments), "window": None}))
    recipe = _recipe(arguments)
    _check_outputs(arguments)
    material = _material(arguments, recipe, settings)
    jobs = min(arguments.jobs or cpu_count(), cpu_count())
    study = run_study(
        material, recipe, settings, seed=arguments.seed, shuffle=arguments.shuffle, jobs=jobs, track=track
    )
    if arguments.json:
        print(json.dumps({**report.as_json(study, material), "recipe": arguments.recipe}), flush=True)
    else:
        report.print_tables(study, material, recipe)
    if arguments.output:
        from calibration.studies.plots import png_files

        write_files(arguments.output, {**report.csv_files(study, material.simulated), **png_files(study)})
    if arguments.save:
        from bci_online.decoding.profile import save_profile
        from calibration.studies.live import fit_profile

        if len(material.people) > 1:
            log.warning(
                "The profile is fitted to %d people at once. One person's files suit them better.", len(material.people)
            )
        profile, summary = fit_profile(material, study, settings, arguments.seed)
        save_profile(profile, arguments.save)
        log.info(
            '%s\nSaved. To drive with it, add to your `bci-online robot` command: --profile "%s"',
            summary,
            arguments.save,
        )


def _recipe(arguments: argparse.Namespace) -> Recipe:
    from bci_online.settings.reading import split_list
    from calibration.studies.recipe import load_recipe

    changes = {key: value for flag, key in _KEY_OF.items() if (value := getattr(arguments, flag)) is not None}
    if arguments.band:
        changes["band_hz"] = arguments.band.lower().removesuffix("hz").replace("-", ";")
    recipe = load_recipe(arguments.recipe, changes)
    names = split_list(arguments.pipelines or "") or list(recipe.pipelines)
    for name in names:
        if name not in recipe.pipelines:
            raise InputError(f'The recipe has no pipeline "{name}". {suggest(name, recipe.pipelines)}')
    return recipe.model_copy(update={"pipelines": {name: recipe.pipelines[name] for name in names}})


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Before the minutes of work, not after."""
    from bci_online.decoding.profile import check_writable

    if arguments.output:
        require_folder(arguments.output)
    if arguments.save and arguments.shuffle:
        raise InputError("A model chosen on shuffled labels is of no use. Leave out --shuffle or --save.")
    if arguments.save:
        check_writable(arguments.save)


def _material(arguments: argparse.Namespace, recipe: Recipe, settings: Settings) -> Material:
    from bci_online.cli.progress import track
    from bci_online.recording.read import hints_in
    from calibration.studies.labels import parse_events
    from calibration.studies.layouts import read_study_file
    from calibration.studies.material import StudyRecording
    from calibration.studies.people import people_of
    from calibration.studies.trials import gather

    events, hints = parse_events(arguments.events), hints_in(settings.source)
    # A holdout tests the last file, and a shell lists Competition_test before Competition_train.
    paths = sorted(arguments.files, key=lambda path: bool(re.search(r"(?<![a-z])test(?![a-z])", path.name.lower())))
    files = list(zip(paths, people_of(paths, arguments.people), strict=True))
    runs = [StudyRecording(str(path), person, read_study_file(path, hints)) for path, person in track(files, "Reading")]
    if len(runs) > 1:
        counts = Counter(run.person for run in runs)
        listed = ", ".join(f"{person} ({count})" for person, count in counts.items())
        log.info("People, with their files: %s. --people groups them otherwise.", listed)
    blinks_s = {}
    if arguments.reject_blinks:
        from calibration.fitting.blinks import blink_times

        blinks_s = {run.name: list(blink_times(run.recording, settings)) for run in track(runs, "Finding blinks")}
    insisted = [key for key in ("classes", "channels") if getattr(arguments, key)]
    return gather(runs, recipe, settings, events=events, trial_s=arguments.trial, insisted=insisted, blinks_s=blinks_s)
