"""The likelihood and the posterior against plain calculations from their definitions."""

import numpy as np
import pytest
from scipy import linalg, special, stats

from bci_online.decoding.adaptive import likelihood, posterior, remainder
from bci_online.decoding.adaptive.delay import DELAYS_S, NO_PHASE
from bci_online.decoding.adaptive.lines import Lines, measure, power

RATE_HZ, BLOCK = 128, 32
LINES = Lines((15.0, 20.0), RATE_HZ)  # none is in the alpha band


def test_the_incremental_likelihood_equals_a_plain_batch_one():
    rng, n_lines = np.random.default_rng(0), len(LINES.hz)
    white = rng.normal(size=(3, 20 * BLOCK)) + np.outer(
        [0.3, 0.2, 0], np.cos(2 * np.pi * 15 * np.arange(640) / RATE_HZ)
    )
    means = rng.normal(size=(n_lines, 3)) + 1j * rng.normal(size=(n_lines, 3))
    variances = rng.uniform(0.2, 2, (3, n_lines, 3))
    expected = likelihood.LineModel(np.tile(np.eye(3), (n_lines, 1, 1)), means, variances)
    spectra = LINES.transform(np.zeros((3, 16 * BLOCK)), 0, BLOCK // 2)
    for step, block in enumerate(np.split(white, 20, axis=1)):
        spectra = LINES.transform(block, step * BLOCK, BLOCK // 2).after(spectra, 32)
    z, _ = measure(spectra, np.array([8, 24]), 0)
    found = likelihood.log_likelihood(z, np.array([1.0, 3.0]), expected, LINES)

    def log_density(values, mean, variance):
        return (-power(values - mean) / variance - np.log(variance)).sum(axis=(-2, -1))

    gains = np.linspace(-3, 5, 2001)
    for window, seconds in enumerate((1, 3)):
        ticks = np.arange(640 - seconds * RATE_HZ, 640)
        scaled = white[:, ticks] / np.linalg.norm(white[:, ticks], axis=1, keepdims=True)
        whitened = np.linalg.solve(linalg.sqrtm(scaled @ scaled.T), scaled)
        for target in range(2):
            own = LINES.target == target
            plain = np.exp(-2j * np.pi * np.outer(LINES.hz[own], ticks) / RATE_HZ) @ whitened.T
            rest = log_density(plain, 0, np.ones(plain.shape))
            loose = log_density(plain, 0, 1 + seconds * variances[1, own]) - rest
            assert found[window, target, NO_PHASE] == pytest.approx(loose, abs=1e-3)
            at = found[window, target, :NO_PHASE].argmax()
            mean = np.sqrt(seconds) * means[own] * np.exp(-2j * np.pi * LINES.hz[own] * DELAYS_S[at])[:, None]
            by_gain = log_density(plain, gains[:, None, None] * mean, 1 + seconds * variances[0, own]) - rest
            locked = special.logsumexp(by_gain, b=stats.norm.pdf(gains, 1, likelihood.GAIN_SD) * (gains[1] - gains[0]))
            assert found[window, target, at] == pytest.approx(locked, abs=1e-3)


def test_a_remainder_is_matched_at_its_delay_whatever_the_rate():
    def wave(times_s):
        return np.outer([1, -0.5], np.exp(-(((times_s - 0.5) / 0.1) ** 2)) * np.sin(2 * np.pi * 23 * times_s))

    looks, mean = np.full(remainder.SAMPLES, 1e6), wave(remainder.TIMES_S)
    own = remainder.Wave(10, 0, looks, 1e6 * mean, 1e6 * (mean @ mean.T + remainder.SAMPLES * np.eye(2)))
    expected = remainder.remainders([own], 0 * mean[None], np.ones(2, bool))
    products, costs = remainder.match(expected, wave(0.1 + np.arange(150) / 140 - 0.02), 0.1, 140)[:, 0]
    assert DELAYS_S[products.argmax()] == pytest.approx(0.02)
    assert (products.max(), 2 * costs[products.argmax()]) == pytest.approx([(mean**2).sum()] * 2, rel=0.01)


def test_evidence_that_favours_nothing_leaves_the_posterior_at_its_prior():
    """A patient person begins a look at a steady rate, and ends it at another, so the odds settle at their ratio."""
    belief, even = posterior.Posterior(), np.full((len(posterior.WINDOWS), 4), -np.log(4))
    for _ in range(300):
        looks, rest = belief.step(even, None, patient=True)
    ending, ages = posterior.STEP_S / posterior.LOOK_S, np.arange(posterior.WINDOWS[0] - 1, posterior.OLDEST_STEPS)
    odds = posterior.PATIENT_RATE * ((1 - ending) ** ages).sum()
    assert np.exp(special.logsumexp(looks) - rest) == pytest.approx(odds, rel=0.05)
