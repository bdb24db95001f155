from dataclasses import replace

import numpy as np
import pytest

from bci_online.blinks.ebr import remove_blinks
from bci_online.blinks.fpb import between_feet
from bci_online.errors import InputError
from tests.blinks.forehead import BLINKS_S, forehead, head, high_passed


def rms(samples_uv):
    return np.sqrt(np.mean(samples_uv**2))


def within(reach_s, recording):
    times_s = np.arange(recording.samples_uv.shape[1]) / recording.signal.rate_hz
    return np.abs(times_s[:, None] - BLINKS_S).min(axis=1) < reach_s


def test_the_feet_enclose_a_blink_and_the_dip_after_it():
    times_s = np.arange(3000) / 250
    plain = times_s[between_feet(forehead([5], height_uv=300)[0], np.array([1250]), 250)]
    dipping = times_s[between_feet(high_passed(forehead([5], height_uv=300), 0.5, 1)[0], np.array([1250]), 250)]
    assert 4.7 < plain[0] < 4.87
    assert 5.13 < plain[-1] < 5.3
    assert 5.4 < dipping[-1] <= 5.5


@pytest.mark.slow
@pytest.mark.parametrize("rate_hz", [128, 500])
@pytest.mark.parametrize("sign", [1, -1])
def test_known_blinks_go_and_every_sample_away_from_them_stays(settings, rate_hz, sign):
    recording, truth_uv = head(rate_hz, sign)
    cleaning = remove_blinks(recording, settings)
    error_uv, inside = cleaning.recording.samples_uv - truth_uv, within(0.15, recording)
    assert cleaning.blinks_s == pytest.approx(BLINKS_S, abs=0.04)
    assert cleaning.components <= 2
    assert rms(error_uv[:2, inside]) < 0.1 * rms((recording.samples_uv - truth_uv)[:2, inside])
    assert np.corrcoef(cleaning.recording.samples_uv[-1, inside], truth_uv[-1, inside])[0, 1] > 0.95
    assert not error_uv[:, ~within(0.6, recording)].any()


@pytest.mark.slow
def test_it_is_repeatable_and_leaves_its_input_alone(settings):
    recording, _ = head()
    first, second = (remove_blinks(recording, settings).recording.samples_uv for _ in range(2))
    assert np.array_equal(first, second)
    assert np.array_equal(recording.samples_uv, head()[0].samples_uv)


def test_gaps_dead_channels_and_copies_pass_through(settings):
    recording, truth_uv = head()
    samples_uv = recording.samples_uv
    samples_uv[2], samples_uv[3], samples_uv[4] = 187_500, np.nan, samples_uv[5]
    samples_uv[:, 1000:1100] = np.nan
    cleaned_uv = remove_blinks(recording, settings).recording.samples_uv
    assert np.array_equal(np.isnan(cleaned_uv), np.isnan(samples_uv))
    assert np.array_equal(cleaned_uv[2], samples_uv[2], equal_nan=True)
    assert np.nanmax(np.abs(cleaned_uv - truth_uv)[:2]) < 60


def test_a_recording_without_blinks_is_unchanged(settings):
    recording, truth_uv = head()
    cleaning = remove_blinks(replace(recording, samples_uv=truth_uv), settings)
    assert np.array_equal(cleaning.recording.samples_uv, truth_uv)
    assert (len(cleaning.blinks_s), cleaning.components) == (0, 0)


def test_dead_channels_do_not_count_towards_the_fewest(settings):
    recording, _ = head()
    recording.samples_uv[3:] = 0
    with pytest.raises(InputError, match=r"Too few channels.*has 3 \(Fp1, Fp2, Fz\)"):
        remove_blinks(recording, settings)


def test_a_moment_of_eeg_is_refused(settings):
    recording, _ = head()
    with pytest.raises(InputError, match="too short"):
        remove_blinks(replace(recording, samples_uv=recording.samples_uv[:, :20]), settings)
