"""Two computers, played by two threads or processes on loopback."""

import subprocess
import sys
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pylsl
import pytest

from stimuli.errors import ScreenError, ScreenInputError
from stimuli.link import remote, streams
from stimuli.link import serve as serving
from stimuli.link.remote import RemoteScreen
from stimuli.link.serve import serve
from stimuli.reports import Closed, FlickerOnset, Frames, Key
from stimuli.scene import Box, Scene
from stimuli.virtual import VirtualScreen
from tests.stimuli.gallery import SCENES
from tests.stimuli.monitor import Monitor, until

pytestmark = pytest.mark.slow

TIMING = Monitor(59.94).measured()
# The far computer's perf_counter counts from another moment.
FAR_AHEAD_S = 5000.0


def far_clock():
    return time.perf_counter() + FAR_AHEAD_S


class FarScreen(VirtualScreen):
    def __init__(self, settings):
        super().__init__(settings, far_clock)
        self.scenes, self.inputs = [], []

    def show(self, scene):
        self.scenes.append(scene)
        super().show(scene)

    def poll(self):
        return super().poll() + ([self.inputs.pop(0)] if self.inputs else [])


@pytest.fixture
def name():
    return f"Ayşe'nin ekranı {uuid.uuid4().hex[:8]}"


@pytest.fixture
def far(settings, name, monkeypatch):
    """A screen that is being served; its `ended` is the future of `serve`."""

    monkeypatch.setattr(serving, "lsl_offset_s", lambda: streams.lsl_offset_s() - FAR_AHEAD_S)
    monkeypatch.setattr(remote, "_SCREEN_LOST_S", 30)  # a loaded machine is not a lost one
    screen = FarScreen(settings.screen)
    with ThreadPoolExecutor(1) as pool:
        screen.ended = pool.submit(serve, name, screen, TIMING, "Waiting", ())
        yield screen
        screen.inputs.append(Closed())


def closed(report):
    return isinstance(report, Closed)


def test_scenes_cross_whole_and_reports_come_back_in_the_local_clock(far, name):
    scene = SCENES["speller"]
    with closing(RemoteScreen(name, 30)) as remote:
        assert remote.timing == TIMING
        before_s = time.perf_counter()
        remote.show(scene)
        reports = until(remote, lambda report: isinstance(report, Frames) and len(report.brightness[0]) == 6)
        (onset,) = [report for report in reports if isinstance(report, FlickerOnset)]
        assert before_s - 0.02 < onset.time_s <= reports[-1].times_s[-1] < time.perf_counter() + 0.02
        assert far.scenes[-1] == scene
        far.inputs.append(Key(name="space"))
        until(remote, lambda report: report == Key(name="space"))
    assert far.ended.result(30) is None


def test_escape_at_the_screen_ends_the_run_without_an_error(far, name):
    with closing(RemoteScreen(name, 30)) as remote:
        far.inputs.append(Closed())
        assert until(remote, closed)[-1] == Closed()


@pytest.mark.parametrize(
    ("hz", "said"), [([17], "--targets 17"), ([40], "cannot show 40 Hz"), ([9] * 37, "--layout keyboard")]
)
def test_the_screen_refuses_what_nobody_was_warned_of_and_what_it_cannot_show(far, name, hz, said):
    with closing(RemoteScreen(name, 30)) as remote:
        remote.show(Scene(layout="speller", boxes=[Box(frequency_hz=each, flickers=True) for each in hz]))
        assert said in until(remote, closed)[-1].error
    with pytest.raises(ScreenInputError, match=said):
        far.ended.result(30)
    assert not any(scene.boxes for scene in far.scenes)


def test_the_flicker_stops_when_the_run_falls_silent(far, name):
    outlet = pylsl.StreamOutlet(pylsl.StreamInfo(name, streams.SCENES, 1, 0, "string", name))
    assert outlet.wait_for_consumers(30)
    with pytest.raises(ScreenError, match="other computer was lost"):
        far.ended.result(60)


def test_a_wrong_name_lists_the_screens_that_are_there(far, name):
    assert pylsl.resolve_bypred(f'name="{name}"', timeout=30)
    with pytest.raises(ScreenError, match=f'No screen named "lab".*Visible: .*{name}'):
        RemoteScreen("lab", 2)


def test_the_command_serves_a_real_window_and_its_death_is_noticed(name, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    command = [sys.executable, "-m", "bci_online", "screen", name, "--accept-flicker"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as screen:
        try:
            with closing(RemoteScreen(name, 60)) as remote:
                remote.show(SCENES["robot"])
                until(remote, lambda report: isinstance(report, Frames) and len(report.brightness[0]) == 4)
                screen.kill()
                assert "was lost" in until(remote, closed)[-1].error
        finally:
            screen.kill()
        assert screen.stdout.read() == b""
