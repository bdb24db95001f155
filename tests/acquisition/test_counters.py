import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_online.signals.boards import quirks_of
from bci_online.signals.counters import CounterLosses
from bci_online.signals.losses import with_losses

SAMPLES = np.arange(6000)
# For each sample its packet, and its counter, as in the drivers.
NUMBERED = {
    "cyton": (SAMPLES, SAMPLES % 256),
    "cyton_daisy": (SAMPLES, 2 * SAMPLES % 256),
    "ganglion 3": (SAMPLES // 2, 100 + SAMPLES // 2 % 100),
    "ganglion 3 accelerometer": (SAMPLES // 2, SAMPLES // 2 % 100),
    "ganglion 2": (
        SAMPLES // 201 * 101 + (SAMPLES % 201 + 1) // 2,
        (SAMPLES % 201 > 0) * (100 + (SAMPLES % 201 + 1) // 2),
    ),
    "ganglion 2 accelerometer": (SAMPLES // 201 * 101 + (SAMPLES % 201 + 1) // 2, (SAMPLES % 201 + 1) // 2),
    "muse_2": (SAMPLES // 12, (65_500 + SAMPLES // 12) % 2**16),
    "muse_s_athena": (SAMPLES // 14, SAMPLES // 14 << 8 | SAMPLES // 2 % 256),
    "muse_s_athena p21": (SAMPLES // 20, SAMPLES // 20 << 8 | SAMPLES // 4 % 256),
    "unicorn": (SAMPLES, SAMPLES + 1),
    "unknown": (SAMPLES, SAMPLES + 70_000),
    "unknown in fours": (SAMPLES // 4, SAMPLES // 4 * 3 % 96),
}


def placed(board, numbers, counters, stamps_s, chunk=50, rate_hz=250):
    """The samples, whose values are their `numbers`, where they were put."""
    losses, chunks = CounterLosses(rate_hz, quirks_of(board.split()[0]).numberings), []
    for start in range(0, len(numbers), chunk):
        part = slice(start, start + chunk)
        chunks.append(with_losses(numbers[None, part], losses.lost_before(counters[part], stamps_s[part]), rate_hz))
    return np.hstack(chunks)[0]


@pytest.mark.slow
@pytest.mark.parametrize("board", NUMBERED)
@given(chunk=st.integers(5, 300), burst=st.sampled_from([1, 12, 120]), share=st.sampled_from([0, 0.03, 0.1]))
def test_every_sample_keeps_its_place(board, chunk, burst, share):
    packets, counters = NUMBERED[board]
    # Two turns show an unknown counter's habits, or a Ganglion's firmware.
    kept = (
        (np.random.default_rng(chunk).random(6000) >= share)[packets]
        | (packets < packets[410])
        | (packets == packets[-1])
    )
    stamps_s = (SAMPLES // burst + 1) * burst / 250
    found = placed(board, SAMPLES[kept], counters[kept], stamps_s[kept], chunk)
    np.testing.assert_array_equal(found, np.where(kept, SAMPLES, np.nan))


@pytest.mark.parametrize("board", ["cyton", "muse_2", "unicorn", "unknown"])
def test_a_counter_that_starts_afresh_invents_no_time(board):
    counters = NUMBERED[board][1].copy()
    counters[3000:] = counters[:3000]
    found = placed(board, SAMPLES, counters, SAMPLES / 250)
    assert np.isnan(found).sum() < 100
    assert abs(len(found) - 6000) <= 30


def test_a_packet_that_comes_late_is_not_a_turn_lost():
    order = np.r_[:1000, 1001, 1000, 1002:2000]
    found = placed("cyton", order, order % 256, np.arange(2000) / 250)
    np.testing.assert_array_equal(found, np.r_[:1000, np.nan, 1001:2000])


@pytest.mark.parametrize("counters", [np.zeros(6000), np.random.default_rng(0).integers(0, 256, 6000)])
def test_a_row_that_does_not_count_is_not_believed(counters):
    np.testing.assert_array_equal(placed("unknown", SAMPLES, counters, SAMPLES / 250), SAMPLES)


@pytest.mark.parametrize("board", ["unknown", "muse_2", "unicorn"])
@pytest.mark.parametrize("burst", [1, 14, 120])
def test_a_numbering_that_refuses_rows_at_the_full_rate_is_given_up(board, burst):
    stamps_s = (SAMPLES // burst + 1) * burst / 250
    found = placed(board, SAMPLES, NUMBERED["muse_s_athena"][1], stamps_s, chunk=max(burst, 14))
    np.testing.assert_array_equal(found[-5000:], SAMPLES[-5000:])
    assert np.isfinite(found).sum() > 5700


def test_rows_that_come_on_top_of_the_full_rate_do_not_count_against_a_numbering():
    order = np.concatenate([np.r_[start : start + 500, start + 460 : start + 490] for start in range(0, 6000, 500)])
    stamps_s = np.maximum.accumulate(order) / 250
    np.testing.assert_array_equal(placed("unicorn", order, order + 70_000, stamps_s), SAMPLES)


def test_a_real_daisy_s_garbled_counter_is_held_to_its_timestamps(data):
    rows = np.loadtxt(data / "formats/brainflow/BrainFlow-RAW_test.csv").T
    found = placed("cyton_daisy", rows[1], rows[0], rows[30], rate_hz=125)
    assert len(found) / 125 == pytest.approx(np.ptp(rows[30]), abs=0.5)
