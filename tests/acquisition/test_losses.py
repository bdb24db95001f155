import numpy as np
import pytest

from bci_online.signals.losses import Repeats, StampLosses


def test_stamps_taken_on_arrival_show_no_loss_until_there_is_one():
    rng, losses, lost = np.random.default_rng(0), StampLosses(250), []
    for burst in range(60):
        # As liblsl does for a chunk: the last sample gets the time of the push, the others are counted back.
        pushed_s = 0.1 * burst + rng.uniform(0, 0.03) + (burst >= 50) * 0.5
        lost.append(losses.lost_before(pushed_s - np.arange(25)[::-1] / 250).sum())
    assert np.flatnonzero(lost).tolist() == [50]
    assert lost[50] == pytest.approx(125, abs=8)


@pytest.mark.parametrize("frames_hz", [30, 60, 144])
@pytest.mark.parametrize("lost_s", [0, 0.4])
def test_a_sender_that_catches_up_frame_by_frame_has_lost_only_what_it_never_makes_up(frames_hz, lost_s):
    frames_s, pushed_s = np.arange(0, 20, 1 / frames_hz), []
    for frame_s in frames_s[(frames_s < 5) | (frames_s > 5.8)]:
        if frame_s >= 0.04 * (len(pushed_s) + 1) + lost_s * (frame_s > 5):
            pushed_s.append(frame_s)
    chunks = [at_s - np.arange(10)[::-1] / 250 for at_s in pushed_s]
    losses, lost = StampLosses(250), 0
    while chunks:
        stamps = chunks.pop(0)
        until_s = stamps[-1] + 0.2 * losses.suspect(stamps)
        while chunks and chunks[0][-1] < until_s:
            stamps = np.concatenate([stamps, chunks.pop(0)])
        lost += losses.lost_before(stamps).sum()
    assert lost == pytest.approx(250 * lost_s, rel=0.1)


def test_a_flat_or_coarse_signal_is_no_repeat_when_its_counter_comes_round():
    counters = np.arange(5000) % 256
    assert Repeats(250).fresh(np.zeros((8, 5000)), counters, unique_for=128).all()
    coarse_uv = np.random.default_rng(0).integers(0, 2000, (1, 5000)).astype(float)
    assert Repeats(250).fresh(coarse_uv, counters, unique_for=128).mean() > 0.999
