"""The loop, on simulated time, with an app that only takes notes."""

from unittest.mock import Mock

import numpy as np
import pytest

from bci_online import events
from bci_online.acquisition.feed import Feed
from bci_online.apps.app import App
from bci_online.live.loop import Loop
from bci_online.live.pipeline import Pipeline
from stimuli import reports
from stimuli.errors import ScreenError
from stimuli.scene import Box, Scene
from tests.signals import TARGETS_HZ, engine_for, gazing, only


class Rig(App):
    """Source, app and screen in one. Each read gives the next chunk, and takes as long as that lasts."""

    repeats = 0
    typing = False

    def __init__(self, engine, chunks, reports_at=None, recorder=None):
        self.signal, self._chunks, self._reports_at = engine.signal, iter(chunks), reports_at or {}
        self.now, self.handled, self.heard, self.scenes, self.lit = 0.0, [], [], [], []
        feed = Feed(self, engine.settings.source, lambda: self.now)
        self.loop = Loop(Pipeline(feed, engine, recorder), self, self, [self.heard.append])

    def read(self):
        chunk = next(self._chunks, np.empty((5, 0)))
        self.now += chunk.shape[1] / 250 or 0.1
        return chunk

    def handle(self, event):
        self.handled.append(event)
        return []

    def scene(self):
        return Scene(layout="speller", boxes=[Box(frequency_hz=target) for target in TARGETS_HZ], text="AB")

    def poll(self):
        return [self._reports_at.pop(time) for time in list(self._reports_at) if time <= self.now]

    def show(self, scene):
        self.scenes.append(scene)
        self.lit += [self.now] * any(box.flickers for box in scene.boxes)

    def hear(self, report):
        return self.typing

    def start(self):
        pass

    reconnect = start


def chunks(samples_uv):
    return np.split(samples_uv, samples_uv.shape[1] // 25, axis=1)


def test_nothing_flickers_while_off_but_the_start_box_when_it_is_called_for(settings):
    rig = Rig(engine_for(settings, switch="blink", name="mec"), chunks(gazing([(6, 9, 7.5)], 12, blinks_s=(3, 3.4))))
    rig.loop.run(12)
    shown = dict.fromkeys((scene.status.state, tuple(box.flickers for box in scene.boxes)) for scene in rig.scenes)
    assert list(shown) == [("off", (False,) * 3), ("calling", (True,)), ("on", (True,) * 3)]
    assert {scene.text for scene in rig.scenes} == {"AB"}


def test_a_selection_decoded_from_a_backlog_is_not_acted_on(settings):
    samples_uv = gazing([(0, 4, 12)], 8)
    rig = Rig(engine_for(settings, name="mec"), [samples_uv])
    rig.loop.run(8)
    assert only(events.Selection, rig.heard)
    assert not only(events.Selection, rig.handled)
    assert {fault.kind for fault in only(events.Fault, rig.heard)} == {"stale"}
    assert all(evidence.steady is None for evidence in only(events.Evidence, rig.handled))


def test_a_stall_reaches_the_app_and_stays_on_the_screen(settings):
    rig = Rig(engine_for(settings), chunks(gazing([], 1)))
    rig.loop.run(2.9)
    assert [fault.kind for fault in only(events.Fault, rig.handled)] == ["stall"]
    assert rig.scenes[-1].status.notice == "No EEG is arriving"


def test_no_command_follows_the_closing_of_the_window(settings):
    rig = Rig(engine_for(settings, name="mec", window_s=2), chunks(gazing([(0, 9, 12)], 9)), {4.95: reports.Closed()})
    rig.loop.run(9)
    assert [selection.time for selection in only(events.Selection, rig.handled)] == [2.5]


@pytest.mark.parametrize(
    ("typing", "closing", "on"), [(False, False, True), (True, False, False), (False, True, False)]
)
def test_a_space_switches_unless_the_app_typed_it_or_the_run_is_ending(settings, typing, closing, on):
    engine = engine_for(settings, switch="key")
    rig = Rig(
        engine, chunks(gazing([], 2)), {0.95: reports.Key(name="space"), 0.96 if closing else 9: reports.Closed()}
    )
    rig.typing = typing
    rig.loop.run(2)
    assert (engine.switcher.active, len(only(events.Switch, rig.heard))) == (on, on)


@pytest.mark.parametrize("name", ["other", "return"])
def test_no_other_key_switches(settings, name):
    rig = Rig(engine_for(settings, switch="key"), chunks(gazing([], 2)), {0.95: reports.Key(name=name)})
    rig.loop.run(2)
    assert not only(events.Switch, rig.heard) and not rig.loop.stopping


def test_a_dead_screen_is_a_failed_device(settings):
    with pytest.raises(ScreenError, match="died"):
        Rig(engine_for(settings), chunks(gazing([], 2)), {1: reports.Closed(error="died")}).loop.run(2)


def test_many_dropped_frames_are_a_fault(settings):
    frames = reports.Frames(times_s=(0,) * 500, brightness=((),) * 500, dropped=100)
    rig = Rig(engine_for(settings), chunks(gazing([], 1)), {0: frames})
    rig.loop.run(0.5)
    assert [fault.message[:36] for fault in only(events.Fault, rig.heard)] == ["The screen dropped 100 of 600 frames"]


@pytest.mark.parametrize("fault", ["silence", "railed", "lost"])
@pytest.mark.parametrize("switch", ["none", "gaze"])
def test_nothing_flickers_after_three_seconds_without_usable_eeg_until_it_is_back(settings, switch, fault):
    samples_uv = gazing([], 40)
    samples_uv[2:, 1000:3000] = np.nan if fault == "lost" else 187_500
    parts = chunks(samples_uv)
    if fault == "silence":
        parts[40:120] = [np.empty((5, 0))] * 80
    rig = Rig(engine_for(settings, switch=switch), parts)
    rig.loop.run(39)
    assert min(rig.lit) < 4 and max(rig.lit) > 12
    assert not [time for time in rig.lit if 7 < time < 12]


@pytest.mark.parametrize("reopened", [False, True])
def test_nothing_is_selected_while_the_window_is_away_and_a_new_window_starts_switched_off(settings, reopened):
    heard = {0: reports.Key(name="space"), 4: reports.Halted(), 10: reports.Resumed(reopened=reopened)}
    rig = Rig(engine_for(settings, switch="key"), chunks(gazing([(0, 16, 12)], 16)), heard)
    rig.loop.run(16)
    times_s = [selection.time for selection in only(events.Selection, rig.heard)]
    assert times_s[0] < 4 and not [time for time in times_s if 4 < time < 11]
    assert (times_s[-1] > 11) != reopened
    assert [fault.kind for fault in only(events.Fault, rig.handled)] == ["screen"]


def test_a_disk_that_recovers_is_announced_as_such(settings):
    recorder = Mock(problem="full", obstacle="full")
    rig = Rig(engine_for(settings), chunks(gazing([], 2)), recorder=recorder)
    rig.loop.run(0.5)
    assert rig.scenes[-1].status.notice == "The recording has stopped: check the disk"
    recorder.problem, recorder.obstacle = "It has a gap.", None
    rig.loop.run(0.5)
    assert rig.scenes[-1].status.notice == "The recording is being written again"


def test_a_driver_is_told_for_as_long_as_blinks_cannot_brake(settings, monkeypatch):
    monkeypatch.setattr(Rig, "rules", events.Rules(brake_holds=True))
    samples_uv = gazing([], 30)
    samples_uv[:2, 1000:] = 187_500
    rig = Rig(engine_for(settings), chunks(samples_uv))
    rig.loop.run(30)
    assert (rig.scenes[5].status.notice, rig.scenes[-1].status.notice) == (
        "",
        "No blinks are seen, so they cannot brake",
    )
