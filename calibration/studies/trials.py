"""From recordings to trials: which cues count, on which channels, and for how long."""

import logging
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import resample_poly

from bci_online.acquisition.bridge import with_straight_lines
from bci_online.acquisition.channels import canonical
from bci_online.config import Settings
from bci_online.decoding.filters import Filter, band_pass
from bci_online.errors import InputError
from bci_online.recording.recording import Recording
from calibration.studies import labels
from calibration.studies.recipe import Recipe

log = logging.getLogger(__name__)

MIN_TRIALS = 3  # of a class: one to test, one to choose the classifier with, one to train it
MIN_SAMPLES = 16


@dataclass(frozen=True)
class Run:
    name: str
    person: str
    recording: Recording


@dataclass(frozen=True)
class Trial:
    run: int
    onset_s: float
    duration_s: float
    label: str


@dataclass(frozen=True)
class View:
    """The part of each trial that a pipeline is shown."""

    channels: tuple[str, ...]
    band_hz: tuple[float, float] | None
    skip_s: float
    length_s: float
    rate_hz: float

    @property
    def samples(self) -> int:
        return round(self.length_s * self.rate_hz)

    def filter(self, rate_hz: float) -> Filter | None:
        """Causal, so that a saved model meets the same signal live."""
        return Filter(band_pass(*self.band_hz, rate_hz)) if self.band_hz else None

    def resampled(self, windows_uv: np.ndarray) -> np.ndarray:
        if windows_uv.shape[-1] == self.samples:
            return windows_uv
        return resample_poly(windows_uv, self.samples, windows_uv.shape[-1], axis=-1, padtype="line")


@dataclass(frozen=True)
class Material:
    """What a study works on."""

    runs: Sequence[Run]
    trials: Sequence[Trial]
    rests: Sequence[Trial]
    classes: tuple[str, ...]
    view: View

    @property
    def people(self) -> list[str]:
        return list(dict.fromkeys(self.runs[trial.run].person for trial in self.trials))

    def having(self, names: Iterable[str]) -> tuple[str, ...]:
        return _shared(self.runs, names)

    def cut(self, view: View, trials: Sequence[Trial]) -> np.ndarray:
        """Microvolts, shaped (trials, channels, samples). Missing samples are bridged by a straight line."""
        cut_uv = np.empty((len(trials), len(view.channels), view.samples))
        for run in {trial.run for trial in trials}:
            signal, samples_uv = self.runs[run].recording.signal, self.runs[run].recording.samples_uv
            samples_uv = with_straight_lines(samples_uv[signal.rows(view.channels)])
            if band := view.filter(signal.rate_hz):
                samples_uv = band.push(samples_uv)
            size = round(view.length_s * signal.rate_hz)
            rows = [row for row, trial in enumerate(trials) if trial.run == run]
            # Rounding can carry a trial that ends with its file one sample past it.
            last = samples_uv.shape[1] - size
            starts = [min(round((trials[row].onset_s + view.skip_s) * signal.rate_hz), last) for row in rows]
            cut_uv[rows] = view.resampled(np.array([samples_uv[:, start : start + size] for start in starts]))
        return cut_uv


def gather(
    runs: Sequence[Run],
    recipe: Recipe,
    settings: Settings,
    *,
    events: Mapping[str, str] | None = None,
    trial_s: float | None = None,
    insisted: Collection[str] = (),
    blinks_s: Mapping[str, Sequence[float]] | None = None,
) -> Material:
    """Where the files lack a recipe's classes or channels, their own stand in, unless that key is `insisted` on.

    `trial_s` is the length of cues that have none. Trials that hold one of their run's `blinks_s` are left out.
    """
    runs = _distinct(runs)
    marks = _marks(runs, events or {}, trial_s)
    classes = _classes(marks, recipe, set((events or {}).values()), "classes" in insisted)
    trials = [mark for mark in marks if mark.label in classes]
    for index, run in enumerate(runs):
        if not any(mark.run == index and mark.label in (*classes, labels.REST) for mark in marks):
            log.warning('"%s" has no cue of %s, so it adds nothing.', run.name, ", ".join(classes))
    if not all(trial.duration_s for trial in trials):
        if not recipe.length_s:
            raise InputError("The markers have no length. Give the seconds of a trial with --trial.")
        trials = [replace(trial, duration_s=trial.duration_s or recipe.skip_s + recipe.length_s) for trial in trials]
    view = _view(runs, trials, _channels(runs, classes, recipe, settings, "channels" in insisted), recipe)
    trials = _enough(runs, _sound(runs, trials, view, blinks_s or {}))
    rests = [mark for mark in marks if mark.label == labels.REST]
    return Material(runs, trials, rests, labels.in_order(trial.label for trial in trials), view)


def is_whole(recording: Recording, channels: Sequence[str], start_s: float, length_s: float) -> bool:
    """Whether this stretch lies inside the recording and lacks no sample."""
    start, size = round(start_s * recording.signal.rate_hz), round(length_s * recording.signal.rate_hz)
    window_uv = recording.samples_uv[recording.signal.rows(channels), start : start + size]
    return size - 1 <= window_uv.shape[1] and size <= recording.samples_uv.shape[1] and np.isfinite(window_uv).all()


def _distinct(runs: Sequence[Run]) -> list[Run]:
    """A file given twice, or in two formats, would put its trials on both sides of a fold."""
    kept: list[Run] = []
    for run in runs:
        if twin := next((other for other in kept if _same(other.recording, run.recording)), None):
            log.warning('"%s" holds the same EEG as "%s", and is left out.', run.name, twin.name)
        else:
            kept.append(run)
    return kept


def _same(one: Recording, other: Recording) -> bool:
    if len(one.samples_uv) != len(other.samples_uv) or abs(one.duration_s - other.duration_s) > 1:
        return False
    size = min(one.samples_uv.shape[1], other.samples_uv.shape[1], 10_000)
    steps, others = (np.nan_to_num(np.diff(recording.samples_uv[:, :size])) for recording in (one, other))
    return bool(np.square(steps - others).sum() < 1e-3 * np.square(steps).sum())


def _marks(runs: Sequence[Run], events: Mapping[str, str], trial_s: float | None) -> list[Trial]:
    marks: dict[tuple[int, float, str], Trial] = {}
    known: dict[str, str] = {}
    for index, run in enumerate(runs):
        for note in sorted(run.recording.annotations, key=lambda note: note.onset_s):
            label = events.get(labels.label_of(note.text)) or labels.label_of(note.text)
            if label not in known:
                known[label] = (labels.frequency_hz(label) and labels.find(label, known.values())) or label
            if 0 <= note.onset_s < run.recording.duration_s:
                # A marker that was sent twice is one trial.
                mark = Trial(index, note.onset_s, note.duration_s or trial_s or 0, known[label])
                marks.setdefault((index, round(note.onset_s, 1), mark.label), mark)
    return list(marks.values())


def _classes(marks: Sequence[Trial], recipe: Recipe, mapped: set[str], insisted: bool) -> tuple[str, ...]:
    present = labels.in_order(mark.label for mark in marks)
    seen = f"Their markers: {', '.join(present[:12])}." if present else "They have no markers."
    wanted = [labels.find(text, present) for text in recipe.classes]
    if insisted and None in wanted:
        raise InputError(f'The files have no cue "{recipe.classes[wanted.index(None)]}". {seen}')
    if wanted and None not in wanted:
        classes = labels.in_order(filter(None, wanted))
    else:
        cued = {*labels.IMAGERY, *mapped} - {labels.REST}
        classes = tuple(label for label in present if labels.frequency_hz(label) or label in cued)
    if len(classes) < 2:
        raise InputError(
            f"A study needs cues of two classes or more, such as 13Hz and 17Hz or left and right. {seen} "
            "Name the classes with --classes, or map markers as in --events 1=left,2=right,9=rest"
        )
    if recipe.classes and None in wanted:
        log.info("The files lack some of the recipe's classes, so their own are used: %s.", ", ".join(classes))
    return classes


def _shared(runs: Sequence[Run], names: Iterable[str]) -> tuple[str, ...]:
    """Those of the names that every run has, each once."""
    known = [{canonical(name) for name in run.recording.signal.channels} for run in runs]
    return tuple({canonical(name): name for name in names if all(canonical(name) in own for own in known)}.values())


def _channels(
    runs: Sequence[Run], classes: Sequence[str], recipe: Recipe, settings: Settings, insisted: bool
) -> tuple[str, ...]:
    for run in runs if insisted else ():
        try:
            run.recording.signal.rows(recipe.channels)
        except InputError as error:
            raise InputError(f'In "{run.name}": {error}') from None
    eeg = _shared(runs, (name for name in runs[0].recording.signal.channels if not canonical(name).startswith("EOG")))
    posterior = _shared(runs, settings.channels.posterior) if labels.flickers(classes) and recipe.channels else ()
    channels = _shared(runs, recipe.channels) or posterior or eeg
    if not channels:
        raise InputError("The files have no channel in common. Study each headset's files on their own.")
    if recipe.channels and channels != recipe.channels and not insisted:
        log.warning("Not every file has %s, so the study uses %s.", ", ".join(recipe.channels), ", ".join(channels))
    return channels


def _view(runs: Sequence[Run], trials: Sequence[Trial], channels: tuple[str, ...], recipe: Recipe) -> View:
    rate_hz = min(run.recording.signal.rate_hz for run in runs)
    # Not the very shortest: the last trial of a file is often cut off.
    room_s = float(np.quantile([trial.duration_s for trial in trials], 0.1, method="higher")) - recipe.skip_s
    view = View(channels, recipe.band_hz, recipe.skip_s, min(recipe.length_s or room_s, room_s), rate_hz)
    if view.samples < MIN_SAMPLES:
        raise InputError(
            f"Trials of {room_s + recipe.skip_s:g} s leave under {MIN_SAMPLES} samples to study. "
            "Shorten --skip, or lengthen --window."
        )
    if view.length_s < (recipe.length_s or 0) - 0.01:
        log.warning("The cues leave room for %.3g s of each trial, not %g s.", view.length_s, recipe.length_s)
    if recipe.band_hz and recipe.band_hz[0] >= 0.45 * rate_hz:
        raise InputError(f"EEG sampled at {rate_hz:g} Hz holds nothing over {rate_hz / 2:g} Hz. Lower the band.")
    return view


def _sound(
    runs: Sequence[Run], trials: Sequence[Trial], view: View, blinks_s: Mapping[str, Sequence[float]]
) -> list[Trial]:
    kept: list[Trial] = []
    reasons: Counter[str] = Counter()
    for trial in trials:
        run, start_s = runs[trial.run], trial.onset_s + view.skip_s
        if trial.duration_s < view.skip_s + view.length_s - 0.01:
            reasons["are too short"] += 1
        elif not is_whole(run.recording, view.channels, start_s, view.length_s):
            reasons["lack samples"] += 1
        elif kept and kept[-1].run == trial.run and trial.onset_s < kept[-1].onset_s + view.length_s - 0.1:
            reasons["overlap the trial before"] += 1
        elif any(start_s <= blink_s <= start_s + view.length_s for blink_s in blinks_s.get(run.name, ())):
            reasons["hold a blink"] += 1
        else:
            kept.append(trial)
    for reason, count in reasons.items():
        log.warning("%d of %d trials %s, and are left out.", count, len(trials), reason)
    return kept


def _enough(runs: Sequence[Run], trials: Sequence[Trial]) -> list[Trial]:
    """Each person's trials of the classes that they have enough of."""
    kept = []
    for person in dict.fromkeys(run.person for run in runs):
        own = [trial for trial in trials if runs[trial.run].person == person]
        counts = Counter(trial.label for trial in own)
        if rare := labels.in_order(label for label, count in counts.items() if count < MIN_TRIALS):
            log.warning("%s has under %d trials of %s, which are left out.", person, MIN_TRIALS, ", ".join(rare))
        if len(counts) - len(rare) < 2:
            if own:
                log.warning("%s is left out, with trials of under two classes.", person)
            continue
        kept += [trial for trial in own if trial.label not in rare]
        in_runs = [{trial.label for trial in own if trial.run == run} for run in {trial.run for trial in own}]
        if apart := labels.in_order(label for label in counts if all(s == {label} for s in in_runs if label in s)):
            log.warning(
                "%s has %s only in files of their own, so even a nested figure may come from telling the recordings "
                "apart.",
                *(person, ", ".join(apart)),
            )
    if not kept:
        raise InputError(
            f"Nobody has {MIN_TRIALS} trials of each of two classes. Give more files or, if these are one person's, "
            "add --people one."
        )
    return sorted(kept, key=lambda trial: (trial.run, trial.onset_s))
