"""`clean` beside dropping whole components with MNE's ICA, and whether handling blinks would help live decoding.

    python -m benchmarks.cleaning [real added decoding]

The recordings come from BCI_ONLINE_DATA; docs/references.md credits them.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import mne
import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.signal import butter, find_peaks, sosfiltfilt
from scipy.signal.windows import tukey
from scipy.stats import median_abs_deviation

from bci_online.blinks.ebr import remove_blinks
from bci_online.events import Selection
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from benchmarks.blinks import DATA, as_raw, recordings, replay, run_parts, times
from calibration.evaluation.cues import cued_targets, read_cues
from calibration.evaluation.scoring import Score, score_self_paced
from calibration.fitting.blinks import blink_times

AROUND_S = 0.5
INSIDE_S = 0.2
ADDED_EVERY_S = 4.3


class Quality(NamedTuple):
    shrinkage: float  # of the blink-locked average on the forehead, peak to peak
    outside: float  # correlation with the input, mean over channels
    outside_worst: float  # and of the worst channel
    oz_inside: float


def forehead(recording: Recording) -> list[int]:
    return [row for row, name in enumerate(recording.signal.channels) if name.lower().startswith("fp")]


def reference_blinks(recording: Recording) -> tuple[np.ndarray, np.ndarray]:
    """The samples of the plain blinks, and of all down to the small ones, by a rule that shares nothing with FEAD."""
    rate_hz = recording.signal.rate_hz
    band = butter(2, (1, 10), "bandpass", fs=rate_hz, output="sos")
    trace_uv = sosfiltfilt(band, recording.samples_uv[forehead(recording)].mean(axis=0))
    spread_uv, edge = median_abs_deviation(trace_uv, scale="normal"), round(AROUND_S * rate_hz)
    plain = find_peaks(trace_uv, height=max(80, 4 * spread_uv), distance=0.3 * rate_hz)[0]
    every = find_peaks(trace_uv, height=np.clip(2.5 * spread_uv, 40, 80), distance=0.2 * rate_hz)[0]
    return plain[(plain > edge) & (plain < len(trace_uv) - edge)], every


def near(tops: np.ndarray, reach_s: float, recording: Recording) -> np.ndarray:
    flags = np.isin(np.arange(recording.samples_uv.shape[1]), tops)
    return maximum_filter1d(flags, 2 * round(reach_s * recording.signal.rate_hz) + 1)


def average(samples_uv: np.ndarray, tops: np.ndarray, rate_hz: float) -> np.ndarray:
    reach = round(AROUND_S * rate_hz)
    return samples_uv[:, tops[:, None] + np.arange(-reach, reach)].mean(axis=1)


def correlations(first_uv: np.ndarray, second_uv: np.ndarray, where: np.ndarray) -> np.ndarray:
    return np.array([np.corrcoef(a[where], b[where])[0, 1] for a, b in zip(first_uv, second_uv, strict=True)])


def quality(recording: Recording, cleaned_uv: np.ndarray) -> Quality:
    plain, every = reference_blinks(recording)
    before_uv, after_uv = (
        np.ptp(average(samples_uv[forehead(recording)], plain, recording.signal.rate_hz).mean(axis=0))
        for samples_uv in (recording.samples_uv, cleaned_uv)
    )
    outside = correlations(recording.samples_uv, cleaned_uv, ~near(every, AROUND_S, recording))
    inside = correlations(recording.samples_uv, cleaned_uv, near(plain, INSIDE_S, recording))
    return Quality(1 - after_uv / before_uv, outside.mean(), outside.min(), inside[recording.signal.rows(["Oz"])[0]])


def by_ebr(recording: Recording, settings: Settings) -> np.ndarray:
    return remove_blinks(recording, settings).recording.samples_uv


def by_mne(recording: Recording, settings: Settings) -> np.ndarray:
    """As MNE's tutorial: fit above 1 Hz, and drop the components that follow a frontal channel (at least the best)."""
    raw = as_raw(recording)
    with mne.use_log_level("error"):
        fast = raw.copy().filter(1, None)
        ica = mne.preprocessing.ICA(min(20, len(raw.ch_names)), random_state=0, fit_params={"tol": 1e-3}).fit(fast)
        bad, scores = ica.find_bads_eog(fast, ch_name=raw.ch_names[forehead(recording)[0]])
        return ica.apply(raw, exclude=bad or [int(np.abs(scores).argmax())]).get_data() * 1e6


METHODS: dict[str, Callable[[Recording, Settings], np.ndarray]] = {"clean": by_ebr, "MNE ICA": by_mne}


def real(settings: Settings) -> None:
    for pattern in ("imagery/*.edf", "blinks/eeglab/*.set"):
        files = [recording for _, recording in recordings(DATA, pattern) if len(reference_blinks(recording)[0]) >= 5]
        for name, method in METHODS.items():
            scores = np.array([quality(recording, method(recording, settings)) for recording in files])
            figures = zip(Quality._fields, scores.mean(axis=0), scores.min(axis=0), strict=True)
            words = ", ".join(f"{field} {mean:.3f} (least {least:.2f})" for field, mean, least in figures)
            met = (scores[:, [0, 1, 3]] >= [0.85, 0.98, 0.9]).sum(axis=0)
            print(f"{pattern}, {name}: {words}; targets met in {met} of {len(files)} files", flush=True)


def without_own_blinks(recording: Recording) -> Recording:
    """The stretches more than a second from any blink, with their ends levelled and joined."""
    calm = ~near(reference_blinks(recording)[1], 1, recording)
    pieces = np.split(recording.samples_uv[:, calm], np.flatnonzero(np.diff(np.flatnonzero(calm)) > 1) + 1, axis=1)
    level = [
        piece - np.linspace(piece[:, :8].mean(1), piece[:, -8:].mean(1), piece.shape[1], axis=1)
        for piece in pieces
        if piece.size
    ]
    return Recording(recording.signal, np.hstack(level or [recording.samples_uv[:, :0]]))


def added(settings: Settings) -> None:
    """A person's average blink from their other runs, at 0.5 to 1.3 times its size, on their blink-free EEG."""
    results: dict[str, list[list[float]]] = {name: [] for name in ("untouched", *METHODS)}
    for name, recording in recordings(DATA, "imagery/*-run04.edf"):
        truth, rate_hz = without_own_blinks(recording), recording.signal.rate_hz
        others = [other for _, other in recordings(DATA, f"imagery/{name.split('-')[0]}-*.edf")][1:]
        if truth.duration_s < 30 or min(len(reference_blinks(other)[0]) for other in others) < 5:
            continue
        blink_uv = np.mean([average(other.samples_uv, reference_blinks(other)[0], rate_hz) for other in others], axis=0)
        reach = blink_uv.shape[1] // 2
        blink_uv = (blink_uv - blink_uv[:, : reach // 2].mean(axis=1, keepdims=True)) * tukey(2 * reach, 0.4)
        tops = np.round(np.arange(2, truth.duration_s - 1, ADDED_EVERY_S) * rate_hz).astype(int)
        dirty = replace(truth, samples_uv=truth.samples_uv.copy())
        for top, size in zip(tops, np.random.default_rng(0).uniform(0.5, 1.3, len(tops)), strict=True):
            dirty.samples_uv[:, top - reach : top + reach] += size * blink_uv
        inside, front = near(tops, AROUND_S, truth), forehead(truth)
        for method, scores in results.items():
            cleaned_uv = METHODS[method](dirty, settings) if method in METHODS else dirty.samples_uv
            errors_uv = [
                np.sqrt(((cleaned_uv - truth.samples_uv)[rows][:, where] ** 2).mean())
                for where in (inside, ~inside)
                for rows in (front, truth.signal.rows(["Oz"]))
            ]
            scores.append(errors_uv)
    for method, scores in results.items():
        figures = "inside: forehead {:.1f}, Oz {:.1f}; outside: forehead {:.1f}, Oz {:.1f}".format(*np.mean(scores, 0))
        print(f"{method}, {len(scores)} people, RMS error in uV {figures}")


def decoding(settings: Settings) -> None:
    """Offline cleaning bounds what live cleaning could gain; blanking is the cheap alternative."""

    def blanked(recording: Recording) -> Recording:
        tops = np.round(blink_times(recording, settings) * recording.signal.rate_hz)
        samples_uv, rows = (
            recording.samples_uv.copy(),
            recording.signal.rows(recording.signal.posterior(settings.channels)),
        )
        inside = near(tops, INSIDE_S, recording)
        for row in rows:
            samples_uv[row, inside] = np.interp(
                np.flatnonzero(inside), np.flatnonzero(~inside), samples_uv[row, ~inside]
            )
        return replace(recording, samples_uv=samples_uv)

    treatments: dict[str, Callable[[Recording], Recording]] = {
        "untouched": lambda recording: recording,
        "cleaned": lambda recording: remove_blinks(recording, settings).recording,
        "blanked": blanked,
    }
    always_on = settings.changed({"switch": {"mode": "none"}})
    for name, treat in treatments.items():
        score = Score()
        for _, recording in recordings(DATA, "ssvep/mamem/*-[abc]ii.edf"):
            cues = read_cues(recording)
            score += score_self_paced(treat(recording), cues, cued_targets(cues), settings)
        idle = sum(
            len(times(replay(treat(one), always_on), Selection)) for _, one in recordings(DATA, "imagery/*04.edf")
        )
        print(
            f"{name}: mamem, {len(score.trials)} trials, {score.correct:.1%} correct, {score.wrong:.1%} wrong, "
            f"{score.false_selections} false at rest; imagery, {idle} false",
            flush=True,
        )


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (real, added, decoding)}, __doc__)
