"""Each kind of file among the public recordings, against what its tool documents and another reader finds."""

import edfio
import mne
import numpy as np
import pytest
import pyxdf

from bci_online.errors import InputError
from bci_online.recording.read import Hints, describe, read_recording

EXOSKELETON = "formats/exoskeleton/record-[2012.07.06-19.02.16]"
OPENBCI = "formats/openbci/OpenBCI{}-blinks-jawClench-alpha.txt"


def by_mne(path):
    return 1e6 * mne.io.read_raw(path, verbose="error").get_data([0])[0]


def by_edfio(path):
    return (edfio.read_bdf if path.suffix == ".bdf" else edfio.read_edf)(path).signals[0].data


def by_pyxdf(path):
    return next(s for s in pyxdf.load_xdf(path)[0] if s["info"]["type"] == ["EEG"])["time_series"][:, 0]


def column(number, skip, delimiter=","):
    return lambda path: np.loadtxt(path, delimiter=delimiter, skiprows=skip, usecols=number)


def avi_table(path):
    return 1e6 * np.loadtxt(path.with_name("Sub1_1_multitarget_EEG.dat"), delimiter=",").T.ravel()


# The file, its rate, channels and annotations, and its first channel in microvolts.
FILES = [
    ("formats/brainflow/BrainFlow-RAW_test.csv", 125, 16, 0, column(1, 0, "\t")),
    ("formats/brainvision/test.vhdr", 1000, 26, 13, by_mne),
    ("formats/edf/S001R04.edf", 160, 64, 30, by_edfio),
    ("formats/edf/subsecond_starttime.edf", 512, 3, 2, by_edfio),
    ("formats/edf/test.bdf", 2048, 72, 1, by_edfio),
    ("formats/edf/test.edf", 512, 138, 19, by_edfio),
    ("formats/edf/test_utf8_annotations.edf", 200, 11, 2, by_edfio),
    (f"{EXOSKELETON}.gdf", 256, 8, 97, by_mne),
    (f"{EXOSKELETON}_raw.fif", 256, 8, 32, by_mne),
    ("formats/mind-monitor/museS_monitor1.csv", 1, 4, 0, column(21, 1)),
    (OPENBCI.format("-sampleData-1"), 250, 8, 0, column(1, 6)),
    (OPENBCI.format("_GUI-v5"), 250, 8, 0, column(1, 5)),
    (OPENBCI.format("_GUI-v6"), 250, 8, 0, column(1, 5)),
    ("formats/unicorn/UnicornRecorder_04_07_2025_17_43_41.bdf", 250, 8, 0, lambda path: by_mne(path) / 1e6),
    ("formats/unicorn/UnicornRecorder_20210125_145138.csv", 250, 8, 0, column(0, 1)),
    ("formats/xdf/clock_resets.xdf", 100, 8, 175, by_pyxdf),
    ("formats/xdf/minimal.xdf", 10, 3, 8, by_pyxdf),
    ("blinks/eeglab/eeglab_data.set", 128, 32, 154, by_mne),
    ("ssvep/avi/Sub1_1_multitarget.mat", 512, 1, 10, avi_table),
    ("ssvep/avi/Sub1_1_multitarget_EEG.dat", 512, 1, 10, avi_table),
    ("ssvep/cygnus/all_targets_trial1.xdf", 500, 32, 13, by_pyxdf),
    ("ssvep/muse/data_2017-09-14-21.20.04.csv", 256, 5, 32, column(1, 1)),
]
REFUSED = {
    f"{EXOSKELETON}-eve.fif": "holds events and no EEG",
    "formats/xdf/empty_streams.xdf": "holds no EEG",
    "formats/xdf/minimal.xdf": "too few samples a second",
    "formats/xdf/clock_resets.xdf": "--unit",
    "formats/mind-monitor/museS_monitor1.csv": "too few samples a second",
    "turkish/sentence-collector.txt": "no table of numbers",
    "radio/athena-p1041.tsv": "holds no EEG",  # Bluetooth packets, for the driver
}


@pytest.mark.parametrize(("name", "rate_hz", "channels", "annotations", "first_uv"), FILES, ids=[f[0] for f in FILES])
def test_a_file_has_the_right_rate_channels_and_scale(data, name, rate_hz, channels, annotations, first_uv):
    recording = describe(data / name).recording
    assert (recording.signal.rate_hz, len(recording.signal.channels)) == (rate_hz, channels)
    assert len(recording.annotations) == annotations
    found_uv = recording.samples_uv[0]
    np.testing.assert_allclose(found_uv[~np.isnan(found_uv)], first_uv(data / name), rtol=1e-4, atol=1e-6)


def test_every_file_opens_for_decoding_or_is_refused_for_its_true_reason(data):
    for path in sorted(path for path in data.glob("*/**/*") if path.is_file()):
        if reason := REFUSED.get(path.relative_to(data).as_posix()):
            with pytest.raises(InputError, match=reason):
                read_recording(path)
        else:
            assert read_recording(path).duration_s >= 1, path


@pytest.mark.parametrize("ending", [".gdf", "_raw.fif"])
def test_the_exoskeleton_s_wrong_units_are_noticed_and_can_be_put_right(data, caplog, ending):
    read_recording(data / f"{EXOSKELETON}{ending}")
    assert "unlike EEG" in caplog.text
    found_uv = read_recording(data / f"{EXOSKELETON}{ending}", Hints(unit="mV")).samples_uv[0]
    converted_uv = by_edfio(data / "ssvep/exoskeleton/p01-1.edf")
    np.testing.assert_allclose(found_uv[: len(converted_uv)], converted_uv, atol=0.01)


def test_the_muse_s_extra_electrode_can_be_chosen_and_its_markers_are_codes(data):
    recording = read_recording(data / "ssvep/muse/data_2017-09-14-21.20.04.csv")
    assert recording.signal.rows(["Right AUX"]) == [4]
    assert {(note.text, note.duration_s) for note in recording.annotations} == {("1", 0), ("2", 0)}


def test_a_daisy_s_file_with_many_losses_is_as_long_as_its_timestamps_say(data, caplog):
    path = data / "formats/brainflow/BrainFlow-RAW_test.csv"
    assert read_recording(path).duration_s == pytest.approx(np.ptp(column(30, 0, "\t")(path)), abs=0.5)
    assert "true rate" not in caplog.text
