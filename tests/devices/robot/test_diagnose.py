import pytest
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from devices.robot import diagnose as module
from devices.robot import ev3, usb
from devices.robot.diagnose import diagnose
from devices.robot.serial_port import bluetooth_ports
from tests.devices.robot.brick_emulator import Brick
from tests.devices.robot.usb_emulator import UsbBrick

pytestmark = pytest.mark.slow


def port(device, hwid="n/a", vid=None):
    info = ListPortInfo(device)
    info.hwid, info.vid = hwid, vid
    return info


@pytest.fixture
def ports(monkeypatch):
    present = []
    monkeypatch.setattr(list_ports, "comports", lambda: present)
    return present


@pytest.fixture
def no_usb(monkeypatch):
    monkeypatch.setattr(usb, "plugged_in", lambda: False)


def test_only_bluetooth_ports_are_candidates(ports):
    service = "BTHENUM\\{00001101-0000-1000-8000-00805F9B34FB}_LOCALMFG&000"
    ports += [port("/dev/rfcomm0"), port("/dev/cu.EV3-SerialPort"), port("COM5", service + "2\\7&0&0016534A1B2C_C0")]
    ports += [
        port("/dev/ttyS0"),
        port("/dev/cu.Bluetooth-Incoming-Port"),
        port("COM4", service + "0\\7&000000000000_0"),
    ]
    ports += [port("/dev/ttyUSB0", vid=0x0403), port("/dev/cu.usbserial-DM0EV3", vid=0x0403)]
    assert set(bluetooth_ports()) == {"/dev/rfcomm0", "/dev/cu.EV3-SerialPort", "COM5"}


def test_the_search_finds_the_brick_moves_nothing_and_spares_the_headset(brick, ports, no_usb, robot_settings):
    with Brick() as headset:
        ports += [port("/a/missing/rfcomm0"), port(headset.port), port(brick.port)]
        findings = diagnose(robot_settings("ev3"), False, headset_port=headset.port)
    assert [(finding.subject, finding.ok) for finding in findings] == [
        ("robot", True),
        ("battery", True),
        ("motors", True),
    ]
    assert f"--robot ev3:{brick.port}" in findings[0].text
    assert findings[1].text == "83%"
    assert brick.moves == headset.frames == []


def test_the_search_finds_a_brick_on_usb(ports, robot_settings):
    with UsbBrick():
        assert "--robot ev3:usb" in diagnose(robot_settings("ev3"), False)[0].text


def test_finding_nothing_points_to_pairing(ports, no_usb, robot_settings):
    (finding,) = diagnose(robot_settings("ev3"), False)
    assert not finding.ok
    assert "Pair the brick" in finding.remedy


def test_each_wheel_turns_alone_when_asked(brick, robot_settings, monkeypatch):
    monkeypatch.setattr(module, "WHEEL_S", 0.05)
    monkeypatch.setattr(module, "PAUSE_S", 0)
    findings = diagnose(robot_settings(brick.name), True)
    assert [finding.text.split()[1] for finding in findings if finding.subject == "wheels"] == ["left", "right"]
    assert [move.speeds_pct for move in brick.moves] == [{"B": 30, "C": 0}, {"B": 0, "C": 30}]
    assert brick.told[-1].speeds_pct == {}


def test_a_flat_battery_and_a_loose_motor_are_both_found(brick, robot_settings):
    brick.battery_pct = 4
    brick.unplug_motor("B")
    failed = [finding for finding in diagnose(robot_settings(brick.name), True) if not finding.ok]
    assert [finding.subject for finding in failed] == ["battery", "cables"]
    assert "robot.left_motor" in failed[1].remedy
    assert brick.moves == []


def test_a_silent_brick_is_a_finding(brick, robot_settings, monkeypatch):
    monkeypatch.setattr(ev3, "FIRST_REPLY_S", 0.05)
    brick.silent = True
    (finding,) = diagnose(robot_settings(brick.name), True)
    assert not finding.ok
    assert "silent" in finding.text
