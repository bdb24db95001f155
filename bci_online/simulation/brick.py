"""An emulated EV3 with LEGO's firmware, on a serial port such as Bluetooth gives."""

import os
import select
import threading
import time
from collections.abc import Callable
from typing import Self

from bci_online.simulation.firmware import Firmware
from bci_online.simulation.port import PseudoTerminal


class Ev3Brick(Firmware):
    """Answers on `port`, inside a `with`. Set an attribute to cause a fault."""

    def __init__(self) -> None:
        super().__init__()
        self.silent = False  # hears and says nothing
        self.delay_s = 0.0  # between carrying a command out and replying
        self.garble: Callable[[bytes], list[bytes]] = lambda reply: [reply]  # the pieces to send for a reply
        self._terminal = PseudoTerminal("rfcomm0")
        self.port = str(self._terminal.path)
        self.name = f"ev3:{self.port}"  # for --robot
        self._cut = threading.Event()
        self._thread: threading.Thread | None = None

    def __enter__(self) -> Self:
        self.restore()
        return self

    def __exit__(self, *_: object) -> None:
        self.cut()
        self._terminal.close()

    def restore(self) -> None:
        """Bring the link up, on the same port as before."""
        self._terminal.plug()
        self._cut.clear()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def cut(self) -> None:
        """Drop the link. The motors finish their move, as a real brick's do."""
        if self._thread:
            self._cut.set()
            self._thread.join()
            self._thread = None
            self._terminal.unplug()

    def say(self, data: bytes) -> None:
        """Send these bytes, asked for or not."""
        os.write(self._terminal.descriptor, data)

    def _serve(self) -> None:
        link, received = self._terminal.descriptor, b""
        outbox: list[tuple[float, bytes]] = []
        while not self._cut.is_set():
            if select.select([link], [], [], 0.002 if outbox else 0.02)[0]:
                received += os.read(link, 4096)
            if self.silent:
                received = b""
            while len(received) >= (size := 2 + int.from_bytes(received[:2], "little")) >= 7:
                frame, received = received[:size], received[size:]
                outbox += [(time.monotonic() + self.delay_s, piece) for piece in self.garble(self.answer(frame))]
            if outbox and outbox[0][0] <= time.monotonic():
                self.say(outbox.pop(0)[1])
