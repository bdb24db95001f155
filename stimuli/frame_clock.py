"""When each frame is seen.

A flip does not wait for its own frame. It hands the frame to a queue, from which each retrace takes one, and waits only
until `Timing.queued` frames are left there. So a frame is seen one retrace after the frame before it, or at the first
retrace after its flip if the queue has run dry. Only while the queue is full do flips return at a retrace.
"""

import math
from collections import deque
from typing import NamedTuple

from stimuli.timing import MAX_DROPPED, Fault, Timing

_HEALTH_S = 5.0
_RETRY_S = 0.5  # once vsync is lost, a timer paces the frames this long before the retrace is tried again
# In frames:
_CLOSE_CALL = 1 / 8  # this near a retrace, there is no telling whether a flip would make it
_WAITED = 1 / 10  # a flip that takes less found room in the queue
_JITTER = 1 / 4  # of waking up after a retrace
_RUSHED = 1.5  # no queue lets a flip return this much early, even if the count is out by one


class FrameTimes(NamedTuple):
    seen_s: float
    flip_s: float  # flip no sooner than this


class FrameClock:
    """Call `plan` before drawing each frame, and `flipped` after its flip."""

    def __init__(self, timing: Timing, now_s: float) -> None:
        self.dropped = 0
        self._period_s = 1 / timing.refresh_hz
        self._queue_s = timing.queued * self._period_s
        self._due_s = self._seen_s = self._returned_s = now_s
        self._to_fill = timing.queued + 1
        self._on_timer = 0 if timing.synced else math.inf  # for this many frames more
        self._vsync = timing.synced
        self._in_step = 0  # flips in a row that waited, and returned a frame after the last
        self._slipped = 0  # retraces without a new frame; unlike `dropped`, it can be corrected downwards
        self._missed: deque[int] = deque(maxlen=round(_HEALTH_S * timing.refresh_hz))

    @property
    def started(self) -> bool:
        """The first flips have filled the queue and found the retrace."""
        return not self._to_fill

    @property
    def fault(self) -> Fault | None:
        """What is wrong with the last few seconds."""
        if not self._vsync:
            return "no_vsync"
        return "drops" if sum(self._missed) > MAX_DROPPED * _HEALTH_S / self._period_s else None

    def plan(self, now_s: float) -> FrameTimes:
        self._due_s += self._period_s
        if self._on_timer:
            self._slip(max(0, round(self._late(now_s))))
            return FrameTimes(self._due_s, self._due_s)
        self._slip(max(0, math.ceil(self._late(now_s) + _CLOSE_CALL)))
        # A retrace that is too close to call is let go by, so that the frame cannot come before its time.
        close_call = self._late(now_s) > -1 - _CLOSE_CALL
        return FrameTimes(self._due_s, self._due_s - self._period_s if close_call else now_s)

    def flipped(self, called_s: float, returned_s: float) -> tuple[float, int]:
        """When the frame is seen, which may be still to come, and how many frames were dropped before it."""
        on_timer = bool(self._on_timer)
        if self._to_fill:
            self._to_fill -= 1
            self._due_s, self._slipped = called_s if on_timer else returned_s + self._queue_s, 0
        elif on_timer:
            self._on_timer -= 1
            self._slip(max(0, round(self._late(called_s))))
        else:
            self._slip(max(0, math.ceil(self._late(called_s)), math.floor(self._late(returned_s) + _CLOSE_CALL)))
            self._follow(called_s, returned_s)
        self._returned_s = returned_s
        # Without a retrace to wait for, the time inside a flip is only the copying of the picture.
        self._seen_s = max(self._seen_s, called_s if on_timer else self._due_s)
        missed = max(0, self._slipped - self.dropped)
        self.dropped += missed
        self._missed.append(missed)
        return self._seen_s, missed

    def _follow(self, called_s: float, returned_s: float) -> None:
        """Keep to the retrace, and notice the frames that the display itself held back."""
        error = self._late(returned_s + self._queue_s)
        waited = returned_s - called_s > _WAITED * self._period_s
        a_frame_on = abs((returned_s - self._returned_s) / self._period_s - 1) < _JITTER
        self._in_step = self._in_step + 1 if waited and a_frame_on else 0
        # One late return proves nothing: after a late wake-up the queue has room, and the next flips return at once.
        if self._in_step >= 2:
            self._vsync = True
            self._slip(round(error))
            self._due_s += 0.1 * (error - round(error)) * self._period_s
        elif waited and abs(error) < _JITTER:
            self._due_s += 0.1 * error * self._period_s
        elif error < -_RUSHED:  # as when the window is hidden
            self._vsync, self._on_timer = False, round(_RETRY_S / self._period_s)

    def _late(self, time_s: float) -> float:
        """In frames, after the time at which this frame is due."""
        return (time_s - self._due_s) / self._period_s

    def _slip(self, frames: int) -> None:
        self._due_s += frames * self._period_s
        self._slipped += frames
