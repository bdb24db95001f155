"""Finding lost samples from a packet counter, as far as the timestamps bear it out."""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from bci_online.signals.losses import MISPLACED

SLACK_S = 0.1  # how far a counter may run ahead of the timestamps
BURST_S = 0.5  # how late the first samples may have been
STRETCH_S = 2.0  # holds at least one sample that came without delay
PATIENCE_S = 0.25  # a counter that stays out of order for this long has started afresh
TRIAL_S = 30.0  # a numbering is judged by the rows that it refused in this long
LEARNING_PACKETS = 16


@dataclass(frozen=True)
class Numbering:
    """How a driver numbers its rows."""

    cycle: int | None  # the counter starts again after rising by this much; None learns it from the stream
    step: int = 1  # from one packet to the next
    size: int = 1  # samples in a packet, all with the same number
    lone_zero: bool = False  # each cycle opens with an extra packet of one sample, numbered 0


def learn_numbering(counters: np.ndarray) -> Numbering | None:
    """None for what is too short or too irregular to be a counter."""
    changes = np.flatnonzero(np.diff(counters))
    if len(changes) < LEARNING_PACKETS or not np.isfinite(counters).all() or (counters % 1).any():
        return None
    ((size, sized),) = Counter(np.diff(changes).tolist()).most_common(1)
    ((step, stepped),) = Counter(np.diff(counters)[changes].tolist()).most_common(1)
    regular = step > 0 and sized >= 0.8 * len(changes) and stepped >= 0.7 * len(changes)
    return Numbering(None, int(step), size) if regular else None


class CounterLosses:
    """Follows each of `numberings`, and believes the one that has met the fewest surprises. With none, it learns one.

    A numbering that keeps refusing rows while they come at the full rate is wrong, and is given up.
    With `keep_all`, a row that is out of order takes the next place, and is not MISPLACED.
    """

    def __init__(self, rate_hz: float, numberings: Sequence[Numbering] = (), keep_all: bool = False) -> None:
        self._rate_hz, self._keep_all = rate_hz, keep_all
        self._followers = [_Follower(numbering, rate_hz, keep_all) for numbering in numberings]
        self._recent: deque[float] = deque(maxlen=1024)
        self._given_up: set[Numbering] = set()
        self._chunks: deque[tuple[float, int, int]] = deque()  # the last stamp of each, its rows, and those refused

    @property
    def cycle(self) -> float | None:
        """How many samples one turn of the counter covers; None while it is not understood."""
        return self._best().turn() if self._followers else None

    @property
    def size(self) -> int:
        return self._best().numbering.size if self._followers else 1

    def lost_before(self, counters: np.ndarray, stamps_s: np.ndarray) -> np.ndarray:
        """For each row, how many samples were lost just before it, or MISPLACED. A stamp of NaN bounds nothing."""
        if not self._followers:
            self._recent.extend(counters.tolist())
            learnt = learn_numbering(counters if len(counters) > 1024 else np.array(self._recent))
            if not learnt or learnt in self._given_up:
                return np.zeros(len(counters), int)
            self._followers = [_Follower(learnt, self._rate_hz, self._keep_all)]
        found = {follower: follower.lost_before(counters, stamps_s) for follower in self._followers}
        best = self._best()
        if not self._refuses_good_rows(found[best], stamps_s):
            return found[best]
        self._given_up.add(best.numbering)
        self._followers.remove(best)
        self._chunks.clear()
        return np.zeros(len(counters), int)

    def _refuses_good_rows(self, lost: np.ndarray, stamps_s: np.ndarray) -> bool:
        if not len(lost) or self._keep_all:
            return False
        self._chunks.append((stamps_s[-1], len(lost), int((lost == MISPLACED).sum())))
        while len(self._chunks) > 1 and not 0 <= stamps_s[-1] - self._chunks[0][0] <= TRIAL_S:
            self._chunks.popleft()
        if MISPLACED not in lost:
            return False
        ends_s, rows, refusals = np.array(self._chunks).T
        due, arrived, refused = (ends_s[-1] - ends_s[0]) * self._rate_hz, rows[1:].sum(), refusals[1:].sum()
        # A counter that starts afresh explains one run of refusals; rows beyond those that are due explain any.
        return bool(refused > PATIENCE_S * self._rate_hz + 1 and abs(arrived - due) < refused / 2)

    def _best(self) -> "_Follower":
        return min(self._followers, key=lambda follower: follower.surprises)


class _Follower:
    def __init__(self, numbering: Numbering, rate_hz: float, keep_all: bool) -> None:
        self.numbering, self.surprises = numbering, 0
        self._rate_hz, self._keep_all = rate_hz, keep_all
        self._wraps: Counter[int] = Counter()
        self._cycle, self._newest = numbering.cycle, np.empty(0, np.int64)
        self._last: int | None = None  # the latest counter that was believed
        self._used = 0  # places taken from the start of its packet
        self._refused = 0
        self._position = 0
        self._before_s = 0.0
        # A stamp less its sample's time is the delay. The least of the stretch before says how early a sample can be.
        self._least_s = self._least_now_s = self._stretch_s = inf

    def turn(self) -> float:
        numbering = self.numbering
        extra = 1 if numbering.lone_zero else 0
        return self._cycle // numbering.step * numbering.size + extra if self._cycle else inf

    def lost_before(self, counters: np.ndarray, stamps_s: np.ndarray) -> np.ndarray:
        # A Muse's driver spreads the stamps of a packet over the time since the one before: only the last is true.
        ends = np.minimum(np.arange(len(stamps_s)) + self.numbering.size - 1, len(stamps_s) - 1)
        whole = np.clip(np.nan_to_num(counters), -(2**53), 2**53).astype(np.int64)
        if self.numbering.cycle is None:
            self._learn_cycle(whole)
        return np.array([self._place(*row) for row in zip(whole.tolist(), stamps_s[ends].tolist(), strict=True)], int)

    def _learn_cycle(self, counters: np.ndarray) -> None:
        """The usual fall. A wrap that lost a packet looks short, and a late packet is no wrap."""
        falls = self.numbering.step - np.diff(np.concatenate([self._newest, counters]))
        self._newest = counters[-1:]
        self._wraps.update(falls[falls >= LEARNING_PACKETS * self.numbering.step].tolist())
        self._cycle = max(self._wraps, key=lambda cycle: (self._wraps[cycle], cycle), default=None)

    def _place(self, counter: int, stamp_s: float) -> int:
        if self._last is None:
            self._last, self._least_s, self._stretch_s = counter, stamp_s - BURST_S, stamp_s
        lost = 0
        if counter != self._last:
            # The stream may have begun in the middle of a packet.
            used = self._used if self._position > self._used else max(self._used, self._size(self._last))
            if lost := self._between(self._last, counter) - used:
                self.surprises += 1
                room = (stamp_s - self._least_s + SLACK_S) * self._rate_hz - self._position
                # A packet that is a little late looks like nearly a whole turn lost.
                waited = lost < self.turn() / 2 or lost < 2 * (stamp_s - self._before_s) * self._rate_hz
                if lost < 0 or lost > room or not waited:
                    if self._refused < PATIENCE_S * self._rate_hz:
                        return self._refuse()
                    lost = 0 if self._keep_all else int(max(0, min(self._refused, room)))
            self._last, self._used, self._refused = counter, 0, 0
        self._advance(lost, stamp_s)
        return lost

    def _refuse(self) -> int:
        # The wrong firmware's numbering may explain a loss away, but meets numbers that cannot be.
        self._refused, self.surprises = self._refused + 1, self.surprises + 10
        if not self._keep_all:
            return MISPLACED
        self._position += 1
        self._used += 1
        return 0

    def _advance(self, lost: int, stamp_s: float) -> None:
        if abs(stamp_s - self._stretch_s) >= STRETCH_S:
            self._least_s, self._least_now_s, self._stretch_s = self._least_now_s, inf, stamp_s
        self._least_now_s = min(self._least_now_s, stamp_s - (self._position + lost) / self._rate_hz)
        self._position, self._used, self._before_s = self._position + lost + 1, self._used + 1, stamp_s

    def _size(self, counter: int) -> int:
        return 1 if self.numbering.lone_zero and not counter else self.numbering.size

    def _between(self, earlier: int, later: int) -> int:
        """Samples from the start of one packet to the start of another."""
        numbering = self.numbering
        if numbering.lone_zero and self._cycle:
            first, second = ((n - 1) % self._cycle * numbering.size + 1 if n else 0 for n in (earlier, later))
            return (second - first) % int(self.turn())
        rise = later - earlier
        if self._cycle and (numbering.cycle or rise < 0):
            rise %= self._cycle
        return rise // numbering.step * numbering.size
