"""Whether eye movement alone explains a study's labels. People look at the cue."""

import logging
from dataclasses import replace

import numpy as np
from scipy.stats import binom

from bci_online.signals.channels import canonical
from calibration.studies import baselines, labels
from calibration.studies.candidates import PipelineChoice
from calibration.studies.features.catalogue import RHYTHMS_ONLY
from calibration.studies.material import MIN_SAMPLES, Material, View
from calibration.studies.results import Eyes
from calibration.studies.search import Problem

log = logging.getLogger(__name__)

EYES_P = 0.01
EYES = PipelineChoice("eyes", "none", "lda-shrunk")
EYE_CHANNELS = ("Fp1", "Fp2", "Fpz", "AF7", "AF8", "AF3", "AF4", "F7", "F8", "F9", "F10")
EYE_STEP_S = 0.25  # means over this long keep what lies under 4 Hz
EYE_STEPS = 12


def check_eyes(whole: Problem, material: Material) -> Eyes | None:
    if (positions := eye_positions(material)) is None:
        return None
    problem = replace(whole, computed={EYES.features: positions})
    each = [problem.only(whole.people == person) for person in range(len(material.people))]
    right = np.array([(own.answers_of(EYES) == own.labels).sum() for own in each])
    trials = np.array([len(own.labels) for own in each])
    guessed = np.array([np.bincount(own.labels).max() for own in each])
    beyond = binom.sf(right - 1, trials, guessed / trials) < EYES_P / len(each)
    together = binom.sf(right.sum() - 1, trials.sum(), guessed.sum() / trials.sum()) < EYES_P
    eyes = Eyes(
        eye_channels(material),
        float((right / trials).mean()),
        float((guessed / trials).mean()),
        tuple(person for person, is_beyond in zip(material.people, beyond, strict=True) if is_beyond),
        bool(together or beyond.any()),
    )
    if eyes.explain:
        log.warning("%s", _eye_warning(eyes, material, all(part.startswith(RHYTHMS_ONLY) for part in whole.computed)))
    return eyes


def _eye_warning(eyes: Eyes, material: Material, filtered: bool) -> str:
    view = material.view
    frontal = {canonical(name) for name in eyes.channels} & {canonical(name) for name in view.channels}
    slow = not filtered and (not view.band_hz or view.band_hz[0] < 4)
    whom = f", most clearly for {', '.join(eyes.people)}" if eyes.people and len(material.people) > 1 else ""
    if not slow:
        remedy = "This study's band leaves most of it out."
    elif labels.flickers(material.classes):
        remedy = "This study may be reading the eyes. Keep to posterior --channels, with --band 4,45."
    else:
        motor = ",".join(material.having(baselines.MOTOR_CHANNELS)) or "C3,Cz,C4"
        remedy = f"This study may be reading the eyes, not imagery. Compare with --band 8,30 --channels {motor}."
    if frontal and not slow:
        remedy += " Leave out the frontal channels too, with --channels."
    return (
        f"Eye movement alone explains the labels: {', '.join(eyes.channels)} under 4 Hz give {eyes.accuracy:.0%} "
        f"where chance is {eyes.chance:.0%}{whom}. {remedy}"
    )


def eye_channels(material: Material) -> tuple[str, ...]:
    own = material.runs[0].recording.signal.channels
    return material.having(EYE_CHANNELS) + tuple(
        name for name in own if "EOG" in canonical(name) and material.having([name])
    )


def eye_positions(material: Material) -> np.ndarray | None:
    """The slow course of the channels nearest the eyes over each trial's first seconds, where there are any."""
    steps = min(EYE_STEPS, int(min(trial.duration_s for trial in material.trials) / EYE_STEP_S))
    view = View(eye_channels(material), None, 0, steps * EYE_STEP_S, material.view.rate_hz)
    if not view.channels or steps < 2 or view.samples < MIN_SAMPLES:
        return None
    pieces = np.array_split(material.cut(view, material.trials), steps, axis=-1)
    means_uv = np.stack([piece.mean(axis=-1) for piece in pieces], axis=-1)
    return means_uv[..., 1:] - means_uv[..., :1]
