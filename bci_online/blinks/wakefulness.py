"""Whether the person is awake. A sleeper's alpha waves select a box now and then, so a selection alone does not tell.

Closed eyes also give the odd false blink. Only a run of blinks or of selections therefore counts, and it vouches for
the time at which it began: the last acts of someone who fell asleep and one stray after them prove nothing new.
"""

from collections import deque

BLINKS, BLINKS_WITHIN_S = 3, 40.0
# Someone who never blinks is known by their selections: in quick succession, or at frequencies too far apart to be
# one rhythm of the brain's own.
QUICK_RUNS = ((4, 10.0), (6, 30.0))  # so many selections within so many seconds
RHYTHMS, RHYTHM_WIDTH_HZ = 3, 0.9
KEPT_SELECTIONS = 16


class Wakefulness:
    """`seen_s` is the latest time at which the person was surely awake."""

    def __init__(self) -> None:
        self.seen_s = 0.0
        self._blinks_s: deque[float] = deque(maxlen=BLINKS)
        self._selections: deque[tuple[float, float]] = deque(maxlen=KEPT_SELECTIONS)  # time and frequency

    def acted(self, time_s: float) -> None:
        """The person was awake at this time."""
        self.seen_s = max(self.seen_s, time_s)

    def blinked(self, time_s: float) -> None:
        self._blinks_s.append(time_s)
        if len(self._blinks_s) == BLINKS and time_s - self._blinks_s[0] <= BLINKS_WITHIN_S:
            self.acted(self._blinks_s[0])

    def selected(self, time_s: float, frequency_hz: float) -> None:
        self._selections.append((time_s, frequency_hz))
        rhythms_hz: list[float] = []
        for count, (began_s, hz) in enumerate(reversed(self._selections), start=1):
            if not any(_one_rhythm(hz, other_hz) for other_hz in rhythms_hz):
                rhythms_hz.append(hz)
            quick = any(count >= least and time_s - began_s <= within_s for least, within_s in QUICK_RUNS)
            if quick or len(rhythms_hz) >= RHYTHMS:
                self.acted(began_s)
                break


def _one_rhythm(first_hz: float, second_hz: float) -> bool:
    """A rhythm also selects the target at half its frequency, whose second harmonic it passes for."""
    low_hz, high_hz = sorted((first_hz, second_hz))
    return min(high_hz - low_hz, abs(high_hz - 2 * low_hz)) <= RHYTHM_WIDTH_HZ
