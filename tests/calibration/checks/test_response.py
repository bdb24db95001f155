from itertools import cycle

import numpy as np
import pytest

from bci_online.recording.read import read_recording
from calibration.checks.response import measure_response, try_response
from calibration.evaluation.cues import Cue
from tests.calibration.guided.obedient import obeyed_cue_app


@pytest.mark.slow
@pytest.mark.parametrize("looks", [True, False])
def test_the_response_is_found_only_in_a_person_who_looks(settings, looks):
    response, *timing = try_response(obeyed_cue_app(settings, looks), settings, settings.speller.targets_hz, False)
    assert response.ok == looks
    assert ["is locked" in finding.text for finding in timing] == [True] * looks


def test_loose_timing_gets_a_remedy_but_does_not_fail_the_check(settings, monkeypatch):
    cue_app, errors_s = obeyed_cue_app(settings), cycle(np.linspace(-0.06, 0.06, 8))
    sample_at = cue_app.feed.sample_at
    monkeypatch.setattr(cue_app.feed, "sample_at", lambda time_s: sample_at(time_s + next(errors_s)))
    _, timing = try_response(cue_app, settings, settings.speller.targets_hz, False)
    assert timing.ok
    assert "is not locked" in timing.text
    assert "latency timer" in timing.remedy


def test_real_alpha_seldom_passes_for_a_response(settings, data):
    verdicts = []
    for path in sorted((data / "idle" / "eyes-closed").glob("*.edf")):
        recording = read_recording(path)
        rows = recording.signal.rows(recording.signal.posterior(settings.channels))
        verdicts += [measure_response(recording, rows, Cue(8 * n, 8, (8.57, 10, 12)[n % 3])).clear for n in range(9)]
    assert np.mean(verdicts) < 0.05
