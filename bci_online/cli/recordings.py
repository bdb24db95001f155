"""Reading the recordings that a command was given, with their own settings or their cues."""

import argparse
import json
import logging
from dataclasses import dataclass, replace
from pathlib import Path

from bci_online.cli import flags
from bci_online.cli.progress import track
from bci_online.decoding.profile import Profile, imagery_targets, parse_profile
from bci_online.decoding.targets import covers, find_target, listed, require_distinct
from bci_online.errors import InputError
from bci_online.recording.read import hints_in, read_recording
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings, default_settings
from calibration.evaluation.cues import Cue, at_each_phase, cued_targets, parse_codes, read_cues, require_cues
from devices.speller import grid

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class CuedFile:
    path: Path
    recording: Recording
    cues: list[Cue]


def opened(path: Path, arguments: argparse.Namespace) -> tuple[Recording, Settings, Profile | None]:
    """A recording with the settings and profile to run it by: a live run's own, under the flags."""
    profile = flags.profile_from(arguments)
    settings = flags.settings_from(arguments, profile)
    recording = read_recording(path, hints_in(settings.source))
    if live := recording.run:
        settings = flags.settings_from(arguments, profile, default_settings().changed(live.settings, f'"{path}"'))
        # The run's own profile belongs to the run's own decoder and channels.
        if (
            live.profile
            and not (profile or arguments.channels)
            and settings.decoder.name == live.profile.get("decoder")
        ):
            profile = parse_profile(json.dumps(live.profile), f'The profile inside "{path}"')
    return recording, settings, profile


def read_cued(
    arguments: argparse.Namespace, settings: Settings, profile: Profile | None, *, lengths: bool
) -> list[CuedFile]:
    """Each of `arguments.files`, which must have cues: with `lengths`, cues of known length."""
    hints = hints_in(settings.source)
    return [
        cued_file(path, read_recording(path, hints), arguments, profile, lengths=lengths)
        for path in track(arguments.files, "Reading")
    ]


def cued_file(
    path: Path, recording: Recording, arguments: argparse.Namespace, profile: Profile | None, *, lengths: bool
) -> CuedFile:
    """The recording with its cues, which it must have."""
    # To an imagery profile, a cue such as `left` means the target that the movement stands for.
    codes = {movement: f"{hz}hz" for movement, hz in imagery_targets(profile).items()}
    cues = read_cues(recording, codes | parse_codes(arguments.events), arguments.trial)
    require_cues(recording, cues, str(path), lengths=lengths)
    return CuedFile(path, recording, cues)


def warn_of_unscored(files: list[CuedFile], scored: int, window_ends_s: float | None) -> None:
    """`scored` counts the trials that were, and a fixed window ends `window_ends_s` after each cue."""
    if window_ends_s and not scored:
        raise InputError("No trial has a window that ends inside its recording. Shorten --window or --skip.")
    trials = [cue for file in files for cue in file.cues if cue.frequency_hz is not None]
    if not trials:
        log.warning(
            "No cue names a target, so only rest is scored. Map markers with --events; imagery needs its --profile."
        )
    if left_out := len(trials) - scored:
        log.warning(
            "%d of %d trials are left out: they are at no target, or the recording ends.", left_out, len(trials)
        )
    if window_ends_s and any(0 < cue.duration_s < window_ends_s - 0.01 for cue in trials):
        log.warning("The window runs past the end of some trials. Shorten --window or --skip.")


def targets_of(
    arguments: argparse.Namespace, files: list[CuedFile], boxes_hz: tuple[float, ...] = ()
) -> tuple[float, ...]:
    """Those of --targets, or else of the cues, in their boxes' order if it is known. None where all cues are rest."""
    cues = [cue for file in files for cue in file.cues]
    cued, given = cued_targets(cues), flags.targets_from(arguments)
    require_distinct(given or ())
    if given and cued and all(find_target(target, given) is None for target in cued):
        raise InputError(f"No cue is at one of the targets {listed(given)} Hz. The cues are at {listed(cued)} Hz.")
    shown = (run.targets_hz for file in files if (run := file.recording.run))
    fitting = (boxes for boxes in (boxes_hz, *shown) if cued and covers(boxes, cued))
    # Of the keyboard's many boxes, only some are ever cued.
    whole = (boxes for boxes in fitting if covers(cued, boxes) or boxes == grid.TARGETS_HZ)
    return at_each_phase(given or next(whole, cued), cues)


def without_blinking(files: list[CuedFile], settings: Settings, span_s: tuple[float, float] | None) -> list[CuedFile]:
    """FAR: leaves out the trials that hold a blink. Rest stays whole, because resting people blink."""
    from calibration.fitting.blinks import without_blinks

    kept = []
    for file in files:
        clean = without_blinks(file.recording, file.cues, settings, span_s)
        kept.append(replace(file, cues=[cue for cue in file.cues if cue.frequency_hz is None or cue in clean]))
    log.info(
        "%d trials hold a blink, and are left out.",
        sum(len(a.cues) - len(b.cues) for a, b in zip(files, kept, strict=True)),
    )
    return kept
