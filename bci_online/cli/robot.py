"""`robot`: steer by gaze, or with the arrow keys."""

import argparse
import logging
import time

from bci_online.cli import flags

log = logging.getLogger(__name__)

KEY_POLL_S = 0.02


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--robot", metavar="ROBOT", help="arena (simulated), ev3:PORT, ev3:usb or ev3dev:HOST")
    parser.add_argument("--keyboard", action="store_true", help="drive with the arrow keys; needs no headset")
    flags.add_live(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.apps.robot import RobotApp
    from bci_online.cli.live.run import run_live

    moves = _drive_by_keys(arguments) if arguments.keyboard else run_live(arguments, "robot", RobotApp)[0].moves
    if arguments.json:
        log.info("Moves: %s", " ".join(moves) or "none")
    else:
        print("Moves:", " ".join(moves) or "none")


def _drive_by_keys(arguments: argparse.Namespace) -> list[str]:
    from contextlib import ExitStack, closing

    from bci_online.apps.robot import RobotApp
    from bci_online.apps.wording import phrases
    from bci_online.cli.live.screens import open_screen
    from bci_online.cli.live.signals import ending_signals
    from stimuli.errors import ScreenError
    from stimuli.reports import Closed, Key, Report

    settings = flags.settings_from(arguments)
    prompt = phrases(settings.screen.language)["keyboard"]
    endings: list[Report] = []
    with ExitStack() as parts, closing(RobotApp(settings, settings.robot.targets_hz)) as app:
        if not (screen := open_screen(arguments, settings, (), piped=True)):
            return []
        parts.callback(screen.close)
        parts.enter_context(ending_signals(lambda: endings.append(Closed())))
        log.info("%s", prompt)
        ends_at = time.monotonic() + (arguments.duration or float("inf"))
        while time.monotonic() < ends_at:
            for report in (*endings, *screen.poll()):
                if isinstance(report, Closed):
                    if report.error:
                        raise ScreenError(report.error)
                    return list(app.moves)
                if isinstance(report, Key):
                    app.drive(report.name)
            for notice in app.notices():
                log.warning("%s", notice)
            screen.show(app.scene().model_copy(update={"message": prompt}))
            time.sleep(KEY_POLL_S)
        return list(app.moves)
