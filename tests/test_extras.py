import re
import sys
from importlib.metadata import requires
from types import SimpleNamespace

import pytest

from bci_online.extras import how_to_install
from devices import keyboard
from stimuli import window
from tests.signals import gazing, write_edf

LIVE = ("speller", "--source", "file:eeg.edf", "--no-record")


@pytest.fixture
def without_extras(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_edf(tmp_path / "eeg.edf", gazing([], 2), [])
    (tmp_path / "typing.yaml").write_text("speller: {type_keys: true}")
    monkeypatch.setitem(sys.modules, "hid", None)
    for module in (keyboard, window):
        monkeypatch.setattr(module, "find_spec", lambda name: None)


@pytest.mark.parametrize(
    ("words", "extra", "package"),
    [
        ((*LIVE, "--headless", "--config", "typing.yaml"), "typing", "(pynput|python-xlib)"),
        (("check", "--robot", "ev3:usb"), "usb", "hidapi"),
    ],
)
def test_a_missing_extra_gives_a_command_that_needs_no_checkout(command, without_extras, words, extra, package):
    done = command(*words)
    assert done.code == 2
    assert re.search(f'Run: pip install "{package}>=', done.err) and f'pip install ".[{extra}]"' in done.err


def test_psychopy_is_offered_only_where_it_can_be_installed(command, without_extras):
    done = command(*LIVE, "--screen", "psychopy")
    offered, explained = 'pip install "psychopy-lib==' in done.err, "no release for Python 3.13" in done.err
    assert (done.code, offered, explained) == (2, sys.version_info < (3, 13), sys.version_info >= (3, 13))


@pytest.mark.parametrize(
    ("platform", "version", "warned"), [("win32", (3, 12), True), ("win32", (3, 11), False), ("darwin", (3, 12), False)]
)
def test_psychopys_need_of_a_compiler_is_told_beforehand(
    command, without_extras, monkeypatch, platform, version, warned
):
    monkeypatch.setattr(window, "sys", SimpleNamespace(platform=platform, version_info=version))
    done = command(*LIVE, "--screen", "psychopy")
    assert (done.code, "compiler" in done.err) == (2, warned)


def test_the_command_names_the_extras_own_packages_alone():
    (torch,) = (line.partition(";")[0].strip() for line in requires("bci-online") if line.startswith("torch>="))
    assert how_to_install("cnn") == f'Run: pip install "{torch}" (in a checkout: pip install ".[cnn]")'
