"""Flags that several commands share, and the settings that they add up to."""

from __future__ import annotations

import argparse
import glob
import logging
import math
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bci_online.errors import InputError
from translation import N_, _, set_language

if TYPE_CHECKING:
    from bci_online.decoding.profile import Profile
    from bci_online.live.options import Options
    from bci_online.settings.saving import Saved
    from bci_online.settings.sections import Settings

log = logging.getLogger(__name__)

# The setting that each flag overrides.
_SETTING_OF = {
    "source": "source.name",
    "port": "source.port",
    "names": "source.names",
    "rate": "source.rate_hz",
    "unit": "source.unit",
    "keep": "source.keep",
    "stream": "source.stream",
    "channels": "channels.decode",
    "decoder": "decoder.name",
    "caution": "decoder.caution",
    "window": "decoder.window_s",
    "switch": "switch.mode",
    "layout": "speller.layout",
    "robot": "robot.name",
    "screen": "screen.backend",
    "fullscreen": "screen.fullscreen",
}
_FILES_ONLY = {
    "keep": N_("An LSL stream keeps every channel if --names names them all."),
    "stream": N_("Choose an LSL stream with --source lsl:NAME."),
}


def number(text: str) -> float:
    """A finite number of zero or more, with a decimal point or comma."""
    value = float(text.replace(",", "."))
    if not math.isfinite(value) or value < 0:
        raise argparse.ArgumentTypeError(f"{text} should be a number of 0 or more")
    return value


def positive(text: str) -> float:
    if (value := number(text)) == 0:
        raise argparse.ArgumentTypeError("it should be more than 0")
    return value


def count(text: str) -> int:
    if (value := int(text)) < 1:
        raise argparse.ArgumentTypeError("it should be 1 or more")
    return value


def path(text: str) -> Path:
    """Windows' shells leave a leading ~ to the program."""
    return Path.home() / text[2:] if text.startswith(("~/", f"~{os.sep}")) else Path(text)


class _Files(argparse.Action):
    """They leave * and ? to it too. A pattern that matches nothing is kept, for the error that it will bring."""

    def __call__(self, parser: Any, arguments: argparse.Namespace, values: Any, flag: str | None = None) -> None:
        arguments.files = [found for given in values for found in _matches(given) or [given]]


def _matches(given: Path) -> list[Path]:
    if os.path.lexists(given):
        return []
    # Brackets are common in names, and nobody on Windows means a set of letters by them.
    return sorted(map(Path, glob.glob(str(given).replace("[", "[[]"))))  # noqa: PTH207


def add_files(parser: argparse.ArgumentParser, meaning: str, nargs: str = "+") -> None:
    parser.add_argument("files", nargs=nargs, type=path, action=_Files, metavar="FILE", help=meaning)


def add_config(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--config", type=path, metavar="FILE", help="a YAML file with the settings that you want to change"
    )


def add_saved(parser: argparse.ArgumentParser) -> None:
    """Only a command with this flag loads the settings file in the user's folder."""
    parser.add_argument(
        "--no-saved-settings",
        dest="saved_settings",
        action="store_false",
        help="do not load settings.yaml from your folder",
    )


def add_window_choices(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--no-fullscreen", dest="fullscreen", action="store_false", default=None, help="use an ordinary window"
    )
    group.add_argument("--language", metavar="tr|en", help="the language of the screen, the terminal and the letters")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print results as JSON")


def add_hints(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("if a file or stream does not describe itself fully")
    group.add_argument("--rate", type=positive, metavar="HZ", help="the true sampling rate")
    group.add_argument("--unit", metavar="uV|mV|V|nV", help="the unit of the samples")
    group.add_argument("--names", metavar="O1,Oz,...", help="every channel's 10-20 name, in order; - if unused")
    group.add_argument("--keep", metavar="NAME,...", help="read these columns as EEG, if `info` left them out")
    group.add_argument("--stream", metavar="NAME", help="which stream (XDF) or array (.mat, .npz) to read")


def add_cues(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--events", metavar="1=30,9=rest", help="the frequency, or rest, that each marker stands for")
    parser.add_argument("--trial", type=positive, metavar="S", help="the length of a trial whose marker has none")


def add_person(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--person", metavar="NAME", help="use this person's own profile, words and text")


def add_source(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("headset")
    group.add_argument("--source", metavar="SOURCE", help="brainflow:BOARD, lsl, lsl:NAME, file:PATH or simulated")
    group.add_argument("--port", metavar="PORT", help="the board's serial port, such as COM3 or /dev/ttyUSB0")


def add_screen(parser: argparse.ArgumentParser, remote: bool = True) -> None:
    group = parser.add_argument_group("screen")
    group.add_argument(
        "--screen", metavar="pygame|psychopy", help="the library that draws (default: PsychoPy if installed)"
    )
    group.add_argument("--fullscreen", action="store_true", default=None, help="fill the monitor")
    group.add_argument("--accept-flicker", action="store_true", help="skip the warning and questions, for scripts")
    group.add_argument("--headless", action="store_true", help="open no window")
    add_window_choices(group)
    if remote:
        group.add_argument("--remote-screen", metavar="NAME", help="use `bci-online screen NAME` on another computer")


def add_recording(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("recording").add_mutually_exclusive_group()
    group.add_argument(
        "--record", type=path, metavar="FILE", help="record to this new XDF file, not to the usual folder"
    )
    group.add_argument("--no-record", action="store_true", help="record nothing")


def add_live(parser: argparse.ArgumentParser) -> None:
    """All that `speller` and `robot` share."""
    add_source(parser)
    add_saved(parser)
    add_switch(parser)
    add_person(parser)
    parser.add_argument("--duration", type=positive, metavar="S", help="end the run after this long")
    parser.add_argument("--markers", action="store_true", help="publish selections as LSL markers (opens a port)")
    add_json(parser)
    add_decoding(parser)
    add_screen(parser)
    add_recording(parser)
    add_hints(parser)


def add_layout(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--layout",
        metavar="classic|predictive|keyboard",
        help="classic has six boxes of letters, predictive also guesses words, keyboard has a key for every letter",
    )


def add_switch(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--switch",
        metavar="blink|gaze|key|none",
        help="how you switch on and off; key is the space bar, and none is always on",
    )


def add_decoding(parser: argparse.ArgumentParser) -> None:
    add_config(parser)
    group = parser.add_argument_group("decoding")
    group.add_argument("--targets", metavar="13,17,21", help="the frequencies of the boxes, in Hz")
    group.add_argument("--channels", metavar="O1,Oz,O2", help="decode only these (default: the back of the head)")
    group.add_argument("--decoder", metavar="NAME", help="adaptive (the default), mec, cca or fbcca")
    group.add_argument("--caution", metavar="0..1", help="higher is slower, with fewer mistakes (default: 0.5)")
    group.add_argument("--profile", type=path, metavar="FILE", help="a profile from `calibrate` or `study`")
    group.add_argument("--window", metavar="S", help="decide from windows of S seconds (default: when sure)")


def settings_from(
    arguments: argparse.Namespace, profile: Profile | None = None, base: Settings | None = None
) -> Settings:
    """`base` or the defaults, under the profile's settings, the saved settings, the --config file and the flags."""
    from bci_online.settings.sections import default_settings

    settings = base or default_settings()
    if profile:
        from bci_online.decoding.profile import with_profile

        settings = with_profile(settings, profile)
    if saved := _saved(arguments):
        settings = saved.over(settings, settings_given(arguments).source.name)
    settings = settings_given(arguments, settings)
    _speak_as(settings, arguments)
    is_live = "source" in arguments and not getattr(arguments, "files", None)
    if is_live and not settings.source.is_file:
        for flag, remedy in _FILES_ONLY.items():
            if getattr(arguments, flag, None):
                raise InputError(_("--{0} is for files. {1}", flag, _(remedy)))
    return settings


def settings_given(arguments: argparse.Namespace, base: Settings | None = None) -> Settings:
    """`base` or the defaults, under only what the command line says: its --config file, and then its flags."""
    from bci_online.settings.sections import default_settings, with_file

    settings = base or default_settings()
    if getattr(arguments, "config", None):
        settings = with_file(settings, arguments.config)
    for flag, setting in _SETTING_OF.items():
        if (value := getattr(arguments, flag, None)) is not None:
            section, key = setting.split(".")
            change: dict[str, Any] = {section: {key: value}}
            settings = settings.changed(change, f"--{flag}")
    if (language := getattr(arguments, "language", None)) is not None:
        settings = settings.changed({part: {"language": language} for part in ("speller", "screen")}, "--language")
    return settings


def _speak_as(settings: Settings, arguments: argparse.Namespace) -> None:
    """In a command that has a screen, the terminal takes the screen's language."""
    if "accept_flicker" in arguments:
        set_language(settings.screen.language)


def _saved(arguments: argparse.Namespace) -> Saved | None:
    """Read and announced once, though a command works its settings out several times."""
    from bci_online.paths import settings_path
    from bci_online.settings.saving import load_saved
    from bci_online.settings.sections import default_settings

    if not getattr(arguments, "saved_settings", False) or getattr(arguments, "files", None):
        return None
    if "saved" not in arguments:
        arguments.saved = load_saved(settings_path(getattr(arguments, "person", None)))
        if arguments.saved:
            _speak_as(settings_given(arguments, arguments.saved.over(default_settings())), arguments)
            log.info(_("Using your saved settings, {}.", arguments.saved.path))
    return arguments.saved


def options_from(arguments: argparse.Namespace, name: str) -> Options:
    """For a run of the app `name`. A flag that the command lacks keeps its default."""
    from bci_online.cli.builders import builder_for
    from bci_online.live.options import Options

    settings = settings_from(arguments)
    if settings.source.is_simulated and name != "check" and getattr(arguments, "person", "") is None:
        raise InputError(_("The simulated person needs a profile and texts apart from yours. Add --person Trial."))
    same = ("person", "headless", "remote_screen", "accept_flicker", "markers", "record", "no_record")
    return Options(
        name=name,
        profile=profile_from(arguments) if "profile" in arguments else None,
        settings=settings,
        targets_hz=targets_from(arguments),
        duration_s=getattr(arguments, "duration", None),
        layered=lambda profile: settings_from(arguments, profile),
        builder=builder_for,
        **{flag: getattr(arguments, flag) for flag in same if flag in arguments},
    )


def changes_decoding(arguments: argparse.Namespace) -> bool:
    """Whether a live run's recording is to be run otherwise than it was."""
    deciding = ("config", "targets", "channels", "decoder", "caution", "profile", "window", "switch", "names", "rate")
    return any(getattr(arguments, flag) is not None for flag in deciding)


def levels_from(arguments: argparse.Namespace) -> dict[str, list[str]]:
    """The lists of --windows and --decoders, by a protocol's keys. --window and --decoder are lists of one."""
    from bci_online.settings.reading import split_list

    levels = {}
    for key, flag in (("window_s", "window"), ("decoder", "decoder")):
        one, several = getattr(arguments, flag), getattr(arguments, f"{flag}s")
        if several is not None and (one is not None or not split_list(several)):
            raise InputError(f"Give --{flag}s a list with commas between its items, and leave --{flag} out.")
        if several or one:
            levels[key] = split_list(several) if several else [one]
    return levels


def profile_from(arguments: argparse.Namespace) -> Profile | None:
    from bci_online.decoding.profile import load_profile

    return load_profile(arguments.profile) if arguments.profile else None


def targets_from(arguments: argparse.Namespace) -> tuple[float, ...] | None:
    from bci_online.settings.reading import split_list

    if arguments.targets is None:
        return None
    try:
        targets = tuple(positive(item.lower().removesuffix("hz")) for item in split_list(arguments.targets))
    except (ValueError, argparse.ArgumentTypeError):
        targets = ()
    if not targets:
        raise InputError(_('--targets "{}" is not a list of frequencies. Write it as 7.5,8.57,10', arguments.targets))
    if re.fullmatch(r"\d+(,\d+)+", arguments.targets) and not 4 <= min(targets) <= max(targets) <= 45:
        log.warning(
            _('--targets is read as {} whole numbers. With decimal commas, write "7,5; 8,57; 10".', len(targets))
        )
    return targets
