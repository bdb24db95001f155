import numpy as np
import pytest

from bci_online.simulation.cyton import Cyton
from tests.acquisition.listening import needs_pty
from tests.acquisition.senders import Daisy
from tests.stimuli.display import display  # noqa: F401


@needs_pty
def test_each_electrode_of_a_cyton_gets_its_own_verdict(command):
    samples_uv = np.random.default_rng(0).normal(0, 10, (8, 5000))
    samples_uv[2], samples_uv[3] = 0, 187_500
    samples_uv[4] += 300 * np.sin(2 * np.pi * 60 * np.arange(5000) / 250)
    samples_uv[5] *= 60
    with Cyton(samples_uv) as cyton:
        done = command(
            "check", "--source", "brainflow:cyton", "--port", cyton.port, "--headless", "--duration", 5, "--json"
        )
    electrodes = [finding for finding in done.json[0]["findings"] if finding["subject"] == "electrode"]
    assert (done.code, done.json[0]["mains_hz"], done.json[0]["lost_samples"]) == (1, 60, 0)
    assert [finding["text"].split(" (")[0] for finding in electrodes] == [
        "Fp1 is good",
        "Fp2 is good",
        "C3 is flat",
        "C4 is railed: it has no contact",
        "P7 picks up mains hum",
        "P8 is noisy",
        "O1 is good",
        "O2 is good",
    ]
    assert all(bool(finding["remedy"]) != finding["ok"] for finding in electrodes)
    offered = [finding["text"][:2] for finding in electrodes if '"Fp1,Fp2,-,-,P7,P8,O1,O2"' in finding["remedy"]]
    assert offered == ["C3", "C4"]


@needs_pty
def test_bursts_and_losses_are_told_apart(command):
    with Cyton(np.random.default_rng(0).normal(0, 10, (8, 5000))) as cyton:
        send = cyton._send

        def in_bursts(*packets):
            send(*packets)
            cyton.hold_s = 0.5

        cyton._send = in_bursts
        done = command("check", "--source", "brainflow:cyton", "--port", cyton.port, "--headless", "--duration", 4)
    assert "0 were lost" in done.out
    assert "latency timer" in " ".join(done.out.split())


@needs_pty
def test_losses_are_counted_and_not_blamed_on_the_rate(command):
    # Both packets of every 25th sample, from the 20th on.
    lost = np.add.outer(np.arange(40, 1600, 50), [0, 1]).ravel()
    with Daisy(np.random.default_rng(0).normal(0, 10, (16, 5000)), lost) as daisy:
        done = command("check", "--source", "brainflow:cyton_daisy", "--port", daisy.port, "--headless", "--json")
    assert (done.code, done.json[0]["lost_samples"]) == (1, 32)
    assert "--rate" not in done.out + done.err


@needs_pty
def test_a_frozen_stream_is_named(command):
    with Cyton(np.random.default_rng(0).normal(0, 10, (8, 250))) as cyton:
        done = command("check", "--source", "brainflow:cyton", "--port", cyton.port, "--headless", "--duration", 4)
    assert done.code == 1
    assert "again and again" in done.out


@pytest.mark.usefixtures("display")
def test_a_screen_with_no_retrace_is_a_problem_with_a_remedy(command):
    (finding,) = command("check", "--screen", "pygame", "--accept-flicker", "--json").json[0]["findings"]
    assert (finding["subject"], finding["ok"]) == ("screen", False)
    assert finding["remedy"]


@pytest.mark.usefixtures("display")
def test_without_a_headset_it_says_that_only_the_screen_was_checked(command):
    done = command("check", "--screen", "pygame", "--accept-flicker")
    assert "No headset is named, so only the screen was checked" in done.err
