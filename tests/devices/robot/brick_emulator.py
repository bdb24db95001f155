"""The emulated brick, for tests that are skipped where it cannot run."""

import pytest

from bci_online.simulation.brick import Ev3Brick


class Brick(Ev3Brick):
    def __init__(self):
        pytest.importorskip("tty", reason="this system has no pseudo-terminals")
        super().__init__()
