"""Scripts and programs that were written for a release keep working: anything may be added, and nothing taken away.

`released/` holds what release 0.1.0 offered. It is frozen, so where a test here fails, mend the code.
"""

import inspect
import re
from dataclasses import fields, is_dataclass
from functools import reduce
from importlib import import_module
from typing import Protocol

import numpy as np
import pytest
import yaml

from bci_online import events
from bci_online.cli import _parse
from bci_online.cli.flags import settings_from
from bci_online.decoding.catalogue import DECODERS
from bci_online.decoding.decoder import Verdict
from bci_online.recording.read import read_recording
from calibration.studies.recipe import load_recipe
from tests import test_examples
from tests.blinks.forehead import HEAD, head
from tests.conftest import ROOT, STORED
from tests.signals import TARGETS_HZ, engine_for, gazing, only, write_edf

pytestmark = pytest.mark.slow

RELEASED = ROOT / "tests" / "released"


def frozen(name):
    return yaml.safe_load((RELEASED / f"{name}.yaml").read_text(encoding="utf-8"))


NAMES = {f"{module}:{name}": held for module, names in frozen("names").items() for name, held in names.items()}
COMMANDS, SETTINGS, JSON = frozen("commands"), frozen("settings"), frozen("json")


def named(path):
    module, name = path.split(":")
    return reduce(getattr, name.split("."), import_module(module))


def parameters(function):
    return [(each.name, each.kind, each.default) for each in inspect.signature(function).parameters.values()]


def written(signature):
    return parameters(eval(f"lambda {signature}: None"))


def with_a(key):
    return [(path, held[key]) for path, held in NAMES.items() if key in held]


@pytest.mark.parametrize("path", NAMES)
def test_each_name_exists_and_the_manual_lists_it(path):
    manual = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
    assert named(path)
    assert f"`{path.split(':')[1].split('.')[-1]}`" in manual.partition("## The public interface")[2].split("\n## ")[0]


@pytest.mark.parametrize(("path", "signature"), with_a("takes"))
def test_each_call_is_still_understood(path, signature):
    """Parameters keep their names, places and defaults. One may gain a default, and a new one must have it."""
    then, now = written(signature), parameters(named(path))
    assert [each[:2] for each in now[: len(then)]] == [each[:2] for each in then]
    for (name, _, before), (_, _, default) in zip(then, now, strict=False):
        assert before is inspect.Parameter.empty or default == before, name
    inspect.signature(named(path)).bind(*then)
    if is_dataclass(named(path)):
        assert {field.name for field in fields(named(path))} >= {name for name, _, _ in then}


@pytest.mark.parametrize(("path", "members"), with_a("asks"))
def test_a_seam_asks_no_more_of_a_labs_class_than_it_did(path, members):
    """Here an addition breaks a lab's class, so a new ability needs a protocol of its own."""
    seam = named(path)
    own = [base for base in seam.__mro__ if Protocol in base.__bases__]
    asked = {name for base in own for name in (*vars(base), *inspect.get_annotations(base)) if name[0] != "_"}
    assert asked == set(members)
    for name, signature in members.items():
        assert signature is None or parameters(getattr(seam, name)) == written(signature)


@pytest.mark.parametrize(("path", "keys"), with_a("holds"))
def test_each_table_keeps_its_entries(path, keys):
    assert set(named(path)) >= set(keys)


@pytest.mark.parametrize("path", [path for path in NAMES if path.endswith(("Error", "Refusal"))])
def test_each_error_can_be_raised_as_it_was(path):
    with pytest.raises(named(path), match="Why"):
        raise named(path)(*["Why.", "What to do."][: 2 if "takes" in NAMES[path] else 1])


def test_a_recording_keeps_its_fields(tmp_path):
    recording = read_recording(write_edf(tmp_path / "eeg.edf", gazing([], 4), [(1, 2, "12Hz")]))
    assert (recording.signal.rate_hz, recording.samples_uv.shape) == (250, (5, 1000))
    assert [(note.onset_s, note.duration_s, note.text) for note in recording.annotations] == [(1, 2, "12Hz")]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_takes_its_flags_and_their_choices(name):
    needed = [name, *COMMANDS[name]["needs"].split()]
    assert _parse(needed).run
    for usage in COMMANDS[name]["takes"]:
        *first, last = usage.split()
        for choice in last.split("|"):
            arguments = _parse([*needed, *first, choice])
            # Most choices are checked only as they become settings.
            assert "|" not in last or settings_from(arguments)


@pytest.mark.parametrize("name", SETTINGS["recipes"])
def test_each_recipe_is_still_shipped(name):
    assert load_recipe(name).pipelines


@pytest.mark.parametrize("section", SETTINGS["keys"])
def test_each_setting_keeps_its_key_and_its_choices(settings, section):
    for key, values in SETTINGS["keys"][section].items():
        for value in values:
            changed = settings.changed({section: {key: value}})
            assert hasattr(getattr(changed, section), key)


@pytest.mark.parametrize(
    ("path", "signature"), [each for each in with_a("takes") if re.search("events:[A-Z]", each[0])]
)
def test_each_event_keeps_its_json_keys(path, signature):
    values = {name: place for place, (name, _, _) in enumerate(written(signature))}
    expected = {"event": path.split(":")[1].lower(), **values}
    assert events.to_json(named(path)(**values)).items() >= expected.items()


def key_paths(value, above=""):
    """Every key, as in "files.trials". Those of a list's items count as the list's own."""
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, above)}
    items = value.items() if isinstance(value, dict) else ()
    return {path for key, inner in items for path in (above + key, *key_paths(inner, f"{above}{key}."))}


@pytest.fixture
def printed(command, tmp_path, monkeypatch):
    """Runs a command line among the made-up files that `json.yaml` names, and gives the keys that it printed."""
    monkeypatch.chdir(tmp_path)
    cues = [(6 * n, 5, TARGETS_HZ[n % 3]) for n in range(1, 13)]
    samples_uv = gazing([(start, start + seconds, hz) for start, seconds, hz in cues], 80)
    write_edf(tmp_path / "cued.edf", samples_uv, [(0, 5, "rest"), *((*cue[:2], f"{cue[2]:g}Hz") for cue in cues)])
    write_edf(tmp_path / "blinks.edf", head()[0].samples_uv, channels=tuple(HEAD))
    (tmp_path / "run.xdf").write_bytes((STORED / "whole_run_1.xdf").read_bytes())
    (tmp_path / "words.txt").write_text("ışık yak", encoding="utf-8")
    return lambda line: key_paths(command(*line.split(), "--json").json)


@pytest.mark.parametrize("line", JSON)
def test_each_command_prints_its_json_keys(printed, line):
    assert printed(line) >= set(JSON[line].split())


class TestExamples:
    """The release's own copies, held to the same results as today's."""

    @pytest.fixture
    def examples(self):
        return RELEASED / "examples"

    test_engine = staticmethod(test_examples.test_the_engine_from_python)
    test_source = staticmethod(test_examples.test_a_new_source)
    test_decoder = staticmethod(test_examples.test_a_new_decoder)
    test_robot = staticmethod(test_examples.test_a_new_robot)


class Credulous:
    """A decoder with the release's four methods. It selects a box whose prior is exactly 1, and no other."""

    def __init__(self, task):
        pass

    def push(self, samples_uv, usable):
        pass

    def begin(self):
        pass

    def assess(self, prior):
        return Verdict((0.0,) * len(prior), int(np.argmax(prior)), bool(prior.max() == 1))

    def choose(self, window_samples, since_onset, prior):
        return self.assess(prior)


@pytest.mark.parametrize("window_s", [None, 2])
def test_a_decoder_learns_of_the_start_box_from_a_prior_of_exactly_one(settings, monkeypatch, window_s):
    monkeypatch.setitem(DECODERS, "credulous", Credulous)
    engine = engine_for(settings, switch="blink", name="credulous", window_s=window_s)
    # An app's prior, however sure, must not pass for the start box.
    found = list(engine.replay(gazing([], 16, blinks_s=(3, 3.4)), [(0, events.Prior((0, 0, 1)))]))
    assert [mode.state for mode in only(events.Mode, found)] == ["calling", "on"]
    assert not only(events.Selection, found)
