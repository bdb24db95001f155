"""The time from a fault to the stop's arrival at an emulated brick, through the whole `robot` command.

    python -m benchmarks.robot_stop [--repeats 3]

The EEG is simulated, and the emulators add no radio or network delay. It needs Linux or macOS.
"""

import argparse
import os
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from bci_online.simulation.brick import Ev3Brick
from benchmarks.rigs.ev3dev import Ev3devBrick
from benchmarks.rigs.robot_run import ROOT, STALL_S, driving, inflict
from benchmarks.rigs.waiting import wait_until

TARGET_MS = 100
FAULTS = ("switch off", "Esc", "Ctrl-C", "SIGTERM", "exception", "dead screen", "EEG stall")
SLOW_REPLY_S = 0.3


def slow_brick() -> Ev3Brick:
    """One that is nearly always in the middle of a reply, which a stop must not wait for."""
    brick = Ev3Brick()
    brick.delay_s = SLOW_REPLY_S
    return brick


EMULATORS = {"LEGO": Ev3Brick, "LEGO, slow replies": slow_brick, "ev3dev": Ev3devBrick}


def stop_ms(emulator: str, fault: str, pause_s: float) -> float:
    with (
        tempfile.TemporaryDirectory() as folder,
        EMULATORS[emulator]() as brick,
        driving(brick, Path(folder), window=fault == "dead screen", stall_s=STALL_S) as (run, headset),
    ):
        time.sleep(pause_s)  # so that the fault does not always fall just after a burst of EEG
        wait_until(brick.running)
        moment = inflict(fault, run, headset)
        return 1000 * (wait_until(lambda: brick.stop_after(moment)).time - moment)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repeats", type=int, default=3, help="runs of each fault on each brick")
    repeats = parser.parse_args().repeats
    os.environ["LSLAPICFG"] = str(ROOT / "benchmarks" / "rigs" / "lsl_loopback.cfg")
    pauses, worst_ms = random.Random(0), 0.0
    print(f"Milliseconds from fault to stop: median (longest) of {repeats}\n")
    print(f"{'':12}", *(f"{name:>20}" for name in EMULATORS))
    for fault in FAULTS:
        cells = []
        for emulator in EMULATORS:
            times_ms = [stop_ms(emulator, fault, pauses.uniform(0, 0.5)) for _ in range(repeats)]
            worst_ms = max(worst_ms, *times_ms)
            cells.append(f"{statistics.median(times_ms):.0f} ({max(times_ms):.0f})")
        print(f"{fault:12}", *(f"{cell:>20}" for cell in cells), flush=True)
    print(f"\nLongest: {worst_ms:.0f} ms. Target, under {TARGET_MS} ms: {'met' if worst_ms < TARGET_MS else 'MISSED'}")
    return 1 if worst_ms >= TARGET_MS else 0


if __name__ == "__main__":
    sys.exit(main())
