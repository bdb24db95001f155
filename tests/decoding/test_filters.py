import numpy as np
import pytest
from scipy import signal

from bci_online.signals.filters import BlockFilter, Filter, band_pass


@pytest.mark.parametrize("kind", [Filter, BlockFilter])
@pytest.mark.parametrize("rate_hz", [125, 2000])
def test_chunks_give_what_scipy_gives_for_the_whole(kind, rate_hz):
    sections, samples = band_pass(4, 40, rate_hz), np.random.default_rng(0).normal(size=(3, 1000))
    samples[:, 0] = 0
    chunked = kind(sections)
    found = np.hstack([chunked.push(chunk + 1e5) for chunk in np.split(samples, [5, 6, 37, 68, 400, 650], axis=1)])
    np.testing.assert_allclose(found, signal.sosfilt(sections, samples), atol=1e-6)
