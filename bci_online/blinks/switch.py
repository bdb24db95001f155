"""The on/off switch. People double-blink by accident, so a gesture only asks, and the gaze confirms.

Where blinks cannot ask, the start box offers itself now and then, and must be answered at two frequencies in turn.
"""

import math
from dataclasses import replace

from bci_online.decoding.targets import find_target, listed
from bci_online.errors import InputError
from bci_online.events import Event, Gesture, Mode, State, Switch
from bci_online.settings.sections import SwitchSettings
from translation import _

START_BELOW_HZ = 15  # the risk of a seizure is greatest from here to 25 Hz
ALPHA_PEAK_HZ = (9, 11.5)  # alpha waves answer a call here by themselves
START_BEST_HZ = 8.5  # slower flicker draws weaker responses
AGAIN_S = 6.0  # two switch gestures this close together are meant
CALM_S = 180.0  # this long without a switch gesture, and unanswered calls are forgotten
START_CHOICES = 3  # the gaze alone needs two that the person responds to
START_APART_HZ = 1.8  # so that one weak band does not hold them all, and one rhythm does not answer two
FIRST_OFFER_S = 2.0  # lets the decoder settle
OFFER_REST_S = 15.0  # between two offers of the start box, until each of its targets has gone unanswered
UNSEEN_LAG_S = 20.0  # signs of being awake are known only in hindsight, so they get this much longer than `idle_s`
CONFIRM_TRIES = 2
ROOM = 2.2  # a time limit holds this many of the shortest selections


def start_target(targets_hz: tuple[float, ...], settings: SwitchSettings) -> int:
    """The target that serves as the start box at first."""
    if not (targets := start_targets(targets_hz, settings)):
        raise InputError(_("The start box needs a target under {} Hz. Add one, or use --switch key.", START_BELOW_HZ))
    return targets[0]


def start_targets(targets_hz: tuple[float, ...], settings: SwitchSettings) -> tuple[int, ...]:
    """The targets that the start box takes in turn, for as long as it is not answered."""
    slow = (target for target in targets_hz if target < START_BELOW_HZ)
    ranked = sorted(slow, key=lambda hz: (ALPHA_PEAK_HZ[0] < hz < ALPHA_PEAK_HZ[1], abs(hz - START_BEST_HZ)))
    if settings.start_hz is not None:
        if (first := find_target(settings.start_hz, targets_hz)) is None:
            raise InputError(
                _('"start_hz" is {0:g}, which is not a target. Choose from {1}.', settings.start_hz, listed(targets_hz))
            )
        ranked.insert(0, targets_hz[first])
    apart: list[float] = []
    for hz in ranked:
        if all(abs(hz - other_hz) >= START_APART_HZ - 1e-9 for other_hz in apart):
            apart.append(hz)
    return tuple(targets_hz.index(hz) for hz in dict.fromkeys(apart + ranked))[:START_CHOICES]


def switch_count(settings: SwitchSettings) -> int | None:
    """The blinks of the switch gesture: two, unless the settings name another run or give two blinks another job."""
    named = [count for count, action in settings.gestures.items() if action == "switch"]
    return min(named, default=None if 2 in settings.gestures else 2)


class Switcher:
    """off, gesture: calling, start box: on, gesture: leaving, look away: off. Each method returns what changed.

    `starts` are the start box's targets. `shortest_s` is the least time that the decoder needs for a selection.
    """

    def __init__(self, settings: SwitchSettings, starts: tuple[int, ...] = (0,), shortest_s: float = 0) -> None:
        self._settings, self._starts = settings, starts
        self._switch_count = switch_count(settings) or math.inf
        self._actions = {2: "switch", **settings.gestures} if self._switch_count == 2 else settings.gestures
        self._call_s, self._leave_s, self._idle_s = (
            max(limit_s, ROOM * shortest_s)
            for limit_s in (settings.call_s, settings.leave_s, settings.idle_s or math.inf)
        )
        self._entered_at = self._ticked_at = self._idle_for_s = self._unseen_for_s = 0.0
        self._deadline = FIRST_OFFER_S
        self._asked_at = -math.inf
        self._unanswered = self._ignored_offers = self._turn = 0
        self._resting = False  # the person chose to be off
        self._blinked = False  # since the last tick
        self._offered = False  # this call came by itself
        self._tries_left = 0  # for the second answer to such a call
        self.by_gaze = settings.mode == "gaze"
        self.state: State = "on" if settings.mode == "none" else "off"

    @property
    def start_target(self) -> int | None:
        return self._starts[self._turn % len(self._starts)] if self._starts else None

    @property
    def confirming(self) -> bool:
        """The start box was answered once, and now flickers at another frequency."""
        return self._tries_left > 0

    @property
    def active(self) -> bool:
        return self.state in ("on", "leaving")

    @property
    def wary(self) -> bool:
        """Calls went unanswered, so the next one takes the switch gesture twice, or a longer run."""
        return self.state == "off" and self._unanswered >= self._settings.patience

    def gesture(self, gesture: Gesture) -> list[Event]:
        """Begins with the gesture itself, given its action."""
        action, time = self._actions.get(gesture.count), gesture.time
        # A blink too many must not cost someone their call.
        if action is None and self._actions.get(gesture.count - 1) == "call":
            action = "call"
        if action == "call" or (action not in (None, "switch") and self.active):
            return [replace(gesture, action=action)]
        # Where a key is the switch, blinks can still end a rest, or the person could neither wake nor call.
        waking = self._resting and self._settings.mode == "key"
        if self._settings.mode != "blink" and not waking:
            return [gesture]
        if not (self._settings.confirm or waking):
            changes = self.toggle(time) if action == "switch" else None
        elif action == "switch":
            changes = self._ask(time)
        else:
            changes = self._longer_run(time) if gesture.count > self._switch_count else None
        return [gesture] if changes is None else [replace(gesture, action="switch"), *changes]

    def toggle(self, time: float) -> list[Event]:
        if not self.active:
            return self._enter("on", time)
        return [] if self._settings.mode == "none" else self._enter("off", time)

    def rest(self, time: float) -> list[Event]:
        changes, self._resting = self._enter("off", time), True
        return changes

    def blinked(self) -> None:
        """Any blink may be that of a sleeper who has woken, and who should not have to wait for the start box."""
        self._blinked = True

    def awake(self, ago_s: float) -> None:
        """The person was surely awake this long ago."""
        self._unseen_for_s, self._ignored_offers = min(self._unseen_for_s, ago_s), 0

    def selected(self, time: float) -> list[Event]:
        """The person looked at the start box while it called, or at any box while on."""
        self._idle_for_s = 0.0
        if self.state == "calling" and self._offered and not self.confirming:
            # Alpha waves or a machine may pass for one frequency, but seldom for two in a row.
            return self._call_again(time, CONFIRM_TRIES)
        return self._enter("on", time)

    def tick(self, time: float, blinks_seen: bool = True, able: bool = True) -> list[Event]:
        """`blinks_seen` is whether the frontal electrodes work, and `able` whether the person could select now."""
        mode, since_s, self._ticked_at = self._settings.mode, time - self._ticked_at, time
        by_blink = mode == "blink" and blinks_seen and self._switch_count < math.inf
        self.by_gaze = bool(self._starts) and mode != "key" and not by_blink
        if not self.active:
            self._idle_for_s = self._unseen_for_s = 0.0
        elif able:
            self._idle_for_s, self._unseen_for_s = self._idle_for_s + since_s, self._unseen_for_s + since_s
        idle = max(self._idle_for_s, self._unseen_for_s - UNSEEN_LAG_S) >= self._idle_s
        if idle and mode != "none" and (by_blink or self.by_gaze):
            return self._enter("off", time)
        if self.state == "off" and time - self._asked_at >= CALM_S:
            self._unanswered = 0
        woken, self._blinked = self._blinked and self._ignored_offers > START_CHOICES, False
        if self.state == "off" and woken and able:
            self._offered = True
            return self._enter("calling", time)
        if time < self._deadline or self.state == "on":
            return []
        if self.state == "off":
            self._offered = self.by_gaze and able
            return self._enter("calling", time) if self._offered else []
        if self._tries_left > 1:
            return self._call_again(time, self._tries_left - 1)
        if self.state == "calling":
            if mode == "none":
                return self._call_again(time, 0)
            if self._offered:
                self._ignored_offers += 1
            else:
                self._unanswered += 1
            self._turn += 1
        return self._enter("off", time)

    def _call_again(self, time: float, tries: int) -> list[Event]:
        self._tries_left, self._turn = tries, self._turn + 1
        self._entered_at, self._deadline = time, time + self._call_s
        return [Mode(time, "calling")]

    def _ask(self, time: float) -> list[Event] | None:
        """The switch gesture; None where it is passed over."""
        again, self._asked_at = time - self._asked_at <= AGAIN_S, time
        if self.state == "calling":
            # The call may have begun by chance just before it was wanted. Still, the flicker has to end.
            self._deadline = min(time, self._entered_at + self._call_s) + self._call_s
            self._offered, self._tries_left = False, 0
            return []
        if self.wary and not again:
            return None
        # A repeat does not put off leaving, or it would keep an impatient person on.
        return self._enter("leaving" if self.active else "calling", time)

    def _longer_run(self, time: float) -> list[Event] | None:
        """A longer run: the way on when wary, and the way off when false selections keep cancelling the leaving."""
        if self.wary:
            self._asked_at = time
            return self._enter("calling", time)
        if self.active and time - self._asked_at <= self._leave_s:
            return self._enter("off", time)
        return None

    def _enter(self, state: State, time: float) -> list[Event]:
        if state == self.state:
            return []
        was_active, self.state, self._entered_at = self.active, state, time
        self._deadline = time + {"off": self._offer_gap_s(), "calling": self._call_s}.get(state, self._leave_s)
        self._offered, self._tries_left = self._offered and state == "calling", 0
        if self.active == was_active:
            return [Mode(time, state)]
        self._unanswered, self._ignored_offers, self._asked_at, self._resting = 0, 0, -math.inf, False
        return [Mode(time, state), Switch(time, self.active)]

    def _offer_gap_s(self) -> float:
        """With no switch to wake it, the start box stays. Otherwise each ignored offer doubles the wait."""
        if self._settings.mode == "none":
            return FIRST_OFFER_S
        doublings = min(max(0, self._ignored_offers - START_CHOICES), 10)
        return min(OFFER_REST_S * 2.0**doublings, self._settings.offer_gap_s)
