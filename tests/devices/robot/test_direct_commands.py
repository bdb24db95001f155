import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_online.simulation.firmware import Firmware
from devices.robot import direct_commands as dc

B_AND_C = 6


# From an independent encoder, ev3-dc 0.9.10.2, with counter 1.
@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        (dc.command(1, dc.stop_all(), reply=False), "09 00 01 00 80 00 00 a3 00 0f 01"),
        (
            dc.command(1, dc.operation(0xAF, 0, B_AND_C, 50, 100, 800, 100, 1), reply=False),
            "12 00 01 00 80 00 00 af 00 06 81 32 81 64 82 20 03 81 64 01",
        ),
        (dc.command(1, dc.timed_move({"B": -30, "C": -30}, 1000)), "0e 00 01 00 00 00 00 b1 00 06 22 00 82 e8 03 01"),
        (
            dc.command(1, dc.operation(0xB0, 0, B_AND_C, 40, -200, 360, 1)),
            "11 00 01 00 00 00 00 b0 00 06 81 28 82 38 ff 82 68 01 01",
        ),
        (dc.command(1, dc.operation(0xA9, 0, B_AND_C, results=(0,)), 1), "09 00 01 00 00 01 00 a9 00 06 60"),
        (
            dc.command(1, dc.operation(0x81, 1, results=(0,)) + dc.battery_percent(4), 5),
            "0b 00 01 00 00 05 00 81 01 60 81 12 64",
        ),
        (dc.command(1, dc.sensor_value(3, 30, 0), 4), "0d 00 01 00 00 04 00 99 1d 00 03 1e 00 01 60"),
    ],
    ids=["stop", "timed speed", "timed sync", "step sync", "busy", "battery", "ultrasonic"],
)
def test_frames_match_an_independent_encoder(frame, expected):
    assert frame.hex(" ") == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [(31, "1f"), (-31, "21"), (32, "8120"), (-127, "8181"), (128, "828000"), (32768, "8300800000")],
)
def test_a_constant_takes_the_shortest_form(value, expected):
    assert dc.constant(value).hex() == expected


def test_a_duration_of_zero_is_never_encoded():
    with pytest.raises(ValueError, match="for ever"):
        dc.timed_move({"B": 30, "C": 30}, 0)


@given(st.integers(1, 100), st.integers(-100, 100), st.sampled_from([1, -1]), st.permutations("ABCD"))
def test_any_two_speeds_reach_the_right_motors(one, other, sign, ports):
    firmware, speeds = Firmware(), {ports[0]: sign * one, ports[1]: other}
    firmware.answer(dc.command(1, dc.timed_move(speeds, 500)))
    assert firmware.moves[0].speeds_pct == speeds


def test_a_reply_is_found_only_when_whole_and_its_own():
    late, cut_off, own = map(bytes.fromhex, ("0500 0900 02 aabb", "0500 08", "0500 0a00 02 0a5c"))
    assert [dc.find_reply(late + cut_off + own[:size], 10, 2) for size in range(7)] == [None] * 7
    assert dc.find_reply(late + cut_off + own, 10, 2) == (True, b"\x0a\x5c")


@pytest.mark.parametrize("reply", ["0500 0a00 04 0000", "0300 0a00 04"])
def test_an_error_reply_is_known_with_or_without_results(reply):
    assert dc.find_reply(bytes.fromhex(reply), 10, 2) == (False, b"")
