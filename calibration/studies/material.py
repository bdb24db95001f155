"""What a study works on: runs, their trials, and the part of each that a pipeline is shown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.signal import resample_poly

from bci_online.recording.recording import Recording
from bci_online.signals.bridge import with_straight_lines
from bci_online.signals.channels import canonical
from bci_online.signals.filters import Filter, band_pass

MIN_SAMPLES = 16


@dataclass(frozen=True)
class StudyRecording:
    name: str
    person: str
    recording: Recording


@dataclass(frozen=True)
class StudyTrial:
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

    runs: Sequence[StudyRecording]
    trials: Sequence[StudyTrial]
    rests: Sequence[StudyTrial]
    classes: tuple[str, ...]
    view: View

    @property
    def people(self) -> list[str]:
        return list(dict.fromkeys(self.runs[trial.run].person for trial in self.trials))

    @property
    def simulated(self) -> list[str]:
        """The people with simulated EEG."""
        return list(dict.fromkeys(run.person for run in self.runs if run.recording.simulated))

    def having(self, names: Iterable[str]) -> tuple[str, ...]:
        return shared_channels(self.runs, names)

    def cut(self, view: View, trials: Sequence[StudyTrial]) -> np.ndarray:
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


def is_whole(recording: Recording, channels: Sequence[str], start_s: float, length_s: float) -> bool:
    """Whether this stretch lies inside the recording and lacks no sample."""
    start, size = round(start_s * recording.signal.rate_hz), round(length_s * recording.signal.rate_hz)
    window_uv = recording.samples_uv[recording.signal.rows(channels), start : start + size]
    return size - 1 <= window_uv.shape[1] and size <= recording.samples_uv.shape[1] and np.isfinite(window_uv).all()


def shared_channels(runs: Sequence[StudyRecording], names: Iterable[str]) -> tuple[str, ...]:
    """Those of the names that every run has, each once."""
    known = [{canonical(name) for name in run.recording.signal.channels} for run in runs]
    return tuple({canonical(name): name for name in names if all(canonical(name) in own for own in known)}.values())
