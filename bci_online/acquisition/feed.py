"""The acquisition thread: it moves samples from a source to the ring buffer, and notices what goes wrong on the way."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Sequence
from math import remainder

import numpy as np

from bci_online.acquisition.ring import RingBuffer
from bci_online.acquisition.sample_clock import SampleClock
from bci_online.acquisition.source import Insight, Source
from bci_online.errors import HeadsetError
from bci_online.settings.sections import Settings, SourceSettings
from bci_online.signals.losses import LONGEST_FILL_S
from stimuli.reports import Screen
from translation import _

log = logging.getLogger(__name__)

CLOSE_S = 15.0  # a Muse's driver takes over 4 s to close; one that takes this long has hung
SEARCH_S = 30.0  # and before that it may be in the middle of a search for its headset
RECONNECT_S = 2.0  # silence between two attempts
BACKLOG_S = 0.2  # after a stall, how long the late samples get to arrive
CATCH_UP_S = 0.6  # and how long a sender that is still behind gets to gain
GAIN_S = 0.05  # less is jitter
REPORT_S = 5.0  # losses are summed over this long, so that a bad link does not flood the screen
RATE_TOLERANCE = 0.005  # moves the second harmonic of 10 Hz by 0.1 Hz

Problem = tuple[str, str]  # a kind of fault, and its message


class Feed:
    """With a `clock` of its own it runs on simulated time: no thread, and each `take` reads the source once."""

    def __init__(self, source: Source, settings: SourceSettings, clock: Callable[[], float] | None = None) -> None:
        self.signal = source.signal
        self.clock = clock or time.perf_counter
        self.ended = False
        self.stalls = 0
        self.longest_wait_s = 0.0  # for samples that did come, and not for lost ones
        self.trouble = ""  # the source's own account of the last stall
        self._lost_on_link = self._lost_in_trouble = 0
        self._source, self._stall_s = source, settings.stall_s
        self._ring = RingBuffer(len(self.signal.channels), round(settings.buffer_s * self.signal.rate_hz))
        self._thread = None if clock else threading.Thread(target=self._run, name="acquisition", daemon=True)
        self._stop, self._closed = threading.Event(), threading.Event()
        self._searching_until = 0.0
        self._failure: BaseException | None = None
        self._sample_clock = SampleClock(self.signal.rate_hz)
        self._arrived_at = self._tried_at = self.clock()
        self.stalled = self._rate_told = False
        self._started = False
        self._taken = 0  # samples that the reader has got since the last `start`
        self._uncounted = 0  # those before it, and overrun ones that the reader got no NaN for
        self._told = (0, 0, 0)
        self._told_at = float("-inf")

    def start(self) -> None:
        """Called again, for another engine, it counts the samples afresh from the next one taken."""
        self._uncounted, self._taken = self._uncounted + self._taken, 0
        if self._started:
            return
        self._started = True
        self._source.start()
        self._arrived_at = self._tried_at = self.clock()
        if self._thread:
            self._thread.start()

    def close(self) -> None:
        """Waits for the driver, through Ctrl-C too: a process that exits while one closes can corrupt its heap."""
        if self._stop.is_set():
            return
        self._stop.set()
        if not self._thread:
            self._source.close()
            return
        # The thread closes the source, so that a driver which hangs can be left behind.
        if not self._thread.ident:
            self._thread.start()
        deadline = max(time.monotonic(), self._searching_until) + CLOSE_S
        while not self._closed.is_set() and time.monotonic() < deadline:
            try:
                self._closed.wait(deadline - time.monotonic())
            except KeyboardInterrupt:
                log.info(_("Waiting for the headset's driver to close."))
        if not self._closed.is_set():
            log.warning(_("The headset's driver does not close. Switch the headset off and on before the next run."))

    def take(self, timeout_s: float) -> tuple[np.ndarray, list[Problem]]:
        """The new samples, with NaN for any that were lost, and the new faults."""
        if not self._thread:
            self._pump()
        failure = self._failure
        samples_uv, overrun = self._ring.read(timeout_s if self._thread else 0)
        self.ended = isinstance(failure, EOFError)
        if failure and not self.ended:
            raise failure
        problems = []
        if overrun:
            filler = self._missing(overrun)
            self._uncounted += overrun - filler.shape[1]
            samples_uv = np.hstack([filler, samples_uv])
            seconds = overrun / self.signal.rate_hz
            problems.append(
                ("overrun", _("This computer fell behind and lost {:.1f} s of EEG. Close other programs.", seconds))
            )
        self._taken += samples_uv.shape[1]
        return samples_uv, problems + self._watch(fresh=samples_uv.size > 0)

    def facing(self, screen: Screen, settings: Settings) -> Screen:
        """The screen to use with this source. A simulated person has to see what it shows."""
        return self._source.facing(screen, settings) if hasattr(self._source, "facing") else screen

    def sample_at(self, time_s: float) -> float:
        """The sample that was being taken at this time on `clock`."""
        return float(self.seconds_at([time_s])[0] * self.signal.rate_hz)

    def seconds_at(self, times_s: Sequence[float]) -> np.ndarray:
        """Times on `clock`, as seconds from the first sample."""
        return (self._sample_clock.sample_at(np.array(times_s, float)) - self._uncounted) / self.signal.rate_hz

    def age_s(self, earlier_s: float) -> float:
        """How old a sample is that came this long before the last one taken."""
        return earlier_s + self._ring.unread / self.signal.rate_hz + self.clock() - self._arrived_at

    def true_rate_hz(self) -> float | None:
        """None until it is known, and where samples go missing unseen."""
        return None if self.unseen_share() else self._sample_clock.true_rate_hz()

    def unseen_share(self) -> float:
        """The share of samples that are lost with no counter or timestamp to say where."""
        clock = self._sample_clock
        short = 1 - (clock.true_rate_hz() or np.inf) / self.signal.rate_hz
        return short if short > RATE_TOLERANCE and not self._insight.cycle and clock.uneven() else 0.0

    @property
    def lost(self) -> int:
        return self._lost_on_link + self._lost_in_trouble + self._insight.partly_lost

    @property
    def repeats(self) -> int:
        return self._source.repeats

    @property
    def _insight(self) -> Insight:
        insight = getattr(self._source, "insight", None)
        return insight if isinstance(insight, Insight) else Insight()

    def _watch(self, fresh: bool) -> list[Problem]:
        """On the reader's side, because a thread that is stuck cannot say so."""
        problems = []
        now = self.clock()
        if now - self._arrived_at > self._stall_s and not self.ended:
            trouble = self._insight.trouble
            if not self.stalled or trouble not in ("", self.trouble):
                if not self.stalled:
                    self.stalls += 1
                self.stalled, self.trouble = True, trouble
                remedy = trouble or _("Check the headset's battery and link; the run goes on by itself.")
                problems.append(("stall", _("No EEG is arriving. {}", remedy)))
        elif self.stalled and fresh and now - self._arrived_at <= self._stall_s:
            self.stalled = False
            problems.append(("resumed", _("EEG is arriving again.")))
        counts = self._lost_on_link + self._insight.partly_lost, self._lost_in_trouble, self.repeats
        if counts != self._told and now - self._told_at >= REPORT_S:
            lost, in_trouble, repeats = (count - told for count, told in zip(counts, self._told, strict=True))
            self._told, self._told_at = counts, now
            if lost:
                problems.append(("loss", _("{} samples were lost. Bring the headset nearer to its receiver.", lost)))
            if in_trouble:
                problems.append(("loss", _("{} samples were lost while the sender was away.", in_trouble)))
            if repeats:
                problems.append(("repeat", _("{} samples arrived twice, and were used once.", repeats)))
        return problems + ([] if self._rate_told else self._judge_rate())

    def _judge_rate(self) -> list[Problem]:
        true_hz, stated_hz = self._sample_clock.true_rate_hz(), self.signal.rate_hz
        if not true_hz or abs(true_hz / stated_hz - 1) <= RATE_TOLERANCE:
            return []
        self._rate_told = True
        if share := self.unseen_share():
            cause = _("About {:.1%} of the samples are lost, and the headset does not say which.", share)
            return [("loss", _("{} That makes decoding worse. Bring the headset nearer to its receiver.", cause))]
        cause = _(
            "The headset sends {0:.1f} samples a second, not {1:g}, so frequencies are misread.", true_hz, stated_hz
        )
        return [("rate", _("{0} Run again with --rate {1:.1f}.", cause, true_hz))]

    def _run(self) -> None:
        try:
            while not self._stop.is_set():
                self._pump()
        except BaseException as error:
            self._failure = error
        finally:
            try:
                self._source.close()
            finally:
                self._closed.set()

    def _pump(self) -> None:
        samples_uv = self._source.read()
        silent_s = self.clock() - self._arrived_at
        if not samples_uv.size:
            if min(silent_s, self.clock() - self._tried_at) > max(RECONNECT_S, self._stall_s):
                self._searching_until = time.monotonic() + SEARCH_S
                with contextlib.suppress(HeadsetError):
                    self._source.reconnect()
                self._tried_at, self._searching_until = self.clock(), 0.0
            return
        came_at = self.clock()
        resumed = self._ring.written and silent_s > self._stall_s
        if resumed:
            samples_uv, came_at = self._after_stall(samples_uv, came_at)
        lost = int(np.isnan(samples_uv).all(axis=0).sum())
        if resumed and self.trouble:
            self._lost_in_trouble += lost
        else:
            self._lost_on_link += lost
        if self._ring.written and not (resumed and lost):
            self.longest_wait_s = max(self.longest_wait_s, silent_s - lost / self.signal.rate_hz)
        self._arrived_at = self.clock()
        self._sample_clock.arrived(came_at, self._ring.written + samples_uv.shape[1], self._insight.taken_s)
        self._ring.write(samples_uv)

    def _after_stall(self, samples_uv: np.ndarray, came_at: float) -> tuple[np.ndarray, float]:
        """With the backlog, and when its last sample came. What the backlog does not make up for is a gap."""
        rate_hz, chunks = self.signal.rate_hz, [samples_uv]
        count, allowed = self._ring.written + samples_uv.shape[1], self._stall_s / 2 * rate_hz
        short = best = float(self._sample_clock.sample_at(np.array(came_at))) - count
        gained_at = began_at = came_at
        with contextlib.suppress(EOFError):
            while not self._stop.is_set() and (
                self.clock() < began_at + BACKLOG_S or (short > allowed and self.clock() < gained_at + CATCH_UP_S)
            ):
                if (chunk := self._source.read()).size:
                    chunks.append(chunk)
                    came_at, count = self.clock(), count + chunk.shape[1]
                    short = min(short, float(self._sample_clock.sample_at(np.array(came_at))) - count)
                    if short < best - GAIN_S * rate_hz:
                        best, gained_at = short, came_at
        missing = short if short > allowed else 0.0
        # A counter has found all of the loss but its whole turns.
        cycle = self._insight.cycle
        if cycle and abs(remainder(missing, cycle)) < allowed / 2:
            missing -= remainder(missing, cycle)
        if missing or abs(short) > GAIN_S * rate_hz:
            self._sample_clock = SampleClock(rate_hz)
        return np.hstack([self._missing(round(missing)), *chunks]), came_at

    def _missing(self, count: int) -> np.ndarray:
        return np.full((len(self.signal.channels), min(count, round(LONGEST_FILL_S * self.signal.rate_hz))), np.nan)
