"""Starts the window's commands as it would, but with a calibration of a few seconds and no question in the flicker."""

import sys

from bci_online.home import child


def main():
    command = sys.argv[2]
    if command == "calibrate":
        from calibration.guided import protocol, run

        protocol.REST_S, protocol.LOOK_S, protocol.FIND_S, protocol.READ_S, protocol.TO_BLINK_S = 1, 1.5, 0, 0, 0
        run.ADJUST_S = 0
        sys.argv += ["--headless", "--rounds", "1", "--targets", "7.5,10"]
    elif command in ("speller", "robot"):
        sys.argv += ["--accept-flicker", "--no-fullscreen"]
    child.main()
