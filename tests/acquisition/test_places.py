import math

import pytest

from bci_online.signals.places import place_of


@pytest.mark.parametrize(
    ("name", "from_crown", "clockwise_deg"),
    [("Fp1", 0.8, -18), ("Fp2", 0.8, 18), ("C3", 0.4, -90), ("P8", 0.8, 126), ("O1", 0.8, -162), ("Cz", 0, 0)],
)
def test_places_agree_with_the_percentages_of_the_ten_twenty_system(name, from_crown, clockwise_deg):
    angle = math.radians(clockwise_deg)
    assert math.dist(place_of(name), (from_crown * math.sin(angle), from_crown * math.cos(angle))) < 0.06


def test_any_spelling_has_its_place_and_other_names_have_none():
    assert place_of("EEG OZ-REF") == place_of("Oz") != place_of("T5") == place_of("P7")
    assert [place_of(name) for name in ("1", "AUX", "")] == [None] * 3
