"""`experiment`: lead one person through a protocol."""

from __future__ import annotations

import argparse
import json
import logging
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.errors import InputError

if TYPE_CHECKING:
    from bci_online.live.options import Options
    from bci_online.settings.sections import Settings
    from calibration.experiments.schedule import Schedule

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "protocol", metavar="PROTOCOL", help="erkan-speller, erkan-route, erkan-cued, speed, or your own .yaml"
    )
    parser.add_argument("--person", required=True, metavar="NAME", help="who takes part, such as p01")
    parser.add_argument(
        "--output", type=flags.path, metavar="DIR", help="one folder for everybody's recordings (default: in your own)"
    )
    parser.add_argument("--simulated", action="store_true", help="rehearse with a simulated person; needs no headset")
    parser.add_argument("--robot", metavar="ROBOT", help="arena (simulated), ev3:PORT, ev3:usb or ev3dev:HOST")
    parser.add_argument("--duration", type=flags.positive, metavar="S", help="stop after this long, to resume later")
    group = parser.add_argument_group("in place of the protocol's")
    group.add_argument("--windows", metavar="3,2,1.5", help="the windows, in seconds")
    group.add_argument("--decoders", metavar="cca,mec", help="the decoders")
    group.add_argument("--repeats", type=flags.count, metavar="N", help="do each condition this many times")
    flags.add_layout(group)
    flags.add_source(parser)
    flags.add_saved(parser)
    flags.add_switch(parser)
    flags.add_json(parser)
    flags.add_decoding(parser)
    flags.add_screen(parser)
    flags.add_hints(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online import paths
    from bci_online.cli.folders import require_folder
    from bci_online.live.lock import locked
    from bci_online.simulation.participant import Rehearsal
    from calibration.experiments.protocol import load_protocol
    from calibration.experiments.run import run_experiment
    from calibration.experiments.schedule import schedule

    own_folder, simulated = paths.person_folder(arguments.person), arguments.simulated
    options = flags.options_from(arguments, "speller")
    levels = {
        **flags.levels_from(arguments),
        **({"layout": [options.settings.speller.layout]} if arguments.layout else {}),
    }
    protocol = load_protocol(arguments.protocol, options.settings, levels, arguments.repeats)
    options = replace(options, name="speller" if protocol.task == "copy" else "robot")
    if simulated:
        options = _rehearsing(options, arguments)
    folder = arguments.output or paths.home() / "experiments"

    def current_schedule() -> Schedule:
        return schedule(protocol, options.settings_with(options.profile), own_folder.name, simulated, folder)

    # A rehearsal uses nothing that another run could change.
    with nullcontext() if simulated else locked(own_folder):
        before = current_schedule()
        if not before.todo:
            log.info("This was finished before. To do it again, give more --repeats or another --output.")
            return _tell(before, arguments.json)
        require_folder(folder)
        if before.begun:
            log.info("Resuming at part %d of %d.", before.todo[0].number, len(before.parts))
        try:
            run_experiment(before, options, Rehearsal(own_folder.name) if simulated else None)
        except KeyboardInterrupt:
            _tell(current_schedule(), arguments.json)
            raise
        return _tell(current_schedule(), arguments.json)


def _rehearsing(options: Options, arguments: argparse.Namespace) -> Options:
    """The person's own settings, but for their headset and robot."""
    from bci_online.settings.sections import default_settings
    from devices.robot.connect import is_arena

    if arguments.source or arguments.remote_screen or not is_arena(arguments.robot or "arena"):
        raise InputError("--simulated uses no headset, second screen or real robot. Leave either it or them out.")
    given = flags.settings_given(arguments)

    def simulated(settings: Settings) -> Settings:
        own = {"source": default_settings().source, "channels": given.channels, "blinks": given.blinks}
        return settings.model_copy(update=own).changed({"robot": {"name": "arena"}})

    return replace(
        options, settings=simulated(options.settings), layered=lambda profile: simulated(options.settings_with(profile))
    )


def _tell(schedule: Schedule, as_json: bool) -> None:
    """The person's own table, and what to do next."""
    from calibration.experiments.scores import attempt_rows, in_order
    from calibration.experiments.tables import print_tables

    rows, total = in_order(attempt_rows(schedule.earlier)), len(schedule.parts)
    if as_json:
        files = [str(file.path) for file in schedule.earlier]
        print(
            json.dumps({"finished": not schedule.todo, "simulated": schedule.simulated, "files": files, "rows": rows})
        )
    else:
        print_tables(rows)
    if schedule.todo:
        log.info(
            "%d of %d parts are finished. To go on, run the same command again.", total - len(schedule.todo), total
        )
    else:
        log.info('For tables and figures: bci-online results "%s" --output results', schedule.folder)
