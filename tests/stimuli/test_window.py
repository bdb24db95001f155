"""The window's process, as the run sees it."""

import logging
import os
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

from devices.speller import grid
from stimuli import window as window_module
from stimuli.backends import window_size
from stimuli.drawing.layout import arrange
from stimuli.errors import NoDisplayError, ScreenError, ScreenInputError
from stimuli.reports import Closed, FlickerOnset, Frames, Key, Pointer
from stimuli.window import open_window
from tests.stimuli.display import BACKENDS, display, xdotool  # noqa: F401
from tests.stimuli.gallery import SCENES
from tests.stimuli.monitor import until

pytestmark = pytest.mark.slow

posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
CENTRE = (960, 540)
LAPTOP_CM = 34.5  # the width of a 15.6-inch screen


@pytest.fixture
def opener(settings, tmp_path):
    """Opens small windows; as a demo, so that a loaded machine does not look like a hung window."""

    def opened(targets_hz=(10, 12), accept_flicker=True, demo=True, **changes):
        screen = settings.screen.model_copy(update={"backend": "pygame", "size": (400, 225), **changes})
        consent = tmp_path / "new folder" / "consent"
        return open_window(
            screen, targets_hz, mains_hz=50, consent_file=consent, accept_flicker=accept_flicker, demo=demo
        )

    return opened


@pytest.fixture
def no_monitor(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")


def answered(open_it, key, when):
    """Open a window, and keep pressing the key from the moment that `when()` holds."""
    xdotool("mousemove", *CENTRE)  # with no window manager, keys go to the window under the pointer
    with ThreadPoolExecutor(1) as pool:
        opening = pool.submit(open_it)
        while not opening.done():
            if when():
                xdotool("key", key)
            time.sleep(0.1)
        return opening.result()


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_window_flickers_passes_on_input_and_ends_on_escape(display, opener, backend, capfd, caplog):  # noqa: F811
    xdotool("mousemove", *CENTRE)
    with closing(opener(backend=backend)) as window:
        assert window.backend == backend
        assert not window.timing.synced and "timer paces" in caplog.text  # Xvfb has no retrace
        before_s = time.perf_counter()
        window.show(SCENES["speller"].model_copy(update={"epoch": 7}))
        onset = next(r for r in until(window, lambda r: isinstance(r, FlickerOnset)) if isinstance(r, FlickerOnset))
        assert onset.epoch == 7 and before_s < onset.time_s < time.perf_counter()
        reports = until(window, lambda report: isinstance(report, Frames) and report.times_s[-1] > onset.time_s + 1)
        shown = np.vstack([r.brightness for r in reports if isinstance(r, Frames) and r.brightness[0]])
        assert shown.shape[1] == 6 and np.ptp(shown, axis=0).min() > 0.5
        # What is drawn reaches the display: the corner of the first box goes bright, and dark again.
        until(window, lambda _: display.grey_at(CENTRE[0] - 192, CENTRE[1] - 104) > 230)
        until(window, lambda _: display.grey_at(CENTRE[0] - 192, CENTRE[1] - 104) < 25)

        xdotool("mousemove", CENTRE[0] + 160, CENTRE[1] + 70)
        until(window, lambda report: report == Pointer(box=5))
        xdotool("key", "space", "b", "Left", "F5", "7", "Shift_L", "Tab", "Return", "KP_Enter", "Escape")
        reports = until(window, lambda report: isinstance(report, Closed))
        keys = [report.name for report in reports if isinstance(report, Key)]
        assert keys == ["space", "b", "left", *["other"] * 4, "return", "return"]
        assert reports[-1] == Closed() and window.poll() == []
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("monitor", [(1366, 768), (1920, 1080), (3840, 2160)])
def test_boxes_are_as_large_on_a_dense_laptop_screen_as_on_any_other(settings, monitor):
    box = arrange(SCENES["speller"], window_size(settings.screen, [monitor])).boxes[0]
    assert box.width * LAPTOP_CM / monitor[0] == pytest.approx(6.7, abs=0.1)


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_window_takes_most_of_the_monitor_and_its_picture_follows_a_resize(display, opener, backend):  # noqa: F811
    with closing(opener(backend=backend, size=None)) as window:
        window.show(SCENES["speller"])
        (name,) = re.findall(
            r"(0x\w+) .* 1632x918", subprocess.check_output(["xwininfo", "-root", "-children"], text=True)
        )
        # With no window manager nothing enforces these hints, but a real one goes by them.
        hints = subprocess.check_output(["xprop", "-id", name, "WM_NORMAL_HINTS"], text=True)
        assert "minimum size: 400 by 225" in hints and "maximum size" not in hints
        xdotool("windowmove", name, 0, 0, "windowsize", name, 1920, 1080)
        # In the last box, and outside the window as it was.
        until(window, lambda _: display.grey_at(1890, 1010) > 230)
        until(window, lambda _: display.grey_at(1890, 1010) < 25)
        xdotool("mousemove", 1890, 1010)
        until(window, lambda report: report == Pointer(box=5))
        xdotool("windowsize", name, 1, 1)
        later_s = time.perf_counter() + 0.5
        until(window, lambda report: isinstance(report, Frames) and report.times_s[-1] > later_s)


@pytest.mark.usefixtures("display")
def test_the_warning_is_accepted_once_and_comes_back_for_the_riskiest_targets(opener, caplog):
    caplog.set_level(logging.INFO, "stimuli")

    def warned_and_opened(key, targets_hz):
        caplog.clear()
        window = answered(
            lambda: opener(targets_hz, accept_flicker=False), key, lambda: "Read the warning" in caplog.text
        )
        if window:
            window.close()
        return "Read the warning" in caplog.text, window is not None

    assert warned_and_opened("Escape", (10, 12)) == (True, False)
    assert warned_and_opened("Return", (10, 12)) == (True, True)
    assert warned_and_opened("Escape", (10, 12)) == (False, True)
    assert warned_and_opened("Escape", (13, 17)) == (True, False)
    assert warned_and_opened("Return", grid.TARGETS_HZ) == (True, True)
    assert warned_and_opened("Escape", grid.TARGETS_HZ) == (False, True)


@pytest.mark.usefixtures("display")
@pytest.mark.parametrize(("key", "goes_on"), [("Return", True), ("Escape", False)])
def test_a_live_run_asks_before_going_on_without_vsync(opener, tmp_path, caplog, key, goes_on):
    (tmp_path / "new folder").mkdir()
    (tmp_path / "new folder" / "consent").touch()
    window = answered(lambda: opener(accept_flicker=False, demo=False), key, lambda: "goes on anyway" in caplog.text)
    assert (window is not None) == goes_on and "vsync" in caplog.text
    if window:
        window.close()


@pytest.mark.usefixtures("no_monitor")
def test_a_script_is_not_taken_for_a_person_who_accepted(opener, tmp_path):
    with closing(opener(backend="auto", demo=False)) as window:
        assert window.backend == "pygame" and window.timing.problem
    assert not (tmp_path / "new folder").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("backend", ["auto", *BACKENDS])
def test_no_display_is_an_error_and_not_an_unseen_window(opener, monkeypatch, tmp_path, backend):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))  # where Wayland is looked for
    with pytest.raises(NoDisplayError, match="no display"):
        opener(backend=backend)


@pytest.mark.usefixtures("display")
def test_a_broken_psychopy_gives_way_to_pygame(opener, monkeypatch, tmp_path, caplog):
    (tmp_path / "psychopy.py").write_text("raise ImportError('no OpenGL here')", encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    with closing(opener(backend="auto")) as window:
        assert window.backend == "pygame" and "pygame draws it" in caplog.text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_a_crash_is_explained_by_the_librarys_last_words(opener, monkeypatch, tmp_path, encoding):
    said = "Loading\nAssertion failed: device\n\n".encode(encoding)
    (tmp_path / "pygame.py").write_text(f"import os; os.write(2, {said!r}); os._exit(3)", encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(ScreenError, match=r"died \(Assertion failed: device\)"):
        opener()


def test_psychopy_that_is_not_installed_is_explained(opener, monkeypatch):
    monkeypatch.setattr(window_module, "find_spec", lambda name: None)
    with pytest.raises(ScreenInputError, match="--screen pygame"):
        opener(backend="psychopy")


@pytest.mark.usefixtures("no_monitor")
def test_a_monitor_that_is_not_there_and_a_target_too_fast_are_refused(opener):
    with pytest.raises(ScreenInputError, match=r"no monitor 3.*one of: 0 \(\d+x\d+\)"):
        opener(monitor=3)
    with pytest.raises(ScreenInputError, match="cannot show 40 Hz"):
        opener(targets_hz=(11, 40))


@posix
@pytest.mark.usefixtures("no_monitor")
@pytest.mark.parametrize(("name", "hang_s", "said"), [("SIGKILL", 20, "died"), ("SIGSTOP", 1, "stopped drawing")])
def test_a_window_that_dies_or_hangs_is_reported_and_blocks_nobody(opener, monkeypatch, name, hang_s, said):
    monkeypatch.setattr("stimuli.window.HANG_S", hang_s)
    with closing(opener()) as window:
        os.kill(window.pid, getattr(signal, name))
        for number in range(100):  # far more than a pipe holds
            window.show(SCENES["speller"].model_copy(update={"text": f"{number:>5000}"}))
        assert said in until(window, lambda report: isinstance(report, Closed))[-1].error
    with pytest.raises(ProcessLookupError):
        os.kill(window.pid, 0)


PARENT = """
import time
from pathlib import Path
from bci_online.settings.sections import default_settings
from stimuli.window import open_window
window = open_window(default_settings().screen, [], mains_hz=50, consent_file=Path(), accept_flicker=True, demo=True)
try:
    print(window.pid, flush=True)
    time.sleep(600)
except KeyboardInterrupt:
    time.sleep(0.5)
    print("gone" if any(report.kind == "closed" for report in window.poll()) else "alive", flush=True)
    time.sleep(600)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.usefixtures("no_monitor")
def test_the_window_outlives_ctrl_c_but_not_its_parent():
    def running(pid):
        try:
            return "zombie" not in Path(f"/proc/{pid}/status").read_text(encoding="utf-8")
        except OSError:
            return False

    command = [sys.executable, "-c", "import signal; signal.signal(2, signal.default_int_handler)" + PARENT]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as parent:
        try:
            pid = int(parent.stdout.readline())
            os.killpg(parent.pid, signal.SIGINT)
            assert parent.stdout.readline() == "alive\n" and running(pid)
        finally:
            parent.kill()
    deadline_s = time.monotonic() + 60
    while running(pid):
        assert time.monotonic() < deadline_s
        time.sleep(0.02)


@pytest.mark.usefixtures("no_monitor")
def test_nothing_flickers_while_the_run_is_silent(opener, monkeypatch):
    def lit(report):
        return isinstance(report, Frames) and len(set(report.brightness[-1])) > 1

    with closing(opener()) as window:
        window.show(SCENES["speller"])
        until(window, lit)
        with monkeypatch.context() as silence:
            silence.setattr(window._process, "say_alive", lambda: None)
            until(window, lambda report: isinstance(report, Frames) and report.brightness[-1] == (40 / 255,) * 6)
        until(window, lit)


@pytest.mark.parametrize(("darwin", "chosen"), [("22.6.0", "pygame"), ("23.0.0", "psychopy")])
def test_before_macos_14_psychopy_is_not_tried(opener, monkeypatch, darwin, chosen):
    monkeypatch.setattr(window_module, "platform", SimpleNamespace(system=lambda: "Darwin", release=lambda: darwin))
    monkeypatch.setattr(window_module, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(window_module, "find_spec", lambda name: True)
    monkeypatch.setattr(window_module, "_start_with", started := Mock(side_effect=KeyboardInterrupt))
    monkeypatch.delenv("SDL_VIDEODRIVER", raising=False)
    with pytest.raises(KeyboardInterrupt):
        opener(backend="auto")
    assert started.call_args.args[1] == chosen
    with pytest.raises(ScreenInputError if chosen == "pygame" else KeyboardInterrupt):
        opener(backend="psychopy")


@pytest.mark.skipif(
    not (find_spec("psychopy") and find_spec("Xlib")), reason="needs the extras `psychopy` and `typing`"
)
def test_psychopy_s_window_keeps_resetting_the_x_server_s_idle_time(display, opener):  # noqa: F811
    from Xlib.display import Display

    with closing(Display()) as server, closing(opener(backend="psychopy")) as window:
        window.show(SCENES["speller"])
        idle_ms, deadline_s = [0], time.monotonic() + 30
        while (np.diff(idle_ms) < -200).sum() < 2:
            assert time.monotonic() < deadline_s
            until(window, lambda report: isinstance(report, Frames))
            idle_ms.append(server.screen().root.screensaver_query_info().idle)
