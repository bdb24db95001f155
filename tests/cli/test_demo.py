import json
import sys

import pytest

from tests.stimuli.display import display  # noqa: F401

HEADLESS = ("--headless", "--json")


@pytest.mark.parametrize("text", ["ANNE", "BABA", "HELLO", "IŞIĞI GÖR İÇ ÜŞÜ"])
def test_the_simulated_person_types(command, text):
    (result,) = command("demo", "speller", "--text", text, *HEADLESS).json
    assert result["text"] == text
    assert result["selections"] >= 2 * len(text)


def test_the_simulated_person_drives_the_route(command):
    (faultless,) = command("demo", "robot", "--user", "perfect", *HEADLESS).json
    (result,) = command("demo", "robot", *HEADLESS).json
    assert len(faultless["moves"]) == 12
    assert len(result["moves"]) >= 12
    assert result["seconds"] < 300


def test_mistakes_are_corrected(command):
    hasty = ("--decoder", "cca", "--window", "1.75", "--caution", "0", "--switch", "key")
    (result,) = command("demo", "--text", "GÜZEL ÇAY", *hasty, *HEADLESS).json
    assert result["text"] == "GÜZEL ÇAY"
    assert result["selections"] > 18


def test_a_seed_repeats_and_touches_no_file_of_the_users(command, home):
    first, again, other = (command("demo", "--text", "ev", "--seed", seed, *HEADLESS).json for seed in (1, 1, 2))
    assert first == again != other
    assert not home.exists()


def test_a_text_file_from_turkish_windows_is_typed(command, tmp_path):
    (tmp_path / "text.txt").write_bytes("ılık\r\nçiğ\r\n".encode("cp1254"))
    (result,) = command("demo", "--text-file", tmp_path / "text.txt", "--user", "perfect", "--json").json
    assert (result["text"], result["selections"]) == ("ILIK ÇİĞ", 16)


@pytest.mark.parametrize("more", [(), ("--window", "2"), ("--layout", "predictive")])
def test_a_recorded_run_replays_to_the_same_events(command, tmp_path, more):
    from bci_online.events import Evidence, Round, to_json
    from bci_online.recording.read import read_recording

    command("demo", "--text", "SU", "--record", tmp_path / "run.xdf", *more, *HEADLESS)
    lived = [
        to_json(event)
        for event in read_recording(tmp_path / "run.xdf").run.events
        if not isinstance(event, Evidence | Round)
    ]
    *replayed, text = command("replay", tmp_path / "run.xdf", "--json").json
    assert replayed == [{**event, "file": str(tmp_path / "run.xdf")} for event in lived]
    assert text["text"] == "SU"
    assert command("replay", tmp_path / "run.xdf", "--json", "--decoder", "cca").json[:-1] != replayed


def test_with_no_display_the_demo_says_so_and_runs_in_the_terminal(command, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("SDL_VIDEODRIVER", "x11")
    done = command("demo", "--text", "AL")
    assert (done.code, done.out) == (0, "AL\n")
    assert "no display" in done.err


@pytest.mark.usefixtures("display")
def test_the_demo_types_from_what_a_real_window_showed(command):
    (result,) = command("demo", "--text", "E", "--screen", "pygame", "--accept-flicker", "--json").json
    assert result["text"] == "E"


@pytest.mark.parametrize("layout", ["classic", "predictive"])
def test_the_novice_types_though_they_linger_and_read(command, layout):
    flags = ("demo", "--text", "MERHABA ANNE", "--layout", layout, *HEADLESS)
    (quick,), (novice,) = (command(*flags, "--user", user).json for user in ("simulated", "novice"))
    assert novice["text"] == "MERHABA ANNE"
    assert novice["seconds"] > 2 * quick["seconds"]


@pytest.mark.parametrize("more", [("--switch", "gaze"), ("--window", "10"), ("--user", "novice")])
@pytest.mark.parametrize("app", ["speller", "robot"])
def test_other_ways_of_switching_and_looking_get_there_too(command, app, more):
    done = command("demo", app, *("--text", "AL") * (app == "speller"), *more, *HEADLESS)
    assert done.code == 0 and done.json[0]["selections"] >= 4


@pytest.mark.parametrize("flags", [[], ["--speak"]])
def test_the_demo_speaks_only_when_asked(command, tmp_path, flags):
    script = "import sys; open(sys.argv[1], 'wb').write(sys.stdin.buffer.read())"
    own = {"speller": {"voice_command": [sys.executable, "-c", script, str(tmp_path / "heard")]}}
    (tmp_path / "own.yaml").write_text(json.dumps(own))
    assert command("demo", "--user", "perfect", "--text", "ışık", "--config", tmp_path / "own.yaml", *flags).code == 0
    assert [path.read_text(encoding="utf-8") for path in tmp_path.glob("heard")] == ["ışık"] * len(flags)
