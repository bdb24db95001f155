"""An emulated OpenBCI Cyton, which BrainFlow's real driver takes for a board on a serial port."""

import contextlib
import os
import select

import numpy as np
from scipy.signal import resample_poly

from bci_online.simulation.port import PseudoTerminal
from bci_online.simulation.sender import Sender

RATE_HZ = 250
N_CHANNELS = 8
MICROVOLTS_PER_COUNT = 4.5e6 / (2**23 - 1) / 24  # the ADS1299's 4.5 V over 24 bits, at a gain of 24


class Cyton(Sender):
    """Speaks the board's wire protocol on `port`. Fewer than eight channels are repeated, and NaN is a lost packet.

    With `answers` off, it is a dongle whose board is switched off.
    """

    def __init__(self, samples_uv: np.ndarray, true_rate_hz: float = RATE_HZ, answers: bool = True) -> None:
        super().__init__(samples_uv[np.arange(N_CHANNELS) % len(samples_uv)], true_rate_hz)
        self._answers, self._on = answers, False
        self._terminal = PseudoTerminal("ttyUSB0")
        self.told = ""  # every letter that the driver has sent
        self.port = str(self._terminal.path)
        self.source = {"name": "brainflow:cyton", "port": self.port}  # the settings that open it

    def __exit__(self, *_: object) -> None:
        self.unplug()
        self._terminal.close()

    def _open(self) -> None:
        self._terminal.plug()
        os.set_blocking(self._terminal.descriptor, False)
        self._on = False

    def _close(self) -> None:
        self._terminal.unplug()

    def _streaming(self) -> bool:
        board = self._terminal.descriptor
        if select.select([board], [], [], 0.01)[0]:
            self.told += (letters := os.read(board, 64).decode("latin-1"))
            for letter in letters if self._answers else "":
                # The commands: v resets, d and X end a change of the channels' settings, b streams, and s stops.
                if letter in "vdX":
                    os.write(board, b"OpenBCI V3 8-16 channel\nFirmware: v3.1.2\n$$$")
                self._on = letter == "b" or (self._on and letter not in "sv")
        return self._on

    def _send(self, numbers: np.ndarray, samples_uv: np.ndarray) -> None:
        board, kept = self._terminal.descriptor, ~np.isnan(samples_uv).all(axis=0)
        counts = np.clip(np.rint(np.nan_to_num(samples_uv) / MICROVOLTS_PER_COUNT), -(2**23), 2**23 - 1).astype(int)
        data = b"".join(map(_packet, numbers[kept], counts.T[kept]))
        while data and self._running:
            select.select([], [board], [], 0.1)
            with contextlib.suppress(BlockingIOError):
                data = data[os.write(board, data) :]


def for_cyton(samples_uv: np.ndarray, rate_hz: float) -> np.ndarray:
    """The first eight channels at the Cyton's rate. Channels that are lacking are flat."""
    resampled_uv = resample_poly(samples_uv[:N_CHANNELS], RATE_HZ, round(rate_hz), axis=1, padtype="line")
    return np.pad(resampled_uv, ((0, N_CHANNELS - len(resampled_uv)), (0, 0)))


def _packet(number: int, counts: np.ndarray) -> bytes:
    """A start byte, the counter, 24 bits a channel, the accelerometer's six bytes, and a stop byte."""
    channels = b"".join(int(count).to_bytes(3, signed=True) for count in counts)
    return bytes([0xA0, number % 256]) + channels + bytes(6) + b"\xc0"
