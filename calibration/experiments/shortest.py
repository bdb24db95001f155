"""The fewest selections that lead from any state of the speller to a text.

The search tries selections on copies of the speller, so it holds for every layout and menu. It follows only edits that
bring the text nearer to the goal. A detour that pays, such as a longer word with its end deleted, is not looked for,
but a person who takes one still comes nearer, and is counted right.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from copy import copy
from functools import reduce
from typing import TypeVar

from devices.speller.alphabet import shared_length
from devices.speller.draft import Draft
from devices.speller.history import History
from devices.speller.keys import SpellerKey, SpellerPage
from devices.speller.speller import Speller

# What these keys do depends on how the text came about, and not on the text alone.
_RETRACING = ("undo", "redo")
# These lead to many pages that write nothing new, and are never the only way off a page.
_TALKING = ("care", "questions", "call", "history", "speak")

Way = tuple[int, ...]  # boxes to select in turn
Mutable = TypeVar("Mutable", Speller, History)


def after(speller: Speller, box: int) -> Speller:
    """A copy in which this box is selected. It shares the layout and the words, which must not be learning."""
    twin = _copied(speller)
    twin.history = _copied(speller.history)
    twin.select(box)
    return twin


def _copied(original: Mutable) -> Mutable:
    """With lists of its own. A deep copy of every page would be too slow for the search."""
    twin = copy(original)
    vars(twin).update({name: copy(kept) for name, kept in vars(original).items() if isinstance(kept, list | deque)})
    return twin


class ShortestWay:
    """`boxes` are the letters that each tap of the predictive layout stands for."""

    def __init__(self, goal: str, boxes: Sequence[str]) -> None:
        self._goal = goal
        tap_of = {letter: str(tap) for tap, letters in enumerate(boxes) for letter in letters}
        self._goal_taps = "".join(tap_of.get(letter, "-") for letter in goal)
        self._known: dict[tuple[Draft, SpellerPage], float] = {}
        self._ways: dict[tuple[str, SpellerPage], Way] = {}

    def reached(self, draft: Draft) -> bool:
        """Whether the text is the goal, with no letter unsettled."""
        return draft.text + draft.after == self._goal and not draft.taps

    def selections(self, speller: Speller) -> float:
        """Infinite if the speller cannot write the goal."""
        fewest = self._with_retracing(speller)
        if fewest == math.inf and speller.opened:
            # A page of wrong letters has no way back, so one of them must be typed first.
            fewest = min(
                (len(way) + self._with_retracing(edited) for way, edited, _ in _edits(speller)), default=fewest
            )
        return fewest

    def _with_retracing(self, speller: Speller) -> float:
        """Undo or redo may come first, for as long as it brings the text nearer."""
        fewest = self._onward(speller)
        for command in _RETRACING:
            state, spent = speller, 0
            while spent < fewest and (way := self._way_to(command, state)):
                retraced = reduce(after, way, state)
                if self._nearness(retraced.draft) <= self._nearness(state.draft):
                    break
                state, spent = retraced, spent + len(way)
                fewest = min(fewest, spent + self._onward(state))
        return fewest

    def _way_to(self, command: str, speller: Speller) -> Way:
        if (asked := (command, speller.page)) not in self._ways:
            self._ways[asked] = next((way for way, _, key in _presses(speller) if key.command == command), ())
        return self._ways[asked]

    def _onward(self, speller: Speller) -> float:
        """Without retracing, the way on depends only on what the screen shows, so it is worked out once."""
        if self.reached(speller.draft):
            return 0
        if (state := (speller.draft, speller.page)) not in self._known:
            helping = (
                len(way) + self._onward(edited)
                for way, edited, key in _edits(speller)
                if key.command not in _RETRACING and self._helps(speller.draft, edited.draft)
            )
            self._known[state] = min(helping, default=math.inf)
        return self._known[state]

    def _helps(self, old: Draft, new: Draft) -> bool:
        """A wrong text is only shortened or put right. Trading it for other wrong ones would multiply the search."""
        nearness = self._nearness(new)
        shortened = not new.rest and (
            bool(old.rest) or (old.lead.startswith(new.text) and old.taps.startswith(new.taps))
        )
        return nearness > self._nearness(old) and (shortened or nearness[0] == 0)

    def _nearness(self, draft: Draft) -> tuple[int, int, int, bool]:
        """Fewer wrong characters count most, then more right ones, then more settled ones, then the owed space."""
        settled = draft.lead if draft.taps else draft.text
        right = shared_length(settled, self._goal)
        tapped = shared_length(draft.taps, self._goal_taps[right:]) if right == len(settled) else 0
        wrong = len(settled) + len(draft.taps) - right - tapped
        if draft.after not in self._goal[right:]:
            wrong += len(draft.after)
        return -wrong, right + tapped, right, not draft.taps and draft.spaced == self._goal.startswith(" ", right)


def _presses(speller: Speller) -> Iterator[tuple[Way, Speller, SpellerKey]]:
    """Each key that the pages lead to without a change of the text, nearest first: the way to it, and its result."""
    seen, waiting = {speller.page}, deque[tuple[Way, Speller]]([((), speller)])
    while waiting:
        way, state = waiting.popleft()
        for box, keys in enumerate(state.page.boxes):
            if len(keys) == 1 and keys[0].command in _TALKING:
                continue
            child = after(state, box)
            if len(keys) == 1:
                yield (*way, box), child, keys[0]
            if child.draft == speller.draft and child.page not in seen:
                seen.add(child.page)
                waiting.append(((*way, box), child))


def _edits(speller: Speller) -> Iterator[tuple[Way, Speller, SpellerKey]]:
    return (press for press in _presses(speller) if press[1].draft != speller.draft)
