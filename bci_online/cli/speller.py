"""`speller`: spell by gaze."""

import argparse
import logging
from functools import partial

from bci_online.cli import flags

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_layout(parser)
    flags.add_live(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.apps.speller import SpellerApp
    from bci_online.cli.printing import print_event, print_text
    from bci_online.live.lock import locked
    from bci_online.live.run import run_live
    from bci_online.paths import person_folder

    options, shown = flags.options_from(arguments, "speller"), not arguments.headless
    folder = person_folder(arguments.person)
    make_app = partial(SpellerApp, folder=folder, offer_back=shown, rotate=shown and options.own_eeg)
    with locked(folder, ["speller"]):
        ended = run_live(options, make_app, [partial(print_event, as_json=arguments.json)])
    if advice := ended.app.advice():
        log.info("%s", advice)
    print_text(ended.seconds, ended.app.text, arguments.json, **({"advice": advice} if advice else {}))
