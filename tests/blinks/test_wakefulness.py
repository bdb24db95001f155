"""A sleeper's strays keep nothing on and teach nothing, while slow people and those who never blink still type."""

from itertools import cycle

import numpy as np
import pytest

from bci_online.blinks.wakefulness import Wakefulness
from bci_online.events import Keep, Rules, Selection, Switch, Toggle
from tests.signals import TARGETS_HZ, engine_for, gazing, only


def live(settings, looks_at_s, frequencies_hz, seconds, blinks_s=()):
    """Switched on at the start, with an app that keeps every selection. Gives the events and when lessons came."""
    engine = engine_for(settings, switch="blink")
    looks = [(at_s, at_s + 2.5, hz) for at_s, hz in zip(looks_at_s, cycle(frequencies_hz))]
    samples_uv = gazing(looks, seconds, blinks_s=blinks_s)
    lessons_s, learn = [], engine.decoder.learn
    engine.decoder.learn = lambda seen: (lessons_s.append(engine.samples / 250), learn(seen))
    events = engine.steer(Rules(0.5, 1, 5)) + engine.steer(Toggle())
    for chunk in np.array_split(samples_uv, seconds, axis=1):
        events += (found := engine.push(chunk))
        for selection in only(Selection, found):
            engine.steer(Keep(selection.time))
    return events, lessons_s


def off_at_s(events):
    return [switch.time for switch in only(Switch, events) if not switch.active]


@pytest.mark.slow
def test_strays_after_the_last_blink_neither_keep_the_system_on_nor_teach(settings):
    events, lessons_s = live(settings, [8, *range(35, 180, 20)], [12], 180, blinks_s=range(3, 20, 4))
    assert len(only(Selection, events)) >= 6 and len(lessons_s) == 1 and lessons_s[0] < 20
    assert len(off_at_s(events)) == 1 and off_at_s(events)[0] <= 19 + 150


@pytest.mark.slow
def test_what_was_selected_during_a_doze_is_not_learnt_on_waking(settings):
    events, lessons_s = live(settings, [30, 50, 70, 110], [12], 125, blinks_s=range(95, 125, 4))
    assert len(only(Selection, events)) == 4 and len(lessons_s) == 1 and lessons_s[0] > 110


@pytest.mark.slow
@pytest.mark.parametrize(
    ("every_s", "frequencies_hz", "blinks_s"),
    [(40, [12], range(5, 220, 15)), (30, TARGETS_HZ, ()), (5, [12], ())],
    ids=["slow", "slow and never blinks", "never blinks and drives straight on"],
)
def test_someone_who_is_awake_stays_on_and_teaches(settings, every_s, frequencies_hz, blinks_s):
    events, lessons_s = live(settings, range(5, 215, every_s), frequencies_hz, 220, blinks_s)
    assert not off_at_s(events) and len(lessons_s) >= len(only(Selection, events)) - 5 > 0


def test_one_rhythm_and_its_half_prove_nothing_but_three_frequencies_do():
    wakefulness = Wakefulness()
    for time_s, hz in zip(range(20, 200, 20), cycle([10.3, 10.7, 5.45, 10.5])):
        wakefulness.selected(time_s, hz)
    assert wakefulness.seen_s == 0
    wakefulness.selected(200, 7.7)
    wakefulness.selected(220, 13.1)
    assert wakefulness.seen_s == 180


def test_the_odd_blink_of_closed_eyes_proves_nothing():
    wakefulness = Wakefulness()
    for time_s in (30, 35, 90, 140, 150):
        wakefulness.blinked(time_s)
    assert wakefulness.seen_s == 0
