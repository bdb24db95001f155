"""The robot app: selections to steps, a steady gaze to rolling, every fault to a stop."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

from bci_online.apps.app import App
from bci_online.apps.wording import phrases
from bci_online.events import Brake, Event, Evidence, Fault, Gap, Gesture, Input, Keep, Rules, Selection, Switch
from bci_online.settings.sections import Settings
from devices.errors import DeviceInputError
from devices.robot.arena import Arena
from devices.robot.connect import is_arena, open_robot
from devices.robot.link import DirectLink, Link
from devices.robot.pilot import ROLL_S, Pilot
from devices.robot.remote_link import RemoteLink
from devices.robot.robot import LOW_BATTERY_PCT
from devices.robot.settings import RobotSettings
from devices.robot.track import Direction
from stimuli.reports import Key, Report
from stimuli.scene import Box, Map, Scene, Status
from translation import _

ROLL_AFTER_S = 2.0  # after a selection the gaze stays a moment, and the decoder's window holds it a while longer
UNDO_DEPTH = 2  # how many selections back a reversal can reach
UNDO_S = 15.0  # a selection that stood this long was meant

DIRECTIONS: dict[int, tuple[Direction, ...]] = {
    2: ("left", "right"),
    3: ("forward", "right", "left"),
    4: ("forward", "right", "back", "left"),
}
OPPOSITE: dict[Direction, Direction] = {"forward": "back", "back": "forward", "left": "right", "right": "left"}
ARROWS: dict[Direction, str] = {"forward": "↑", "right": "→", "back": "↓", "left": "←"}
KEYS: dict[str, Direction] = {"up": "forward", "right": "right", "down": "back", "left": "left"}


def link_to(settings: RobotSettings, clock: Callable[[], float]) -> Link:
    """Connects to a real robot."""
    return RemoteLink(partial(open_robot, settings), clock)


class RobotApp(App):
    """A `link` that is handed in stays open when the app closes, and the robot is only stopped."""

    rules = Rules(brake_holds=True, patient=True)

    def __init__(
        self,
        settings: Settings,
        targets_hz: Sequence[float],
        clock: Callable[[], float] = time.monotonic,
        link: Link | None = None,
    ) -> None:
        if len(targets_hz) not in DIRECTIONS:
            raise DeviceInputError(
                _(
                    "The robot takes 2 to 4 targets, not {}. Give forward, right, back and left, as in --targets "
                    "6.67,7.5,8.57,10.",
                    len(targets_hz),
                )
            )
        self._targets_hz = tuple(targets_hz)
        self._directions = DIRECTIONS[len(targets_hz)]
        self._words = phrases(settings.screen.language)
        self._clock = clock
        self._last_target: int | None = None
        self._roll_from = math.inf  # the time from which a steady gaze on the last target rolls
        self._heard_at = clock()
        self._unsettled: list[Selection] = []
        self._selected_at = -math.inf
        self._alone = True  # the last selection came long after the one before
        self._arena = Arena(settings.robot, clock) if is_arena(settings.robot.name) else None
        self._owns_link = link is None
        link = link or (DirectLink(self._arena, clock) if self._arena else link_to(settings.robot, clock))
        self._pilot = Pilot(link, settings.robot, clock)

    @property
    def moves(self) -> list[Direction]:
        """The steps that reached the robot."""
        self._pilot.update()
        return self._pilot.steps

    def handle(self, event: Event) -> list[Input]:
        match event:
            case Selection():
                self._select(event)
            case Evidence():
                self._follow_gaze(event)
            case Brake() | Gesture(action="stop"):
                self._stop()
                self._unsettled.clear()
            case Switch(active=False) | Gap() | Fault(kind="stall" | "screen"):
                self._stop()
        return self._settle(event.time)

    def drive(self, key: str) -> None:
        """An arrow key is one step, whatever the targets; "space" stops."""
        if key == "space":
            self._stop()
        elif key in KEYS:
            self._last_target, self._roll_from = None, math.inf
            self._pilot.step(KEYS[key])

    def notices(self) -> list[str]:
        """Messages since the last call: the link lost or back, a move dropped or blocked."""
        return self._pilot.notices()

    def scene(self) -> Scene:
        """The box of the move under way is `chosen`."""
        self._pilot.update()
        moving, reading, floor = self._pilot.moving, self._pilot.reading, self._map()
        boxes = tuple(
            Box(frequency_hz=hz, labels=(ARROWS[direction],), chosen=direction == moving)
            for hz, direction in zip(self._targets_hz, self._directions, strict=True)
        )
        status = Status(battery_pct=reading.battery_pct if reading else None, notice=self._notice(floor))
        return Scene(layout="robot", boxes=boxes, map=floor, status=status)

    def close(self) -> None:
        if self._owns_link:
            self._pilot.close()
        else:
            self._stop()

    def _select(self, selection: Selection) -> None:
        self._alone, self._selected_at = selection.time - self._selected_at > UNDO_S, selection.time
        direction = self._directions[selection.target]
        if not self._pilot.step(direction):
            self._last_target, self._roll_from = None, math.inf
            return
        # A gaze that stays selects again and again, which must not put the roll off each time.
        again = selection.target == self._last_target
        self._roll_from = min(self._roll_from, selection.time + ROLL_AFTER_S) if again else math.inf
        self._last_target = selection.target
        if self._unsettled and self._directions[self._unsettled[-1].target] == OPPOSITE[direction]:
            self._unsettled.pop()
        else:
            self._unsettled.append(selection)

    def _follow_gaze(self, evidence: Evidence) -> None:
        # Evidence after a pause may be a backlog, which must not start a robot that has since come to rest.
        paused, self._heard_at = self._clock() - self._heard_at > ROLL_S, self._clock()
        if paused:
            self._roll_from = math.inf
        if evidence.time < self._roll_from:
            self._pilot.update()
        elif evidence.steady == self._last_target:
            self._pilot.roll()
        else:
            self._roll_from = math.inf
            self._pilot.end_roll()

    def _stop(self) -> None:
        self._pilot.stop()
        self._last_target, self._roll_from = None, math.inf

    def _settle(self, now: float) -> list[Input]:
        kept: list[Input] = []
        while self._unsettled and (len(self._unsettled) > UNDO_DEPTH or now > self._unsettled[0].time + UNDO_S):
            # Driving is a series of selections. One on its own may be a dozing person's, who undoes nothing.
            if (selected_at := self._unsettled.pop(0).time) != self._selected_at or not self._alone:
                kept.append(Keep(selected_at))
        return kept

    def _map(self) -> Map:
        now = self._clock()
        track = self._arena.track if self._arena else self._pilot.track
        walls, route = (self._arena.walls, self._arena.route()) if self._arena else ((), ())
        pose = track.pose(now)
        return Map(
            position=pose.position, heading_deg=pose.heading_deg, trail=track.trail(now), walls=walls, route=route
        )

    def _notice(self, floor: Map) -> str:
        reading = self._pilot.reading
        if reading is None:
            return self._words["lost"]
        if reading.blocked:
            return self._words["blocked"]
        if reading.battery_pct is not None and reading.battery_pct <= LOW_BATTERY_PCT:
            return self._words["battery"]
        return self._words["arrived"] if len(floor.route) == 2 else ""


class KeyedRobot(RobotApp):
    """Driven by the arrow keys, with no headset."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, settings.robot.targets_hz)

    def hear(self, report: Report) -> bool:
        if isinstance(report, Key):
            self.drive(report.name)
        return True

    def scene(self) -> Scene:
        return super().scene().model_copy(update={"message": self._words["keyboard"]})
