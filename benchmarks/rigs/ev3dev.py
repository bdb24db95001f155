"""An ev3dev brick: an `ssh` that runs its command locally, and the real ev3dev2 library on a fake sysfs tree."""

import json
import os
import shlex
import signal
import sys
import tempfile
from contextlib import suppress
from itertools import count
from pathlib import Path
from unittest import SkipTest, mock

from bci_online.simulation.motor_log import MotorCommand, MotorLog

SSH = """#!/bin/sh
cd {folder}
printf '%s\\n' "$@" > arguments
if [ -f refusal ]; then cat refusal >&2; exit 255; fi
echo $$ > pid
for command; do :; done
eval "exec $command"
"""

# Starts Python as the brick would, and plays the kernel: a write replaces a value, and a command is carried out.
PYTHON = """
import json, os, pathlib, sys, time
import ev3dev2

ev3dev2.Device.DEVICE_ROOT_PATH = os.path.abspath("sys")
write = ev3dev2.Device._set_attribute

def write_to_kernel(device, file, name, value):
    file = write(device, file, name, value)
    file.truncate()
    if name == "command":
        names = "address", "command", "speed_sp", "time_sp"
        state = [pathlib.Path(device._path, name).read_text().strip() for name in names]
        with open("commands", "a") as commands:
            print(json.dumps([time.monotonic(), *state]), file=commands)
    return file

ev3dev2.Device._set_attribute = write_to_kernel
exec(sys.argv[sys.argv.index("-c") + 1], {"__name__": "__main__"})
"""


class Ev3devBrick(MotorLog):
    """Use it in a `with`, which puts its ssh first on PATH, for child processes too."""

    name = "ev3dev:brick.invalid"

    def __enter__(self):
        if os.name != "posix":
            raise SkipTest("the stand-in for ssh is a shell script")
        self._temporary = tempfile.TemporaryDirectory()
        self.folder = Path(self._temporary.name)
        self._numbers = count()
        self._motors = {}
        self._write(
            "bin",
            0o755,
            ssh=SSH.format(folder=shlex.quote(str(self.folder))),
            python3=f'#!/bin/sh\nexec {shlex.quote(sys.executable)} kernel.py "$@"\n',
        )
        (self.folder / "kernel.py").write_text(PYTHON, encoding="utf-8")
        (self.folder / "commands").touch()
        # 83% of the way from 6.2 to 7.5 V.
        self._write("sys/power_supply/lego-ev3-battery", voltage_now=7_279_000, technology="Unknown")
        self.plug_motor("B")
        self.plug_motor("C")
        self._path = mock.patch.dict(os.environ, PATH=f"{self.folder / 'bin'}{os.pathsep}{os.environ['PATH']}")
        self._path.start()
        return self

    def __exit__(self, *_):
        self._path.stop()
        self._temporary.cleanup()

    @property
    def told(self):
        """The two motors' commands, joined. A stop counts once both have had it."""
        told, speeds, stopped = [], {}, set()
        for line in (self.folder / "commands").read_text(encoding="utf-8").split("\n")[:-1]:
            moment, address, command, speed_deg_s, duration_ms = json.loads(line)
            if command == "stop":
                stopped.add(address[-1])
                if stopped >= set(self._motors):
                    told.append(MotorCommand(moment, {}))
                    stopped = set()
            else:
                assert command == "run-timed"
                speeds[address[-1]] = int(speed_deg_s) / 10
                if len(speeds) == 2:
                    told.append(MotorCommand(moment, speeds, int(duration_ms) / 1000))
                    speeds, stopped = {}, set()
        return told

    @property
    def ssh_arguments(self):
        """Of the last call; None if there was none."""
        with suppress(FileNotFoundError):
            return (self.folder / "arguments").read_text(encoding="utf-8").splitlines()

    def plug_motor(self, port):
        self._motors[port] = self._write(
            f"sys/tacho-motor/motor{next(self._numbers)}",
            address=f"ev3-ports:out{port}",
            driver_name="lego-ev3-l-motor",
            max_speed=1050,
            count_per_rot=360,
            command="",
            speed_sp=0,
            time_sp=0,
            stop_action="coast",
        )

    def unplug_motor(self, port):
        self._motors.pop(port).rename(self.folder / f"unplugged{next(self._numbers)}")

    def plug_sensor(self, kind, port, value):
        driver, mode, decimals = {"touch": ("touch", "TOUCH", 0), "ultrasonic": ("us", "US-DIST-CM", 1)}[kind]
        value0 = f"{round(value * 10**decimals):<8}"
        folder = self.folder / f"sys/lego-sensor/sensor{port}"
        if folder.exists():
            with (folder / "value0").open("r+", encoding="utf-8") as file:  # in place, as the agent holds it open
                file.write(value0)
        else:
            names = {"address": f"ev3-ports:in{port}", "driver_name": f"lego-ev3-{driver}"}
            self._write(folder, **names, mode=mode, decimals=decimals, value0=value0)

    def refuse(self, complaint):
        """From now on ssh fails with this complaint."""
        (self.folder / "refusal").write_text(complaint + "\n", encoding="utf-8")

    def send_signal(self, number):
        """To the agent, which is the child that the product started as ssh."""
        os.kill(int((self.folder / "pid").read_text(encoding="utf-8")), number)

    def cut(self):
        """Drop the link so that the agent cannot even stop the motors."""
        self.refuse("ssh: connect to host brick.invalid port 22: No route to host")
        self.send_signal(signal.SIGKILL)

    def restore(self):
        (self.folder / "refusal").unlink()

    def _write(self, folder, permissions=0o664, /, **files):
        """A new folder appears whole, as a device does."""
        staged = Path(tempfile.mkdtemp(dir=self.folder))
        for name, content in files.items():
            (staged / name).write_text(str(content), encoding="utf-8")
            (staged / name).chmod(permissions)
        target = self.folder / folder
        target.parent.mkdir(parents=True, exist_ok=True)
        return staged.rename(target)
