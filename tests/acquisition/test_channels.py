import pytest

from bci_online.errors import InputError
from bci_online.signals.channels import Signal, microvolts_per


@pytest.mark.parametrize("name", ["Oz", "OZ", "oz", "Oz..", " Oz ", "EEG Oz-REF", "EEG.Oz", "0z", "Oz:A1", "Oz (uV)"])
def test_a_channel_is_found_in_any_spelling(settings, name):
    signal = Signal(250, ("Cz", name, "EOG"))
    assert signal.posterior(settings.channels) == (name,)
    assert signal.rows(["oz"]) == [1]


def test_old_names_are_posterior_too(settings):
    assert Signal(250, ("T3", "T5", "T6", "C3")).posterior(settings.channels) == ("T5", "T6")


def test_the_frontal_channels_come_nearest_the_eyes_first(settings):
    assert Signal(250, ("F7", "AF3", "FP2.", "O1")).frontal(settings.channels) == ("FP2.", "AF3", "F7")


def test_a_frontal_channel_that_is_listed_twice_is_not_its_own_witness(settings):
    twice = settings.changed({"channels": {"frontal": ["Fp1", "FP1", "Fp2"]}}).channels
    assert Signal(250, ("Fp1", "Fp2")).frontal(twice) == ("Fp1", "Fp2")


def test_an_unknown_channel_gets_the_nearest_name():
    with pytest.raises(InputError, match=r'no channel "PO9z". Did you mean "POz"'):
        Signal(250, ("Fp1", "POz")).rows(["PO9z"])


@pytest.mark.parametrize(
    ("unit", "scale"), [("µV", 1), ("microvolts", 1), ("?V", 1), ("mV", 1e3), ("Volts", 1e6), ("g", None)]
)
def test_units(unit, scale):
    assert microvolts_per(unit) == scale
