"""The figures of a report, from a recording and the events that the engine made of it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import TypeVar

import numpy as np

from bci_online import events
from bci_online.acquisition.health import USABLE
from bci_online.decoding.targets import find_target
from bci_online.recording.contents import spans
from bci_online.recording.recording import Recording
from calibration.evaluation.cues import Cue
from calibration.evaluation.locking import Locking, cued_looks, measure_locking, selected_looks
from calibration.evaluation.report.spectra import WINDOW_S, PowerSpectrum, Span, spectrum
from calibration.evaluation.scoring import GAZE_SHIFT_S, GRACE_S, Score, bits_per_minute, score_selections

WINDOWS_S = (0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0)
MIN_LOOKS = 3  # with fewer, a gain is mostly chance

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class WindowScore:
    """The score of one forced choice a trial."""

    length_s: float
    score: Score
    n_targets: int

    @property
    def accuracy(self) -> float:
        return self.score.correct or 0.0

    def bits_per_minute(self, shift_s: float = GAZE_SHIFT_S) -> float:
        return bits_per_minute(self.n_targets, self.accuracy, self.length_s + shift_s)


@dataclass(frozen=True)
class TargetSpectra:
    """The spectrum of the decoded channels while a target was looked at, and while it was not."""

    frequency_hz: float
    looks: int
    during: PowerSpectrum | None
    otherwise: PowerSpectrum | None

    @property
    def gain_db(self) -> float | None:
        """At the flicker's frequency or at twice it, whichever gains more."""
        if not self.during or not self.otherwise or self.looks < MIN_LOOKS:
            return None
        harmonics_hz = [hz for hz in (self.frequency_hz, 2 * self.frequency_hz) if hz < self.during.frequencies_hz[-1]]
        gains_db = [self.during.level_at_db(hz) - self.otherwise.level_at_db(hz) for hz in harmonics_hz]
        return max(gains_db) if gains_db and np.isfinite(gains_db).all() else None


@dataclass(frozen=True)
class ElectrodeSummary:
    name: str
    shares: dict[events.Condition, float]  # of the time; none for a channel that the engine does not watch
    band_uv: float | None  # RMS from 4 to 40 Hz
    mains_uv: float | None

    @property
    def unusable(self) -> float:
        """Gaps are left out: they are the link's fault, not the electrode's."""
        return sum(share for condition, share in self.shares.items() if condition not in (*USABLE, "missing"))


@dataclass(frozen=True)
class Analysis:
    name: str
    recording: Recording
    targets_hz: tuple[float, ...]
    decoder: str
    decoded: tuple[str, ...]
    frontal: tuple[str, ...]
    mains_hz: float
    happened: Sequence[events.Event]
    is_live: bool  # the events are the run's own, not a replay's
    starts_on: bool
    cues: Sequence[Cue]
    windows: Sequence[WindowScore]
    skip_s: float

    def events_of(self, kind: type[Kind]) -> list[Kind]:
        return [event for event in self.happened if isinstance(event, kind)]

    @cached_property
    def selections(self) -> list[events.Selection]:
        return self.events_of(events.Selection)

    @cached_property
    def score(self) -> Score | None:
        """Of the selections, where cues of a known length say what was wanted."""
        if not (self.decoded and self.cues and all(cue.duration_s for cue in self.cues)):
            return None
        return score_selections(self.selections, self.cues, self.targets_hz)

    def target_of(self, cue: Cue) -> int | None:
        return None if cue.frequency_hz is None else find_target(cue.frequency_hz, self.targets_hz)

    def was_wanted(self, selection: events.Selection) -> bool | None:
        """None where no cue says."""
        for cue in self.cues:
            if self.target_of(cue) is not None and cue.onset_s + GRACE_S <= selection.time < cue.end_s + GRACE_S:
                return self.target_of(cue) == selection.target
        resting = any(cue.frequency_hz is None and cue.onset_s <= selection.time < cue.end_s for cue in self.cues)
        return False if resting else None

    @cached_property
    def on_spans(self) -> list[Span]:
        changes = [(0.0, self.starts_on), *((s.time, s.active) for s in self.events_of(events.Switch))]
        ends_s = [*(time for time, _ in changes[1:]), self.recording.duration_s]
        return [(time, end_s) for (time, active), end_s in zip(changes, ends_s, strict=True) if active and end_s > time]

    @cached_property
    def lost_spans(self) -> list[Span]:
        rate_hz, lost = self.recording.signal.rate_hz, np.isnan(self.recording.samples_uv).all(axis=0)
        return [(start / rate_hz, stop / rate_hz) for start, stop in spans(lost)]

    @cached_property
    def overall(self) -> PowerSpectrum | None:
        """Of every channel, throughout."""
        return self._spectrum(self.recording.signal.channels, [(0, self.recording.duration_s)])

    @cached_property
    def responses(self) -> list[TargetSpectra]:
        """Without cues, the seconds before a selection stand for a look at its target."""
        looks: list[tuple[int | None, Span]] = [
            (self.target_of(cue), (cue.onset_s, cue.onset_s + max(cue.duration_s, WINDOW_S))) for cue in self.cues
        ] or [(s.target, (s.time - WINDOW_S, s.time)) for s in self.selections]
        throughout = None if self.cues else self._spectrum(self.decoded, [(0, self.recording.duration_s)])
        responses = []
        for target, frequency_hz in enumerate(self.targets_hz if self.decoded else ()):
            own = [span for looked_at, span in looks if looked_at == target]
            others = [span for looked_at, span in looks if looked_at != target]
            otherwise = self._spectrum(self.decoded, others) if self.cues else throughout
            responses.append(TargetSpectra(frequency_hz, len(own), self._spectrum(self.decoded, own), otherwise))
        return responses

    @cached_property
    def locking(self) -> Locking:
        signal, run = self.recording.signal, self.recording.run
        looks = cued_looks(self.cues)
        if run and not looks:
            looks = selected_looks(self.selections, run.inputs, run.targets_hz, signal.rate_hz)
        return measure_locking(self.recording, signal.rows(self.decoded), looks if self.decoded else ())

    @cached_property
    def electrodes(self) -> list[ElectrodeSummary]:
        names, changes = self.recording.signal.channels, self.events_of(events.Electrode)
        band_uv = self.overall.rms_uv(4, 40).tolist() if self.overall else [None] * len(names)
        mains_uv: Sequence[float | None] = self.hum_uv(self.mains_hz) or [None] * len(names)
        watched = {*self.decoded, *self.frontal}
        return [
            ElectrodeSummary(
                name, self._shares(e for e in changes if e.channel == name) if name in watched else {}, band, hum
            )
            for name, band, hum in zip(names, band_uv, mains_uv, strict=True)
        ]

    def hum_uv(self, frequency_hz: float) -> list[float] | None:
        """Each channel's RMS around a mains frequency, if the rate shows it."""
        if not self.overall or frequency_hz + 1 > self.overall.frequencies_hz[-1]:
            return None
        return self.overall.rms_uv(frequency_hz - 1, frequency_hz + 1).tolist()

    @property
    def refresh_hz(self) -> float | None:
        run = self.recording.run
        period_s = float(np.median(np.diff(run.frame_times_s))) if run and len(run.frame_times_s) > 1 else 0
        return 1 / period_s if period_s > 0 else None

    @property
    def dropped_share(self) -> float | None:
        run = self.recording.run
        return run.dropped_frames / (run.dropped_frames + len(run.frame_times_s)) if run and self.refresh_hz else None

    def _spectrum(self, names: Sequence[str], stretches: Iterable[Span]) -> PowerSpectrum | None:
        signal = self.recording.signal
        return spectrum(self.recording.samples_uv, signal.rows(names), signal.rate_hz, stretches)

    def _shares(self, changes: Iterable[events.Electrode]) -> dict[events.Condition, float]:
        seconds: dict[events.Condition, float] = {}
        since_s = 0.0
        condition: events.Condition = "good"
        for change in (*changes, events.Electrode(self.recording.duration_s, "", "good")):
            seconds[condition] = seconds.get(condition, 0.0) + max(0.0, change.time - since_s)
            since_s, condition = change.time, change.condition
        return {condition: time_s / sum(seconds.values()) for condition, time_s in seconds.items() if time_s}


def window_lengths(cues: Iterable[Cue], skip_s: float) -> list[float]:
    """Those that fit into the usual trial; up to 3 s where the markers have no length."""
    trials_s = [cue.duration_s or 3 + skip_s for cue in cues if cue.frequency_hz is not None]
    return [length_s for length_s in WINDOWS_S if trials_s and skip_s + length_s <= median(trials_s) + 0.01]


def confusion(score: Score, n_targets: int) -> list[list[int]]:
    """A row for each cued target; a column for each chosen one, and a last for no choice."""
    counts = Counter((trial.cued, trial.chosen) for trial in score.trials)
    return [[counts[cued, chosen] for chosen in (*range(n_targets), None)] for cued in range(n_targets)]
