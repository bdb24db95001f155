"""An EV3 that runs ev3dev, driven through the agent in ev3dev_agent.py."""

import json
import logging
import time
from collections import deque
from contextlib import suppress
from importlib.resources import files
from threading import Event
from typing import Any

from devices.robot import wiring
from devices.robot.channel import LAST_REPLY_S, REPLY_S, listen
from devices.robot.errors import LinkError, Refusal, Trouble
from devices.robot.robot import FULL_SPEED_DEG_S, MAX_WAIT_S, Move, Reading
from devices.robot.settings import RobotSettings
from devices.robot.ssh import SshChannel
from translation import _

START_S = 90.0  # the brick takes 20 s or more to import ev3dev2, and ssh may ask for a password

log = logging.getLogger(__name__)


class Ev3dev:
    def __init__(self, host: str, settings: RobotSettings, hurry: Event | None = None, first: bool = True) -> None:
        """Only on the `first` connection may ssh ask questions."""
        self._settings = settings
        self._hurry = hurry
        self._counter = 0
        self._clock_offsets_s: deque[float] = deque(maxlen=10)  # the least is that of the quickest request
        agent = files("devices.robot").joinpath("ev3dev_agent.py").read_text(encoding="utf-8")
        self._channel = SshChannel(host, agent, may_ask=first)
        try:
            if first:
                log.info(_("Connecting to {}. A brick takes about half a minute to get ready.", self._channel.name))
            self._ask("stop", {}, START_S, hurry)
            self.stop()  # the slow first reply says little about the brick's clock
        except BaseException:
            self._channel.close()
            raise

    def move(self, move: Move) -> None:
        speeds_pct = wiring.motor_speeds(move, self._settings)
        arguments = {
            "speeds_deg_s": {port: pct * FULL_SPEED_DEG_S / 100 for port, pct in speeds_pct.items()},
            "duration_ms": move.duration_ms,
            # After a break in the network TCP still delivers what it held, so the agent must know what is stale.
            "not_after": time.monotonic() + min(self._clock_offsets_s) + MAX_WAIT_S,
        }
        self._ask("move", arguments, REPLY_S, self._hurry)

    def stop(self) -> None:
        self._ask("stop", {}, REPLY_S, self._hurry)

    def read(self) -> Reading:
        arguments = {"sensor": self._settings.sensor, "sensor_port": self._settings.sensor_port}
        return wiring.reading(self._settings, **self._ask("read", arguments, REPLY_S, self._hurry))

    def close(self) -> None:
        try:
            with suppress(Trouble):
                self._ask("stop", {}, LAST_REPLY_S, None)
        finally:
            self._channel.close()

    def _ask(self, action: str, arguments: dict[str, Any], timeout_s: float, hurry: Event | None) -> Any:
        self._counter += 1
        asked_at, name = time.monotonic(), self._channel.name
        request = {"counter": self._counter, "action": action, "arguments": arguments}
        self._channel.write(json.dumps(request).encode("ascii") + b"\n")
        for line in listen(self._channel, timeout_s, hurry):
            try:
                reply = json.loads(line)
            except ValueError:
                continue
            if reply.get("counter") == self._counter:
                if "error" in reply:
                    raise Refusal(
                        _("{0} could not {1} ({2}).", name, action, reply["error"]),
                        _("Check its cables and the network."),
                    )
                self._clock_offsets_s.append(reply["clock"] - asked_at)
                return reply["result"]
        raise LinkError(
            _("The EV3 at {0} is silent: no reply in {1:g} s.", name, timeout_s),
            _("Check that the brick is switched on and on this network."),
        )
