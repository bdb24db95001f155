"""BrainFlow's own drivers for the Ganglion, the Muse and the Unicorn, on emulated devices."""

import platform
import shutil
import sys

import numpy as np
import pytest

from tests.acquisition.bluetooth import copy_brainflow, heard_from, run_on, waves_uv

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        (sys.platform, platform.machine()) != ("linux", "x86_64") or not shutil.which("cc"),
        reason="the stand-in libraries are compiled for Linux on x86-64",
    ),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return copy_brainflow(tmp_path_factory.mktemp("drivers"))


def expect(heard, sent_uv, holes, within_uv):
    samples_uv = np.array(heard["samples_uv"])
    assert samples_uv.shape[1] > 590
    expected_uv = sent_uv[:, : samples_uv.shape[1]].copy()
    expected_uv[:, holes] = np.nan
    np.testing.assert_allclose(samples_uv, expected_uv, rtol=0, atol=within_uv)


@pytest.mark.parametrize(("lost", "holes"), [([], []), ([7, 99, 100, 230], [14, 15, 198, 199, 200, 201, 460, 461])])
def test_a_ganglion_with_firmware_3(folder, lost, holes):
    expect(heard_from(folder, "ganglion 3", {"name": "brainflow:ganglion_native"}, lost), waves_uv(4), holes, 0.15)


def test_a_ganglion_with_firmware_2(folder):
    expect(heard_from(folder, "ganglion 2", {"name": "brainflow:ganglion_native"}), waves_uv(4), [], 0.5)


def test_losses_of_a_ganglion_with_firmware_2(folder):
    heard = heard_from(folder, "ganglion 2", {"name": "brainflow:ganglion_native"}, lost=[7, 202])
    # It sends differences, so a loss leaves an offset until the next packet 0.
    steps = {"samples_uv": np.diff(heard["samples_uv"])[:, :600]}
    steps["samples_uv"][:, 200] = np.nan
    expect(steps, np.diff(waves_uv(4)), [12, 13, 14, 200, 401, 402], 0.02)


@pytest.mark.parametrize(("lost", "holes"), [([], []), ([5, 15, 16], np.r_[48:60, 168:192])])
def test_a_muse_with_an_electrode_in_its_aux_socket(folder, lost, holes):
    names = ["TP9", "AF7", "AF8", "TP10", "POz"]
    heard = heard_from(folder, "muse", {"name": "brainflow:muse_2", "names": names}, lost)
    assert heard["channels"] == names
    # The driver keeps the first packet to itself.
    expect(heard, waves_uv(5)[:, 12:], holes, 0.25)


def test_a_muse_without_one(folder):
    expect(heard_from(folder, "muse", {"name": "brainflow:muse_s"}), waves_uv(5)[:4, 12:], [], 0.25)


SHORT_RUN = ["speller", "--source=brainflow:muse_2", "--names=TP9,AF7,AF8,TP10,POz", "--headless", "--duration=1"]


def test_a_run_on_a_muse_waits_for_its_driver_to_close(folder):
    done = run_on(folder, "live muse", *SHORT_RUN)
    assert done.returncode == 0 and "does not close" not in done.stderr, done.stderr


def test_a_driver_that_hangs_as_it_closes_does_not_keep_the_program_alive(folder):
    done = run_on(folder, "hanging muse", *SHORT_RUN)
    assert done.returncode == 1 and "does not close" in done.stderr, done.stderr


@pytest.mark.parametrize(
    ("names", "preset", "holes"),
    [("TP9 AF7 AF8 TP10 O1 Oz O2 POz", "", np.r_[70:80, 250:270]), ("", "p21", np.r_[140:160, 500:540])],
)
def test_an_athena_with_and_without_its_extra_inputs(folder, names, preset, holes):
    source = {"name": "brainflow:muse_s_athena", "names": names.split() or None, "brainflow": {"other_info": preset}}
    heard = heard_from(folder, "athena", source, lost=[7, 25, 26])
    expect(heard, waves_uv(8)[: len(names.split()) or 4], holes, 0.05)


def test_a_real_athena_s_packets_lose_nothing(folder, data):
    source = {"name": "brainflow:muse_s_athena", "names": ["TP9", "AF7", "AF8", "TP10", "POz"]}
    samples_uv = np.array(heard_from(folder, str(data / "radio/athena-p1041.tsv"), source)["samples_uv"])
    # The capture holds 1924 blocks of two samples.
    assert samples_uv.shape == (5, 3848) and not np.isnan(samples_uv).any()


@pytest.mark.parametrize("lost", [[], [3, *range(200, 500)]])
def test_a_unicorn(folder, lost):
    expect(heard_from(folder, "unicorn", {"name": "brainflow:unicorn"}, lost), waves_uv(8), lost, 1e-4)


def test_a_library_for_another_processor_is_explained(tmp_path):
    library = copy_brainflow(tmp_path, stand_ins={}) / "brainflow/lib/libBoardController.so"
    with library.open("r+b") as file:
        file.seek(18)
        file.write((183).to_bytes(2, "little"))  # ELF's number for AArch64
    assert "library cannot be loaded" in heard_from(tmp_path, "nothing", {"name": "brainflow:synthetic"})["error"]


def test_a_missing_adapter_and_a_missing_library_are_told_apart(folder, tmp_path):
    muse = {"name": "brainflow:muse_2"}
    assert "no Bluetooth adapter" in heard_from(folder, "no adapter", muse)["error"]
    error = heard_from(copy_brainflow(tmp_path, stand_ins={}), "nothing", muse)["error"]
    assert "libdbus" in error
    assert "failed to load" in error.lower()
