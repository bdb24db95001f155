"""An EV3 on USB: a stand-in for the hidapi module, in front of the emulated firmware."""

import queue
import sys
from importlib.machinery import ModuleSpec

from bci_online.simulation.firmware import Firmware


class UsbBrick(Firmware):
    """Use it in a `with`. It is both the module and its one device."""

    name = "ev3:usb"
    __spec__ = ModuleSpec("hid", None)

    def __enter__(self):
        self.present = self.permitted = True
        self._replies = queue.SimpleQueue()
        self._real = sys.modules.get("hid")
        sys.modules["hid"] = self
        return self

    def __exit__(self, *_):
        del sys.modules["hid"]
        if self._real:
            sys.modules["hid"] = self._real

    def cut(self):
        self.present = False

    def restore(self):
        self.present = True

    def enumerate(self, vendor, product):
        return [{"path": b"1-1:1.0"}] if self.present and (vendor, product) == (0x0694, 0x0005) else []

    def device(self):
        return self

    def open(self, vendor, product):
        if not (self.enumerate(vendor, product) and self.permitted):
            raise OSError("open failed")

    def write(self, report):
        if not self.present:
            return -1
        assert report[0] == 0, "hidapi takes the first byte as the report's number"
        frame = report[1 : 3 + int.from_bytes(report[1:3], "little")]
        self._replies.put(self.answer(frame).ljust(1024, b"\0"))
        return len(report)

    def read(self, size, timeout_ms):
        if not self.present:
            raise OSError("read error")
        try:
            return list(self._replies.get(timeout=timeout_ms / 1000)[:size])
        except queue.Empty:
            return []

    def close(self):
        pass
