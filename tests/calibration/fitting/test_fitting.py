from dataclasses import replace

import numpy as np
import pytest

from bci_online.engine import Engine
from bci_online.events import Onset, Selection
from bci_online.recording.read import read_recording
from bci_online.signals.channels import Signal
from calibration.evaluation.cues import cued_targets, read_cues
from calibration.evaluation.scoring import Score, Trial, score_self_paced, score_windows
from calibration.fitting import fit_profile
from calibration.fitting.channels import channel_sets
from calibration.fitting.summary import speeds
from tests.calibration.fitting.person import CHANNELS, LEAD_S, TARGETS_HZ, trials

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def locked(settings):
    return fit_profile([trials(4, 3.5, locked=True)], TARGETS_HZ, settings)[0]


def test_a_profile_selects_more_of_new_trials_and_has_no_phase_without_phase_locking(settings):
    profile, _ = fit_profile([trials(5, 2.2)], TARGETS_HZ, settings)
    unlearning, later = settings.changed({"decoder": {"learn": False}}), trials(5, 2.2, seed=1)
    without, with_it = (score_self_paced(*later, TARGETS_HZ, unlearning, each).correct for each in (None, profile))
    assert with_it >= without + 0.2
    assert "calibrated_means" not in profile.model


def test_noise_gives_the_default_and_says_so(settings):
    profile, summary = fit_profile([trials(3, 0)], TARGETS_HZ, settings)
    assert profile.model == {"calibrated": [], "learnt": []}
    assert "Nothing beat the default" in summary
    assert "weak response" in summary


@pytest.mark.parametrize(("wrong", "recommended"), [(1, True), (7, False)])
def test_no_layout_is_recommended_when_mistakes_outnumber_right_selections(settings, wrong, recommended):
    score = Score((Trial(0, 0, 3.0),) * 3 + (Trial(0, 1, None),) * wrong)
    said, layout = speeds(score, 5.0, False, 6, settings.speller)
    assert said.endswith(f"--layout {layout}") if recommended else layout is None
    assert ("should suit you best" in said, "no typing speed" in said) == (recommended, not recommended)


def test_the_summary_names_the_frequencies_that_suit(settings):
    _, summary = fit_profile([trials(2, 6, silent_hz=12)], (*TARGETS_HZ, 20.0), settings)
    assert all(words in summary for words in ("suit you: 7.5, 17 Hz", "Weaker for you: 12 Hz", "Never cued: 20 Hz"))


def test_a_channel_that_sees_only_the_noise_is_taken_in(settings):
    recording, cues = trials(3, 4)
    noise_uv = np.random.default_rng(5).normal(0, 40, recording.samples_uv.shape[1])
    samples_uv = np.vstack([recording.samples_uv[3] + noise_uv, noise_uv])
    noisy = replace(recording, signal=Signal(250, ("Oz", "Cz")), samples_uv=samples_uv)
    assert fit_profile([(noisy, cues)], TARGETS_HZ, settings)[0].channels == ("Oz", "Cz")


def test_added_channels_that_do_no_harm_are_kept_for_interference_to_come(settings):
    recording, cues = trials(5, 2.2)
    spare_uv = np.random.default_rng(5).normal(0, 8, (1, recording.samples_uv.shape[1]))
    wider = replace(
        recording, signal=Signal(250, (*CHANNELS, "Cz")), samples_uv=np.vstack([recording.samples_uv, spare_uv])
    )
    assert "Cz" in fit_profile([(wider, cues)], TARGETS_HZ, settings)[0].channels


def test_channels_by_the_eyes_unknown_ones_and_the_users_choice_are_left_alone(settings):
    signal = Signal(250, ("Fp1", "AF3", "F3", "EOG", "T7", "O1"))
    assert channel_sets([signal], settings.channels) == [("O1",), ("O1", "T7", "F3")]
    assert channel_sets([signal], settings.changed({"channels": {"decode": ["O1"]}}).channels) == [("O1",)]


@pytest.mark.parametrize(("rate_hz", "skip_s"), [(250, 0), (250, 0.14), (250, 2.73), (500, 0.14), (128, 1)])
def test_a_locked_profile_works_at_any_skip_and_rate_and_in_any_order(settings, locked, rate_hz, skip_s):
    later = trials(3, 3.5, locked=True, rate_hz=rate_hz, seed=1)
    assert score_windows(*later, TARGETS_HZ[::-1], settings, 1, skip_s, locked).correct >= 0.9


def test_a_response_that_is_upside_down_does_not_lock_its_person_out(settings, locked):
    recording, cues = trials(3, 3.5, locked=True, seed=1)
    upside_down = replace(recording, samples_uv=-recording.samples_uv)
    assert score_windows(upside_down, cues, TARGETS_HZ, settings, 1, 0.14, locked).correct >= 0.8


def test_a_locked_profile_runs_in_paced_rounds_and_abstains_at_rest(settings, locked):
    recording, cues = trials(1, 4, locked=True, seed=2)
    paced = settings.changed({"switch": {"mode": "none"}, "decoder": {"window_s": 1}})
    # Four rounds of rest, and then one whose flicker starts with the first trial.
    inputs = [(LEAD_S * 250 + 10, Onset(LEAD_S * 250))]
    events = Engine(recording.signal, TARGETS_HZ, paced, locked).replay(recording.samples_uv[:, :1900], inputs)
    assert [(e.time, e.frequency) for e in events if isinstance(e, Selection)] == [(7.5, cues[0].frequency_hz)]


def test_a_lost_electrode_or_a_gap_does_not_stop_a_locked_profile(settings):
    recording, cues = trials(4, 6, locked=True)
    recording.samples_uv[:, 1700:1900] = np.nan
    profile, _ = fit_profile([(recording, cues)], TARGETS_HZ, settings)
    recording, cues = trials(1, 6, locked=True, seed=1)
    recording.samples_uv[CHANNELS.index("Oz")] = 0
    assert profile.model["calibrated_waves"]
    assert score_windows(recording, cues, TARGETS_HZ, settings, 2, 0.14, profile).correct == 1


def test_real_phase_locked_trials_are_named_from_one_second(settings, data):
    first, later = (read_recording(data / "ssvep" / "nakanishi" / f"p05-{part}.edf") for part in ("calibration", "use"))
    targets_hz = cued_targets(read_cues(first))
    profile, _ = fit_profile([(first, read_cues(first))], targets_hz, settings)
    assert score_windows(later, read_cues(later), targets_hz, settings, 1, 0.14, profile).correct >= 0.95
