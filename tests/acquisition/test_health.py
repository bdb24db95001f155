import numpy as np
import pytest

from bci_online.acquisition.health import Health
from bci_online.events import Electrode, Selection
from tests.signals import engine_for, gazing, only

TIMES_S = np.arange(5000) / 250


def health_after(samples_uv):
    health = Health(len(samples_uv), 250, 50)
    for start in range(0, samples_uv.shape[1] - 30, 31):
        health.push(block := samples_uv[:, start : start + 31], block, np.zeros(len(block), bool))
    return health


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault_uv", "condition"),
    [(0, "flat"), (187_500, "railed"), (np.nan, "missing"), (np.random.default_rng(1).normal(0, 300, 2000), "noisy")],
)
def test_a_faulty_electrode_is_dropped_with_a_notice_and_taken_back(settings, fault_uv, condition):
    samples_uv = gazing([(7, 11, 12)], 20)
    samples_uv[2, 1000:3000] = fault_uv
    events = list(engine_for(settings).replay(samples_uv))
    dropped, *_, back = notices = only(Electrode, events)
    assert {notice.channel for notice in notices} == {"O1"}
    assert (dropped.condition, back.condition) == (condition, "good")
    assert 4 < dropped.time < 5.5 and 12 < back.time < 14.5
    assert {selection.frequency for selection in only(Selection, events)} == {12}


def test_noise_and_mains_are_measured_in_microvolts_rms():
    waves = np.sqrt(2) * np.sin(2 * np.pi * np.outer([16, 50], TIMES_S))
    health = health_after(waves * [[20], [80]] + 30_000)
    assert health.noise_uv == pytest.approx([20, 0], abs=1)
    assert health.mains_uv == pytest.approx([0, 80], abs=1)
    assert health.conditions == ["good", "mains"]


def test_blinks_condemn_no_electrode(settings):
    assert not only(Electrode, engine_for(settings).replay(gazing([], 20, blinks_s=[3, 3.4, 3.8, 9, 12, 12.3])))


def test_the_only_channel_with_a_response_is_not_noisy():
    samples_uv = gazing([], 20) / 6
    samples_uv[3] += 20 * np.sin(2 * np.pi * 10 * TIMES_S)
    assert set(health_after(samples_uv).conditions) == {"good"}
