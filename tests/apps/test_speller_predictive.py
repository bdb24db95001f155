import math

import pytest

from bci_online.events import Prior
from bci_online.simulation.typist import Typist
from devices.speller.language.wordlist import word_list
from tests.apps.speller_user import User

FLAT = pytest.approx([1 / 6] * 6)


@pytest.fixture
def user(settings):
    return User(settings, layout="predictive")


def priors(user):
    return [item.probabilities for item in user.inputs if isinstance(item, Prior)]


def test_letters_and_undo_keep_their_places(user):
    for letter in "PSİKOFİZYOLOJİK":
        user.tap(letter)
        assert ["".join(box) for box in user.labels[:5]] == ["ABCÇDE", "FGĞHIİ", "JKLMNO", "ÖPQRSŞT", "UÜVWXYZ"]
        user.select(5)
        assert user.labels[4] == ("↶",)
        user.wait(10)


def test_a_common_word_is_offered_before_its_end(user):
    user.tap("TEŞE")
    user.press("TEŞEKKÜRLER")
    assert (user.app.text, user.scene.pending, user.selections) == ("TEŞEKKÜRLER", " ", 6)


def test_the_offered_words_can_be_read_without_looking_at_their_box(user):
    user.tap("TEŞE")
    assert [word.strip() for word in user.scene.message.split("·")] == list(user.labels[5][:4])


def test_a_space_comes_between_words_but_not_before_a_mark(user):
    user.press("BU", "☰", ",")
    user.tap("BİR")
    user.press("BİR", "☰", "123", "3", ".", "5")
    assert user.app.text == "BU, BİR 3.5"


@pytest.mark.parametrize("word", ["YASTIKLARIMIZDAN", "GÖZLÜKLERİNİZİ", "UYUYAMIYORSUNUZ", "KOLTUĞUMUZU"])
def test_a_word_in_no_list_is_built_from_a_stem_and_an_ending(user, word):
    assert word not in word_list("tr")
    user.tap(word)
    offered = user.labels[5]
    user.press("…")
    assert word in offered + user.labels[0] + user.labels[1]


@pytest.mark.parametrize(("word", "ending", "discordant"), [("KİTAP", "-LAR", "Eİ"), ("GÖZ", "-LER", "AIU")])
def test_the_menu_offers_endings_in_harmony_with_the_last_word(user, word, ending, discordant):
    user.type(word)
    user.press("☰", "Edit")
    assert not set(discordant) & set("".join(user.labels[4]))
    chosen = next(label for label in user.labels[4] if label.startswith(ending))
    user.press(chosen)
    assert user.app.text == word + chosen[1:]


def test_any_word_can_be_spelt_out(user):
    user.tap("QĞX")
    user.press("…", "Spell", "Q", "Ğ", "X", "QĞX")
    assert user.shown == "QĞX "


def test_a_blink_undoes_a_spelt_letter(user):
    user.tap("QĞX")
    user.press("…", "Spell", "S")
    user.blink("undo")
    assert (user.app.text, len(user.scene.pending)) == ("", 3)


def test_a_word_spelt_once_is_offered_and_takes_endings(user):
    user.type("ZOMPUR VE")
    assert "ZOMPUR" in user.tap("ZOM")
    user.tap("PURLARDAN")
    assert "ZOMPURLARDAN" in user.labels[5]


def test_a_word_that_is_undone_is_unlearnt(user):
    user.tap("ZOMPUR")
    user.press("…", "Spell", *"ZOMPUR", "ZOMPUR", "☰", "Edit", "⌫ word")
    user.tap("ZOMPUR")
    assert "ZOMPUR" not in user.labels[5]


def test_a_phrase_said_twice_is_offered_whole_even_after_clearing(user):
    for _ in range(2):
        user.type("PENCEREYİ AÇAR MISIN")
        user.press("☰", "Edit", "Clear")
    assert "PENCEREYİ AÇAR MISIN" in user.tap("PEN")


def test_english_works_by_a_setting_and_an_apostrophe_takes_no_tap(settings):
    user = User(settings, layout="predictive", language="en")
    user.tap("DONT")
    user.press("DON'T")
    goal = "DON'T WORRY I THINK IT IS SOMETHING IMPORTANT"
    assert user.type(goal) == goal
    assert user.selections < len(goal)


@pytest.mark.slow
def test_the_prior_is_bounded_and_beats_a_flat_one(user):
    typist = Typist("yarın sabah doktor gelecek ve bana yeni ilaçlarımı getirecek", user.settings)
    gains = []
    while not typist.done(user.scene):
        box = typist.next_box(user.scene)
        gains.append(math.log2(6 * priors(user)[-1][box]) if priors(user) else 0)
        user.select(box)
    assert sum(gains) / len(gains) > 0.3
    for prior in priors(user):
        assert sum(prior) == pytest.approx(1)
        assert 1 / 12 - 1e-9 <= min(prior) <= max(prior) <= 7 / 12 + 1e-9


def test_no_box_is_favoured_between_words_or_at_rest(user):
    user.tap("TEŞE")
    assert priors(user)[-1] != FLAT
    user.wait(10)
    assert priors(user)[-1] == FLAT
    user.press("TEŞEKKÜRLER")
    assert priors(user)[-1] == FLAT
