from dataclasses import replace

import numpy as np
import pytest

from bci_online.apps.robot import RobotApp
from bci_online.cli.builders import builder_for
from bci_online.decoding.profile import load_profile, save_profile
from bci_online.engine import Engine
from bci_online.errors import InputError
from bci_online.events import Selection
from bci_online.recording.read import read_recording
from calibration.studies.live import fit_imagery, fit_profile
from calibration.studies.recipe import load_recipe
from calibration.studies.study import run_study
from calibration.studies.trials import gather
from tests.calibration.studies.made import flicker, imagery, runs_of

pytestmark = pytest.mark.slow

FOUR = ("left", "right", "feet", "tongue")


@pytest.fixture(scope="module")
def profile(settings):
    return fit_imagery([imagery(0, FOUR, 2), imagery(1, FOUR, 2)], settings)[0]


def selections(profile, recording, settings, targets_hz=None, **decoder):
    settings = settings.changed({"switch": {"mode": "none"}, "decoder": {"name": "study", **decoder}})
    engine = Engine(recording.signal, targets_hz or profile.targets_hz, settings, profile, builder_for(profile))
    return [event for event in engine.replay(recording.samples_uv) if isinstance(event, Selection)]


def cue_at(recording, selection):
    """A second earlier, because the evidence lags the cue."""
    return [note.text for note in recording.annotations if note.onset_s <= selection.time - 1][-1]


def drive(profile, recording, settings):
    """Each cue under which the arena's robot moved, and the move."""
    now = [0.0]
    app, found = RobotApp(settings, profile.targets_hz, lambda: now[0]), selections(profile, recording, settings)
    for selection in found:
        now[0] = selection.time
        app.handle(selection)
    now[0] += 10
    moves = list(zip((cue_at(recording, selection) for selection in found), app.moves, strict=True))
    app.close()
    return moves


def saved(runs, name, settings, **changes):
    recipe = load_recipe(name, changes)
    recipe = recipe.model_copy(update={"pipelines": dict(list(recipe.pipelines.items())[:1])})
    material = gather(runs, recipe, settings)
    return fit_profile(material, run_study(material, recipe, settings), settings)


@pytest.mark.parametrize("rate_hz", [128, 250])
def test_each_movement_drives_its_own_way_on_any_headset(profile, settings, tmp_path, rate_hz):
    save_profile(profile, tmp_path / "profile.json")
    moves = drive(load_profile(tmp_path / "profile.json"), imagery(2, FOUR, 1, rate_hz), settings)
    assert set(moves) == {("left", "left"), ("right", "right"), ("feet", "back"), ("tongue", "forward")}


@pytest.mark.parametrize("window_s", [None, 2])
def test_rest_selects_nothing(profile, settings, window_s):
    assert selections(profile, imagery(3, depth=0), settings, window_s=window_s) == []


@pytest.mark.parametrize("gain", [0, np.nan, 20])
def test_a_dead_or_wild_electrode_selects_nothing(profile, settings, gain):
    recording = imagery(2, FOUR, 1)
    recording.samples_uv[1] *= gain
    assert selections(profile, recording, settings) == []


def test_targets_match_in_any_order_and_others_are_refused(profile, settings):
    recording = imagery(2, FOUR, 1)
    usual, reversed_ = (selections(profile, recording, settings, profile.targets_hz[::step]) for step in (1, -1))
    assert usual and [one.frequency for one in usual] == [one.frequency for one in reversed_]
    with pytest.raises(InputError, match="knows only the targets"):
        selections(profile, recording, settings, (13, 17))


@pytest.mark.parametrize(
    "damage",
    [
        {"candidate": {"features": "covariance", "reduction": "tangent", "classifier": "os.system"}},
        {"candidate": {"features": "time", "reduction": "none", "classifier": "lda"}},
        {"inputs": [[[1.0]], [[1.0, 2.0]]]},
        {"labels": [0, 1]},
        {"band_hz": [30, 8]},
        {"window_s": 0.001},
    ],
)
def test_a_damaged_profile_is_refused_before_it_drives(profile, settings, damage):
    with pytest.raises(InputError, match="damaged"):
        selections(profile.model_copy(update={"model": {**profile.model, **damage}}), imagery(2), settings)


def test_the_papers_features_drive_too(settings):
    profile, _ = saved(runs_of(imagery(0), imagery(1)), "degirmenci-2023", settings, classifiers="svm-linear")
    assert set(drive(profile, imagery(2, repeats=2), settings)) == {("left", "left"), ("right", "right")}


def test_pauses_stand_in_for_rest_and_without_either_nothing_is_saved(settings):
    def without_rest(recording, duration_s):
        notes = [replace(note, duration_s=duration_s) for note in recording.annotations if note.text != "rest"]
        return replace(recording, annotations=tuple(notes))

    assert "of 7 rests" in fit_imagery([without_rest(imagery(0), 4)], settings)[1]
    with pytest.raises(InputError, match="what rest is like"):
        fit_imagery([without_rest(imagery(0), 8)], settings)


def test_a_flicker_model_that_never_saw_rest_is_still_silent_there(settings):
    profile, _ = saved(runs_of(flicker(0)), "sayilgan-2020", settings, classifiers="logistic", tasks="all")
    looking = flicker(1, repeats=1)
    assert {one.frequency for one in selections(profile, looking, settings)} == {6, 10, 20}
    assert selections(profile, flicker(2, amplitude_uv=0), settings) == []


def test_the_summary_says_when_a_model_is_too_weak(settings):
    assert "too weak" in fit_imagery([imagery(0, depth=0), imagery(1, depth=0)], settings)[1]
    assert "too weak" not in fit_imagery([imagery(0), imagery(1)], settings)[1]


def test_real_imagery_moves_the_robot_in_a_run_that_it_was_not_trained_on(data, settings):
    *earlier, last = (read_recording(path) for path in sorted((data / "imagery").glob("p07-*.edf")))
    moves = drive(fit_imagery(earlier, settings)[0], last, settings)
    assert len(moves) >= 4
    assert np.mean([cue == move for cue, move in moves]) >= 0.75
