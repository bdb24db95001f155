"""The manual's commands, settings, links and public names, held to the code."""

import re
import shlex
from functools import reduce
from importlib import import_module

import pytest

from bci_online.cli import _parse
from bci_online.config import with_file
from calibration.experiments.protocol import load_protocol
from calibration.studies.recipe import load_recipe
from tests.conftest import ROOT

PAGES = {path: path.read_text(encoding="utf-8") for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])}


def found(pattern):
    matches = [(path, match) for path, text in PAGES.items() for match in re.findall(pattern, text, re.M | re.S)]
    assert matches
    return matches


@pytest.mark.parametrize("line", [line for _, line in found(r"^ *bci-online ([^\n]*)")])
def test_each_command_is_understood(line):
    assert _parse(shlex.split(line, comments=True)).run


def test_each_settings_file_and_recipe_loads(settings, tmp_path):
    for _, text in found(r"^```yaml\n(.*?)^```"):
        (path := tmp_path / "example.yaml").write_text(text, encoding="utf-8")
        if text.startswith("task:"):
            assert load_protocol(str(path), settings).conditions
            continue
        assert load_recipe(str(path)).pipelines if "pipelines:" in text else with_file(settings, path) != settings


def test_each_link_leads_to_a_file_and_a_heading():
    for page, (name, anchor) in found(r"\]\((?!http)([^)#]*)#?([^)]*)\)"):
        target = (page.parent / name).resolve() if name else page
        headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.M)
        anchors = ["", *(re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings)]
        assert target.exists() and anchor in anchors, (page.name, name, anchor)


# Made public since the last release. test_release.py holds the names that are released.
PUBLIC = {
    "bci_online.events": "Rules Page",
    "bci_online.live.run": "run_live",
    "bci_online.live.options": "Options",
    "bci_online.apps.app": "App",
    "stimuli.scene": "Scene Box",
    "bci_online.decoding.decoder": "Starter",
}


@pytest.mark.parametrize("module", PUBLIC)
def test_the_public_names_exist_and_the_manual_lists_them(module):
    table = PAGES[ROOT / "docs" / "extending.md"].partition("## The public interface")[2].partition("\n## ")[0]
    for name in PUBLIC[module].split():
        assert reduce(getattr, name.split("."), import_module(module))
        assert f"`{name.split('.')[-1]}`" in table
