from collections import Counter

import numpy as np
import pytest

from calibration.evaluation.cues import read_cues
from calibration.evaluation.scoring import score_windows
from calibration.fitting.blinks import fit_blinks
from calibration.guided import protocol
from stimuli.reports import Halted, Resumed
from tests.calibration.guided.obedient import obeyed_cue_app


def test_a_guided_run_takes_about_two_minutes_and_its_cues_match_the_eeg(settings):
    cue_app, targets_hz, spoken = obeyed_cue_app(settings), settings.speller.targets_hz, []
    steps = [*protocol.flicker_steps("speller", targets_hz, cue_app.phrases, None, np.random.default_rng(0))]
    protocol.perform([*steps, *protocol.blink_steps(cue_app.phrases)], cue_app, spoken.append)
    recording = cue_app.recording()
    cues = read_cues(recording)

    assert 110 < recording.duration_s < 150
    assert Counter(cue.frequency_hz for cue in cues) == {None: 1, **dict.fromkeys(targets_hz, 3)}
    assert [int(word) - 1 for word in spoken if word.isdigit()] == [targets_hz.index(c.frequency_hz) for c in cues[1:]]
    assert (
        score_windows(recording, cues, targets_hz, settings.changed({"decoder": {"name": "cca"}}), 4, 0.3).correct > 0.9
    )
    assert fit_blinks([recording])["max_gap_s"] == pytest.approx(1.4 * 0.5, abs=0.05)


def test_imagery_cues_are_balanced_and_nothing_flickers(settings):
    steps = list(protocol.imagery_steps(4, obeyed_cue_app(settings).phrases, 5, np.random.default_rng(0)))
    assert Counter(step.cue for step in steps) == {"rest": 20, "left": 5, "right": 5, "feet": 5, "tongue": 5}
    assert not any(step.scene.boxes for step in steps)


def test_a_scene_that_the_window_cut_short_is_shown_again_whole(settings):
    cue_app = obeyed_cue_app(settings)
    screen, news = cue_app._loop._screen, {1: Halted(), 6: Resumed(reopened=True)}
    poll = screen.poll
    screen.poll = lambda: [*(news.pop(time) for time in list(news) if time <= cue_app.feed.clock()), *poll()]
    cue_app.hold(protocol.boxes("speller", (7.5, 12), "", 0, flickers=True), 4, "7.5Hz")
    (cue,) = read_cues(cue_app.recording())
    assert (cue.onset_s, cue.duration_s) == pytest.approx((6.1, 4), abs=0.2)
