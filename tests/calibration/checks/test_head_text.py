from bci_online.signals.places import place_of
from calibration.checks.head_text import head_text
from stimuli.scene import ElectrodeStatus


def drawn(**healths):
    return head_text(
        [ElectrodeStatus(name=name, health=health, place=place_of(name)) for name, health in healths.items()]
    )


def test_the_nose_is_up_the_left_is_left_and_health_needs_no_colour():
    text = drawn(O2="bad", O1="poor", Fp1="good", AUX="good")
    assert text.index("nose") < text.index("Fp1[+]") < text.index("O1[?]") < text.index("O2[!]") < text.index("back")
    assert text.isascii() and text.endswith("10-20 name: AUX.")


def test_without_known_names_there_is_no_head():
    assert drawn(E1="good", E2="bad") == ""


def test_in_a_crowd_no_good_electrode_hides_a_bad_one():
    head, _, _ = drawn(T5="bad", P7="good", Cz="good").rpartition("\n")
    assert (head.count("!"), head.count("+"), "Cz" in head) == (1, 1, False)
