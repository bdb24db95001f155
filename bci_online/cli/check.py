"""`check`: why does it not work?"""

from __future__ import annotations

import argparse
import json
import logging
import textwrap
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.errors import HeadsetError, InputError
from devices.finding import Finding
from stimuli.errors import ScreenError

if TYPE_CHECKING:
    from bci_online.config import Settings
    from calibration.conductor import Conductor
    from stimuli.reports import Screen

log = logging.getLogger(__name__)

LISTEN_S = 15.0  # the true rate needs this long
ADJUST_S = 180.0
_SEARCH = "?"  # --robot alone: the settings' own robot, or else look for one


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source(parser)
    flags.add_config(parser)
    parser.add_argument(
        "--duration", type=flags.positive, metavar="S", help=f"listen to the headset this long ({LISTEN_S:g})"
    )
    parser.add_argument("--targets", metavar="7.5,10,12", help="the frequencies to test the response at")
    parser.add_argument(
        "--channels", metavar="O1,Oz,O2", help="test the response on these (default: the posterior ones)"
    )
    parser.add_argument(
        "--robot",
        nargs="?",
        const=_SEARCH,
        metavar="ROBOT",
        help="check an EV3: ev3:PORT, ev3:usb, ev3dev:HOST, or search",
    )
    parser.add_argument("--wheels", action="store_true", help="turn each wheel a little; lift the robot first")
    flags.add_json(parser)
    flags.add_screen(parser)
    flags.add_hints(parser)


def run(arguments: argparse.Namespace) -> int:
    from devices.robot.diagnose import diagnose

    if arguments.robot == _SEARCH:
        arguments.robot = None
        named = flags.settings_from(arguments).robot.name
        arguments.robot = "ev3" if named.lower() == "arena" else named
    settings = flags.settings_from(arguments)
    if arguments.wheels and not arguments.robot:
        raise InputError("--wheels turns a robot's wheels, so it needs --robot too.")
    if arguments.headless and not (arguments.robot or settings.source.name):
        raise InputError("With --headless there is nothing to check. Add --source for a headset, or --robot.")
    findings: list[Finding] = []
    if arguments.robot:
        findings += diagnose(settings.robot, arguments.wheels, settings.source.port)
    if settings.source.name or not arguments.robot:
        findings += _headset_and_screen(arguments, settings)
    if not (settings.source.name or arguments.robot):
        log.info("To check a headset too, add --source; for a robot, --robot.")

    healthy = all(finding.ok for finding in findings)
    if arguments.json:
        print(json.dumps({"ok": healthy, "findings": [asdict(finding) for finding in findings]}))
    else:
        for finding in findings:
            head = f"{'ok' if finding.ok else 'PROBLEM':8}{finding.subject:11} "
            print(
                textwrap.fill(
                    f"{finding.text} {finding.remedy}", 110, initial_indent=head, subsequent_indent=" " * len(head)
                )
            )
    return 0 if healthy else 1


def _headset_and_screen(arguments: argparse.Namespace, settings: Settings) -> Iterator[Finding]:
    from bci_online.acquisition.channels import UNUSED
    from bci_online.acquisition.feed import Feed
    from bci_online.acquisition.source import open_source
    from bci_online.cli.live.screens import open_screen
    from bci_online.cli.live.terminal import Terminal
    from calibration.checks.screen import judge_screen
    from calibration.conductor import Conductor, watching_engine

    targets_hz = (flags.targets_from(arguments) or settings.speller.targets_hz)[:6]
    with ExitStack() as parts:
        feed = conductor = None
        try:
            if settings.source.name:
                feed = parts.enter_context(closing(Feed(open_source(settings.source), settings.source)))
                feed.signal.posterior(settings.channels)  # a wrong --channels is refused before the window opens
        except HeadsetError as error:
            yield Finding("stream", False, str(error))
        screen: Screen | None = None
        try:
            screen = open_screen(arguments, settings, targets_hz, ask=False)
        except ScreenError as error:
            yield Finding("screen", False, str(error))
        screen = parts.enter_context(closing(screen or Terminal()))
        timing = getattr(screen, "timing", None)
        if feed:
            used = [name for name in feed.signal.channels if not name.startswith(UNUSED)]
            engine = watching_engine(feed.signal, targets_hz, settings.changed({"channels": {"decode": used}}))
            conductor = Conductor(feed, engine, screen)
            yield from _headset(arguments, settings, conductor, targets_hz, window=timing is not None)
        if timing:
            yield judge_screen(timing, *((conductor.frames, conductor.dropped_frames) if conductor else (0, 0)))


def _headset(
    arguments: argparse.Namespace, settings: Settings, conductor: Conductor, targets_hz: tuple[float, ...], window: bool
) -> Iterator[Finding]:
    from calibration.checks.headset import judge_electrodes, judge_stream
    from calibration.checks.response import try_response
    from calibration.conductor import Cancelled

    listen_s = arguments.duration or LISTEN_S
    attended = window and not (arguments.accept_flicker or arguments.duration)
    log.info("Listening to the headset for %g s.", listen_s)
    response = []
    # What was measured before the person left, or the stream ended, is still told.
    with suppress(Cancelled, EOFError, HeadsetError):
        conductor.adjust_electrodes(listen_s, ADJUST_S if attended else listen_s)
        if window:
            response.append(try_response(conductor, settings, targets_hz, attended))
    yield from judge_stream(conductor.feed, conductor.engine.samples, conductor.faults)
    if conductor.engine.samples:
        yield from judge_electrodes(conductor.engine, settings)
    yield from response
    if not response:
        log.info(
            "The response to flicker was not tested: %s.", "the check ended early" if window else "it takes a window"
        )
