"""A made-up person whose response follows the flicker's phase after a delay that the decoder is not told."""

import numpy as np
import pytest

from bci_online.decoding.profile import load_profile, save_profile
from bci_online.decoding.targets import phases_for
from bci_online.engine import Engine
from bci_online.events import Keep, Onset, Rules, Selection
from bci_online.signals.channels import Signal
from tests.conftest import STORED

pytestmark = pytest.mark.slow

RATE = 250
SIGNAL = Signal(RATE, ("O1", "Oz", "O2"))
TARGETS_HZ = (8.0, 8.4, 8.8, 12.6, 13.0, 13.4)
PHASES = phases_for(TARGETS_HZ)
MOST_S = 6


class Sitting:
    def __init__(
        self, settings, profile=None, seed=0, delay_s=0.14, jitter_s=0.0, told=True, rules=None, targets_hz=TARGETS_HZ
    ):
        self.phases, self.pattern = PHASES, [1.1, 1.4, 0.9]
        self.engine = Engine(SIGNAL, targets_hz, settings.changed({"switch": {"mode": "none"}}), profile)
        self.rng, self.delay_s, self.jitter_s, self.told = np.random.default_rng(seed), delay_s, jitter_s, told
        self.engine.steer(rules or Rules())
        self.began = 0
        self.play(None, 8)

    def restart(self):
        self.began = self.engine.samples
        if self.told:
            self.engine.steer(Onset(self.began + round(self.rng.normal(0, self.jitter_s) * RATE), self.phases))

    def play(self, target, seconds, size=1):
        """The first selection while the gaze is on this target, or on none."""
        for _ in range(round(seconds * RATE / 25)):
            samples_uv = self.rng.normal(0, 6, (3, 25))
            if target is not None:
                since_s = (self.engine.samples + np.arange(25) - self.began) / RATE - self.delay_s
                angle = 2 * np.pi * (TARGETS_HZ[target] * since_s + PHASES[target])
                samples_uv += size * np.outer(self.pattern, (np.sin(angle) + 0.5 * np.sin(2 * angle)) * (since_s > 0))
            for event in self.engine.push(samples_uv):
                if isinstance(event, Selection):
                    return event
        return None

    def looks(self, targets, pause_s=0):
        """The share that was right, the number that were wrong, and their mean seconds."""
        right, wrong, seconds = [], 0, []
        for target in targets:
            self.restart()
            wrong += bool(self.play(None, pause_s))
            start = self.engine.samples
            selection = self.play(target, MOST_S)
            seconds.append((self.engine.samples - start) / RATE)
            right.append(bool(selection and selection.target == target))
            wrong += bool(selection) - right[-1]
            if right[-1]:
                self.engine.steer(Keep(selection.time))
            self.play(target, 0.5)
        return np.mean(right), wrong, np.mean(seconds)


EACH = list(range(6))


@pytest.fixture(scope="module")
def without_phase_s(settings):
    sitting = Sitting(settings, told=False)
    sitting.looks(EACH * 3)
    return sitting.looks(EACH * 4)[2]


@pytest.fixture(scope="module")
def learnt(settings):
    sitting = Sitting(settings)
    sitting.looks(EACH * 4)
    return sitting.engine.decoder.profile()


def test_kept_selections_teach_the_phase_and_the_profile_keeps_it(settings, learnt, without_phase_s, tmp_path):
    save_profile(learnt, tmp_path / "me")
    right, wrong, seconds = Sitting(settings, load_profile(tmp_path / "me"), seed=1).looks(EACH * 4)
    assert right > 0.95 and wrong <= 1
    assert seconds < 0.6 * without_phase_s


def test_some_targets_teach_their_neighbours(settings, without_phase_s):
    sitting = Sitting(settings, seed=2)
    sitting.looks([0, 2, 3, 5] * 5)
    profile = sitting.engine.decoder.profile()
    first_looks_s = []
    for seed in range(4):
        later = Sitting(settings, profile, seed)
        later.looks([0, 3])
        right, _, seconds = later.looks([1, 4])
        assert right == 1
        first_looks_s.append(seconds)
    assert np.mean(first_looks_s) < 0.7 * without_phase_s


@pytest.mark.parametrize("change_s", [-0.04, 0.06])
def test_another_delay_in_the_next_run_is_found_anew(settings, learnt, without_phase_s, change_s):
    sitting = Sitting(settings, learnt, seed=3, delay_s=0.14 + change_s)
    assert sitting.looks(EACH)[1] <= 1
    right, wrong, seconds = sitting.looks(EACH * 3)
    assert right > 0.9 and wrong <= 1
    assert seconds < 0.7 * without_phase_s


def test_a_delay_that_jumps_within_a_run_is_found_anew(settings, learnt, without_phase_s):
    sitting = Sitting(settings, learnt, seed=4)
    sitting.looks(EACH * 2)
    sitting.delay_s += 0.04
    sitting.looks(EACH)
    right, wrong, seconds = sitting.looks(EACH * 3)
    assert right > 0.9 and wrong <= 1
    assert seconds < 0.7 * without_phase_s


def test_loose_timing_is_no_worse_than_no_onset(settings, learnt, without_phase_s):
    right, wrong, seconds = Sitting(settings, learnt, seed=5, jitter_s=0.05).looks(EACH * 6)
    assert right > 0.85 and wrong <= 2
    assert seconds < without_phase_s


def test_a_look_that_begins_long_after_the_onset_still_gains(settings, learnt, without_phase_s):
    right, wrong, seconds = Sitting(settings, learnt, seed=6).looks(EACH * 2, pause_s=7.3)
    assert right > 0.9 and wrong <= 1
    assert seconds < 0.9 * without_phase_s


def test_a_gaze_that_stays_through_the_flickers_restart_does_not_select_again(settings, learnt):
    sitting, again = Sitting(settings, learnt, seed=11, rules=Rules(0.5, 1.5, 5)), []
    for target in EACH * 3:
        sitting.restart()
        assert sitting.play(target, MOST_S, size=3).target == target
        sitting.restart()
        again.append(sitting.play(target, 3, size=3))
    assert not any(again)


def test_rest_stays_silent_with_a_learnt_phase(settings, learnt):
    sitting = Sitting(settings, learnt, seed=7)
    sitting.looks(EACH)
    sitting.restart()
    assert sum(bool(sitting.play(None, 30)) for _ in range(10)) <= 1


def test_a_patient_app_gets_no_discount_after_a_selection(settings, learnt):
    eager_s, patient_s = (
        Sitting(settings, learnt, seed=8, rules=Rules(patient=patient)).looks(EACH * 3)[2] for patient in (False, True)
    )
    assert patient_s > 1.3 * eager_s


@pytest.mark.parametrize("name", ["profile_2.json", "profile_3.json"])
def test_the_later_formats_open_with_their_phase(settings, without_phase_s, name):
    right, _, seconds = Sitting(settings, load_profile(STORED / name), seed=9).looks(EACH * 3)
    assert right > 0.9 and seconds < 0.7 * without_phase_s


def test_wires_that_were_moved_cost_only_the_first_looks(settings, learnt):
    moved, fresh = Sitting(settings, learnt, seed=10), Sitting(settings, seed=10)
    moved.pattern = fresh.pattern = [1.4, -1.1, -0.9]
    wrong = moved.looks(EACH)[1]
    fresh.looks(EACH)
    (right, later_wrong, seconds), (_, _, fresh_s) = moved.looks(EACH * 3), fresh.looks(EACH * 3)
    assert right > 0.9 and wrong + later_wrong <= 2
    assert seconds < 1.25 * fresh_s
