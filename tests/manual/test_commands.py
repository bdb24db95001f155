"""Every command of the README and the first evening, run to its end, and every word that the carer's pages quote."""

import re
import shlex

import pytest

from bci_online import paths
from bci_online.cli import _parse, flags
from tests.acquisition.listening import needs_pty
from tests.conftest import ROOT
from tests.devices.robot.brick_emulator import Brick
from tests.manual.bench import TEXT, Sitting, WornCyton
from translation.__main__ import stored

CARERS = ("docs/carer.md", "docs/carer.tr.md")
_CODE = re.compile(r"^ *```\w*\n(?P<block>.*?)^ *```|`(?P<span>[^`]+)`", re.M | re.S)
_PROGRAM = re.compile(r"(?:^|&&|;|\|)\s*(?:\$ )?(?:\S*[/\\])?bci-online +([^&;|]+)")


def commands_in(text):
    """The words after the program's name, in code blocks and in the running text, each command once."""
    lines = [
        line
        for code in _CODE.finditer(text)
        for line in (code["block"] or " ".join(code["span"].split())).replace("\\\n", " ").splitlines()
    ]
    found = [tuple(shlex.split(words, comments=True)) for line in lines for words in _PROGRAM.findall(line)]
    return list(dict.fromkeys(found))


def with_ports(words, cyton, brick):
    for before, word in zip(("", *words), words, strict=False):
        assert before != "--source" or word == "brainflow:cyton", f"no emulator stands in for {word}"
        assert not word.startswith(("ev3dev", "--remote-screen", "--markers")), f"no emulator stands in for {word}"
        yield cyton.port if before == "--port" else brick.name if word.startswith("ev3:") else word


def assert_it_did_its_job(words, done, sitting):
    match words[0]:
        case "demo" if "robot" in words:
            assert "forward" in done.out
        case "demo":
            assert done.out.strip().isupper() and "by a simulated person" in done.err
        case "check" if "--robot" in words:
            assert "It answers" in done.out
            assert sitting.moves() == [{"B": 30, "C": 0}, {"B": 0, "C": 30}] * ("--wheels" in words)
        case "check":
            assert "O2[+]" in done.out and "The EEG follows the flicker" in done.out
        case "calibrate":
            assert paths.profile_path("robot" if "robot" in words else "speller").is_file()
            assert paths.settings_path().is_file()
        case "speller":
            assert done.out.splitlines()[-1].strip() == f"Text: {TEXT}"
        case "robot":
            assert sitting.moves()[0] == {"B": 30, "C": 30}
        case _:
            pytest.fail(f"Teach this test what `bci-online {' '.join(words)}` should do.")


def test_commands_are_found_wherever_a_page_puts_them():
    page = """Run `bci-online demo
robot`, but not `bci-online` or `pip install bci-online`.
1. Then:
   ```sh
   python3 -m venv .venv && .venv/bin/bci-online demo
   bci-online speller \\
       --person "A B"   # a comment
   ```
"""
    assert commands_in(page) == [("demo", "robot"), ("demo",), ("speller", "--person", "A B")]


@needs_pty
def test_each_command_runs_and_does_its_job(command, monkeypatch, tmp_path):
    # The home window has tests of its own, and its shortcut must not reach the real desktop.
    text = "".join((ROOT / page).read_text(encoding="utf-8") for page in ("README.md", "docs/first-evening.md"))
    commands = [words for words in commands_in(text) if words[0] != "home"]
    assert {"check", "calibrate", "speller"} <= {words[0] for words in commands}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("devices.speech.Voice.say", lambda *_: None)
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda asked: "n" if "Save" not in asked else "y")
    with WornCyton() as cyton, Brick() as brick:
        # A search for the brick must find the emulated one, and try no real port.
        monkeypatch.setattr("devices.robot.connect.bluetooth_ports", lambda: [brick.port])
        monkeypatch.setattr("devices.robot.usb.plugged_in", lambda: False)
        for written in commands:
            words = list(with_ports(written, cyton, brick))
            sitting = Sitting(words, flags.settings_from(_parse(words)), cyton, brick)
            monkeypatch.setattr("bci_online.live.run.Feed", sitting.feed)
            monkeypatch.setattr("stimuli.window.open_window", sitting.open_window)
            done = command(*words)
            assert done.code == 0, (written, done.out, done.err)
            assert_it_did_its_job(words, done, sitting)


@pytest.mark.parametrize("page", CARERS)
def test_each_message_and_button_that_the_page_names_is_one_that_the_program_has(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    said = [message.string if ".tr." in page else message.id for message in stored() if message.id]
    quoted = {words for cell in re.findall(r"^\| (.*?) \|", text, re.M) for words in re.findall(r'"(.*?)"', cell)}
    assert len(quoted) > 2 and [words for words in quoted if not any(words in each for each in said)] == []
    buttons = set(re.findall(r"(?<!\S)\*\*(\w[^*.]*)\*\*", text)) - {"bci-online"}
    assert len(buttons) > 10 and buttons <= set(said)
