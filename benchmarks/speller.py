"""What each layout costs, how quick the suggestions are, and whether the language's prior types at rest.

    python -m benchmarks.speller [selections] [everyday] [simulated] [novice] [real] [latency] [rest] [--people 6]

The sentences are Mozilla Common Voice's (CC0), from BCI_ONLINE_DATA. Nothing in the speller is fitted to them.
"""

import argparse
import json
import multiprocessing
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise, product
from pathlib import Path

import numpy as np

from bci_online.apps.speller import SpellerApp
from bci_online.decoding.targets import phases_for
from bci_online.engine import Engine
from bci_online.events import Onset, Prior, Rules, Selection
from bci_online.live.options import Options
from bci_online.live.targets import usual_targets
from bci_online.recording.read import read_recording
from bci_online.settings.sections import default_settings
from bci_online.simulation.person import Plan
from bci_online.simulation.run import play_perfectly
from bci_online.simulation.typist import Typist
from bci_online.textfile import read_text
from calibration.evaluation.cues import cued_targets, read_cues
from calibration.evaluation.scoring import Score, score_selections
from devices.speller.alphabet import upper
from devices.speller.language.wordlist import word_list
from devices.speller.learnt import WordFile
from devices.speller.settings import LAYOUTS

DATA = Path(os.environ.get("BCI_ONLINE_DATA", "../shared/data"))
RUNS, SENTENCES_A_RUN = 10, 200
OWN_WORDS = 20_000
SPAWN = multiprocessing.get_context("spawn")


def sentences() -> list[str]:
    """In upper case and without . , ? and !, those that then hold only letters and spaces."""
    text = upper(read_text(DATA / "turkish" / "sentence-collector.txt", "sentence list", 10**7), "tr")
    lines = (" ".join(re.sub("[.,?!]", "", line).split()) for line in text.splitlines())
    return [line for line in lines if re.fullmatch("[A-ZÇĞİÖŞÜ ]+", line)]


def demo(text: str, layout: str, *flags: str) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "text.txt"
        path.write_text(text, encoding="utf-8")
        command = ["demo", "speller", "--headless", "--json", "--text-file", str(path), "--layout", layout, *flags]
        output = subprocess.run([sys.executable, "-m", "bci_online", *command], stdout=subprocess.PIPE, check=True)
    result = json.loads(output.stdout)
    if result["text"] != text:
        raise SystemExit(f"The {layout} layout typed something else than it was given.")
    return result


def texts(count: int, size: int) -> list[str]:
    found = sentences()
    return [" ".join(found[run * size : (run + 1) * size]) for run in range(count)]


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def selections(_: argparse.Namespace) -> bool:
    runs = texts(RUNS, SENTENCES_A_RUN)
    characters = np.array([len(text) for text in runs])
    print(
        f"No mistakes: {RUNS} runs of {SENTENCES_A_RUN} of {len(sentences())} sentences, {characters.sum()} characters"
    )
    costs = {}
    for layout in LAYOUTS:
        counts = np.array([demo(text, layout, "--user", "perfect")["selections"] for text in runs])
        costs[layout], each = counts.sum() / characters.sum(), counts / characters
        print(f"  {layout:10}  {costs[layout]:.3f} selections a character (runs {each.min():.3f} to {each.max():.3f})")
    met = costs["predictive"] <= 0.90 and costs["keyboard"] <= 0.54
    print(f"  predictive at most 0.90, keyboard at most 0.54: {verdict(met)}")
    return met


def everyday(_: argparse.Namespace) -> bool:
    print("Model-written everyday sentences, each typed by a new user")
    met = True
    for language, layout in product(("tr", "en"), LAYOUTS[1:]):
        lines = Path(__file__).with_name(f"everyday-{language}.txt").read_text(encoding="utf-8").splitlines()[1:]
        settings = default_settings().changed({"speller": {"layout": layout, "language": language}})
        typists = [Typist(line, settings) for line in lines]
        count = sum(
            play_perfectly(Options(name="speller", settings=settings), Plan(each.next_box, each.done, 1e6)).selections
            for each in typists
        )
        cost = count / sum(len(each.goal) for each in typists)
        print(f"  {language}  {layout:10}  {cost:.3f} selections a character")
        met &= layout != "keyboard" or cost <= 0.53
    print(f"  keyboard at most 0.53: {verdict(met)}")
    return met


def typing(arguments: argparse.Namespace, user: str) -> dict[str, tuple[float, float]]:
    """For each layout, characters a minute, and the selections against the perfect user's."""
    runs, found = texts(arguments.people, arguments.sentences), {}
    characters = np.array([len(text) for text in runs])
    print(f"Simulated EEG, --user {user}: {len(runs)} seeds, {characters.sum()} characters")
    for layout in arguments.layouts:
        fewest = sum(demo(text, layout, "--user", "perfect")["selections"] for text in runs)
        results = [demo(text, layout, "--user", user, "--seed", str(seed)) for seed, text in enumerate(runs)]
        counts, seconds = (np.array([result[key] for result in results]) for key in ("selections", "seconds"))
        found[layout], each = (60 * characters.sum() / seconds.sum(), counts.sum() / fewest), 60 * characters / seconds
        print(
            f"  {layout:10}  {found[layout][0]:.1f} characters a minute (seeds {each.min():.1f} to {each.max():.1f}), "
            f"{found[layout][1]:.2f} times the perfect user's selections",
            flush=True,
        )
    return found


def beats(found: dict[str, tuple[float, float]], layout: str, times: float, other: str) -> bool:
    return layout not in found or other not in found or found[layout][0] >= times * found[other][0]


def simulated(arguments: argparse.Namespace) -> bool:
    found = typing(arguments, "simulated")
    met = beats(found, "predictive", 1.6, "classic") and ("keyboard" not in found or found["keyboard"][0] >= 35)
    print(f"  predictive at least 1.6 times classic, keyboard at least 35: {verdict(met)}")
    return met


def novice(arguments: argparse.Namespace) -> bool:
    found = typing(arguments, "novice")
    met = beats(found, "keyboard", 1.5, "predictive") and all(extra <= 1.35 for _, extra in found.values())
    print(f"  at most 1.35 times the selections, keyboard at least 1.5 times predictive: {verdict(met)}")
    return met


def real(_: argparse.Namespace) -> bool:
    print("What the shortest look costs real people, scored as `evaluate` does")
    settings = default_settings().changed({"switch": {"mode": "none"}})
    # These people keep looking from one cue to the next, with no screen to tell them of a hold.
    for rules in (Rules(), Rules(settings.speller.reading_s, settings.speller.look_s)):
        for name in ("exoskeleton", "mamem"):
            score = Score()
            for recording in map(read_recording, sorted(DATA.glob(f"ssvep/{name}/*.edf"))):
                targets_hz = cued_targets(cues := read_cues(recording))
                events = Engine(recording.signal, targets_hz, settings).replay(recording.samples_uv, [(0, rules)])
                score += score_selections([each for each in events if isinstance(each, Selection)], cues, targets_hz)
            print(
                f"  {name:11}  look {rules.look_s:g} s: {score.correct:.1%} right in {score.latency_s:.2f} s, "
                f"{score.wrong:.1%} wrong, {score.false_per_minute:.2f} false a minute"
            )
    return True


def _timed(layout: str, folder: Path | None, extra: bool) -> tuple[float, float, float, float]:
    """In a fresh process: seconds to load, the slow steps after a letter and after a word, and the most memory."""
    if not extra:
        sys.modules["zemberek"] = None
    settings = default_settings().changed({"speller": {"layout": layout, "speak": False}})
    targets_hz, typist = usual_targets(settings, "speller"), Typist(texts(1, SENTENCES_A_RUN)[0], settings)
    start = time.perf_counter()
    app = SpellerApp(settings, targets_hz, folder, offer_back=False)
    app.scene()
    load_s, steps_ms = time.perf_counter() - start, {False: [], True: []}
    while not typist.done(app.scene()):
        box = typist.next_box(app.scene())
        start = time.perf_counter()
        app.handle(Selection(0, targets_hz[box], box))
        scene = app.scene()
        steps_ms[(scene.text + scene.pending).endswith(" ")].append(1000 * (time.perf_counter() - start))
    app.close()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return load_s, *(np.percentile(steps_ms[after_word], 99) for after_word in (False, True)), megabytes


def latency(_: argparse.Namespace) -> bool:
    print("From a selection to its suggestions, prior and scene, at the 99th percentile")
    met, words = True, list(word_list("tr"))[:OWN_WORDS]
    for layout in LAYOUTS[1:]:
        megabytes = {}
        for name, own, extra in (("no extra", 0, False), ("extra", 0, True), (f"{OWN_WORDS} learnt words", 1, True)):
            with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, SPAWN) as pool:
                WordFile(Path(folder), "tr").rewrite(dict.fromkeys([*words, *map(" ".join, pairwise(words))], 2))
                timed = pool.submit(_timed, layout, Path(folder) if own else None, extra)
                load_s, letter_ms, word_ms, megabytes[name] = timed.result()
            print(
                f"  {layout:10}  {name:18}  loads in {load_s:.1f} s; {letter_ms:.0f} ms after a letter, "
                f"{word_ms:.0f} ms after a word; {megabytes[name]:.0f} MB"
            )
            met &= bool(load_s < 4 and letter_ms <= 20 and word_ms <= 60)
        met &= megabytes["extra"] - megabytes["no extra"] <= 200
    print(f"  4 s, 20 ms, 60 ms, and 200 MB for the extra: {verdict(met)}")
    return met


def _at_rest(paths: Iterable[Path], layout: str, held: int | None = None) -> float:
    """Selections a minute. Each recording starts in mid-word; `held` is a box favoured as far as can be, throughout."""
    settings = default_settings().changed({"speller": {"layout": layout}, "switch": {"mode": "none"}})
    targets_hz, count, minutes = usual_targets(settings, "speller"), 0, 0.0
    for path in paths:
        recording = read_recording(path)
        engine, app = Engine(recording.signal, targets_hz, settings), SpellerApp(settings, targets_hz, None)
        box = 17 if layout == "keyboard" else 2  # that of the letter J or K
        inputs = [*app.handle(Selection(0, targets_hz[box], box)), Onset(0, phases_for(targets_hz))]
        if held is not None:
            inputs = [Prior(tuple(7 / 12 if box == held else 1 / 12 for box in range(6)))]
        for event in engine.replay(recording.samples_uv, [(0, given) for given in (app.rules, *inputs)]):
            if isinstance(event, Selection):
                count += 1
            for given in app.handle(event) if held is None else ():
                engine.steer(given)
        minutes += recording.duration_s / 60
    return count / minutes


def rest(_: argparse.Namespace) -> bool:
    print("False selections a minute on real EEG at rest (EEGMMIDB and EEGMAT)")
    met = True
    for name, pattern in (("eyes open", "imagery/*run04*.edf"), ("eyes closed", "idle/eyes-closed/*.edf")):
        paths = sorted(DATA.glob(pattern))
        classic, predictive, keyboard = (_at_rest(paths, layout) for layout in LAYOUTS)
        held = _at_rest(paths, "predictive", held=4)
        print(f"  {name:11}  classic {classic:.2f}, predictive {predictive:.2f}, keyboard {keyboard:.2f}")
        print(f"  {'':11}  predictive, with the prior held on 10 Hz {held:.2f}")
        met &= predictive <= classic + 0.1
    print(f"  predictive within 0.1 of classic: {verdict(met)}")
    return met


def main() -> int:
    parts = {part.__name__: part for part in (selections, everyday, simulated, novice, real, latency, rest)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; default: all")
    parser.add_argument("--people", type=int, default=6, help="seeds of the simulated person")
    parser.add_argument("--sentences", type=int, default=12, help="that each of them types")
    parser.add_argument("--layouts", nargs="+", choices=LAYOUTS, default=LAYOUTS, help="that they type in")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)}")
    if not (DATA / "turkish").is_dir():
        parser.error("the public data is absent: set BCI_ONLINE_DATA to its folder")
    missed = [name for name in arguments.parts or parts if not parts[name](arguments)]
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
