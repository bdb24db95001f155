"""The engine's selections against a recording's cues."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log2
from statistics import fmean

from bci_online.decoding.catalogue import build_decoder
from bci_online.decoding.profile import Profile
from bci_online.engine import Build, Engine
from bci_online.events import Force, Onset, Selection, Stamped
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from calibration.evaluation.cues import Cue, cued_phases, target_of

GAZE_SHIFT_S = 0.5
GRACE_S = 1.0  # a trial's selections count from this long after its onset to this long after its end


def bits_per_minute(n_targets: int, accuracy: float, selection_s: float) -> float:
    """Information transfer rate (Wolpaw 1998); zero at or below chance.

    `selection_s` is the whole time of one selection, gaze shift included.
    """
    if accuracy <= 1 / n_targets:
        return 0.0
    bits = log2(n_targets) + accuracy * log2(accuracy)
    if accuracy < 1:
        bits += (1 - accuracy) * log2((1 - accuracy) / (n_targets - 1))
    return bits * 60 / selection_s


@dataclass(frozen=True)
class Trial:
    cued: int
    chosen: int | None
    latency_s: float | None


@dataclass(frozen=True)
class Score:
    """Scores add up, pooled over trials. A share of nothing is None."""

    trials: tuple[Trial, ...] = ()
    false_selections: int = 0
    rest_s: float = 0.0

    def __add__(self, other: "Score") -> "Score":
        return Score(
            self.trials + other.trials, self.false_selections + other.false_selections, self.rest_s + other.rest_s
        )

    @property
    def correct(self) -> float | None:
        return _mean([trial.chosen == trial.cued for trial in self.trials])

    @property
    def wrong(self) -> float | None:
        return _mean([trial.chosen not in (None, trial.cued) for trial in self.trials])

    @property
    def latency_s(self) -> float | None:
        return _mean([trial.latency_s for trial in self.trials if trial.chosen == trial.cued and trial.latency_s])

    @property
    def false_per_minute(self) -> float | None:
        return 60 * self.false_selections / self.rest_s if self.rest_s else None


def _mean(values: Sequence[float]) -> float | None:
    return fmean(values) if values else None


def cued_trials(
    cues: Sequence[Cue], targets_hz: Sequence[float], phases: Sequence[float] = ()
) -> list[tuple[Cue, int]]:
    """Cues of a frequency that is no target are left out.

    Here and below, `phases` are those of the targets. They are needed where these cues may not show them all.
    """
    phases = phases or cued_phases(cues, targets_hz)
    found = ((cue, target_of(cue, targets_hz, phases)) for cue in cues)
    return [(cue, target) for cue, target in found if target is not None]


def score_selections(
    selections: Sequence[Selection], cues: Sequence[Cue], targets_hz: Sequence[float], phases: Sequence[float] = ()
) -> Score:
    trials = []
    for cue, target in cued_trials(cues, targets_hz, phases):
        first = next((s for s in selections if cue.onset_s + GRACE_S <= s.time < cue.end_s + GRACE_S), None)
        trials.append(Trial(target, first.target, first.time - cue.onset_s) if first else Trial(target, None, None))
    rests = [cue for cue in cues if cue.frequency_hz is None]
    false = sum(any(rest.onset_s <= selection.time < rest.end_s for rest in rests) for selection in selections)
    return Score(tuple(trials), false, sum(rest.duration_s for rest in rests))


def score_self_paced(
    recording: Recording,
    cues: Sequence[Cue],
    targets_hz: Sequence[float],
    settings: Settings,
    profile: Profile | None = None,
    build: Build = build_decoder,
    phases: tuple[float, ...] = (),
) -> Score:
    phases = phases or cued_phases(cues, targets_hz)
    settings = settings.changed({"switch": {"mode": "none"}, "decoder": {"window_s": None}})
    engine = Engine(recording.signal, targets_hz, settings, profile, build)
    # Only a cue with a phase vouches that the flicker began with it.
    starts = [round(cue.onset_s * recording.signal.rate_hz) for cue in cues if cue.phase is not None]
    onsets: list[Stamped] = [(start, Onset(start, phases)) for start in starts]
    selections = [event for event in engine.replay(recording.samples_uv, onsets) if isinstance(event, Selection)]
    return score_selections(selections, cues, targets_hz, phases)


def score_windows(
    recording: Recording,
    cues: Sequence[Cue],
    targets_hz: Sequence[float],
    settings: Settings,
    window_s: float,
    skip_s: float,
    profile: Profile | None = None,
    build: Build = build_decoder,
    phases: tuple[float, ...] = (),
) -> Score:
    """One forced choice a trial, from the window that starts `skip_s` after its cue and ends inside the recording."""
    # With the key as its switch and no key pressed, the engine chooses only when it is forced to.
    settings = settings.changed({"switch": {"mode": "key"}, "decoder": {"window_s": window_s}})
    engine = Engine(recording.signal, targets_hz, settings, profile, build)
    rate_hz, phases = recording.signal.rate_hz, phases or cued_phases(cues, targets_hz)
    inputs: list[Stamped] = []
    asked = []
    for cue, target in cued_trials(cues, targets_hz, phases):
        onset = round(cue.onset_s * rate_hz)
        end = onset + round(skip_s * rate_hz) + round(window_s * rate_hz)
        if end <= recording.samples_uv.shape[1]:
            inputs += [(max(onset, inputs[-1][0] if inputs else 0), Onset(onset, phases)), (end, Force(window_s))]
            asked.append((end / rate_hz, target))
    chosen = {e.time: e.target for e in engine.replay(recording.samples_uv, inputs) if isinstance(e, Selection)}
    return Score(tuple(Trial(target, chosen.get(time), skip_s + window_s) for time, target in asked))
