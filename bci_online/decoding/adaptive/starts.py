"""The times at which a look may have begun, and the evidence that each one costs.

An unlikely start costs more. Costs are in nats, and window lengths are in parts of a step.
"""

import numpy as np

from bci_online.decoding.adaptive.evidence import Weigher
from bci_online.decoding.adaptive.locked import KEPT_PARTS

LOOK_PARTS = np.array([4, 6, 8, 11, 15, 20, 26, 32])  # window lengths for a look that may begin at any time
SHORTEST_PARTS = 2  # the shortest window for a look that begins with the flicker
LATENCY_S = 0.17  # from the onset to its response, the conditioner's delay included
# Each pair is the cost of a look that begins with the flicker, and of one that begins later. The costs are lower while
# typing, because a person who has just selected is likely to select again.
TYPING_COSTS, RESTING_COSTS = (0.7, 5.5), (2.5, 8.0)
# How long the typing costs apply: after the second of two selections, and after a confirmed one.
TYPING_S, KEPT_TYPING_S = 10.0, 30.0
GLANCE_NATS, GLANCE_PARTS = 3.2, (3, 8)  # the evidence that shows where the gaze is, and the bounds of its window


class Starts:
    """With `patient`, which the robot sets, a look always pays the highest cost."""

    def __init__(self, weigher: Weigher) -> None:
        self.patient = False
        self._weigher, self._locked = weigher, weigher.locked
        self._selected_s = self._typing_until_s = -np.inf

    def selected(self) -> None:
        """One selection alone may be a resting person's alpha, which must not make the next one easier."""
        now_s = self._locked.now_s
        if now_s - self._selected_s < KEPT_TYPING_S:
            self._typing_until_s = max(self._typing_until_s, now_s + TYPING_S)
        self._selected_s = now_s

    def confirmed(self) -> None:
        self._typing_until_s = self._locked.now_s + KEPT_TYPING_S

    def windows(self, since_step: int) -> tuple[np.ndarray, np.ndarray]:
        """The windows in which a look may lie, none of which holds anything from before that step, and their costs."""
        most, since_onset = self._weigher.clear_parts(since_step), self._since_onset()
        typing = not self.patient and self._locked.now_s < self._typing_until_s
        from_onset, later = TYPING_COSTS if typing else RESTING_COSTS
        parts = LOOK_PARTS[most >= LOOK_PARTS]
        costs = np.full(len(parts), later)
        if min(most, since_onset) >= SHORTEST_PARTS and since_onset <= KEPT_PARTS and not self.patient:
            parts, costs = np.append(parts, min(most, since_onset)), np.append(costs, from_onset)
        return parts, costs

    def glance(self) -> int:
        """The shortest window in which the phase shows where the gaze is; 0 while there is too little EEG for one."""
        least, most = GLANCE_PARTS
        needed = GLANCE_NATS / (self._weigher.locked_nats_per_s() + 1e-9) / self._locked.part_s
        parts = min(max(round(needed), least), most, self._weigher.clear_parts(0), self._since_onset() - 1)
        return parts if parts >= least else 0

    def _since_onset(self) -> int:
        assert self._locked.onset_s is not None
        return round((self._locked.now_s - self._locked.onset_s - LATENCY_S) / self._locked.part_s)
