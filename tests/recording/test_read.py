import edfio
import mne
import numpy as np
import pytest
from scipy.io import savemat

from bci_online.errors import InputError
from bci_online.recording.read import Hints, describe, read_recording
from bci_online.recording.recording import Annotation
from bci_online.signals.channels import Signal
from tests.recording.made_up import noise_uv

SAMPLES_UV = noise_uv(2, 1000)


def bare_table(tmp_path, scale=1.0):
    np.savetxt(tmp_path / "bare.csv", SAMPLES_UV.T * scale, delimiter=",")
    return tmp_path / "bare.csv"


def edf(tmp_path, *signals, notes=()):
    made = [edfio.EdfSignal(values, 250, label=label, physical_dimension=unit) for label, unit, values in signals]
    edfio.Edf(made, annotations=[edfio.EdfAnnotation(*note) for note in notes]).write(tmp_path / "a.edf")
    return tmp_path / "a.edf"


def test_a_rate_that_cannot_be_known_is_asked_for_by_its_flag(tmp_path):
    with pytest.raises(InputError, match="--rate"):
        read_recording(bare_table(tmp_path))
    assert np.isnan(describe(bare_table(tmp_path)).recording.signal.rate_hz)


@pytest.mark.parametrize("scale", [1, 1e-6])
def test_a_unit_that_the_size_shows_is_taken_aloud(tmp_path, caplog, scale):
    recording = read_recording(bare_table(tmp_path, scale), Hints(250))
    np.testing.assert_allclose(recording.samples_uv, SAMPLES_UV)
    assert recording.signal.channels == ("1", "2")
    assert "--unit" in caplog.text and "--names" in caplog.text


def test_a_unit_that_the_size_does_not_show_is_asked_for_by_its_flag(tmp_path, caplog):
    with pytest.raises(InputError, match="--unit"):
        read_recording(bare_table(tmp_path, 1e-3), Hints(250))
    caplog.clear()
    recording = read_recording(bare_table(tmp_path, 1e-3), Hints(250, "mV", ("O1", "O2")))
    np.testing.assert_allclose(recording.samples_uv, SAMPLES_UV)
    assert (recording.signal, caplog.text) == (Signal(250, ("O1", "O2")), "")


def test_names_must_be_as_many_as_the_channels(tmp_path):
    with pytest.raises(InputError, match=r"gives 1 names.*has 2 channels"):
        read_recording(bare_table(tmp_path), Hints(250, names=("Oz",)))


def test_a_stated_unit_yields_to_the_flag_only_where_it_cannot_be_right(tmp_path, caplog):
    right = read_recording(edf(tmp_path, ("Oz", "uV", SAMPLES_UV[0])), Hints(unit="V"))
    assert "--unit V is not used" in caplog.text
    wrong = read_recording(edf(tmp_path, ("Oz", "uV", SAMPLES_UV[0] / 1000)), Hints(unit="mV"))
    np.testing.assert_allclose([right.samples_uv[0], wrong.samples_uv[0]], [SAMPLES_UV[0]] * 2, atol=0.01)


def test_another_rate_keeps_annotations_on_their_samples(tmp_path):
    recording = read_recording(edf(tmp_path, ("Oz", "uV", SAMPLES_UV[0]), notes=[(2, 1, "13Hz")]), Hints(500))
    assert recording.annotations == (Annotation(1, 0.5, "13Hz"),)


def test_edf_gives_only_its_eeg_in_microvolts_whatever_each_unit(tmp_path):
    eeg = SAMPLES_UV[0]
    path = edf(
        tmp_path,
        *(("O1", "uV", eeg), ("Oz", "mV", eeg / 1e3), ("O2", "?V", eeg), ("Pz", "UV", eeg)),
        *(("GYROX", "deg/s", eeg), ("ECG I", "uV", eeg), ("Marker", "uV", 3.0 * (np.arange(1000) == 500))),
    )
    recording = read_recording(path)
    assert recording.signal.channels == ("O1", "Oz", "O2", "Pz")
    np.testing.assert_allclose(recording.samples_uv, [eeg] * 4, atol=0.01)
    assert recording.annotations == (Annotation(2, 0, "3"),)


def test_edf_annotations_from_turkish_windows_keep_their_letters(tmp_path):
    path = edf(tmp_path, ("Oz", "uV", SAMPLES_UV[0]), notes=[(1, None, "XXXX")])
    path.write_bytes(path.read_bytes().replace(b"XXXX", "ışık".encode("cp1254")))
    assert read_recording(path).annotations == (Annotation(1, 0, "ışık"),)


def test_a_stray_byte_in_one_edf_annotation_spoils_no_other(tmp_path):
    path = edf(tmp_path, ("Oz", "uV", SAMPLES_UV[0]), notes=[(1, None, "göz açık"), (2, None, "sonX")])
    path.write_bytes(path.read_bytes().replace(b"sonX", b"son\xe9"))
    assert [note.text for note in read_recording(path).annotations] == ["göz açık", "soné"]


def test_a_cut_edf_opens_with_a_warning(tmp_path, caplog):
    path = edf(tmp_path, ("Oz", "uV", SAMPLES_UV[0]))
    path.write_bytes(path.read_bytes()[:-100])
    assert read_recording(path).duration_s == 3
    assert "3 of the 4 records" in caplog.text


def test_a_cropped_fif_counts_its_annotations_and_the_events_beside_it_from_its_first_sample(tmp_path):
    raw = mne.io.RawArray(SAMPLES_UV / 1e6, mne.create_info(["Oz", "EOG"], 250, ["eeg", "eog"]), first_samp=500)
    raw.set_annotations(mne.Annotations([1], [2], ["13Hz"])).save(tmp_path / "a_raw.fif")
    mne.write_events(tmp_path / "a-eve.fif", np.array([[1000, 0, 4]]))
    recording = read_recording(tmp_path / "a_raw.fif")
    assert recording.signal.channels == ("Oz",)
    assert recording.annotations == (Annotation(1, 2, "13Hz"), Annotation(2, 0, "4"))


@pytest.mark.parametrize("field", ["AmpSamplingFrequency", "AmpSamlingFrequency"])
def test_the_avi_set_s_trials_are_joined_end_to_end(tmp_path, field):
    savemat(tmp_path / "a.mat", {"Data": {"EEG": SAMPLES_UV.T / 1e6, "TargetFrequency": [8.2, 6], field: 500}})
    recording = read_recording(tmp_path / "a.mat")
    assert recording.signal == Signal(500, ("Oz",))
    np.testing.assert_allclose(recording.samples_uv, [SAMPLES_UV.ravel()])
    assert recording.annotations == (Annotation(0, 2, "8.2Hz"), Annotation(2, 2, "6Hz"))


@pytest.mark.parametrize(
    "suffix", [".edf", ".bdf", ".gdf", ".fif", ".vhdr", ".set", ".mat", ".npy", ".cnt", ".xdf", ".eeg", ".csv"]
)
@pytest.mark.parametrize("data", [b"", b"Not found\n", bytes(range(256)) * 20], ids=["empty", "text", "binary"])
def test_a_file_that_is_not_what_its_name_says_gets_one_line_that_names_it(tmp_path, suffix, data):
    (tmp_path / f"wrong{suffix}").write_bytes(data)
    with pytest.raises(InputError, match=r"\A.*wrong\..*\Z"):
        read_recording(tmp_path / f"wrong{suffix}")


def test_a_mistyped_name_gets_the_nearest_one_and_a_folder_is_called_a_folder(tmp_path):
    bare_table(tmp_path)
    with pytest.raises(InputError, match=r'Did you mean "bare\.csv"'):
        read_recording(tmp_path / "bar.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_recording(tmp_path)
