"""Which saved profile a run takes, and with which targets."""

from dataclasses import replace

import pytest

from bci_online import paths
from bci_online.decoding.profile import Profile, load_profile, save_profile
from bci_online.engine import Engine
from bci_online.events import Keep, Selection
from bci_online.live.options import Options
from bci_online.live.own_profile import ProfileKeeper, choose_profile
from bci_online.signals.channels import Signal
from tests.signals import CHANNELS, gazing, only

SIGNAL = Signal(250, CHANNELS)
ARROWS_HZ = (6.6667, 7.5, 8.5714, 10)


def run_and_learn(options):
    chosen = choose_profile(options, SIGNAL)
    engine = Engine(SIGNAL, chosen.targets_hz, chosen.settings, chosen.profile)
    keeper = ProfileKeeper(engine, chosen.save_to)
    engine.steer(Keep(only(Selection, engine.push(gazing([(0, 8, 7.5)], 8)))[0].time))
    keeper.close()
    return engine


@pytest.mark.parametrize("odd", ["channels", "targets"])
def test_one_odd_run_pins_no_later_run_and_each_setup_goes_on_learning(settings, odd):
    usual = Options(name="robot", settings=settings.changed({"switch": {"mode": "none"}}))
    one_channel = replace(usual, settings=usual.settings.changed({"channels": {"decode": ["Oz"]}}))
    other = one_channel if odd == "channels" else replace(usual, targets_hz=(7.5, 12))
    first = run_and_learn(other).decoder.profile()
    task = run_and_learn(usual).task
    assert (task.channels, task.targets_hz, task.profile) == (("O1", "Oz", "O2"), ARROWS_HZ, None)
    assert load_profile(paths.profile_path("robot")) == first
    assert run_and_learn(usual).task.profile.model["learnt"]
    assert run_and_learn(other).task.profile == first


@pytest.mark.parametrize(
    ("calibrated_hz", "stated_hz", "shown_hz"),
    [
        ((12, 7.5, 9), None, (12, 7.5, 9)),
        (ARROWS_HZ[::-1], None, ARROWS_HZ[::-1]),
        ((7.5, 9, 12), (12, 7.5, 9), (12, 7.5, 9)),  # as the first release sorted them
        ((9, 7.5, 12), (12, 7.5, 9), (12, 7.5, 9)),
    ],
)
def test_a_calibrated_profile_is_used_with_its_targets_in_the_boxes_order(settings, calibrated_hz, stated_hz, shown_hz):
    save_profile(profile := Profile(decoder="adaptive", targets_hz=calibrated_hz), paths.profile_path("robot"))
    own = settings.changed({"robot": {"targets_hz": stated_hz or ARROWS_HZ}})
    chosen = choose_profile(Options(name="robot", settings=own), SIGNAL)
    assert (chosen.profile, chosen.targets_hz) == (profile, shown_hz)
