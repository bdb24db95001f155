import numpy as np
import pytest

from bci_online.recording.recording import Recording
from bci_online.simulation.brain import SIGNAL, Brain
from calibration.evaluation.cues import Cue
from calibration.evaluation.scoring import Score, score_windows

pytestmark = pytest.mark.slow

TRIAL_S, TRIALS = 3, 60


def cca_score(settings, seed, speed=1.0):
    """The person looks at each of the speller's boxes in turn, on a 60 Hz screen that runs `speed` times too fast."""
    targets_hz = settings.speller.targets_hz
    flips_s = np.arange(60 * TRIAL_S * TRIALS) / 60
    shown_hz = speed * np.array(targets_hz)[(flips_s // TRIAL_S).astype(int) % 6]
    brain = Brain(seed, 50)
    brain.see(flips_s, 0.5 + 0.5 * np.sin(2 * np.pi * shown_hz * flips_s))
    recording = Recording(SIGNAL, brain.eeg(np.arange(250 * TRIAL_S * TRIALS) / 250))
    cues = [Cue(TRIAL_S * trial, TRIAL_S, targets_hz[trial % 6]) for trial in range(TRIALS)]
    return score_windows(recording, cues, targets_hz, settings.changed({"decoder": {"name": "cca"}}), 2, 0.5)


def test_the_simulated_person_is_no_easier_than_a_good_real_one(settings):
    assert 0.80 <= sum((cca_score(settings, seed) for seed in range(4)), Score()).correct <= 0.95


def test_a_wrong_flicker_gives_a_wrong_response(settings):
    assert cca_score(settings, 0, speed=1.06).correct < 0.35
