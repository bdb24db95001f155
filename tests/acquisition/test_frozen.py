import time
from types import SimpleNamespace

import numpy as np
import pytest

from bci_online.engine import Engine
from bci_online.events import Fault, Selection, from_outside
from bci_online.recording.read import read_recording
from benchmarks.rigs.robot_run import driving
from tests.acquisition.listening import needs_pty
from tests.devices.robot.brick_emulator import Brick
from tests.signals import TARGETS_HZ, engine_for, gazing, only

pytestmark = pytest.mark.slow


def frozen(loop_s, from_s=10, to_s=22):
    """A steady look at 12 Hz, in which the last `loop_s` go round for a while."""
    samples_uv, first, count = gazing([(0, 32, 12)], 32), 250 * from_s, 250 * (to_s - from_s)
    samples_uv[:, first : first + count] = samples_uv[
        :, first - round(250 * loop_s) + np.arange(count) % round(250 * loop_s)
    ]
    return samples_uv


@pytest.mark.parametrize("loop_s", [0.04, 0.5, 1, 2, 8])
def test_eeg_that_goes_round_is_a_stall_until_new_eeg_comes(settings, loop_s):
    events = list(engine_for(settings).replay(frozen(loop_s)))
    stall, resumed = only(Fault, events)
    assert (stall.kind, resumed.kind) == ("stall", "resumed")
    assert 10 < stall.time < 12.8 and 22 < resumed.time < 23
    assert not from_outside(stall) and not from_outside(resumed)
    times_s = np.array([selection.time for selection in only(Selection, events)])
    assert not ((times_s >= stall.time) & (times_s < resumed.time)).any()
    assert (times_s > resumed.time).any()


def test_lost_packets_do_not_hide_it(settings):
    samples_uv = frozen(1)
    samples_uv[:, np.random.default_rng(0).random(8000) < 0.03] = np.nan
    assert 10 < only(Fault, engine_for(settings).replay(samples_uv))[0].time < 13


@pytest.mark.parametrize("name", ["blinks/eeglab/eeglab_data.set", "ssvep/mamem/p03-ai.edf"])
def test_overlapping_trials_and_a_railed_amplifier_repeat_but_are_not_frozen(settings, data, name):
    recording = read_recording(data / name)
    engine = Engine(recording.signal, TARGETS_HZ, settings.changed({"switch": {"mode": "key"}}))
    assert "stall" not in [fault.kind for fault in only(Fault, engine.replay(recording.samples_uv))]


@needs_pty
def test_a_frozen_sender_stops_the_robot(tmp_path):
    with Brick() as brick, driving(brick, tmp_path) as (run, headset):
        outlet, bursts, sent_at = headset._outlet, [], []

        def in_a_loop(burst, stamp):
            bursts.append(burst if len(bursts) < 2 else bursts[-2])
            sent_at.append(time.monotonic())
            outlet.push_chunk(bursts[-1], stamp)

        headset._outlet = SimpleNamespace(push_chunk=in_a_loop)
        run.wait_for(lambda: any("again and again" in fault["message"] for fault in run.events("fault")))
        stop = run.wait_for(lambda: brick.stop_after(sent_at[2]))
        run.wait_for(lambda: len(bursts) > 14)
        assert brick.still_from() == stop.time
