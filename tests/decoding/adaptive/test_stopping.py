"""What must hold before a selection, for a made-up person whose response follows the flicker's phase."""

import numpy as np
import pytest

from bci_online.decoding.profile import load_profile
from bci_online.events import Onset, Selection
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


def test_one_selection_alone_does_not_make_the_next_as_easy_as_typing_does(sitting):
    """It may have been a resting person's alpha."""

    def seconds(selections, seed):
        person = sitting(seed)
        for target in EACH[:selections]:
            person.restart()
            assert person.play(target, 6, size=2)
        person.play(None, 1)
        person.rng, began_s = np.random.default_rng(seed), person.engine.samples / RATE
        return next((each.time - began_s for each in answers(person, [4], 6, size=0.6)), 6)

    after_one, after_three = (np.mean([seconds(count, seed) for seed in range(12)]) for count in (1, 3))
    assert after_one > after_three + 0.2
