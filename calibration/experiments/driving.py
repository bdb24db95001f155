"""The route task: twelve cued moves, in the arena or with a real robot.

The route is six poses, each a turn and a step from the one before. A pose counts only if the robot also faces along
the route. Otherwise turning the wrong way and reversing would be as short as the cued moves.
"""

import cmath
import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from bci_online.apps.robot import DIRECTIONS, RobotApp
from bci_online.errors import InputError
from bci_online.events import Event, Evidence, Input, Selection
from bci_online.settings.sections import Settings
from calibration.experiments.exercise import Exercise
from calibration.experiments.records import Ending
from calibration.experiments.wording import instructions
from devices.robot.link import Link
from devices.robot.route import REACHED_STEPS, TURNS, lay_route
from devices.robot.track import Direction, step_s
from stimuli.scene import Map, Scene

MOVES = " ".join(f"{turn} forward" for turn in TURNS)
SETTLE_S = 0.15  # beyond the longest move, for the link's delay
_MOVES_A_LEG = 2


class Place(NamedTuple):
    """Where the robot is, in steps, and how many of the route's poses it has been at."""

    position: complex
    facing: complex  # of length 1
    passed: int


class Route(NamedTuple):
    """The poses to reach in turn, as a position and a facing, and the moves that the person has."""

    poses: tuple[tuple[complex, complex], ...]
    directions: tuple[Direction, ...]

    def arrive(self, place: Place) -> Place:
        """The same place, with the next pose counted if the robot stands at it."""
        if place.passed == len(self.poses):
            return place
        position, facing = self.poses[place.passed]
        aligned = abs(cmath.phase(place.facing / facing)) <= math.pi / 4 + 1e-6
        there = aligned and abs(place.position - position) <= REACHED_STEPS
        return place._replace(passed=place.passed + 1) if there else place

    def move(self, place: Place, direction: Direction) -> Place:
        """Where one whole move leads."""
        turn, step = {"forward": (1, 1), "back": (1, -1), "left": (1j, 0), "right": (-1j, 0)}[direction]
        return self.arrive(Place(place.position + step * place.facing, place.facing * turn, place.passed))

    def moves_left(self, place: Place) -> int:
        """The fewest moves to the end. A robot that was stopped halfway through a move may need a few more."""
        if place.passed == len(self.poses):
            return 0
        return _to_next_pose(self, place) + _MOVES_A_LEG * (len(self.poses) - place.passed - 1)

    def right_moves(self, place: Place) -> list[Direction]:
        """Those that lie on a shortest way to the next pose."""
        if place.passed == len(self.poses):
            return []
        ends, left = {each: self.move(place, each) for each in self.directions}, _to_next_pose(self, place)
        return [each for each, end in ends.items() if end.passed > place.passed or _to_next_pose(self, end) < left]


@lru_cache(maxsize=64)
def _to_next_pose(route: Route, start: Place) -> int:
    """Breadth first. Right-angled turns keep the robot on a grid, which has a point near enough to any pose."""
    seen, waiting = set(), deque([(0, start)])
    while True:
        moves, place = waiting.popleft()
        if place.passed > start.passed:
            return moves
        offset, turn = (place.position - start.position) / start.facing, place.facing / start.facing
        if (cell := tuple(map(round, (offset.real, offset.imag, turn.real, turn.imag)))) not in seen:
            seen.add(cell)
            waiting += ((moves + 1, route.move(place, direction)) for direction in route.directions)


def require_arrows(targets_hz: Sequence[float]) -> None:
    """Refuses targets with which the route cannot be driven."""
    if "forward" not in DIRECTIONS.get(len(targets_hz), ()):
        raise InputError(f"The route needs 3 or 4 targets, not {len(targets_hz)}. Change --targets.")


class RouteExercise(RobotApp, Exercise):
    """A selection is one whole move: the robot never rolls on, and the next window begins only when it stands."""

    goal = MOVES

    def __init__(
        self,
        settings: Settings,
        targets_hz: Sequence[float],
        forced: bool,
        clock: Callable[[], float],
        link: Link | None,
    ) -> None:
        super().__init__(settings, targets_hz, clock, link)
        longest_s = max(step_s(direction, settings.robot) for direction in self._directions)
        self.rules = replace(self.rules, reading_s=longest_s + SETTLE_S, forced=forced)
        self._step_cm, self._points = settings.robot.step_cm, lay_route(settings.robot)
        corners = [complex(*point) / self._step_cm for point in self._points[1:]]
        self._route = Route(tuple((end, end - start) for start, end in pairwise(corners)), self._directions)
        self._prompt = instructions(settings.screen.language)["move"]
        self._passed = 0
        self._bound_for = self._place()  # the end of the move under way

    @property
    def made(self) -> str:
        """The moves that reached the robot."""
        return " ".join(self.moves)

    def ending(self) -> Ending | None:
        """The route is driven once the robot stands at its end."""
        return "reached" if self._place().passed == len(self._route.poses) else None

    def left(self) -> float:
        """Counted from the end of the move under way."""
        return self._route.moves_left(self._heading_for())

    def judge(self, selection: Selection) -> bool | None:
        """Nothing counts while the robot is out of reach."""
        if self._pilot.reading is None:
            return None
        return self._directions[selection.target] in self._route.right_moves(self._place())

    def handle(self, event: Event) -> list[Input]:
        """As the robot app does, but for rolling."""
        if isinstance(event, Selection):
            self._bound_for = self._route.move(self._place(), self._directions[event.target])
        return super().handle(replace(event, steady=None) if isinstance(event, Evidence) else event)

    def scene(self) -> Scene:
        """The next move is cued while the robot still makes this one."""
        scene, place = super().scene(), self._heading_for()
        cued = self._route.right_moves(place)[:1]
        boxes = tuple(
            box.model_copy(update={"cued": direction in cued})
            for box, direction in zip(scene.boxes, self._directions, strict=True)
        )
        return scene.model_copy(update={"boxes": boxes, "message": self._prompt.format(self._route.moves_left(place))})

    def _map(self) -> Map:
        return super()._map().model_copy(update={"route": self._points[self._passed :]})

    def _heading_for(self) -> Place:
        return self._bound_for if self._pilot.moving else self._place()

    def _place(self) -> Place:
        floor = self._map()
        position, facing = complex(*floor.position) / self._step_cm, cmath.rect(1, math.radians(floor.heading_deg))
        place = Place(position, facing, self._passed)
        if not self._pilot.moving:
            place = self._route.arrive(place)
        self._passed = place.passed
        return place
