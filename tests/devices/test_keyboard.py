import subprocess
import sys
import threading
import tomllib
from importlib.util import find_spec
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

from devices import keyboard
from devices.keyboard import Keyboard
from tests.conftest import ROOT
from tests.stimuli.display import display  # noqa: F401

pytestmark = pytest.mark.slow

# Another application: it takes the focus, and prints its text once that ends in a full stop.
EDITOR = """
import pygame
pygame.display.init()
pygame.display.set_mode((1920, 1080))
pygame.key.start_text_input()
text = ""
while not text.endswith("."):
    event = pygame.event.wait(60_000)
    if event.type == pygame.WINDOWFOCUSGAINED:
        print("ready", flush=True)
    elif event.type == pygame.TEXTINPUT:
        text += event.text
    elif event.type == pygame.KEYDOWN and event.key == pygame.K_BACKSPACE:
        text = text[:-1]
    elif event.type == pygame.NOEVENT:
        break
print(ascii(text))
"""


@pytest.fixture
def typed(monkeypatch):
    """Runs edits through a keyboard whose pynput is a stand-in, and returns the keys."""
    keys = []
    controller = SimpleNamespace(tap=keys.append)
    built_on = []

    def build():
        built_on.append(threading.current_thread())
        return controller

    stand_in = SimpleNamespace(Controller=build, Key=SimpleNamespace(backspace="<"))
    monkeypatch.setattr(keyboard, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setitem(sys.modules, "pynput", SimpleNamespace())
    monkeypatch.setitem(sys.modules, "pynput.keyboard", stand_in)
    monkeypatch.setitem(sys.modules, "HIServices", SimpleNamespace(AXIsProcessTrusted=lambda: True))
    monkeypatch.setattr(keyboard, "find_spec", lambda name: True)
    monkeypatch.setattr(keyboard, "KEY_S", 0)
    monkeypatch.setattr(keyboard, "FINISH_S", 60)

    def run(*edits):
        device = Keyboard()
        for edit in edits:
            device.follow(*edit)
        device.close()
        return device.problem or "".join(keys)

    run.controller, run.built_on = controller, built_on
    return run


def test_edits_become_letters_and_backspaces(typed):
    assert typed(("", "SU VAR"), ("SU VAR", "SU VER")) == "SU VAR<<ER"


def test_text_that_was_not_typed_from_here_is_not_erased(typed):
    assert typed(("ESKİ", "ESK"), ("ESK", "ESKA"), ("ESKA", "ESK"), ("ESK", "")) == "A<"


def test_a_new_text_does_not_run_into_the_cleared_one(typed):
    assert typed(("", "SU"), ("", "EV")) == "SU EV"


def test_no_control_key_is_ever_pressed(typed):
    assert typed(("", "A\n\t\x1b\bB")) == "AB"


def test_keys_that_cannot_be_pressed_are_a_notice(typed):
    del typed.controller.tap
    assert "Cannot type into other applications" in typed(("", "A"))


@pytest.mark.parametrize("trusted", [True, False])
def test_macos_without_the_accessibility_permission_is_a_notice(typed, monkeypatch, trusted):
    monkeypatch.setitem(sys.modules, "HIServices", SimpleNamespace(AXIsProcessTrusted=lambda: trusted))
    assert ("Privacy & Security, Accessibility" in typed()) != trusted
    assert (typed(("", "SU")) == "SU") == trusted


def test_macos_s_key_layout_is_read_once_and_not_on_the_worker_thread(typed):
    assert typed(("", "SU")) == "SU"
    assert typed.built_on == [threading.current_thread()]


@pytest.mark.parametrize(("system", "package"), [("linux", "python-xlib"), ("darwin", "pynput"), ("win32", "pynput")])
def test_on_linux_the_extra_needs_nothing_that_must_be_compiled(system, package):
    extra = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]["typing"]
    assert [each.name for each in map(Requirement, extra) if each.marker.evaluate({"sys_platform": system})] == [
        package
    ]


def test_each_space_that_was_pressed_from_here_is_known_once(typed, monkeypatch):
    monkeypatch.setattr(keyboard, "ECHO_S", 600)
    device = Keyboard()
    assert not device.pressed_space()
    device.follow("", "SU VER ")
    device.close()
    assert [device.pressed_space() for _ in range(3)] == [True, True, False]


def test_a_space_that_went_to_another_application_is_soon_forgotten(typed, monkeypatch):
    monkeypatch.setattr(keyboard, "ECHO_S", -1)
    device = Keyboard()
    device.follow("", "SU ")
    device.close()
    assert not device.pressed_space()


needs_xlib = pytest.mark.skipif(not find_spec("Xlib"), reason="needs the extra `typing`, on Linux")


@needs_xlib
def test_without_an_x_server_the_run_goes_on_with_a_notice(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    device = Keyboard()
    device.follow("", "SU")
    device.close()
    assert "Linux needs an X11 session" in device.problem


@needs_xlib
@pytest.mark.usefixtures("display")
# The second has more letters to borrow keys for than there are spare keys.
@pytest.mark.parametrize("goal", ["ÇĞIİÖŞÜ ÜŞÖİIĞÇ 3?.", "çğıiöşü âîûÂÎÛ ÇĞİÖŞÜ éèêëàäÉÈ çğıöşü, a'."])
def test_turkish_letters_arrive_in_a_real_window_under_an_english_key_layout(goal):
    typist = (
        "from devices import keyboard; keyboard.FINISH_S = 60; keys = keyboard.Keyboard();"
        f"keys.follow('', 'X'); keys.follow('X', {goal!a}); keys.close(); assert not keys.problem, keys.problem"
    )
    with subprocess.Popen([sys.executable, "-c", EDITOR], stdout=subprocess.PIPE, text=True) as editor:
        assert "ready\n" in editor.stdout
        subprocess.run([sys.executable, "-c", typist], check=True, cwd=ROOT)
        assert editor.stdout.read().splitlines()[-1] == ascii(goal)
