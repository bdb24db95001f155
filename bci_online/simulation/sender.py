"""What every emulated headset does: send samples in real time, with the faults of a real link."""

import threading
import time
from abc import ABC, abstractmethod
from typing import Self

import numpy as np


class Sender(ABC):
    """Plays `samples_uv` round and round, inside a `with`. Set an attribute to cause a fault."""

    def __init__(self, samples_uv: np.ndarray, true_rate_hz: float = 250) -> None:
        self.samples_uv, self.true_rate_hz = samples_uv, true_rate_hz
        self.lose = 0  # the next so many samples
        self.repeat = 0  # send the last so many again
        self.hold_s = 0.0  # deliver nothing for this long, then all of it
        self.freeze_s = 0.0  # deliver nothing for this long, and lose it
        self.stuck: dict[int, float] = {}  # row: microvolts
        self.sent = 0
        self._running = False
        self._thread: threading.Thread | None = None

    def __enter__(self) -> Self:
        self.plug()
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()

    def plug(self) -> None:
        """Appear, and go on from the last sample sent."""
        self._open()
        self._running = True
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def unplug(self) -> None:
        """Vanish without a word."""
        if self._thread:
            self._running = False
            self._thread.join()
            self._thread = None
            self._close()

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...

    @abstractmethod
    def _streaming(self) -> bool:
        """Wait a moment, and say whether samples are wanted."""

    @abstractmethod
    def _send(self, numbers: np.ndarray, samples_uv: np.ndarray) -> None: ...

    def _run(self) -> None:
        origin_s = time.perf_counter() - self.sent / self.true_rate_hz
        while self._running:
            if not self._streaming():
                origin_s = time.perf_counter() - self.sent / self.true_rate_hz
                continue
            hold_s, freeze_s = self.hold_s, self.freeze_s
            if hold_s or freeze_s:
                time.sleep(hold_s + freeze_s)
                self.lose += round(freeze_s * self.true_rate_hz)
                self.hold_s = self.freeze_s = 0.0
            due = int((time.perf_counter() - origin_s) * self.true_rate_hz)
            lose, repeat = min(self.lose, due - self.sent), self.repeat
            numbers = np.concatenate([np.arange(self.sent - repeat, self.sent), np.arange(self.sent + lose, due)])
            self.lose, self.repeat, self.sent = self.lose - lose, self.repeat - repeat, due
            samples_uv = self.samples_uv[:, numbers % self.samples_uv.shape[1]]
            for row, value in list(self.stuck.items()):
                samples_uv[row] = value
            if len(numbers):
                self._send(numbers, samples_uv)
