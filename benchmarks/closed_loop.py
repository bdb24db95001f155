"""How fast recorded people select when each look lasts only until the engine answers it.

    python -m benchmarks.closed_loop [CASE ...] [--seeds N]

The recordings are ssvep/nakanishi (Nakanishi et al. 2015), found through BCI_ONLINE_DATA: five people, each with five
trials of 4 s at each of 12 targets. Their responses are 0.32% slower than the stated frequencies, so they are played
that much faster. Nobody has a profile. Every trial is played once, from its onset, and is cut off by a selection; one
that runs out is a miss. The gaze then stays for another 0.5 s, and the flicker restarts. As in the speller, a selection
is confirmed once three more have followed it with no wrong one. One look in five comes after 6 s of pause, in which any
selection is a stray.

Real: the EEG of every look, with its timing, and the whole engine. Six boxes are every other recorded target.

Made up:
- 36 boxes. A trial stands for its own frequency or one 1/6 Hz to either side, by being played up to 1.8% faster or
  slower, and moved by up to half a cycle to that box's phase.
- Pauses, since the set has no rest. They are trials whose response is cut out of the spectrum and patched from another.
- The search: 0.2 to 1.2 s of such a pause before a look. Its time is charged, and a selection in it is wrong.
- The jump: half way through, the delay from the screen to the EEG grows, and the engine is not told. Only the looks
  after it are scored.
- The jitter: a Gaussian error, with a deviation of 25 ms, in each onset that the engine is told.
- The joins between trials, which are short fades, and a little white noise in place of what the set's filter took out.

These people were practised and were shown where to look. "Net" is right less wrong selections, over the time of the
searches, the looks and the gaze shifts. Pauses are not counted in it.

`typing` composes characters a minute for each layout: each person's net selections, with the search and the layout's
reading time and shortest look, over the selections that a character takes when no mistake is made.
"""

import argparse
import os
import sys
from collections.abc import Iterator
from dataclasses import astuple, dataclass, field
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline
from threadpoolctl import threadpool_limits

from bci_online.engine import Engine
from bci_online.events import Keep, Onset, Rules, Selection
from bci_online.recording.read import read_recording
from bci_online.settings.sections import default_settings
from bci_online.signals.channels import Signal
from calibration.evaluation.cues import read_cues
from devices.speller.pace import SELECTIONS_A_CHARACTER

DATA = Path(os.environ.get("BCI_ONLINE_DATA", Path(__file__).parents[2] / "shared" / "data"))
SETTINGS = default_settings().changed({"switch": {"mode": "none"}, "source": {"mains_hz": 60}})
LOWEST_HZ, RECORDED_STEP_HZ, DENSE_STEP_HZ = 9.25, 0.5, 1 / 6
LEAD_IN_S, SHIFT_S, PAUSE_S = 8.0, 0.5, 6.0
SEARCH_S = (0.2, 1.2)
LOOKS_A_PAUSE, CONFIRMED_AFTER = 5, 3
TRUE_SPEED = 0.9968  # of the recorded flicker, against its stated frequencies
RETUNED_S = 3.82  # what is left of every trial, however it is retuned
PATCHED_S, RINGING_S, PATCH_HZ = 3.5, 0.125, 0.8
NOISE_UV = 0.2
PACKET = OVERLAP = 8  # samples


@dataclass(frozen=True)
class Case:
    n_boxes: int
    search: bool = False
    jitter_s: float = 0.0
    jump_s: float = 0.0


CASES = {
    "6": Case(6),
    "6-search": Case(6, search=True),
    "36": Case(36),
    "36-search": Case(36, search=True),
    "36-jitter": Case(36, jitter_s=0.025),
    "36-jump-25": Case(36, jump_s=0.025),
    "36-jump-45": Case(36, jump_s=0.045),
}


@dataclass(frozen=True)
class Box:
    hz: float
    phase: float  # in cycles


@dataclass(frozen=True)
class Trial:
    box: Box
    samples_uv: np.ndarray


@dataclass
class Tally:
    right: int = 0
    wrong: int = 0
    looks_s: list[float] = field(default_factory=list)
    strays: list[bool] = field(default_factory=list)

    @property
    def net(self) -> float:
        return 60 * (self.right - self.wrong) / (sum(self.looks_s) + len(self.looks_s) * SHIFT_S)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(own + theirs for own, theirs in zip(astuple(self), astuple(other), strict=True)))

    def row(self) -> str:
        looks, total_s = len(self.looks_s), sum(self.looks_s)
        shares = f"{self.right / looks:.0%} | {self.wrong / looks:.1%}"
        return f"{shares} | {total_s / looks:.2f} | {self.net:.1f} | {np.mean(self.strays):.0%}"


def box_at(hz: float, step_hz: float) -> Box:
    """On a grid whose phase advances by a quarter of a cycle a step, as the recorded one does."""
    steps = round((hz - LOWEST_HZ) / step_hz)
    return Box(round(LOWEST_HZ + steps * step_hz, 4), steps % 4 / 4)


class Person:
    def __init__(self, paths: list[Path], rng: np.random.Generator) -> None:
        self.rng = rng
        self.trials: list[Trial] = []
        for recording in map(read_recording, paths):
            self.signal: Signal = recording.signal
            for cue in read_cues(recording):
                assert cue.frequency_hz
                samples_uv = recording.samples_uv[:, self.samples(cue.onset_s) : self.samples(cue.end_s)]
                ticks = np.arange(samples_uv.shape[1])
                sped_up = CubicSpline(ticks, samples_uv, axis=1)(np.arange(0, ticks[-1], 1 / TRUE_SPEED))
                self.trials.append(Trial(box_at(cue.frequency_hz, RECORDED_STEP_HZ), sped_up))

    def samples(self, seconds: float) -> int:
        return round(seconds * self.signal.rate_hz)

    def runs(self, n_boxes: int) -> Iterator[tuple[list[Box], list[Trial]]]:
        recorded = sorted({trial.box for trial in self.trials}, key=lambda box: box.hz)
        if n_boxes == 6:
            for boxes in (recorded[::2], recorded[1::2]):
                yield boxes, [trial for trial in self.trials if trial.box in boxes]
            return
        near = {box: [box_at(box.hz + side * DENSE_STEP_HZ, DENSE_STEP_HZ) for side in (-1, 0, 1)] for box in recorded}
        trials = [self._retuned(trial, near[trial.box][self.rng.integers(3)]) for trial in self.trials]
        yield [box for three in near.values() for box in three], trials

    def resting(self, seconds: float) -> np.ndarray:
        """At least this much EEG with no response in it."""
        rest_uv = self._patched()
        while rest_uv.shape[1] < self.samples(seconds) + OVERLAP:
            rest_uv = spliced(rest_uv, self._patched())
        return rest_uv

    def _retuned(self, trial: Trial, box: Box) -> Trial:
        ahead = box.phase - trial.box.phase
        ahead -= np.ceil(ahead - 0.5)
        # The moments at which the recorded flicker stood where the new one does; mirrored before its onset.
        ticks = (np.arange(self.samples(RETUNED_S)) * box.hz + ahead * self.signal.rate_hz) / trial.box.hz
        curve = CubicSpline(np.arange(trial.samples_uv.shape[1]), trial.samples_uv, axis=1)
        return Trial(box, curve(np.abs(ticks)))

    def _patched(self) -> np.ndarray:
        length, edge = self.samples(PATCHED_S), self.samples(RINGING_S)
        bins_hz = np.fft.rfftfreq(length, 1 / self.signal.rate_hz)

        def response(trial: Trial) -> np.ndarray:
            return np.any([abs(bins_hz - harmonic * trial.box.hz) < PATCH_HZ for harmonic in (1, 2, 3, 4)], axis=0)

        trial = donor = self.trials[0]
        while (response(trial) & response(donor)).any():
            trial, donor = (self.trials[index] for index in self.rng.integers(len(self.trials), size=2))
        spectrum, patch = (np.fft.rfft(each.samples_uv[:, -length:]) for each in (trial, donor))
        spectrum[:, response(trial)] = patch[:, response(trial)]
        return np.fft.irfft(spectrum)[:, edge:-edge]


def spliced(first_uv: np.ndarray, second_uv: np.ndarray) -> np.ndarray:
    """Overlaps the end of one with the start of the other, since a step would pass for an artefact."""
    ending_uv, beginning_uv = first_uv[:, -OVERLAP:], second_uv[:, :OVERLAP]
    fade_uv = ending_uv + (beginning_uv - ending_uv) * np.linspace(0, 1, OVERLAP)
    return np.hstack([first_uv[:, :-OVERLAP], fade_uv, second_uv[:, OVERLAP:]])


class Sitting:
    """One person before one set of boxes, with a new engine."""

    def __init__(self, person: Person, boxes: list[Box], case: Case, rules: Rules) -> None:
        self._person, self._case = person, case
        self.delay_s = 0.0
        self._unconfirmed: list[float] = []
        self._phases = tuple(box.phase for box in boxes)
        self._engine = Engine(person.signal, [box.hz for box in boxes], SETTINGS)
        self._engine.steer(rules)
        self._coming_uv = person.resting(LEAD_IN_S)
        self._wait(LEAD_IN_S)

    def look(self, trial: Trial, pause_first: bool, tally: Tally) -> None:
        person, searched = self._person, 0
        self._restart_flicker()
        if pause_first:
            tally.strays.append(self._look_away(PAUSE_S, trial.box.hz)[0])
        elif self._case.search:
            strayed, searched = self._look_away(person.rng.uniform(*SEARCH_S), trial.box.hz)
            tally.wrong += 1 if strayed else 0
        self._turn_to(spliced(trial.samples_uv, person.resting(SHIFT_S)))
        began = self._engine.samples
        selections = self._until_selection(trial.samples_uv.shape[1] - OVERLAP)
        tally.looks_s.append((searched + self._engine.samples - began) / person.signal.rate_hz)
        selections += self._wait(SHIFT_S)
        right = bool(selections) and selections[0].frequency == trial.box.hz
        n_right = 1 if right else 0
        tally.right += n_right
        tally.wrong += len(selections) - n_right  # a second selection of the same box has to be undone too
        if selections:
            self._unconfirmed = [*self._unconfirmed, selections[0].time] if right else []
        if len(self._unconfirmed) > CONFIRMED_AFTER:
            self._engine.steer(Keep(self._unconfirmed.pop(0)))

    def _look_away(self, seconds: float, next_hz: float) -> tuple[bool, int]:
        """Whether something was selected meanwhile, and after how many samples it was over."""
        # The next trial begins at its flicker's first phase, so this lasts a whole number of its cycles.
        seconds, began = round(seconds * next_hz) / next_hz, self._engine.samples
        self._turn_to(self._person.resting(seconds + SHIFT_S))
        strayed = bool(self._until_selection(self._person.samples(seconds)))
        lasted = self._engine.samples - began
        if strayed:
            self._unconfirmed.clear()
            self._wait(SHIFT_S)
            self._restart_flicker()
        return strayed, lasted

    def _restart_flicker(self) -> None:
        error = self._person.samples(self._person.rng.normal(-self.delay_s, self._case.jitter_s))
        self._engine.steer(Onset(self._engine.samples + error, self._phases))

    def _turn_to(self, samples_uv: np.ndarray) -> None:
        self._coming_uv = spliced(self._coming_uv[:, :OVERLAP], samples_uv)

    def _wait(self, seconds: float) -> list[Selection]:
        return self._send(self._person.samples(seconds))

    def _until_selection(self, at_most: int) -> list[Selection]:
        for sent in range(0, at_most, PACKET):
            if selections := self._send(min(PACKET, at_most - sent)):
                return selections
        return []

    def _send(self, count: int) -> list[Selection]:
        sent_uv, self._coming_uv = self._coming_uv[:, :count], self._coming_uv[:, count:]
        happened = self._engine.push(self._person.rng.normal(sent_uv, NOISE_UV))
        return [event for event in happened if isinstance(event, Selection)]


def measure(paths: list[Path], case: Case, rules: Rules, seed: int = 0) -> list[Tally]:
    """One for each person."""
    tallies = []
    for index, name in enumerate(sorted({path.stem.partition("-")[0] for path in paths})):
        own = [path for path in paths if path.stem.startswith(f"{name}-")]
        person = Person(own, np.random.default_rng([index, seed]))
        tallies.append(Tally())
        for boxes, trials in person.runs(case.n_boxes):
            sitting = Sitting(person, boxes, case, rules)
            for number, trial in enumerate(trials, 1):
                sitting.delay_s = case.jump_s if number > len(trials) // 2 else 0
                scored = sitting.delay_s == case.jump_s
                sitting.look(trial, number % LOOKS_A_PAUSE == 0, tallies[-1] if scored else Tally())
    return tallies


def pooled(paths: list[Path], case: Case, rules: Rules, seeds: int) -> list[Tally]:
    """Each person over several random draws. One draw moves the weakest person's speed by a third."""
    draws = [measure(paths, case, rules, seed) for seed in range(seeds)]
    return [sum(own, Tally()) for own in zip(*draws, strict=True)]


def print_typing(paths: list[Path], seeds: int) -> None:
    print("\n| Layout | Median | Weakest | Strongest |\n" + "|---" * 4 + "|")
    nets: dict[tuple[int, Rules], np.ndarray] = {}
    for layout, cost in SELECTIONS_A_CHARACTER.items():
        # No hold: these people were never shown one, and so never looked away from a box that was cued twice.
        case = 36 if layout == "keyboard" else 6, Rules(*SETTINGS.speller.times_in(layout))
        if case not in nets:
            nets[case] = np.array([tally.net for tally in pooled(paths, Case(case[0], search=True), case[1], seeds)])
        speeds = nets[case] / cost
        print(f"| {layout} | {np.median(speeds):.1f} | {speeds.min():.1f} | {speeds.max():.1f} |", flush=True)


def main() -> None:
    known = [*CASES, "typing"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(known)} (default: all)")
    parser.add_argument("--seeds", type=int, default=4, help="how many random draws to pool (default: 4)")
    arguments = parser.parse_args()
    cases = arguments.cases or known
    if not set(cases) <= set(known):
        parser.error(f"choose from: {', '.join(known)}")
    folder = DATA / "ssvep" / "nakanishi"
    paths = sorted(folder.glob("*.edf")) or sys.exit(f"There are no recordings in {folder}. Set BCI_ONLINE_DATA.")
    with threadpool_limits(1):
        if selecting := [case for case in cases if case in CASES]:
            print("| Case | Right | Wrong | Seconds | Net a minute | Pauses with a stray |\n" + "|---" * 6 + "|")
        for name in selecting:
            total = sum(pooled(paths, CASES[name], Rules(), arguments.seeds), Tally())
            print(f"| {name} | {total.row()} |", flush=True)
        if "typing" in cases:
            print_typing(paths, arguments.seeds)


if __name__ == "__main__":
    main()
