"""The examples of docs/extending.md, run as their readers would."""

import json

import pytest

from tests.cli.test_live import read_until, running
from tests.conftest import ROOT

pytestmark = pytest.mark.slow

LIVE = ("--headless", "--no-record", "--duration", 90)


@pytest.fixture
def examples():
    return ROOT / "docs" / "examples"


def test_the_engine_from_python(examples):
    with running(examples / "engine.py") as process:
        frequency, _, _, time, _ = process.communicate(timeout=120)[0].splitlines()[0].split()
    assert frequency == "12"
    assert 10 < float(time) < 13


def test_a_live_run_with_an_app_of_ones_own(examples, home):
    with running(examples / "live.py") as process:
        selected, answer = process.communicate(timeout=120)[0].splitlines()
    assert (selected[:5], answer, process.returncode) == ("12 Hz", "The answer: No", 0)
    assert not home.exists()


def test_a_new_source(examples):
    seen = []
    with running(
        examples / "source.py", "robot", "--source", "tone:7.5", "--switch", "none", "--json", *LIVE
    ) as process:
        read_until(process, seen, event="selection")
    assert seen[-1]["frequency"] == 7.5


def test_a_new_decoder(examples):
    with running(
        examples / "decoder.py", "demo", "--decoder", "peak", "--text", "ANNE", "--headless", "--json"
    ) as process:
        assert json.loads(process.communicate(timeout=300)[0])["text"] == "ANNE"


def test_a_new_robot(examples):
    with running(examples / "robot.py", "robot", "--robot", "print:wheels", "--keyboard", *LIVE) as process:
        process.stdin.write("\x1b[A")
        process.stdin.flush()
        move = next(line for line in process.stdout if "stop" not in line)
        rest = process.communicate("\x1b", timeout=60)[0]
    # 20 cm on a wheel of 5.6 cm is 409 degrees, at 300 degrees a second.
    assert move == "wheels: left 30%, right 30%, 1364 ms\n"
    assert rest.splitlines()[-2:] == ["wheels: stop", "Moves: forward"]


def test_a_new_language_model(examples):
    flags = "--config", examples / "language.yaml", "--user", "perfect", "--json"
    with running(examples / "language.py", "demo", "--text", "ELMA VE ARMUT", *flags) as process:
        assert json.loads(process.communicate(timeout=300)[0])["selections"] == 3
