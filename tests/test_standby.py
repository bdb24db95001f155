"""Frontal electrodes after the best two only stand by for blinks."""

import numpy as np
import pytest

from bci_online.engine import Engine
from bci_online.signals.channels import Signal
from calibration.checks.headset import judge_electrodes
from tests.signals import TARGETS_HZ

pytestmark = pytest.mark.slow


def after(settings, **noise_uv):
    engine = Engine(Signal(250, tuple(noise_uv)), TARGETS_HZ, settings)
    engine.push(np.random.default_rng(0).normal(size=(len(noise_uv), 1250)) * np.c_[list(noise_uv.values())])
    return engine


def test_a_dead_standby_does_not_fail_the_check(settings):
    findings = judge_electrodes(after(settings, Oz=10, Fp1=10, Fp2=0, F3=0, F4=600), settings)
    assert [finding.text[:3] for finding in findings if not finding.ok] == ["Fp2"]


def test_quiet_standbys_do_not_make_a_posterior_channel_look_noisy(settings):
    engine = after(settings, Oz=90, Fp1=30, Fp2=30, F7=2, F8=2, F3=2, F4=2)
    assert engine.health.conditions[0] == "good"
