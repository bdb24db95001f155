"""Against a D-Bus of the tests' own, with a stand-in for the desktop's service."""

import gc
import os
import shutil
import subprocess
import sys
import threading
from contextlib import ExitStack, closing

import pytest

from bci_online.live.run import open_feed
from stimuli.awake import StayAwake
from stimuli.window import open_window

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux" or not shutil.which("dbus-daemon"), reason="needs dbus-daemon"),
    # wakepy leaves its connection to the garbage collector.
    pytest.mark.filterwarnings("ignore:unclosed <socket:ResourceWarning"),
]
IDLE, SUSPEND = 8, 4  # the flags of GNOME's Inhibit


@pytest.fixture
def bus(tmp_path, monkeypatch):
    """An empty one, and a `systemd-inhibit` that refuses."""
    command = ["dbus-daemon", "--session", "--print-address", f"--address=unix:tmpdir={tmp_path.parent}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as daemon:
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", daemon.stdout.readline().strip())
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
        monkeypatch.delenv("WAKEPY_FAKE_SUCCESS")
        (tmp_path / "systemd-inhibit").write_text("#!/bin/sh\nexit 1\n")
        (tmp_path / "systemd-inhibit").chmod(0o700)
        yield
        daemon.terminate()
    for thread in threading.enumerate():
        if thread.name == "awake":
            thread.join()
    gc.collect()


@pytest.fixture
def gnome(bus):
    """Gives a function that answers the next call, and returns the method's name and its last argument."""
    from jeepney import HeaderFields, MessageType, new_method_return
    from jeepney.bus_messages import message_bus
    from jeepney.io.blocking import open_dbus_connection

    def answer():
        while (call := connection.receive(timeout=60)).header.message_type != MessageType.method_call:
            pass
        method = call.header.fields[HeaderFields.member]
        connection.send(new_method_return(call, "u", (77,)) if method == "Inhibit" else new_method_return(call))
        return method, call.body[-1]

    with open_dbus_connection() as connection:
        connection.send_and_get_reply(message_bus.RequestName("org.gnome.SessionManager"))
        yield answer


def test_a_window_keeps_the_desktop_from_going_idle_until_it_closes(gnome, settings, tmp_path, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    screen = settings.screen.model_copy(update={"size": (400, 225)})
    heard = []
    desktop = threading.Thread(target=lambda: heard.extend([gnome(), gnome()]))
    desktop.start()
    open_window(screen, (), mains_hz=50, consent_file=tmp_path / "consent", accept_flicker=True, demo=True).close()
    desktop.join()
    assert heard == [("Inhibit", IDLE), ("Uninhibit", 77)]


def test_a_run_without_a_window_keeps_the_computer_awake(gnome, settings):
    with ExitStack() as parts:
        open_feed(settings.changed({"source": {"name": "brainflow:synthetic"}}), parts)
        assert gnome() == ("Inhibit", SUSPEND)
    assert gnome() == ("Uninhibit", 77)


@pytest.mark.usefixtures("bus")
@pytest.mark.parametrize("granted", [True, False])
def test_without_a_desktop_s_service_logind_is_asked_and_a_refusal_is_a_warning(tmp_path, caplog, monkeypatch, granted):
    monkeypatch.setattr("stimuli.awake.RELEASE_S", 60)
    (tmp_path / "systemd-inhibit").write_text(f'#!/bin/sh\necho "$1" > "$0.asked"\n{"cat" if granted else "exit 1"}\n')
    with closing(StayAwake(screen=True, warn=True)):
        pass
    assert (tmp_path / "systemd-inhibit.asked").read_text() == "--what=idle\n"
    assert ("could not be told to stay awake" in caplog.text) != granted
