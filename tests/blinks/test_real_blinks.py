"""The targets, on the public recordings. `python -m benchmarks.blinks` and `benchmarks.cleaning` use all of them."""

import numpy as np
import pytest

from bci_online.events import Blink, Gesture, Mode, Switch
from bci_online.recording.read import Hints, read_recording
from bci_online.recording.recording import Recording
from bci_online.signals.channels import Signal
from benchmarks.blinks import (
    cued_counts,
    forehead_doubles,
    mne_blinks,
    only_pair,
    pooled,
    recordings,
    replay,
    scored,
    switch_on_times,
    tally,
    times,
    with_fault,
)
from benchmarks.cleaning import by_ebr, quality
from tests.signals import only


def test_natural_blinks_are_found_better_than_by_mne(data, settings):
    people = [recording for _, recording in recordings(data, "blinks/natural/*.edf")]
    ours = [tally(times(replay(recording, settings), Blink), recording) for recording in people]
    theirs = [tally(mne_blinks(recording, settings), recording) for recording in people]
    assert pooled(ours).f1 >= 0.91
    assert np.mean([one.f1 for one in ours]) > np.mean([one.f1 for one in theirs])


@pytest.mark.parametrize(
    ("names", "fault", "pair"),
    [(["Fp1", "Fp2"], "railed", False), (["Fp2"], "quiet noise", False), (["Fp2"], "quiet noise", True)],
)
def test_natural_blinks_are_found_with_faulty_electrodes(data, settings, names, fault, pair):
    people = [with_fault(recording, names, fault) for _, recording in recordings(data, "blinks/natural/*.edf")]
    assert scored(map(only_pair, people) if pair else people, settings).f1 >= 0.85


def test_deliberate_blinks_are_counted(data, settings):
    recording = read_recording(data / "blinks/deliberate/run1.edf")
    counts, gestures = cued_counts(recording, replay(recording, settings))
    assert sum(counts) >= 33
    assert sum(gestures) >= 7


def test_openbci_blinks_point_down_and_come_fast(data, settings):
    path = data / "formats/openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt"
    recording = read_recording(path, Hints(names=("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")))
    found_s = [time for time in times(replay(recording, settings), Blink) if 15 < time < 17]
    assert found_s == pytest.approx([15.43, 15.65, 15.85, 16.05, 16.25, 16.47], abs=0.06)  # model-labelled, from a plot


def test_natural_blinking_makes_few_doubles_and_does_not_switch_on(data, settings):
    people = [recording for _, recording in recordings(data, "imagery/*run08.edf")]
    events = [event for recording in people for event in replay(recording, settings)]
    doubles = sum(gesture.count == 2 for gesture in only(Gesture, events))
    assert doubles <= sum(recording.duration_s for recording in people) / 60
    assert sum(switch.active for switch in only(Switch, events)) <= 1


def test_every_real_double_calls_even_where_it_makes_the_electrodes_look_noisy(data, settings):
    for samples_uv in forehead_doubles(data, 256, 25):
        events = replay(Recording(Signal(256, ("Fp1", "Fp2")), samples_uv), settings)
        assert [mode.state for mode in only(Mode, events)] == ["calling"]


@pytest.mark.xfail(reason="72 of 96: two of the six people respond too weakly at 13 Hz", raises=AssertionError)
def test_real_doubles_and_a_real_gaze_switch_on_eight_times_in_ten(data, settings):
    people = recordings(data, "ssvep/exoskeleton/*.edf")
    found = [seconds for _, recording in people for seconds in switch_on_times(data, recording, settings)]
    assert found.count(None) <= 0.2 * len(found)


@pytest.mark.parametrize("pattern", ["imagery/p0*run12.edf", "blinks/eeglab/*.set"])
def test_cleaning_takes_the_blinks_and_leaves_the_eeg(data, settings, pattern):
    scores = [quality(recording, by_ebr(recording, settings)) for _, recording in recordings(data, pattern)]
    shrinkage, outside, _, oz_inside = np.mean(scores, axis=0)
    assert shrinkage >= 0.85
    assert outside >= 0.98
    assert oz_inside >= 0.9
