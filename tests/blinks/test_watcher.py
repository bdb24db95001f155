import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from bci_online.events import Brake, Fault, Gesture
from tests.blinks.forehead import blinks, forehead, gestures, watch
from tests.signals import engine_for, gazing, only


@pytest.mark.parametrize("gap_s", [0.22, 0.45, 0.66])
@pytest.mark.parametrize(("count", "expected"), [(1, []), (2, [2]), (3, [3]), (4, [4]), (5, [])])
def test_a_run_of_two_to_four_is_one_gesture(settings, gap_s, count, expected):
    events = watch(forehead([3 + gap_s * n for n in range(count)], width_s=0.22), settings)
    assert (len(blinks(events)), gestures(events)) == (count, expected)


def test_each_blink_from_the_second_brakes_and_the_gesture_comes_within_a_second_of_the_last(settings):
    events = watch(forehead([3, 3.4, 3.8]), settings)
    (second, third), (gesture,) = only(Brake, events), only(Gesture, events)
    assert 3.4 < second.time < 3.7
    assert 3.8 < third.time < 4.1
    assert 4.5 < gesture.time < 4.8


@pytest.mark.parametrize(
    ("peaks_s", "heights_uv"),
    [([2, 3, 3.4], 150), ([3, 3.6, 4.4], 150), ([3, 3.4], [100, 400])],
    ids=["just after a blink", "just before one", "unlike"],
)
def test_a_double_in_a_flurry_brakes_but_is_no_gesture(settings, peaks_s, heights_uv):
    events = watch(forehead(peaks_s, height_uv=heights_uv), settings)
    assert (len(only(Brake, events)), gestures(events)) == (1, [])


def test_a_light_blink_just_before_does_not_spoil_a_firm_double(settings):
    assert gestures(watch(forehead([2, 3, 3.4], height_uv=[100, 400, 400]), settings)) == [2]


def test_a_slow_blinker_needs_their_own_gap(settings):
    samples_uv = forehead([3, 4.1], width_s=0.6)
    assert gestures(watch(samples_uv, settings)) == []
    assert gestures(watch(samples_uv, settings, max_gap_s=1.4)) == [2]


def test_a_double_under_the_persons_strength_is_no_gesture(settings):
    samples_uv = forehead([2, 2.4, 7, 7.4], height_uv=[150, 150, 400, 400])
    assert [round(event.time) for event in only(Gesture, watch(samples_uv, settings, gesture_uv=250))] == [8]


def test_a_faint_double_gets_a_hint_and_counts_from_its_repeat_on(settings):
    samples_uv = forehead([start + gap for start in (3, 13, 100, 200) for gap in (0, 0.4)], 205)
    events = watch(samples_uv, settings, gesture_uv=220)
    assert [(round(fault.time), fault.kind) for fault in only(Fault, events)] == [(4, "faint")]
    assert [round(gesture.time) for gesture in only(Gesture, events)] == [14, 101, 201]


def test_faint_doubles_far_apart_stay_refused_with_at_most_a_hint_a_minute(settings):
    samples_uv = forehead([start + gap for start in (3, 43, 83, 123) for gap in (0, 0.4)], 130)
    events = watch(samples_uv, settings, gesture_uv=220)
    assert ([round(fault.time) for fault in only(Fault, events)], gestures(events)) == ([4, 84], [])


def test_faint_blinks_that_are_no_gesture_anyway_get_no_hint(settings):
    assert not only(Fault, watch(forehead([2, 5, 6, 6.4]), settings, gesture_uv=220))


def test_a_run_that_ends_in_a_gap_has_no_count(settings):
    samples_uv = forehead([3, 3.4, 3.8])
    samples_uv[:, 920:1200] = samples_uv[:, 919:920]
    assert gestures(watch(samples_uv, settings, usable=lambda time: [not 3.7 < time < 5.8] * 2)) == []


def test_hard_blinks_that_make_the_electrodes_look_noisy_still_count(settings):
    samples_uv = gazing([], 12)
    samples_uv[:2] = forehead([5, 5.45, 5.9, 6.35], height_uv=1500, width_s=0.25)
    events = list(engine_for(settings).replay(samples_uv))
    assert {event.channel for event in events if getattr(event, "condition", "") == "noisy"} == {"Fp1", "Fp2"}
    assert gestures(events) == [4]


@pytest.mark.slow
@pytest.mark.parametrize("count", [28, 100])
@pytest.mark.parametrize("gap_s", [0.3, 0.55])
@pytest.mark.parametrize("height_uv", [100, 400, 1500])
def test_panicked_blinking_brakes_however_long_and_hard_it_is(settings, count, gap_s, height_uv):
    random = np.random.default_rng(0)
    peaks_s = 5 + np.cumsum(gap_s * random.uniform(0.85, 1.15, count))
    samples_uv = gazing([], peaks_s[-1] + 2)
    samples_uv[:2] = forehead(peaks_s, peaks_s[-1] + 2, height_uv=height_uv * random.uniform(0.7, 1.3, count))
    events = list(engine_for(settings).replay(samples_uv))
    assert (len(only(Brake, events)), gestures(events)) == (count - 1, [])


@pytest.mark.parametrize("noise_uv", [40, 150, 600])
def test_lasting_noise_does_not_pass_for_an_endless_run(settings, noise_uv):
    """Each brake restarts the decoder, so an endless run would stop all selecting."""
    samples_uv = gazing([], 70, blinks_s=[2, 5, 8])
    slow = sosfilt(butter(2, (1, 6), "bandpass", fs=250, output="sos"), np.random.default_rng(0).normal(size=60 * 250))
    samples_uv[:2, 10 * 250 :] += noise_uv * slow / slow.std()
    assert not [brake for brake in only(Brake, engine_for(settings).replay(samples_uv)) if brake.time > 30]
