from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from bci_online.errors import InputError
from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal
from calibration.studies.labels import parse_events
from calibration.studies.people import people_of
from calibration.studies.recipe import load_recipe
from calibration.studies.trials import gather
from tests.calibration.studies.made import flicker, imagery, runs_of


def renamed(recording, texts, **changes):
    notes = tuple(replace(note, text=texts.get(note.text, note.text), **changes) for note in recording.annotations)
    return replace(recording, annotations=notes)


@pytest.mark.parametrize(
    ("path", "person"),
    [
        ("p01-run04.edf", "p01"),
        ("S001R04.edf", "S001"),
        ("A03E.gdf", "A03"),
        ("Sub2_1_multitarget.mat", "Sub2"),
        ("5F-SubjectB-160309-5St-SGLHand-HFREQ.mat", "SubjectB"),
        ("sub-07_ses-2_task-imagery_eeg.edf", "sub-07"),
        ("Competition_train.mat.gz", "Competition"),
        ("ayşe_run2.edf", "ayşe"),
        ("ayşe/run2.edf", "ayşe"),
        ("ayşe/2026-03-01_10-00-00_calibrate.xdf", "ayşe"),
    ],
)
def test_a_files_name_tells_its_person(path, person):
    assert people_of([Path(path)]) == [person]


def test_other_rules_group_files_into_people():
    paths = [Path("a/x-left.edf"), Path("b/x-right.edf")]
    assert people_of(paths, "folder") == ["a", "b"]
    assert people_of(paths, "file") == ["x-left.edf", "x-right.edf"]
    assert people_of(paths, r"/(\w)-") == ["x", "x"]
    for rule in ("(", "nobody"):
        with pytest.raises(InputError, match="regular expression"):
            people_of(paths, rule)


def test_a_trial_is_cut_where_its_cue_and_the_skip_put_it(settings):
    notes = tuple(Annotation(5.0 * index, 4, text) for index, text in enumerate(["left", "right"] * 3))
    clock = Recording(Signal(100, ("C3",)), np.arange(3000.0)[None], notes)
    material = gather(runs_of(clock), load_recipe("erkan-2018", {"skip_s": 0.5}), settings)
    assert material.cut(material.view, material.trials)[2, 0].tolist() == list(range(1050, 1350))


def test_the_recipes_classes_are_used_where_the_files_have_them(settings):
    recipe = load_recipe("sayilgan-2021")
    assert gather(runs_of(flicker(0, (6, 7, 8.2, 10))), recipe, settings).classes == ("6Hz", "8.2Hz", "10Hz")
    assert gather(runs_of(flicker(0, (17, 13))), recipe, settings).classes == ("13Hz", "17Hz")
    with pytest.raises(InputError, match=r'no cue "6Hz".*13Hz, 17Hz'):
        gather(runs_of(flicker(0, (17, 13))), recipe, settings, insisted=["classes"])


def test_spellings_of_one_class_are_one_class(settings):
    other = renamed(flicker(1, (6.6667, 7.5)), {"6.6667Hz": "6,67 hz", "7.5Hz": "7.50HZ"})
    material = gather(runs_of(flicker(0, (6.6667, 7.5)), other), load_recipe("sayilgan-2021"), settings)
    assert (material.classes, len(material.trials)) == (("6.6667Hz", "7.5Hz"), 16)


def test_markers_are_mapped_to_classes(settings):
    runs = runs_of(renamed(imagery(0), {"rest": "T0", "left": "T1", "right": "T2"}))
    with pytest.raises(InputError, match=r"t0, t1, t2.*--events"):
        gather(runs, load_recipe("imagery"), settings)
    material = gather(runs, load_recipe("imagery"), settings, events=parse_events("T0=rest,T1=Left_Hand,T2=sing"))
    assert (material.classes, len(material.rests)) == (("left", "sing"), 8)


def test_markers_without_a_length_need_one(settings):
    runs = runs_of(renamed(flicker(0), {}, duration_s=0))
    with pytest.raises(InputError, match="--trial"):
        gather(runs, load_recipe("sayilgan-2021"), settings)
    assert gather(runs, load_recipe("sayilgan-2021"), settings, trial_s=5).view.length_s == 5


def test_a_copy_of_a_file_is_left_out(settings, caplog):
    copy = replace(imagery(0), samples_uv=imagery(0).samples_uv.round(1))
    assert len(gather(runs_of(imagery(0), imagery(1), copy), load_recipe("imagery"), settings).trials) == 16
    assert '"p1-run2" holds the same EEG as "p1-run0"' in caplog.text


def test_trials_with_a_gap_or_a_blink_or_no_end_are_left_out(settings):
    recording = imagery(0, repeats=6)
    recording.samples_uv[0, 5 * 128] = np.nan
    cut_short = replace(recording, samples_uv=recording.samples_uv[:, : -2 * 128])
    material = gather(runs_of(cut_short), load_recipe("imagery"), settings, blinks_s={"p1-run0": [14.0, 17.0]})
    assert [trial.onset_s for trial in material.trials] == list(range(20, 92, 8))
    assert np.isfinite(material.cut(material.view, material.trials)).all()


def test_files_at_two_rates_meet_at_the_lower(settings):
    material = gather(runs_of(imagery(0), imagery(1, rate_hz=250)), load_recipe("imagery"), settings)
    trials_uv = material.cut(material.view, material.trials)
    assert trials_uv.shape == (16, 4, 384)
    assert trials_uv[8:].std() == pytest.approx(trials_uv[:8].std(), rel=0.1)


def test_a_class_that_has_files_to_itself_is_warned_of(settings, caplog):
    gather(runs_of(imagery(0), imagery(1, ("feet",))), load_recipe("imagery"), settings)
    assert "p1 has feet only in files of their own" in caplog.text


def test_too_few_trials_are_refused(settings):
    with pytest.raises(InputError, match="Nobody has 3 trials"):
        gather(runs_of(imagery(0, repeats=2)), load_recipe("imagery"), settings)
