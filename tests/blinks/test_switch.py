from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_online.blinks.switch import Switcher, start_target, start_targets
from bci_online.errors import InputError
from bci_online.events import Gesture, Mode, Selection, Switch
from devices.speller import grid
from tests.signals import TARGETS_HZ, engine_for, gazing, only

LOOK = 0  # in a script: a selection; other numbers are runs of blinks


def switcher(settings, **changes):
    return Switcher(settings.changed({"switch": changes}).switch)


def play(switch, script, until, since=0):
    """The script maps whole seconds to what happens then."""
    events = []
    for time in range(since, until):
        if script.get(time):
            events += switch.gesture(Gesture(time, script[time]))
        elif time in script and switch.state != "off":
            events += switch.selected(time)
        events += switch.tick(time)
    return events


def states(events):
    return [(event.time, event.state) for event in only(Mode, events)]


def wary(settings, **changes):
    switch = switcher(settings, **changes)
    play(switch, {0: 2, 20: 2, 40: 2}, 60)
    return switch


def test_a_double_and_a_look_switch_on_and_a_double_and_a_look_away_switch_off(settings):
    events = play(switcher(settings), {1: 2, 4: LOOK, 20: 2}, 40)
    assert states(events) == [(1, "calling"), (4, "on"), (20, "leaving"), (30, "off")]
    assert only(Switch, events) == [Switch(4, True), Switch(30, False)]


def test_a_chance_double_switches_nothing(settings):
    events = play(switcher(settings), {1: 2, 20: 2, 22: LOOK, 30: 2, 35: LOOK}, 90)
    assert only(Switch, events) == [Switch(22, True)]


def test_the_start_box_stops_flickering_however_the_doubles_go_on(settings):
    assert states(play(switcher(settings), dict.fromkeys(range(0, 20, 3), 2), 21)) == [(0, "calling"), (20, "off")]


def test_a_resting_person_is_left_in_peace_after_three_calls(settings):
    switch = switcher(settings)
    events = play(switch, dict.fromkeys(range(0, 3600, 60), 2), 3600)
    assert [time for time, state in states(events) if state == "calling"] == [0, 60, 120]
    assert switch.wary
    assert only(Gesture, events)[-1].action is None


@pytest.mark.parametrize("script", [{70: 2, 74: 2}, {74: 3}, {74: 4}])
@pytest.mark.parametrize("gestures", [{2: "switch"}, {2: "switch", 3: "delete", 4: "stop"}])
def test_a_clearer_gesture_still_calls_and_an_answer_restores_trust(settings, script, gestures):
    events = play(wary(settings, gestures=gestures), {**script, 76: LOOK, 80: 2, 100: 2}, 101, since=60)
    assert states(events) == [(74, "calling"), (76, "on"), (80, "leaving"), (90, "off"), (100, "calling")]


def test_unanswered_calls_are_forgotten_after_three_calm_minutes(settings):
    assert states(play(wary(settings), {225: 2}, 226, since=60)) == [(225, "calling")]


def test_repeating_the_double_does_not_keep_a_person_on(settings):
    assert states(play(switcher(settings), {0: 2, 1: LOOK, 10: 2, 14: 2, 18: 2}, 21))[-1] == (20, "off")


def test_a_longer_run_switches_off_when_a_false_selection_cancelled_the_leaving(settings):
    events = play(switcher(settings), {0: 2, 1: LOOK, 5: 3, 20: 2, 22: LOOK, 25: 3}, 30)
    assert only(Switch, events) == [Switch(1, True), Switch(25, False)]


@given(st.dictionaries(st.integers(0, 99), st.sampled_from([LOOK, 2, 3, 4])))
def test_no_history_locks_a_person_on_or_off(settings, history):
    switch = switcher(settings)
    play(switch, history, 107)
    play(switch, {110: 2, 113: 2, 115: LOOK}, 116, since=107)
    assert switch.state == "on"
    play(switch, {120: 2}, 131, since=116)
    assert switch.state == "off"


def test_without_confirmation_a_double_toggles(settings):
    assert states(play(switcher(settings, confirm=False), {1: 2, 5: 3, 9: 2}, 30)) == [(1, "on"), (9, "off")]


def test_other_gestures_act_only_while_on(settings):
    events = play(switcher(settings, gestures={2: "switch", 3: "delete"}), {0: 3, 2: 2, 4: LOOK, 6: 3, 8: 4}, 9)
    assert [gesture.action for gesture in only(Gesture, events)] == [None, "switch", "delete", None]


@pytest.mark.parametrize("mode", ["key", "none"])
def test_blinks_do_not_switch_in_the_other_modes(settings, mode):
    assert play(switcher(settings, mode=mode), {1: 2}, 30) == [Gesture(1, 2)]


def test_the_start_box_is_under_15_hz_and_clear_of_alpha(settings):
    assert start_target((17, 13, 21), settings.switch) == 1
    assert start_target((10, 7.5, 30), settings.switch) == 1
    assert start_target((5.45, 8.57, 10, 12), settings.switch) == 1
    with pytest.raises(InputError, match="under 15 Hz"):
        start_target((17, 21), settings.switch)
    with pytest.raises(InputError, match="not a target"):
        start_target((7.5, 10), settings.changed({"switch": {"start_hz": 9}}).switch)


@pytest.mark.parametrize("mode", ["key", "none"])
def test_the_start_box_need_not_fit_where_no_blink_can_call_it(settings, mode):
    assert engine_for(settings.changed({"switch": {"start_hz": 9}}), switch=mode).start_target == 0


@pytest.mark.parametrize("answered", [True, False])
def test_only_the_start_box_answers_a_call_and_the_answer_selects_nothing(settings, answered):
    engine = engine_for(settings, switch="blink")
    gaze_hz = TARGETS_HZ[engine.start_target] if answered else 17
    events = list(engine.replay(gazing([(7, 9.5, gaze_hz)], 20, blinks_s=[5, 5.4])))
    assert [event.active for event in only(Switch, events)] == [True] * answered
    assert not only(Selection, events)


def starts_of(switch, script, until, deaf=None, blinks_seen=True):
    """A person who answers the start box after 3 s, unless it flickers at the target `deaf`. Gives what they saw."""
    seen, since = [], 0
    for time in range(until):
        events = switch.gesture(Gesture(time, script[time])) if time in script else []
        if switch.state == "calling" and time - since == 3 and switch.start_target != deaf:
            events += switch.selected(time)
        events += switch.tick(time, blinks_seen)
        for mode in only(Mode, events):
            since = time
            seen.append((time, switch.start_target if mode.state == "calling" else mode.state))
    return seen


def test_an_unanswered_start_box_changes_frequency_and_an_answered_one_keeps_it(settings):
    switch = Switcher(settings.switch, (3, 2, 1))
    seen = starts_of(switch, {0: 2, 20: 2, 30: 2, 50: 2}, 52, deaf=3)
    assert seen == [(0, 3), (10, "off"), (20, 2), (23, "on"), (30, "leaving"), (40, "off"), (50, 2)]


@pytest.mark.parametrize(
    ("deaf", "seen"),
    [
        (None, [(2, 3), (5, 2), (8, "on")]),
        (3, [(2, 3), (12, "off"), (27, 2), (30, 1), (33, "on")]),
        (2, [(2, 3), (5, 2), (15, 1), (18, "on")]),
    ],
)
@pytest.mark.parametrize("changes", [{"mode": "gaze"}, {"gestures": {2: "undo"}}, {}])
def test_the_gaze_alone_switches_on_by_answering_two_frequencies(settings, changes, deaf, seen):
    switch = Switcher(settings.changed({"switch": changes}).switch, (3, 2, 1))
    assert starts_of(switch, {}, 60, deaf, blinks_seen=bool(changes)) == seen


def offers(switch, since, until, blinks_seen=False):
    modes = [mode for time in range(since, until) for mode in switch.tick(time, blinks_seen)]
    assert not only(Switch, modes)
    return [mode.time for mode in modes if mode.state == "calling"]


def test_an_offer_that_nobody_answers_comes_less_and_less_often(settings):
    times = offers(switcher(settings, mode="gaze"), 0, 900)
    assert [later - earlier - 10 for earlier, later in pairwise(times)] == [15, 15, 15, 30, 60, 120, 180, 180, 180]


@pytest.mark.parametrize("mode", ["gaze", "blink"])
def test_a_sleepers_blink_brings_the_offer_at_once(settings, mode):
    switch = switcher(settings, mode=mode)
    last = offers(switch, 0, 1000)[-1]
    assert switch.state == "off" and 1000 - last < 170
    switch.blinked()
    assert offers(switch, 1000, 1100, blinks_seen=True) == [1000]


def test_someone_who_is_awake_gets_the_offers_at_the_usual_pace_and_no_faster(settings):
    switch = switcher(settings, mode="gaze")
    offers(switch, 0, 1000)
    times = []
    for time in range(1000, 1200, 5):
        switch.blinked()
        if time > 1000:
            switch.awake(5)
        times += offers(switch, time, time + 5)
    assert times == list(range(1000, 1200, 25))


def test_a_double_blink_during_an_offer_needs_only_one_look(settings):
    switch = Switcher(settings.switch, (3, 2, 1))
    assert starts_of(switch, {3: 2}, 8, blinks_seen=False) == [(2, 3), (5, "on")]


def test_a_call_by_blinking_works_in_every_state(settings):
    events = play(switcher(settings, gestures={3: "call"}), {0: 3, 2: 2, 3: 3, 4: LOOK, 6: 3}, 9)
    assert [gesture.action for gesture in only(Gesture, events)] == ["call", "switch", "call", "call"]


def test_a_system_that_is_always_on_keeps_its_start_box_through_a_rest(settings):
    switch = Switcher(settings.changed({"switch": {"mode": "none"}}).switch, (3, 2, 1))
    assert only(Switch, switch.rest(0)) == [Switch(0, False)]
    assert {mode.state for time in range(900) for mode in switch.tick(time)} == {"calling"}
    assert only(Switch, switch.selected(901) + switch.selected(904)) == [Switch(904, True)]


def test_a_blink_too_many_still_calls(settings):
    assert play(switcher(settings, gestures={3: "call"}), {0: 4}, 1) == [Gesture(0, 4, "call")]


def test_where_a_key_is_the_switch_blinks_end_a_rest_but_not_what_the_key_switched_off(settings):
    switch = switcher(settings, mode="key")
    switch.toggle(0)
    switch.rest(0)
    assert states(play(switch, {200: 2, 203: LOOK, 210: 2}, 230)) == [(200, "calling"), (203, "on")]
    switch.toggle(230)
    assert not states(play(switch, {240: 2}, 260, since=230))


def test_the_start_frequencies_are_spread(settings):
    for targets_hz in (grid.TARGETS_HZ, settings.speller.targets_hz):
        starts_hz = sorted(targets_hz[target] for target in start_targets(targets_hz, settings.switch))
        assert len(starts_hz) == 3 and min(high - low for low, high in pairwise(starts_hz)) > 1.5


@pytest.mark.parametrize(
    ("mode", "starts", "blinks_seen", "off_at"),
    [("blink", (0,), True, [170]), ("gaze", (0,), False, [170]), ("key", (), True, []), ("blink", (), False, [])],
)
def test_two_idle_minutes_switch_off_only_those_who_can_switch_on_again(settings, mode, starts, blinks_seen, off_at):
    switch, events = Switcher(settings.changed({"switch": {"mode": mode}}).switch, starts), []
    switch.toggle(0)
    for time in range(400):
        events += switch.tick(time, blinks_seen) + (switch.selected(time) if time == 50 else [])
        if time <= 100:
            switch.awake(0)
    assert [event.time for event in only(Switch, events)] == off_at


def test_time_in_which_nothing_could_be_selected_is_not_idle(settings):
    switch = switcher(settings)
    switch.toggle(0)
    assert not [event for time in range(1000) for event in switch.tick(time, able=time < 100)]


def test_two_blinks_still_switch_when_the_settings_name_only_other_runs(settings):
    events = play(switcher(settings, gestures={3: "delete"}), {2: 2, 4: LOOK, 6: 3}, 9)
    assert [gesture.action for gesture in only(Gesture, events)] == ["switch", "delete"]


@pytest.mark.parametrize("decoder", [{"window_s": 10}, {"name": "cca", "sliding_s": 12}])
def test_the_start_box_waits_for_a_slow_decoder(settings, decoder):
    events = engine_for(settings, switch="blink", **decoder).replay(gazing([(6, 20, 7.5)], 22, blinks_s=[5, 5.4]))
    assert [event.active for event in only(Switch, events)] == [True]


@pytest.mark.slow
@pytest.mark.parametrize(("railed", "first_offer_s"), [(True, 5), (False, 90)])
def test_the_start_box_offers_itself_when_no_blink_can_be_seen(settings, railed, first_offer_s):
    samples_uv = gazing([], 95)
    samples_uv[:2] = 187_500 if railed else samples_uv[:2]
    first = only(Mode, engine_for(settings, switch="blink").replay(samples_uv))[0]
    assert (first.state, first.time) == ("calling", pytest.approx(first_offer_s, abs=0.5))
