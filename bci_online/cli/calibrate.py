"""`calibrate`: fit a profile to a person, in a guided run or from cued recordings."""

from __future__ import annotations

import argparse
import json
import logging
from pathlib import Path
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.cli.asking import agrees, may_ask
from bci_online.errors import InputError
from translation import _

if TYPE_CHECKING:
    from bci_online.recording.recording import Recording
    from bci_online.settings.sections import Settings
    from calibration.fitting import Fitted
    from calibration.workflow import Calibrated

log = logging.getLogger(__name__)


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
    from bci_online.cli.remembering import offer_to_save
    from bci_online.live.own_profile import save_calibration
    from bci_online.recording.read import hints_in, read_recording
    from calibration.workflow import Calibrated, GuidedCalibration

    settings = flags.settings_from(arguments)
    _check(arguments, settings)
    if arguments.files:
        hints = hints_in(settings.source)
        recordings = {path: read_recording(path, hints) for path in track(arguments.files, _("Reading"))}
        fitted = _fit(recordings, arguments, settings)
        save_calibration(fitted.profile, arguments.output, None)
        _tell(Calibrated(fitted, {arguments.output: None}), arguments)
        return
    options = flags.options_from(arguments, "robot" if arguments.imagery else arguments.app)
    results = GuidedCalibration(
        options=options,
        fit_run=lambda recording: _fit({Path("the guided run"): recording}, arguments, settings),
        wants_others=lambda offer: _wants_other_frequencies(offer, arguments),
        imagery=arguments.imagery,
        rounds=arguments.rounds,
        find_frequencies=arguments.find_frequencies,
        output=arguments.output,
        track=lambda sets: track(sets, _("Fitting")),
    ).results()
    for number, calibrated in enumerate(results):
        _tell(calibrated, arguments)
        if number == 0:
            offer_to_save(options, arguments)


def _tell(calibrated: Calibrated, arguments: argparse.Namespace) -> None:
    fitted, saved = calibrated.fitted, calibrated.saved
    summary = fitted.summary if arguments.files or not fitted.speeds else f"{fitted.summary}\n\n{fitted.speeds}"
    if arguments.json:
        described = fitted.profile.model_dump(include={"decoder", "targets_hz", "channels"})
        verdict = {"summary": summary, "weak": fitted.weak, "layout": None if arguments.files else fitted.layout}
        print(json.dumps({**described, "profile": str(next(iter(saved))), **verdict}))
        return
    print(f"{summary}\n")
    for path, app in saved.items():
        use = _("`bci-online {}` will load it.", app) if app else _("Use it with --profile.")
        print(_("The profile is saved as {}.", path), use)


def _wants_other_frequencies(offer: str, arguments: argparse.Namespace) -> bool:
    if not may_ask(arguments):
        log.info("%s %s", offer, _("To do so, add --find-frequencies to this command."))
        return False
    return agrees(f"{offer} {_('Try them now?')}")


def _check(arguments: argparse.Namespace, settings: Settings) -> None:
    """Before any work, so that nobody sits through a run that cannot be saved."""
    from bci_online.decoding.adaptive.model import NAME
    from bci_online.decoding.catalogue import decoder_named
    from bci_online.decoding.profile import check_writable

    if arguments.files and not arguments.output:
        raise InputError(_("Say where the profile should go, as in --output profile.json"))
    if arguments.profile:
        raise InputError(_("A calibration starts afresh, so it takes no --profile. Name the new one with --output."))
    if arguments.files and arguments.source:
        raise InputError(_("Give either recordings, or --source for a guided run."))
    if arguments.find_frequencies and (arguments.files or arguments.targets or arguments.imagery):
        raise InputError(_("--find-frequencies is a guided run with frequencies of its own. Give it only a --source."))
    played = arguments.files or settings.source.is_file
    if arguments.save_settings and (played or not arguments.saved_settings):
        raise InputError(_("--save-settings is for a guided run with a headset, and without --no-saved-settings."))
    decoder_named(settings.decoder.name)
    if settings.decoder.name.lower() != NAME:
        log.warning(_("{0} has nothing to fit, so the profile is for {1}.", settings.decoder.name, NAME))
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
    return fit(cued, targets_hz, settings, skip_s, lambda sets: track(sets, _("Fitting")))
