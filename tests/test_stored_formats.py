"""What users stored with a release opens whole in every later one."""

import shutil

import pytest
import yaml

from bci_online.apps.speller import SpellerApp
from bci_online.cli.builders import builder_for
from bci_online.decoding.profile import load_profile
from bci_online.engine import Engine
from bci_online.events import Rules, Selection
from bci_online.recording.read import read_recording
from bci_online.settings.sections import with_file
from calibration.studies.recipe import load_recipe
from tests.calibration.studies.made import imagery
from tests.conftest import STORED
from tests.signals import only

# run_1.xdf, which has every kind of entry, is opened in recording/test_recorder.py, and profile_1.json in
# decoding/adaptive/test_learning.py.


def test_a_whole_run_with_its_own_settings_and_profile(command):
    """Made-up EEG of a look at 12 Hz, through the `speller` command."""
    stored = STORED / "whole_run_1.xdf"
    (facts,) = command("info", stored, "--json").json
    assert (facts["samples"], facts["run"]["targets"], facts["run"]["text"]) == (1250, [7.5, 12, 17], "Ö")
    assert {line["frequency"] for line in command("replay", stored, "--json").json if "frequency" in line} == {12}


def test_every_setting(settings):
    opened = with_file(settings, STORED / "settings_1.yaml").model_dump()
    for section, values in yaml.safe_load((STORED / "settings_1.yaml").read_text(encoding="utf-8")).items():
        for key, value in values.items():
            assert opened[section][key] == (tuple(value) if isinstance(value, list) else value)


def test_learnt_words_and_saved_text(command, settings, home):
    shutil.copytree(STORED, home)
    assert command("words", "--json").json[0]["words"].items() >= {"IŞIK": 1, "YAK": 1}.items()
    app = SpellerApp(settings, settings.speller.targets_hz, home)
    assert app.scene().text == "IŞIK YAK"
    app.close()


@pytest.mark.slow
def test_a_recipe():
    assert list(load_recipe(str(STORED / "recipe_1.yaml")).pipelines) == ["tangent", "csp"]


def test_a_studys_profile(settings):
    profile, recording = load_profile(STORED / "study_profile_1.json"), imagery(7)
    settings = settings.changed({"switch": {"mode": "none"}, "decoder": {"name": profile.decoder}})
    engine = Engine(recording.signal, profile.targets_hz, settings, profile, builder_for(profile))
    chosen = [profile.model["classes"][each.target] for each in only(Selection, engine.replay(recording.samples_uv))]
    assert chosen == [note.text for note in recording.annotations if note.text != "rest"]


def test_a_run_of_the_first_format_replays_as_it_was_stored_unless_a_flag_asks_otherwise(command):
    stored = STORED / "whole_run_1.xdf"
    lived = [each.time for each in only(Selection, read_recording(stored).run.events)]
    as_stored, anew = command("replay", stored, "--json"), command("replay", stored, "--json", "--decoder", "cca")
    assert [line["time"] for line in as_stored.json if "frequency" in line] == lived
    assert "stored events" in as_stored.err and "stored events" not in anew.err


@pytest.mark.parametrize("name", ["whole_run_2.xdf", "whole_run_3.xdf", "whole_run_4.xdf"])
def test_a_run_of_a_later_format(command, name):
    """The simulated person, through `demo --text Ö`."""
    run = read_recording(STORED / name).run
    assert (run.text, run.inputs[0]) == ("Ö", (0, Rules(0.5, 1.5, 5)))
    replayed = command("replay", STORED / name, "--json").json
    assert [line["target"] for line in replayed if "target" in line] == [3, 0]
    # If a change to the engine fails this for the present format, raise the format's version and add a file.
    lived = [each.time for each in only(Selection, run.events)]
    assert [line["time"] for line in replayed if "target" in line] == lived
