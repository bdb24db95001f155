"""How long a frame takes to draw, and whether the decoder costs the window any frames.

    python -m benchmarks.screen [--size 1366x768] [--seconds 30]

It opens windows, and the second part flickers. With no display: xvfb-run -a -s "-screen 0 1920x1080x24 -noreset" ...
"""

import argparse
import gc
import itertools
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from scipy.stats import wilcoxon

from bci_online.apps.speller import SpellerApp
from bci_online.engine import Engine
from bci_online.events import Selection
from bci_online.live.targets import usual_targets
from bci_online.settings.sections import Settings, default_settings
from bci_online.signals.channels import Signal
from bci_online.simulation.typist import Typist
from devices.speller.settings import LAYOUTS
from stimuli.backends import open_backend
from stimuli.presenter import Presenter
from stimuli.reports import Closed, Frames
from stimuli.scene import ElectrodeStatus, Map, Scene, Status
from stimuli.timing import Timing
from stimuli.window import open_window

TARGET_MS = 2.0
FRAMES = 1500
# A selection every half second is four times as many as anyone makes, and puts text changes well inside the top 1%.
SELECTION_FRAMES = 30
EVIDENCE_FRAMES = 6
BLOCK_S = 2.0
TEXT = (
    "Pijamalı hasta yağız şoföre çabucak güvendi Bugün hava çok güzel biraz dışarı çıkmak istiyorum Pencereyi açar "
    "mısın Akşam yemeğinde mercimek çorbası olsun Kardeşimi arayıp yarın gelmesini söyle Kitabın sonunu merak ediyorum"
)
SIGNAL = Signal(250.0, ("Fp1", "Fp2", "Pz", "PO7", "PO8", "O1", "Oz", "O2"))
STATUS = Status(state="on", electrodes=tuple(ElectrodeStatus(name=name, health="good") for name in SIGNAL.channels))


def speller_scenes(settings: Settings, layout: str) -> list[Scene]:
    """A scene for each selection of the real speller."""
    settings = settings.changed({"speller": {"layout": layout}})
    targets_hz = usual_targets(settings, "speller")
    app, typist = SpellerApp(settings, targets_hz, None), Typist(TEXT, settings)
    scenes = [app.scene()]
    while len(scenes) < FRAMES // SELECTION_FRAMES and (box := typist.next_box(scenes[-1])) is not None:
        app.handle(Selection(len(scenes), targets_hz[box], box))
        scenes.append(app.scene())
    return scenes


def robot_scenes(settings: Settings) -> list[Scene]:
    """A random walk whose trail is already longer than the map keeps."""
    steps = np.array([(20, 0), (0, 20), (-20, 0), (0, -20)])[np.random.default_rng(0).integers(4, size=400)]
    trail = steps.cumsum(axis=0).tolist()
    boxes = [{"frequency_hz": hz, "labels": [to]} for hz, to in zip(settings.robot.targets_hz, "↑→↓←", strict=True)]
    return [
        Scene(layout="robot", boxes=boxes, map=Map(position=trail[end], heading_deg=90 * end, trail=trail[:end]))
        for end in range(300, 400)
    ]


def live(scenes: list[Scene]) -> Iterator[Scene | None]:
    """What is new on each frame: mostly nothing, often the evidence, sometimes the next selection's scene."""
    random = np.random.default_rng(0)
    for frame in itertools.count():
        if frame % EVIDENCE_FRAMES:
            yield None
        else:
            scene = scenes[frame // SELECTION_FRAMES % len(scenes)]
            # Six boxes have evidence at a time, however many there are.
            evidence = random.random(len(scene.boxes)).round(2) * (random.permutation(len(scene.boxes)) < 6)
            pairs = zip(scene.boxes, evidence.tolist(), strict=True)
            boxes = tuple(box.model_copy(update={"flickers": True, "evidence": share}) for box, share in pairs)
            yield scene.model_copy(update={"boxes": boxes, "status": STATUS})


def clocks_ms() -> np.ndarray:
    """The wall's time, and this thread's processor time, which other programs disturb less."""
    return 1000 * np.array([time.perf_counter(), time.thread_time()])


def drawing_ms(settings: Settings, runs: dict[str, list[Scene]]) -> dict[str, np.ndarray]:
    """(frames, clocks): the time of all that the window's process does for a frame, but for the flip."""
    backend = open_backend(settings.screen)
    real_flip, flips_ms = backend.flip, []

    def timed_flip() -> None:
        start_ms = clocks_ms()
        real_flip()
        flips_ms.append(clocks_ms() - start_ms)

    backend.flip = timed_flip
    timing = Timing(refresh_hz=60, measured_hz=60, synced=True, spread_ms=0, dropped_share=0, fault=None)
    results = {}
    for name, scenes in runs.items():
        lines = [scene and scene.model_dump_json() for scene in itertools.islice(live(scenes), FRAMES)]
        gc.freeze()  # as the window's process does
        presenter = Presenter(backend, settings.screen, timing, sleep=lambda _: None)
        flips_ms.clear()
        totals_ms = []
        for line in lines:
            start_ms = clocks_ms()
            for report in presenter.frame(Scene.model_validate_json(line) if line else None):
                report.model_dump_json()
            totals_ms.append(clocks_ms() - start_ms)
        results[name] = np.subtract(totals_ms, flips_ms)
    return results


def dropped_frames(settings: Settings, scenes: list[Scene], seconds: float) -> tuple[np.ndarray, np.ndarray]:
    """Frames dropped and frames shown, (pairs of blocks, 2): each pair has a block without the decoder and one with."""
    targets_hz = settings.speller.targets_hz
    engine = Engine(SIGNAL, targets_hz, settings.changed({"switch": {"mode": "none"}}))
    random = np.random.default_rng(0)
    engine.push(random.normal(0, 10, (len(SIGNAL.channels), 5000)))
    with tempfile.TemporaryDirectory() as folder:
        consent = Path(folder) / "consent"
        window = open_window(
            settings.screen, targets_hz, mains_hz=50, consent_file=consent, accept_flicker=True, demo=True, ask=False
        )
    if window is None:
        sys.exit("The window was closed.")
    pairs = max(1, round(seconds / BLOCK_S))
    dropped, shown = np.zeros((2, pairs, 2), dtype=int)
    news = live(scenes)
    with closing(window):
        for pair, turn in itertools.product(range(pairs), (0, 1)):
            decoding = (pair + turn) % 2  # each goes first in turn, so a drifting load favours neither
            start_s, pushed = time.perf_counter(), 0
            while (elapsed_s := time.perf_counter() - start_s) < BLOCK_S:
                if scene := next(news):
                    window.show(scene)
                if decoding and (due := int(elapsed_s * SIGNAL.rate_hz) - pushed):
                    engine.push(random.normal(0, 10, (len(SIGNAL.channels), due)))
                    pushed += due
                for report in window.poll():
                    if isinstance(report, Closed):
                        sys.exit(report.error or "The window was closed.")
                    if isinstance(report, Frames):
                        dropped[pair, decoding] += report.dropped
                        shown[pair, decoding] += len(report.times_s)
                time.sleep(1 / 60)
    return dropped, shown


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--size", default="1366x768")
    parser.add_argument("--seconds", type=float, default=30, help="with the decoder, and as long without")
    arguments = parser.parse_args()
    defaults = default_settings()
    runs = {layout: speller_scenes(defaults, layout) for layout in LAYOUTS}
    runs["robot"] = robot_scenes(defaults)
    met = True
    for backend in ("pygame", "psychopy") if find_spec("psychopy") else ("pygame",):
        settings = defaults.changed({"screen": {"backend": backend, "size": arguments.size.split("x")}})
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            results = pool.submit(drawing_ms, settings, runs).result()
        for name, draw_ms in results.items():
            (median, _), (p99, processor_p99) = np.percentile(draw_ms, (50, 99), axis=0)
            met &= p99 < TARGET_MS
            print(
                f"{backend} {name}: drawing {median:.2f} ms, 99th percentile {p99:.2f} ms (target {TARGET_MS:g}), "
                f"or {processor_p99:.2f} ms of processor time"
            )
        ratio = results["keyboard"][:, 1].mean() / results["classic"][:, 1].mean()
        met &= ratio <= 2
        print(f"{backend}: a frame of the keyboard takes {ratio:.2f} times the processor time of six boxes (target 2)")
        dropped, shown = dropped_frames(settings, runs["predictive"], arguments.seconds)
        extra = dropped[:, 1] - dropped[:, 0]
        # Drops come in bursts, so blocks are compared and not single frames.
        p = wilcoxon(extra, alternative="greater").pvalue if extra.any() else 1.0
        met &= p > 0.05
        lost, due = dropped.sum(axis=0), (dropped + shown).sum(axis=0)
        print(
            f"{backend} frames dropped: {lost[0]} of {due[0]} without the decoder, {lost[1]} of {due[1]} with it "
            f"(p = {p:.2f} for more with it)"
        )
    print("Targets met." if met else "A target was missed.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
