"""EEG that goes round and round exactly: a sender is passing off old samples as new."""

import numpy as np

from bci_online.events import FROZEN, THAWED, Fault
from bci_online.signals.bridge import LIMIT_UV

MEMORY_S = 9.0
RUN = 12  # samples that must all be alike, so that one coarse channel cannot match by chance
# An amplifier at its rail does repeat, with fewer different samples in a run or a smaller swing than these.
VARIED, SWING_UV = 8, 8.0
OLD_SHARE = 0.25  # of a block's runs; a lossy link hides many
AGAIN_S = 2.4  # a stretch may come a second time for this long, as where a file was joined from overlapping trials
TELL_S = 0.25  # this much for a third time is a stall, and as much that is new ends it


class Frozen:
    """Pure: fed blocks of about an eighth of a second. Each sample, and each run of them, is known by a hash."""

    def __init__(self, n_channels: int, rate_hz: float) -> None:
        keys = np.random.default_rng(0).integers(0, 2**63, n_channels + RUN, np.uint64) | np.uint64(1)
        self._channel_keys, self._run_keys = keys[RUN:], keys[:RUN]
        self._tail = np.zeros(RUN - 1, np.uint64)
        self._seen: dict[int, tuple[int, int]] = {}  # when each run last came, and how often it has
        self._rate_hz, self._memory = rate_hz, round(MEMORY_S * rate_hz)
        self._now = 0
        self._lasted_s = np.zeros(3)  # for how long the samples have been new, old, and old twice over
        self.stalled, self.stalls = False, 0

    def push(self, raw_uv: np.ndarray) -> list[Fault]:
        """A fault when `stalled` changes."""
        self._now += raw_uv.shape[1]
        if not (runs := self._runs(raw_uv)):
            return []
        since = self._now - self._memory
        before = {run: self._seen[run][1] for run in self._seen.keys() & runs if self._seen[run][0] > since}
        self._seen.update(dict.fromkeys(runs, (self._now, 1)))
        self._seen.update((run, (self._now, times + 1)) for run, times in before.items())
        if len(self._seen) > 2 * self._memory:
            self._seen = {run: seen for run, seen in self._seen.items() if seen[0] > since}
        times = sorted(before.get(run, 0) for run in runs)[int((1 - OLD_SHARE) * len(runs))] if before else 0
        lasting = (times == 0, times > 0, times > 1)
        self._lasted_s = np.where(lasting, self._lasted_s + raw_uv.shape[1] / self._rate_hz, 0.0)
        new_s, old_s, older_s = self._lasted_s.tolist()
        stalled = new_s < TELL_S if self.stalled else old_s > AGAIN_S or older_s >= TELL_S
        if stalled == self.stalled:
            return []
        self.stalled = stalled
        if stalled:
            self.stalls += 1
        kind, message = ("stall", FROZEN) if stalled else ("resumed", THAWED)
        return [Fault(self._now / self._rate_hz, kind, message)]

    def _runs(self, raw_uv: np.ndarray) -> list[int]:
        """Those that end in this block, are whole, and vary as EEG does."""
        bits = raw_uv.view(np.uint64)
        # A lost sample is marked 0.
        marks = self._channel_keys @ (bits ^ bits >> np.uint64(32)) * ~np.isnan(raw_uv).all(axis=0)
        marks = np.concatenate([self._tail, marks])
        self._tail = marks[1 - RUN :]
        known_uv = raw_uv.clip(-LIMIT_UV, LIMIT_UV)
        if not (np.fmax.reduce(known_uv, axis=1) - np.fmin.reduce(known_uv, axis=1) > SWING_UV).any():
            return []
        runs = np.correlate(marks, self._run_keys)
        # Nearly always no two samples are alike, and the runs need no closer look.
        if len({0, *marks.tolist()}) <= len(marks):
            ordered = np.sort(marks[np.add.outer(np.arange(len(runs)), np.arange(RUN))])
            runs = runs[(ordered[:, 0] > 0) & ((ordered[:, 1:] != ordered[:, :-1]).sum(axis=1) + 1 >= VARIED)]
        return runs.tolist()
