"""The robot app in the arena, on simulated time."""

import math
import random
import threading

import numpy as np
import pytest

from bci_online.apps.robot import RobotApp
from bci_online.engine import Engine
from bci_online.events import Brake, Evidence, Fault, Gap, Gesture, Keep, Selection, Switch
from bci_online.signals.channels import Signal
from bci_online.simulation.driver import next_box, route_done
from devices.errors import DeviceInputError

FORWARD, RIGHT, BACK, LEFT = range(4)
CM_S = 14.661  # 30% of 1000 degrees a second, on a wheel of 5.6 cm


class Drive:
    def __init__(self, settings, targets=4, **robot):
        self.now = 0.0
        self.app = RobotApp(settings.changed({"robot": robot}), [6, 7, 8, 9, 10][:targets], lambda: self.now)
        self.kept = []

    def select(self, *targets, then_s=0.0):
        for target in targets:
            self.kept += self.app.handle(Selection(self.now, 0.0, target))
            self.look(None, then_s)

    def look(self, target, seconds):
        for _ in range(round(seconds * 4)):
            self.now += 0.25
            self.kept += self.app.handle(Evidence(self.now, (0.0,) * 4, target))

    def finish_route(self):
        while not route_done(scene := self.app.scene()):
            assert len(self.app.moves) < 200
            if (box := next_box(scene)) is None:
                self.look(None, 0.25)
            else:
                self.select(box)
                self.look(box, 1.5)
                self.look(None, 0.5)

    @property
    def pose(self):
        floor = self.app.scene().map
        return (*floor.position, floor.heading_deg)


def at(x, y, heading):
    return pytest.approx((x, y, heading), abs=0.01)


@pytest.mark.parametrize(
    ("targets", "poses"),
    [
        (4, [(0, 20, 90), (0, 0, 0), (0, -20, 90), (0, 0, 180)]),
        (3, [(0, 20, 90), (0, 0, 0), (0, 0, 180)]),
        (2, [(0, 0, 180), (0, 0, 0)]),
    ],
)
def test_a_selection_is_one_step_or_one_turn(settings, targets, poses):
    for target, (x, y, heading) in enumerate(poses):
        drive = Drive(settings, targets)
        drive.select(target, then_s=5)
        assert drive.pose[:2] == pytest.approx((x, y), abs=0.01)
        assert math.remainder(drive.pose[2] - heading, 360) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("targets", [1, 5])
def test_other_numbers_of_targets_are_refused(settings, targets):
    with pytest.raises(DeviceInputError, match="2 to 4 targets"):
        Drive(settings, targets)


def test_a_long_step_is_carried_through_in_several_moves(settings):
    drive = Drive(settings, step_cm=100)
    drive.select(FORWARD, then_s=10)
    assert drive.pose == at(0, 100, 90)
    assert drive.app.moves == ["forward"]


def test_a_long_step_ends_within_two_seconds_of_a_hang_and_does_not_resume(settings):
    drive = Drive(settings, step_cm=100)
    drive.select(FORWARD)
    drive.now += 3
    drive.look(FORWARD, 10)
    assert drive.pose == at(0, 2 * CM_S, 90)


def test_one_selection_never_rolls_however_long_the_look(settings):
    drive = Drive(settings)
    drive.select(FORWARD)
    drive.look(FORWARD, 10)
    assert drive.pose == at(0, 20, 90)


@pytest.mark.parametrize(("target", "pose"), [(FORWARD, (0, 40, 90)), (LEFT, (0, 0, 270))])
def test_lingering_after_a_second_selection_adds_nothing(settings, target, pose):
    drive = Drive(settings)
    for _ in range(2):
        drive.select(target)
        drive.look(target, 1.75)
        drive.look(None, 3)
    assert drive.pose == at(*pose)


def rolling(settings):
    """One step of 20 cm made, and rolling on from there."""
    drive = Drive(settings)
    drive.select(FORWARD, FORWARD)
    drive.look(FORWARD, 2)
    return drive


def test_a_steady_gaze_after_two_selections_rolls_until_it_leaves(settings):
    drive = rolling(settings)
    drive.look(FORWARD, 2)
    drive.look(RIGHT, 0.25)
    drive.look(FORWARD, 5)
    assert drive.pose == at(0, 20 + 2.25 * CM_S, 90)


def test_the_default_decoder_keeps_the_robot_rolling_through_a_long_stare_and_no_longer(settings):
    time_s = np.arange(250 * 70) / 250
    response_uv = (2 * np.sin(2 * np.pi * 13 * time_s) + np.sin(2 * np.pi * 26 * time_s)) * (abs(time_s - 40) < 20)
    samples_uv = response_uv + np.random.default_rng(0).normal(0, 5, (3, time_s.size))
    engine = Engine(Signal(250.0, ("O1", "Oz", "O2")), (13, 17, 21), settings.changed({"switch": {"mode": "none"}}))
    drive, moving = Drive(settings, targets=3), {}
    for event in engine.replay(samples_uv):
        drive.now = event.time
        drive.app.handle(event)
        moving[event.time] = drive.app.scene().boxes[FORWARD].chosen
    assert all(moves for now, moves in moving.items() if 28 < now < 60)
    assert not any(moves for now, moves in moving.items() if now > 63)


def test_further_selections_do_not_interrupt_a_roll_and_the_last_step_is_finished(settings):
    drive = Drive(settings)
    drive.select(LEFT)
    for _ in range(2):
        drive.select(LEFT)
        drive.look(LEFT, 2)
    drive.select(LEFT)
    drive.look(LEFT, 0.25)
    drive.look(None, 3)
    assert drive.pose == at(0, 0, (90 + 90 + 2 * 140 + 90) % 360)  # a spin is 300 * 5.6 / 12 degrees a second


def test_rolling_ends_within_a_second_when_evidence_stops_and_a_backlog_does_not_resume_it(settings):
    drive = rolling(settings)
    drive.now += 10
    drive.look(FORWARD, 5)
    assert drive.pose == at(0, 20 + CM_S, 90)


@pytest.mark.parametrize(
    "event", [Brake(2), Switch(2, False), Gap(2), Fault(2, "stall", ""), Gesture(2, 3, "stop")], ids=repr
)
def test_each_stop_is_immediate_and_lasts_until_a_fresh_selection(settings, event):
    drive = rolling(settings)
    drive.look(FORWARD, 0.5)
    drive.app.handle(event)
    drive.look(FORWARD, 5)
    assert drive.pose == at(0, 20 + CM_S / 2, 90)
    drive.select(FORWARD)
    drive.look(FORWARD, 5)
    assert drive.pose == at(0, 40 + CM_S / 2, 90)


@pytest.mark.parametrize("event", [Switch(0, True), Fault(0, "resumed", ""), Gesture(0, 3, "delete")], ids=repr)
def test_other_events_leave_a_step_alone(settings, event):
    drive = Drive(settings)
    drive.select(FORWARD)
    drive.app.handle(event)
    drive.look(None, 2)
    assert drive.pose == at(0, 20, 90)


def test_the_keyboard_drives_and_space_stops(settings):
    drive = Drive(settings, targets=2)
    for key, seconds in [("left", 1), ("down", 1), ("space", 1), ("x", 1)]:
        drive.app.drive(key)
        drive.now += seconds
    assert drive.pose == at(CM_S, 0, 180)
    assert drive.app.moves == ["left", "back"]


def test_a_wall_stops_the_robot(settings):
    drive = Drive(settings)
    drive.select(*[FORWARD] * 12, then_s=2)
    top = max(y for wall in drive.app.scene().map.walls for _, y in wall)
    assert drive.pose == at(0, top - 6, 90)


def test_the_sensor_stops_forward_moves_and_no_others(settings):
    drive = Drive(settings.changed({"screen": {"language": "tr"}}), sensor="ultrasonic")
    drive.select(FORWARD, FORWARD)
    drive.look(FORWARD, 20)
    scene = drive.app.scene()
    gap_cm = max(y for wall in scene.map.walls for _, y in wall) - 6 - drive.pose[1]
    assert 25 - CM_S / 4 <= gap_cm < 25
    assert scene.status.notice == "Önde engel var"
    assert len(drive.app.notices()) == 1
    drive.select(FORWARD, BACK, then_s=2)
    assert drive.app.moves[2:] == ["back"]
    assert drive.app.scene().status.notice == ""


def test_only_selections_that_stood_are_kept(settings):
    drive = Drive(settings)
    drive.select(FORWARD, LEFT, FORWARD, RIGHT, LEFT, BACK, then_s=2)  # the last two undo the two before them
    drive.look(None, 20)
    drive.select(RIGHT)
    drive.app.handle(Brake(drive.now))
    drive.select(FORWARD, then_s=20)
    assert drive.kept == [Keep(0), Keep(2), Keep(32)]


def test_the_trail_is_bounded(settings):
    drive = Drive(settings)
    drive.select(*[FORWARD, BACK] * 300, then_s=0.5)
    assert len(drive.app.scene().map.trail) < 250


@pytest.mark.parametrize(
    "robot", [{}, {"step_cm": 5, "turn_deg": 15}, {"step_cm": 80, "turn_deg": 70, "sensor": "ultrasonic"}], ids=str
)
class TestRoute:
    def test_a_faultless_drive_takes_twelve_selections_and_no_thread(self, settings, robot):
        threads = set(threading.enumerate())
        drive = Drive(settings, **robot)
        goal = drive.app.scene().map.route[-1]
        drive.finish_route()
        assert len(drive.app.moves) == 12
        assert drive.pose[:2] == pytest.approx(goal, abs=0.01)
        assert set(threading.enumerate()) <= threads

    @pytest.mark.parametrize("targets", [3, 4])
    def test_the_route_is_finished_after_any_mistakes(self, settings, robot, targets):
        for seed in range(5):
            rng, drive = random.Random(seed), Drive(settings, targets, **robot)
            goal = drive.app.scene().map.route[-1]
            for _ in range(20):  # moves cut short leave the robot at any angle
                drive.select(rng.randrange(targets), then_s=rng.choice([0.25, 0.5, 3]))
            drive.finish_route()
            assert math.dist(drive.pose[:2], goal) < robot.get("step_cm", 20)


@pytest.mark.parametrize(("targets", "turn_deg", "reason"), [(4, 120, "turn_deg"), (2, 90, "only turns")])
def test_a_route_that_cannot_be_followed_says_why(settings, targets, turn_deg, reason):
    scene = Drive(settings, targets, turn_deg=turn_deg).app.scene()
    assert not route_done(scene)
    with pytest.raises(DeviceInputError, match=reason):
        next_box(scene)
