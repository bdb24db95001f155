"""Fitting a profile to a person: each option is tried on trials that it has not seen, and the winner is kept."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from bci_online.decoding.adaptive.model import NAME, Model, Response
from bci_online.decoding.adaptive.storage import to_profile
from bci_online.decoding.catalogue import require_channels, task_for
from bci_online.decoding.profile import Profile, with_profile
from bci_online.errors import InputError
from bci_online.settings.sections import Settings
from calibration.fitting.blinks import fit_blinks, fit_switch
from calibration.fitting.channels import channel_sets
from calibration.fitting.phase import VISUAL_DELAY_S, try_phase
from calibration.fitting.reading import fit_reading
from calibration.fitting.spatial import Candidate, Cued, cued_trials, try_channels, worth
from calibration.fitting.summary import USABLE, speeds, strength, summarise
from devices.speller.settings import LayoutName
from translation import _

Track = Callable[[Sequence[tuple[str, ...]]], Iterable[tuple[str, ...]]]


@dataclass(frozen=True)
class Fitted:
    profile: Profile
    summary: str
    speeds: str  # the characters a minute to expect, in plain words
    weak: bool
    layout: LayoutName | None = None  # the one that should suit the person best


def fit_profile(
    recordings: Sequence[Cued],
    targets_hz: tuple[float, ...],
    settings: Settings,
    skip_s: float = VISUAL_DELAY_S,
    track: Track = iter,
) -> tuple[Profile, str]:
    """One person's profile, and in plain words what to expect of it. It is the default if nothing beat that."""
    fitted = fit(recordings, targets_hz, settings, skip_s, track)
    return fitted.profile, fitted.summary


def fit(
    recordings: Sequence[Cued], targets_hz: tuple[float, ...], settings: Settings, skip_s: float, track: Track
) -> Fitted:
    if not any(cued_trials(cues, targets_hz) for _recording, cues in recordings):
        raise InputError(
            _("There is no trial to calibrate on. Give recordings with cues such as 13Hz, not rest alone.")
        )
    settings = settings.changed({"decoder": {"name": NAME}})
    for recording, _cues in recordings:
        task = task_for(recording.signal, targets_hz, settings, None)
        require_channels(task, recording.signal)
    sets = channel_sets([recording.signal for recording, _cues in recordings], settings.channels)
    tried: list[Candidate] = []
    for channels in track(sets):
        tried += try_channels(recordings, targets_hz, channels, settings)
    # Of equals the first wins, and the first is the default.
    default, winner = tried[0], max(tried, key=lambda candidate: worth(candidate.score))
    # Added channels also cancel interference that starts later, which a short calibration cannot show. So a profile
    # that changes anything takes them, unless they did worse than the default by more than two trials' luck.
    wide = max((each for each in tried if each.channels == sets[-1]), key=lambda candidate: worth(candidate.score))
    if winner is not default and worth(wide.score) > worth(default.score) - 2:
        winner = wide
    task = replace(task, channels=winner.channels)
    model = Model(Response(winner.patterns))
    phase = try_phase(recordings, task, model, settings, skip_s)
    profile = to_profile(phase.model if phase else model, task)

    latencies_s = [trial.latency_s for trial in winner.score.trials if trial.chosen == trial.cued and trial.latency_s]
    fitted = {
        "blinks": fit_blinks([recording for recording, _cues in recordings], settings),
        "switch": fit_switch(latencies_s),
        "speller": fit_reading([recording for recording, _cues in recordings], profile, settings),
    }
    profile = profile.model_copy(update={"settings": {name: values for name, values in fitted.items() if values}})
    trial_s = fmean(cue.duration_s for _recording, cues in recordings for cue, _target in cued_trials(cues, targets_hz))
    speller = with_profile(settings, profile).speller
    expected, layout = speeds(winner.score, trial_s, bool(phase), len(targets_hz), speller)
    return Fitted(
        profile,
        summarise(default, winner, phase, profile),
        expected,
        strength(winner.score, phase, len(targets_hz)) < USABLE,
        layout,
    )
