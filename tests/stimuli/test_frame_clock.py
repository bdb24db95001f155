"""The flicker's phase on displays that queue frames, judged by what the monitor showed and when."""

import numpy as np
import pytest

from stimuli.reports import FlickerOnset, Frames
from stimuli.scene import Box, Scene
from tests.stimuli.monitor import QUEUES, RATES_HZ, STAGES, Monitor

# A slow box, so that no shift passes for a whole cycle. Its twin at twice the rate resolves the peaks.
HZ = (3, 6)
LIMIT_S = 0.003
RECOVERY = 12  # frames
every_queue = pytest.mark.parametrize("queue", QUEUES)
every_rate = pytest.mark.parametrize("refresh_hz", RATES_HZ)


class Watched:
    def __init__(self, settings, refresh_hz, queue):
        self.monitor = Monitor(refresh_hz, queue=queue)
        self._presenter = self.monitor.presenter(settings.screen)
        self.reports = []
        self.begin(epoch=0)

    def begin(self, epoch):
        boxes = tuple(Box(frequency_hz=hz, flickers=True) for hz in HZ)
        self.reports += self._presenter.frame(Scene(layout="speller", boxes=boxes, epoch=epoch))

    def run(self, frames=0, seconds=0):
        for _ in range(frames + round(seconds * self.monitor.refresh_hz)):
            self.reports += self._presenter.frame()

    def onset_s(self):
        return next(report.time_s for report in reversed(self.reports) if isinstance(report, FlickerOnset))

    def shift_s(self, frames):
        """How far the light of the last frames is from a sine that starts at the reported onset."""
        shifts_s = np.arange(-0.16, 0.16, 0.0001)
        since_s = np.array(self.monitor.shown_s[-frames:]) - self.onset_s() - shifts_s[:, None]
        ideal = 127.5 + 127.5 * np.sin(2 * np.pi * since_s[..., None] * HZ)
        return abs(shifts_s[np.abs(ideal - self.monitor.greys[-frames:]).max(axis=(1, 2)).argmin()])

    def told(self):
        return [report for report in self.reports if isinstance(report, Frames)]

    def miscounted(self):
        shown_s = self.monitor.shown_s
        dropped = round((shown_s[-1] - shown_s[0]) * self.monitor.refresh_hz) + 1 - len(shown_s)
        return sum(report.dropped for report in self.told()) - dropped

    def warns(self):
        return any("▲" in getattr(quad.stamp, "text", "") for quad in self.monitor.quads)


@every_rate
@every_queue
@pytest.mark.parametrize("dropped_share", [0, 0.01, 0.05])
def test_the_start_up_finds_the_queue(refresh_hz, queue, dropped_share):
    timing = Monitor(refresh_hz, dropped_share, queue=queue).measured(round(refresh_hz))
    assert timing.queued == queue
    assert timing.synced and timing.refresh_hz == pytest.approx(refresh_hz, rel=1e-4)


@every_rate
@every_queue
@pytest.mark.parametrize("asking_s", [0, 7.31])
def test_onsets_and_frames_are_reported_at_the_time_when_they_are_seen(settings, refresh_hz, queue, asking_s):
    monitor = Monitor(refresh_hz, queue=queue)
    timing = monitor.measured()
    monitor.sleep(asking_s)  # a question in the window lets the queue run dry
    presenter, reports = monitor.presenter(settings.screen, timing), []
    for frame in range(120):
        scene = Scene(layout="speller", boxes=(Box(frequency_hz=10, flickers=True),), epoch=frame // 40)
        reports += presenter.frame(scene if frame % 40 == 0 else None)
    first = next(frame for frame, greys in enumerate(monitor.greys) if greys)
    onsets_s = [report.time_s for report in reports if isinstance(report, FlickerOnset)]
    assert onsets_s == pytest.approx([monitor.shown_s[frame] for frame in (first, 41, 81)], abs=0.001)
    times_s = [time_s for report in reports if isinstance(report, Frames) for time_s in report.times_s]
    assert times_s[first:] == pytest.approx(monitor.shown_s[first : len(times_s)], abs=0.001)


@pytest.mark.slow
@every_rate
@every_queue
def test_no_stall_shifts_the_phase_for_long_or_is_miscounted(settings, refresh_hz, queue):
    watched = Watched(settings, refresh_hz, queue)
    watched.run(RECOVERY)
    for stage in STAGES:
        for stall_s in (*np.arange(0.2, 6, 0.23) / refresh_hz, 0.025, 0.3):
            watched.monitor.stalls_s[stage] = stall_s
            watched.run(RECOVERY + 8)
            assert watched.shift_s(8) < LIMIT_S and watched.miscounted() == 0, (stage, stall_s)
    assert watched.warns()
    watched.run(seconds=6.1)
    assert not watched.warns()
    assert (np.diff([time_s for report in watched.told() for time_s in report.times_s]) > 0).all()


@every_rate
@every_queue
def test_an_epoch_that_begins_in_a_stall_has_a_true_phase(settings, refresh_hz, queue):
    watched = Watched(settings, refresh_hz, queue)
    for epoch, stage in enumerate(STAGES, 1):
        watched.run(RECOVERY)
        watched.begin(epoch)
        watched.monitor.stalls_s[stage] = 0.025
        watched.run(RECOVERY + 8)
        assert watched.shift_s(8) < LIMIT_S, stage


@every_rate
@every_queue
def test_a_busy_computer_leaves_the_phase_and_the_count_true(settings, refresh_hz, queue):
    watched, random = Watched(settings, refresh_hz, queue), np.random.default_rng(0)
    watched.run(RECOVERY)
    for _ in range(600):
        if random.random() < 0.3:
            watched.monitor.stalls_s[random.choice(STAGES)] = random.exponential(1.5 / refresh_hz)
        watched.run(1)
    watched.run(RECOVERY + 8)
    assert watched.shift_s(8) < LIMIT_S and watched.miscounted() == 0


@every_rate
@every_queue
def test_the_retrace_is_found_again_after_the_window_was_dragged(settings, refresh_hz, queue):
    watched = Watched(settings, refresh_hz, queue)
    watched.run(RECOVERY)
    for drift in np.arange(0.05, 1, 0.1):
        # Over a long pause the retrace drifts away from where the measured rate puts it.
        watched.monitor.offset_s += drift / refresh_hz
        watched.monitor.stalls_s["events"] = 10 + drift
        watched.run(3 * RECOVERY)
        assert watched.shift_s(8) < LIMIT_S, drift
    watched.run(seconds=6.1)
    assert not watched.warns()


@every_rate
@every_queue
def test_a_window_that_was_hidden_gets_its_phase_back_and_loses_the_warning(settings, refresh_hz, queue):
    watched = Watched(settings, refresh_hz, queue)
    watched.run(RECOVERY)
    watched.monitor.vsync = False
    before_s = watched.monitor.now_s
    watched.run(seconds=2)
    assert watched.warns() and watched.monitor.now_s - before_s == pytest.approx(2, abs=0.1)
    watched.monitor.vsync = True
    watched.run(seconds=2)
    assert watched.shift_s(30) < LIMIT_S and not watched.warns()


@every_queue
def test_a_frame_that_was_drawn_too_slowly_is_reported_at_the_retrace_that_it_made(settings, queue):
    watched = Watched(settings, 60, queue)
    watched.run(RECOVERY)
    watched.monitor.stalls_s["draw"] = 0.09
    watched.run(RECOVERY)
    times_s = [time_s for report in watched.told() for time_s in report.times_s]
    assert times_s[RECOVERY:] == pytest.approx(watched.monitor.shown_s[RECOVERY : len(times_s)], abs=0.001)
