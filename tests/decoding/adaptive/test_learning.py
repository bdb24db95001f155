import json

import numpy as np
import pytest

from bci_online.decoding.adaptive.kernel import Mean, merged
from bci_online.decoding.profile import load_profile, save_profile
from bci_online.engine import Engine
from bci_online.errors import InputError
from bci_online.events import Keep, Selection
from bci_online.signals.channels import Signal
from tests.calibration.fitting.person import CHANNELS, TARGETS_HZ, trials
from tests.conftest import STORED
from tests.decoding.driving import FLAT, decoder_for

pytestmark = pytest.mark.slow

FIRST_FORMAT = STORED / "profile_1.json"
MEAN_OF_NO_CHANNEL = {"hz": 8, "harmonic": 0, "looks": 1, "seconds": 1, "real": [], "imaginary": [], "power": 1}


def use(settings, recording, profile=None, keep=True):
    engine = Engine(recording.signal, TARGETS_HZ, settings.changed({"switch": {"mode": "none"}}), profile)
    for event in engine.replay(recording.samples_uv):
        if keep and isinstance(event, Selection):
            engine.steer(Keep(event.time))
    return engine.decoder.profile()


def evidence_for_the_gaze(settings, profile):
    """Mean progress towards the right target in short paced windows of a new, weak run."""
    recording, cues = trials(4, response_uv=2, seed=9)
    decoder, done, progress = decoder_for(settings, channels=CHANNELS, profile=profile, caution=1), 0, []
    for cue in cues:
        decoder.push(recording.samples_uv[:, done : (done := round(cue.end_s * 250))], np.ones(len(CHANNELS), bool))
        progress.append(decoder.choose(500, 10**6, FLAT).progress[TARGETS_HZ.index(cue.frequency_hz)])
    return np.mean(progress)


@pytest.fixture(scope="module")
def learnt(settings):
    return use(settings, trials(4, response_uv=4)[0])


def test_new_looks_replace_those_of_a_second_format_profile():
    old, new = (
        Mean(8.0, 0, looks, looks, np.ones(3), 1.0, microvolts) for looks, microvolts in ((15, False), (1, True))
    )
    known, old_looks = [old], []
    for _ in range(20):
        known = merged(known, [new], most_looks=20)
        old_looks.append(sum(each.looks for each in known if not each.microvolts))
    assert old_looks == pytest.approx([15] * 5 + list(range(14, -1, -1)))


def test_confirmed_selections_make_a_weak_response_clearer(settings, learnt):
    assert evidence_for_the_gaze(settings, learnt) > 1.3 * evidence_for_the_gaze(settings, None)


def test_selections_that_were_undone_leave_the_profile_as_it_was(settings, learnt):
    assert use(settings, trials(1, response_uv=4, seed=1)[0], learnt, keep=False) == learnt


def test_learning_can_be_switched_off(settings, learnt):
    assert use(settings.changed({"decoder": {"learn": False}}), trials(1, response_uv=4)[0], learnt) == learnt


@pytest.mark.parametrize("response_uv", [0, 4], ids=["rest", "another target"])
def test_an_hour_of_wrong_selections_does_not_spoil_the_profile(settings, learnt, response_uv):
    recording, cues = trials(10, response_uv=response_uv, seed=2)
    decoder, done, lessons = decoder_for(settings, channels=CHANNELS, profile=learnt), 0, []
    for cue in cues:
        decoder.push(recording.samples_uv[:, done : (done := round(cue.end_s * 250))], np.ones(len(CHANNELS), bool))
        decoder.choose(750, 750, FLAT)
        lessons.append(decoder.observe(TARGETS_HZ.index(cue.frequency_hz) - 1))
    # One every four seconds.
    for lesson in lessons * 30:
        decoder.learn(lesson)
    assert evidence_for_the_gaze(settings, decoder.profile()) > 1.15 * evidence_for_the_gaze(settings, None)


def test_a_profile_survives_its_file(learnt, tmp_path):
    save_profile(learnt, tmp_path / "me")
    assert load_profile(tmp_path / "me") == learnt
    assert [path.name for path in tmp_path.iterdir()] == ["me"]


def test_the_first_format_still_opens_and_use_loses_none_of_it(settings):
    profile = load_profile(FIRST_FORMAT)
    after = use(settings, trials(1, response_uv=4)[0], profile)
    assert after.model["learnt"] != profile.model["learnt"]
    assert set(after.model) == set(profile.model)
    as_before = {"version": profile.version, "model": {**after.model, "learnt": profile.model["learnt"]}}
    assert after.model_copy(update=as_before) == profile


def test_templates_serve_only_their_own_targets(settings):
    with pytest.raises(InputError, match="made for the targets"):
        Engine(Signal(250, CHANNELS), (7.5, 12.02), settings, load_profile(FIRST_FORMAT))


def test_channels_and_targets_match_in_any_order_and_spelling(settings, learnt):
    signal = Signal(500, ("Fp1", *(f"EEG {name.upper()}" for name in reversed(CHANNELS))))
    engine = Engine(signal, (17.01, 7.5), settings, learnt)
    assert engine.task.channels == tuple(f"EEG {name.upper()}" for name in CHANNELS)


@pytest.mark.parametrize(
    ("channels", "targets_hz", "decode", "reason"),
    [
        (CHANNELS[1:], TARGETS_HZ, None, "this EEG has no O1"),
        (CHANNELS, TARGETS_HZ, ["O1"], "--channels leaves out Oz"),
    ],
)
def test_a_profile_that_does_not_fit_is_refused_with_the_reason(settings, learnt, channels, targets_hz, decode, reason):
    with pytest.raises(InputError, match=reason):
        Engine(Signal(250, channels), targets_hz, settings.changed({"channels": {"decode": decode}}), learnt)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda saved: saved.update(version=4, more=1), "version 4"),
        (lambda saved: saved.update(format="other"), "not a profile"),
        (lambda saved: saved["channels"].pop(), "damaged"),
        (lambda saved: saved["model"].update(learnt="text"), "learnt"),
        (lambda saved: saved.update(channels=[], model={"learnt_means": [MEAN_OF_NO_CHANNEL]}), "damaged"),
        (lambda saved: saved["model"]["calibrated"][0]["real"][0].pop(), "damaged"),
        (lambda saved: saved["model"]["calibrated"][0]["real"][0].__setitem__(0, -5), "damaged"),
        (lambda saved: saved["model"]["calibrated"][0]["real"][0].__setitem__(0, float("nan")), "damaged"),
        (lambda saved: saved["model"]["templates"]["waves"].pop(), "damaged"),
    ],
)
def test_a_damaged_or_newer_profile_is_refused_with_the_reason(settings, tmp_path, damage, reason):
    saved = json.loads(FIRST_FORMAT.read_text(encoding="utf-8"))
    damage(saved)
    (tmp_path / "me").write_text(json.dumps(saved), encoding="utf-8")
    with pytest.raises(InputError, match=reason):
        Engine(Signal(250, CHANNELS), TARGETS_HZ, settings, load_profile(tmp_path / "me"))


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"\x80\x04cos\nsystem\n.", b"[" * 100_000, FIRST_FORMAT.read_bytes()[:200]], ids=range(5)
)
def test_other_files_are_no_profiles(tmp_path, content):
    (tmp_path / "me").write_bytes(content)
    with pytest.raises(InputError, match=r"not a profile|not text"):
        load_profile(tmp_path / "me")
