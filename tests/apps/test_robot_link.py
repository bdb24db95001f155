"""The robot app with emulated bricks, over links that are slow, break and come back."""

import threading
import time
from contextlib import closing

import pytest

from bci_online.apps.robot import RobotApp
from bci_online.events import Brake, Evidence, Selection
from benchmarks.rigs.ev3dev import Ev3devBrick
from benchmarks.rigs.waiting import wait_until
from devices.errors import DeviceError
from devices.robot import ev3, remote_link
from tests.devices.robot.brick_emulator import Brick
from tests.devices.robot.usb_emulator import UsbBrick

pytestmark = pytest.mark.slow

FORWARD, RIGHT, BACK, LEFT = (Selection(0.0, 0.0, target) for target in range(4))
STEADY = Evidence(5.0, (0.0,) * 4, 0)


@pytest.fixture(params=[Brick, UsbBrick, Ev3devBrick])
def brick(request, monkeypatch):
    monkeypatch.setattr(remote_link, "RETRY_S", 0.02)
    with request.param() as brick:
        yield brick


@pytest.fixture
def open_app(brick, settings):
    return lambda **robot: closing(RobotApp(settings.changed({"robot": {"name": brick.name, **robot}}), [6, 7, 8, 9]))


bluetooth_only = pytest.mark.parametrize("brick", [Brick], indirect=True)


def await_notice(app, words):
    return wait_until(lambda: any(words in notice for notice in app.notices()))


def withhold_replies(brick, monkeypatch):
    """Waits until a command is out unanswered, which the link will wait for as long as it takes. Gives the release."""
    monkeypatch.setattr(ev3, "REPLY_S", 600)
    seen = len(brick.frames)
    wait_until(lambda: len(brick.frames) > seen + 1)
    held = []
    brick.garble = lambda reply: held.append(reply) or []
    wait_until(lambda: held)

    def release():
        brick.garble = lambda reply: [reply]
        brick.say(b"".join(held))

    return release


def test_a_step_reaches_the_motors_the_map_and_the_list_of_moves(brick, open_app):
    with open_app(step_cm=2) as app:
        app.handle(BACK)
        wait_until(lambda: app.scene().map.position == pytest.approx((0, -2)))
        assert (app.moves, app.scene().status.battery_pct, app.scene().map.walls) == (["back"], 83, ())
    # 2 cm is 40.9 degrees of a 5.6 cm wheel, at 300 degrees a second.
    assert [(move.speeds_pct, move.duration_s) for move in brick.moves] == [({"B": -30, "C": -30}, 0.136)]
    assert brick.told[-1].speeds_pct == {}


def test_a_missing_motor_is_refused_at_the_start(brick, open_app):
    brick.unplug_motor("B")
    with pytest.raises(DeviceError, match="left motor is not plugged in to port B"):
        open_app()


def test_a_lost_link_ends_the_move_and_a_returning_one_does_not_resume_it(brick, open_app):
    with open_app(step_cm=500) as app:
        app.handle(FORWARD)
        app.handle(FORWARD)
        wait_until(lambda: brick.moves)
        brick.cut()
        await_notice(app, "told to stop")
        assert brick.still_from() <= time.monotonic() + 2
        assert "not ready" in app.scene().status.notice
        before = len(brick.moves)
        app.handle(STEADY)
        brick.restore()
        await_notice(app, "ready again")
        assert brick.told[-1].speeds_pct == {}
        app.handle(STEADY)
        app.handle(LEFT)
        wait_until(lambda: "left" in app.moves)
    assert [move.speeds_pct for move in brick.moves[before:]] == [{"B": -30, "C": 30}]


def test_a_motor_pulled_out_stops_the_robot_and_selections_meanwhile_are_dropped(brick, open_app):
    with open_app() as app:
        pulled_at = time.monotonic()
        brick.unplug_motor("C")
        await_notice(app, "right motor is not plugged in")
        wait_until(lambda: brick.stop_after(pulled_at))
        app.handle(FORWARD)
        brick.plug_motor("C")
        await_notice(app, "ready again")
        app.handle(BACK)
        assert wait_until(lambda: app.moves) == ["back"]
    assert len(brick.moves) == 1


def test_an_obstacle_stops_a_forward_move_and_allows_going_back(brick, open_app):
    brick.plug_sensor("touch", 4, 0)
    with open_app(sensor="touch", step_cm=5000) as app:
        app.handle(FORWARD)
        wait_until(lambda: brick.moves)
        brick.plug_sensor("touch", 4, 1)
        await_notice(app, "in the robot's way")
        wait_until(lambda: brick.stop_after(brick.moves[-1].time))
        app.handle(FORWARD)
        app.handle(BACK)
        wait_until(lambda: "back" in app.moves)
        assert app.moves == ["forward", "back"]


@bluetooth_only
def test_a_silent_brick_counts_as_lost_and_is_found_again(brick, open_app, monkeypatch):
    with open_app() as app:
        monkeypatch.setattr(ev3, "REPLY_S", 0.3)
        brick.silent = True
        await_notice(app, "is silent")
        brick.silent = False
        await_notice(app, "ready again")


@bluetooth_only
def test_a_stop_does_not_wait_for_a_reply_and_nothing_holds_up_the_caller(brick, open_app, monkeypatch):
    with open_app() as app:
        release = withhold_replies(brick, monkeypatch)
        app.handle(FORWARD)
        app.scene()
        braked_at = time.monotonic()
        app.handle(Brake(0.0))
        wait_until(lambda: brick.stop_after(braked_at))
        release()
    assert brick.moves == []


@bluetooth_only
def test_a_move_that_waited_for_the_link_is_dropped(brick, open_app, monkeypatch):
    with open_app() as app:
        release = withhold_replies(brick, monkeypatch)
        app.handle(FORWARD)
        time.sleep(0.55)  # the wait is what is tested, and a longer one gives the same result
        release()
        await_notice(app, "dropped")
        assert app.moves == []
    assert brick.moves == []


@bluetooth_only
def test_rolling_on_a_slow_link_still_heeds_the_sensor(brick, open_app):
    brick.plug_sensor("touch", 4, 0)
    with open_app(sensor="touch", step_cm=1) as app:
        brick.delay_s = 0.05
        app.handle(FORWARD)
        app.handle(FORWARD)
        wait_until(lambda: app.handle(STEADY) or any(move.duration_s == 1 for move in brick.moves))
        brick.delay_s = 0.3  # longer than the time between renewals
        brick.plug_sensor("touch", 4, 1)
        wait_until(lambda: app.handle(STEADY) or "blocked" in app.scene().status.notice)


@bluetooth_only
def test_a_bug_in_the_link_thread_stops_the_robot_and_reaches_the_caller(brick, open_app, monkeypatch):
    with open_app() as app:
        app.handle(FORWARD)
        wait_until(lambda: brick.moves)
        monkeypatch.setattr(ev3.Ev3, "read", lambda _: 1 / 0)
        wait_until(lambda: brick.stop_after(brick.moves[0].time))
        with pytest.raises(ZeroDivisionError):
            app.scene()


@bluetooth_only
def test_nothing_follows_the_stop_at_closing(brick, open_app):
    with open_app() as app:
        app.handle(FORWARD)
    app.handle(LEFT)
    app.close()
    assert "robot link" not in [thread.name for thread in threading.enumerate()]
    assert [frame[7:].hex(" ") for frame in brick.frames[-2:]] == ["a3 00 0f 01", "a3 00 0f 00"]
