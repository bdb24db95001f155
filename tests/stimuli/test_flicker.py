import numpy as np
import pytest

from stimuli.backends import Motion, Quit
from stimuli.reports import Closed, FlickerOnset, Frames, Key, Pointer
from stimuli.scene import Box, Scene
from stimuli.virtual import VirtualScreen
from tests.stimuli.gallery import SCENES, TARGETS_HZ
from tests.stimuli.monitor import RATES_HZ, Monitor, frequency_hz


def one_box(hz, layout="speller", **fields):
    return Scene(layout=layout, boxes=(Box(frequency_hz=hz, flickers=True),), **fields)


def brightness(reports):
    return np.array([row for report in reports if isinstance(report, Frames) for row in report.brightness if row])


def virtually(settings, scene, seconds, **changes):
    clock = Monitor(60)
    screen = VirtualScreen(settings.screen.model_copy(update=changes), clock.clock)
    screen.show(scene)
    clock.sleep(seconds)
    return brightness(screen.poll())


def run(presenter, scene, frames):
    return [report for frame in range(frames) for report in presenter.frame(None if frame else scene)]


def test_a_quarter_of_the_refresh_rate_goes_grey_white_grey_black(settings):
    assert virtually(settings, one_box(15), 4 / 60)[:, 0] == pytest.approx([0.5, 1, 0.5, 0], abs=0.003)


def test_depth_narrows_the_swing_about_mid_grey(settings):
    assert virtually(settings, one_box(15), 4 / 60, depth=0.6)[:, 0] == pytest.approx([0.5, 0.8, 0.5, 0.2], abs=0.003)


def test_the_start_box_is_gentle_but_no_weaker_than_a_gentle_setting(settings):
    assert 0.5 < np.ptp(virtually(settings, one_box(15, "start"), 1)) < 0.9
    assert np.ptp(virtually(settings, one_box(15, "start"), 1, depth=0.4)) == pytest.approx(0.4, abs=0.005)


def test_a_box_that_is_not_told_to_flicker_is_steady(settings):
    assert np.ptp(virtually(settings, SCENES["off"], 1)) == 0


@pytest.mark.parametrize(("hz", "cycle"), [(10, [1, 1, 1, 0, 0, 0]), (12, [1, 1, 0.5, 0, 0])])
def test_a_square_wave_is_black_and_white_but_for_a_frame_that_holds_an_edge(settings, hz, cycle):
    assert virtually(settings, one_box(hz), 1, waveform="square")[:, 0] == pytest.approx(cycle * hz, abs=0.003)


@pytest.mark.parametrize("refresh_hz", RATES_HZ)
def test_a_square_wave_keeps_its_frequency_with_frames_dropped(settings, refresh_hz):
    monitor = Monitor(refresh_hz, dropped_share=0.01)
    presenter = monitor.presenter(settings.screen.model_copy(update={"waveform": "square"}))
    run(presenter, SCENES["speller"], round(4 * refresh_hz))
    found_hz = [frequency_hz(monitor.shown_s[1:], box) for box in np.transpose(monitor.greys[1:])]
    assert found_hz == pytest.approx(TARGETS_HZ, abs=0.01)


def test_a_dropped_frame_spoils_that_frame_alone_and_is_counted(settings):
    monitor = Monitor(59.94, dropped_share=0.01)
    reports = run(monitor.presenter(settings.screen), one_box(12), 3000)
    times_s = np.array(monitor.shown_s[1:]) - monitor.shown_s[1]
    wrong = np.abs(np.ravel(monitor.greys[1:]) / 255 - (0.5 + 0.5 * np.sin(2 * np.pi * 12 * times_s))) > 0.03
    late = np.diff(monitor.shown_s) > 1.5 / 59.94
    assert wrong[late].any() and not wrong[~late].any()
    assert sum(report.dropped for report in reports if isinstance(report, Frames)) == late.sum() == 30


def test_without_vsync_a_timer_keeps_the_rate(settings):
    monitor = Monitor(60, vsync=False)
    run(monitor.presenter(settings.screen), one_box(12), 300)
    assert np.diff(monitor.shown_s) == pytest.approx(1 / 60, abs=0.001)
    assert frequency_hz(monitor.shown_s[1:], np.ravel(monitor.greys[1:])) == pytest.approx(12, abs=0.01)


def test_vsync_that_is_lost_in_a_run_is_shown_and_does_not_race(settings):
    monitor = Monitor(60)
    presenter = monitor.presenter(settings.screen)

    def says_so():
        return any("no vsync" in getattr(quad.stamp, "text", "") for quad in monitor.quads)

    run(presenter, one_box(12), 120)
    assert not says_so()
    monitor.vsync = False
    run(presenter, None, 120)
    assert says_so()
    assert monitor.shown_s[-1] - monitor.shown_s[-61] == pytest.approx(1, abs=0.02)
    monitor.vsync = True
    run(presenter, None, 120)
    assert not says_so()


def test_only_a_new_epoch_restarts_the_phase(settings):
    clock = Monitor(60)
    screen = VirtualScreen(settings.screen, clock.clock)
    for scene in (one_box(15), one_box(15, text="A"), one_box(15, epoch=1)):
        screen.show(scene)
        clock.sleep(3 / 60)
    reports = screen.poll()
    assert brightness(reports)[:, 0] == pytest.approx([0.5, 1, 0.5, 0, 0.5, 1, 0.5, 1, 0.5], abs=0.003)
    onsets = [(report.epoch, report.time_s) for report in reports if isinstance(report, FlickerOnset)]
    assert onsets == [(0, pytest.approx(1000 + 1 / 60)), (1, pytest.approx(1000 + 7 / 60))]


def test_the_virtual_screen_shows_what_a_window_does(settings):
    monitor = Monitor(60, jitter_s=0)
    real = brightness(run(monitor.presenter(settings.screen), SCENES["speller"], 130))
    np.testing.assert_allclose(real[:120], virtually(settings, SCENES["speller"], 2), atol=0.005)


def test_reports_come_often_and_never_mix_numbers_of_boxes(settings):
    presenter = Monitor(240).presenter(settings.screen)
    reports = [report for title in ("speller", "start", "robot") for report in run(presenter, SCENES[title], 23)]
    frames = [report for report in reports if isinstance(report, Frames)]
    assert {tuple({len(row) for row in report.brightness}) for report in frames} == {(0,), (6,), (1,), (4,)}
    assert max(report.times_s[-1] - report.times_s[0] for report in frames) < 0.03


def test_a_scene_on_every_frame_does_not_starve_the_picture(settings):
    monitor = Monitor(60)
    presenter = monitor.presenter(settings.screen)
    for number in range(10):
        presenter.frame(one_box(10, text=f"N{number}"))
    run(presenter, None, 2)
    assert any(getattr(quad.stamp, "text", "") == "N9" for quad in monitor.quads)


def test_the_pointer_is_reported_when_it_changes_box_and_escape_ends_it_all(settings):
    monitor = Monitor(60)
    presenter = monitor.presenter(settings.screen)
    run(presenter, SCENES["speller"], 2)
    monitor.inputs = [Motion(100, 100), Motion(110, 100), Motion(683, 384), Motion(1250, 650), Key(name="b"), Quit()]
    inputs = [report for report in presenter.frame() if not isinstance(report, Frames)]
    assert inputs == [Pointer(box=0), Pointer(box=None), Pointer(box=5), Key(name="b"), Closed()]
