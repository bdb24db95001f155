"""An EV3 with LEGO's own firmware, driven by direct commands."""

import math
import struct
import sys
import time
from contextlib import suppress
from threading import Event

from devices.robot import direct_commands as commands
from devices.robot import wiring
from devices.robot.channel import LAST_REPLY_S, REPLY_S, Channel, listen
from devices.robot.errors import LinkError, Refusal, RobotInputError, Trouble
from devices.robot.robot import Move, Reading
from devices.robot.settings import RobotSettings
from translation import _

FIRST_REPLY_S = 4.0  # macOS brings a Bluetooth link up only after the port has opened
STOP_TRIES = 3
BRAKING_S = 0.3  # for the robot to come to rest before its motors are let go
KEPT_BYTES = 64  # more than any reply that is asked for
# The firmware's speeds are shares of a motor's own top speed: d_pwm.c times a pulse at 12800 and 8100 counts.
SPEED_SCALE = {commands.LARGE_MOTOR: 1.0, commands.MEDIUM_MOTOR: 8100 / 12800}


class Ev3:
    def __init__(self, channel: Channel, settings: RobotSettings, hurry: Event | None = None) -> None:
        self._channel = channel
        self._settings = settings
        self._hurry = hurry
        self._counter = 0
        self._known = False  # that an EV3 is at the other end
        self._scales: dict[str, float] = {}
        try:
            self._stop(FIRST_REPLY_S, hurry)
        except BaseException:
            channel.close()
            raise

    def move(self, move: Move) -> None:
        speeds_pct = {}
        for port, pct in wiring.motor_speeds(move, self._settings).items():
            speeds_pct[port] = round(pct * self._scales.get(port, 1.0))
        self._ask(commands.timed_move(speeds_pct, move.duration_ms), 0, REPLY_S, self._hurry)

    def stop(self) -> None:
        self._stop(REPLY_S, self._hurry)

    def read(self) -> Reading:
        sensor, sensor_input = self._settings.sensor, self._settings.sensor_port - 1
        inputs = [*range(commands.FIRST_MOTOR_INPUT, commands.FIRST_MOTOR_INPUT + 4), sensor_input]
        # Results: the battery, the type on each input, and one byte that takes every mode.
        asked = commands.battery_percent(0) + b"".join(commands.plugged_in(p, k, 6) for k, p in enumerate(inputs, 1))
        battery_pct, *motor_types, sensor_type, _ = self._ask(asked, 7, REPLY_S, self._hurry)
        self._scales = {
            port: SPEED_SCALE[kind]
            for port, kind in zip(commands.PORTS, motor_types, strict=True)
            if kind in SPEED_SCALE
        }
        sensed = None
        if sensor and sensor_type == commands.SENSOR_TYPES[sensor]:
            sensed = math.nan
            with suppress(Refusal):
                asked = commands.sensor_value(sensor_input, sensor_type, 0)
                (sensed,) = struct.unpack("<f", self._ask(asked, 4, REPLY_S, self._hurry))
        return wiring.reading(self._settings, min(battery_pct, 100), self._scales, sensed)

    def close(self) -> None:
        try:
            with suppress(Trouble):
                self._stop(LAST_REPLY_S, None)
            time.sleep(BRAKING_S)
            with suppress(Trouble):
                self._stop(LAST_REPLY_S, None, commands.COAST)
        finally:
            self._channel.close()

    def _stop(self, timeout_s: float, hurry: Event | None, how: int = commands.BRAKE) -> None:
        # A stop may go out while the brick is still busy with the command before it, and be turned down.
        for _try in range(STOP_TRIES - 1):
            with suppress(Refusal):
                self._ask(commands.stop_all(how), 0, timeout_s, hurry)
                return
        self._ask(commands.stop_all(how), 0, timeout_s, hurry)

    def _ask(self, operations: bytes, result_bytes: int, timeout_s: float, hurry: Event | None) -> bytes:
        self._counter = (self._counter + 1) % 0x10000
        self._channel.write(commands.command(self._counter, operations, result_bytes))
        received, name = b"", self._channel.name
        for chunk in listen(self._channel, timeout_s, hurry):
            received = received[-KEPT_BYTES:] + chunk
            if reply := commands.find_reply(received, self._counter, result_bytes):
                self._known = True
                done, results = reply
                if not done:
                    raise Refusal(
                        _("The EV3 on {} answered a command with an error.", name),
                        _("End any program that runs on the brick; if this goes on, restart the brick."),
                    )
                return results
        if received and not self._known:
            raise RobotInputError(
                _("The device on {} is not an EV3: it answers with something else.", name),
                _("Find the brick's port with: bci-online check --robot ev3"),
            )
        remedy = _("Check that the brick is switched on and in range, and that this is its port. If so, restart it.")
        if sys.platform == "darwin" and name != "USB":
            remedy += _(
                " On macOS a Bluetooth port can go stale, and then opens but stays silent: in System Settings, "
                "Bluetooth, forget the brick and pair it again."
            )
        raise LinkError(_("The EV3 on {0} is silent: no reply in {1:g} s.", name, timeout_s), remedy)
