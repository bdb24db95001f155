import pytest

from bci_online.errors import InputError
from bci_online.recording.read import read_recording
from calibration.studies import study as study_module
from calibration.studies.material import StudyRecording
from calibration.studies.people import people_of
from calibration.studies.recipe import load_recipe
from calibration.studies.report import summary
from calibration.studies.study import run_study
from calibration.studies.trials import gather
from tests.calibration.studies.made import flicker, imagery, runs_of

pytestmark = pytest.mark.slow


def studied(runs, name, settings, changes=None, only=None, **options):
    recipe = load_recipe(name, changes)
    if only:
        recipe = recipe.model_copy(update={"pipelines": {key: recipe.pipelines[key] for key in only}})
    return run_study(gather(runs, recipe, settings), recipe, settings, **options)


def real(paths):
    paths = sorted(paths)
    return [
        StudyRecording(path.name, person, read_recording(path))
        for path, person in zip(paths, people_of(paths), strict=True)
    ]


def test_all_classes_three_and_pairs_are_each_scored(settings):
    runs = runs_of(flicker(0, (2, 6, 10, 20)))
    results = studied(runs, "sayilgan-2020", settings, {"classifiers": "bayes-gaussian"}, ["spectral"]).results
    assert [(one.task, len(one.figures), summary(one)["chance"]) for one in results] == [
        ("all", 1, 1 / 4),
        ("three", 1, 1 / 3),
        ("pairs", 6, 1 / 2),
    ]
    assert min(one.nested for one in results) > 0.8
    # The paper's figure for seven classes says nothing of four.
    assert [one.paper for one in results] == [None, pytest.approx(0.7973), None]


def test_figures_are_means_over_people_with_wilsons_interval(settings):
    runs = runs_of(imagery(0, repeats=5)) + runs_of(imagery(1, repeats=15, depth=0), person="p2")
    result = studied(runs, "imagery", settings).results[0]
    able, unable = result.figures
    assert (able.nested, able.baseline) == (1, 1)
    assert result.nested == pytest.approx((1 + unable.nested) / 2)
    # Newcombe 1998 gives the lower end for no error in n trials as n / (n + 1.96²).
    assert studied(runs[:1], "imagery", settings).results[0].interval == pytest.approx((10 / 13.8416, 1), abs=1e-4)


def test_a_pooled_pipeline_is_one_model_scored_for_each_person(settings):
    runs = runs_of(imagery(0)) + runs_of(imagery(1), person="p2")
    result = studied(runs, "degirmenci-2023", settings, {"classifiers": "svm-linear"}, ["spectral"]).results[0]
    assert [len(evaluation.rows) for evaluation in result.evaluations] == [16]
    assert [(row.person, row.trials, row.nested) for row in result.figures] == [("p1", 8, 1), ("p2", 8, 1)]


@pytest.mark.parametrize("eyes_uv", [0, 40])
def test_a_study_warns_only_when_the_eyes_give_the_labels_away(settings, caplog, eyes_uv):
    eyes = studied(runs_of(imagery(0, repeats=10, eyes_uv=eyes_uv)), "imagery", settings).eyes
    assert eyes.explain == ("Eye movement alone explains the labels" in caplog.text) == bool(eyes_uv)


def test_without_pytorch_the_rest_of_a_recipe_runs(settings, caplog, monkeypatch):
    monkeypatch.setattr(study_module, "has_cnn", lambda: False)
    assert [one.pipeline for one in studied(runs_of(imagery(0)), "erkan-2018", settings).results] == ["ada"]
    assert 'pip install ".[cnn]"' in caplog.text
    with pytest.raises(InputError, match=r"\[cnn\]"):
        studied(runs_of(imagery(0)), "erkan-2018", settings, only=["cnn"])


def test_real_imagery_is_decoded_and_falls_to_chance_when_shuffled(data, settings):
    runs = real((data / "imagery").glob("*.edf"))
    study = studied(runs, "imagery", settings)
    assert study.ranking[0].nested >= 0.66
    assert study.eyes.explain and study.eyes.accuracy > 0.7
    shuffled = studied(runs, "imagery", settings, shuffle=True)
    assert not shuffled.eyes.explain
    assert [result.nested for result in shuffled.results] == pytest.approx([0.5, 0.5], abs=0.06)


def test_the_untrained_decoder_knows_the_real_avi_trials(data, settings):
    runs = real((data / "ssvep" / "avi").glob("*singletarget.mat"))
    seven, three = studied(
        runs, "sayilgan-2020", settings, {"classifiers": "lda", "tasks": "all,three"}, ["spectral"]
    ).results
    assert (seven.trials, three.trials) == (92, 40)
    assert summary(seven)["baseline"] == pytest.approx(0.86, abs=0.03)
    assert summary(three)["baseline"] == pytest.approx(0.98, abs=0.03)
