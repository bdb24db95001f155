"""`robot`: steer by gaze, or with the arrow keys."""

import argparse
import logging
from functools import partial

from bci_online.cli import flags
from translation import _

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--robot", metavar="ROBOT", help="arena (simulated), ev3:PORT, ev3:usb or ev3dev:HOST")
    parser.add_argument("--keyboard", action="store_true", help="drive with the arrow keys; needs no headset")
    flags.add_live(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.apps.robot import KeyedRobot, RobotApp
    from bci_online.cli.printing import print_event
    from bci_online.live.lock import locked
    from bci_online.live.run import run_by_keys, run_live
    from bci_online.paths import person_folder

    options = flags.options_from(arguments, "robot")
    if (name := options.settings.robot.name) != flags.settings_given(arguments).robot.name:
        log.info(_("Your saved settings name the robot {}. For the simulated one, add --robot arena.", name))
    if arguments.keyboard:
        moves = run_by_keys(options, partial(KeyedRobot, options.settings), [partial(print_event, as_json=False)]).moves
    else:
        with locked(person_folder(options.person), ["robot"]):
            moves = run_live(options, RobotApp, [partial(print_event, as_json=arguments.json)]).app.moves
    if arguments.json:
        log.info("%s %s", _("Moves:"), " ".join(moves) or _("none"))
    else:
        print(_("Moves:"), " ".join(moves) or _("none"))
