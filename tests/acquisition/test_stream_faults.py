"""Each fault of a stream, through real LSL and through BrainFlow's real driver on an emulated Cyton."""

import numpy as np
import pytest

from bci_online.events import Electrode, Gap, Selection
from bci_online.simulation.cyton import Cyton
from tests.acquisition.listening import listening, needs_pty
from tests.acquisition.senders import Outlet
from tests.signals import CHANNELS, gazing, only

pytestmark = pytest.mark.slow

NAMES = (*CHANNELS, "-", "-", "-")
COUNTER = 5  # a row that counts the samples, so that a loss or a repeat shows
EEG_UV = np.vstack([gazing([(4 + 8 * n, 8 + 8 * n, 12) for n in range(25)], 200), *[np.arange(50_000)] * 3])
KINDS = [pytest.param(Cyton, marks=needs_pty), Outlet]


@pytest.fixture(params=KINDS)
def link(request, settings):
    with request.param(EEG_UV) as sender, listening(sender, settings, names=NAMES, unit="uV") as heard:
        heard.more(2.5)
        yield sender, heard


def in_place(heard):
    counts = heard.samples_uv[COUNTER]
    return np.nanmax(np.abs(counts - counts[0] - np.arange(len(counts)))) < 0.1


def test_bunched_lost_and_repeated_packets_leave_every_sample_in_its_place(link):
    sender, heard = link
    for hold_s in (0.6, 1.6):
        sender.hold_s = hold_s
        heard.until(lambda: not sender.hold_s)
        heard.more(1)
    assert not np.isnan(heard.samples_uv).any()
    assert {"stall", "resumed"} <= set(heard.faults)

    sender.lose = 3
    heard.until(lambda: "loss" in heard.faults)
    heard.more(0.2)  # so that none of the repeated samples is a lost one
    sender.repeat = 4
    heard.until(lambda: "repeat" in heard.faults)
    assert heard.faults["loss"].startswith("3 samples")
    assert heard.faults["repeat"].startswith("4 samples")
    assert np.isnan(heard.samples_uv[COUNTER]).sum() == 3
    assert in_place(heard)
    assert not only(Gap, heard.events)


def test_seconds_that_are_sent_again_are_used_once(link):
    sender, heard = link
    heard.more(1)
    sender.repeat = 750
    heard.until(lambda: heard.feed.repeats >= 750)
    heard.more(1)
    assert (heard.feed.repeats, heard.feed.lost) == (750, 0)
    assert in_place(heard)


def test_a_loss_of_more_than_a_turn_of_the_counter_leaves_a_hole_of_its_own_size(link):
    sender, heard = link
    sender.lose = 350  # sooner over than the board would be reopened
    heard.until(lambda: heard.feed.lost)
    heard.more(1)
    assert heard.feed.lost == 350
    assert in_place(heard)


def test_a_longer_loss_is_a_gap(link):
    sender, heard = link
    sender.lose = 100
    heard.until(lambda: only(Gap, heard.events))
    heard.more(1)
    assert np.isnan(heard.samples_uv[COUNTER]).sum() == 100
    assert in_place(heard)


@pytest.mark.parametrize("fault", ["stall", "unplugged"])
def test_after_a_stall_or_a_dead_sender_decoding_resumes_by_itself(link, fault):
    sender, heard = link
    if fault == "stall":
        sender.freeze_s = 1.8
    else:
        sender.unplug()
        heard.until(lambda: "stall" in heard.faults)
        sender.plug()
    heard.until(lambda: "resumed" in heard.faults and only(Gap, heard.events))
    gap_s = only(Gap, heard.events)[0].time
    heard.until(lambda: any(selection.time > gap_s for selection in only(Selection, heard.events)))
    assert "stall" in heard.faults
    assert {selection.frequency for selection in only(Selection, heard.events)} == {12}


def test_a_railed_channel_is_dropped_and_taken_back(link):
    sender, heard = link
    sender.stuck[3] = 187_500
    heard.until(lambda: only(Electrode, heard.events) and only(Selection, heard.events))
    assert (only(Electrode, heard.events)[0].channel, only(Electrode, heard.events)[0].condition) == ("Oz", "railed")
    sender.stuck.clear()
    heard.until(lambda: only(Electrode, heard.events)[-1].condition == "good")
    assert {selection.frequency for selection in only(Selection, heard.events)} == {12}


def test_nan_on_one_channel_spoils_no_other(settings):
    with Outlet(EEG_UV) as sender, listening(sender, settings, names=NAMES, unit="uV") as heard:
        sender.stuck[2] = np.nan
        heard.until(lambda: only(Selection, heard.events))
    assert [(event.channel, event.condition) for event in only(Electrode, heard.events)] == [("O1", "missing")]
    assert only(Selection, heard.events)[0].frequency == 12


@pytest.mark.parametrize("kind", KINDS)
def test_a_true_rate_that_differs_is_told_with_its_remedy(settings, kind):
    with kind(EEG_UV, true_rate_hz=240) as sender, listening(sender, settings, names=NAMES, unit="uV") as heard:
        heard.until(lambda: "rate" in heard.faults)
    assert float(heard.faults["rate"].split("--rate ")[1].rstrip(".")) == pytest.approx(240, abs=1)
    assert "loss" not in heard.faults
