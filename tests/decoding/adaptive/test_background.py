import numpy as np
import pytest

from bci_online.decoding.adaptive.background import Background
from bci_online.decoding.adaptive.lines import Lines

RATE_HZ, BLOCK, CHANNELS = 128, 32, 4


def gain_at_the_lines(targets_hz, shares):
    """How much of a response is left after half a minute of white noise, with these targets suspected throughout."""
    lines, rng = Lines(targets_hz, RATE_HZ), np.random.default_rng(0)
    background = Background(CHANNELS, BLOCK, lines, 8 * RATE_HZ, paced=False)
    for _ in range(120):
        background.push(rng.normal(size=(CHANNELS, BLOCK)), np.ones(CHANNELS, bool), np.array(shares)[lines.target])
    return np.linalg.norm(background.gains(lines.hz), axis=(1, 2)) / np.sqrt(CHANNELS)


@pytest.mark.parametrize("apart_hz", [0.15, 1.0])
def test_suspecting_several_targets_does_not_teach_the_background_to_cancel_them(apart_hz):
    gains = gain_at_the_lines(tuple(8 + apart_hz * np.arange(6)), [0.1, 0.3, 0.06, 0.2, 0.1, 0.06])
    # White noise of power 1 has nothing to predict, so the whitening should pass everything as it is.
    assert gains.min() > 0.9
