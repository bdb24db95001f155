"""The link to a real robot: one thread does all the waiting, watches the robot, and reconnects."""

import atexit
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Condition, Event, Thread

from devices.robot.errors import Interrupted, Refusal, Trouble
from devices.robot.link import Notice, Order, Sent
from devices.robot.robot import MAX_WAIT_S, Reading, Robot
from translation import _

POLL_S = 0.1  # between readings: the sensor is watched, and a lost link shows as silence
RETRY_S = 0.3
TRIES_BEFORE_REOPENING = 3  # an old link often comes back, and a new one to ev3dev costs half a minute
CLOSE_S = 3.0


class RemoteLink:
    """At most one move waits, and a newer one takes its place. A stop waits for nothing, not even for a reply.

    `connect(hurry, first)` opens the robot. The first time is in the caller's thread, so that its errors reach them.
    """

    def __init__(self, connect: Callable[[Event, bool], Robot], clock: Callable[[], float]) -> None:
        self._connect = connect
        self._clock = clock
        self._hurry = Event()  # a stop is wanted
        self._changed = Condition()  # guards the next four
        self._waiting: tuple[Order, float] | None = None
        self._reading: Reading | None = None
        self._reports: list[Sent | Notice] = []
        self._closing = False
        self._failure: Exception | None = None
        self._read_at = time.monotonic()
        robot = connect(self._hurry, True)
        try:
            self._reading = _ready(robot)
        except BaseException:
            robot.close()
            raise
        self._robot: Robot | None = robot
        self._thread = Thread(target=self._run, name="robot link", daemon=True)
        self._thread.start()
        atexit.register(self.close)

    def send(self, order: Order) -> None:
        with self._changed:
            # A notice that the caller has not seen yet has cancelled whatever it was doing.
            if self._reading is None or any(isinstance(report, Notice) for report in self._reports):
                return
            # A step still waiting goes on waiting, as old as it was, when it is only being prolonged.
            if order.step or not (self._waiting and self._waiting[0].step):
                self._waiting = order, time.monotonic()
                self._changed.notify()

    def stop(self) -> None:
        with self._changed:
            self._waiting = None
            if self._reading is not None:  # otherwise the thread is sending nothing but stops already
                self._hurry.set()
                self._changed.notify()

    def reading(self) -> Reading | None:
        if self._failure:
            raise self._failure
        return self._reading

    def reports(self) -> list[Sent | Notice]:
        with self._changed:
            reports, self._reports = self._reports, []
        return reports

    def close(self) -> None:
        with self._changed:
            self._closing, self._waiting = True, None
            self._hurry.set()
            self._changed.notify()
        self._thread.join(CLOSE_S)
        atexit.unregister(self.close)

    def _run(self) -> None:
        try:
            while not self._closing:
                assert self._robot
                try:
                    self._serve(self._robot)
                except Interrupted:
                    pass
                except Trouble as trouble:
                    self._recover(trouble)
        except Exception as error:  # a bug, which belongs in the caller's thread
            self._failure = error
        finally:
            if self._robot:
                self._robot.close()

    def _serve(self, robot: Robot) -> None:
        with self._changed:
            pause_s = self._read_at + POLL_S - time.monotonic()
            self._changed.wait_for(lambda: self._hurry.is_set() or self._waiting, pause_s)
            if self._closing:
                return
            stopping, waiting = self._hurry.is_set(), None
            self._hurry.clear()
            # On a slow link, renewals alone could keep the sensor from ever being read.
            if not stopping and self._waiting and (self._waiting[0].step or time.monotonic() < self._read_at + POLL_S):
                waiting, self._waiting = self._waiting, None
        if stopping:
            self._stop(robot)
        elif waiting:
            self._move(robot, *waiting)
        else:
            self._reading, self._read_at = _ready(robot), time.monotonic()

    def _stop(self, robot: Robot) -> None:
        self._report(Sent(self._clock(), None))
        robot.stop()

    def _move(self, robot: Robot, order: Order, since: float) -> None:
        if time.monotonic() - since > MAX_WAIT_S:
            self._report(Notice(_("The link to the robot is slow, so a move was dropped instead of sent late.")))
            self._stop(robot)
            return
        sent_at = self._clock()
        with suppress(Interrupted):
            robot.move(order.move)
        self._report(Sent(sent_at, order))

    def _recover(self, trouble: Trouble) -> None:
        """Send stops until the robot is ready again, or the link is closed."""
        with self._changed:
            self._reading = self._waiting = None
            self._reports.append(
                Notice(_("{} The robot is told to stop, and driving resumes when it is ready.", trouble))
            )
            if not self._closing:
                self._hurry.clear()
        silences = 0
        while not self._closing:
            try:
                self._robot = self._robot or self._connect(self._hurry, False)
                self._robot.stop()
                self._report(Sent(self._clock(), None))
                reading = _ready(self._robot)
            except (Refusal, Interrupted):
                silences = 0
            except Trouble:
                silences += 1
                if self._robot and silences >= TRIES_BEFORE_REOPENING:
                    self._robot.close()
                    self._robot, silences = None, 0
            else:
                with self._changed:
                    self._reading = reading
                    self._reports.append(
                        Notice(_("The robot is ready again, and stands still until the next selection."))
                    )
                return
            self._hurry.wait(RETRY_S)

    def _report(self, report: Sent | Notice) -> None:
        with self._changed:
            self._reports.append(report)


def _ready(robot: Robot) -> Reading:
    reading = robot.read()
    if reading.unplugged:
        raise reading.unplugged[0]
    return reading
