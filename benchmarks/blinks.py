"""Blinks, gestures and the switch, on real recordings and through the engine with its default settings.

    python -m benchmarks.blinks [natural faults deliberate chance switch start speed]

The recordings come from BCI_ONLINE_DATA; docs/references.md credits them.
"""

import argparse
import os
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import mne
import numpy as np
from scipy.signal import lfilter, resample_poly
from scipy.signal.windows import tukey

from bci_online.blinks.switch import start_target
from bci_online.blinks.watcher import BlinkWatcher
from bci_online.engine import Engine
from bci_online.events import Blink, Event, Gesture, Mode, Selection, Switch
from bci_online.recording.read import read_recording
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings, default_settings
from bci_online.signals.channels import Signal
from calibration.evaluation.cues import cued_targets, read_cues
from calibration.evaluation.scoring import score_selections

DATA = Path(os.environ.get("BCI_ONLINE_DATA", "../shared/data"))
SLACK_S = 0.1
LEAD_IN_S = 20  # of EEG before each double blink
THESIS = {"blinks": {"threshold_uv": 130, "min_gap_s": 0.3}}

PAIR = ("Fp1", "Fp2")

# What a faulty electrode gives, from white noise with an RMS of 1.
FAULTS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "railed": lambda white: np.full_like(white, 187_500),
    "flat": np.zeros_like,
    "noisy": lambda white: 400 * white,
    "quiet noise": lambda white: 5 * white,
    "wandering": lambda white: lfilter([8], [1, -0.98], white),  # 40 µV RMS, which passes for healthy
}


class Tally(NamedTuple):
    found: int
    false: int
    missed: int

    @property
    def f1(self) -> float:
        return 2 * self.found / (2 * self.found + self.false + self.missed)


def pooled(tallies: Iterable[Tally]) -> Tally:
    return Tally(*map(sum, zip(*tallies, strict=True)))


def recordings(data: Path, pattern: str) -> Iterator[tuple[str, Recording]]:
    for path in sorted(data.glob(pattern)):
        yield path.stem, read_recording(path)


def replay(recording: Recording, settings: Settings, targets_hz: Sequence[float] = ()) -> list[Event]:
    return list(
        Engine(recording.signal, targets_hz or settings.speller.targets_hz, settings).replay(recording.samples_uv)
    )


def times(events: Iterable[Event], kind: type) -> list[float]:
    return [event.time for event in events if isinstance(event, kind)]


def tally(times_s: Iterable[float], recording: Recording) -> Tally:
    """One detection to a labelled blink; the others are false unless they lie in `muscle`."""
    left, found = list(times_s), 0
    blinks = [note for note in recording.annotations if note.text == "blink"]
    for note in blinks:
        if hits := [t for t in left if -SLACK_S <= t - note.onset_s <= note.duration_s + SLACK_S]:
            left.remove(hits[0])
            found += 1
    muscles = [note for note in recording.annotations if note.text == "muscle"]
    false = sum(not any(0 <= t - note.onset_s <= note.duration_s for note in muscles) for t in left)
    return Tally(found, false, len(blinks) - found)


def with_fault(recording: Recording, names: Sequence[str], fault: str, span: tuple[float, float] = (0, 1)) -> Recording:
    """`span` is in shares of the recording. A fault sets in at the level that the channel had."""
    samples_uv, random = recording.samples_uv.copy(), np.random.default_rng(0)
    start, end = (round(share * samples_uv.shape[1]) for share in span)
    for row in recording.signal.rows(names):
        samples_uv[row, start:end] = samples_uv[row, start] + FAULTS[fault](random.normal(size=end - start))
    return replace(recording, samples_uv=samples_uv)


def only_pair(recording: Recording) -> Recording:
    signal = recording.signal
    return replace(recording, signal=Signal(signal.rate_hz, PAIR), samples_uv=recording.samples_uv[signal.rows(PAIR)])


def scored(people: Iterable[Recording], settings: Settings) -> Tally:
    return pooled(tally(times(replay(recording, settings), Blink), recording) for recording in people)


def as_raw(recording: Recording) -> mne.io.RawArray:
    info = mne.create_info(list(recording.signal.channels), recording.signal.rate_hz, "eeg")
    return mne.io.RawArray(recording.samples_uv * 1e-6, info, verbose="error")


def mne_blinks(recording: Recording, settings: Settings) -> np.ndarray:
    names = list(recording.signal.frontal(settings.channels)[:2])
    found = mne.preprocessing.find_eog_events(as_raw(recording), ch_name=names, verbose="error")
    return found[:, 0] / recording.signal.rate_hz


def cued_counts(recording: Recording, events: Sequence[Event]) -> tuple[list[bool], list[bool]]:
    """Whether each trial got its count of blinks, and each `both x2` and `both x3` its one right gesture."""
    counts, gestures = [], []
    for note in recording.annotations:
        inside = [event for event in events if 0 <= event.time - note.onset_s < note.duration_s]
        asked = int(note.text[-1])
        counts.append(len(times(inside, Blink)) == asked)
        if note.text.startswith("both") and asked > 1:
            gestures.append([event.count for event in inside if isinstance(event, Gesture)] == [asked])
    return counts, gestures


def forehead_doubles(data: Path, rate_hz: int, length_s: int) -> list[np.ndarray]:
    """Real frontal EEG with a real double blink, whose second blink comes within a second before `LEAD_IN_S`."""

    def frontal(path: Path) -> np.ndarray:
        recording = read_recording(path)
        return resample_poly(recording.samples_uv[:2], rate_hz, round(recording.signal.rate_hz), axis=1, padtype="line")

    background_uv = frontal(data / "blinks/natural/p07.edf")[:, : length_s * rate_hz]
    path, doubles = data / "blinks/deliberate/run1.edf", []
    deliberate_uv = frontal(path)
    for note in read_recording(path).annotations:
        if note.text == "both x2":
            start, at, length = round(note.onset_s * rate_hz), round((LEAD_IN_S - 1.5) * rate_hz), 3 * rate_hz
            doubles.append(background_uv.copy())
            doubles[-1][:, at : at + length] += tukey(length, 0.2) * deliberate_uv[:, start : start + length]
    return doubles


def switch_on_times(data: Path, recording: Recording, settings: Settings) -> list[float | None]:
    """For each gaze at the start box, after a double blink and from a fresh start: seconds until it is on.

    The recording runs on to the end of the call, though the person looks at the next cue after 6.5 s.
    """
    cues, rate_hz = read_cues(recording), round(recording.signal.rate_hz)
    targets_hz = cued_targets(cues)
    start_hz = targets_hz[start_target(targets_hz, settings.switch)]
    doubles = forehead_doubles(data, rate_hz, 2 * LEAD_IN_S)
    signal = Signal(rate_hz, ("Fp1", "Fp2", *recording.signal.channels))
    found = []
    for number, cue in enumerate(cue for cue in cues if cue.frequency_hz == start_hz):
        start, end = (
            round((cue.onset_s - LEAD_IN_S) * rate_hz),
            round((cue.onset_s + settings.switch.call_s + 1) * rate_hz),
        )
        posterior_uv = recording.samples_uv[:, start:end]
        samples_uv = np.vstack([doubles[number % len(doubles)][:, : posterior_uv.shape[1]], posterior_uv])
        on_s = times(replay(Recording(signal, samples_uv), settings, targets_hz), Switch)
        found.append(on_s[0] - LEAD_IN_S if on_s else None)
    return found


def natural(settings: Settings) -> None:
    detectors = {
        "FEAD": lambda recording: times(replay(recording, settings), Blink),
        "FEAD, fixed 130 uV": lambda recording: times(replay(recording, settings.changed(THESIS)), Blink),
        "MNE find_eog_events": lambda recording: mne_blinks(recording, settings),
    }
    people = dict(recordings(DATA, "blinks/natural/*.edf"))
    for name, detect in detectors.items():
        tallies = [tally(detect(recording), recording) for recording in people.values()]
        each = " ".join(f"{person} {one.f1:.2f}" for person, one in zip(people, tallies, strict=True))
        print(f"{name}: pooled F1 {pooled(tallies).f1:.3f}, mean {np.mean([one.f1 for one in tallies]):.3f} ({each})")


def faults(settings: Settings) -> None:
    """Pooled F1 on the natural blinks, with a fault throughout and with one in the middle third."""
    five = [recording for _, recording in recordings(DATA, "blinks/natural/*.edf")]
    two = [only_pair(recording) for recording in five]
    for people, names in ((five, PAIR), (five, PAIR[1:]), (two, PAIR[1:])):
        for fault in FAULTS:
            whole, third = (
                scored((with_fault(recording, names, fault, span) for recording in people), settings).f1
                for span in ((0, 1), (1 / 3, 2 / 3))
            )
            case = f"{' and '.join(names)} of {len(people[0].signal.channels)} channels, {fault}"
            print(f"{case}: throughout {whole:.3f}, middle third {third:.3f}", flush=True)


def deliberate(settings: Settings) -> None:
    for name, recording in recordings(DATA, "blinks/deliberate/*.edf"):
        counts, gestures = cued_counts(recording, replay(recording, settings))
        print(f"{name}: exact count {sum(counts)} of {len(counts)}, right gesture {sum(gestures)} of {len(gestures)}")


def chance(settings: Settings) -> None:
    counts: Counter[object] = Counter()
    minutes = 0.0
    for _, recording in recordings(DATA, "imagery/*.edf"):
        events = replay(recording, settings)
        minutes += recording.duration_s / 60
        counts.update(event.count for event in events if isinstance(event, Gesture))
        counts.update(event.state for event in events if isinstance(event, Mode))
        counts["switched on"] += sum(event.active for event in events if isinstance(event, Switch))
    doubles, longer, calls = counts[2] / minutes, (counts[3] + counts[4]) / minutes, counts["calling"] / minutes
    print(f"{minutes:.0f} min; a minute: {doubles:.2f} doubles, {longer:.2f} longer runs, {calls:.2f} calls")
    print(f"false switch-ons: {counts['switched on']}")


def switch(settings: Settings) -> None:
    everyone = []
    for name, recording in recordings(DATA, "ssvep/exoskeleton/*.edf"):
        found = switch_on_times(DATA, recording, settings)
        print(f"{name}: {len(found) - found.count(None)} of {len(found)}")
        everyone += found
    on_s = [seconds for seconds in everyone if seconds is not None]
    print(f"switched on: {len(on_s)} of {len(everyone)}, a median of {np.median(on_s):.1f} s after the cue")


def start(settings: Settings) -> None:
    """Which frequency makes the best start box: its hits, and its false selections with no flicker."""
    settings = settings.changed({"switch": {"mode": "none"}})
    hits: dict[float, list[bool]] = {}
    targets_hz = cued_targets(read_cues(next(recordings(DATA, "ssvep/mamem/*ii.edf"))[1]))
    for _, recording in recordings(DATA, "ssvep/mamem/*.edf"):
        selections = [event for event in replay(recording, settings, targets_hz) if isinstance(event, Selection)]
        for trial in score_selections(selections, read_cues(recording), targets_hz).trials:
            hits.setdefault(targets_hz[trial.cued], []).append(trial.chosen == trial.cued)
    print("hits:", ", ".join(f"{hz:g} Hz {np.mean(hits[hz]):.0%} of {len(hits[hz])}" for hz in targets_hz))
    for pattern in ("idle/eyes-closed/*.edf", "imagery/*.edf"):
        idle = [replay(recording, settings) for _, recording in recordings(DATA, pattern)]
        false = Counter(event.frequency for events in idle for event in events if isinstance(event, Selection))
        print(f"false in {pattern}:", ", ".join(f"{hz:.3g} Hz {false[hz]}" for hz in settings.speller.targets_hz))


def speed(settings: Settings) -> None:
    _, recording = next(recordings(DATA, "blinks/natural/p02.edf"))
    for rate_hz, channels in ((125, 2), (250, 2), (250, 5), (2000, 2)):
        samples_uv = resample_poly(recording.samples_uv[:channels], rate_hz, 128, axis=1, padtype="line")
        watcher, usable = BlinkWatcher(rate_hz, settings.blinks), np.ones(channels, bool)
        blocks = np.array_split(samples_uv, round(recording.duration_s * 8), axis=1)
        began = time.process_time()
        for block_uv in blocks:
            watcher.push(block_uv, usable)
        block_ms = (time.process_time() - began) / len(blocks) * 1e3
        print(f"{rate_hz} Hz, {channels} channels: {block_ms:.3f} ms a block, at 40 blinks a minute")


def run_parts(parts: dict, description: str | None) -> None:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; default: all")
    chosen = parser.parse_args().parts or parts
    if not set(chosen) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    if not DATA.is_dir():
        parser.error("the public data is absent: set BCI_ONLINE_DATA to its folder")
    for name in chosen:
        print(f"\n{name}", flush=True)
        parts[name](default_settings())


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (natural, faults, deliberate, chance, switch, start, speed)}, __doc__)
