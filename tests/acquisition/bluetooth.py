"""Emulated Bluetooth headsets behind BrainFlow's own drivers.

BrainFlow loads its libraries from its own folder, once in a process. So `heard_from` runs this module in a new process,
with a copy of that folder in which they are stand-ins.
"""

import ctypes
import json
import os
import shutil
import subprocess
import sys
import threading
import time
from itertools import count
from pathlib import Path

import brainflow
import numpy as np

from bci_online.acquisition import feed
from bci_online.acquisition.source import open_source
from bci_online.cli import main
from bci_online.errors import HeadsetError, InputError
from bci_online.settings.sections import default_settings

HERE, BRAINFLOW = Path(__file__).parent, Path(brainflow.__file__).parent
STAND_INS = {"bluetooth.c": "libsimpleble-c.so", "unicorn.c": "libunicorn.so"}


def copy_brainflow(folder, stand_ins=STAND_INS):
    copy = shutil.copytree(BRAINFLOW, folder / "brainflow", ignore=shutil.ignore_patterns("lib"))
    (copy / "lib").mkdir()
    shutil.copy(BRAINFLOW / "lib" / "libBoardController.so", copy / "lib")
    for source, library in stand_ins.items():
        subprocess.run(["cc", "-shared", "-fPIC", "-pthread", "-o", copy / "lib" / library, HERE / source], check=True)
    return folder


def heard_from(folder, device, source, lost=()):
    """What our source gives for three seconds of `waves_uv`, or for a whole capture, less the packets in `lost`."""
    done = _in_new_process(folder, "_listen", device, source, lost)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def run_on(folder, device, *words):
    """A whole command, to the end of its process."""
    return _in_new_process(folder, "_command", device, words)


def _in_new_process(folder, *call):
    return subprocess.run(
        [sys.executable, "-m", "tests.acquisition.bluetooth", json.dumps(call)],
        env={
            **os.environ,
            "TMPDIR": str(folder),
            "PYTHONPATH": os.pathsep.join([str(folder), str(HERE.parent.parent)]),
        },
        capture_output=True,
        text=True,
        timeout=90,
    )


def waves_uv(n_channels, n_samples=1000):
    return np.random.default_rng(0).uniform(-200, 200, (n_channels, n_samples))


class Radio:
    seconds = 3

    def __init__(self, name, uuids, revision=""):
        self._library = library = ctypes.CDLL(str(BRAINFLOW / "lib" / STAND_INS["bluetooth.c"]))
        ctypes.c_size_t.in_dll(library, "adapters").value = bool(name)
        (ctypes.c_char * 32).in_dll(library, "name").value = name.encode()
        (ctypes.c_char * 8).in_dll(library, "revision").value = revision.encode()
        for uuid in uuids:
            library.offer(uuid.encode())
        self.told = []
        self._written = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_size_t)(
            lambda data, size: self.hear(ctypes.string_at(data, size).decode())
        )
        ctypes.c_void_p.in_dll(library, "written").value = ctypes.cast(self._written, ctypes.c_void_p).value

    def hear(self, command):
        self.told.append(command)

    def notify(self, nth, data):
        self._library.notify(nth, data, ctypes.c_size_t(len(data)))


class Ganglion(Radio):
    """With its accelerometer off, as it starts: 19 bits a value, and packets numbered from 100."""

    RATE_HZ, MICROVOLTS = 200, 1.2e6 / (8388607 * 1.5 * 51)

    def __init__(self, firmware):
        uuids = [f"2d30c08{n}-f39f-4ce6-923f-3484ea480596" for n in (2, 3)]
        super().__init__("Ganglion-0000", [*uuids, "00002a28-0000-1000-8000-00805f9b34fb"], f"{firmware}.0.1")
        self._firmware, self._counts = firmware, np.rint(waves_uv(4) / self.MICROVOLTS).astype(int)

    def packet(self, number):
        """How many samples have been taken by its end, and the packet."""
        if self._firmware == 3:
            first = 2 * number
            return first + 2, self._packed(100 + number % 100, self._counts[:, first : first + 2] >> 5)
        turn, nth = divmod(number, 101)
        last = 201 * turn + 2 * nth
        if not nth:
            return last + 1, b"\0" + b"".join(int(c).to_bytes(3, signed=True) for c in self._counts[:, last]) + bytes(7)
        return last + 1, self._packed(100 + nth, -np.diff(self._counts[:, last - 2 : last + 1]))

    def send(self, packet):
        self.notify(0, packet)

    def _packed(self, number, values):
        # The lowest bit carries the sign.
        bits = "".join(f"{value & 0x7FFFE | (value < 0):019b}" for value in values.T.ravel().tolist())
        return bytes([number]) + int(bits, 2).to_bytes(19)


class Muse(Radio):
    """Each electrode has a characteristic of its own. AUX is silent unless a preset asks for it."""

    RATE_HZ = 256

    def __init__(self):
        super().__init__("Muse-0000", [f"273e000{n}-4c4d-454d-96be-f03bac821358" for n in (3, 4, 5, 6, 7, 1)])
        self._counts = np.rint(waves_uv(5) * 256 / 125).astype(int) + 0x800

    def packet(self, number):
        twelves = self._counts.take(range(12 * number, 12 * number + 12), axis=1, mode="wrap")
        counter = ((65_520 + number) % 2**16).to_bytes(2)
        return 12 * number + 12, [counter + bytes.fromhex("".join(f"{c:03x}" for c in row)) for row in twelves]

    def send(self, packet):
        preset = [command[1:-1] for command in self.told if command[1] == "p"][-1]
        for electrode in (4, 3, 2, 0, 1)[preset not in ("p20", "p50") :]:
            self.notify(electrode, packet[electrode])


class LiveMuse(Muse):
    """Sends by itself, from the command to start until the one to halt. With `hangs`, that one never returns."""

    def __init__(self, hangs=False):
        super().__init__()
        self._hangs, self._halted = hangs, threading.Event()
        self._sender = threading.Thread(target=self._stream, daemon=True)

    def hear(self, command):
        super().hear(command)
        if command[1:-1] == "d" and not self._sender.ident:
            self._sender.start()
        elif command[1:-1] == "h" and self._sender.ident:
            self._halted.set()
            if self._hangs:
                threading.Event().wait()

    def _stream(self):
        began_s = time.perf_counter()
        for taken, packet in map(self.packet, count()):
            if self._halted.wait(began_s + taken / self.RATE_HZ - time.perf_counter()):
                return
            self.send(packet)


class Athena(Radio):
    """A packet holds several blocks, each of 16 values of 14 bits. The preset says whether 4 or 8 make a sample."""

    RATE_HZ = 256

    def __init__(self):
        super().__init__("MuseS-0000", [f"273e00{n}-4c4d-454d-96be-f03bac821358" for n in ("13", "14", "01")])
        self._counts = np.rint(waves_uv(8) * 16383 / 1450).astype(int) + 0x2000

    def packet(self, number):
        preset = [command[1:-1] for command in self.told if command[1] == "p"][-1]
        tag, channels = (0x11, 4) if preset in ("p20", "p21", "p1035") else (0x12, 8)
        size, body = 16 // channels, b""
        for block in range(5 * number, 5 * number + 5):
            values = self._counts[:channels, block * size : (block + 1) * size].T.ravel().tolist()
            packed = sum(value << 14 * nth for nth, value in enumerate(values))
            body += bytes([tag, block % 256, 0, 0, 0]) + packed.to_bytes(28, "little")
        return 5 * (number + 1) * size, bytes([9 + len(body)]) + number.to_bytes(2, "little") + bytes(6) + body

    def send(self, packet):
        self.notify(0, packet)


class CapturedAthena(Athena):
    """A real one's packets, at the times when they came."""

    def __init__(self, path):
        super().__init__()
        self._packets = [
            (float(s), bytes.fromhex(text)) for s, text in map(str.split, Path(path).read_text().splitlines())
        ]
        self.seconds = self._packets[-1][0]

    def packet(self, number):
        came_s, packet = self._packets[number]
        return came_s * self.RATE_HZ, packet


class Unicorn:
    RATE_HZ, seconds = 250, 3

    def __init__(self):
        self._library, self._waves_uv = ctypes.CDLL(str(BRAINFLOW / "lib" / STAND_INS["unicorn.c"])), waves_uv(8)
        ctypes.c_int.in_dll(self._library, "scans").value, self._pipe = os.pipe()

    def packet(self, number):
        return number + 1, np.array([*self._waves_uv[:, number], *[0] * 6, 100, number + 1, 1], np.float32).tobytes()

    def send(self, packet):
        os.write(self._pipe, packet)


DEVICES = {
    "ganglion 2": lambda: Ganglion(2),
    "ganglion 3": lambda: Ganglion(3),
    "muse": Muse,
    "live muse": LiveMuse,
    "hanging muse": lambda: LiveMuse(hangs=True),
    "athena": Athena,
    "unicorn": Unicorn,
    "no adapter": lambda: Radio("", []),
    "nothing": lambda: None,
}


def _finish(**heard):
    print(json.dumps(heard), flush=True)
    # The drivers take seconds to close, and the Unicorn's would wait for another scan.
    os._exit(0)


def _listen(kind, changes, lost):
    device = DEVICES[kind]() if kind in DEVICES else CapturedAthena(kind)
    try:
        source = open_source(default_settings().changed({"source": changes}).source)
    except (HeadsetError, InputError) as error:
        _finish(error=str(error))
    source.start()
    chunks, began_s, number, taken = [], time.perf_counter(), 0, 0
    while taken < device.seconds * device.RATE_HZ:
        taken, packet = device.packet(number)
        while time.perf_counter() < began_s + taken / device.RATE_HZ:
            chunks.append(source.read())
        if number not in lost:
            device.send(packet)
        number += 1
    chunks.append(source.read())
    _finish(channels=source.signal.channels, samples_uv=np.hstack(chunks).tolist())


def _command(kind, words):
    _device = DEVICES[kind]()
    if kind == "hanging muse":
        feed.CLOSE_S = 1
    raise SystemExit(main(words))


if __name__ == "__main__":
    function, *arguments = json.loads(sys.argv[1])
    globals()[function](*arguments)
