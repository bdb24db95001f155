"""Whether the time and the memory to open a recording are linear in its length.

    python -m benchmarks.reading [--hours 1]

The files are made up: 8 channels at 250 Hz. Ten hours need 1 GB of disk and 3 GB of memory, and are slow to trace.
"""

import argparse
import logging
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from bci_online.events import Evidence
from bci_online.recording import chunks
from bci_online.recording.export import write_recording
from bci_online.recording.read import read_recording
from bci_online.recording.recorder import Recorder
from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal

RATE_HZ = 250
SIGNAL = Signal(RATE_HZ, ("Fp1", "Fp2", "P3", "P4", "PO3", "O1", "Oz", "O2"))
SECOND_UV = 10 * np.random.default_rng(0).standard_normal((8, RATE_HZ))
LINEAR = 1.5  # an hour of the long file may cost this many times as much as an hour of the short one


def live_run(path: Path, seconds: int) -> None:
    recorder = Recorder(path, SIGNAL, app="speller", targets_hz=range(6, 12), settings={}, profile=None)
    for second in range(seconds):
        for block_uv in np.split(SECOND_UV, 10, axis=1):
            recorder.samples(block_uv)
        for quarter in range(4):
            recorder.event(Evidence(second + quarter / 4, (0.25,) * 6, None))
            recorder.frames(second + quarter / 4 + np.arange(15) / 60, 0)
        if second % 200 == 0:
            # Thousands of times faster than life, it could outrun the disk.
            time.sleep(0.1)
    recorder.close()


def other_xdf(path: Path, seconds: int) -> None:
    info = chunks.element(
        "info", name="a", type="EEG", channel_count=8, nominal_srate=RATE_HZ, channel_format="double64"
    )
    with path.open("wb") as file:
        file.write(chunks.MAGIC + chunks.xml_chunk(chunks.Tag.FILE_HEADER, chunks.element("info", version="1.0")))
        file.write(chunks.xml_chunk(chunks.Tag.STREAM_HEADER, info, 1))
        file.writelines(chunks.number_chunk(1, s + np.arange(RATE_HZ) / RATE_HZ, SECOND_UV) for s in range(seconds))


def edf(path: Path, seconds: int) -> None:
    cues = tuple(Annotation(onset_s, 5, "10Hz") for onset_s in range(0, seconds - 5, 10))
    write_recording(Recording(SIGNAL, np.tile(SECOND_UV, seconds), cues), path)


def table(path: Path, seconds: int) -> None:
    rows = [
        f".{4 * row:03}," + ",".join(f"{value:.3f}" for value in values) + f",{1 if row == 0 else 0}\n"
        for row, values in enumerate(SECOND_UV.T)
    ]
    with path.open("w", encoding="utf-8") as file:
        file.write(f"time,{','.join(SIGNAL.channels)},marker\n")
        file.writelines(str(second).join(["", *rows]) for second in range(seconds))


def nameless_table(path: Path, seconds: int) -> None:
    """Only their values tell its counter, its labels and its clock from the EEG."""
    rows = [
        f"{row},{','.join(f'{value:.3f}' for value in values)},{7 if row == 0 else 0},{{0}}{4 * row:03}\n"
        for row, values in enumerate(SECOND_UV.T)
    ]
    with path.open("w", encoding="utf-8") as file:
        file.writelines(map("".join(rows).format, range(1_700_000_000, 1_700_000_000 + seconds)))


def array(path: Path, seconds: int) -> None:
    np.savez(path, eeg=np.tile(SECOND_UV, seconds), fs=RATE_HZ)


FORMATS = {
    "A live run's XDF": (".xdf", live_run),
    "Another recorder's XDF": (".xdf", other_xdf),
    "EDF+": (".edf", edf),
    "CSV": (".csv", table),
    "CSV without names": (".csv", nameless_table),
    "NumPy": (".npz", array),
}


def cost(name: str, seconds: int) -> np.ndarray:
    """Processor seconds, which other work on the machine disturbs least, and megabytes at the peak."""
    suffix, write = FORMATS[name]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"recording{suffix}")
        write(path, seconds)
        start_s = time.process_time()
        read_recording(path)
        spent_s = time.process_time() - start_s
        # A second time, because tracing is slow.
        tracemalloc.start()
        recording = read_recording(path)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
    if recording.duration_s != seconds or not np.allclose(recording.samples_uv[:, -RATE_HZ:], SECOND_UV, atol=0.002):
        sys.exit(f"{name} did not come back as it was written.")
    return np.array([spent_s, peak_mb])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hours", type=float, default=1, help="of the long file; the short one is a tenth")
    hours = parser.parse_args().hours
    logging.disable(logging.WARNING)
    print(f"{'':24}{f'{hours / 10:g} h':>19}{f'{hours:g} h':>19}  cost per hour, long over short (at most {LINEAR})")
    ratios: list[float] = []
    for name in FORMATS:
        cost(name, 10)  # loads the libraries
        short, long = (cost(name, round(3600 * length_h)) for length_h in (hours / 10, hours))
        ratios += list(long / short / 10)
        costs = "".join(f"{spent_s:8.2f} s{peak_mb:6.0f} MB" for spent_s, peak_mb in (short, long))
        print(f"{name:24}{costs}  time {ratios[-2]:.2f}, memory {ratios[-1]:.2f}", flush=True)
    return 1 if max(ratios) > LINEAR else 0


if __name__ == "__main__":
    sys.exit(main())
