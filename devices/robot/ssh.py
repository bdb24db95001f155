"""Runs a Python program on an ev3dev brick through ssh, and talks to it on its standard input and output."""

import json
import queue
import re
import subprocess
import sys
from collections import deque
from contextlib import suppress
from threading import Thread

from devices.robot.channel import READ_S
from devices.robot.errors import LinkError, RobotInputError
from translation import N_, _

EXIT_S = 0.5
# A name or an IPv4 or IPv6 address. ssh may hand both parts to a shell (ProxyCommand), so nothing else gets through.
DESTINATION = re.compile(r"(?:(\w[\w.-]*)@)?([\w:][\w.:-]*(?:%\w+)?)", re.ASCII)
# The brick's shell sees only this fixed text. The program follows as the first line of input, so no file is left.
BOOTSTRAP = "python3 -u -c 'import json, sys; exec(json.loads(sys.stdin.readline()))'"
OPTIONS = (
    "ConnectTimeout=10",
    "ServerAliveInterval=2",
    "ServerAliveCountMax=5",
    "ClearAllForwardings=yes",
    "ForwardAgent=no",
    "ForwardX11=no",
)
_LOGIN = N_(
    'In a terminal ssh asks for the password, which is "maker" on a new card. Scripts and '
    'reconnecting need a key: see "Connecting ev3dev" in docs/robot.md.'
)


class SshChannel:
    """Reads whole lines of JSON. Any other output is ssh's or Python's complaint, kept to explain an early end."""

    def __init__(self, destination: str, program: str, may_ask: bool) -> None:
        match = DESTINATION.fullmatch(destination)
        if not match:
            raise RobotInputError(
                _("{!r} is not a host name.", destination),
                _("Give the brick's name or address, as in ev3dev:ev3dev.local."),
            )
        self.name = f"{match[1] or 'robot'}@{match[2]}"
        asks = may_ask and sys.stdin is not None and sys.stdin.isatty()
        options = [word for option in (*OPTIONS, f"BatchMode={'no' if asks else 'yes'}") for word in ("-o", option)]
        try:
            self._process = subprocess.Popen(
                ["ssh", "-T", *options, "--", self.name, BOOTSTRAP],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                # Out of Ctrl-C's reach, unless it needs the terminal. Ended by Ctrl-C, it ends the program's input.
                start_new_session=not asks,
            )
        except OSError:
            raise LinkError(
                _("ev3dev needs the ssh command, which will not start."), _("Install OpenSSH's client.")
            ) from None
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._complaints: deque[str] = deque(maxlen=20)
        self._reader = Thread(target=self._sort_output, name="ssh output", daemon=True)
        self._reader.start()
        with suppress(LinkError):  # the next call reports it, when the caller has a channel to close
            self.write(json.dumps(program).encode("ascii") + b"\n")

    def write(self, data: bytes) -> None:
        assert self._process.stdin
        try:
            self._process.stdin.write(data)
            self._process.stdin.flush()
        except OSError:
            self._reader.join(EXIT_S)
            raise self._explain() from None

    def read(self) -> bytes:
        ended = not self._reader.is_alive()
        try:
            return self._lines.get(timeout=READ_S)
        except queue.Empty:
            if ended:
                raise self._explain() from None
            return b""

    def close(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
        try:
            self._process.wait(EXIT_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._reader.join(EXIT_S)

    def _sort_output(self) -> None:
        assert self._process.stdout
        with self._process.stdout as output:
            for line in output:
                if line.startswith(b'{"'):
                    self._lines.put(line)
                elif text := "".join(filter(str.isprintable, line.decode("utf-8", "replace"))).strip():
                    self._complaints.append(text[:200])

    def _explain(self) -> LinkError:
        complaints = list(self._complaints)
        said, last = " ".join(complaints), f" ({complaints[-1]})" if complaints else ""
        if "Permission denied (" in said:
            return LinkError(_("{} refused the login.", self.name), _(_LOGIN))
        if "Host key verification failed" in said:
            return LinkError(
                _("ssh does not know the key of {}, or it has changed.", self.name),
                _("Log in once by hand and do as ssh says: ssh {}", self.name),
            )
        if "Could not resolve hostname" in said:
            return LinkError(
                _("The host of {} was not found.", self.name),
                _("Check that the brick is on, or use the address at the top of its screen."),
            )
        if "No module named" in said or re.search(r"python3: .*not found", said):
            return LinkError(
                _("{0} lacks python-ev3dev2{1}.", self.name, last), _("Use an ev3dev-stretch image, which has it.")
            )
        return LinkError(
            _("No link to {0}{1}.", self.name, last), _("Check that the brick is switched on and on this network.")
        )
