"""`speller`: spell by gaze."""

import argparse

from bci_online.cli import flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_layout(parser)
    flags.add_live(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.apps.speller import SpellerApp
    from bci_online.cli.live.run import run_live
    from bci_online.cli.printing import print_text
    from bci_online.paths import person_folder

    folder = person_folder(arguments.person)
    app, seconds = run_live(
        arguments,
        "speller",
        lambda settings, targets_hz: SpellerApp(settings, targets_hz, folder, not arguments.headless),
    )
    print_text(seconds, app.text, arguments.json)
