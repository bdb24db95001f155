"""`experiment` from its first screen to `results`, with simulated people."""

import csv
import signal

import pytest

from bci_online import paths
from bci_online.cli import _parse, flags
from bci_online.decoding.profile import Profile, save_profile
from bci_online.engine import Engine
from bci_online.events import Selection, from_outside
from bci_online.recording.read import read_recording
from bci_online.simulation.participant import Participant
from benchmarks.rigs.waiting import wait_until
from calibration.experiments.protocol import FOLDER
from devices.robot.remote_link import RemoteLink
from stimuli.reports import Halted, Resumed
from stimuli.virtual import VirtualScreen
from tests.acquisition.listening import needs_pty
from tests.devices.robot.brick_emulator import Brick
from tests.manual.bench import Sitting, WornCyton

REHEARSAL = ("--simulated", "--headless", "--json")
# Each protocol with fewer conditions, trials or minutes: whole, they take an hour for each person.
SHORTENED = {
    "erkan-speller": ("[5, 4, 3, 2]", "3", ()),
    "erkan-route": ("[2, 1.5, 1, 0.9, 0.8, 0.7]", "1.5", ("--decoder", "mec")),
    "erkan-cued": ("trials: 14", "trials: 1", ("--repeats", 1, "--windows", "1,2", "--decoder", "cca")),
    "speed": ("minutes: 5", "minutes: 0.3", ()),
}
TWO_WORDS = "task: copy\ntexts: [a, b]\nforced: true\nbreak_s: 1\nconditions: {decoder: cca, window_s: %s}"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("calibration.experiments.run.INSTRUCTIONS_S", 1)


def written(tmp_path, text, name="own"):
    (tmp_path / f"{name}.yaml").write_text(text, encoding="utf-8")
    return f"{name}.yaml"


def test_three_people_go_through_all_four_protocols_to_finished_tables(command, tmp_path):
    for name, (whole, short, words) in SHORTENED.items():
        text = (FOLDER / f"{name}.yaml").read_text(encoding="utf-8")
        assert whole in text
        protocol = written(tmp_path, text.replace(whole, short), name)
        for person in ("p01", "p02", "Işıl"):
            done = command("experiment", protocol, "--person", person, "--output", "study", *REHEARSAL, *words)
            assert done.json[0]["finished"], done.err
    result = command("results", "study", "--output", "tables", "--json").json[0]
    rows = {name: [row for row in result["rows"] if row["experiment"] == name] for name in SHORTENED}
    assert [len(each) for each in rows.values()] == [3, 3, 6, 3]
    assert all(row["simulated"] for row in result["rows"]) and {mean["people"] for mean in result["means"]} == {3}
    assert all(row["goals_reached"] == 3 and row["trials"] >= 26 for row in rows["erkan-speller"])
    assert all(row["trials"] == 12 + row["extra_moves"] and row["route_s"] > 36 for row in rows["erkan-route"])
    assert all(row["trials"] == 4 for row in rows["erkan-cued"])
    assert all(row["window_s"] is None and row["correct_characters_per_minute"] > 0 for row in rows["speed"])
    with (tmp_path / "tables" / "attempts.csv").open(encoding="utf-8-sig") as file:
        assert [row["made"] for row in csv.DictReader(file) if row["experiment"] == "erkan-speller"] == [
            *["ANNE", "BABA", "HELLO"] * 3
        ]
    page = (tmp_path / "tables" / "results.html").read_text(encoding="utf-8")
    assert page.count("3 simulated people") == page.count("<img") == 4 and "Işıl" in page
    for name in SHORTENED:
        assert (tmp_path / "tables" / f"{name}-simulated.pdf").read_bytes().startswith(b"%PDF")
        assert (tmp_path / "tables" / f"{name}-simulated.png").read_bytes().startswith(b"\x89PNG")


def test_ctrl_c_keeps_what_was_done_and_the_same_command_goes_on(command, tmp_path, monkeypatch, settings):
    words = ("experiment", written(tmp_path, TWO_WORDS % "[3, 4]"), "--person", "p02", "--output", "study", *REHEARSAL)
    show = VirtualScreen.show

    def interrupting(screen, scene):
        if scene.goal == "B" and any(box.chosen and box.flickers for box in scene.boxes):
            monkeypatch.setattr(VirtualScreen, "show", show)
            signal.raise_signal(signal.SIGINT)
        show(screen, scene)

    monkeypatch.setattr(VirtualScreen, "show", interrupting)
    done = command(*words)
    assert done.code == 130 and "run the same command again" in done.err
    # The second person begins with the second condition.
    assert [(row["window_s"], row["goals"]) for row in command("results", "study", "--json").json[0]["rows"]] == [
        (4, 1)
    ]
    (first,) = tmp_path.glob("study/*")
    kept = first.read_bytes()

    result = command(*words).json[0]
    assert result["finished"] and [(row["window_s"], row["goals"]) for row in result["rows"]] == [(3, 2), (4, 2)]
    assert first.read_bytes() == kept and len(result["files"]) == 3
    again = command(*words)
    assert again.json[0] == result and "finished before" in again.err

    last = read_recording(sorted(tmp_path.glob("study/*"))[-1])
    engine = Engine(last.signal, last.run.targets_hz, settings.changed(last.run.settings))
    replayed = list(engine.replay(last.samples_uv, last.run.inputs))
    assert replayed == [event for event in last.run.events if not from_outside(event)]
    judged = [choice["time"] for attempt in last.run.attempts for choice in attempt["choices"]]
    assert judged == [event.time for event in replayed if isinstance(event, Selection)]

    written(tmp_path, (TWO_WORDS % "[3, 4]").replace("b]", "c]"))
    assert 'with other "texts"' in command(*words).err


def test_resumed_cued_trials_still_cue_each_target_equally_often(command, tmp_path):
    protocol = written(tmp_path, "task: cued\ntrials: 2\ntrial_s: 1")
    words = ("experiment", protocol, "--person", "p01", "--output", "study", "--decoder", "cca", *REHEARSAL)
    assert not command(*words, "--duration", 12).json[0]["finished"]
    cues = [[note.text for note in read_recording(file).annotations] for file in command(*words).json[0]["files"]]
    assert all(cues) and len(cues) == 2 and [[*cues[0], *cues[1]].count(cue) for cue in cues[0]] == [2] * len(cues[0])
    assert len(cues[0]) + len(cues[1]) == 8


def test_someone_who_never_looks_is_let_go(command, tmp_path, monkeypatch):
    monkeypatch.setattr(Participant, "_asked", lambda *_: None)
    protocol = written(tmp_path, "task: route\nforced: true\ngive_up: 1\nconditions: {decoder: cca, window_s: 0.5}")
    (row,) = command("experiment", protocol, "--person", "p01", "--switch", "none", *REHEARSAL).json[0]["rows"]
    assert (row["trials"], row["goals_reached"]) == (12, 0) and row["extra_moves"] > 0


def test_nothing_is_selected_while_a_window_that_stopped_in_a_pause_is_away(command, tmp_path, monkeypatch):
    poll, news = VirtualScreen.poll, {5: [Halted()], 20: [Resumed(reopened=False)]}

    def stopping(screen):
        return poll(screen) + news.pop(int(screen._clock()), [])

    monkeypatch.setattr(VirtualScreen, "poll", stopping)
    protocol = written(tmp_path, (TWO_WORDS % 2).replace("a, b", "a"))
    (file,) = command("experiment", protocol, "--person", "p01", "--switch", "none", *REHEARSAL).json[0]["files"]
    # The part began after about 4 s, with a pause of 3 s.
    assert not news and next(e.time for e in read_recording(file).run.events if isinstance(e, Selection)) > 16


class Session(Sitting):
    def open_window(self, *_, **__):
        clock = self._time.now
        return Participant(VirtualScreen(self._settings.screen, clock), self._brain, clock, 0, self._settings)


def on_the_bench(command, monkeypatch, words, cyton, brick):
    words = [*words, "--person", "p01", "--source", "brainflow:cyton", "--port", cyton.port, "--json"]
    session = Session(words, flags.settings_from(_parse(words)), cyton, brick)
    monkeypatch.setattr("bci_online.live.run.Feed", session.feed)
    monkeypatch.setattr("stimuli.window.open_window", session.open_window)
    done = command(*words)
    assert done.code == 0, done.err
    return done, session


@needs_pty
def test_a_route_is_driven_on_the_emulated_cyton_and_brick(command, monkeypatch, tmp_path):
    send = RemoteLink.send

    def delivered(link, order):
        """Simulated time would outrun the link's thread."""
        send(link, order)
        wait_until(lambda: any(getattr(report, "order", None) for report in link._reports))

    monkeypatch.setattr(RemoteLink, "send", delivered)
    with WornCyton() as cyton, Brick() as brick:
        words = ["experiment", "erkan-route", "--window", "2", "--decoder", "mec", "--robot", brick.name]
        _, session = on_the_bench(command, monkeypatch, [*words, "--output", "study"], cyton, brick)
        assert not brick.told[-1].speeds_pct and all(told.duration_s <= 2 for told in brick.told if told.speeds_pct)
    (row,) = command("results", "study", "--json").json[0]["rows"]
    assert (row["person"], row["simulated"], row["goals_reached"]) == ("p01", False, 1)
    assert row["trials"] == len(session.moves()) >= 12


@needs_pty
def test_the_person_s_own_layout_and_profile_are_used_and_left_as_they_were(command, monkeypatch, tmp_path):
    with WornCyton() as cyton, Brick() as brick:
        folder = paths.person_folder("p01")
        (folder / "texts").mkdir(parents=True)
        (folder / "settings.yaml").write_text("speller: {layout: predictive}")
        (folder / "words-tr.txt").write_text("SUSAM 3\n", encoding="utf-8")
        (folder / "texts" / "00001_2026-01-01_120000.txt").write_text("ESKİ", encoding="utf-8")
        save_profile(
            Profile(decoder="adaptive", settings={"speller": {"look_s": 1.25}}), paths.profile_path("speller", "p01")
        )
        before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        protocol = written(tmp_path, "task: copy\ntexts: [su ver]")
        done, _ = on_the_bench(command, monkeypatch, ["experiment", protocol], cyton, brick)
    assert [(row["layout"], row["goals_reached"]) for row in done.json[0]["rows"]] == [("predictive", 1)]
    assert read_recording(done.json[0]["files"][0]).run.settings["speller"]["look_s"] == 1.25
    assert {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()} == before
