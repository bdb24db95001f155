"""Guided calibrations through the command, with a simulated person in place of the headset and the window."""

import re

import numpy as np
import pytest

from bci_online import paths
from bci_online.decoding.profile import load_profile
from bci_online.live.options import Options
from bci_online.live.own_profile import choose_profile
from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal
from bci_online.simulation.brain import SIGNAL
from calibration.fitting.frequencies import DOZEN_HZ
from calibration.guided import run as guided
from devices.speller import grid
from stimuli.targets import collisions
from tests.calibration.guided.obedient import obeyed_cue_app
from tests.signals import CHANNELS, gazing

pytestmark = pytest.mark.slow


def test_the_keyboard_is_calibrated_in_two_minutes_and_the_six_boxes_gain_from_it(command, settings, monkeypatch):
    cue_app = obeyed_cue_app(settings)
    monkeypatch.setattr(guided, "open_feed", lambda *_: cue_app.feed)
    monkeypatch.setattr(guided, "CueApp", lambda *_: cue_app)
    done = command("calibrate", "--layout", "keyboard", "--headless", "--no-record", "--channels", "O1,Oz,O2,POz")
    assert 90 < cue_app.recording().duration_s <= 120
    speeds = {layout: int(speed) for layout, speed in re.findall(r"^  (\w+) +(\d+)$", done.out, re.MULTILINE)}
    assert 5 < speeds["classic"] < speeds["predictive"] < speeds["keyboard"] < 80
    assert "speller --layout keyboard" in done.out and "--find-frequencies" not in done.err

    for layout, targets_hz in (("keyboard", grid.TARGETS_HZ), ("classic", settings.speller.targets_hz)):
        own = settings.changed({"speller": {"layout": layout}})
        chosen = choose_profile(Options(name="speller", settings=own), SIGNAL)
        assert chosen.targets_hz == targets_hz and chosen.profile.model["calibrated_means"]


def responding_to(good_hz):
    def record_trials(options, imagery, rounds, dozen=False):
        cued_hz = np.random.default_rng(0).permutation(2 * (DOZEN_HZ if dozen else options.settings.speller.targets_hz))
        looks = [(10 + 6 * at, 14.5 + 6 * at, hz) for at, hz in enumerate(cued_hz)]
        samples_uv = gazing([look for look in looks if look[2] in good_hz], looks[-1][1] + 2, response_uv=2)
        cues = tuple(Annotation(start_s, 4.5, f"{hz:g}Hz") for start_s, _, hz in looks)
        return Recording(Signal(250, CHANNELS), samples_uv, cues)

    return record_trials


@pytest.mark.parametrize("asked", ["by the flag", "at the prompt"])
def test_a_weak_responder_gets_their_best_frequencies_with_no_flag(command, settings, monkeypatch, asked):
    good_hz = (6.1, 7.5, 8.0, 9.2, 11.3, 14.2)
    monkeypatch.setattr(guided, "record_trials", responding_to(good_hz))
    if asked == "by the flag":
        assert "add --find-frequencies" in command("calibrate").err
        command("calibrate", "--find-frequencies")
    else:
        monkeypatch.setattr("sys.stdin.isatty", lambda: True)
        monkeypatch.setattr("builtins.input", lambda _: "y")
        command("calibrate")
    speller, robot = (choose_profile(Options(name=app), Signal(250, CHANNELS)) for app in ("speller", "robot"))
    assert speller.targets_hz == good_hz == load_profile(paths.profile_path("speller")).targets_hz
    assert len(robot.targets_hz) == 4 and set(robot.targets_hz) < set(good_hz)


def test_any_of_the_dozen_go_together():
    assert max(DOZEN_HZ) < 15 and not collisions(DOZEN_HZ, 50) + collisions(DOZEN_HZ, 60)
