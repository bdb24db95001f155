"""On simulated time, where the truth is known."""

import numpy as np
import pytest

from benchmarks.rigs.bursts import Bursts, errors_s, wander_s


def late(rng):
    return rng.exponential(0.03)


@pytest.mark.parametrize("drift", [2e-4, -2e-4, 4e-3])
def test_the_mapping_is_steady_under_bursts_drift_and_losses(settings, drift):
    assert wander_s(settings, 600, late, drift, lost_share=0.03) < 0.003


@pytest.mark.parametrize("slip", [-20, 20])
def test_it_follows_samples_that_went_missing_unseen_or_were_made_up(settings, slip):
    source = Bursts(lambda rng: rng.uniform(0, 0.01), 2e-4)
    feed = source.feed(settings)
    before_s = errors_s(source, feed, 200)[-1]
    source.sent += slip
    after_s = errors_s(source, feed, 400)[40:]
    assert np.abs(after_s - before_s + slip / 250).max() < 0.02


def test_true_stamps_are_used_in_place_of_late_arrivals(settings):
    source = Bursts(lambda rng: rng.uniform(0.2, 0.4), 2e-4, stamp=lambda true_s: true_s)
    assert np.abs(errors_s(source, source.feed(settings), 300)).max() < 0.003


@pytest.mark.slow
@pytest.mark.parametrize(
    "stamp", [lambda true_s: true_s + 1.7e9, lambda true_s: true_s * (1 + 2e-4), lambda _: np.nan, lambda _: 0.0]
)
def test_stamps_from_another_clock_or_counted_at_the_stated_rate_are_not(settings, stamp):
    assert wander_s(settings, 900, lambda rng: rng.uniform(0, 0.01), 2e-4, stamp=stamp) < 0.003


def faults_of(source, settings):
    feed = source.feed(settings)
    return feed, dict(problem for _ in range(1000) for problem in feed.take(0)[1])


def test_losses_that_leave_no_hole_are_not_taken_for_a_slow_clock(settings):
    feed, faults = faults_of(Bursts(lambda _: 0, lost_share=0.03, burst_s=0.04, holes=False), settings)
    assert set(faults) == {"loss"}
    assert feed.unseen_share() == pytest.approx(0.03, abs=0.005)
    assert feed.true_rate_hz() is None


def test_a_slow_clock_is_told_with_its_rate(settings):
    _, faults = faults_of(Bursts(lambda rng: rng.uniform(0, 0.002), drift=-0.04, burst_s=0.04), settings)
    assert float(faults["rate"].split("--rate ")[1].rstrip(".")) == pytest.approx(240, abs=0.2)
