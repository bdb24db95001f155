"""`bci-online screen NAME`: the window of a run whose headset and decoder are on another computer."""

import argparse
import logging
from contextlib import closing
from functools import partial

from bci_online.cli import flags
from bci_online.errors import InputError
from bci_online.paths import consent_path

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="any name; the other computer gives it to --remote-screen")
    flags.add_config(parser)
    flags.add_saved(parser)
    flags.add_person(parser)
    flags.add_layout(parser)
    flags.add_window_choices(parser)
    parser.add_argument("--targets", metavar="13,17,21", help="the run's frequencies; needed if any is 15 to 25 Hz")
    parser.add_argument("--screen", metavar="pygame|psychopy", help="the library that draws the window")
    parser.add_argument("--fullscreen", action="store_true", default=None, help="fill the monitor")
    parser.add_argument("--accept-flicker", action="store_true", help="for scripts: show no warning and ask nothing")


def run(arguments: argparse.Namespace) -> None:
    from devices.speller import grid
    from stimuli.link.serve import serve
    from stimuli.reopening import ReopeningScreen
    from stimuli.window import open_window
    from stimuli.wording import WORDING

    if not arguments.name.strip():
        raise InputError("The screen needs a name, as in: bci-online screen lab")
    settings = flags.settings_from(arguments)
    targets_hz = flags.targets_from(arguments) or (grid.TARGETS_HZ if settings.speller.layout == "keyboard" else ())
    mains_hz, consent_file = settings.source.first_mains_hz, consent_path(arguments.person)
    opener = partial(open_window, settings.screen, targets_hz, mains_hz=mains_hz, consent_file=consent_file, demo=False)
    if not (window := opener(accept_flicker=arguments.accept_flicker)):
        return
    with closing(ReopeningScreen(window, partial(opener, accept_flicker=True, ask=False))) as screen:
        log.info('Waiting. On the other computer, add to speller or robot: --remote-screen "%s"', arguments.name)
        log.info("LSL has no password: anyone on this network can read the typed text, or send scenes.")
        waiting = WORDING[settings.screen.language].waiting
        serve(arguments.name, screen, window.timing, waiting, None if arguments.accept_flicker else targets_hz)
