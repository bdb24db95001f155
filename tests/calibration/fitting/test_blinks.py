import numpy as np
import pytest

from bci_online.errors import InputError
from bci_online.recording.read import read_recording
from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal
from benchmarks.blinks import cued_counts, replay
from calibration.evaluation.cues import Cue
from calibration.fitting.blinks import blink_times, fit_blinks, fit_switch, without_blinks
from tests.blinks.forehead import forehead, gestures, watch

SIGNAL = Signal(250, ("Fp1", "Fp2"))
ASKED = tuple(Annotation(onset, 4, f"blink x{count}") for onset, count in ((2, 2), (8, 3), (14, 2), (20, 3)))


def answering(gap_s, height_uv=200, width_s=0.25, extra_s=()):
    peaks_s = [note.onset_s + 0.6 + gap_s * n for note in ASKED for n in range(int(note.text[-1]))]
    return Recording(SIGNAL, forehead([*peaks_s, *extra_s], 27, height_uv=height_uv, width_s=width_s), ASKED)


@pytest.mark.parametrize(("gap_s", "height_uv", "width_s"), [(0.28, 400, 0.25), (0.92, 50, 0.3), (1.3, 200, 0.7)])
def test_a_fit_admits_the_persons_own_runs(settings, gap_s, height_uv, width_s):
    recording = answering(gap_s, height_uv, width_s)
    fitted = fit_blinks([recording])
    assert gap_s < fitted["max_gap_s"] <= 2 * gap_s
    assert gestures(watch(recording.samples_uv, settings, **fitted)) == [2, 3, 2, 3]


@pytest.mark.parametrize(
    ("asked_uv", "unasked_uv", "weaker_uv"),
    [(400, [150] * 3, 150), (400, [], 130), (200, [500] * 3, 200), (50, [], 50)],
)
def test_the_strength_is_fitted_to_the_weaker_of_asked_and_ordinary_blinks(settings, asked_uv, unasked_uv, weaker_uv):
    recording = answering(0.4, [asked_uv] * 10 + unasked_uv, extra_s=[7, 13, 19][: len(unasked_uv)])
    fitted = fit_blinks([recording])
    assert 0.35 * weaker_uv < fitted["gesture_uv"] < 0.7 * weaker_uv
    assert gestures(watch(forehead([3, 3.4], height_uv=weaker_uv), settings, **fitted)) == [2]


def test_a_stray_blink_does_not_stretch_the_rhythm():
    assert fit_blinks([answering(0.4, extra_s=[5.5, 17.5])])["max_gap_s"] < 0.65


def test_nothing_is_fitted_without_cues_and_unanswered_cues_are_reported(caplog):
    assert fit_blinks([Recording(SIGNAL, forehead([2, 2.4]))]) == {}
    assert not caplog.text
    assert fit_blinks([Recording(SIGNAL, forehead([3, 3.4], 27), ASKED)]) == {}
    assert "Only 1 of the 4" in caplog.text


def test_a_real_persons_fit_keeps_their_gestures(data, settings):
    recording = read_recording(data / "blinks/deliberate/run1.edf")
    fitted = settings.changed(
        {"blinks": fit_blinks([Recording(SIGNAL, recording.samples_uv, recording.annotations[:9])])}
    )
    assert all(cued_counts(recording, replay(recording, fitted))[1])


def test_time_limits_are_generous_and_grow_with_a_slow_person(settings):
    assert fit_switch([]) == {}
    assert fit_switch([1.5, 2, 2.5]) == {"call_s": 10, "leave_s": 10}
    slow = settings.changed({"switch": fit_switch(np.array([6, 8, 9, 12]))}).switch
    assert 2 * 12 < slow.call_s < slow.leave_s <= 60


def test_far_drops_the_trials_that_hold_a_blink(settings):
    recording, cues = Recording(SIGNAL, forehead([1.5, 10])), [Cue(1, 3, 7.5), Cue(5, 3, 10), Cue(8, 3, None)]
    assert blink_times(recording, settings) == pytest.approx([1.5, 10], abs=0.04)
    assert without_blinks(recording, cues, settings) == [cues[1]]
    assert without_blinks(recording, cues, settings, span_s=(1, 3)) == cues[:2]


def test_far_says_when_there_is_no_frontal_channel(settings):
    with pytest.raises(InputError, match=r"frontal channel.*only O1, O2"):
        without_blinks(Recording(Signal(250, ("O1", "O2")), forehead()), [], settings)
