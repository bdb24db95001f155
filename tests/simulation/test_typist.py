import unicodedata

import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from bci_online.errors import InputError
from bci_online.simulation.typist import Typist
from tests.apps.speller_user import User

pytestmark = pytest.mark.slow

LETTERS = {"tr": "ABCÇDEFGĞHIİJKLMNOÖPQRSŞTUÜVWXYZ", "en": "ABCDEFGHIJKLMNOPQRSTUVWXYZ"}
OTHERS = "0123456789.,?!':;-\"/()%+=@"
WORDS = ["BU", "VE", "O", "I", "GELİYORUM", "ALİ'NİN", "DON'T", "THE"]
SPELLERS = [("classic", n, "tr") for n in range(2, 7)] + [("classic", 6, "en")]
SPELLERS += [("predictive", 6, "tr"), ("predictive", 6, "en"), ("keyboard", 37, "tr"), ("keyboard", 37, "en")]
every_speller = pytest.mark.parametrize(("layout", "n_targets", "language"), SPELLERS)


def texts(language):
    words = [word for word in WORDS if language == "tr" or word.isascii()]
    pieces = st.one_of(st.text(LETTERS[language], max_size=6), st.sampled_from(OTHERS), st.sampled_from(words))
    return st.lists(pieces | st.just(" "), max_size=10).map(lambda parts: " ".join("".join(parts).split()))


@every_speller
@hypothesis_settings(max_examples=40)
@given(data=st.data(), wrong=st.sampled_from([0, 0.15]), seed=st.integers(0, 1000))
def test_any_text_can_be_typed_from_any_state_with_or_without_mistakes(
    settings, layout, n_targets, language, data, wrong, seed
):
    user = User(settings, n_targets, layout=layout, language=language)
    goal = data.draw(texts(language))
    typist = Typist(goal, user.settings)
    for _ in range(2):
        user.select(*data.draw(st.lists(st.integers(0, n_targets - 1) | st.just(n_targets - 1), max_size=15)))
        assert user.follow(typist, wrong, seed) == goal
    assert all(len(box) <= 7 for box in user.labels)


def leave_pages(user):
    user.wait(6 * user.settings.speller.look_away_s)
    user.wake()
    if ("Back",) in user.labels:
        user.press("Back")


@pytest.mark.parametrize("layout", ["classic", "predictive"])
@hypothesis_settings(max_examples=150)
@given(boxes=st.lists(st.integers(0, 5) | st.just(5), min_size=1, max_size=25))
def test_any_selection_can_be_undone_by_gaze(settings, layout, boxes):
    user = User(settings, layout=layout)
    user.type("SU VE")
    user.select(*boxes[:-1])
    user.wake()
    before, was_undo = (user.scene.text, user.scene.pending), user.labels[boxes[-1]] == ("↶",)
    user.select(boxes[-1])
    leave_pages(user)
    if (user.scene.text, user.scene.pending) != before:
        to_menu = ["…", "☰"] if "…" in user.labels[5] else ["☰"]
        user.press(*([*to_menu, "Edit", "↷"] if was_undo else ["↶"]))
    assert (user.scene.text, user.scene.pending) == before


@pytest.mark.parametrize(("goal", "selections"), [("ANNE", 8), ("BABA", 8), ("HELLO", 10), ("ÇĞİI ÖŞÜ", 16)])
def test_the_classic_layout_costs_two_selections_a_symbol(settings, goal, selections):
    user = User(settings)
    assert (user.type(goal), user.selections) == (goal, selections)


@pytest.mark.parametrize("layout", ["classic", "predictive"])
@pytest.mark.parametrize("mistake", ["Clear", "⌫ word"])
def test_lost_text_is_undone_and_not_typed_again(settings, layout, mistake):
    user = User(settings, layout=layout)
    user.type("GÜNAYDIN ÖĞRETMENİM")
    typist = Typist("GÜNAYDIN ÖĞRETMENİM BEN", user.settings)
    typist.next_box(user.scene)
    user.press("☰", "Edit", mistake)
    user.select(typist.next_box(user.scene))
    user.select(typist.next_box(user.scene))
    assert user.app.text == "GÜNAYDIN ÖĞRETMENİM"


def test_the_goal_is_the_text_as_it_will_come_out(settings):
    text = unicodedata.normalize("NFD", " Işık için\r\n\tkâğıt,  millî\u00a0sükût ’ ")
    assert Typist(text, settings).goal == "IŞIK İÇİN KAĞIT, MİLLİ SÜKUT '"


def test_a_character_without_a_key_is_named(settings):
    with pytest.raises(InputError, match=r"'€' \(U\+20AC\), in 'ON €'"):
        Typist("on €", settings)
