"""Trying a set of channels through the engine, without and with the person's own spatial patterns."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bci_online.decoding.adaptive.decoder import Adaptive
from bci_online.decoding.adaptive.model import NAME, Model, Response
from bci_online.decoding.adaptive.patterns import Pattern, merged
from bci_online.decoding.profile import Profile
from bci_online.engine import Engine
from bci_online.events import Event, Selection
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from calibration.evaluation.cues import Cue, cued_phases
from calibration.evaluation.scoring import GRACE_S, Score, cued_trials, score_selections

Cued = tuple[Recording, Sequence[Cue]]

PIECE_S = 4.0  # a long trial is learnt from in pieces of about this length
LATE_S = 0.25  # the response outlasts the flicker by about this long
MOST_LOOKS = 40.0  # the most that a calibration keeps for one target; newer ones replace the oldest
SECOND_COST, WRONG_COST, FALSE_COST = 0.08, 1.5, 1.0  # in correct selections


@dataclass(frozen=True)
class Candidate:
    channels: tuple[str, ...]
    patterns: list[Pattern]
    score: Score  # each trial by patterns that were fitted without it


def all_phases(recordings: Sequence[Cued], targets_hz: Sequence[float]) -> tuple[float, ...]:
    return cued_phases([cue for _, cues in recordings for cue in cues], targets_hz)


def worth(score: Score) -> float:
    """In correct selections: a slow one counts for less, and a wrong one takes more than one to undo."""
    right = [max(0.2, 1 - SECOND_COST * (each.latency_s or 0)) for each in score.trials if each.chosen == each.cued]
    wrong = sum(each.chosen not in (None, each.cued) for each in score.trials)
    return sum(right) - WRONG_COST * wrong - FALSE_COST * score.false_selections


def try_channels(
    recordings: Sequence[Cued],
    targets_hz: tuple[float, ...],
    channels: tuple[str, ...],
    settings: Settings,
) -> tuple[Candidate, Candidate]:
    # Without learning, so that the two differ only by what a profile would bring.
    always_on = {"switch": {"mode": "none"}, "decoder": {"window_s": None, "learn": False}}
    settings, profile = settings.changed(always_on), Profile(decoder=NAME, channels=channels)
    by_trial: dict[tuple[int, Cue], list[Pattern]] = {}

    def run(visit: Callable[[int, Cue, int, Adaptive], Iterator[float]]) -> Score:
        """`visit` acts on the decoder during a trial, and yields each time that the engine should first run to."""
        total = Score()
        for index, (recording, cues) in enumerate(recordings):
            engine = Engine(recording.signal, targets_hz, settings, profile)
            assert isinstance(engine.decoder, Adaptive)
            found: list[Event] = []
            for cue, target in cued_trials(cues, targets_hz):
                for time_s in visit(index, cue, target, engine.decoder):
                    found += engine.replay(recording.samples_uv[:, : round(time_s * recording.signal.rate_hz)])
            found += engine.replay(recording.samples_uv)
            total += score_selections([each for each in found if isinstance(each, Selection)], cues, targets_hz)
        return total

    def collect(index: int, cue: Cue, target: int, decoder: Adaptive) -> Iterator[float]:
        start_s = cue.onset_s + min(GRACE_S, cue.duration_s / 4)
        pieces = max(1, round((cue.end_s - start_s) / PIECE_S))
        length_s = min((cue.end_s + LATE_S - start_s) / pieces, 1.5 * PIECE_S)
        for end_s in start_s + length_s * np.arange(1, pieces + 1):
            yield end_s
            if window := decoder.tracker.window(length_s):
                by_trial.setdefault((index, cue), []).extend(decoder.tracker.look(window, 0, target).patterns)

    def fitted(without: tuple[int, Cue] | None = None) -> list[Pattern]:
        return merged([], (each for trial, own in by_trial.items() if trial != without for each in own), MOST_LOOKS)

    def leave_out(index: int, cue: Cue, target: int, decoder: Adaptive) -> Iterator[float]:
        first = cue == cued_trials(recordings[index][1], targets_hz)[0][0]
        for time_s in (0, cue.onset_s + GRACE_S) if first else (cue.onset_s + GRACE_S,):
            yield time_s
            decoder.use(Model(Response(fitted(without=(index, cue)))))

    plain = run(collect)
    return Candidate(channels, [], plain), Candidate(channels, fitted(), run(leave_out))
