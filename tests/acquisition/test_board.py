import gc
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

from bci_online.acquisition.source import open_source
from bci_online.errors import HeadsetError, InputError
from bci_online.simulation.cyton import Cyton
from tests.acquisition.listening import listening, needs_pty
from tests.acquisition.senders import Daisy


def opened(settings, **source):
    return open_source(settings.changed({"source": source}).source)


@pytest.mark.slow
@needs_pty
def test_the_real_cyton_driver_delivers_the_microvolts_on_the_wire(settings):
    sent_uv = np.random.default_rng(0).uniform(-150_000, 150_000, (8, 2000))
    with Cyton(sent_uv) as cyton, listening(cyton, settings) as heard:
        heard.more(1)
    assert heard.feed.signal.rate_hz == 250
    assert heard.feed.signal.channels == ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
    # One count is 0.02235 µV.
    np.testing.assert_allclose(heard.samples_uv[:, :250], sent_uv[:, :250], rtol=0, atol=0.012)


@pytest.mark.slow
@needs_pty
def test_a_daisy_s_lost_packet_costs_only_the_channels_that_it_carried(settings):
    sent_uv = np.random.default_rng(0).uniform(-1000, 1000, (16, 1000))
    with Daisy(sent_uv, lost=[40, 101, 256, 300, 301]) as daisy, listening(daisy, settings) as heard:
        heard.more(2)
    assert heard.feed.lost == 4
    # Without its odd packet the driver gives no row at all.
    sent_uv[8:, [20, 128]] = sent_uv[:, [50, 150]] = np.nan
    np.testing.assert_allclose(heard.samples_uv[:, :250], sent_uv[:, :250], rtol=0, atol=0.012)


@needs_pty
def test_a_ganglion_s_dongle_is_spoken_to(settings):
    with Cyton(np.zeros((8, 1)), answers=False) as dongle, pytest.raises(HeadsetError, match="Switch it on") as error:
        opened(settings, name="brainflow:ganglion", port=dongle.port, brainflow={"timeout": 1})
    assert dongle.told
    assert "deprecated" not in str(error.value)


@pytest.mark.slow
@needs_pty
def test_the_settings_commands_reach_the_board_each_time_it_connects(settings):
    with Cyton(np.zeros((8, 1))) as cyton:
        source = opened(settings, **cyton.source, commands=["x1040110X", "x2040110X"])
        source.reconnect()
        source.close()
    assert cyton.told.count("x1040110Xx2040110X") == 2


@pytest.mark.slow
@needs_pty
def test_a_board_that_is_off_is_a_failed_device(settings):
    with Cyton(np.zeros((8, 1)), answers=False) as cyton, pytest.raises(HeadsetError) as error:
        opened(settings, **cyton.source)
    error.match("Switch it on.*at PC.*at GPIO 6.*bottom pins")


@pytest.mark.slow
@needs_pty
def test_a_second_run_is_kept_off_the_port_until_the_first_has_ended(settings):
    with Cyton(np.zeros((8, 1))) as cyton:
        first = opened(settings, **cyton.source)
        with pytest.raises(HeadsetError, match="Another program is using"):
            opened(settings, **cyton.source)
        first.close()
        opened(settings, **cyton.source).close()


@pytest.mark.slow
@needs_pty
@pytest.mark.parametrize("other", ["collected", "closed again", "refused"])
def test_another_source_for_the_same_headset_does_not_end_the_one_in_use(settings, other):
    with Cyton(np.random.default_rng(0).normal(0, 10, (8, 2000))) as cyton:
        earlier = opened(settings, **cyton.source)
        earlier.close()
        with listening(cyton, settings) as heard:
            heard.more(0.1)
            if other == "collected":
                del earlier
            elif other == "closed again":
                earlier.close()
            else:
                with pytest.raises(HeadsetError, match="Another program is using"):
                    opened(settings, **cyton.source)
            gc.collect()
            heard.more(1)
    # Each connection starts the stream with one "b".
    assert cyton.told.count("b") == 1


@pytest.mark.parametrize("name", ["synthetic", "SYNTHETIC_BOARD", "-1"])
def test_a_board_is_found_by_any_form_of_its_name(settings, name):
    source = opened(settings, name=f"brainflow:{name}")
    source.close()
    assert "Oz" in source.signal.channels


def test_the_settings_name_the_channels(settings):
    source = opened(settings, name="brainflow:synthetic", names=["O1", "O2", *"-" * 14])
    source.close()
    assert source.signal.posterior(settings.channels) == ("O1", "O2")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({}, "No headset is named"),
        ({"name": "brainflo:cyton"}, 'Did you mean "brainflow"'),
        ({"name": "muse_2"}, "--source brainflow:muse_2$"),
        ({"name": "Ganglion"}, "--source brainflow:ganglion$"),
        ({"name": "brainflow:ganglion", "port": "/no/such/port"}, "There is no port /no/such/port.*present"),
        ({"name": "brainflow:cyten"}, 'Did you mean "cyton"'),
        ({"name": "brainflow:cyton"}, "needs --port.*Serial ports present"),
        ({"name": "brainflow:cyton", "port": "/no/such/port"}, "There is no port /no/such/port.*present"),
        ({"name": "brainflow:cyton", "port": __file__}, "not a serial port"),
        ({"name": "brainflow:cyton_wifi", "brainflow": {"ip_address": "127.0.0.1"}}, 'needs "ip_port"'),
        ({"name": "brainflow:synthetic", "names": ["O1"]}, "gives 1 names, but the headset has 16"),
        ({"name": "brainflow:synthetic", "brainflow": {"mac_adress": "x"}}, 'Did you mean "mac_address"'),
    ],
)
def test_a_wrong_source_is_explained(settings, source, message):
    with pytest.raises(InputError, match=message):
        opened(settings, **source)


def test_a_raspberry_pi_is_told_to_compile_brainflow(settings, monkeypatch):
    errors = "bci_online.signals.brainflow_library"
    monkeypatch.setattr(f"{errors}.BoardShim.disable_board_logger", Mock(side_effect=OSError("cannot open")))
    monkeypatch.setattr(f"{errors}.sys", SimpleNamespace(platform="linux"))
    monkeypatch.setattr(f"{errors}.platform.machine", lambda: "aarch64")
    with pytest.raises(HeadsetError, match=r"aarch64.*Compile BrainFlow"):
        opened(settings, name="brainflow:synthetic")


def test_a_listed_port_has_a_description_only_if_one_is_known(settings, monkeypatch):
    present = [SimpleNamespace(device="COM1", description="n/a"), SimpleNamespace(device="COM4", description="FT231X")]
    monkeypatch.setattr("bci_online.acquisition.board_errors.comports", lambda: present)
    with pytest.raises(InputError, match=r"present: COM1, COM4 \(FT231X\)\.$"):
        opened(settings, name="brainflow:cyton", port="/no/such/port")
