"""More emulated headsets than the Cyton that ships: its Daisy, an LSL outlet, and the OpenBCI GUI."""

import time
import uuid

import numpy as np
import pylsl

from bci_online.simulation.cyton import Cyton
from bci_online.simulation.sender import Sender


class Daisy(Cyton):
    """Each column is one packet: the Daisy's eight channels in the even ones, and the board's own in the odd."""

    def __init__(self, samples_uv, lost=()):
        super().__init__(np.stack([samples_uv[8:], samples_uv[:8]], axis=2).reshape(8, -1))
        self.source["name"], self._lost = "brainflow:cyton_daisy", lost

    def _send(self, numbers, samples_uv):
        kept = ~np.isin(numbers, self._lost)
        super()._send(numbers[kept], samples_uv[:, kept])


class Outlet(Sender):
    """`fields` are more of each channel's description."""

    def __init__(
        self,
        samples_uv,
        true_rate_hz=250,
        labels=(),
        unit="microvolts",
        name=None,
        source_id="headset",
        kind="EEG",
        fields=(),
    ):
        super().__init__(samples_uv, true_rate_hz)
        self.name = name or f"test-{uuid.uuid4()}"
        self.source = {"name": f"lsl:{self.name}"}
        self._labels, self._source_id, self._kind = labels, source_id, kind
        self._fields = {"unit": unit, **dict(fields)}

    def _open(self):
        info = pylsl.StreamInfo(self.name, self._kind, len(self.samples_uv), 250, pylsl.cf_double64, self._source_id)
        channels = info.desc().append_child("channels")
        for label in self._labels:
            channel = channels.append_child("channel")
            for key, text in {"label": label, **self._fields}.items():
                channel.append_child_value(key, text)
        self._outlet = pylsl.StreamOutlet(info)
        self.origin_s = pylsl.local_clock() - self.sent / self.true_rate_hz

    def _close(self):
        del self._outlet

    def _streaming(self):
        time.sleep(0.01)
        return True

    def _send(self, numbers, samples_uv):
        self._outlet.push_chunk(
            np.ascontiguousarray(samples_uv.T), (self.origin_s + numbers / self.true_rate_hz).tolist()
        )


class Gui(Outlet):
    """The OpenBCI GUI: at most one chunk of 40 ms for each frame that it draws, stamped on sending."""

    def _open(self):
        super()._open()
        self._queue_uv = self.samples_uv[:, :0]

    def _streaming(self):
        time.sleep(1 / 60)
        if self._queue_uv.shape[1] >= 10:
            self._outlet.push_chunk(np.ascontiguousarray(self._queue_uv[:, :10].T))
            self._queue_uv = self._queue_uv[:, 10:]
        return True

    def _send(self, numbers, samples_uv):
        self._queue_uv = np.hstack([self._queue_uv, samples_uv])
