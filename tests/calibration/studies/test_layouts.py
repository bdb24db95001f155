import gzip
import struct

import numpy as np
import pytest
from scipy.io import savemat

from bci_online.errors import InputError
from bci_online.recording.read import Hints
from calibration.studies.layouts import read_study_file

GRAZ_LABELS = ["EEG-Fz", *["EEG"] * 6, "EEG-C3", "EEG", "EEG-Cz", "EEG", "EEG-C4", *["EEG"] * 7, "EEG-Pz", "EEG", "EEG"]


def read(path):
    return read_study_file(path, Hints())


def cues(recording):
    return [(note.onset_s, note.duration_s, note.text) for note in recording.annotations]


def write_graz_gdf(path, codes):
    """GDF 2 at 250 Hz, a tenth of a microvolt a count: a trial every 8 s, with its cue 2 s in."""
    labels, seconds = [*GRAZ_LABELS, "EOG-left", "EOG-central", "EOG-right"], 8 * len(codes)
    counts = np.random.default_rng(0).integers(-200, 200, (seconds, 25, 250)).astype("<i2")
    fixed = b"GDF 1.99".ljust(184, b"\0") + struct.pack("<H50xqIIH2x", 26, seconds, 1, 1, 25)
    fields = [("80x",), ("6x",), ("H", 4275), ("d", -100), ("d", 100), ("d", -1000), ("d", 1000), ("68x",)]
    fields += [("f", 100), ("f", 0.5), ("f", 50), ("i", 250), ("i", 3), ("32x",)]
    channels = b"".join(label.encode().ljust(16) for label in labels)
    channels += b"".join(25 * struct.pack(f"<{form}", *value) for form, *value in fields)
    events = [e for n, code in enumerate(codes) for e in ((2000 * n + 1, 768, 1875), (2000 * n + 501, code, 313))]
    places, kinds, lengths = np.array(events).T
    table = b"\3" + len(events).to_bytes(3, "little") + struct.pack("<f", 250)
    columns = places.astype("<u4"), kinds.astype("<u2"), np.zeros(len(events), "<u2"), lengths.astype("<u4")
    path.write_bytes(fixed + channels + counts.tobytes() + table + b"".join(column.tobytes() for column in columns))
    return counts


def test_competition_iv_training_gdf(tmp_path):
    counts = write_graz_gdf(tmp_path / "A01T.gdf", [772, 769, 771, 770])
    recording = read(tmp_path / "A01T.gdf")
    assert cues(recording) == [(2, 4, "tongue"), (10, 4, "left"), (18, 4, "feet"), (26, 4, "right")]
    assert recording.signal.rows(["Fz", "FC3", "C3", "Cz", "C4", "Pz", "POz"]) == [0, 1, 7, 9, 11, 19, 21]
    np.testing.assert_allclose(recording.samples_uv[7, :250], counts[0, 7] / 10, atol=1e-6)


@pytest.mark.parametrize("folder", [".", "true_labels"])
def test_competition_iv_evaluation_gdf_needs_its_labels(tmp_path, folder):
    write_graz_gdf(tmp_path / "A01E.gdf", [783, 783])
    with pytest.raises(InputError, match=r"A01E\.mat, beside it"):
        read(tmp_path / "A01E.gdf")
    (tmp_path / folder).mkdir(exist_ok=True)
    savemat(tmp_path / folder / "A01E.mat", {"classlabel": [[3], [1]]})
    assert cues(read(tmp_path / "A01E.gdf")) == [(2, 4, "feet"), (10, 4, "left")]
    with pytest.raises(InputError, match="only labels"):
        read(tmp_path / folder / "A01E.mat")


def test_competition_iv_as_matlab_runs(tmp_path):
    runs = np.empty((1, 2), object)
    runs[0, 0] = {"X": np.zeros((1000, 25)), "trial": np.empty((0, 0)), "y": np.empty((0, 0)), "fs": 250}
    runs[0, 1] = {"X": np.ones((4000, 25)), "trial": [[1], [2001]], "y": [[2], [4]], "fs": 250}
    savemat(tmp_path / "A01T.mat", {"data": runs})
    recording = read(tmp_path / "A01T.mat")
    assert cues(recording) == [(6, 4, "right"), (14, 4, "tongue")]
    assert recording.samples_uv.shape == (25, 5000)


def test_competition_iii_training_and_test_sets(tmp_path):
    trials = np.random.default_rng(0).normal(size=(3, 64, 3000))
    savemat(tmp_path / "Competition_train.mat", {"X": trials, "Y": [[1], [-1], [1]]})
    recording = read(tmp_path / "Competition_train.mat")
    assert cues(recording) == [(0, 3, "tongue"), (3, 3, "finger"), (6, 3, "tongue")]
    (row,) = recording.signal.rows(["38"])
    np.testing.assert_allclose(recording.samples_uv[row, 3000:6000], trials[1, 37] - trials[1, 37].mean(), atol=1e-5)

    with gzip.open(tmp_path / "Competition_test.mat.gz", "wb", 1) as file:
        savemat(tmp_path / "plain.mat", {"X": trials[:2]})
        file.write((tmp_path / "plain.mat").read_bytes())
    with pytest.raises(InputError, match=r"true_labels\.txt"):
        read(tmp_path / "Competition_test.mat.gz")
    (tmp_path / "true_labels.txt").write_bytes(b" -1.0000000e+00\r\n  1.0000000e+00\r\n")
    assert cues(read(tmp_path / "Competition_test.mat.gz")) == [(0, 3, "finger"), (3, 3, "tongue")]


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("5F-SubjectA-160405-5St-SGLHand.mat", ["thumb", "little"]),
        ("NoMT-SubjectH-160628-0St-NoMotor.mat", ["passive", "passive"]),
        ("HaLT-SubjectJ-161121-6St-LRHandLegTongue.mat", ["left", "tongue"]),
    ],
)
def test_kayas_markers_mean_what_the_paradigm_says(tmp_path, name, labels):
    marker = np.repeat([99, 0, 1, 0, 0, 5, 0, 92], 200).astype(np.uint8)[:, None]
    record = {"id": "x", "nS": 1600, "sampFreq": 200, "marker": marker, "data": np.tile(np.arange(22.0), (1600, 1))}
    savemat(tmp_path / name, {"o": record})
    recording = read(tmp_path / name)
    assert cues(recording) == [(2, 1, labels[0]), (5, 1, labels[1])]
    assert len(recording.signal.channels) == 19
    assert recording.samples_uv[recording.signal.rows(["C3", "F7", "Pz"]), 0].tolist() == [4, 12, 20]


@pytest.mark.parametrize(
    ("name", "variables", "message"),
    [
        ("5F-SubjectA.mat", {"o": {"sampFreq": 200, "nS": 1}}, "not whole"),
        ("mine.mat", {"o": {"sampFreq": 200, "nS": 1}}, "published name"),
        ("train.mat", {"X": np.zeros((2, 3, 40)), "Y": [1, 2]}, "-1 or 1"),
    ],
)
def test_a_broken_layout_is_refused_with_its_cause(tmp_path, name, variables, message):
    savemat(tmp_path / name, variables)
    with pytest.raises(InputError, match=message):
        read(tmp_path / name)


@pytest.mark.parametrize("name", ["a.mat", "a.mat.gz"])
def test_a_file_with_a_type_that_would_crash_scipy_is_refused(tmp_path, name):
    savemat(tmp_path / "whole.mat", {"o": {"data": np.zeros((2, 100))}})
    data = (tmp_path / "whole.mat").read_bytes().replace(struct.pack("=II", 9, 1600), struct.pack("=II", 200, 1600))
    (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    with pytest.raises(InputError, match="is damaged"):
        read(tmp_path / name)
