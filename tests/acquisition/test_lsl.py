import os
import subprocess
import sys
import time

import numpy as np
import pylsl
import pytest

from bci_online.acquisition.source import open_source
from bci_online.errors import InputError
from tests.acquisition.listening import listening
from tests.acquisition.senders import Gui, Outlet
from tests.conftest import ROOT
from tests.signals import CHANNELS, gazing

pytestmark = pytest.mark.slow

EEG_UV = gazing([], 10)


@pytest.mark.parametrize(
    ("unit", "scale"),
    [("microvolts", 1), ("mV", 1e-3), ("nanovolts", 1e3), ("0", 1e-6), ("", 1e-6), ("", 1), ("", 1e3)],
)
def test_any_unit_becomes_microvolts(settings, caplog, unit, scale):
    with Outlet(EEG_UV * scale, labels=CHANNELS, unit=unit) as outlet, listening(outlet, settings) as heard:
        heard.more(1)
    assert heard.feed.signal.channels == CHANNELS
    assert np.nanstd(heard.samples_uv) == pytest.approx(6, rel=0.1)
    assert ("--unit" in caplog.text) == (unit == "")


def test_a_stream_that_never_appears_lists_those_that_did(settings):
    with (
        Outlet(EEG_UV) as outlet,
        pytest.raises(InputError, match=f'"absent" appeared in 2 s.*{outlet.name}.*5 channels'),
    ):
        open_source(settings.changed({"source": {"name": "lsl:absent", "connect_s": 2}}).source)


def test_the_streams_of_parallel_tests_are_out_of_sight():
    finds = "import pylsl, sys; print(len(pylsl.resolve_byprop('name', sys.argv[1], timeout=float(sys.argv[2]))))"
    elsewhere = {**os.environ, "LSLAPICFG": str(ROOT / "benchmarks" / "rigs" / "lsl_loopback.cfg")}
    with Outlet(EEG_UV) as outlet:
        assert int(subprocess.check_output([sys.executable, "-c", finds, outlet.name, "30"])) == 1
        assert int(subprocess.check_output([sys.executable, "-c", finds, outlet.name, "2"], env=elsewhere)) == 0


def test_two_matching_streams_are_listed_and_a_source_id_picks_one(settings):
    with Outlet(EEG_UV, source_id="left-hand") as one, Outlet(EEG_UV[:3], name=one.name, source_id="right-hand"):
        with pytest.raises(InputError, match="Several") as error:
            open_source(settings.changed({"source": one.source}).source)
        picked = open_source(settings.changed({"source": {"name": "lsl:right-hand", "unit": "uV"}}).source)
    assert "left-hand" in str(error.value)
    assert "right-hand" in str(error.value)
    assert picked.signal.channels == ("1", "2", "3")


def test_a_reconnection_refuses_another_headset_of_the_same_name(settings):
    with Outlet(EEG_UV, labels=CHANNELS) as ours, listening(ours, settings) as heard:
        heard.more(0.5)
        ours.unplug()
        with Outlet(EEG_UV + 5000, labels=CHANNELS, name=ours.name, source_id="another"):
            heard.until(lambda: heard.feed.age_s(0) > 5 and "source id another" in heard.faults["stall"])
            assert "battery" not in heard.faults["stall"]
            ours.plug()
            heard.until(lambda: "resumed" in heard.faults)
            heard.more(0.5)
    assert np.nanmax(heard.samples_uv) < 100


def test_a_brainamp_s_counts_are_scaled(settings):
    with (
        Outlet(EEG_UV * 10, labels=CHANNELS, fields={"scaling_factor": "0.100000"}) as outlet,
        listening(outlet, settings) as heard,
    ):
        heard.more(1)
    assert np.nanstd(heard.samples_uv) == pytest.approx(6, rel=0.1)


def test_emotivpro_s_clock_counter_and_markers_are_not_eeg(settings):
    labels = ("Timestamp", "Counter", "Interpolate", *CHANNELS, "HardwareMarker", "Markers")
    numbers, zeros = np.arange(2500), np.zeros(2500)
    sent = np.vstack([1.7e9 + numbers / 250, numbers % 125, zeros, EEG_UV, zeros, zeros])
    with Outlet(sent, labels=labels, fields={"type": "EEG"}) as outlet, listening(outlet, settings) as heard:
        heard.more(0.5)
    assert heard.feed.signal.channels == CHANNELS
    assert np.std(heard.samples_uv) == pytest.approx(6, rel=0.1)


def test_a_unicorn_s_sender_is_known_by_its_shape_and_its_counter_shows_a_loss(settings):
    sent = np.zeros((17, 50_000))
    sent[:8] = sent[15] = np.arange(50_000)
    with Gui(sent, kind="Data") as outlet, listening(outlet, settings, name="lsl") as heard:
        heard.more(1)
        outlet.lose = 1
        heard.until(lambda: heard.feed.lost)
        heard.more(0.5)
    assert heard.feed.signal.channels == ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
    assert heard.feed.lost == 1
    assert np.nanstd(heard.samples_uv[0] - np.arange(heard.samples_uv.shape[1])) == 0


@pytest.mark.parametrize("hold_s", [0.5, 2.5])
def test_the_openbci_gui_loses_nothing_when_its_window_freezes(settings, hold_s):
    with Gui(np.arange(50_000.0)[None], labels=["Oz"]) as gui, listening(gui, settings) as heard:
        heard.more(3)
        gui.hold_s = hold_s
        heard.more(2 * hold_s + 2)
    assert set(np.diff(heard.samples_uv[0])) == {1}


def test_a_sender_s_own_stamps_place_its_samples_however_late_they_come(settings):
    class Late(Outlet):
        def _open(self):
            super()._open()
            self.origin_s -= 0.3

    with Late(np.arange(50_000.0)[None], labels=["Oz"]) as outlet, listening(outlet, settings) as heard:
        heard.more(4)
        true = (pylsl.local_clock() - outlet.origin_s) * 250 - heard.samples_uv[0, 0]
        assert heard.feed.sample_at(time.perf_counter()) == pytest.approx(true, abs=15)


@pytest.mark.parametrize(
    "words",
    [
        "check --source lsl --headless",
        "speller --source brainflow:synthetic --headless --markers --duration 1",
        "speller --source brainflow:synthetic --remote-screen lab --duration 1",
        "screen lab",
    ],
)
def test_a_missing_liblsl_is_explained(tmp_path, monkeypatch, words):
    (tmp_path / "liblsl.so").write_text("not a library")
    monkeypatch.setenv("PYLSL_LIB", str(tmp_path / "liblsl.so"))
    done = subprocess.run([sys.executable, "-m", "bci_online", *words.split()], capture_output=True, text=True)
    assert done.returncode == 2
    assert "liblsl, is missing" in done.stderr
    assert "Traceback" not in done.stderr
