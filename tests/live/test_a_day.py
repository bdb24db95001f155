"""A day of talking, from a simulated novice's EEG through the real loop, and a night on real EEG."""

import sys
from contextlib import closing

import pytest

from bci_online.acquisition.feed import Feed
from bci_online.apps.speller import SpellerApp
from bci_online.engine import Engine
from bci_online.live.loop import Loop
from bci_online.live.pipeline import Pipeline
from bci_online.live.targets import usual_targets
from bci_online.recording.read import read_recording
from bci_online.simulation.brain import SIGNAL, Brain
from bci_online.simulation.person import Novice, Plan
from bci_online.simulation.source import SimulatedSource, SimulatedTime
from bci_online.simulation.typist import TO_MENU, Typist, find_or_leave
from benchmarks.rigs.waiting import wait_until
from benchmarks.sleeping import night
from devices.speller.settings import LAYOUTS
from stimuli.reports import Key
from stimuli.virtual import VirtualScreen

FIRST, MENDED = "BANA ÇAY VER", "BANA SU VER"
NOTE = "import sys; open(sys.argv[1], 'ab').write(sys.stdin.buffer.read() + b'|')"


class Day(Novice):
    """Does one thing after another. A carer's keys arrive through them too."""

    asleep = False

    def __init__(self, settings, home):
        self.settings, self.keys, self.next_box = settings, [], lambda _: None
        time, brain = SimulatedTime(), Brain(24, 50)
        plan = Plan(lambda scene: self.next_box(scene), lambda _: False, 1e6)
        super().__init__(VirtualScreen(settings.screen, time.now), brain, plan, time.now, 24, settings, None)
        targets_hz = usual_targets(settings, "speller")
        self.app = SpellerApp(settings, targets_hz, home, rotate=True)
        feed = Feed(SimulatedSource(time, brain, time.now), settings.source, time.now)
        self.loop = Loop(Pipeline(feed, Engine(SIGNAL, targets_hz, settings)), self.app, self)

    def poll(self):
        keys, self.keys = self.keys, []
        return super().poll() + keys

    def _act(self, now):
        if self.asleep:
            self._gaze = None
            return []
        return super()._act(now)

    def do(self, next_box, done):
        self.next_box = next_box
        self.loop.run(900, until=lambda: done(self.app.scene()))
        assert done(self.app.scene()), self.app.scene()

    def choose(self, text, labels, done):
        """Whatever a slip does to the text on the way is mended first."""
        typist = Typist(text, self.settings)

        def next_box(scene):
            return find_or_leave(scene, [*labels, *TO_MENU, "Back"]) if typist.done(scene) else typist.next_box(scene)

        self.do(next_box, done)

    def mend(self, scene):
        if scene.after == " VER":
            return Typist(MENDED, self.settings).next_box(scene.model_copy(update={"after": ""}))
        if self.app.text != FIRST or scene.after or scene.pending.strip():
            return find_or_leave(scene, ["↶", *TO_MENU, "Edit", "Back"])
        return find_or_leave(
            scene, ["ÇAY"] if "Which word" in scene.message else ["Change a word", "Edit", *TO_MENU, "Back"]
        )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_novice_answers_speaks_mends_calls_sleeps_wakes_and_repeats(settings, home, tmp_path, monkeypatch, layout):
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    heard, rung = tmp_path / "heard", tmp_path / "rung"
    programs = {
        "voice_command": [sys.executable, "-c", NOTE, str(heard)],
        "call_command": [sys.executable, "-c", NOTE, str(rung)],
    }
    day = Day(settings.changed({"speller": {"layout": layout, **programs}}), home)

    def hear(words):
        wait_until(lambda: heard.exists() and heard.read_text(encoding="utf-8").endswith(f"{words}|"))

    with closing(day.app):
        day.choose("", ["Evet"], lambda scene: scene.banner == "Evet")
        hear("evet")
        day.choose(FIRST, ["Speak"], lambda scene: scene.banner == FIRST)
        hear("bana çay ver")
        day.do(day.mend, lambda scene: scene.text == MENDED)
        day.choose(MENDED, ["Çağır"], lambda scene: scene.alert)
        hear("yardıma ihtiyacım var")
        wait_until(rung.exists)
        day.keys.append(Key(name="space"))
        day.choose(MENDED, ["Rest"], lambda scene: scene.dim)

        day.asleep = True
        day.loop.run(60)
        assert day._scene.dim and not day._scene.boxes and day._scene.status.state == "off"
        day.asleep = False

        day.choose(MENDED, ["Say again", f"“{FIRST}”", "History"], lambda scene: scene.banner == FIRST)
        hear("bana çay ver")
        assert day.app.text == MENDED and day.app.notices() == []


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_sleeper_with_the_most_strays_is_switched_off_and_teaches_nothing(settings, data, layout):
    recording = read_recording(data / "idle/eyes-closed/p15.edf")
    slept = night(recording, settings.changed({"speller": {"layout": layout}}), 150)
    assert (slept.off_s <= 150, slept.learnt, slept.on_again, slept.acts) == (True, 0, 0, set())
