"""`calibrate`: fit a profile to a person, in a guided run or from cued recordings."""

from __future__ import annotations

import argparse
import json
import logging
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.cli.asking import agrees, may_ask
from bci_online.errors import InputError

if TYPE_CHECKING:
    from bci_online.config import Settings
    from bci_online.live.options import Options
    from bci_online.recording.recording import Recording
    from calibration.fitting import Fitted

log = logging.getLogger(__name__)

OFFER = "Other frequencies may work better for you. Trying twelve of them takes three minutes."
BOXES = {"speller": 6, "robot": 4}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_files(parser, "one person's cued recordings", nargs="*")
    parser.add_argument(
        "--output", type=flags.path, metavar="PROFILE", help="where to write the profile; needed with files"
    )
    parser.add_argument(
        "--skip", type=flags.number, metavar="S", help="the response begins this long after each cue (default: 0.14)"
    )
    parser.add_argument("--reject-blinks", action="store_true", help="leave out trials that contain a blink")
    flags.add_cues(parser)
    flags.add_decoding(parser)
    group = parser.add_argument_group("a guided run, where no file is given")
    group.add_argument(
        "--app", choices=("speller", "robot"), default="speller", help="whose boxes to calibrate (default: speller)"
    )
    group.add_argument("--imagery", type=int, choices=(2, 4), help="steer the robot by imagining this many movements")
    group.add_argument("--rounds", type=flags.count, metavar="N", help="ask for each target this many times")
    group.add_argument(
        "--find-frequencies", action="store_true", help="try twelve frequencies, and keep the six that work best"
    )
    group.add_argument(
        "--save-settings", action="store_true", help="save this run's settings for later commands, without asking"
    )
    flags.add_saved(parser)
    flags.add_layout(parser)
    flags.add_person(parser)
    flags.add_source(parser)
    flags.add_screen(parser)
    flags.add_recording(parser)
    flags.add_hints(parser)
    flags.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.cli.progress import track
    from bci_online.live.lock import locked
    from bci_online.paths import person_folder
    from bci_online.recording.read import hints_in, read_recording

    settings = flags.settings_from(arguments)
    _check(arguments, settings)
    app = "robot" if arguments.imagery else arguments.app
    if arguments.files:
        hints = hints_in(settings.source)
        recordings = {path: read_recording(path, hints) for path in track(arguments.files, "Reading")}
        _save({app: _fit(recordings, arguments, settings)}, arguments, own=False)
        return
    options = flags.options_from(arguments, app)
    with locked(person_folder(options.person)):
        _guide(options, arguments, settings)


def _guide(options: Options, arguments: argparse.Namespace, settings: Settings) -> None:
    from bci_online.cli.remembering import offer_to_save
    from calibration.guided.run import record_trials

    app, own = options.name, options.own_eeg or not arguments.output
    if arguments.find_frequencies:
        fits = _with_best_frequencies(options, arguments)
    else:
        recording = record_trials(options, arguments.imagery, arguments.rounds)
        fits = {app: _fit({Path("the guided run"): recording}, arguments, settings)}
    _save(fits, arguments, own)
    offer_to_save(options, arguments)
    if not arguments.find_frequencies and fits[app].weak and _wants_other_frequencies(arguments):
        _save(_with_best_frequencies(options, arguments), arguments, own)


def _save(fits: dict[str, Fitted], arguments: argparse.Namespace, own: bool) -> None:
    """Saves each app's profile, and tells of the first."""
    from bci_online.live.own_profile import save_calibration
    from bci_online.paths import profile_path

    first, saved = next(iter(fits.values())), {}
    if arguments.output:
        saved[arguments.output] = "Use it with --profile."
    for app, fitted in fits.items():
        path = profile_path(app, arguments.person) if own else None
        save_calibration(fitted.profile, arguments.output if fitted is first else None, path)
        if path:
            saved[path] = f"`bci-online {app}` will load it."
    summary = first.summary if arguments.files or not first.speeds else f"{first.summary}\n\n{first.speeds}"
    if arguments.json:
        described = first.profile.model_dump(include={"decoder", "targets_hz", "channels"})
        print(json.dumps({**described, "profile": str(next(iter(saved))), "summary": summary}))
        return
    print(f"{summary}\n")
    for path, use in saved.items():
        print(f"The profile is saved as {path}. {use}")


def _wants_other_frequencies(arguments: argparse.Namespace) -> bool:
    if not may_ask(arguments):
        log.info("%s To do so, add --find-frequencies to this command.", OFFER)
        return False
    return agrees(f"{OFFER} Try them now?")


def _with_best_frequencies(options: Options, arguments: argparse.Namespace) -> dict[str, Fitted]:
    from bci_online.cli.progress import track
    from calibration.evaluation.cues import read_cues
    from calibration.fitting import fit
    from calibration.fitting.frequencies import DOZEN_HZ, ranked
    from calibration.fitting.phase import VISUAL_DELAY_S
    from calibration.guided.run import record_trials

    # The run before this one may have used the name that was given for the recording.
    record = options.record if arguments.find_frequencies else None
    recording = record_trials(replace(options, targets_hz=DOZEN_HZ, record=record), None, arguments.rounds, True)
    cued, settings = (recording, read_cues(recording)), options.settings
    best_hz = ranked(cued, DOZEN_HZ, settings)
    log.info("Your frequencies, best first: %s Hz.", ", ".join(f"{hz:g}" for hz in best_hz))
    return {
        app: fit(
            [cued], tuple(sorted(best_hz[: BOXES[app]])), settings, VISUAL_DELAY_S, lambda sets: track(sets, "Fitting")
        )
        for app in sorted(BOXES, key=lambda app: app != options.name)
    }


def _check(arguments: argparse.Namespace, settings: Settings) -> None:
    """Before any work, so that nobody sits through a run that cannot be saved."""
    from bci_online.decoding.adaptive.model import NAME
    from bci_online.decoding.catalogue import decoder_named
    from bci_online.decoding.profile import check_writable

    if arguments.files and not arguments.output:
        raise InputError("Say where the profile should go, as in --output profile.json")
    if arguments.profile:
        raise InputError("A calibration starts afresh, so it takes no --profile. Name the new one with --output.")
    if arguments.files and arguments.source:
        raise InputError("Give either recordings, or --source for a guided run.")
    if arguments.find_frequencies and (arguments.files or arguments.targets or arguments.imagery):
        raise InputError("--find-frequencies is a guided run with frequencies of its own. Give it only a --source.")
    played = arguments.files or settings.source.is_file
    if arguments.save_settings and (played or not arguments.saved_settings):
        raise InputError("--save-settings is for a guided run with a headset, and without --no-saved-settings.")
    decoder_named(settings.decoder.name)
    if settings.decoder.name.lower() != NAME:
        log.warning("%s has nothing to fit, so the profile is for %s.", settings.decoder.name, NAME)
    if arguments.output:
        check_writable(arguments.output)


def _fit(recordings: dict[Path, Recording], arguments: argparse.Namespace, settings: Settings) -> Fitted:
    from bci_online.cli.progress import track
    from bci_online.cli.recordings import CuedFile, targets_of, without_blinking
    from bci_online.live.targets import usual_targets
    from calibration.evaluation.cues import parse_codes, read_cues, require_cues
    from calibration.fitting import Fitted, fit
    from calibration.fitting.phase import VISUAL_DELAY_S
    from calibration.guided.protocol import IMAGERY_CLASSES

    codes = parse_codes(arguments.events)
    files = [CuedFile(path, each, read_cues(each, codes, arguments.trial)) for path, each in recordings.items()]
    texts = {note.text.strip().lower() for each in recordings.values() for note in each.annotations}
    if texts & set(IMAGERY_CLASSES) and not any(cue.frequency_hz for file in files for cue in file.cues):
        from calibration.studies.live import fit_imagery

        return Fitted(*fit_imagery(list(recordings.values()), settings), speeds="", weak=False)
    for file in files:
        require_cues(file.recording, file.cues, str(file.path), lengths=True)
    targets_hz = targets_of(arguments, files, usual_targets(settings, arguments.app))
    if arguments.reject_blinks:
        files = without_blinking(files, settings, None)
    cued = [(file.recording, file.cues) for file in files]
    skip_s = VISUAL_DELAY_S if arguments.skip is None else arguments.skip
    return fit(cued, targets_hz, settings, skip_s, lambda sets: track(sets, "Fitting"))
