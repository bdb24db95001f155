"""Looking is not choosing: a gaze that lingers on a box, or passes over one, must select nothing.

A decoder judges whole seconds, so a strong response shows early and outlasts its gaze, while a weak one comes and
goes. The start and the end of a look are therefore judged against the strength of that same look.
"""

from dataclasses import dataclass, replace

import numpy as np

from bci_online.decoding.decoder import CLEAR_GAZE, FAINT_GAZE, Verdict
from bci_online.events import Rules

# Levels are log odds that the gaze is on a target now (`Verdict.gaze`). A held box cannot be selected again until the
# gaze has left it.
# The gaze is on a target only if its log odds exceed FAINTEST, and are within BEHIND of the best target's.
FAINTEST, BEHIND = -0.5, 1.0
# A look begins above BEGUN_SHARE of its peak, and ends under LEFT_SHARE of it. SLACK lowers both, to allow for noise.
BEGUN_SHARE, LEFT_SHARE, SLACK = 0.12, 0.55, 1.0
PEAK_STEPS, KEPT_STEPS = 4, 256
FORGET_WEIGHT = 0.5  # a step with the gaze elsewhere shortens the look by this share of a step
READING_CREDIT_S = 0.4  # no more of a look than this may lie in the reading time
NOTICED_S = 0.5  # a look this long is more than noise

AWAY_S = 0.5  # a held box is free once its log odds have been negative for this long
# A response can fade for a while even under a steady gaze. After a brake, the gaze must therefore be away for longer,
# so that noise averages out. Away means under BRAKED_SHARE of the peak, minus BRAKED_SLACK.
BRAKED_AWAY_S, BRAKED_SHARE, BRAKED_SLACK = 3.0, 0.25, 0.4
# Extra time to look away after a page change that the person did not ask for, because a new gaze may not show in the
# EEG yet.
UNSEEN_S = 1.0
# A step counts fully as time away if it is this far under the hold's level.
SURELY_AWAY, BRAKED_SURELY_AWAY = 1.5, 0.5
RETURN_WEIGHT = 3.0  # a step far over that level cancels this many steps of time away
# A box that the gaze has left with this much progress would keep the next box from leading, so the evidence is dropped.
STALE = 0.5


@dataclass
class _Hold:
    since_s: float
    for_s: float  # after this long the gaze may select again without having left
    level: float  # log odds under this say that the gaze is away
    needs_s: float  # how long the gaze must be away to end the hold
    seen: bool = True  # False until the gaze is found on the box
    away_s: float = 0.0


class Gaze:
    """Follows the gaze through the decoder's verdicts, and applies an app's `Rules`. The default ones do nothing."""

    def __init__(self, n_targets: int) -> None:
        self.rules = Rules()
        self.looks_s = np.zeros(n_targets)  # how long the gaze has rested on each target
        self._log_odds = np.empty((0, n_targets))  # (steps, targets)
        self._holds: dict[int, _Hold] = {}
        self._last: int | None = None  # the target selected last
        self._steady: int | None = None
        self._certain = False  # whether the gaze was plainly on the steady target at the last step
        self._page_at_s = -np.inf
        self._tells = False  # a decoder that never says where the gaze is cannot show that it has left

    @property
    def held(self) -> set[int]:
        """The targets that wait for a look away."""
        return {target for target, hold in self._holds.items() if hold.seen}

    @property
    def stopped(self) -> bool:
        """Whether a brake still holds any target."""
        return any(hold.for_s == np.inf for hold in self._holds.values())

    def selected(self, target: int, time_s: float) -> None:
        certain = self._certain and self._steady == target
        self.forget()
        self._last, self._certain, self._page_at_s = target, certain, time_s
        if self.rules.hold_s:
            self._holds[target] = _Hold(time_s, self.rules.hold_s, 0, AWAY_S)

    def page_changed(self, time_s: float) -> None:
        looked_at = self.looks_s >= NOTICED_S
        self.forget()
        self._page_at_s = time_s
        if self.rules.hold_s:
            for target, seen in enumerate(looked_at.tolist()):
                self._holds[target] = _Hold(time_s, self.rules.hold_s, 0, AWAY_S + UNSEEN_S, seen)

    def braked(self, time_s: float) -> None:
        """Holds the box under the gaze. Where that is in doubt, as early in a look, it holds them all."""
        if not self.rules.brake_holds:
            return
        for target, peak in enumerate(self._peaks().tolist()):
            seen = target == self._steady or self.looks_s[target] >= NOTICED_S
            if seen or target == self._last or not self._certain:
                level = max(0.0, BRAKED_SHARE * peak - BRAKED_SLACK)
                self._holds.setdefault(target, _Hold(time_s, np.inf, level, BRAKED_AWAY_S, bool(seen)))
        for hold in self._holds.values():
            hold.away_s = 0

    def forget(self) -> None:
        self.looks_s, self._log_odds = np.zeros_like(self.looks_s), self._log_odds[:0]
        self._holds, self._last, self._steady, self._certain = {}, None, None, False

    def judge(self, verdict: Verdict, time_s: float, span_s: float, paced: bool) -> tuple[Verdict, bool]:
        """Applies the rules to the verdict on the last `span_s`. Also says whether to drop the evidence so far."""
        if self.rules == Rules():
            return verdict, False
        self._tells |= paced or verdict.gaze is not None or verdict.steady is not None
        log_odds, self._steady = _log_odds_in(verdict, paced), verdict.steady
        here = self._follow(log_odds, span_s)
        # `steady` may still be of a box that the gaze has just left.
        steady = verdict.steady
        self._certain = steady is not None and log_odds[steady] >= max(CLEAR_GAZE, self._peaks()[steady] - SLACK)
        left = self._release(log_odds, span_s) if self._tells else []

        # How far each box is from being allowed. A paced round is a look of the length that the user chose.
        needed_s = 0 if paced else self.rules.look_s - span_s / 2
        read_s = max(0.0, time_s - self._page_at_s - max(0.0, self.rules.reading_s - READING_CREDIT_S))
        shares = np.minimum(self.looks_s, read_s) / needed_s if needed_s > 0 else np.ones(len(here))
        for target, hold in self._holds.items():
            shares[target] = min(shares[target], (time_s - hold.since_s) / hold.for_s)
        best = verdict.best
        braked = any(here[target] and hold.for_s == np.inf for target, hold in self._holds.items())
        sure = verdict.sure and best is not None and shares[best] >= 1 and (here[best] or needed_s <= 0) and not braked
        # With no shortest look, nothing else keeps a box from being selected after the gaze has left it.
        longest_s = self.looks_s[here].max(initial=0)
        if needed_s <= 0 and best is not None and not here[best] and self.looks_s[best] < longest_s:
            left.append(best)
        stale = any(verdict.progress[target] >= STALE for target in left)
        progress = tuple(np.minimum(verdict.progress, shares).tolist())
        return replace(verdict, progress=progress, sure=bool(sure)), stale and not sure

    def _peaks(self) -> np.ndarray:
        return self._log_odds[-PEAK_STEPS:].max(axis=0, initial=0)

    def _follow(self, log_odds: np.ndarray, span_s: float) -> np.ndarray:
        """Measures each look anew, with hindsight, and says which targets the gaze may be on now."""
        self._log_odds = np.vstack([self._log_odds[-KEPT_STEPS:], log_odds])
        peaks, best = self._peaks(), self._log_odds.max(axis=1, keepdims=True)
        on = self._log_odds > np.maximum(np.maximum(FAINTEST, best - BEHIND), BEGUN_SHARE * peaks - SLACK / 2)
        on[-1] &= log_odds > LEFT_SHARE * peaks - SLACK
        walk = np.cumsum(np.where(on, 1, -FORGET_WEIGHT), axis=0)
        self.looks_s = span_s * (walk[-1] - walk.min(axis=0, initial=0))
        return on[-1]

    def _release(self, log_odds: np.ndarray, span_s: float) -> list[int]:
        left = []
        for target, hold in self._holds.items():
            braked = hold.for_s == np.inf
            absence = (hold.level - log_odds[target]) / (BRAKED_SURELY_AWAY if braked else SURELY_AWAY)
            absence = float(np.clip(absence, -RETURN_WEIGHT, 1))
            if braked and target == self._steady:
                absence = -RETURN_WEIGHT
            hold.away_s = max(0.0, hold.away_s + absence * span_s)
            hold.seen |= bool(self.looks_s[target] >= NOTICED_S)
            if absence > 0 and hold.away_s >= hold.needs_s - span_s / 2:
                left.append(target)
        for target in left:
            del self._holds[target]
            self._log_odds[:, target], self.looks_s[target] = -CLEAR_GAZE, 0
        return left


def _log_odds_in(verdict: Verdict, paced: bool) -> np.ndarray:
    if verdict.gaze is not None:
        return np.array(verdict.gaze)
    log_odds = np.full(len(verdict.progress), -CLEAR_GAZE)
    if paced and verdict.best is not None:
        log_odds[verdict.best] = FAINT_GAZE
    if (clear := verdict.best if verdict.sure else verdict.steady) is not None:
        log_odds[clear] = CLEAR_GAZE
    return log_odds
