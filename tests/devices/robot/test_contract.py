"""What every robot must do. Add a new kind to `rig`."""

import time
from contextlib import closing

import pytest

from benchmarks.rigs.ev3dev import Ev3devBrick
from devices.robot.arena import Arena
from devices.robot.connect import open_robot
from devices.robot.robot import Move
from tests.devices.robot.brick_emulator import Brick
from tests.devices.robot.usb_emulator import UsbBrick

pytestmark = pytest.mark.slow

CM_S_PER_PCT = 0.48869  # 10 degrees a second on a wheel of 5.6 cm


class BrickRig:
    def __init__(self, brick, robot_settings):
        self.brick, self._settings = brick, robot_settings

    def open(self, **changes):
        if sensor := changes.get("sensor"):
            self.brick.plug_sensor(sensor, 4, {"touch": 0, "ultrasonic": 25.5}[sensor])
        return closing(open_robot(self._settings(self.brick.name, **changes)))

    def motion(self):
        """Left and right speed and the time limit of what the robot was last told; None for standing."""
        told = self.brick.told[-1]
        return (told.speeds_pct["B"], told.speeds_pct["C"], told.duration_s) if told.speeds_pct else None

    def obstruct(self, robot, sensor):
        self.brick.plug_sensor(sensor, 4, {"touch": 1, "ultrasonic": 24.5}[sensor])


class ArenaRig:
    def __init__(self, robot_settings):
        self.now, self._settings = 0.0, robot_settings

    def open(self, **changes):
        self.arena = Arena(self._settings("arena", **changes), lambda: self.now)
        return closing(self.arena)

    def motion(self):
        """Worked out from where the robot goes: it heads along y, with 12 cm between its wheels."""
        track, tick_s = self.arena.track, 0.001
        if not track.moving(self.now):
            return None
        before, after = track.pose(self.now), track.pose(self.now + tick_s)
        ahead = (after.position[1] - before.position[1]) / tick_s / CM_S_PER_PCT
        swing = (after.heading_deg - before.heading_deg) / 57.296 * 6 / tick_s / CM_S_PER_PCT
        duration_ms = next(ms for ms in range(5000) if not track.moving(self.now + ms / 1000))
        return round(ahead - swing), round(ahead + swing), duration_ms / 1000

    def obstruct(self, robot, sensor):
        for _ in range(5):
            robot.move(Move(100, 100, 2))
            self.now += 2


@pytest.fixture(params=[None, Brick, UsbBrick, Ev3devBrick], ids=["arena", "bluetooth", "usb", "ev3dev"])
def rig(request, robot_settings):
    if request.param is None:
        yield ArenaRig(robot_settings)
    else:
        with request.param() as brick:
            yield BrickRig(brick, robot_settings)


def test_a_robot_starts_still_and_each_move_replaces_the_last(rig):
    with rig.open() as robot:
        assert rig.motion() is None
        for wanted in [(30, 30, 2.0), (-100, -100, 0.5), (40, -40, 1.25), (-40, 40, 0.001), (0, 50, 1.0)]:
            robot.move(Move(*wanted))
            assert rig.motion() == wanted
        robot.stop()
        assert rig.motion() is None


def test_closing_stops_a_moving_robot(rig):
    with rig.open() as robot:
        robot.move(Move(30, 30, 2))
    assert rig.motion() is None


@pytest.mark.parametrize("sensor", ["touch", "ultrasonic"])
def test_the_sensor_tells_when_the_way_is_blocked(rig, sensor):
    with rig.open(sensor=sensor) as robot:
        assert not robot.read().blocked
        rig.obstruct(robot, sensor)
        assert robot.read().blocked
        assert robot.read().unplugged == ()


@pytest.mark.parametrize("duration_s", [0, -1, 2.001, float("inf"), float("nan")])
def test_no_move_exists_without_a_short_time_limit(duration_s):
    with pytest.raises(ValueError, match="at most 2 s"):
        Move(30, 30, duration_s)


@pytest.mark.parametrize("emulator", [Brick, UsbBrick, Ev3devBrick])
class TestBricks:
    def test_the_shortest_move_does_not_round_to_for_ever(self, emulator, robot_settings):
        with emulator() as brick, closing(open_robot(robot_settings(brick.name))) as robot:
            robot.move(Move(30, 30, 0.0001))
            assert brick.moves[0].duration_s == 0.001
            assert brick.still_from() < time.monotonic() + 0.002

    def test_ports_and_polarity_follow_the_settings(self, emulator, robot_settings):
        with emulator() as brick:
            brick.plug_motor("A")
            brick.plug_motor("D")
            settings = robot_settings(brick.name, left_motor="D", right_motor="A", left_reversed=True)
            with closing(open_robot(settings)) as robot:
                robot.move(Move(60, 30, 1))
            assert brick.moves[0].speeds_pct == {"D": -60, "A": 30}

    def test_the_battery_is_read_and_each_missing_part_is_named(self, emulator, robot_settings):
        with emulator() as brick:
            brick.unplug_motor("C")
            brick.plug_motor("A")
            brick.plug_sensor("touch", 4, 0)
            with closing(open_robot(robot_settings(brick.name, sensor="ultrasonic"))) as robot:
                reading = robot.read()
        assert (reading.battery_pct, reading.blocked) == (83, True)
        assert [missing.cause for missing in reading.unplugged] == [
            "The right motor is not plugged in to port C. The brick has motors on: A, B.",
            "No ultrasonic sensor is plugged in to port 4.",
        ]
