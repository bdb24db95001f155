"""A byte stream to a brick, and a wait on it that gives way to a stop."""

import time
from collections.abc import Iterator
from threading import Event
from typing import Protocol

from devices.robot.errors import Interrupted

READ_S = 0.01  # the longest that a stop waits behind a read
REPLY_S = 1.5
LAST_REPLY_S = 0.5  # on the way out


class Channel(Protocol):
    """`write` and `read` raise LinkError once the link is gone."""

    name: str

    def write(self, data: bytes) -> None:
        """Send all of these bytes."""

    def read(self) -> bytes:
        """Whatever has arrived, or nothing after READ_S."""

    def close(self) -> None:
        """Let go of the link, even one that is gone."""


def listen(channel: Channel, timeout_s: float, hurry: Event | None) -> Iterator[bytes]:
    """What arrives until the time is up. Raises Interrupted once `hurry` is set."""
    deadline = time.monotonic() + timeout_s
    while True:
        # Read once more after the deadline: the delay may have been this computer's.
        late = time.monotonic() > deadline
        yield channel.read()
        if late:
            return
        if hurry and hurry.is_set():
            raise Interrupted
