"""What `check --robot` finds out: the link, the battery, the motors and the sensor."""

import time
from collections.abc import Iterator
from contextlib import closing

from devices.finding import Finding
from devices.robot.connect import find_ev3, is_arena, open_robot
from devices.robot.errors import LinkError, Refusal
from devices.robot.robot import LOW_BATTERY_PCT, MAX_WAIT_S, Move, Robot
from devices.robot.settings import RobotSettings
from translation import _

WHEEL_S = 0.7
PAUSE_S = 0.5


def diagnose(settings: RobotSettings, turn_wheels: bool, headset_port: str | None = None) -> list[Finding]:
    """The name `ev3` alone searches for the brick, and leaves `headset_port` alone. Nothing moves unless asked.

    A robot that fails is a finding; a name or a port that cannot be right raises DeviceInputError.
    """
    if is_arena(settings.name):
        return [
            Finding("robot", True, _("The arena is simulated. To look for a real EV3: bci-online check --robot ev3"))
        ]
    findings = []
    try:
        if settings.name.strip().lower() == "ev3":
            name, robot = find_ev3(settings, headset_port)
        else:
            name, robot = settings.name, open_robot(settings)
        with closing(robot):
            for finding in _examine(robot, name, settings, turn_wheels):
                findings.append(finding)
    except (LinkError, Refusal) as trouble:
        findings.append(Finding("robot", False, trouble.cause, trouble.remedy))
    return findings


def _examine(robot: Robot, name: str, settings: RobotSettings, turn_wheels: bool) -> Iterator[Finding]:
    reading = robot.read()
    asked_at = time.monotonic()
    robot.stop()
    reply_s = time.monotonic() - asked_at
    text = _("It answers in {0:.0f} ms. Use: --robot {1}", reply_s * 1000, name)
    yield _verdict(
        "robot", reply_s < MAX_WAIT_S, text, _("Moves will be dropped. Bring the brick nearer, or use a cable.")
    )
    if reading.battery_pct is not None:
        charged = reading.battery_pct > LOW_BATTERY_PCT
        yield _verdict(
            "battery", charged, _("{:.0%}", reading.battery_pct / 100), _("Charge the battery, or change the cells.")
        )
    for missing in reading.unplugged:
        yield Finding("cables", False, missing.cause, missing.remedy)
    if reading.unplugged:
        return
    yield Finding("motors", True, _("Left on port {0}, right on port {1}.", settings.left_motor, settings.right_motor))
    if settings.sensor:
        way = _("blocked") if reading.blocked else _("clear")
        yield Finding(
            "sensor",
            True,
            _("The {0} sensor on port {1} finds the way {2}.", settings.sensor, settings.sensor_port, way),
        )
    if turn_wheels:
        for side, move in (
            ("left", Move(settings.speed_pct, 0, WHEEL_S)),
            ("right", Move(0, settings.speed_pct, WHEEL_S)),
        ):
            robot.move(move)
            time.sleep(WHEEL_S + PAUSE_S)
            yield Finding(
                "wheels",
                True,
                _(
                    'The {0} wheel was told to turn forward. If it turned backward, change "robot.{1}_reversed"; if '
                    'the other wheel turned, swap "robot.left_motor" and "robot.right_motor".',
                    _(side),
                    side,
                ),
            )


def _verdict(subject: str, ok: bool, text: str, remedy: str) -> Finding:
    return Finding(subject, ok, text, "" if ok else remedy)
