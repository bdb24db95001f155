"""Cued trials scored at many windows, with the same choices as `evaluate --window` makes at each."""

from collections.abc import Sequence

from bci_online.decoding.profile import Profile
from bci_online.decoding.sliding import SlidingDecoder
from bci_online.engine import Build, Engine
from bci_online.events import Force, Selection
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from calibration.evaluation.cues import Cue
from calibration.evaluation.scoring import Score, Trial, cued_trials, score_windows


def score_grid(
    recording: Recording,
    cues: Sequence[Cue],
    targets_hz: Sequence[float],
    settings: Settings,
    windows_s: Sequence[float],
    skip_s: float,
    profile: Profile | None,
    build: Build,
) -> list[Score]:
    """A score for each window. For a textbook decoder, one pass through the recording serves them all."""
    longest = settings.changed({"switch": {"mode": "key"}, "decoder": {"window_s": max(windows_s)}})
    engine, rate_hz = Engine(recording.signal, targets_hz, longest, profile, build), recording.signal.rate_hz
    if not isinstance(engine.decoder, SlidingDecoder):
        # Any other may learn from one choice, and that must not help it at another window.
        return [
            score_windows(recording, cues, targets_hz, settings, each, skip_s, profile, build) for each in windows_s
        ]
    asked = sorted(
        (round(cue.onset_s * rate_hz) + round(skip_s * rate_hz) + round(window_s * rate_hz), window_s, target)
        for cue, target in cued_trials(cues, targets_hz)
        for window_s in windows_s
    )
    trials: dict[float, list[Trial]] = {window_s: [] for window_s in windows_s}
    for end, window_s, target in asked:
        if end <= recording.samples_uv.shape[1]:
            engine.push(recording.samples_uv[:, engine.samples : end])
            chosen = (event.target for event in engine.steer(Force(window_s)) if isinstance(event, Selection))
            trials[window_s].append(Trial(target, next(chosen, None), skip_s + window_s))
    return [Score(tuple(trials[window_s])) for window_s in windows_s]
