"""A headset on simulated time that delivers in bursts, for the tests and the benchmark of the clock."""

import numpy as np

from bci_online.acquisition.feed import Feed
from bci_online.acquisition.source import Insight
from bci_online.signals.channels import Signal

RATE_HZ = 250


class Bursts:
    """Each read is the next burst, and moves `now_s` on to its arrival. `stamp` turns a true time into a timestamp."""

    signal, repeats = Signal(RATE_HZ, ("Oz",)), 0

    def __init__(self, jitter_s, drift=0.0, lost_share=0.0, burst_s=0.5, stamp=None, holes=True):
        self.true_hz, self.now_s, self.sent = RATE_HZ * (1 + drift), 0.0, 0
        self._jitter_s, self._lost_share, self._burst_s = jitter_s, lost_share, burst_s
        self._stamp, self._holes = stamp, holes
        self._rng, self._due_s = np.random.default_rng(0), 0.0

    def feed(self, settings):
        feed = Feed(self, settings.source, clock=lambda: self.now_s)
        feed.start()
        return feed

    def read(self):
        self._due_s += self._burst_s
        lost = self._rng.random(int(self._due_s * self.true_hz) - self.sent) < self._lost_share
        # A loss shows only when the sample after it comes.
        lost = lost[: np.flatnonzero(~lost).max(initial=-1) + 1]
        self.sent += len(lost)
        self.now_s = max(self.now_s, self._due_s + self._jitter_s(self._rng))
        if self._stamp:
            self.insight = Insight(self._stamp((self.sent - 1) / self.true_hz))
        return np.where(lost, np.nan, 0)[None, self._holes | ~lost]

    def start(self):
        pass


def errors_s(source, feed, seconds):
    """After each burst, how far the feed is out about the sample being taken."""
    found, until_s = [], source.now_s + seconds
    while source.now_s < until_s:
        feed.take(0)
        found.append(feed.sample_at(source.now_s) / source.true_hz - source.now_s)
    return np.array(found)


def wander_s(settings, seconds, *link, **options):
    source = Bursts(*link, **options)
    feed = source.feed(settings)
    errors_s(source, feed, 20)
    return errors_s(source, feed, seconds).std()
