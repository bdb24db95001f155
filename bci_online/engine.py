"""Samples in, events out.

The engine has no thread, clock or file. Its time is the sample count, and it cuts the samples into blocks of its own,
so its events do not depend on how they arrived.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bci_online import events
from bci_online.acquisition.frozen import Frozen
from bci_online.acquisition.health import USABLE, Health
from bci_online.blinks.switch import Switcher, start_target, start_targets
from bci_online.blinks.trace import BEST
from bci_online.blinks.wakefulness import Wakefulness
from bci_online.blinks.watcher import BlinkWatcher
from bci_online.decoding.catalogue import DECODERS, build_decoder, task_for
from bci_online.decoding.decoder import Anticipator, Decoder, Learner, Locker, Task, Verdict, step_samples
from bci_online.decoding.gaze import Gaze
from bci_online.decoding.pacing import Pace, Paced, SelfPaced, shortest_selection_s
from bci_online.decoding.profile import Profile
from bci_online.errors import InputError
from bci_online.events import Event, Input, Stamped
from bci_online.settings.sections import Settings
from bci_online.signals.bridge import Bridge
from bci_online.signals.channels import Signal
from translation import _

Build = Callable[[Task], Decoder]

MIN_RATE_HZ = 50
UNCONFIRMED_SELECTIONS = 64
NO_FRONTAL_S = 5.0  # without a usable frontal electrode for this long, blinks cannot switch
NO_BLINK_S = 90.0  # nor after this long without a blink: a loose electrode can look healthy
# A selection this long after the person was last surely awake confirms no other, until they are seen to be awake.
# If that takes as long as DOZE_S, they may have slept, and what was selected meanwhile is never learnt.
VOUCHED_S, DOZE_S = 10.0, 60.0


class Engine:
    """Without channels to decode it has no `decoder`, and reports blinks alone."""

    def __init__(
        self,
        signal: Signal,
        targets_hz: Iterable[float],
        settings: Settings,
        profile: Profile | None = None,
        build: Build = build_decoder,
    ) -> None:
        if signal.rate_hz < MIN_RATE_HZ:
            raise InputError(_("The EEG has {:g} samples a second, too few to decode. Record raw EEG.", signal.rate_hz))
        self.signal, self.settings = signal, settings
        self.task = task_for(signal, tuple(targets_hz), settings, profile)
        self.frontal = signal.frontal(settings.channels)
        self.channels = tuple(dict.fromkeys(self.task.channels + self.frontal))
        # Watched only in case the best frontal electrodes fail. They are the last of `channels`.
        self.standby = tuple(name for name in self.frontal[BEST:] if name not in self.task.channels)
        self.decoder = build(self.task) if self.task.channels else None
        self.switcher = Switcher(settings.switch, self._start_targets(), shortest_selection_s(settings.decoder))
        self.gaze = Gaze(len(self.task.targets_hz))

        self._rows = np.array(signal.rows(self.channels), int)
        self._frontal_rows = np.array([self.channels.index(name) for name in self.frontal], int)
        self.frozen = Frozen(len(self.channels), signal.rate_hz)
        self._bridge = Bridge(len(self.channels), signal.rate_hz)
        self.health = Health(len(self.channels), signal.rate_hz, settings.source.mains_hz, len(self.standby))
        self._watcher = BlinkWatcher(signal.rate_hz, settings.blinks) if self.frontal else None
        self._pace: Pace | None = None
        if self.decoder:
            window_s = settings.decoder.window_s
            self._pace = Paced(self.decoder, self.task, window_s) if window_s else SelfPaced(self.decoder, self.task)

        self._block = step_samples(signal.rate_hz) // 2
        self._waiting = np.empty((len(self.channels), 0))
        self._now = 0
        self._onset = 0
        self._in_gap, self._drawing = False, True
        self._usable_at_s = self._judged_at_s = 0.0
        self._frontal_at_s = self._blinked_at_s = 0.0 if self.frontal else -np.inf
        self._prior = self._flat = np.full(len(self.task.targets_hz), 1 / len(self.task.targets_hz))
        self._observations: dict[float, Any] = {}  # by the time of their selection
        self._kept: dict[float, float] = {}  # those that wait to be learnt, with the time of the confirming selection
        self._wakefulness = Wakefulness()
        self._awake_at_s = self._selected_at_s = 0.0

    @property
    def samples(self) -> int:
        """How many have been pushed."""
        return self._now + self._waiting.shape[1]

    @property
    def start_target(self) -> int | None:
        """The target that is the start box, or None if there is no such box."""
        return self.switcher.start_target

    @property
    def blind_s(self) -> float:
        """How long no channel has been fit to decode."""
        return self._time - self._usable_at_s

    @property
    def sees_blinks(self) -> bool:
        """Whether a frontal channel has lately been usable, and has shown a blink."""
        return self._time - self._frontal_at_s < NO_FRONTAL_S and self._time - self._blinked_at_s < NO_BLINK_S

    def push(self, samples_uv: np.ndarray) -> list[Event]:
        """Take the next samples of every channel of the signal, NaN where one is missing."""
        self._waiting = np.concatenate([self._waiting, samples_uv[self._rows]], axis=1)
        found: list[Event] = []
        while (size := self._next_cut() - self._now) <= self._waiting.shape[1]:
            found += self._advance(size)
        return found

    def steer(self, given: Input) -> list[Event]:
        """Apply an input after the samples pushed so far."""
        match given:
            case events.Prior(probabilities):
                # No box on the screen is impossible. A run replayed with other targets has priors that no longer fit.
                weights = np.maximum(probabilities, 1e-6) if len(probabilities) == len(self._flat) else self._flat
                self._prior = weights / weights.sum()
            case events.Keep(selected_at) if selected_at in self._observations:
                self._kept.setdefault(selected_at, self._selected_at_s)
                self._learn()
            case events.Onset(sample, phases):
                # A run replayed with other targets has phases that no longer fit.
                if isinstance(self.decoder, Locker) and len(phases) in (0, len(self._flat)):
                    cycles = np.array(phases, float) if len(phases) else np.zeros(len(self._flat))
                    self.decoder.flicker(sample, cycles, self.gaze.rules.patient)
                self._onset = sample
                if isinstance(self._pace, Paced):
                    self._pace.onset = sample
            case events.Toggle():
                return self._catch_up() + self._follow(self.switcher.toggle(self._time))
            case events.Rest():
                return self._catch_up() + self._follow(self.switcher.rest(self._time))
            case events.Rules():
                self.gaze.rules = given
                if isinstance(self.decoder, Anticipator):
                    self.decoder.set_patient(given.patient)
            case events.Page(meaning):
                found = self._catch_up()
                if meaning:
                    self.gaze.page_changed(self._time)
                else:
                    self.gaze.forget()
                return found + self._restart(reading=meaning)
            case events.Showing(drawing):
                found, self._drawing = self._catch_up(), drawing
                return found + self._restart(reading=True)
            case events.Force(window_s) if self.decoder:
                found = self._catch_up()
                window = round(window_s * self.signal.rate_hz)
                verdict = self.decoder.choose(window, self._now - self._onset, self._flat)
                return found if verdict.best is None else [*found, self._selection(verdict.best, verdict)]
        return []

    def replay(self, samples_uv: np.ndarray, inputs: Iterable[Stamped] = ()) -> Iterator[Event]:
        """A whole recording, with each input at its sample."""
        end = samples_uv.shape[1]
        inside = sorted((stamped for stamped in inputs if stamped[0] <= end), key=lambda stamped: stamped[0])
        for sample, given in [*inside, (end, None)]:
            while self.samples < sample:
                yield from self.push(samples_uv[:, self.samples : min(sample, self.samples + self._block)])
            if given:
                yield from self.steer(given)

    @property
    def _time(self) -> float:
        return self._now / self.signal.rate_hz

    def _start_targets(self) -> tuple[int, ...]:
        switch, targets_hz = self.settings.switch, self.task.targets_hz
        if switch.mode == "gaze" or (switch.mode == "blink" and switch.confirm and self.frontal):
            start_target(targets_hz, switch)  # refuses targets that leave no way to switch on
        if switch.mode in ("none", "key"):
            # The start box serves only to end a rest, and must then be there whatever the targets.
            slowest = tuple(np.argsort(targets_hz)[:1].tolist())
            return start_targets(targets_hz, switch.model_copy(update={"start_hz": None})) or slowest
        return start_targets(targets_hz, switch)

    @property
    def _selecting(self) -> bool:
        return self._drawing and self.switcher.state != "off"

    def _next_cut(self) -> int:
        cut = (self._now // self._block + 1) * self._block
        return min(cut, self._pace.due) if self._pace and self._selecting else cut

    def _catch_up(self) -> list[Event]:
        return self._advance(self._waiting.shape[1]) if self._waiting.shape[1] else []

    def _advance(self, size: int) -> list[Event]:
        # A copy, because NumPy's sums can round differently with the layout of the memory.
        raw_uv, self._waiting = self._waiting[:, :size].copy(), self._waiting[:, size:]
        self._now += size
        if not self.channels:
            return []
        found: list[Event] = [*self.frozen.push(raw_uv)]
        if self.frozen.stalled:
            raw_uv.fill(np.nan)
        samples_uv, in_gap = self._bridge.push(raw_uv)
        found += self._examine(raw_uv, samples_uv, in_gap)
        usable = np.array([condition in USABLE for condition in self.health.conditions])
        if self.decoder:
            decoded_uv = samples_uv[: len(self.task.channels)]
            # A study's decoder was trained with the hum left in.
            if self.settings.decoder.name.lower() in DECODERS:
                decoded_uv = self.health.mains.without_other_hum(decoded_uv)
            self.decoder.push(decoded_uv, usable[: len(self.task.channels)])
            if usable[: len(self.task.channels)].any():
                self._usable_at_s = self._time
        if self._watcher:
            found += self._watch(self._watcher, samples_uv[self._frontal_rows], usable[self._frontal_rows])
        able = self._drawing and not self.blind_s
        found += self._follow(self.switcher.tick(self._time, self.sees_blinks, able))
        if self._pace and self._selecting and self._now >= self._pace.due:
            found += self._decide(self._pace)
        return found

    def _watch(self, watcher: BlinkWatcher, frontal_uv: np.ndarray, usable: np.ndarray) -> list[Event]:
        if usable.any():
            self._frontal_at_s = self._time
        found: list[Event] = []
        for event in watcher.push(frontal_uv, usable):
            if isinstance(event, events.Blink):
                self._blinked_at_s = self._time
                self.switcher.blinked()
                self._wakefulness.blinked(event.time)
                self._note_wakefulness()
            elif isinstance(event, events.Brake):
                self.gaze.braked(self._time)
            found += self._follow(self.switcher.gesture(event) if isinstance(event, events.Gesture) else [event])
        return found

    def _examine(self, raw_uv: np.ndarray, samples_uv: np.ndarray, in_gap: np.ndarray) -> list[Event]:
        before = list(self.health.conditions)
        self.health.push(raw_uv, samples_uv, in_gap)
        was_in_gap, self._in_gap = self._in_gap, bool(in_gap.all())
        found: list[Event] = [events.Gap(self._time)] if self._in_gap and not was_in_gap else []
        for channel, old, new in zip(self.channels, before, self.health.conditions, strict=True):
            if new != old:
                found.append(events.Electrode(self._time, channel, new))
        return found

    def _follow(self, found: Iterable[Event]) -> list[Event]:
        """Evidence from before a change of state or a brake must not select anything after it."""
        found = list(found)
        if any(isinstance(event, events.Switch) and event.active for event in found):
            self._switched_on()
        if any(isinstance(event, events.Mode | events.Brake) for event in found):
            found += self._restart()
        return found

    def _restart(self, reading: bool = False) -> list[Event]:
        """After a flicker, the response to it needs time to die away. A new page may need longer, to be read."""
        if not self._pace or not self._selecting:
            return []
        wait_s = max(self.settings.decoder.shift_s, self.gaze.rules.reading_s if reading else 0)
        self._pace.restart(self._now, wait_s if self.switcher.active else 0)
        self._judged_at_s = self._time
        return [events.Round(self._time)] if isinstance(self._pace, Paced) else []

    def _decide(self, pace: Pace) -> list[Event]:
        calling = self.switcher.state == "calling"
        verdict = pace.judge(self._now, self._prior, alone=self.start_target if calling else None)
        over = isinstance(pace, Paced) and pace.over(self._now)
        if calling:
            over |= verdict.sure  # of another target, which is not on the screen
            verdict = replace(verdict, steady=None, sure=verdict.sure and verdict.best == self.start_target)
        elif over or isinstance(pace, SelfPaced):
            # Someone who is leaving looks away to switch off, and a forced selection would keep them on.
            if over and self.gaze.rules.forced and not self.blind_s and self.switcher.state == "on":
                verdict = replace(verdict, sure=verdict.best is not None)
            verdict = self._by_the_rules(verdict, over)
        found: list[Event] = [events.Evidence(self._time, verdict.progress, verdict.steady)]
        if verdict.sure and verdict.best is not None:
            found += self.switcher.selected(self._time)
            if calling:
                self.gaze.forget()
                if self.switcher.active:
                    self._switched_on()
            else:
                found.append(self._selection(verdict.best, verdict))
                self._observe(verdict.best)
                self.gaze.selected(verdict.best, self._time)
                self._selected_at_s = self._time
                self._wakefulness.selected(self._time, self.task.targets_hz[verdict.best])
                self._note_wakefulness()
        return found + self._restart(reading=verdict.sure) if verdict.sure or over else found

    def _by_the_rules(self, verdict: Verdict, paced: bool) -> Verdict:
        # Time without EEG says nothing of where the gaze is.
        span_s, self._judged_at_s = 0.0 if self.blind_s else self._time - self._judged_at_s, self._time
        verdict, stale = self.gaze.judge(verdict, self._time, span_s, paced)
        if stale and self.decoder:
            self.decoder.begin()
        return verdict

    def _selection(self, target: int, verdict: Verdict) -> events.Selection:
        probabilities = tuple(round(each, 4) for each in verdict.probabilities)
        return events.Selection(self._time, self.task.targets_hz[target], target, probabilities)

    def _observe(self, target: int) -> None:
        if self.task.settings.learn and isinstance(self.decoder, Learner):
            self._observations[self._time] = self.decoder.observe(target)
            if len(self._observations) > UNCONFIRMED_SELECTIONS:
                del self._observations[min(self._observations)]

    def _switched_on(self) -> None:
        self._wakefulness.acted(self._time)
        self._note_wakefulness()

    def _note_wakefulness(self) -> None:
        before_s, self._awake_at_s = self._awake_at_s, self._wakefulness.seen_s
        if self._awake_at_s == before_s:
            return
        self.switcher.awake(self._time - self._awake_at_s)
        if self._awake_at_s - before_s >= DOZE_S:
            self._observations = {at: seen for at, seen in self._observations.items() if at >= self._awake_at_s}
        self._learn()

    def _learn(self) -> None:
        for selected_at, confirmed_at in self._kept.items():
            vouched = confirmed_at <= self._awake_at_s + VOUCHED_S
            if vouched and selected_at in self._observations and isinstance(self.decoder, Learner):
                self.decoder.learn(self._observations.pop(selected_at))
        self._kept = {at: confirmed_at for at, confirmed_at in self._kept.items() if at in self._observations}
