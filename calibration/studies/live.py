"""From a study to a profile: the winner learns short windows and rest, and held-out rest sets its threshold."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from threadpoolctl import threadpool_limits

from bci_online.apps.robot import DIRECTIONS
from bci_online.decoding.decoder import STEP_S
from bci_online.decoding.profile import Profile
from bci_online.errors import InputError
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings, default_settings
from calibration.studies import folds, labels
from calibration.studies.candidates import UNFIT, FittedPipeline, PipelineChoice
from calibration.studies.decoder import DWELL_STEPS, StoredModel, loudness_uv, threshold
from calibration.studies.material import Material, StudyRecording, StudyTrial, View, is_whole
from calibration.studies.recipe import load_recipe
from calibration.studies.results import Result, Study
from calibration.studies.study import run_study
from calibration.studies.trials import MIN_TRIALS, gather

IMAGERY_WINDOW_S, FLICKER_WINDOW_S = 2.0, 4.0
STRETCH_S = 8.0  # of a longer trial only this much is used, and a longer rest is cut into such stretches
MAX_TRAINING_WINDOWS = 800  # so that fitting again on loading stays quick
CONTENDERS = 3
WEAK = 0.75  # the share of its moves that a profile must get right to be worth driving with
FEW = 0.2  # and the share of the trials in which it must move

_DIRECTION_OF = {"left": "left", "right": "right", "tongue": "forward", "feet": "back"}


def fit_imagery(recordings: Sequence[Recording], settings: Settings) -> tuple[Profile, str]:
    """A profile and a summary from one person's recordings with the cues left, right, (feet, tongue,) and rest."""
    recipe = load_recipe("imagery", {"channels": settings.channels.decode} if settings.channels.decode else None)
    runs = [
        StudyRecording(f"recording {number}", "The person", recording) for number, recording in enumerate(recordings, 1)
    ]
    material = gather(runs, recipe, settings, insisted=["channels"] if settings.channels.decode else [])
    return fit_profile(material, run_study(material, recipe, settings), settings)


def fit_profile(material: Material, study: Study, settings: Settings, seed: int = 0) -> tuple[Profile, str]:
    """Of the pipelines that the study cannot tell from its best, the one that tells trials from rest most clearly."""
    least = study.ranking[0].interval[0]
    contenders = [result for result in study.ranking[:CONTENDERS] if result.nested >= least]
    _, profile, summary = max((_fit(material, result, settings, seed) for result in contenders), key=lambda one: one[0])
    if len(contenders) > 1:
        names = ", ".join(result.pipeline for result in contenders)
        summary = (
            f"The study cannot tell {names} apart, so the one that best tells trials from rest is kept.\n{summary}"
        )
    return profile, summary


def _fit(material: Material, result: Result, settings: Settings, seed: int) -> tuple[float, Profile, str]:
    codes = {code for evaluation in result.evaluations for code in evaluation.labels}
    classes, targets_hz = _targets([material.classes[code] for code in sorted(codes)], settings)
    flicker = labels.flickers(classes)
    window_s = min(material.view.length_s, FLICKER_WINDOW_S if flicker else IMAGERY_WINDOW_S)
    view = replace(material.view, skip_s=0, length_s=window_s)
    with threadpool_limits(1):
        windows = _windows(material, view, classes, result.choice)
        if len(classes) not in windows.labels and not flicker:
            raise InputError(
                f"A live model must learn what rest is like, and the files have under {MIN_TRIALS} rest cues or pauses "
                f"of {window_s:g} s. Add a recording with the cue rest, or run: bci-online calibrate --imagery 2"
            )
        try:
            evidence = list(zip(windows.labels, windows.held_out_evidence(result.choice, seed), strict=True))
        except UNFIT:
            raise InputError(f"{result.choice} cannot be fitted to these trials. Choose other --classifiers.") from None
    rest_peaks = tuple(float(own[:, :-1].max()) for label, own in evidence if label == len(classes))
    trial_peaks = [own[:, label].max() for label, own in evidence if label < len(classes)]
    rows = windows.training(np.ones(len(windows.labels), bool), seed)
    saved = StoredModel(
        flicker=flicker,
        classes=classes,
        candidate=result.choice,
        band_hz=view.band_hz,
        window_s=window_s,
        rate_hz=view.rate_hz,
        seed=seed,
        inputs=windows.inputs[rows].tolist(),
        labels=windows.labels[windows.stretch[rows]].tolist(),
        loud_uv=windows.loud_uv,
        rest_peaks=rest_peaks,
    )
    profile = Profile(decoder="study", targets_hz=targets_hz, channels=view.channels, model=saved.model_dump())
    limit = threshold(rest_peaks, settings.decoder.caution)
    moves = [(label, _first_move(own[:, : len(classes)], limit)) for label, own in evidence]
    clarity = float(np.greater.outer(trial_peaks, rest_peaks).mean()) if rest_peaks else 0
    return clarity, profile, _summary(saved, result, moves)


def _targets(classes: list[str], settings: Settings) -> tuple[tuple[str, ...], tuple[float, ...]]:
    """The classes in the order of the robot's directions, and a frequency for each; for imagery it is only a name."""
    if labels.flickers(classes):
        return tuple(classes), tuple(labels.frequency_hz(label) or 0 for label in classes)
    if len(classes) not in DIRECTIONS or labels.REST in classes:
        raise InputError(
            f"The robot takes 2 to 4 classes besides rest, not {', '.join(classes)}. Choose them with --classes."
        )
    directions = DIRECTIONS[len(classes)]
    placed = {_DIRECTION_OF[label]: label for label in classes if _DIRECTION_OF.get(label) in directions}
    others = (label for label in classes if label not in placed.values())
    own_hz = settings.robot.targets_hz
    targets_hz = own_hz if len(own_hz) >= len(classes) else default_settings().robot.targets_hz
    return tuple(placed.get(direction) or next(others) for direction in directions), targets_hz[: len(classes)]


@dataclass(frozen=True)
class _Windows:
    """Overlapping windows, a step apart, from each stretch: a trial or a piece of rest."""

    inputs: np.ndarray
    stretch: np.ndarray  # of each window
    labels: np.ndarray  # of each stretch, as are the runs
    runs: np.ndarray
    loud_uv: float

    def training(self, stretches: np.ndarray, seed: int) -> np.ndarray:
        rows = np.flatnonzero(stretches[self.stretch])
        return np.sort(np.random.default_rng(seed).permutation(rows)[:MAX_TRAINING_WINDOWS])

    def held_out_evidence(self, candidate: PipelineChoice, seed: int) -> list[np.ndarray]:
        """For each stretch (steps, classes), as the decoder would see it, from a model that has met none of it."""
        fold_of = folds.grouped(self.labels, self.runs, np.zeros_like(self.runs), seed)
        scores = np.zeros((len(self.inputs), self.labels.max() + 1))
        for fold in np.unique(fold_of):
            rows, tested = self.training(fold_of != fold, seed), fold_of[self.stretch] == fold
            model = FittedPipeline(candidate, self.inputs[rows], self.labels[self.stretch[rows]], seed)
            scores[tested] = model.scores(self.inputs[tested])
        each = (scores[self.stretch == stretch] for stretch in range(len(self.labels)))
        slide = np.lib.stride_tricks.sliding_window_view
        return [slide(own, min(DWELL_STEPS, len(own)), axis=0).mean(axis=-1) for own in each]


def _windows(material: Material, view: View, classes: Sequence[str], candidate: PipelineChoice) -> _Windows:
    def sliding_windows(stretches: Sequence[StudyTrial]) -> list[list[StudyTrial]]:
        found = []
        for stretch in stretches:
            recording = material.runs[stretch.run].recording
            starts_s = stretch.onset_s + np.arange(0, stretch.duration_s - view.length_s + 1e-6, STEP_S)
            whole = [s for s in starts_s if is_whole(recording, view.channels, s, view.length_s)]
            found.append([replace(stretch, onset_s=start_s) for start_s in whole])
        return [own for own in found if own]

    skip_s = material.view.skip_s
    trials = [
        StudyTrial(
            trial.run, trial.onset_s + skip_s, max(view.length_s, min(trial.duration_s - skip_s, STRETCH_S)), label
        )
        for trial in material.trials
        if (label := trial.label) in classes
    ]
    rests = sliding_windows(_rests(material))
    stretches = sliding_windows(trials) + (rests if len(rests) >= MIN_TRIALS else [])
    inputs, loud_uv = [], []
    stretches.sort(key=lambda own: own[0].run)
    # A run at a time: the windows overlap, and take many times the memory of the EEG.
    for run in sorted({own[0].run for own in stretches}):
        windows_uv = material.cut(view, [window for own in stretches if own[0].run == run for window in own])
        inputs.append(candidate.compute(windows_uv, view.rate_hz))
        loud_uv.append(loudness_uv(windows_uv))
    return _Windows(
        np.concatenate(inputs),
        np.repeat(np.arange(len(stretches)), [len(own) for own in stretches]),
        np.array([[*classes, labels.REST].index(own[0].label) for own in stretches]),
        np.array([own[0].run for own in stretches]),
        float(np.quantile(np.concatenate(loud_uv), 0.99)),
    )


def _rests(material: Material) -> list[StudyTrial]:
    """The rest cues or, for imagery without any, the pauses between cues."""
    rests = list(material.rests)
    if not rests and not labels.flickers(material.classes):
        for index, run in enumerate(material.runs):
            notes = sorted(run.recording.annotations, key=lambda note: note.onset_s)
            longest_s = max(trial.duration_s for trial in material.trials)
            for before, after in pairwise(notes):
                start_s = before.onset_s + (before.duration_s or longest_s)
                rests.append(StudyTrial(index, start_s, min(after.onset_s - start_s, STRETCH_S), labels.REST))
    return [
        replace(rest, onset_s=rest.onset_s + offset_s, duration_s=min(STRETCH_S, rest.duration_s - offset_s))
        for rest in rests
        for offset_s in np.arange(0, rest.duration_s, STRETCH_S)
    ]


def _first_move(evidence: np.ndarray, limit: float) -> int | None:
    return next((int(step.argmax()) for step in evidence if step.max() > limit), None)


def _summary(saved: StoredModel, result: Result, outcomes: Sequence[tuple[int, int | None]]) -> str:
    """`outcomes` holds each held-out stretch's label, and the class that first passed the threshold in it."""
    rest = len(saved.classes)
    rests = sum(label == rest for label, _ in outcomes)
    moves = [(label, move) for label, move in outcomes if move is not None]
    right, false = sum(label == move for label, move in moves), sum(label == rest for label, _ in moves)
    lines = [
        f"The model is {result.pipeline} ({saved.candidate}). When it is told where a trial starts, it recognises "
        f"{result.nested:.0%} of unseen trials; chance is {result.mean(lambda row: row.chance):.0%}."
    ]
    if rest in DIRECTIONS:
        pairs = (f"{label} drives {way}" for label, way in zip(saved.classes, DIRECTIONS[rest], strict=True))
        lines.append(f"On the robot, {', '.join(pairs)}.")
    else:
        lines.append(f"The robot takes 2 to 4 targets, and this profile has {rest}. Choose some with --classes.")
    lines.append(
        f"Self-paced, on {saved.window_s:g} s windows, it chose rightly in {right} and wrongly in "
        f"{len(moves) - right - false} of {len(outcomes) - rests} unseen trials"
        + (f", and moved in {false} of {rests} rests." if rests else ".")
    )
    if not rests:
        lines.append("The files have no rest, so in a live run the model selects only what CCA confirms.")
    if right < WEAK * len(moves) or right < FEW * (len(outcomes) - rests):
        lines.append(
            "That is too weak to steer by. Record more runs, check the electrodes, and use only the simulated robot."
        )
    return "\n".join(lines)
