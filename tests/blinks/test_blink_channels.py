"""Blinks come from whichever frontal electrodes see them."""

import numpy as np
import pytest

from bci_online.blinks.ebr import remove_blinks
from bci_online.engine import Engine
from bci_online.events import Brake
from bci_online.recording.recording import Recording
from bci_online.signals.channels import Signal
from benchmarks.blinks import FAULTS, replay, with_fault
from tests.blinks.forehead import BLINKS_S, blinks, forehead, gestures, head
from tests.signals import TARGETS_HZ, only

SHARES = {"Fp1": 1, "Fp2": 0.9, "AF3": 0.5, "AF4": 0.5}
PEAKS_S = np.arange(3, 120, 3)


def bumps_uv(peaks_s, seconds, height_uv=150):
    return (forehead(peaks_s, seconds, height_uv=height_uv) - forehead([], seconds))[0]


def frontal(peaks_s, seconds, channels=4, shared_uv=0, height_uv=150):
    """`shared_uv` is the EEG that all the channels have in common."""
    random = np.random.default_rng(1)  # not that of `with_fault`, whose noise would then copy a channel
    samples_uv = random.normal(0, 5, (channels, 250 * seconds)) + random.normal(0, shared_uv, 250 * seconds)
    samples_uv += np.outer(list(SHARES.values())[:channels], bumps_uv(peaks_s, seconds, height_uv))
    return Recording(Signal(250, tuple(SHARES)[:channels]), samples_uv)


def between(times_s, start_s, end_s):
    return [round(time, 1) for time in times_s if start_s < time < end_s]


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("start_s", [0, 40])
@pytest.mark.parametrize(("channels", "names"), [(4, ["Fp1", "Fp2"]), (4, ["Fp2"]), (2, ["Fp1"])])
def test_blinks_are_found_again_soon_after_electrodes_fail(settings, fault, start_s, channels, names):
    recording = with_fault(frontal(PEAKS_S[:26], 80, channels), names, fault, (start_s / 80, 1))
    assert between(blinks(replay(recording, settings)), start_s + 15.5, 80) == between(PEAKS_S, start_s + 15.5, 80)


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["railed", "noisy", "quiet noise"])
def test_an_electrode_that_comes_back_takes_over_from_one_that_fails_at_that_moment(settings, fault):
    recording = with_fault(with_fault(frontal(PEAKS_S, 120, 2), ["Fp2"], fault, (0.2, 0.51)), ["Fp1"], fault, (0.51, 1))
    assert between(blinks(replay(recording, settings)), 80, 120) == between(PEAKS_S, 80, 120)


def test_an_electrode_that_comes_back_vetoes_pops_again(settings):
    recording = with_fault(frontal(PEAKS_S[:12], 50, 2), ["Fp2"], "quiet noise", (0, 0.5))
    recording.samples_uv[0] += bumps_uv([40, 40.4, 45], 50)
    assert between(blinks(replay(recording, settings)), 20, 50) == between(PEAKS_S, 20, 37)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("channels", "shared_uv", "pop_uv", "pops"),
    [(2, 0, 150, 2), (2, 0, 600, 12), (2, 10, 150, 12), (4, 0, 150, 7)],
    ids=["a few", "unlike the blinks", "the other shares its EEG", "three others"],
)
def test_smooth_pops_are_no_blinks_while_another_electrode_is_known_to_see(settings, channels, shared_uv, pop_uv, pops):
    recording = frontal([3, 6, 40], 43, channels, shared_uv)
    recording.samples_uv[0] += bumps_uv(10 + 2 * np.arange(pops), 43, pop_uv)
    assert between(blinks(replay(recording, settings)), 0, 43) == [3, 6, 40]


def test_pops_on_a_floating_electrode_are_no_blinks_and_hide_none(settings):
    recording = with_fault(frontal(PEAKS_S[:19], 60, 2), ["Fp2"], "quiet noise")
    recording.samples_uv[1] += bumps_uv(np.arange(19.5, 58, 6), 60)
    assert between(blinks(replay(recording, settings)), 10, 60) == between(PEAKS_S, 10, 58)


def test_hard_blinks_stay_on_their_electrodes_though_these_look_noisy_and_others_do_not(settings):
    recording = frontal([5, 5.45, 5.9, 6.35], 12, height_uv=1500)
    recording.samples_uv[2:] *= 0.2
    assert gestures(replay(recording, settings)) == [4]


def test_panic_brakes_though_the_only_healthy_looking_electrode_floats(settings):
    recording = with_fault(frontal(5 + 0.4 * np.arange(28), 20, 2, height_uv=1500), ["Fp2"], "quiet noise")
    assert len(only(Brake, replay(recording, settings))) >= 24


@pytest.mark.parametrize("chunk", [7, 1000])
def test_a_change_of_electrodes_does_not_depend_on_how_samples_arrive(settings, chunk):
    recording = with_fault(frontal(PEAKS_S[:13], 40), ["Fp1", "Fp2"], "quiet noise", (0.25, 0.75))
    engine = Engine(recording.signal, TARGETS_HZ, settings)
    chunks = np.split(recording.samples_uv, range(chunk, 40 * 250, chunk), axis=1)
    events = [event for chunk_uv in chunks for event in engine.push(chunk_uv)]
    assert len(blinks(events)) > 10
    assert events == replay(recording, settings, TARGETS_HZ)


def test_cleaning_goes_by_the_electrodes_that_saw_the_blinks(settings):
    recording, truth_uv = head()
    cleaning = remove_blinks(with_fault(recording, ["Fp1", "Fp2"], "railed"), settings)
    assert cleaning.frontal_rows == recording.signal.rows(["Fz"])
    assert cleaning.blinks_s == pytest.approx(BLINKS_S, abs=0.04)
    assert np.std((cleaning.recording.samples_uv - truth_uv)[2]) < 0.4 * np.std((recording.samples_uv - truth_uv)[2])


def test_an_electrode_that_shares_the_eeg_but_never_a_blink_loses_its_veto_in_the_end(settings):
    recording = frontal([3, 6], 120, 2, shared_uv=10)
    recording.samples_uv[0] += bumps_uv(PEAKS_S[2:], 120)
    assert between(blinks(replay(recording, settings)), 106, 120) == between(PEAKS_S, 106, 120)
