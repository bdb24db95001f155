import numpy as np
import pytest

from bci_online.errors import InputError
from bci_online.events import Selection
from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal
from calibration.evaluation.cues import Cue, cued_targets, parse_codes, read_cues
from calibration.evaluation.scoring import bits_per_minute, score_selections


@pytest.mark.parametrize(
    ("targets", "accuracy", "seconds", "rate"), [(4, 0.9598, 2, 50.80), (6, 1, 2, 77.55), (6, 1, 3, 51.70)]
)
def test_bits_per_minute_match_erkans_thesis(targets, accuracy, seconds, rate):
    assert bits_per_minute(targets, accuracy, seconds) == pytest.approx(rate, abs=0.01)


def test_chance_and_below_carry_no_bits():
    assert bits_per_minute(4, 0.25, 2) == bits_per_minute(4, 0, 2) == 0


def test_a_trial_is_judged_by_its_first_selection_from_a_second_after_its_onset():
    cues = [Cue(0, 30, None), Cue(30, 5, 13), Cue(40, 5, 17), Cue(50, 5, 13), Cue(60, 5, 17)]
    made = [(10, 0), (30.5, 1), (33, 0), (34, 1), (42, 0), (43, 1), (55.9, 0), (66.1, 1)]
    score = score_selections([Selection(time, (13, 17)[target], target) for time, target in made], cues, (13, 17))
    assert (score.correct, score.wrong, score.false_per_minute) == (0.5, 0.25, 2)
    assert score.latency_s == pytest.approx((3 + 5.9) / 2)


def test_cues_are_frequencies_rest_or_mapped_codes():
    texts = ["13Hz", "7,5 hz", " REST ", "Stimulus/S  1", "9.0", "selection/13Hz", "3"]
    notes = tuple(Annotation(index, 0, text) for index, text in enumerate(texts))
    cues = read_cues(Recording(Signal(100, ("Oz",)), np.zeros((1, 1000)), notes), parse_codes("1=7,5,9=rest"), 0.5)
    assert cues == [Cue(0, 0.5, 13), Cue(1, 0.5, 7.5), Cue(2, 0.5, None), Cue(3, 0.5, 7.5), Cue(4, 0.5, None)]
    assert cued_targets(cues) == (7.5, 13)


def test_a_wrong_code_map_shows_the_form():
    with pytest.raises(InputError, match="1=30,2=20,9=rest"):
        parse_codes("1:30")
