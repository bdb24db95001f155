from itertools import cycle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from bci_online import events
from bci_online.engine import Engine
from bci_online.errors import InputError
from bci_online.events import Gap, Rules, Selection, Switch, from_json, to_json
from bci_online.signals.channels import Signal
from tests.signals import CHANNELS, TARGETS_HZ, engine_for, gazing, only

EVENTFUL = gazing([(6, 10, 7.5), (11, 15, 12), (18, 22, 17)], 24, blinks_s=(3, 3.4, 16))
EVENTFUL[:, 4200:4300] = np.nan
EVENTFUL[2, 2500:3000] = 0
INPUTS = [(2777, events.Prior((0.2, 0.7, 0.1))), (5701, events.Toggle())]


def selected(engine, samples_uv, inputs=()):
    return only(Selection, engine.replay(samples_uv, inputs))


@pytest.mark.slow
@pytest.mark.parametrize("decoder", [{"name": "adaptive"}, {"name": "mec"}, {"name": "cca", "window_s": 1.7}])
@examples(max_examples=8)
@given(sizes=st.lists(st.integers(1, 700), min_size=1))
def test_events_do_not_depend_on_how_samples_arrive(settings, decoder, sizes):
    engine, found, chunk_sizes = engine_for(settings, switch="blink", **decoder), [], cycle(sizes)
    for sample, given_input in [*INPUTS, (EVENTFUL.shape[1], None)]:
        while engine.samples < sample:
            found += engine.push(EVENTFUL[:, engine.samples : min(sample, engine.samples + next(chunk_sizes))])
        found += engine.steer(given_input) if given_input else []
    assert {type(event) for event in found} >= {Selection, Switch, Gap, events.Blink, events.Electrode}
    assert found == list(engine_for(settings, switch="blink", **decoder).replay(EVENTFUL, INPUTS))


@pytest.mark.parametrize("name", ["adaptive", "mec", "cca"])
@pytest.mark.parametrize("rate_hz", [125, 256, 500, 2000])
def test_any_rate_selects_the_gaze_and_nothing_at_rest(settings, name, rate_hz):
    found = selected(engine_for(settings, rate_hz, name=name), gazing([(8, 12, 17)], 20, rate_hz) + 20_000)
    assert {selection.frequency for selection in found} == {17}
    assert 8 < found[0].time < 12
    assert found[-1].time < 14


def test_paced_rounds_have_a_fixed_length_and_abstain_at_rest(settings):
    found = selected(engine_for(settings, name="mec", window_s=2), gazing([(0, 5, 12), (10, 12.5, 7.5)], 20))
    assert [(selection.time, selection.frequency) for selection in found] == [(2.5, 12), (5, 12), (12.5, 7.5)]


def test_a_paced_round_is_timed_from_when_the_screen_really_began_it(settings):
    found = selected(engine_for(settings, name="mec", window_s=2), gazing([(0, 3, 12)], 4), [(40, events.Onset(25))])
    assert [selection.time for selection in found] == [2.6]


def test_a_target_that_a_prior_rules_out_can_still_be_selected(settings):
    found = selected(engine_for(settings), gazing([(5, 10, 17)], 10), [(0, events.Prior((1, 0, 0)))])
    assert {selection.frequency for selection in found} == {17}


def test_the_space_bar_switches_on_and_off(settings):
    inputs = [(1000, events.Toggle()), (2500, events.Toggle())]
    found = list(engine_for(settings, switch="key", name="mec").replay(gazing([(0, 16, 12)], 16), inputs))
    assert only(Switch, found) == [Switch(4, True), Switch(10, False)]
    assert only(Selection, found)
    assert all(4 < selection.time <= 10 for selection in only(Selection, found))


@pytest.mark.parametrize("decoder", [{"name": "adaptive"}, {"name": "mec"}, {"name": "cca", "window_s": 2}])
def test_a_brake_discards_the_evidence_that_was_about_to_select(settings, decoder):
    looks = [(5, 12, 12)]
    due_s = selected(engine_for(settings, **decoder), gazing(looks, 12))[0].time
    found = list(engine_for(settings, **decoder).replay(gazing(looks, 12, blinks_s=(due_s - 0.9, due_s - 0.5))))
    (brake,) = only(events.Brake, found)
    assert brake.time < due_s
    # No decoder selects on less than a second of EEG.
    assert only(Selection, found)[0].time >= brake.time + 1


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e300, 187_500])
def test_no_window_that_spans_a_gap_or_a_railed_stretch_is_decoded(settings, bad):
    samples_uv = gazing([(0, 15, 12)], 15)
    samples_uv[:, 1400:1500] = bad
    found = selected(engine_for(settings, name="cca", window_s=2), samples_uv)
    assert [selection.time for selection in found if not 7.5 < selection.time < 12.5] == [2.5, 5, 12.5, 15]


def test_a_loss_of_a_few_samples_is_bridged(settings):
    samples_uv = gazing([(0, 10, 12)], 10) + 4000
    samples_uv[:, 1400:1405] = np.nan
    found = list(engine_for(settings, name="cca", window_s=2).replay(samples_uv))
    assert [selection.time for selection in only(Selection, found)] == [2.5, 5, 7.5, 10]
    assert not only(Gap | events.Electrode, found)


@pytest.mark.parametrize(
    ("targets_hz", "message"),
    [
        ((10, 70), "70 Hz is too high for EEG sampled at 125 Hz"),
        ((10, 10.001), "given twice"),
        ((17, 21), "under 15 Hz"),
    ],
)
def test_impossible_targets_are_refused(settings, targets_hz, message):
    with pytest.raises(InputError, match=message):
        Engine(Signal(125, CHANNELS), targets_hz, settings)


def test_with_no_posterior_channel_it_still_finds_blinks(settings):
    found = list(Engine(Signal(250, CHANNELS[:2]), TARGETS_HZ, settings).replay(gazing([], 8, blinks_s=[5])[:2]))
    assert [blink.time for blink in found] == pytest.approx([5], abs=0.05)


def test_events_and_inputs_survive_json(settings):
    items = [*engine_for(settings, switch="blink").replay(EVENTFUL), *(given for _, given in INPUTS)]
    assert [from_json(to_json(item)) for item in items] == items


def test_forced_rounds_select_from_noise_but_not_from_dead_electrodes(settings):
    def selections(samples_uv, rules):
        return len(only(Selection, engine_for(settings, name="cca", window_s=2).replay(samples_uv, [(0, rules)])))

    noise_uv = gazing([], 10)
    assert (selections(noise_uv, Rules()), selections(noise_uv, Rules(forced=True))) == (0, 4)
    assert selections(0 * noise_uv, Rules(forced=True)) == 0


def test_a_double_blink_switches_forced_rounds_off(settings):
    inputs = [(0, Rules(forced=True)), (1, events.Toggle())]
    engine = engine_for(settings, switch="blink", name="cca", window_s=2)
    found = list(engine.replay(gazing([], 25, blinks_s=(6, 6.4)), inputs))
    assert [switch.active for switch in only(Switch, found)] == [True, False]
    assert len(only(Selection, found)) == 2  # at 2.5 s and 5 s
