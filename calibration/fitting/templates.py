"""Templates for paced use, from trials that all begin at phase zero. They reach higher harmonics than the means do."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from bci_online.acquisition.mains import mains_of
from bci_online.decoding.adaptive.conditioning import front_filter
from bci_online.decoding.adaptive.lines import whitener
from bci_online.decoding.adaptive.model import NAME
from bci_online.decoding.adaptive.templates import Templates, in_bands, match, resampled
from bci_online.decoding.decoder import Task
from bci_online.decoding.profile import Profile
from bci_online.settings.sections import Settings
from bci_online.signals.bridge import LIMIT_UV, Bridge
from calibration.evaluation.scoring import Score, score_windows
from calibration.fitting.spatial import Cued, cued_trials

WINDOW_S = 1.0  # where the user names none
MIN_TRIALS = 3  # of each target: two to find what repeats, and one to test on
MOST_FOLDS = 5
LONGEST_S = 10.0
RATE_HZ = 256.0
BY_CHANCE = 0.001


@dataclass(frozen=True)
class Matched:
    templates: Templates
    window_s: float
    accuracy: float  # on trials that were left out
    accuracy_without: float


def trca(trials: np.ndarray) -> np.ndarray:
    """The spatial filter whose output repeats best over (trials, channels, samples), with a variance of 1."""
    white = whitener(np.einsum("tcn,tdn->cd", trials, trials) / len(trials))
    mean = white @ trials.mean(axis=0)
    return np.linalg.eigh(mean @ mean.T)[1][:, -1] @ white


def fit_templates(by_target: Sequence[np.ndarray], rate_hz: float, lowest_hz: float) -> Templates:
    """From each target's (trials, channels, samples). What chance scores is not yet known."""
    filters = np.array([[trca(band) for band in in_bands(trials, rate_hz, lowest_hz)] for trials in by_target])
    waves = np.array([trials.mean(axis=0) for trials in by_target])
    return Templates(rate_hz, waves.round(6), filters.swapaxes(0, 1), 0.0, 1.0)


def try_templates(recordings: Sequence[Cued], task: Task, settings: Settings, skip_s: float) -> Matched | None:
    """None unless, in paced windows, templates beat chance and do at least as well as the decoder without them."""
    if any(cue.phase for _, cues in recordings for cue in cues):
        return None
    rate_hz, lowest_hz = min(task.rate_hz, max(RATE_HZ, 3 * max(task.targets_hz))), min(task.targets_hz)
    by_target = _epochs(recordings, task, rate_hz, settings.source.mains_hz)
    if len(by_target) < 2 or (fewest := min(map(len, by_target))) < MIN_TRIALS:
        return None
    start = round(skip_s * rate_hz)
    end = min(start + round((settings.decoder.window_s or WINDOW_S) * rate_hz), by_target[0].shape[2])
    if (window_s := (end - start) / rate_hz) < 0.1:
        return None

    folds, hits, chance = min(fewest, MOST_FOLDS), [], []
    for fold in range(folds):
        fitted = fit_templates([np.delete(own, np.s_[fold::folds], axis=0) for own in by_target], rate_hz, lowest_hz)
        for target, own in enumerate(by_target):
            for trial in own[fold::folds]:
                scores = match(trial[:, start:end], fitted.waves[..., start:end], fitted.filters, rate_hz, lowest_hz)
                hits.append(scores.argmax() == target)
                chance += list(np.delete(scores, target) * np.sqrt(window_s))
    if stats.binom.sf(sum(hits) - 1, len(hits), 1 / len(by_target)) > BY_CHANCE:
        return None
    plain = Profile(decoder=NAME, channels=task.channels)
    windows = (score_windows(*cued, task.targets_hz, settings, window_s, skip_s, plain) for cued in recordings)
    accuracy, without = float(np.mean(hits)), sum(windows, Score()).correct or 0.0
    if accuracy < without:
        return None
    templates = fit_templates(by_target, rate_hz, lowest_hz)
    templates = replace(templates, chance_mean=float(np.mean(chance)), chance_deviation=float(np.std(chance)) + 1e-6)
    return Matched(templates, window_s, accuracy, without)


def _epochs(recordings: Sequence[Cued], task: Task, rate_hz: float, mains_hz: float | None) -> list[np.ndarray]:
    """For each target (trials, channels, samples), all of the usual length. Short trials and gaps are left out."""
    lengths_s = [cue.duration_s for _, cues in recordings for cue, _ in cued_trials(cues, task.targets_hz)]
    length_s = min(float(np.quantile(lengths_s, 0.25, method="lower")), LONGEST_S)
    by_target: list[list[np.ndarray]] = [[] for _ in task.targets_hz]
    for recording, cues in recordings:
        own_hz, raw_uv = recording.signal.rate_hz, recording.samples_uv[recording.signal.rows(task.channels)]
        bridged_uv, _ = Bridge(len(raw_uv), own_hz).push(raw_uv)
        filtered_uv = front_filter(replace(task, rate_hz=own_hz, mains_hz=mains_of(raw_uv, own_hz, mains_hz))).push(
            bridged_uv
        )
        for cue, target in cued_trials(cues, task.targets_hz):
            span = slice(onset := round(cue.onset_s * own_hz), onset + int(length_s * own_hz))
            if cue.duration_s >= length_s > 0.1 and np.mean(np.abs(raw_uv[:, span]) < LIMIT_UV) > 0.98:
                by_target[target].append(resampled(filtered_uv[:, span], own_hz, rate_hz))
    n_samples = min((trial.shape[1] for own in by_target for trial in own), default=0)
    return [np.array([trial[:, :n_samples] for trial in own]) for own in by_target]
