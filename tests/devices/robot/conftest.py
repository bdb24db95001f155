import pytest

from benchmarks.rigs.ev3dev import Ev3devBrick
from tests.devices.robot.brick_emulator import Brick


@pytest.fixture
def robot_settings(settings):
    return lambda name, **changes: settings.changed({"robot": {"name": name, **changes}}).robot


@pytest.fixture
def brick():
    with Brick() as brick:
        yield brick


@pytest.fixture
def ev3dev():
    with Ev3devBrick() as brick:
        yield brick
