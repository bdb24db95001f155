"""`replay`: recordings through the engine at full speed."""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from bci_online.cli import flags
from bci_online.errors import InputError

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_files(parser, "recordings; each is decoded separately")
    flags.add_switch(parser)
    flags.add_decoding(parser)
    flags.add_hints(parser)
    flags.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    for path in arguments.files:
        _replay(path, arguments)


def _replay(path: Path, arguments: argparse.Namespace) -> None:
    from bci_online.cli.builders import builder_for
    from bci_online.cli.printing import print_event, print_text
    from bci_online.cli.recordings import opened
    from bci_online.engine import Engine
    from bci_online.events import Selection, from_outside

    recording, settings, profile = opened(path, arguments)
    signal, live = recording.signal, recording.run
    if len(arguments.files) > 1 and not arguments.json:
        print(path)
    if recording.simulated:
        log.info('The EEG of "%s" is simulated.', path)
    if live and live.earlier and not flags.changes_decoding(arguments):
        log.info(
            'An earlier release recorded "%s", so these are its stored events. Any decoding flag runs it anew.', path
        )
        for event in live.events:
            print_event(event, arguments.json, file=str(path))
        if live.app == "speller":
            print_text(recording.duration_s, live.text, arguments.json, file=str(path))
        return
    own_targets = live.targets_hz if live else profile.targets_hz if profile else ()
    targets_hz = flags.targets_from(arguments) or own_targets or settings.speller.targets_hz
    inputs = live.inputs if live else ()

    if settings.switch.mode == "blink" and not signal.frontal(settings.channels) and not live:
        log.warning('"%s" has no frontal channel to blink on, so it is replayed switched on.', path)
        settings = settings.changed({"switch": {"mode": "none"}})
    engine = Engine(signal, targets_hz, settings, profile, builder_for(profile))
    if not engine.channels:
        raise InputError(
            f'"{path}" has no posterior or frontal channel: {", ".join(signal.channels)}. '
            "Say where each electrode sits with --names, or pick some to decode with --channels."
        )
    if not engine.decoder:
        log.warning('"%s" has no posterior channel to decode, so only blinks are reported.', path)

    # These come from the recording, each in its place.
    faults = [event for event in live.events if from_outside(event)] if live else []
    ever_on = engine.switcher.active
    selections = []
    for event in engine.replay(recording.samples_uv, inputs):
        if isinstance(event, Selection):
            selections.append(event)
        while faults and faults[0].time < event.time:
            print_event(faults.pop(0), arguments.json, file=str(path))
        print_event(event, arguments.json, file=str(path))
        ever_on |= engine.switcher.active
    for fault in faults:
        print_event(fault, arguments.json, file=str(path))
    if live and live.app == "speller" and selections == [e for e in live.events if isinstance(e, Selection)]:
        print_text(recording.duration_s, live.text, arguments.json, file=str(path))
    if engine.decoder and not ever_on:
        log.info("The system was never switched on, so nothing was selected. To decode throughout, add --switch none.")
