import numpy as np
import pytest
from scipy import signal

from bci_online.decoding.adaptive.conditioning import Conditioner
from bci_online.decoding.adaptive.decoder import Adaptive
from bci_online.decoding.decoder import Task
from bci_online.recording.read import read_recording
from calibration.evaluation.cues import cued_targets, read_cues
from calibration.evaluation.scoring import score_self_paced
from tests.decoding.driving import FLAT, decoder_for, posterior, selections, verdicts

pytestmark = pytest.mark.slow


def first_s(settings, response_uv, prior=FLAT, **decoder):
    samples_uv = posterior([(10, 30, 17)], 30, response_uv=response_uv)
    time_s, target = selections(decoder_for(settings, **decoder), samples_uv, prior=np.array(prior))[0]
    assert target == 2
    return time_s - 10


def test_it_stops_sooner_the_stronger_the_response(settings):
    assert first_s(settings, 8) < 1.3 < first_s(settings, 1.5) < first_s(settings, 0.9)


@pytest.mark.parametrize("highest_hz", [47, 52, 53, 55, 60])
def test_the_windows_keep_their_lengths_whatever_the_highest_target(settings, highest_hz):
    decoder = Adaptive(Task(256, ("O1", "Oz"), (45.0, highest_hz), 50, settings.decoder))
    decoder.push(np.random.default_rng(0).normal(0, 5, (2, 10 * 256)), np.ones(2, bool))
    assert decoder.tracker.latest.seconds[[0, -1]] == pytest.approx([0.5, 8])


def test_caution_trades_speed(settings):
    """Of 200 seeds, each step up delays the first selection for 78 to 80%, and hastens it for none."""

    def first(seed, caution):
        samples_uv = posterior([(10, 30, 17)], 30, response_uv=1.3, seed=seed)
        found = verdicts(decoder_for(settings, caution=caution), samples_uv)
        return next((time_s, time_s > 10 and verdict.best == 2) for time_s, verdict in found if verdict.sure)

    times_s, right = np.transpose([[first(seed, caution) for caution in (0, 0.5, 1)] for seed in range(20)])
    assert (np.diff(times_s, axis=0) >= 0).all()
    assert (np.diff(times_s, axis=0) > 0).mean(axis=1).min() >= 0.5
    # Of those 200, the first selection is the gaze's for 90%, 99.5% and 100%.
    assert (right.mean(axis=1) >= (0.7, 0.9, 0.9)).all()


def test_a_likely_target_comes_sooner_and_an_impossible_one_still_comes(settings):
    assert first_s(settings, 1.3, [1e-6, 1e-6, 1 - 2e-6]) < first_s(settings, 1.3, [1 - 2e-6, 1e-6, 1e-6])


def test_no_prior_makes_rest_select(settings):
    assert not selections(decoder_for(settings), posterior([], 60), prior=np.array([1e-6, 1 - 2e-6, 1e-6]))


@pytest.mark.parametrize("response_uv", [2, 20, 2000])
def test_a_gaze_from_the_first_sample_is_selected_again_and_again(settings, response_uv):
    found = selections(decoder_for(settings), posterior([(0, 60, 7.5)], 60, response_uv=response_uv))
    assert {target for _, target in found} == {0}
    assert np.diff([0, *(time_s for time_s, _ in found), 60]).max() < 7


def test_a_sine_without_any_noise_is_selected(settings):
    samples_uv = np.outer([1, 2, 1], np.sin(2 * np.pi * 12 * np.arange(2500) / 250))
    assert {target for _, target in selections(decoder_for(settings), samples_uv)} == {1}


def test_steady_ends_within_about_a_second_of_the_gaze(settings):
    found = verdicts(decoder_for(settings), posterior([(5, 15, 12)], 20))
    assert 15 < max(time_s for time_s, verdict in found if verdict.steady == 1) < 16.3


def test_loud_alpha_around_a_target_seldom_selects(settings):
    """150 seeds give 0.22 selections a minute, and 71% of them give none."""
    band, found = signal.butter(2, (9, 11), "bandpass", fs=250, output="sos"), []
    for seed in range(40):
        alpha_uv = 200 * signal.sosfilt(band, np.random.default_rng([seed, 1]).normal(size=250 * 90))
        decoder = decoder_for(settings, targets_hz=(7.5, 10, 12))
        found += selections(decoder, posterior([], 90, seed=seed) + np.outer([1, 0.8, 1], alpha_uv))
    assert len(found) / (40 * 1.5) < 0.5


@pytest.mark.parametrize(("rate_hz", "target_hz"), [(125, 58), (250, 75), (250, 115), (250, 3)])
def test_targets_may_lie_anywhere_under_half_the_rate(settings, rate_hz, target_hz):
    samples_uv = posterior([], 12, rate_hz)
    samples_uv[:, 6 * rate_hz :] += 6 * np.sin(2 * np.pi * target_hz * np.arange(6 * rate_hz) / rate_hz)
    decoder = decoder_for(settings, rate_hz=rate_hz, targets_hz=(11, target_hz, 17))
    assert {target for _, target in selections(decoder, samples_uv, rate_hz)} == {1}


def test_a_cap_of_64_channels_will_do(settings):
    samples_uv = np.vstack([posterior([(10, 16, 12)], 16), np.random.default_rng(1).normal(0, 6, (61, 4000))])
    found = selections(decoder_for(settings, channels=("O1", "Oz", "O2", *map(str, range(61)))), samples_uv)
    assert {target for _, target in found} == {1}
    assert found[0][0] > 10


def test_a_paced_window_reaches_to_the_very_last_sample(settings):
    decoder = decoder_for(settings)
    # The last whole step ends at sample 2480, before the flicker starts.
    decoder.push(posterior([(9.92, 11, 17)], 11, response_uv=15)[:, :2541], np.ones(3, bool))
    assert decoder.choose(50, 50, FLAT).best == 2


@pytest.mark.parametrize("rate_hz", [160, 250, 500, 2048])
def test_conditioning_keeps_the_band_and_lets_nothing_fold_into_it(settings, rate_hz):
    def gain(hz):
        conditioner = Conditioner(Task(rate_hz, ("Oz",), (10,), 50, settings.decoder))
        wave = np.sin(2 * np.pi * hz * np.arange(8 * rate_hz) / rate_hz)[None]
        return np.hstack([block for block, _ in conditioner.push(wave, np.ones(1, bool))])[:, 256:].std() * np.sqrt(2)

    assert [gain(10), gain(40)] == pytest.approx([1, 1], abs=0.03)
    assert gain(50) < 0.01
    assert rate_hz < 250 or gain(100) < 0.01


def test_a_real_person_selects_and_rests(settings, data):
    recording = read_recording(data / "ssvep" / "exoskeleton" / "p03-2.edf")
    cues = read_cues(recording)
    score = score_self_paced(recording, cues, cued_targets(cues), settings)
    assert score.correct >= 0.8
    assert score.latency_s <= 3.4
    assert score.false_selections == 0


def test_a_weak_look_that_has_ended_is_not_selected_in_the_rest_after_it(settings, data):
    """In this recording the long windows still favour a box well after its flicker has stopped."""
    recording = read_recording(data / "ssvep" / "mamem" / "p01-ci.edf")
    cues = read_cues(recording)
    assert score_self_paced(recording, cues, (6.667, 7.5, 8.571, 10, 12), settings).false_selections == 0
