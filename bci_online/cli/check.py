"""`check`: why does it not work?"""

from __future__ import annotations

import argparse
import json
import logging
import textwrap
from dataclasses import asdict

from bci_online.cli import flags
from bci_online.errors import InputError
from devices.finding import Finding
from translation import _

log = logging.getLogger(__name__)

_SEARCH = "?"  # --robot alone: the settings' own robot, or else look for one


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source(parser)
    flags.add_config(parser)
    flags.add_saved(parser)
    flags.add_person(parser)
    parser.add_argument("--duration", type=flags.positive, metavar="S", help="listen to the headset this long (15)")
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
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--watch", action="store_true", help="only follow the electrodes, and say what to do next")
    only.add_argument("--list", action="store_true", help="only list the serial ports and the LSL streams of EEG")
    flags.add_json(parser)
    flags.add_screen(parser)
    flags.add_hints(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.list:
        return _list(arguments)
    return _watch(arguments) if arguments.watch else _check(arguments)


def _list(arguments: argparse.Namespace) -> int:
    from bci_online.acquisition.present import eeg_streams, serial_ports

    ports, streams = serial_ports(), eeg_streams()
    lines = [*(f"--port {p.name}  {p.description}" for p in ports), *(f'--source "lsl:{s}"' for s in streams)]
    words = "\n".join(lines) or _("There is no serial port, and no LSL stream of EEG.")
    print(json.dumps({"ports": list(map(asdict, ports)), "streams": streams}) if arguments.json else words)
    return 0


def _watch(arguments: argparse.Namespace) -> int:
    from contextlib import closing

    from pydantic_core import to_json

    from calibration.checks.watching import watch

    ready, advice = False, ""
    with closing(watch(flags.settings_from(arguments), arguments.duration)) as snapshots:
        for snapshot in snapshots:
            if arguments.json or snapshot.advice != advice:
                print(to_json(snapshot).decode() if arguments.json else snapshot.advice)
            ready, advice = snapshot.ready, snapshot.advice
    return 0 if ready else 1


def _check(arguments: argparse.Namespace) -> int:
    from calibration.checks.head_text import head_text
    from calibration.checks.run import CheckFigures, check_headset_and_screen
    from devices.robot.diagnose import diagnose
    from stimuli.scene import ElectrodeStatus

    if arguments.robot == _SEARCH:
        arguments.robot = None
        named = flags.settings_from(arguments).robot.name
        arguments.robot = "ev3" if named.lower() == "arena" else named
    settings = flags.settings_from(arguments)
    if arguments.wheels and not arguments.robot:
        raise InputError(_("--wheels turns a robot's wheels, so it needs --robot too."))
    if arguments.headless and not (arguments.robot or settings.source.name):
        raise InputError(_("With --headless there is nothing to check. Add --source for a headset, or --robot."))
    findings: list[Finding] = []
    electrodes: list[ElectrodeStatus] = []
    figures = CheckFigures()
    if arguments.robot:
        findings += diagnose(settings.robot, arguments.wheels, settings.source.port)
    # Whoever asks about the robot does not expect the saved headset's flicker too.
    if not arguments.robot or flags.settings_given(arguments).source.name:
        findings += check_headset_and_screen(flags.options_from(arguments, "check"), figures, electrodes)
    if not (settings.source.name or arguments.robot):
        log.info(_("No headset is named, so only the screen was checked. Add --source for a headset, or --robot."))

    healthy = all(finding.ok for finding in findings)
    if arguments.json:
        print(json.dumps({"ok": healthy, **asdict(figures), "findings": [asdict(finding) for finding in findings]}))
    else:
        if drawing := head_text(electrodes):
            print(f"{drawing}\n")
        for finding in findings:
            verdict = _("ok") if finding.ok else _("PROBLEM")
            head = f"{verdict:8}{_(finding.subject):11} "
            print(
                textwrap.fill(
                    f"{finding.text} {finding.remedy}", 110, initial_indent=head, subsequent_indent=" " * len(head)
                )
            )
    return 0 if healthy else 1
