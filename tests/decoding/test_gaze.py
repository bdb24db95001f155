"""An app's rules for a look, through the engine, on a strong response that a decoder finds at once."""

import numpy as np
import pytest

from bci_online.apps.robot import RobotApp
from bci_online.apps.speller import SpellerApp
from bci_online.decoding.catalogue import DECODERS
from bci_online.decoding.decoder import Verdict
from bci_online.decoding.gaze import Gaze
from bci_online.events import Brake, Page, Rules, Selection
from benchmarks.closed_loop import Case, measure
from tests.signals import TARGETS_HZ, engine_for, gazing, only

pytestmark = pytest.mark.slow


@pytest.fixture
def spelt(settings):
    def run(looks, seconds, inputs=(), speller=None, seed=0, **decoder):
        rules = SpellerApp(settings.changed({"speller": speller or {}}), TARGETS_HZ, None).rules
        samples_uv = gazing(looks, seconds, response_uv=8, seed=seed)
        found = engine_for(settings, **decoder).replay(samples_uv, [(0, rules), *inputs])
        return [(each.time, each.frequency) for each in only(Selection, found)]

    return run


@pytest.mark.parametrize("decoder", [{}, {"name": "cca"}, {"name": "mec", "window_s": 1}])
@pytest.mark.parametrize("hold_s", [5, 8])
def test_a_gaze_that_stays_selects_again_only_after_the_longer_hold(spelt, decoder, hold_s):
    gaps_s = np.diff([time for time, _ in spelt([(0, 32, 12)], 32, speller={"hold_s": hold_s}, **decoder)])
    assert len(gaps_s) >= 2
    assert hold_s <= gaps_s.min() <= gaps_s.max() <= hold_s + 1.5


def test_a_look_away_and_back_selects_the_same_box_sooner(spelt):
    (first_s, _), (second_s, _) = spelt([(8, 10.2, 12), (11.7, 15, 12)], 15)
    assert 11.7 < second_s < first_s + 4.5


def test_a_gaze_that_lingered_does_not_hold_up_the_next_box(spelt):
    (_, first), (time_s, second) = spelt([(8, 13, 12), (13, 17, 17)], 17)
    assert (first, second) == (12, 17) and time_s < 15.5


@pytest.mark.parametrize("name", ["adaptive", "cca"])
def test_reading_the_boxes_one_by_one_selects_nothing(spelt, settings, name):
    looks = [(8 + at, 9 + at, TARGETS_HZ[at % 4]) for at in range(24) if at % 4 < 3]
    assert not [each for seed in range(4) for each in spelt(looks, 32, seed=seed, name=name)]
    assert spelt(looks, 32, speller={"look_s": 0, "hold_s": 0}, name=name, sliding_s=1, dwell_s=0.25)


def test_no_look_counts_during_the_reading_time(spelt):
    looks = [(8, 10.2, 12), (10.2, 20, 17)]
    quick, slow = (spelt(looks, 18, speller={"reading_s": seconds}) for seconds in (0.5, 4))
    assert quick[1][0] < quick[0][0] + 3
    assert slow[1][0] > slow[0][0] + 5


@pytest.mark.parametrize("before_s", [0.1, 0.5, 1.2])
def test_a_gaze_at_a_page_that_goes_away_selects_nothing_on_the_next(spelt, before_s):
    assert not spelt([(10 - before_s, 13, 12)], 16, [(2500, Page())])
    assert spelt([(10 - before_s, 13, 12)], 16)


def test_a_decoder_that_says_nothing_of_the_gaze_still_selects(spelt, monkeypatch):
    class Sure:
        def __init__(self, task):
            pass

        push = begin = lambda *_: None

        def assess(self, prior):
            return Verdict((0, 1, 0), 1, True)

    monkeypatch.setitem(DECODERS, "sure", Sure)
    assert [frequency for _, frequency in spelt([], 8, name="sure")] == [12, 12]


@pytest.mark.parametrize("decoder", [{}, {"name": "cca"}, {"name": "mec", "window_s": 2}])
@pytest.mark.parametrize("blinks", [2, 28])
def test_after_a_brake_the_robot_gets_nothing_until_the_gaze_has_left(settings, decoder, blinks):
    samples_uv = gazing([(5, 45, 12), (55, 62, 12)], 62, blinks_s=12 + 0.4 * np.arange(blinks))

    def after_the_brake(rules):
        found = list(engine_for(settings, **decoder).replay(samples_uv, [(0, rules)]))
        assert len(only(Brake, found)) == blinks - 1
        # While the person looks away, a textbook decoder may take noise for another arrow.
        moves = [each for each in only(Selection, found) if each.frequency == 12 or each.time < 45]
        return [each.time for each in moves if each.time > only(Brake, found)[0].time]

    assert 55 < after_the_brake(RobotApp.rules)[0] < 60
    assert after_the_brake(Rules())[0] < 30


def test_after_a_brake_another_arrow_answers_at_once(settings):
    samples_uv = gazing([(5, 13, 12), (13, 18, 17)], 18, blinks_s=(12, 12.4))
    found = only(Selection, engine_for(settings).replay(samples_uv, [(0, RobotApp.rules)]))
    assert next((each.frequency, each.time < 16) for each in found if each.time > 12.6) == (17, True)


@pytest.mark.parametrize("looked_s", [0, 0.5, 1])
def test_a_brake_early_in_a_look_holds_that_arrow_too(settings, looked_s):
    samples_uv = gazing([(5, 9, 17), (12.6 - looked_s, 30, 12)], 30, blinks_s=(12, 12.4))
    found = only(Selection, engine_for(settings).replay(samples_uv, [(0, RobotApp.rules)]))
    assert {each.frequency for each in found if each.time < 12} == {17}
    assert not [each for each in found if each.time > 12.6]


def test_the_shortest_look_costs_a_strong_real_responder_few_keys(data, settings):
    """Among 36 close frequencies, a glance often favours a neighbour of the key that is looked at."""
    paths = sorted(data.glob("ssvep/nakanishi/p09-*.edf"))
    (tally,) = measure(paths, Case(36), Rules(*settings.speller.times_in("keyboard")))
    assert tally.right >= 0.95 * len(tally.looks_s) > 0


def test_after_a_brake_no_arrow_is_selected_while_the_gaze_may_still_be_on_the_held_one():
    gaze = Gaze(2)
    gaze.rules = Rules(brake_holds=True)
    for step in range(8):
        gaze.judge(Verdict((1, 0), 0, steady=0, gaze=(6, -3)), step / 4, 0.25, paced=False)
    gaze.braked(2)
    assert gaze.held == {0}
    # Noise favours the other arrow, but the held one shows as clearly as before.
    assert not gaze.judge(Verdict((1, 1), 1, True, gaze=(6, 6.5)), 2.25, 0.25, paced=False)[0].sure
    assert gaze.judge(Verdict((0, 1), 1, True, gaze=(-3, 6.5)), 2.5, 0.25, paced=False)[0].sure
