"""Short trials of keys that share their frequencies, or nearly do."""

import numpy as np
import pytest

from bci_online.decoding.profile import load_profile
from tests.signals import CHANNELS, write_edf

pytestmark = pytest.mark.slow

KEYS = [(hz, phase) for hz in (9, 11) for phase in (0, 0.25, 0.5, 0.75)]


def recorded(path, keys, rounds, seed=0, size=1):
    """Trials of 1.2 s, with 0.3 s between them."""
    rng = np.random.default_rng(seed)
    order = [keys[index] for _ in range(rounds) for index in rng.permutation(len(keys))]
    samples_uv, notes = rng.normal(0, 6, (len(CHANNELS), 250 * (7 + int(1.5 * len(order))))), []
    for index, (hz, phase) in enumerate(order):
        angle, onset = 2 * np.pi * (hz * np.arange(300) / 250 + phase), 1250 + 375 * index
        samples_uv[2:, onset + 35 : onset + 335] += size * np.outer(
            [1.6, 2, 1.2], np.sin(angle) + 0.5 * np.sin(2 * angle)
        )
        notes.append((onset / 250, 1.2, f"{hz:g}Hz {2 * phase:g}pi"))
    return write_edf(path, samples_uv, notes)


def test_keys_that_differ_only_in_phase_are_told_apart_and_are_no_weak_response(command, tmp_path):
    first, later = recorded(tmp_path / "a.edf", KEYS, 4), recorded(tmp_path / "b.edf", KEYS, 3, seed=1)
    (fitted,) = command("calibrate", first, "--output", tmp_path / "me.json", "--json").json
    assert "good response" in fitted["summary"]
    window = "--window", 1, "--skip", 0.14, "--json"
    for targets in ((), ("--targets", "9,11")):
        (result,) = command("evaluate", later, "--profile", tmp_path / "me.json", *window, *targets).json
        assert result["targets"] == fitted["targets_hz"] == [9] * 4 + [11] * 4
        assert result["accuracy"] >= 0.7  # the frequency alone gives 25%


def test_a_listed_frequency_may_not_come_twice(command, tmp_path):
    assert "given twice" in command("evaluate", recorded(tmp_path / "a.edf", KEYS, 1), "--targets", "9,11,9").err


@pytest.mark.parametrize("apart_hz", [0.011, 0.015])
def test_targets_that_nearly_coincide_give_a_profile_that_opens(command, tmp_path, apart_hz):
    keys = [(round(10 + step * apart_hz, 3), step / 4 % 1) for step in range(8)] + [(13, 0)]
    command("calibrate", recorded(tmp_path / "a.edf", keys, 4, size=3), "--output", tmp_path / "me.json")
    assert load_profile(tmp_path / "me.json").model["calibrated_means"]
    assert "null" not in (tmp_path / "me.json").read_text(encoding="utf-8")
