import numpy as np
import pytest

from bci_online.engine import Engine
from bci_online.signals.channels import Signal
from bci_online.simulation.cyton import Cyton
from calibration.checks.headset import judge_electrodes, judge_stream
from tests.acquisition.listening import listening, needs_pty
from tests.acquisition.senders import Outlet
from tests.signals import TARGETS_HZ

NAMES = ("Fp1", "O1", "Oz", "O2")
EEG_UV = np.random.default_rng(0).normal(0, 10, (4, 10_000))


def verdicts(settings, samples_uv):
    engine = Engine(Signal(250, NAMES), TARGETS_HZ, settings)
    engine.push(samples_uv)
    return judge_electrodes(engine, settings)


def problems(findings):
    return [f"{finding.text} {finding.remedy}" for finding in findings if not finding.ok]


def test_a_freeze_that_has_passed_still_fails_the_check(settings):
    samples_uv = np.hstack([EEG_UV[:, :500], np.tile(EEG_UV[:, 500:750], 5), EEG_UV[:, 750:2000]])
    (problem,) = problems(verdicts(settings, samples_uv))
    assert "restart its sender" in problem


@pytest.mark.parametrize("scale", [1e-6, 1e-3, 1e3, 1e9])
def test_a_wrong_unit_is_named_first(settings, scale):
    assert "--unit" in problems(verdicts(settings, (EEG_UV[:, :1250] + 100) * scale))[0]


@pytest.mark.parametrize("scale", [0, 0.1, 50, [[1], [1], [1], [1000]]])
def test_flat_quiet_or_loose_electrodes_are_not_blamed_on_the_unit(settings, scale):
    assert "--unit" not in str(verdicts(settings, EEG_UV[:, :1250] * scale))


def test_a_loss_at_the_end_is_not_blamed_on_the_unit(settings):
    assert "--unit" not in str(verdicts(settings, np.hstack([EEG_UV[:, :1250], np.full((4, 125), np.nan)])))


def test_a_sender_that_holds_its_last_value_is_suspected(settings):
    found = problems(verdicts(settings, np.pad(EEG_UV[:, :750], ((0, 0), (0, 500)), "edge")))
    assert "if all are, restart the headset and its sender" in found[0]


def test_no_sizes_are_given_before_they_are_measured(settings):
    findings = verdicts(settings, EEG_UV[:, :250])
    assert not problems(findings)
    assert all("takes 2 s" in finding.text and "µV" not in finding.text for finding in findings)


@pytest.mark.slow
@needs_pty
@pytest.mark.parametrize("freeze_s", [0.6, 1.6])
def test_the_wait_for_lost_samples_is_not_blamed_on_the_dongle(settings, freeze_s):
    with Cyton(EEG_UV) as cyton, listening(cyton, settings) as heard:
        heard.more(1)
        cyton.freeze_s = freeze_s
        heard.until(lambda: heard.feed.lost)
    (problem,) = problems(judge_stream(heard.feed, heard.engine.samples))
    assert "Charge the headset" in problem


@pytest.mark.slow
def test_a_sender_that_closed_is_not_blamed_on_the_battery_or_the_distance(settings):
    with Outlet(EEG_UV, labels=NAMES) as sender, listening(sender, settings) as heard:
        heard.more(1)
        sender.unplug()
        heard.until(lambda: "stall" in heard.faults)
        sender.plug()
        heard.until(lambda: "loss" in heard.faults)
    assert heard.faults["loss"].endswith("while the sender was away.")
    (problem,) = problems(judge_stream(heard.feed, heard.engine.samples))
    assert "has closed" in problem
    assert "Charge" not in problem
