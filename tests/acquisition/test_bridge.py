import numpy as np
import pytest

from bci_online.events import Gap, Selection
from bci_online.signals.bridge import Bridge
from tests.signals import engine_for, gazing, only


def losing(samples_uv, share, size):
    lost = np.random.default_rng(0).random(samples_uv.shape[1]) < share
    return np.where(lost[np.arange(len(lost)) // size], np.nan, samples_uv)


def test_hum_runs_on_through_a_lost_packet():
    whole_uv = (
        30_000 + 200 * np.sin(2 * np.pi * 50 * np.arange(1000) / 256) + np.random.default_rng(0).normal(0, 2, 1000)
    )
    holed_uv = whole_uv.copy()
    holed_uv[600:612] = np.nan
    filled_uv, in_gap = Bridge(1, 256).push(holed_uv[None])
    assert np.abs(filled_uv - whole_uv).max() < 15
    assert not in_gap.any()


@pytest.mark.slow
def test_lost_packets_of_a_muse_s_size_spoil_no_look(settings):
    looks = [(6 * n + 2, 6 * n + 6, (7.5, 12, 17)[n % 3]) for n in range(9)]
    events = list(engine_for(settings).replay(losing(gazing(looks, 56), 0.03, 12)))
    assert not only(Gap, events)
    for start_s, end_s, frequency_hz in looks:
        assert {s.frequency for s in only(Selection, events) if start_s + 1 < s.time < end_s} == {frequency_hz}


def test_a_link_that_loses_most_packets_is_a_gap(settings):
    events = list(engine_for(settings).replay(losing(gazing([(5, 20, 12)], 20), 0.6, 2)))
    assert only(Gap, events)
    assert not only(Selection, events)
