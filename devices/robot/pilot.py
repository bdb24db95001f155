"""Turns steps and rolling into short timed moves.

Nothing here has a thread. A long step goes on only while its owner keeps calling `update`, so a program that hangs
stops the robot just as one that dies does.
"""

from collections.abc import Callable

from devices.robot.link import Link, Order, Sent
from devices.robot.robot import MAX_MOVE_S, Move
from devices.robot.settings import RobotSettings
from devices.robot.track import WHEEL_SIGNS, Direction, Track, step_s
from translation import _

ROLL_S = 1.0  # a renewal outlasts the half second between a Cyton's bursts
RENEW_S = 0.8  # a move is prolonged when it has less than this left


class Pilot:
    def __init__(self, link: Link, settings: RobotSettings, clock: Callable[[], float]) -> None:
        self._link = link
        self._settings = settings
        self._clock = clock
        self._direction: Direction | None = None  # of the last step, until something halts the robot
        self._step_end = self._sent_end = 0.0
        self._notices: list[str] = []
        self.steps: list[Direction] = []  # those that reached the robot
        self.track = Track(settings)
        self.reading = link.reading()

    @property
    def moving(self) -> Direction | None:
        return self._direction if self._clock() < self._sent_end else None

    def step(self, direction: Direction) -> bool:
        """Start a step in place of whatever the robot is doing. False if it is out of reach or its way is blocked."""
        self.update()
        if self.reading is None:
            return False
        if direction == "forward" and self.reading.blocked:
            self._block()
            return False
        duration_s = step_s(direction, self._settings)
        self._direction, self._step_end = direction, self._clock() + duration_s
        self._send(direction, duration_s, starts_step=True)
        return True

    def roll(self) -> None:
        """Carry on a little beyond the last step. Does nothing once the robot was halted, until a fresh step."""
        self.update()
        if self._direction == "forward" and self.reading and self.reading.blocked:
            self._block()
        elif self._direction and self._sent_end - self._clock() < RENEW_S:
            self._send(self._direction, ROLL_S)

    def end_roll(self) -> None:
        """Finish the step, if any of it is left, and go no further."""
        self.update()
        if self._direction and self.moving and self._sent_end > self._step_end + 1e-3:
            left_s = self._step_end - self._clock()
            if left_s > 0:
                self._send(self._direction, left_s)
            else:
                self.stop()

    def stop(self) -> None:
        self._direction = None
        self._link.stop()

    def update(self) -> None:
        """Take in the link's reports, heed the sensor, and prolong a long step. Call it several times a second."""
        self.reading = self._link.reading()
        for report in self._link.reports():
            if isinstance(report, Sent):
                self.track.follow(report.order.move if report.order else None, report.time)
                if report.order and report.order.step:
                    self.steps.append(report.order.step)
            else:
                self._direction = None
                self._notices.append(report.message)
        direction, now = self.moving, self._clock()
        if direction == "forward" and self.reading and self.reading.blocked:
            self._block()
        elif direction and self._sent_end < min(self._step_end - 1e-3, now + RENEW_S):
            self._send(direction, self._step_end - now)

    def notices(self) -> list[str]:
        self.update()
        notices, self._notices = self._notices, []
        return notices

    def close(self) -> None:
        self._direction = None
        self._link.close()

    def _send(self, direction: Direction, duration_s: float, starts_step: bool = False) -> None:
        left_pct, right_pct = (sign * self._settings.speed_pct for sign in WHEEL_SIGNS[direction])
        move = Move(left_pct, right_pct, min(duration_s, MAX_MOVE_S))
        self._sent_end = self._clock() + move.duration_s
        self._link.send(Order(move, direction if starts_step else None))

    def _block(self) -> None:
        self.stop()
        self._notices.append(_("Something is in the robot's way. Turn, or go back."))
