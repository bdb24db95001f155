"""The whole command, from EEG to the motors of an emulated brick."""

import os
import signal
import time
from itertools import groupby

import mne
import pytest

from benchmarks.rigs.ev3dev import Ev3devBrick
from benchmarks.rigs.robot_run import STALL_S, Run, driving, inflict
from benchmarks.rigs.waiting import PATIENCE_S, wait_until
from tests.devices.robot.brick_emulator import Brick

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the emulators need pseudo-terminals and POSIX signals")

LIMIT_S = 2.0
WHEELS = {13: {"B": 30, "C": 30}, 17: {"B": 30, "C": -30}, 21: {"B": -30, "C": 30}}  # forward, right, left


def without_repeats(items):
    return [item for item, _ in groupby(items)]


def assert_stopped_for_good(brick, moment):
    """Only a stop can have done it: the step under way had minutes to go."""
    assert brick.told[-1].speeds_pct == {}
    assert brick.stop_after(moment).time == brick.still_from()
    assert brick.still_from() <= moment + LIMIT_S
    assert all(0 < move.duration_s <= LIMIT_S for move in brick.moves)


@pytest.mark.parametrize("emulator", [Brick, Ev3devBrick])
def test_a_real_recording_drives_the_wheels_as_its_cues_ask(emulator, data, tmp_path):
    raw = mne.io.read_raw_edf(data / "ssvep" / "exoskeleton" / "p03-1.edf", verbose="error")
    cues = [cue for cue in raw.annotations if cue["description"] != "rest"][:3]
    start_s, end_s = cues[0]["onset"] - 5, cues[-1]["onset"] + cues[-1]["duration"] + 1
    raw.crop(start_s, end_s).save(tmp_path / "cued_raw.fif", verbose="error")
    source = ["--source", f"file:{tmp_path / 'cued_raw.fif'}", "--targets", "13,17,21", "--switch", "none"]
    with emulator() as brick, Run(brick, tmp_path, *source, "--headless") as run:
        assert run.process.wait(2 * PATIENCE_S) == 0, run.errors
        told, moves = brick.told, brick.moves

    selections = run.events("selection")
    for cue in cues:
        onset_s = cue["onset"] - start_s
        first = next(each for each in selections if onset_s + 1 <= each["time"] <= onset_s + cue["duration"] + 1)
        assert f"{first['frequency']:g}Hz" == cue["description"]
    assert len({cue["description"] for cue in cues}) == 3
    assert without_repeats(move.speeds_pct for move in moves) == without_repeats(
        WHEELS[each["frequency"]] for each in selections
    )
    assert all(0 < move.duration_s <= LIMIT_S for move in moves)
    assert told[0].speeds_pct == told[-1].speeds_pct == {}


@pytest.mark.parametrize(
    ("emulator", "fault", "exit_code"),
    [
        (Brick, "Esc", 0),
        (Brick, "Ctrl-C", 0),
        (Brick, "SIGTERM", 0),
        (Brick, "exception", 1),
        (Ev3devBrick, "Ctrl-C", 0),
    ],
)
def test_every_exit_ends_with_a_stop(emulator, fault, exit_code, tmp_path):
    with emulator() as brick, driving(brick, tmp_path) as (run, headset):
        moment = inflict(fault, run, headset)
        assert run.process.wait(PATIENCE_S) == exit_code, run.errors
        assert_stopped_for_good(brick, moment)
        assert ("Traceback" in run.errors) == (fault == "exception")
        if emulator is Brick:
            assert [frame[7:].hex(" ") for frame in brick.frames[-2:]] == ["a3 00 0f 01", "a3 00 0f 00"]


@pytest.mark.parametrize(("fault", "stall_s"), [("switch off", PATIENCE_S), ("EEG stall", STALL_S)])
def test_the_robot_stops_and_the_run_goes_on(fault, stall_s, tmp_path):
    with Brick() as brick, driving(brick, tmp_path, stall_s=stall_s) as (run, headset):
        moment = inflict(fault, run, headset)
        run.wait_for(lambda: brick.stop_after(moment))
        # Long enough for the step to have been renewed, had it been left going.
        run.wait_for(lambda: time.monotonic() > moment + LIMIT_S)
        assert_stopped_for_good(brick, moment)
        # The bursts, half a second apart, were no stall.
        assert [event["kind"] for event in run.events("fault")].count("stall") == (fault == "EEG stall")


@pytest.mark.parametrize("name", ["SIGKILL", "SIGSTOP"])
def test_a_window_that_dies_or_pauses_stops_the_robot_until_it_is_back(name, tmp_path):
    with Brick() as brick, driving(brick, tmp_path, window=True) as (run, _):
        window, moment = run.window_pid(), time.monotonic()
        os.kill(window, getattr(signal, name))
        run.wait_for(lambda: any(event["kind"] == "screen" for event in run.events("fault")))
        stop = run.wait_for(lambda: brick.stop_after(moment))
        assert stop.time <= moment + LIMIT_S
        if name == "SIGSTOP":
            run.wait_for(lambda: time.monotonic() > stop.time + 2 * LIMIT_S)  # time for a selection, were it allowed
            assert brick.told[-1].speeds_pct == {}
            os.kill(window, signal.SIGCONT)
        run.wait_for(lambda: brick.moves[-1].time > stop.time)
        assert (run.window_pid() == window) == (name == "SIGSTOP")


@pytest.mark.parametrize("emulator", [Brick, Ev3devBrick])
def test_after_sigkill_the_brick_stops_by_itself(emulator, tmp_path):
    with emulator() as brick, driving(brick, tmp_path) as (run, headset):
        inflict("SIGKILL", run, headset)
        run.process.wait(PATIENCE_S)
        if emulator is Ev3devBrick:
            wait_until(lambda: brick.told[-1].speeds_pct == {})
        assert brick.still_from() <= brick.moves[-1].time + LIMIT_S


def test_a_lost_link_holds_nothing_up_and_a_returning_one_waits_for_a_selection(tmp_path):
    with Brick() as brick, driving(brick, tmp_path) as (run, _):
        brick.cut()
        assert brick.still_from() <= time.monotonic() + LIMIT_S
        selections = len(run.events("selection"))
        run.wait_for(lambda: len(run.events("selection")) > selections + 1)
        run.press(b" ")
        run.wait_for(lambda: not run.events("switch")[-1]["active"])
        moves = len(brick.moves)
        brick.restore()
        run.wait_for(lambda: any("ready again" in event["message"] for event in run.events("fault")))
        assert len(brick.moves) == moves
        run.press(b" ")
        run.wait_for(lambda: len(brick.moves) > moves)


def test_the_keyboard_drives_without_a_headset(tmp_path):
    with Brick() as brick, Run(brick, tmp_path, "--keyboard", "--headless") as run:
        run.press(b"\x1b[A")
        run.wait_for(lambda: len(brick.moves) == 1)
        run.press(b"\x1b[D")
        run.wait_for(lambda: len(brick.moves) == 2)
        run.press(b"\x1b")
        assert run.process.wait(PATIENCE_S) == 0
    assert [told.speeds_pct for told in brick.told] == [{}, WHEELS[13], WHEELS[21], {}, {}]
