"""What becomes of an order that is given while the link's thread is waiting for the robot."""

import time
from contextlib import closing, contextmanager
from queue import SimpleQueue
from threading import Event

import pytest

from benchmarks.rigs.waiting import PATIENCE_S
from devices.robot import remote_link
from devices.robot.errors import LinkError
from devices.robot.link import Notice, Order
from devices.robot.remote_link import RemoteLink
from devices.robot.robot import Move, Reading

pytestmark = pytest.mark.slow

STEP = Order(Move(30, 30, 2), "forward")
RENEWAL = Order(Move(30, 30, 1))
SILENCE = LinkError("The robot is silent.", "Switch it on.")


class Puppet:
    """A robot that notes its moves and stops, and whose readings the test can hold up."""

    def __init__(self):
        self.told = []
        self._holds = SimpleQueue()

    def move(self, move):
        self.told.append(move)

    def stop(self):
        self.told.append("stop")

    def read(self):
        if not self._holds.empty():
            entered, released, fault = self._holds.get()
            entered.set()
            released.wait(PATIENCE_S)
            if fault:
                raise fault
        return Reading()

    def close(self):
        pass

    @contextmanager
    def busy(self, then_raise=None):
        entered, released = Event(), Event()
        self._holds.put((entered, released, then_raise))
        assert entered.wait(PATIENCE_S)
        try:
            yield
        finally:
            released.set()

    def settled(self):
        """All that it was told. A step goes before a reading, but for the one reading that ends a recovery."""
        for _ in range(2):
            with self.busy():
                pass
        return self.told


@pytest.fixture
def robot():
    return Puppet()


@pytest.fixture
def link(robot, monkeypatch):
    # A busy computer must not drop a move that the link would have sent.
    monkeypatch.setattr(remote_link, "MAX_WAIT_S", PATIENCE_S)
    with closing(RemoteLink(lambda hurry, first: robot, time.monotonic)) as link:
        yield link


def test_a_stop_cancels_the_move_that_was_waiting(robot, link):
    with robot.busy():
        link.send(STEP)
        link.stop()
    assert robot.settled() == ["stop"]


def test_a_step_given_after_a_stop_follows_it(robot, link):
    with robot.busy():
        link.stop()
        link.send(STEP)
    assert robot.settled() == ["stop", STEP.move]


def test_a_waiting_step_is_not_replaced_by_its_own_renewal(robot, link):
    with robot.busy():
        link.send(STEP)
        link.send(RENEWAL)
    assert robot.settled() == [STEP.move]


def test_a_move_that_was_waiting_when_the_link_broke_is_not_sent_once_it_is_back(robot, link):
    with robot.busy(then_raise=SILENCE):
        link.send(STEP)
    assert robot.settled() == ["stop"]


def test_nothing_is_sent_until_the_caller_has_seen_that_the_link_broke(robot, link):
    with robot.busy(then_raise=SILENCE):
        pass
    robot.settled()
    link.send(STEP)
    assert robot.settled() == ["stop"]
    assert any(isinstance(report, Notice) for report in link.reports())
    link.send(STEP)
    assert robot.settled() == ["stop", STEP.move]


def test_a_move_that_is_dropped_as_late_still_ends_the_one_before(robot, link, monkeypatch):
    link.send(STEP)
    robot.settled()
    monkeypatch.setattr(remote_link, "MAX_WAIT_S", -1)
    link.send(Order(Move(-30, -30, 2), "back"))
    assert robot.settled() == [STEP.move, "stop"]
