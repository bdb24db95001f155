"""What a study's figures are held against: the untrained decoder, or today's imagery baseline."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bci_online.decoding.cca import correlations
from bci_online.decoding.references import references
from bci_online.settings.sections import Settings
from calibration.studies import labels
from calibration.studies.candidates import PipelineChoice
from calibration.studies.material import Material, View
from calibration.studies.results import Result
from calibration.studies.search import Problem

CSP = PipelineChoice("covariance", "csp 4", "lda")
MOTOR_CHANNELS = ("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "Pz")
MOTOR_BAND_HZ = (8.0, 30.0)
MOTOR_SPAN_S = (0.5, 3.5)


def add_baseline(results: Sequence[Result], whole: Problem, material: Material, settings: Settings) -> str:
    """Fills in each evaluation's `baseline`, and returns the baseline's name."""
    evaluations = [evaluation for result in results for evaluation in result.evaluations]
    if labels.flickers(material.classes):
        scores = cca_correlations(material, settings)
        for evaluation in evaluations:
            classes = np.unique(evaluation.labels)
            evaluation.baseline = classes[scores[np.ix_(evaluation.rows, classes)].argmax(axis=1)]
        return "CCA"
    motor = replace(whole, computed={"covariance": motor_covariances(material)})
    known: dict[bytes, np.ndarray] = {}
    for evaluation in evaluations:
        for person in np.unique(evaluation.people):
            rows = evaluation.rows[evaluation.people == person]
            if rows.tobytes() not in known:
                known[rows.tobytes()] = motor.only(rows).answers_of(CSP)
            evaluation.baseline[evaluation.people == person] = known[rows.tobytes()]
    return "CSP"


def cca_correlations(material: Material, settings: Settings) -> np.ndarray:
    """Of each trial with each class's flicker, shaped (trials, classes)."""
    view = replace(material.view, band_hz=settings.decoder.band_hz)
    targets_hz = tuple(labels.frequency_hz(label) or 0 for label in material.classes)
    bases = references(targets_hz, settings.decoder.harmonics, view.rate_hz, view.samples)
    trials_uv = material.cut(view, material.trials)
    return np.array([correlations(trial, bases) if trial.any() else np.zeros(len(bases)) for trial in trials_uv])


def motor_covariances(material: Material) -> np.ndarray:
    channels = material.having(MOTOR_CHANNELS)
    shortest_s = min(trial.duration_s for trial in material.trials)
    # Cues of a second have no time to spare for the person's reaction.
    skip_s = MOTOR_SPAN_S[0] if shortest_s >= 2 else 0
    length_s = min(MOTOR_SPAN_S[1], shortest_s) - skip_s
    channels = channels if len(channels) >= 2 else material.view.channels
    view = View(channels, MOTOR_BAND_HZ, skip_s, length_s, material.view.rate_hz)
    return CSP.compute(material.cut(view, material.trials), view.rate_hz)
