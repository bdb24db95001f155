"""A recording, played at its own pace."""

import time
from pathlib import Path

import numpy as np

from bci_online.errors import InputError
from bci_online.recording.read import hints_in, read_recording
from bci_online.settings.sections import SourceSettings
from translation import _

CHUNK_S = 0.01


class FileSource:
    repeats = 0

    def __init__(self, path: str, settings: SourceSettings) -> None:
        if not path:
            raise InputError(_("The source names no file. Write it as --source file:PATH"))
        recording = read_recording(Path(path).expanduser(), hints_in(settings))
        self.signal, self._samples_uv = recording.signal, recording.samples_uv
        self.start()

    def start(self) -> None:
        self._started_at, self._position = time.perf_counter(), 0

    def read(self) -> np.ndarray:
        if self._position >= self._samples_uv.shape[1]:
            raise EOFError
        time.sleep(CHUNK_S)
        first, self._position = self._position, int((time.perf_counter() - self._started_at) * self.signal.rate_hz)
        return self._samples_uv[:, first : self._position]

    def reconnect(self) -> None:
        """A file is never silent."""

    def close(self) -> None:
        """It was read whole, so nothing is open."""
