"""`bci-online emulate`: stand in for a headset or a brick, to rehearse the other commands."""

import argparse
import sys
import time
from contextlib import suppress

from bci_online.cli import flags
from bci_online.errors import InputError

POLL_S = 0.05
NOISE_UV, NOISE_S = 10, 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("device", choices=("cyton", "ev3"), help="an OpenBCI Cyton, or an EV3 with LEGO's firmware")
    parser.add_argument(
        "recording",
        nargs="?",
        type=flags.path,
        metavar="RECORDING",
        help="the Cyton plays its first eight channels again and again (default: noise)",
    )
    flags.add_hints(parser)
    flags.add_config(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.live.signals import ending_signals, interrupt

    if arguments.device == "ev3" and arguments.recording:
        raise InputError("Only the Cyton plays a recording. Run: bci-online emulate ev3")
    with suppress(KeyboardInterrupt), ending_signals(interrupt):
        if arguments.device == "cyton":
            _cyton(arguments)
        else:
            _ev3()


def _cyton(arguments: argparse.Namespace) -> None:
    import numpy as np

    from bci_online.recording.read import hints_in, read_recording
    from bci_online.simulation.cyton import N_CHANNELS, RATE_HZ, Cyton, for_cyton
    from calibration.evaluation.cues import cued_targets, read_cues

    hints, more_flags = hints_in(flags.settings_from(arguments).source), ""
    if arguments.recording:
        recording = read_recording(arguments.recording, hints)
        samples_uv = for_cyton(recording.samples_uv, recording.signal.rate_hz)
        names = [*recording.signal.channels, *"-" * N_CHANNELS][:N_CHANNELS]
        more_flags = f' --names "{",".join(names)}"'
        if targets_hz := cued_targets(read_cues(recording)):
            more_flags += f" --targets {','.join(f'{hz:g}' for hz in targets_hz)}"
    else:
        samples_uv = np.random.default_rng(0).normal(0, NOISE_UV, (N_CHANNELS, NOISE_S * RATE_HZ))
    with Cyton(samples_uv) as cyton:
        _announce(cyton.port, f"--source brainflow:cyton --port {cyton.port}{more_flags}")
        while True:
            time.sleep(POLL_S)


def _ev3() -> None:
    from bci_online.simulation.brick import Ev3Brick

    with Ev3Brick() as brick:
        _announce(brick.port, f"--robot {brick.name}")
        shown = 0
        while True:
            for told in brick.told[shown:]:
                stop = "coast" if told.coasts else "stop"
                print(f"{told.speeds_pct} for {told.duration_s:g} s" if told.speeds_pct else stop, flush=True)
                shown += 1
            time.sleep(POLL_S)


def _announce(port: str, device_flags: str) -> None:
    """The port alone goes to standard output, for scripts."""
    print(port, flush=True)
    print(f"Add to a command: {device_flags}", file=sys.stderr, flush=True)
