"""Learning the response's phase from cued trials, and finding out whether it is locked to the flicker at all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from scipy import stats

from bci_online.decoding.adaptive.decoder import Adaptive
from bci_online.decoding.adaptive.delay import NO_PHASE, Delay
from bci_online.decoding.adaptive.model import Model
from bci_online.decoding.adaptive.storage import to_profile
from bci_online.decoding.decoder import Task
from bci_online.engine import Engine
from bci_online.events import Onset
from bci_online.settings.sections import Settings
from calibration.evaluation.scoring import cued_trials
from calibration.fitting.spatial import MOST_LOOKS, Cued, all_phases

VISUAL_DELAY_S = 0.14
LONGEST_S = 4.0  # of a trial; the response weakens as people tire of looking
SHORTEST_S = 0.25
LEAST_GAIN = 3.0  # nats that the phase must add over the later half of the trials
BY_CHANCE = 0.001


@dataclass(frozen=True)
class Phase:
    model: Model
    accuracy: float  # of a forced choice on the later half of the trials, each before it was learnt from


def try_phase(recordings: Sequence[Cued], task: Task, model: Model, settings: Settings, skip_s: float) -> Phase | None:
    """None unless the trials are locked to the flicker, and can be told apart."""
    # With the key as its switch and no key pressed, the engine selects nothing by itself.
    settings = settings.changed({"switch": {"mode": "key"}, "decoder": {"window_s": LONGEST_S}})
    hits, gains, patterns = [], [], not model.calibrated.patterns
    phases = all_phases(recordings, task.targets_hz)
    for recording, cues in recordings:
        engine = Engine(recording.signal, task.targets_hz, settings, to_profile(model, task))
        decoder, rate_hz = engine.decoder, recording.signal.rate_hz
        assert isinstance(decoder, Adaptive)
        decoder.tracker.delay = Delay(bool(model.calibrated.means), steady=True)
        for cue, target in cued_trials(cues, task.targets_hz, phases):
            if (window_s := min(cue.duration_s - skip_s, LONGEST_S)) < SHORTEST_S:
                continue
            onset = round(cue.onset_s * rate_hz)
            engine.push(recording.samples_uv[:, engine.samples : onset])
            engine.steer(Onset(onset, phases))
            engine.push(recording.samples_uv[:, engine.samples : onset + round((skip_s + window_s) * rate_hz)])
            if found := _learn(decoder, target, window_s, patterns):
                hits.append(found[0] == target)
                gains.append(found[1])
        model = decoder.learning.model
    half = len(hits) // 2
    if sum(gains[half:]) < LEAST_GAIN or stats.binom.sf(sum(hits) - 1, len(hits), 1 / len(task.targets_hz)) > BY_CHANCE:
        return None
    return Phase(model, fmean(hits[half:]))


def _learn(decoder: Adaptive, target: int, window_s: float, patterns: bool) -> tuple[int, float] | None:
    """Learns the last seconds as a look at this target, its `patterns` too if asked.

    Returns what the look was taken for beforehand, and how many nats the phase added to the target's evidence.
    """
    tracker = decoder.tracker
    if not (window := tracker.window(window_s)):
        return None
    look = tracker.look(window, 0, target)
    tracker.delay.update(window.by_delay[0, target])
    tracker.background.leave_out(target, window_s, lingering=False)
    known = decoder.learning.model.calibrated
    decoder.use(Model(known.plus(look if patterns else replace(look, patterns=[]), MOST_LOOKS)))
    return int(window.evidence.argmax()), float(window.evidence[0, target] - window.by_delay[0, target, NO_PHASE])
