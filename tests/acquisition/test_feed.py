import threading
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_online.acquisition.feed import Feed
from bci_online.acquisition.ring import RingBuffer
from bci_online.errors import HeadsetError
from bci_online.signals.channels import Signal


class Scripted:
    """Gives chunks of the listed sizes, counting from 0, and then raises."""

    signal, repeats = Signal(100, ("Oz",)), 0

    def __init__(self, sizes, ending=EOFError):
        self._chunks = iter(np.split(np.arange(float(sum(sizes)))[None], np.cumsum(sizes)[:-1], axis=1))
        self._ending = ending
        self.closed = threading.Event()

    def read(self):
        if (chunk := next(self._chunks, None)) is None:
            raise self._ending
        return chunk

    def start(self):
        pass

    def close(self):
        self.closed.set()


@given(st.lists(st.one_of(st.integers(0, 25), st.just("read"))))
def test_every_sample_is_either_read_in_order_or_counted_as_overrun(steps):
    ring, written, taken = RingBuffer(1, 10), 0, 0
    for step in [*steps, "read"]:
        if step == "read":
            samples, overrun = ring.read(0)
            assert overrun == max(0, written - taken - 10)
            assert samples[0].tolist() == list(range(taken + overrun, written))
            taken = written
        else:
            ring.write(np.arange(written, written + step)[None])
            written += step


def test_an_overrun_is_reported_and_leaves_a_gap_of_its_own_length(settings):
    source = Scripted([100] * 3)
    with closing(Feed(source, settings.changed({"source": {"buffer_s": 2, "stall_s": 60}}).source)) as feed:
        feed.start()
        assert source.closed.wait(30)
        samples, problems = feed.take(0)
    np.testing.assert_array_equal(samples[0], [np.nan] * 100 + list(range(100, 300)))
    assert [kind for kind, _ in problems] == ["overrun"]
    assert "1.0 s" in problems[0][1]
    assert feed.ended


def test_a_failure_in_the_thread_reaches_the_reader(settings):
    source = Scripted([5], HeadsetError("broken"))
    with closing(Feed(source, settings.source)) as feed:
        feed.start()
        assert source.closed.wait(30)
        with pytest.raises(HeadsetError, match="broken"):
            feed.take(0)


@pytest.mark.parametrize("started", [True, False])
def test_a_source_that_hangs_as_it_closes_is_left_behind(settings, monkeypatch, caplog, started):
    monkeypatch.setattr("bci_online.acquisition.feed.CLOSE_S", 0.05)
    source, released = Scripted([5]), threading.Event()
    source.close = released.wait
    feed = Feed(source, settings.source)
    if started:
        feed.start()
    feed.close()
    released.set()
    assert "does not close" in caplog.text


def test_ctrl_c_does_not_cut_off_a_source_that_is_closing(settings, monkeypatch):
    source, interrupted = Scripted([5]), threading.Event()
    feed = Feed(source, settings.source)
    source.close = lambda: interrupted.wait(30) and source.closed.set()

    def interrupt(timeout_s):
        monkeypatch.undo()
        interrupted.set()
        raise KeyboardInterrupt

    monkeypatch.setattr(feed._closed, "wait", interrupt)
    feed.close()
    assert source.closed.is_set()


def test_bursts_under_the_limit_are_no_stall_and_a_longer_silence_is(settings):
    now = [0.0]
    feed = Feed(Scripted([0, 0, 90] * 3 + [0] * 4), settings.source, clock=lambda: now[0])
    feed.start()
    kinds = []
    for _ in range(13):
        now[0] += 0.3
        kinds.append([kind for kind, _ in feed.take(0)[1]])
    assert kinds == [[]] * 12 + [["stall"]]


def test_starting_again_counts_samples_afresh_and_loses_none(settings):
    now_s = 0.0
    feed = Feed(Scripted([10] * 30), settings.source, lambda: now_s)
    feed.start()
    for step in range(1, 21):
        now_s = step / 10
        feed.take(0)
    before = feed.sample_at(2.5)
    feed.start()
    assert feed.sample_at(2.5) == pytest.approx(before - 200)
    assert feed.take(0)[0][0, 0] == 200
