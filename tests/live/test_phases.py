"""The engine must be told the very phases and onsets that the screen draws."""

import numpy as np
import pytest

from bci_online import events
from stimuli import reports
from tests.live.test_loop import Rig, chunks
from tests.signals import TARGETS_HZ, engine_for, gazing, only


def onsets_told(rig, seconds):
    told, engine = [], rig.loop._pipeline.engine
    steer = engine.steer
    engine.steer = lambda given: told.append(given) or steer(given)
    rig.loop.run(seconds)
    return only(events.Onset, told)


def test_the_boxes_are_drawn_at_the_phases_that_the_engine_is_told(settings):
    rig = Rig(engine_for(settings), chunks(gazing([], 3)), {1: reports.FlickerOnset(epoch=0, time_s=0.8)})
    (onset,) = onsets_told(rig, 3)
    assert onset.sample == 200
    assert [box.phase for box in rig.scenes[-1].boxes] == pytest.approx([0, 0.35, 0.7])
    assert onset.phases == pytest.approx([0, 0.35, 0.7], abs=0.01)


def test_the_onset_of_a_flicker_that_has_since_restarted_is_ignored(settings):
    late = {8: reports.FlickerOnset(epoch=0, time_s=0.8)}
    rig = Rig(engine_for(settings), chunks(gazing([(4, 7, 12)], 9, response_uv=8)), late)
    assert not onsets_told(rig, 9)
    assert only(events.Selection, rig.heard)[0].time < 8


def test_a_flicker_that_runs_on_stays_in_phase_with_a_headset_whose_clock_drifts(settings):
    class Fast(Rig):
        def read(self):
            chunk = super().read()
            self.now -= 0.0003 * chunk.shape[1] / 250
            return chunk

    rig = Fast(
        engine_for(settings, switch="key"), chunks(gazing([], 100)), {1: reports.FlickerOnset(epoch=0, time_s=0.8)}
    )
    last = onsets_told(rig, 99)[-1]
    # The screen's time of the sample 99 s in, against the engine's. Uncorrected, they are 30 ms apart.
    drawn = np.add(np.multiply(TARGETS_HZ, 99 * 0.9997 - 0.8), [0, 0.35, 0.7])
    believed = np.multiply(TARGETS_HZ, 99 - last.sample / 250) + last.phases
    assert (believed - drawn) / TARGETS_HZ == pytest.approx([0] * 3, abs=0.004)
