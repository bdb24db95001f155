"""How well real people's gazes are selected, and how silent their rest is. Everything goes through the engine.

    python -m benchmarks.selection [TABLE ...] [--write]

With --write the tables replace those in docs/measured.md. The recordings are found through BCI_ONLINE_DATA.
"""

import argparse
import logging
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import cycle, groupby
from pathlib import Path

from threadpoolctl import threadpool_limits

from bci_online.decoding.decoder import Learner
from bci_online.decoding.profile import Profile
from bci_online.engine import Engine
from bci_online.events import Keep, Selection
from bci_online.recording.read import read_recording
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings, default_settings
from calibration.evaluation.cues import Cue, cued_targets, parse_codes, read_cues
from calibration.evaluation.scoring import Score, score_self_paced, score_windows
from calibration.fitting import fit_profile

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("BCI_ONLINE_DATA", ROOT.parent / "shared" / "data"))
SETTINGS = default_settings()
SETS = {
    "exoskeleton": "ssvep/exoskeleton/*.edf",
    "mamem": "ssvep/mamem/*.edf",
    "eyes open": "imagery/*run04.edf",
    "eyes closed": "idle/eyes-closed/*.edf",
    "nakanishi": "ssvep/nakanishi/*.edf",
    "unibrain": "ssvep/unibrain/*.edf",
    "avi": "ssvep/avi/*multitarget.mat",
    "cygnus": "ssvep/cygnus/*.xdf",
    "muse": "ssvep/muse/*.csv",
    "eyes open, a later run": "imagery/*run12.edf",
    "mtc-aic3": "ssvep/mtc-aic3/*.edf",
    "oz-speller": "ssvep/oz-speller/*.edf",
    "openvep": "ssvep/openvep/*keys32*.edf",
}
TO_CALIBRATE_ON = re.compile(r"-(1|ai|aii|calibration)$")
# The least correct, and the most wrong, seconds and false selections a minute.
TARGETS = {
    "exoskeleton": (0.80, 0.02, 3.4, 0.2),
    "mamem": (0.40, 0.025, None, 0.35),
    "eyes open": (None, None, None, 0.25),
    "eyes closed": (None, None, None, 1.0),
    "mtc-aic3": (0.33, 0.025, None, None),
    "exoskeleton, calibrated": (0.87, 0.03, None, 0.2),
    "mamem, calibrated": (0.48, 0.02, None, 0.3),
    "nakanishi, calibrated, 1 s window": (0.95, None, None, None),
}
UNCALIBRATED = tuple(TARGETS)[:5]
SKIPS_S = {"mamem": 0.5, "exoskeleton": 1.0, "nakanishi": 0.14}
CAUTIONS = (0.2, 0.4, 0.5, 0.6, 0.8)
FIGURES = ("Correct", "Wrong", "Latency", "False a minute")
FORMATS = ("{:.1%}", "{:.1%}", "{:.2f} s", "{:.2f}")

Table = Iterator[Sequence[str]]


def files(name: str) -> list[Path]:
    return sorted(DATA.glob(SETS[name])) or sys.exit(f"There is no {DATA / SETS[name]}. Set BCI_ONLINE_DATA.")


def people(name: str) -> list[list[Path]]:
    return [list(own) for _, own in groupby(files(name), lambda path: path.stem[:3])]


@cache
def cued(path: Path) -> tuple[Recording, list[Cue]]:
    recording = read_recording(path)
    if path.parent.name == "imagery":
        return recording, [Cue(0, recording.duration_s, None)]
    if path.parent.name == "muse":
        return recording, read_cues(recording, parse_codes("1=30,2=20"), 3)
    return recording, read_cues(recording, trial_s=5)


def targets_of(path: Path) -> tuple[float, ...]:
    if path.parent.name == "avi":
        return (6, 6.5, 7, 7.5, 8.2, 9.3, 10)
    if path.parent.name == "mtc-aic3":
        return (7, 8, 10, 13)  # a short file may not cue them all
    return cued_targets(cued(path)[1]) or SETTINGS.speller.targets_hz


def settings_for(path: Path, **decoder: object) -> Settings:
    return SETTINGS.changed(
        {"decoder": decoder, "channels": {"decode": ["Right AUX"] if "muse" in path.parts else None}}
    )


@cache
def plain(path: Path, caution: float) -> Score:
    return score_self_paced(*cued(path), targets_of(path), settings_for(path, caution=caution))


def pooled(paths: Iterable[Path], caution: float = SETTINGS.decoder.caution) -> Score:
    return sum((plain(path, caution) for path in paths), Score())


def with_profile(paths: Iterable[Path], profile: Profile) -> Score:
    return sum((score_self_paced(*cued(path), targets_of(path), SETTINGS, profile) for path in paths), Score())


def split(paths: list[Path]) -> tuple[list[Path], list[Path]]:
    first = [path for path in paths if TO_CALIBRATE_ON.search(path.stem)]
    return first, [path for path in paths if path not in first]


def values(score: Score) -> tuple[float | None, ...]:
    return score.correct, score.wrong, score.latency_s, score.false_per_minute


def cells(score: Score) -> list[str]:
    return ["" if value is None else form.format(value) for value, form in zip(values(score), FORMATS, strict=True)]


def missed(name: str, score: Score) -> dict[str, float]:
    """The figures that fall short of the set's targets, each with its target."""
    return {
        figure: target
        for figure, value, target in zip(FIGURES, values(score), TARGETS[name], strict=True)
        if value is not None and target is not None and (value < target if figure == "Correct" else value > target)
    }


def judged(name: str, score: Score) -> list[str]:
    """The cells. A missed target is told in the terminal only, so the manual's tables hold none."""
    for figure, target in missed(name, score).items():
        print(f"{name}: '{figure}' missed its target of {target:g}", flush=True)
    return cells(score)


def selection() -> Table:
    yield "Set", *FIGURES
    for name in UNCALIBRATED:
        yield name, *judged(name, pooled(files(name)))


def calibrated() -> Table:
    yield "Set", *FIGURES
    for row in tuple(TARGETS)[5:]:
        total, paced = Score(), "window" in row
        for first, later in map(split, people(row.split(",")[0])):
            targets_hz = targets_of(first[0])
            profile, _ = fit_profile([cued(path) for path in first], targets_hz, SETTINGS)
            if paced:
                total += score_windows(*cued(later[0]), targets_hz, SETTINGS, 1, SKIPS_S["nakanishi"], profile)
            else:
                total += with_profile(later, profile)
        correct, *others = judged(row, total)
        yield row, correct, *([""] * 3 if paced else others)
        if not paced:
            scored = (path for own in people(row.split(",")[0]) for path in split(own)[1])
            yield "the same files with no profile", *cells(pooled(scored))


def keys() -> Table:
    """Calibrated on one day's keyboard of 13 keys, and scored as `evaluate --window 1 --skip 0.13` does."""
    yield "Day", "That day's 43 keys", "The 13 keys of a later day"
    days = {day: list(own) for day, own in groupby(files("unibrain"), lambda path: path.stem[:8])}
    for day, paths in days.items():
        first = [path for path in paths if "keys13" in path.stem]
        # The files do not say which of their nine posterior electrodes is which.
        settings = SETTINGS.changed({"channels": {"decode": cued(first[0])[0].signal.channels}})
        profile, _ = fit_profile([cued(path) for path in first], targets_of(first[0]), settings, 0.13)
        later = [path for other in days if other[:3] == day[:3] and other > day for path in days[other]]
        row = [day]
        for scored in (set(paths) - set(first), [path for path in later if "keys13" in path.stem]):
            scores = (score_windows(*cued(path), targets_of(path), settings, 1, 0.13, profile) for path in scored)
            row.append(f"{sum(scores, Score()).correct:.1%}" if scored else "")
        yield row


def phases() -> Table:
    """32 keys, four to a frequency: calibrated on two runs, and scored as `evaluate --window 1 --skip 0.14` does."""
    yield "Set", "Correct"
    for name in ("oz-speller", "openvep"):
        paths = files(name)
        profile, _ = fit_profile([cued(path) for path in paths[:2]], targets_of(paths[0]), SETTINGS)
        scores = (score_windows(*cued(path), profile.targets_hz, SETTINGS, 1, 0.14, profile) for path in paths[2:])
        yield name, f"{sum(scores, Score()).correct:.1%}"


def unseen() -> Table:
    yield "Set", *FIGURES
    for name in tuple(SETS)[6:10]:
        yield name, *cells(pooled(files(name)))


def dial() -> Table:
    yield (
        "Caution",
        *(f"{name}: {'false' if 'eyes' in name else 'correct, wrong, latency, false'}" for name in UNCALIBRATED),
    )
    scores = {caution: [pooled(files(name), caution) for name in UNCALIBRATED] for caution in CAUTIONS}
    for caution, own in scores.items():
        yield f"{caution}", *(", ".join(filter(None, cells(score))) for score in own)

    def meets(name: str, paths: list[Path], caution: float) -> bool:
        return {"Wrong", "False a minute"}.isdisjoint(missed(name, pooled(paths, caution)))

    def left_out(name: str, own: list[Path]) -> Score:
        """This person at the least caution that keeps everybody else's errors within all the targets."""
        others = {each: [path for path in files(each) if path not in own] for each in UNCALIBRATED}
        enough = (c for c in CAUTIONS if all(meets(each, paths, c) for each, paths in others.items()))
        return pooled(own, next(enough, CAUTIONS[-1]))

    totals = (sum((left_out(name, own) for own in people(name)), Score()) for name in UNCALIBRATED)
    yield "chosen without the person", *(", ".join(filter(None, cells(score))) for score in totals)


def windows() -> Table:
    yield "Decoder", *(f"{name} (skip {skip_s:g} s)" for name, skip_s in SKIPS_S.items())

    def accuracy(name: str, window_s: float, decoder: dict[str, str]) -> str:
        settings, skip_s = SETTINGS.changed({"decoder": decoder}), SKIPS_S[name]
        scores = (score_windows(*cued(path), targets_of(path), settings, window_s, skip_s) for path in files(name))
        return f"{100 * (sum(scores, Score()).correct or 0):.0f}"

    for decoder in ("cca", "mec plain", "mec", "fbcca", "adaptive"):
        chosen = dict(zip(("name", "mec_power"), decoder.split(), strict=False))
        yield decoder, *(" / ".join(accuracy(name, window_s, chosen) for window_s in (1, 2, 3)) for name in SKIPS_S)


def used(path: Path, recordings: Iterable[Recording], profile: Profile | None, shift: int = 0) -> Profile:
    """The profile after runs in which nothing was undone. `shift` credits each selection to another target."""
    settings, targets_hz = (
        SETTINGS.changed({"switch": {"mode": "none"}, "decoder": {"learn": not shift}}),
        targets_of(path),
    )
    for recording in recordings:
        engine = Engine(recording.signal, targets_hz, settings, profile)
        decoder = engine.decoder
        assert isinstance(decoder, Learner)
        for event in engine.replay(recording.samples_uv):
            if isinstance(event, Selection) and shift:
                decoder.learn(decoder.observe((event.target + shift) % len(targets_hz)))
            elif isinstance(event, Selection):
                engine.steer(Keep(event.time))
        profile = decoder.profile()
    assert profile
    return profile


def an_hour_of(recordings: list[Recording]) -> Iterator[Recording]:
    left_s = 3600.0
    for recording in cycle(recordings):
        if left_s <= 0:
            return
        left_s -= recording.duration_s
        yield recording


def learning() -> Table:
    yield "Profile", *FIGURES
    totals = dict.fromkeys(("none", "from use", "then an hour of rest", "then an hour of wrong selections"), Score())
    for (first,), later in map(split, people("exoskeleton")):
        recording, cues = cued(first)
        # The person's own rest, over and over: whatever it selects, it teaches again and again.
        rest = replace(recording, samples_uv=recording.samples_uv[:, : round(cues[0].end_s * recording.signal.rate_hz)])
        learnt = used(first, [recording], None)
        spoilt = used(first, an_hour_of([rest]), learnt), used(first, an_hour_of([recording]), learnt, shift=1)
        scores = pooled(later), *(with_profile(later, profile) for profile in (learnt, *spoilt))
        totals = {name: total + score for (name, total), score in zip(totals.items(), scores, strict=True)}
    for name, total in totals.items():
        yield name, *cells(total)


def speed() -> Table:
    from benchmarks.speed import rows

    for what, measured, target in rows():
        if "missed" in target:
            print(f"{what}: {target}", flush=True)
        yield what, measured


TABLES: dict[str, Callable[[], Table]] = {
    make.__name__: make for make in (selection, calibrated, keys, phases, unseen, dial, windows, learning, speed)
}


def markdown(rows: Table) -> str:
    head, *body = rows
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"some of: {', '.join(TABLES)} (all)")
    parser.add_argument("--write", action="store_true", help="put them in docs/measured.md")
    arguments, page = parser.parse_args(), ROOT / "docs" / "measured.md"
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"there is no table {', '.join(unknown)}")
    logging.disable(logging.WARNING)
    for name in arguments.tables or TABLES:
        with threadpool_limits(1):
            table = markdown(TABLES[name]())
        print(f"{name}\n\n{table}\n", flush=True)
        if arguments.write:
            before, opening, rest = page.read_text(encoding="utf-8").partition(f"<!-- {name} -->\n")
            page.write_text(f"{before}{opening}{table}\n{rest[rest.index('<!-- end -->') :]}", encoding="utf-8")


if __name__ == "__main__":
    main()
