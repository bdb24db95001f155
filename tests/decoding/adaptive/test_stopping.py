"""What must hold before a selection, for a made-up person whose response follows the flicker's phase."""

from copy import deepcopy

import numpy as np
import pytest

from bci_online.decoding.adaptive.posterior import WINDOWS, Posterior
from bci_online.decoding.profile import load_profile
from bci_online.events import Onset, Rules, Selection, from_json, to_json
from tests.conftest import STORED
from tests.decoding.adaptive.test_phase import EACH, PHASES, RATE, TARGETS_HZ, Sitting
from tests.signals import only

pytestmark = pytest.mark.slow


@pytest.fixture
def sitting(settings):
    return lambda seed=0: Sitting(settings, load_profile(STORED / "profile_2.json"), seed)


def answers(sitting, targets, seconds, phases=PHASES, size=1.0):
    """The selections while the EEG holds a response to each of these targets, from a new onset."""
    sitting.engine.steer(Onset(sitting.engine.samples, phases))
    since_s = np.arange(round(seconds * RATE)) / RATE - sitting.delay_s
    angles = 2 * np.pi * (np.outer(np.take(TARGETS_HZ, targets), since_s) + np.take(PHASES, targets)[:, None])
    wave = (np.sin(angles) + 0.5 * np.sin(2 * angles)).sum(axis=0) * (since_s > 0)
    samples_uv = sitting.rng.normal(0, 6, (3, len(wave))) + size * np.outer([1.1, 1.4, 0.9], wave)
    return only(Selection, sitting.engine.push(samples_uv))


def test_a_target_must_lead_the_others(settings):
    """Two keys with one frequency and one phase have the same evidence, however much of it there is."""
    for twin_phase, selects in ((PHASES[1] + 0.5, True), (PHASES[1], False)):
        twins = Sitting(settings, load_profile(STORED / "profile_2.json"), targets_hz=(*TARGETS_HZ, TARGETS_HZ[1]))
        twins.phases = (*PHASES, twin_phase)
        twins.looks([0, 2, 3, 4, 5])
        found = answers(twins, [1], 3, twins.phases, size=1.5)
        assert {each.target for each in found} == ({1} if selects else set())


def test_a_response_at_the_wrong_phase_is_no_reason_to_select_a_key_that_only_shares_its_frequency(settings):
    twins = Sitting(settings, load_profile(STORED / "profile_2.json"), targets_hz=(*TARGETS_HZ, TARGETS_HZ[1]))
    twins.phases = (*PHASES, PHASES[1] + 0.5)
    twins.looks([0, 2, 3, 4, 5])
    swapped = (PHASES[0], PHASES[1] + 0.5, *PHASES[2:], PHASES[1])
    assert {each.target for each in answers(twins, [1], 4, swapped, size=1.5)} == {6}


def needed(belief, patient=False):
    """The evidence at which a look of one second would now be selected."""
    belief = deepcopy(belief)
    belief.end_looks()
    for _ in range(4):
        looks, rest = belief.step(np.full((len(WINDOWS), 6), -9.0), None, patient)
    return rest - (looks[2, 0] + 9)


def select(belief):
    for step in range(12):
        belief.step(np.where((WINDOWS[:, None] == 4) & (np.arange(6) == 0) & (step == 11), 20.0, -4.0), None, False)
    belief.end_looks()


def test_one_selection_alone_does_not_make_the_next_as_easy_as_typing_does():
    """It may have been a resting person's alpha."""
    belief = Posterior()
    for _ in range(1200):
        belief.step(np.full((len(WINDOWS), 6), -4.0), None, False)
    resting, robots = needed(belief), needed(belief, patient=True)
    select(belief)
    after_one = needed(belief)
    select(belief)
    select(belief)
    assert resting > after_one > needed(belief) + 2
    assert needed(belief, patient=True) == pytest.approx(robots)


def test_a_patient_app_is_patient_without_an_onset(settings):
    def seconds(patient):
        sittings = (Sitting(settings, seed=seed, told=False, rules=Rules(patient=patient)) for seed in range(6))
        return np.mean([sitting.looks(EACH * 2)[2] for sitting in sittings])

    assert seconds(patient=True) > 1.15 * seconds(patient=False)


def test_a_selection_carries_its_probabilities(sitting):
    selection = sitting().play(4, 6, size=3)
    assert len(selection.probabilities) == len(TARGETS_HZ)
    assert 0.5 < selection.probabilities[4] <= sum(selection.probabilities) <= 1.001
    assert from_json(to_json(selection)).probabilities == selection.probabilities
    assert selection == Selection(selection.time, TARGETS_HZ[4], 4)
