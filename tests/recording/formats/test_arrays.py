import pickle

import numpy as np
import pytest
from scipy.io import savemat

from bci_online.errors import InputError
from bci_online.recording.read import Hints, read_recording
from bci_online.recording.recording import Annotation
from bci_online.signals.channels import Signal
from tests.recording.made_up import noise_uv

SAMPLES_UV = noise_uv(3, 1000)
ROWS = np.arange(1000)


@pytest.fixture(params=["a.mat", "a.npz"])
def save(request, tmp_path):
    def save(**variables):
        path = tmp_path / request.param
        savemat(path, variables) if path.suffix == ".mat" else np.savez(path, **variables)
        return path

    return save


@pytest.mark.parametrize("array", [SAMPLES_UV, SAMPLES_UV.T / 1e6, SAMPLES_UV[None]], ids=["rows", "columns", "3-D"])
def test_a_plain_array_is_read_either_way_round(save, tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    for path in (save(X=array), tmp_path / "a.npy"):
        np.testing.assert_allclose(read_recording(path, Hints(250)).samples_uv, SAMPLES_UV)
        with pytest.raises(InputError, match="--rate"):
            read_recording(path)


def test_the_variables_beside_an_array_say_what_it_lacks(save):
    beside = {"fs": 250, "unit": "mV", "ch_names": ["O1", "Oz", "PO10"], "trig": 4 * (ROWS == 500)}
    recording = read_recording(save(y=SAMPLES_UV.T / 1000, output=SAMPLES_UV[0], **beside))
    assert recording.signal == Signal(250, ("O1", "Oz", "PO10"))
    np.testing.assert_allclose(recording.samples_uv, SAMPLES_UV)
    assert recording.annotations == (Annotation(2, 0, "4"),)


def test_rows_that_are_a_clock_and_a_trigger_are_used_as_such(save):
    recording = read_recording(save(y=np.vstack([ROWS / 250, SAMPLES_UV, ROWS // 500])))
    assert recording.signal == Signal(250, ("1", "2", "3"))
    assert recording.annotations == (Annotation(2, 2, "1"),)


def test_a_vector_for_each_electrode_is_one_recording(save):
    recording = read_recording(save(t=ROWS / 250, O1=SAMPLES_UV[0], O2=SAMPLES_UV[1]))
    assert recording.signal == Signal(250, ("O1", "O2"))


def test_the_fields_of_a_struct_are_variables_too(tmp_path):
    places = np.array([("O1",), ("Oz",), ("O2",)], [("labels", object)])
    savemat(tmp_path / "a.mat", {"EEG": {"data": SAMPLES_UV, "srate": 128.0, "chanlocs": places}})
    assert read_recording(tmp_path / "a.mat").signal == Signal(128, ("O1", "Oz", "O2"))


def test_each_cell_is_a_run_with_its_own_rate_and_labels(tmp_path):
    runs = [{"X": SAMPLES_UV, "fs": 125 * n, "trig": 4 * n * (ROWS == 500)} for n in (1, 2)]
    savemat(tmp_path / "a.mat", {"data": np.array(runs, object)})
    recording = read_recording(tmp_path / "a.mat", Hints(stream="data.2.X"))
    assert (recording.signal.rate_hz, recording.annotations) == (250, (Annotation(2, 0, "8"),))


def test_of_several_arrays_the_largest_is_read_aloud_and_another_can_be_chosen(save, caplog):
    path = save(first=SAMPLES_UV[:2], second=SAMPLES_UV)
    assert len(read_recording(path, Hints(250)).samples_uv) == 3
    assert '"first" (2 x 1000). --stream' in caplog.text
    assert len(read_recording(path, Hints(250, stream="first")).samples_uv) == 2
    with pytest.raises(InputError, match='Did you mean "first"'):
        read_recording(path, Hints(250, stream="frist"))


def test_a_brainflow_board_s_rows_are_known_in_an_array_too(tmp_path):
    rows = np.zeros((24, 1000))
    rows[0], rows[1:9], rows[9:12], rows[22] = ROWS % 256, noise_uv(8, 1000), SAMPLES_UV / 100, 1.7e9 + ROWS / 250
    np.save(tmp_path / "a.npy", rows)
    np.testing.assert_array_equal(read_recording(tmp_path / "a.npy").samples_uv, rows[1:9])


@pytest.mark.parametrize(
    ("array", "message"), [(np.ones((4, 3, 500)), "3 dimensions"), ("text", "no array of numbers")]
)
def test_what_is_no_run_of_samples_is_refused_for_its_true_reason(save, array, message):
    with pytest.raises(InputError, match=message):
        read_recording(save(X=array))


def test_matlab_s_newest_format_is_refused_with_the_way_out(tmp_path):
    (tmp_path / "a.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" + bytes(400))
    with pytest.raises(InputError, match="-v7"):
        read_recording(tmp_path / "a.mat")


class MakesAFile:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "renamed.npy", "a.pkl"])
def test_a_pickle_is_never_loaded(tmp_path, name):
    array = np.array([MakesAFile(tmp_path / "loaded")] * 2)
    if name.startswith("a.np"):
        (np.save if name == "a.npy" else np.savez)(tmp_path / name, array)
    else:
        (tmp_path / name).write_bytes(pickle.dumps(array))
    with pytest.raises(InputError, match=r"could run code|format's header"):
        read_recording(tmp_path / name, Hints(250))
    assert not (tmp_path / "loaded").exists()
