"""Lost and repeated samples: finding them from timestamps, and leaving holes for the lost."""

from collections import deque

import numpy as np

LONGEST_FILL_S = 10.0  # a longer loss is marked by this much, so that it fits the ring buffer
MISPLACED = -1  # in place of a count of lost samples: this one came out of order, and is not used
REPEAT_MEMORY_S = 20.0


def with_losses(samples: np.ndarray, lost_before: np.ndarray, rate_hz: float) -> np.ndarray:
    """The samples, with so many NaN put before each."""
    if not lost_before.any():
        return samples
    placed = lost_before != MISPLACED
    ends = np.cumsum(np.minimum(lost_before[placed], round(LONGEST_FILL_S * rate_hz)) + 1)
    filled = np.full((len(samples), ends.max(initial=0)), np.nan)
    filled[:, ends - 1] = samples[:, placed]
    return filled


class Repeats:
    """A sample is a repeat if a recent one had the same label (counter or timestamp) and the same values."""

    def __init__(self, rate_hz: float) -> None:
        self._order: deque[int] = deque(maxlen=round(REPEAT_MEMORY_S * rate_hz))
        self._seen: dict[int, int] = {}
        self._count = 0
        self._previous = b""
        self.dropped = 0

    def fresh(self, samples: np.ndarray, labels: np.ndarray, unique_for: float = np.inf) -> np.ndarray:
        """A flag for each sample. Labels that are `unique_for` or more samples apart may be alike by themselves."""
        ages, changed = np.zeros(len(labels)), np.zeros(len(labels), bool)
        for index, (label, sample) in enumerate(zip(labels.tolist(), samples.T, strict=True)):
            values = sample.tobytes()
            changed[index], self._previous = values != self._previous, values
            ages[index] = self._age(hash((label, values)))
        # One such sample proves nothing, as a coarse or flat signal does that by chance; a run of changing ones does.
        old = np.pad((ages > 0) & changed, 1)
        repeated = (ages > 0) & (ages < unique_for) | old[1:-1] & (old[:-2] | old[2:])
        self.dropped += int(repeated.sum())
        return ~repeated

    def _age(self, key: int) -> int:
        """How many samples ago this one was last seen, or 0."""
        if len(self._order) == self._order.maxlen and self._seen[self._order[0]] == self._count - len(self._order):
            del self._seen[self._order[0]]
        age = self._count - self._seen.get(key, self._count)
        self._seen[key] = self._count
        self._order.append(key)
        self._count += 1
        return age


class StampLosses:
    """A jump in the timestamps is a loss only if later ones do not catch up: many senders stamp on sending.

    One that was held up may take seconds to send its backlog. What it has not made up when it stops gaining is lost.
    """

    LEARNING_S = 2.0
    JITTER_MEMORY_S = 30.0
    GAINING = 0.05  # seconds made up in a second of samples
    SETTLED_S = 0.4

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._last: float | None = None
        self._seen_s = 0.0
        self._jitter_s = 0.0
        # While the sender is catching up: how far behind it is, the least so far, and how long ago that was.
        self._behind_s = self._least_s = self._idle_s = 0.0

    def suspect(self, stamps: np.ndarray) -> bool:
        """Whether these hold a jump, so that more should be gathered before they are judged."""
        return not self._least_s and bool((self._lateness(stamps) > self._limit_s()).any())

    def lost_before(self, stamps: np.ndarray) -> np.ndarray:
        delay = np.concatenate([[0], np.cumsum(self._lateness(stamps))])
        span_s = len(stamps) / self._rate_hz
        lost_s = self._catch_up(delay[1:], span_s) if self._least_s else self._jumps(delay, span_s)
        self._last, self._seen_s = stamps[-1], self._seen_s + span_s
        return np.round(lost_s * self._rate_hz).astype(int)

    def _jumps(self, delay: np.ndarray, span_s: float) -> np.ndarray:
        lasting = np.minimum.accumulate(delay[::-1])[::-1][1:] - delay[:-1]
        jumps = np.flatnonzero(lasting > self._limit_s())
        if len(jumps) and self._gaining(delay[jumps[-1] + 1 :]):
            self._least_s, self._idle_s = lasting[jumps[-1]], 0.0
            self._behind_s = delay[-1] - delay[jumps[-1]]
            lasting[jumps[-1]] = 0
        else:
            caught_up_s = min((np.maximum.accumulate(delay) - delay).max(), 0.25)
            self._jitter_s = max(self._jitter_s * np.exp(-span_s / self.JITTER_MEMORY_S), caught_up_s)
        return np.where(lasting > self._limit_s(), lasting, 0)

    def _gaining(self, delay: np.ndarray) -> bool:
        half = len(delay) // 2
        return half > 1 and delay[:half].min() - delay[half:].min() > self.GAINING * half / self._rate_hz

    def _catch_up(self, delay: np.ndarray, span_s: float) -> np.ndarray:
        behind_s, lost_s = self._behind_s + delay, np.zeros(len(delay))
        self._behind_s, self._idle_s = behind_s[-1], self._idle_s + span_s
        if behind_s.min() < self._least_s - self.GAINING * self._idle_s:
            self._least_s, self._idle_s = behind_s.min(), 0.0
        if self._least_s <= self._limit_s():
            self._least_s = 0.0
        elif self._idle_s >= self.SETTLED_S:
            lost_s[-1], self._least_s = self._least_s, 0.0
        return lost_s

    def _lateness(self, stamps: np.ndarray) -> np.ndarray:
        period_s = 1 / self._rate_hz
        return np.diff(stamps, prepend=stamps[0] - period_s if self._last is None else self._last) - period_s

    def _limit_s(self) -> float:
        # Until the sender's habits are known, only a jump beyond any ordinary burst counts.
        return 1.0 if self._seen_s < self.LEARNING_S else max(0.75 / self._rate_hz, 3 * self._jitter_s)
