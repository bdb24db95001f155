"""How the demo's simulated person behaves. They know only what the screen shows."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bci_online.apps.wording import phrases
from bci_online.blinks.switch import switch_count
from bci_online.errors import HeadsetError
from bci_online.settings.sections import Settings
from bci_online.simulation import eye
from bci_online.simulation.brain import BLINK_S, Brain
from stimuli.reports import Closed, Frames, Key, Pointer, Report, Screen
from stimuli.scene import Scene

SETTLE_S = 3.0  # before the first double blink
RETRY_S = 4.0
HAND_BACK_S = 10.0  # after the mouse has left the boxes
STAY_S = (1.0, 3.0)  # a novice's gaze, on the box just selected
READ_BOX_S = (0.3, 1.0)
GLANCE_S, GLANCES = (0.2, 0.4), (2, 8)  # at other keys, in a search of the keyboard
SLIP_SHARE = 0.05
GAVE_UP = "The simulated person gave up: these settings do not decode their gaze. Try the defaults."


@dataclass(frozen=True)
class Plan:
    next_box: Callable[[Scene], int | None]  # None looks away
    done: Callable[[Scene], bool]
    most_s: float  # beyond this the demo has failed, and must not run for ever
    ends: bool = True  # False leaves a window open afterwards, for the mouse to take over


Look = tuple[int | None, float]  # a box, or None for anywhere else, and for how many seconds


class Person:
    """Sits between the loop and a screen. With `close_after_s` they close it that long after they are done."""

    def __init__(
        self,
        screen: Screen,
        brain: Brain,
        plan: Plan,
        clock: Callable[[], float],
        seed: int,
        settings: Settings,
        close_after_s: float | None,
    ) -> None:
        self._screen, self._brain, self._plan, self._clock = screen, brain, plan, clock
        self._close_after_s, self._hint = close_after_s, phrases(settings.screen.language)["demo"]
        self._by_key = settings.switch.mode == "key"
        self._paced = bool(settings.decoder.window_s)
        self._switch_blinks = switch_count(settings.switch) or 2
        self._rng = np.random.default_rng([seed, 2])
        self._scene = Scene(layout="message")
        self._gaze: int | None = None
        self._seen: object = None
        self._looks: deque[Look] = deque()  # still to come, before they look at the box that they want
        self._decide_at = self._done_at = float("inf")
        self._mouse_until = float("-inf")
        self._blink_at = clock() + SETTLE_S
        self._give_up_at = clock() + plan.most_s

    def show(self, scene: Scene) -> None:
        self._scene = scene
        seen = (
            scene.status.state,
            scene.text,
            scene.pending,
            scene.message,
            [(b.labels, b.chosen, b.held) for b in scene.boxes],
        )
        if seen != self._seen:
            self._seen = seen
            self._notice(scene)
        boxes = tuple(box.model_copy(update={"gazed": index == self._gaze}) for index, box in enumerate(scene.boxes))
        status = scene.status.model_copy(update={"notice": scene.status.notice or self._hint})
        self._screen.show(scene.model_copy(update={"boxes": boxes, "status": status}))

    def poll(self) -> list[Report]:
        reports, now = self._screen.poll(), self._clock()
        for report in reports:
            match report:
                case Frames(times_s=times_s, brightness=rows):
                    parts = eye.weights(self._scene, self._gaze)
                    self._brain.see(np.array(times_s), eye.light(np.array(rows), parts))
                case Pointer(box=box) if box is not None or now < self._mouse_until:
                    self._gaze, self._mouse_until = box, now + HAND_BACK_S if box is None else float("inf")
                    self._decide_at = now
                case Key(name="b"):
                    self._brain.blink(now + BLINK_S)
        if now >= self._mouse_until:
            reports += self._act(now)
        else:
            self._give_up_at = now + self._plan.most_s
        closing = self._close_after_s is not None and now >= self._done_at + self._close_after_s
        return [*reports, Closed()] if closing else reports

    def close(self) -> None:
        self._screen.close()

    def _notice(self, scene: Scene) -> None:
        """Something on the screen has changed."""
        if not self._looks:
            self._decide_at = min(self._decide_at, self._clock() + self._rng.uniform(0.25, 0.5))

    def _wanted(self, scene: Scene) -> int | None:
        return self._plan.next_box(scene)

    def _next_look(self, scene: Scene) -> Look:
        if scene.layout == "start" or scene.status.state in (None, "off"):
            self._looks.clear()
            return 0 if scene.layout == "start" else None, float("inf")
        if self._looks:
            return self._looks.popleft()
        box = self._wanted(scene)
        # In paced rounds, looking away from a held box and back is no quicker than staying on it.
        return None if box is None or (scene.boxes[box].held and not self._paced) else box, float("inf")

    def _act(self, now: float) -> list[Key]:
        scene, state = self._scene, self._scene.status.state
        if (
            self._done_at == float("inf")
            and scene.layout in ("speller", "keyboard", "robot")
            and self._plan.done(scene)
        ):
            self._done_at = now
        if self._done_at <= now:
            self._gaze = None
            return []
        if now >= self._give_up_at:
            raise HeadsetError(GAVE_UP)
        if now >= self._decide_at:
            self._gaze, seconds = self._next_look(scene)
            self._decide_at = now + seconds
        if now < self._blink_at:
            return []
        asking = state == "off" and scene.layout != "start"
        self._blink_at = now + (RETRY_S if asking else 2 + self._rng.exponential(4))
        if asking and self._by_key:
            return [Key(name="space")]
        gaps_s = self._rng.uniform(0.35, 0.45, self._switch_blinks - 1 if asking else 0)
        for after_s in np.cumsum([BLINK_S, *gaps_s]):
            self._brain.blink(now + after_s)
        return []


class Novice(Person):
    """Lingers on what they selected, reads each new page, glances at the text, and sometimes looks at a wrong box."""

    _page: object = None
    _slip: int | None = None  # the wrong box that they take for the right one, until the page changes

    def _notice(self, scene: Scene) -> None:
        # The robot's arrows never change, so there a move that has ended stands for a new page.
        page = scene.layout, scene.text, scene.pending, [(b.labels, b.chosen and bool(scene.map)) for b in scene.boxes]
        if page == self._page or scene.layout == "start" or scene.status.state in (None, "off"):
            return super()._notice(scene)
        self._page, rng = page, self._rng
        selected = self._gaze is not None and self._gaze < len(scene.boxes) and scene.boxes[self._gaze].chosen
        filled = [index for index, box in enumerate(scene.boxes) if box.labels]
        self._looks = deque(self._reading(scene, filled))
        self._decide_at = self._clock() + rng.uniform(*STAY_S if selected else (0.25, 0.5))
        right = self._plan.next_box(scene)
        others = [box for box in filled if box != right]
        self._slip = int(rng.choice(others)) if right is not None and others and rng.random() < SLIP_SHARE else None
        return None

    def _reading(self, scene: Scene, filled: list[int]) -> list[Look]:
        rng = self._rng
        if scene.layout == "keyboard":
            # The text and the words under their boxes, and then one key after another.
            keys = rng.choice(filled, rng.integers(*GLANCES, endpoint=True))
            return [(None, rng.uniform(*READ_BOX_S)), *((int(key), rng.uniform(*GLANCE_S)) for key in keys)]
        read: list[int | None] = [] if scene.map else [*filled]
        read.insert(int(rng.integers(len(read) + 1)), None)
        return [(box, rng.uniform(*READ_BOX_S)) for box in read]

    def _wanted(self, scene: Scene) -> int | None:
        return super()._wanted(scene) if self._slip is None else self._slip
