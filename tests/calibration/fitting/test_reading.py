import numpy as np
import pytest

from bci_online.decoding.profile import Profile, with_profile
from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal
from calibration.evaluation.cues import read_cues
from calibration.fitting.reading import fit_reading
from calibration.guided import protocol
from tests.signals import CHANNELS, TARGETS_HZ, gazing

PROFILE = Profile(decoder="adaptive", targets_hz=TARGETS_HZ)


def searching(glances_s, response_uv=6):
    """Four pages, on each of which the person looks at other boxes for so long, and then at 12 Hz."""
    looks, notes = [], []
    for onset_s in (10, 21, 32, 43):
        times_s = onset_s + np.cumsum([0, *glances_s])
        looks += [*zip(times_s, times_s[1:], (7.5, 17), strict=False), (times_s[-1], onset_s + 8, 12)]
        notes.append(Annotation(onset_s, 8, "find 12Hz"))
    return Recording(Signal(250, CHANNELS), gazing(looks, 52, response_uv=response_uv), tuple(notes))


def test_a_slow_reader_gets_more_time_and_a_longer_look(settings):
    fitted = fit_reading([searching([2, 2])], PROFILE, settings)
    assert fitted == pytest.approx({"reading_s": 3.5, "look_s": 2.6}, abs=0.4)
    assert with_profile(settings, Profile(decoder="adaptive", settings={"speller": fitted})).speller.look_s > 2


def test_a_quick_one_keeps_the_defaults(settings):
    own = settings.speller
    assert fit_reading([searching([0.4])], PROFILE, settings) == {"reading_s": own.reading_s, "look_s": own.look_s}


def test_nothing_is_fitted_where_the_gaze_cannot_be_followed(settings):
    assert fit_reading([searching([1], response_uv=0)], PROFILE, settings) == {}


def test_a_search_asks_for_a_letter_of_its_box_and_is_no_trial_for_the_decoder():
    steps = list(protocol.search_steps(TARGETS_HZ, {"find": "{}"}, np.random.default_rng(0)))
    for step in steps[1::2]:
        (box,) = (box for box in step.scene.boxes if step.scene.message in box.labels)
        assert step.cue == f"find {box.frequency_hz:g}Hz"
    assert len(steps) == 8 and not read_cues(searching([]))
