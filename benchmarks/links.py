"""What a poor link costs: lost packets in real EEG, and the wander of the clock under simulated bursts.

    python -m benchmarks.links [losses] [clock] [frozen]

The recordings are found through BCI_ONLINE_DATA.
"""

import argparse
import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from bci_online.acquisition.frozen import Frozen
from bci_online.errors import InputError
from bci_online.recording.read import describe
from bci_online.recording.recording import Recording
from bci_online.signals.boards import quirks_of
from bci_online.signals.counters import CounterLosses
from bci_online.signals.losses import with_losses
from benchmarks.rigs.bursts import wander_s
from benchmarks.selection import DATA, FIGURES, SETTINGS, cells, cued, files, pooled, targets_of
from calibration.evaluation.scoring import Score, score_self_paced

LOST_SHARE = 0.03
KEPT_SHARE = 0.9  # the target, of the correct selections with none lost
WANDER_S = 0.003  # the target
# Each a board, and which of its numberings.
LINKS = {"Ganglion, firmware 3": ("ganglion", 0), "Ganglion, firmware 2": ("ganglion", 1), "Muse": ("muse_2", 0)}
# How much later than its last sample a burst arrives, in seconds.
JITTERS: dict[str, Callable[[np.random.Generator], float]] = {
    "up to 5 ms": lambda rng: rng.uniform(0, 0.005),
    "exponential, mean 30 ms": lambda rng: rng.exponential(0.03),
    "normal, deviation 10 ms": lambda rng: rng.normal(0.05, 0.01),
    "up to 150 ms": lambda rng: rng.uniform(0, 0.15),
}


def through(board: str, firmware: int, recording: Recording, rng: np.random.Generator) -> Recording:
    """The recording as that board's driver gives it when packets are lost, placed again by their counter."""
    numberings, rate_hz, samples_uv = quirks_of(board).numberings, recording.signal.rate_hz, recording.samples_uv
    numbering, numbers = numberings[firmware], np.arange(samples_uv.shape[1])
    extra = 1 if numbering.lone_zero else 0
    turn = numbering.cycle * numbering.size + extra
    counters = (numbers % turn + extra) // numbering.size
    packets = np.cumsum(np.diff(counters, prepend=0) != 0)
    kept = (rng.random(packets[-1] + 1) >= LOST_SHARE)[packets] | (packets == 0)
    if numbering.lone_zero:
        # It sends differences, so what a lost packet held stays missing from the sum until the next packet 0.
        missed_uv = np.cumsum(np.diff(samples_uv, prepend=0) * ~kept, axis=1)
        samples_uv = samples_uv - missed_uv + missed_uv[:, np.maximum.accumulate(numbers * (kept & (counters == 0)))]
    lost = CounterLosses(rate_hz, numberings).lost_before(counters[kept], numbers[kept] / rate_hz)
    return replace(recording, samples_uv=with_losses(samples_uv[:, kept], lost, rate_hz))


def losses() -> None:
    paths, rng = files("exoskeleton"), np.random.default_rng(0)
    whole = pooled(paths)
    print("Packets", *FIGURES, sep=" | ")
    print("none lost", *cells(whole), sep=" | ")
    for name, link in LINKS.items():
        score = Score()
        for path in paths:
            recording, cues = cued(path)
            score += score_self_paced(through(*link, recording, rng), cues, targets_of(path), SETTINGS)
        kept = f"{score.correct / whole.correct:.0%} of the correct ones (target: {KEPT_SHARE:.0%})"
        print(f"{name}, {LOST_SHARE:.0%} lost", *cells(score), kept, sep=" | ")


def clock() -> None:
    print(f"Wander over an hour, the worse of a fast and a slow headset (target: {1000 * WANDER_S:g} ms)")
    for name, jitter_s in JITTERS.items():
        worst_s = max(wander_s(SETTINGS, 3600, jitter_s, drift, LOST_SHARE) for drift in (2e-4, -2e-4))
        print(f"{name} | {1000 * worst_s:.2f} ms")


def frozen() -> None:
    logging.disable(logging.WARNING)
    stale, count, hours = [], 0, 0.0
    for path in sorted(DATA.glob("*/**/*.*")):
        with suppress(InputError):
            recording = describe(path).recording
            samples_uv, rate_hz = recording.samples_uv, recording.signal.rate_hz
            watcher, size = Frozen(len(samples_uv), rate_hz), max(1, round(rate_hz / 8))
            if any(watcher.push(samples_uv[:, at : at + size].copy()) for at in range(0, samples_uv.shape[1], size)):
                stale.append(path.name)
            count, hours = count + 1, hours + recording.duration_s / 3600
    print(f"Taken for frozen, of {count} recordings and {hours:.1f} hours: {', '.join(stale) or 'none'}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (losses, clock, frozen)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(parts))
    with threadpool_limits(1):
        for chosen in parser.parse_args().parts or parts:
            parts[chosen]()
