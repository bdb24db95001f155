import errno
import math
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest
import serial

from bci_online.errors import InputError
from bci_online.simulation.firmware import MEDIUM
from devices.errors import DeviceError, DeviceInputError
from devices.robot import ev3
from devices.robot.connect import open_robot
from devices.robot.robot import Move
from tests.devices.robot.usb_emulator import UsbBrick

pytestmark = pytest.mark.slow


@pytest.fixture
def robot(brick, robot_settings):
    with closing(open_robot(robot_settings(brick.name))) as robot:
        yield robot


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(ev3, "FIRST_REPLY_S", 0.5)
    monkeypatch.setattr(ev3, "REPLY_S", 0.5)


def test_every_command_asks_for_a_reply_under_a_new_counter(brick, robot):
    robot.move(Move(30, 30, 1))
    robot.read()
    assert [frame[2:5].hex() for frame in brick.frames] == ["010000", "020000", "030000"]


def test_the_counter_wraps_round(brick, robot):
    robot._counter = 0xFFFE
    assert [robot.read().battery_pct for _ in range(3)] == [83] * 3
    assert [frame[2:4].hex() for frame in brick.frames[1:]] == ["ffff", "0000", "0100"]


def test_a_reply_may_come_a_byte_at_a_time_after_noise(brick, robot):
    brick.garble = lambda reply: [b"\xff" * 300, *(bytes([byte]) for byte in reply)]
    assert robot.read().battery_pct == 83


@pytest.mark.parametrize("sent_in_time", [0, 6], ids=["late", "partial"])
def test_a_reply_that_missed_its_time_is_not_taken_for_the_next(brick, robot, impatient, sent_in_time):
    held = []
    brick.garble = lambda reply: held.append(reply[sent_in_time:]) or [reply[:sent_in_time]]
    with pytest.raises(DeviceError, match="silent"):
        robot.read()
    brick.battery_pct, brick.garble = 40, lambda reply: [held[0] + reply]
    assert robot.read().battery_pct == 40


def test_an_error_reply_fails_a_move_which_is_not_sent_again(brick, robot):
    brick.errors = 1
    with pytest.raises(DeviceError, match="answered a command with an error"):
        robot.move(Move(30, 30, 1))
    assert brick.moves == []


def test_a_stop_that_is_turned_down_is_sent_again(brick, robot):
    robot.move(Move(30, 30, 2))
    brick.errors = 2
    robot.stop()
    assert brick.told[-1].speeds_pct == {}


@pytest.mark.parametrize("delay_s", [0, 0.7], ids=["prompt", "late replies"])
def test_closing_brakes_the_robot_and_then_leaves_no_motor_under_power(brick, robot_settings, delay_s):
    with closing(open_robot(robot_settings(brick.name))) as robot:
        robot.move(Move(30, 30, 2))
        robot.stop()
        assert brick.held == set("ABCD")
        brick.delay_s = delay_s
    braked, let_go = brick.told[-2:]
    assert (braked.coasts, let_go.coasts, brick.held) == (False, True, set())
    assert let_go.time - braked.time > 0.25


def test_a_sensor_with_no_value_blocks(brick, robot_settings):
    brick.plug_sensor("ultrasonic", 4, math.nan)
    with closing(open_robot(robot_settings(brick.name, sensor="ultrasonic"))) as robot:
        assert robot.read().blocked


def test_medium_motors_are_slowed_to_the_pace_of_large_ones(brick, robot):
    brick.motors = {"B": MEDIUM, "C": MEDIUM}
    robot.read()
    robot.move(Move(100, 100, 1))
    assert brick.moves[0].speeds_pct == {"B": 63, "C": 63}


def test_a_silent_brick_is_a_device_fault(brick, robot_settings, impatient):
    brick.silent = True
    with pytest.raises(DeviceError, match=r"is silent.*switched on"):
        open_robot(robot_settings(brick.name))


@pytest.mark.parametrize("system", ["darwin", "linux"])
def test_only_on_macos_is_a_silent_port_to_be_paired_again(brick, robot_settings, impatient, monkeypatch, system):
    monkeypatch.setattr(ev3, "sys", SimpleNamespace(platform=system))
    brick.silent = True
    with pytest.raises(DeviceError, match="is silent") as raised:
        open_robot(robot_settings(brick.name))
    assert ("pair it again" in str(raised.value)) == (system == "darwin")


def test_a_device_that_talks_but_is_no_ev3_is_a_wrong_port(brick, robot_settings, impatient):
    brick.garble = lambda reply: [b"OpenBCI V3 8-16 channel$$$"]
    with pytest.raises(DeviceInputError, match="is not an EV3"):
        open_robot(robot_settings(brick.name))


def test_a_port_in_use_is_left_to_its_user(brick, robot, robot_settings):
    with pytest.raises(DeviceError, match="Another program is using"):
        open_robot(robot_settings(brick.name))


def test_a_missing_port_lists_those_present(robot_settings, tmp_path):
    with pytest.raises(DeviceInputError, match=r"There is no port.*Serial ports present"):
        open_robot(robot_settings(f"ev3:{tmp_path / 'rfcomm9'}"))


@pytest.mark.skipif(sys.platform == "win32", reason="ports are not files there")
def test_a_file_is_not_a_port_and_is_not_written(robot_settings, tmp_path):
    (tmp_path / "notes").write_bytes(b"mine")
    for path in (tmp_path / "notes", tmp_path):
        with pytest.raises(DeviceInputError, match="not a serial port"):
            open_robot(robot_settings(f"ev3:{path}"))
    assert (tmp_path / "notes").read_bytes() == b"mine"


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (serial.SerialException(errno.EHOSTDOWN, "Host is down"), "off or out of range"),
        (serial.SerialException("OSError(22, 'The semaphore timeout period has expired.', None, 121)"), "off or out"),
        (serial.SerialException(errno.EACCES, "Permission denied"), "dialout"),
        (serial.SerialException("PermissionError(13, 'Access is denied.', None, 5)"), "Another program"),
    ],
)
def test_a_port_that_will_not_open_says_why(robot_settings, monkeypatch, error, message):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(serial, "Serial", refuse)
    with pytest.raises(DeviceError, match=message):
        open_robot(robot_settings("ev3:COM5"))


def test_usb_says_what_is_missing(robot_settings, monkeypatch):
    with UsbBrick() as brick:
        brick.permitted = False
        with pytest.raises(DeviceError, match="udev rule"):
            open_robot(robot_settings("EV3:USB"))
        brick.cut()
        with pytest.raises(DeviceError, match="No EV3 is on USB"):
            open_robot(robot_settings("ev3:usb"))
    monkeypatch.setitem(sys.modules, "hid", None)
    with pytest.raises(DeviceInputError, match="needs the hidapi"):
        open_robot(robot_settings("ev3:usb"))


@pytest.mark.parametrize(
    ("name", "message"),
    [("arina", 'Did you mean "arena"'), ("COM5", "ev3:PORT"), ("ev3", "check --robot ev3"), ("ev3dev:", "ev3dev:HOST")],
)
def test_a_wrong_name_is_the_users_to_mend(robot_settings, name, message):
    with pytest.raises(DeviceInputError, match=message):
        open_robot(robot_settings(name))


def test_two_wheels_cannot_share_a_port(robot_settings):
    with pytest.raises(InputError, match="both C"):
        robot_settings("arena", left_motor="c")
