"""How fast decoding is, on made-up EEG of 8 channels at 250 Hz and one core.

    python -m benchmarks.speed

Needs the extra `benchmark` (meegkit). Exits with 1 if a target is missed.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import cache

import numpy as np
from meegkit.cca import nt_cca
from threadpoolctl import threadpool_limits

from bci_online.acquisition.feed import Feed
from bci_online.apps.speller import SpellerApp
from bci_online.decoding.cca import correlations
from bci_online.decoding.decoder import Learner
from bci_online.decoding.profile import Profile
from bci_online.decoding.references import references
from bci_online.engine import Engine
from bci_online.events import Event, Keep, Onset, Selection
from bci_online.live.loop import Loop
from bci_online.live.pipeline import Pipeline
from bci_online.settings.sections import default_settings
from bci_online.signals.channels import Signal
from stimuli.virtual import VirtualScreen

RATE_HZ = 250
SIGNAL = Signal(RATE_HZ, ("Fp1", "Fp2", "PO3", "PO4", "POz", "O1", "Oz", "O2"))
SETTINGS = default_settings().changed({"switch": {"mode": "none"}})
HARMONICS = 3
LINEAR = 1.3  # a unit of the large job may cost this many times a unit of the small one

Row = tuple[str, str, str, bool]  # what, measured, target, met


def targets(count: int) -> tuple[float, ...]:
    return SETTINGS.speller.targets_hz if count == 6 else tuple(np.linspace(8, 15.8, count).tolist())


def eeg(seconds: int, targets_hz: tuple[float, ...]) -> np.ndarray:
    """Noise, and a look at each target in turn for 4 s, each from its own onset."""
    times_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    angle = 2 * np.pi * np.array(targets_hz)[(times_s // 4).astype(int) % len(targets_hz)] * (times_s % 4)
    response_uv = np.outer([0, 0, 2, 2, 3, 3, 3, 3], np.sin(angle) + 0.5 * np.sin(2 * angle))
    return np.random.default_rng(0).normal(0, 8, response_uv.shape) + response_uv


def best_of(repeats: int, *jobs: Callable[[], object]) -> list[float]:
    """The least processor time of each job. They take turns, so that a busy machine slows them alike."""

    def once(job: Callable[[], object]) -> float:
        start = time.process_time()
        job()
        return time.process_time() - start

    return np.min([[once(job) for job in jobs] for _ in range(repeats)], axis=0).tolist()


def cca_row(count: int) -> Row:
    targets_hz = targets(count)
    window = eeg(2, targets_hz)
    bases = references(targets_hz, HARMONICS, RATE_HZ, window.shape[1])
    centred = (window - window.mean(axis=1, keepdims=True)).T

    def theirs() -> list[float]:
        return [nt_cca(centred, basis.T)[2][0] for basis in bases]

    np.testing.assert_allclose(correlations(window, bases), theirs(), atol=1e-6)
    # Many decisions at a time, because some systems count processor time in coarse ticks.
    ours_s, theirs_s = best_of(
        10, lambda: [correlations(window, bases) for _ in range(200)], lambda: [theirs() for _ in range(20)]
    )
    ours_ms, theirs_ms = ours_s * 1000 / 200, theirs_s * 1000 / 20
    measured = f"{theirs_ms / ours_ms:.0f} times ({ours_ms:.2f} ms against {theirs_ms:.1f} ms)"
    return f"A CCA decision against meegkit's, {count} targets", measured, "10 times", theirs_ms >= 10 * ours_ms


def used(count: int, samples_uv: np.ndarray, profile: Profile | None) -> Engine:
    """As in a live run: it is told the onsets, and learns from every selection."""
    engine = Engine(SIGNAL, targets(count), SETTINGS, profile)
    onsets = [(at, Onset(at)) for at in range(0, samples_uv.shape[1], 4 * RATE_HZ)]
    for event in engine.replay(samples_uv, onsets):
        if isinstance(event, Selection):
            engine.steer(Keep(event.time))
    return engine


@cache
def full_profile(count: int) -> Profile:
    decoder = used(count, eeg(8 * count, targets(count)), None).decoder
    assert isinstance(decoder, Learner)
    return decoder.profile()


def replay(count: int, seconds: int) -> Callable[[], object]:
    samples_uv, profile = eeg(seconds, targets(count)), full_profile(count)
    return lambda: used(count, samples_uv, profile)


def engine_rows() -> Iterator[Row]:
    six, twenty, many, long = best_of(3, replay(6, 60), replay(20, 60), replay(36, 60), replay(6, 600))
    yield "The engine against real time, 6 targets", f"{60 / six:.0f} times", "100 times", 60 / six >= 100
    yield "The engine against real time, 36 targets", f"{60 / many:.0f} times", "30 times", 60 / many >= 30
    measured = f"{six / 60 * 1000:.1f}, {twenty / 60 * 1000:.1f}, {many / 60 * 1000:.1f} ms"
    linear = (many - twenty) / 16 <= LINEAR * twenty / 20
    yield "A second of EEG with 6, 20, 36 targets", measured, "linear", linear
    yield "Ten minutes against one", f"{long / six:.1f} times the cost", "linear", long / six <= 10 * LINEAR


class Hurried:
    """A source of 40 ms chunks, five times as fast as a headset, that notes when it gave each."""

    signal, repeats, CHUNK = SIGNAL, 0, 10

    def __init__(self, samples_uv: np.ndarray) -> None:
        self._chunks = np.split(samples_uv, samples_uv.shape[1] // self.CHUNK, axis=1)
        self.arrivals_s: list[float] = []

    def read(self) -> np.ndarray:
        if len(self.arrivals_s) == len(self._chunks):
            raise EOFError
        time.sleep(self.CHUNK / RATE_HZ / 5)
        self.arrivals_s.append(time.perf_counter())
        return self._chunks[len(self.arrivals_s) - 1]

    def start(self) -> None:
        """There is no device."""

    reconnect = close = start


def latency_row() -> Row:
    """Through the acquisition thread, the ring buffer and the loop, until the speller has acted."""
    source, taken_s = Hurried(eeg(300, targets(6))), []

    def acted(event: Event) -> None:
        if isinstance(event, Selection):
            taken_s.append(time.perf_counter() - source.arrivals_s[(round(event.time * RATE_HZ) - 1) // source.CHUNK])

    app, screen = SpellerApp(SETTINGS, targets(6), None), VirtualScreen(SETTINGS.screen, time.perf_counter)
    with closing(Feed(source, SETTINGS.source)) as feed:
        Loop(Pipeline(feed, Engine(SIGNAL, targets(6), SETTINGS, full_profile(6))), app, screen, [acted]).run()
    slow_ms = 1000 * np.quantile(taken_s, 0.99)
    measured = f"{slow_ms:.1f} ms ({len(taken_s)} selections)"
    return "From the deciding sample's arrival to the command, 99th percentile", measured, "20 ms", slow_ms < 20


def rows() -> Iterator[tuple[str, str, str]]:
    yield "What", "Measured", "Target"
    with threadpool_limits(1):
        for what, measured, target, met in (cca_row(6), cca_row(40), *engine_rows(), latency_row()):
            yield what, measured, target if met else f"{target}, **missed**"


if __name__ == "__main__":
    print(text := "\n".join(f"{what:70}{measured:42}{target}" for what, measured, target in rows()))
    sys.exit("missed" in text)
