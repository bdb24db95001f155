"""LEGO's EV3 firmware, as far as the program uses it.

It shares no code with the encoder in `devices.robot`, so that a mistake in either one shows.
"""

import math
import struct
import time
from collections.abc import Iterator

from bci_online.simulation.motor_log import MotorCommand, MotorLog

LARGE, MEDIUM, TOUCH, ULTRASONIC, NOTHING = 7, 8, 16, 30, 126


class Firmware(MotorLog):
    """Direct commands in, replies out. Set an attribute to change the robot, or to cause a fault."""

    def __init__(self) -> None:
        self.motors = {"B": LARGE, "C": LARGE}
        self.sensors: dict[int, tuple[int, float]] = {}  # port 1 to 4: (type, value)
        self.battery_pct = 83
        self.errors = 0  # answer this many commands with an error, and carry none of them out
        self.held: set[str] = set()  # ports whose motors, once still, hold their position under power
        self.frames: list[bytes] = []
        self.told = []

    def plug_sensor(self, kind: str, port: int, value: float) -> None:
        """Plug in a "touch" or an "ultrasonic" sensor that reads this value."""
        self.sensors[port] = ({"touch": TOUCH, "ultrasonic": ULTRASONIC}[kind], value)

    def unplug_motor(self, port: str) -> None:
        """Pull the cable out of one of the ports A to D."""
        del self.motors[port]

    def plug_motor(self, port: str) -> None:
        """Plug a large motor into one of the ports A to D."""
        self.motors[port] = LARGE

    def answer(self, frame: bytes) -> bytes:
        """Carry out one direct command. The reply is empty if the command asks for none."""
        self.frames.append(frame)
        _, counter, kind, sizes = struct.unpack_from("<HHBH", frame)
        results, status = bytearray(sizes & 0x3FF), 0x02
        if self.errors:
            self.errors, status = self.errors - 1, 0x04
        else:
            code = iter(frame[7:])
            try:
                for opcode in code:
                    self._execute(opcode, code, results)
            except (ValueError, StopIteration, struct.error):
                status = 0x04
        return b"" if kind == 0x80 else struct.pack("<HHB", 3 + len(results), counter, status) + results

    def _execute(self, opcode: int, code: Iterator[int], results: bytearray) -> None:
        def take(count: int) -> list[int]:
            return [_constant(code) for _ in range(count)]

        def put(form: str, value: float) -> None:
            slot = next(code)
            if slot & 0xE0 != 0x60 or (slot & 0x1F) % struct.calcsize(form):
                raise ValueError("not an aligned global")
            struct.pack_into(form, results, slot & 0x1F, value)

        match opcode, take(1)[0]:  # a layer or a subcommand
            case 0xA3, 0:  # stop
                mask, brake = take(2)
                self._hold(mask, brake)
                if set(self.motors) <= set(_ports(mask)):
                    self.told.append(MotorCommand(time.monotonic(), {}, coasts=not brake))
            case 0xB1, 0:  # a timed move of two motors
                mask, speed, turn, duration_ms, brake = take(5)
                self._hold(mask, brake)
                lower, higher = _ports(mask)
                follower = round(speed * (100 - abs(turn)) / 100)
                speeds = {lower: speed, higher: follower} if turn >= 0 else {lower: follower, higher: speed}
                self.told.append(MotorCommand(time.monotonic(), speeds, duration_ms / 1000 or math.inf))
            case 0x81, 0x12:  # read the battery
                put("<b", self.battery_pct)
            case 0x99, 0x05:  # what is plugged into a port
                _, port = take(2)
                plugged = self.motors.get("ABCD"[port - 16]) if port >= 16 else self.sensors.get(port + 1, [None])[0]
                put("<b", plugged or NOTHING)
                put("<b", 0)
            case 0x99, 0x1D:  # read a sensor
                _, port, wanted, _, _ = take(5)
                kind, value = self.sensors.get(port + 1, (NOTHING, math.nan))
                put("<f", value if kind == wanted else math.nan)
            case _:
                raise ValueError("an operation that is not emulated")

    def _hold(self, mask: int, brake: int) -> None:
        self.held = self.held | set(_ports(mask)) if brake else self.held - set(_ports(mask))


def _constant(code: Iterator[int]) -> int:
    first = next(code)
    if first < 0x40:
        return first - 0x40 if first & 0x20 else first
    if first not in (0x81, 0x82, 0x83):
        raise ValueError("not a constant")
    return int.from_bytes([next(code) for _ in range(1 << (first - 0x81))], "little", signed=True)


def _ports(mask: int) -> list[str]:
    return [port for bit, port in enumerate("ABCD") if mask >> bit & 1]
