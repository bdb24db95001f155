"""The call, on SDL's driver that writes the loudspeaker's samples to a file."""

import sys

import numpy as np
import pytest

from benchmarks.rigs.waiting import wait_until
from devices import call, chime
from devices.call import Call

pytestmark = pytest.mark.slow


@pytest.fixture
def loudspeaker(tmp_path, monkeypatch):
    path = tmp_path / "sound.raw"
    monkeypatch.setenv("SDL_AUDIODRIVER", "disk")
    monkeypatch.setenv("SDL_DISKAUDIOFILE", str(path))
    monkeypatch.setenv("SDL_DISKAUDIODELAY", "1")
    return lambda: np.fromfile(path, np.int16) if path.exists() else np.empty(0, np.int16)


def test_a_call_rings_loudly_again_and_again_until_it_is_ended(loudspeaker):
    ringing, once = Call(), np.count_nonzero(chime.chime())
    ringing.ring(True)
    wait_until(lambda: np.count_nonzero(loudspeaker()) > 3 * once)
    ringing.close()
    assert not any(thread.is_alive() for thread in ringing._threads)
    assert loudspeaker().max() > 0.9 * 2**15 and ringing.silent is None


def test_a_call_that_cannot_sound_says_so_and_still_runs_the_command(tmp_path, monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "none that exists")
    monkeypatch.setattr(call, "REPEAT_S", 0)
    script = "import sys; open(sys.argv[1], 'a').write(sys.argv[2] + '|')"
    ringing = Call([sys.executable, "-c", script, str(tmp_path / "rung"), "$HOME; a b"])
    ringing.ring(True)
    assert "cannot sound" in wait_until(lambda: ringing.silent)
    wait_until(lambda: (tmp_path / "rung").exists() and (tmp_path / "rung").read_text().startswith("$HOME; a b|" * 2))
    ringing.close()
    assert ringing.unsent is None


def test_a_command_that_is_missing_is_told_of_before_any_call():
    assert '"aplay bell.wav" for calls was not found' in Call(["aplay bell.wav"]).unsent


def test_a_command_that_fails_is_told_of(loudspeaker):
    ringing = Call([sys.executable, "-c", "raise SystemExit(3)"])
    ringing.ring(True)
    assert "code 3" in wait_until(lambda: ringing.unsent)
    ringing.close()


def test_a_bell_that_would_ring_for_ever_ends_with_the_call(loudspeaker, monkeypatch):
    monkeypatch.setattr(call, "GRACE_S", 0.1)
    ringing = Call([sys.executable, "-c", "import time; time.sleep(600)"])
    ringing.ring(True)
    ringing.ring(False)
    wait_until(lambda: not any(thread.is_alive() for thread in ringing._threads))
    assert ringing.unsent is None
