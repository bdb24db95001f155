"""From recordings to trials: which cues count, on which channels, and for how long."""

import logging
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from bci_online.errors import InputError
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from bci_online.signals.channels import canonical
from calibration.studies import labels
from calibration.studies.material import (
    MIN_SAMPLES,
    Material,
    StudyRecording,
    StudyTrial,
    View,
    is_whole,
    shared_channels,
)
from calibration.studies.recipe import Recipe

log = logging.getLogger(__name__)

MIN_TRIALS = 3  # of a class: one to test, one to choose the classifier with, one to train it


def gather(
    runs: Sequence[StudyRecording],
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
    trials = _enough(runs, _usable(runs, trials, view, blinks_s or {}))
    rests = [mark for mark in marks if mark.label == labels.REST]
    return Material(runs, trials, rests, labels.in_order(trial.label for trial in trials), view)


def _distinct(runs: Sequence[StudyRecording]) -> list[StudyRecording]:
    """A file given twice, or in two formats, would put its trials on both sides of a fold."""
    kept: list[StudyRecording] = []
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


def _marks(runs: Sequence[StudyRecording], events: Mapping[str, str], trial_s: float | None) -> list[StudyTrial]:
    marks: dict[tuple[int, float, str], StudyTrial] = {}
    known: dict[str, str] = {}
    for index, run in enumerate(runs):
        for note in sorted(run.recording.annotations, key=lambda note: note.onset_s):
            label = events.get(labels.label_of(note.text)) or labels.label_of(note.text)
            if label not in known:
                known[label] = (labels.frequency_hz(label) and labels.find(label, known.values())) or label
            if 0 <= note.onset_s < run.recording.duration_s:
                # A marker that was sent twice is one trial.
                mark = StudyTrial(index, note.onset_s, note.duration_s or trial_s or 0, known[label])
                marks.setdefault((index, round(note.onset_s, 1), mark.label), mark)
    return list(marks.values())


def _classes(marks: Sequence[StudyTrial], recipe: Recipe, mapped: set[str], insisted: bool) -> tuple[str, ...]:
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


def _channels(
    runs: Sequence[StudyRecording], classes: Sequence[str], recipe: Recipe, settings: Settings, insisted: bool
) -> tuple[str, ...]:
    for run in runs if insisted else ():
        try:
            run.recording.signal.rows(recipe.channels)
        except InputError as error:
            raise InputError(f'In "{run.name}": {error}') from None
    eeg = shared_channels(
        runs, (name for name in runs[0].recording.signal.channels if not canonical(name).startswith("EOG"))
    )
    posterior = (
        shared_channels(runs, settings.channels.posterior) if labels.flickers(classes) and recipe.channels else ()
    )
    channels = shared_channels(runs, recipe.channels) or posterior or eeg
    if not channels:
        raise InputError("The files have no channel in common. Study each headset's files on their own.")
    if recipe.channels and channels != recipe.channels and not insisted:
        log.warning("Not every file has %s, so the study uses %s.", ", ".join(recipe.channels), ", ".join(channels))
    return channels


def _view(
    runs: Sequence[StudyRecording], trials: Sequence[StudyTrial], channels: tuple[str, ...], recipe: Recipe
) -> View:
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


def _usable(
    runs: Sequence[StudyRecording], trials: Sequence[StudyTrial], view: View, blinks_s: Mapping[str, Sequence[float]]
) -> list[StudyTrial]:
    kept: list[StudyTrial] = []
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


def _enough(runs: Sequence[StudyRecording], trials: Sequence[StudyTrial]) -> list[StudyTrial]:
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
