import pytest

from bci_online.events import Gap, Keep, Prior, Switch
from devices.errors import DeviceInputError
from tests.apps.speller_user import User

both_layouts = pytest.mark.parametrize("layout", ["classic", "predictive"])


def test_the_classic_layout_is_six_by_six_with_every_turkish_letter(settings):
    labels = User(settings).labels
    assert [len(box) for box in labels] == [6] * 6
    assert {label for box in labels for label in box} == set("ABCÇDEFGĞHIİJKLMNOÖPRSŞTUÜVYZQWX␣⌫↶☰")


def test_the_first_selection_spreads_a_box_and_the_second_types(settings):
    user = User(settings)
    user.select(0)
    assert (user.labels, user.app.text) == ([(letter,) for letter in "ABCÇDE"], "")
    user.select(3)
    assert (user.labels[0], user.app.text) == (tuple("ABCÇDE"), "Ç")


def test_looking_away_undoes_a_first_selection(settings):
    user = User(settings, look_away_s=12)
    home = user.labels
    user.select(2)
    user.wait(11.75)
    assert user.labels != home
    user.wait(0.25)
    assert user.labels == home


@pytest.mark.parametrize("interruption", [Gap(0), Switch(0, False)])
def test_time_in_a_gap_or_switched_off_is_not_looking_away(settings, interruption):
    user = User(settings)
    user.select(2)
    user.wait(6)
    user.app.handle(interruption)
    user.time += 600
    user.wait(4)
    assert user.labels[0] == ("J",)
    user.wait(0.25)
    assert user.labels[0] == tuple("ABCÇDE")


@pytest.mark.parametrize(
    ("layout", "n_targets"), [("classic", 1), ("classic", 7), ("predictive", 5), ("predictive", 7)]
)
def test_a_number_of_targets_that_the_layout_cannot_use_is_refused(settings, layout, n_targets):
    with pytest.raises(DeviceInputError, match=f"targets, not {n_targets}"):
        User(settings, n_targets, layout=layout)


@pytest.mark.slow
@both_layouts
def test_a_letter_or_a_word_is_deleted_by_gaze(settings, layout):
    user = User(settings, layout=layout)
    user.type("SU VER 12")
    user.press("⌫", "Back")
    assert user.app.text == "SU VER 1"
    user.press(*["☰", "Edit", "⌫ word"] * 2)
    assert user.app.text == "SU "


@both_layouts
def test_clearing_is_undone_at_once_or_after_more_typing(settings, layout):
    user = User(settings, layout=layout)
    user.type("BU BİR")
    user.press("☰", "Edit", "Clear")
    assert user.shown == ""
    user.press("↶")
    assert user.app.text == "BU BİR"
    user.press("☰", "Edit", "Clear")
    user.type("EV")
    user.press("☰", "History", "“BU BİR”", "Add to the text")
    assert user.app.text == "EV BU BİR"


def test_many_phrases_get_a_page_of_their_own(settings):
    user = User(settings, phrases=[f"ışık {number}" for number in range(36)])
    user.press("☰", "Phrases", "“IŞIK 35”")
    assert user.app.text == "IŞIK 35"


def test_blinks_undo_the_last_selection_and_delete(settings):
    user = User(settings)
    user.type("ABC")
    user.select(1)
    user.blink("undo")
    assert (user.app.text, user.labels[0]) == ("ABC", tuple("ABCÇDE"))
    user.blink("delete")
    assert user.app.text == "AB"
    user.blink("undo")
    assert user.app.text == "ABC"
    user.blink(None)
    assert user.app.text == "ABC"


def test_the_screen_language_words_the_keys(settings):
    user = User(settings.changed({"screen": {"language": "tr"}}), language="en")
    user.press("☰")
    assert user.labels[:3] == [("Yes",), ("No",), ("Call",)]
    assert {"Seslendir", "Dinlen"} <= set(user.labels[3])


def test_the_boxes_are_a_setting(settings):
    user = User(settings, boxes=["aeiı", "nrl", "kdm", "é", "12", "␣☰"])
    assert user.labels[0] == tuple("AEİI")
    assert user.type("annem é 2", wrong=0.2) == "ANNEM É 2"


@pytest.mark.parametrize(
    ("layout", "boxes", "fault"),
    [
        ("classic", ["AB", "C☰"], "2 boxes, not 6"),
        ("classic", ["ABCDEFG", "H", "I", "J", "K", "☰"], "7 symbols"),
        ("classic", ["A", "a", "I", "J", "K", "☰"], '"A" is there 2 times'),
        ("classic", ["A", "B", "C", "D", "E", "F"], "menu could not be reached"),
        ("predictive", ["A", "B", "C", "D", "E1"], "'1' cannot be a letter"),
    ],
)
def test_boxes_that_cannot_work_are_refused_with_the_reason(settings, layout, boxes, fault):
    with pytest.raises(DeviceInputError, match=fault):
        User(settings, layout=layout, boxes=boxes)


def kept(user):
    return [item.selected_at for item in user.inputs if isinstance(item, Keep)]


def test_selections_are_kept_once_three_more_letters_follow(settings):
    user = User(settings)
    user.type("ANN")
    assert kept(user) == []
    user.type("ANNEM")
    assert kept(user) == [3, 6, 9, 12]


def test_selections_that_were_taken_back_are_never_kept(settings):
    user = User(settings)
    user.press("Z", "⌫", "Y", "↶")
    user.select(4)
    user.wait(10)
    corrected_at = user.time
    user.type("ANNEM")
    assert kept(user) == [corrected_at + 3 * step for step in (1, 2, 3, 4)]


@pytest.mark.slow
def test_taps_are_not_kept_until_their_word_is_chosen(settings):
    user = User(settings, layout="predictive")
    user.tap("TEŞEKKÜR")
    assert kept(user) == []
    user.press("TEŞEKKÜR")
    assert kept(user) == [3, 6, 9, 12, 15, 18]


def test_the_classic_layout_favours_no_box(settings):
    user = User(settings)
    user.type("MERHABA, 12 DÜNYA")
    assert not any(isinstance(item, Prior) for item in user.inputs)
