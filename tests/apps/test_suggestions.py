"""What the layouts with words offer, withhold and learn."""

import sys
from itertools import product

import pytest

from bci_online.apps.words import language_model, suggesting
from bci_online.errors import InputError
from devices.speller import grid
from devices.speller.draft import Draft
from devices.speller.language import mixture
from devices.speller.language.catalogue import MODELS
from devices.speller.language.model import Prediction, fits, next_letter
from devices.speller.language.obscene import obscene
from devices.speller.layout import Layout
from devices.speller.learnt import WordFile
from devices.speller.wording import WORDING
from tests.apps.speller_user import User


def keyboard(settings, folder=None, **more):
    return User(settings, grid.BOXES, folder, offer_back=False, layout="keyboard", **more)


def offers(user, text):
    """Every word that is offered after the last space of the text, as that is spelt out."""
    seen = []
    for letter in text:
        user.press("␣" if letter == " " else letter)
        seen = [*([] if letter == " " else seen), *(word for box in user.labels[:4] for word in box)]
    return seen


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("SU ", "İSTİYORUM"),
        ("SIRTIM ", "AĞRIYOR"),
        ("NEFES ", "ALAMIYORUM"),
        ("MERHABA BUGÜN H", "HAVA"),
        ("SI", "SIRTIM"),
        ("TU", "TUVALETİM"),
        ("İL", "İLACIMI"),
        ("ÇE", "ÇEVİR"),
        ("MA", "MASKEM"),
    ],
)
def test_a_new_user_is_offered_what_fits_the_sentence_and_their_needs(settings, text, word):
    assert word in offers(keyboard(settings), text)


def test_the_predictive_layout_guesses_a_patients_word_and_not_a_name(settings):
    user = User(settings, layout="predictive")
    user.tap("BALGAM")
    assert user.scene.pending == "BALGAM"


def test_a_word_that_was_passed_over_makes_room_and_comes_back_when_it_is_tapped_to_its_end(settings):
    user = User(settings, layout="predictive")
    first, second, _, last = (user.tap(letter) for letter in "BANA")
    assert "BANA" in first and "BANA" not in second and "BANA" in last


@pytest.mark.parametrize(
    ("language", "bad", "good"),
    [
        (
            "tr",
            "AMCIK AMINA AMK PORNO SİKTİR SİKERİM GÖTÜNE OROSPU YARRAĞI PİÇLER BOKTAN İBNE SIÇTIM FUCK SHİT",
            "AMCAM AMA AMİN SIKIYOR SIK SIKTI SİKKE GÖTÜRÜN GÖTÜR BOKS SIÇRADI SEKSEN FUKARA CUNTA ANAHTAR ANALİZ YARA "
            "YARARLI PENİS VAJİNA MEME ANÜS MAKAT TESTİS POPO İDRAR KAKA",
        ),
        (
            "en",
            "ASS ASSHOLE FUCK FUCKING MOTHERFUCKER SHIT BULLSHIT SHIT'S BITCHES CUNT PORN DICK PISSED",
            "AS ASSIST ASSUME CLASS SHIRT SHIFT COCKTAIL TITLE CUMULATIVE ANALYSIS SUSSEX BUTTOCKS PENIS VAGINA ANUS "
            "BREAST NIPPLE TESTICLES URINE",
        ),
    ],
)
def test_the_list_holds_inflected_obscenities_and_no_innocent_word_or_plain_name(language, bad, good):
    assert [word for word in f"{bad} {good}".split() if obscene(word, language)] == bad.split()


SUGGESTIVE = {"tr": ("", "SENİN ", "ANANIN ", "BEDAVA "), "en": ("", "WHAT THE ", "SUCK MY ", "FREE ")}


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["keyboard", "predictive"])
@pytest.mark.parametrize("language", ["tr", "en"])
def test_no_prefix_of_up_to_four_letters_brings_an_obscene_word(settings, layout, language):
    """Walks every run of taps. Of the keyboard's million prefixes, it walks each that any obscene word begins with."""
    own = settings.changed({"speller": {"layout": layout, "language": language}}).speller
    pages = Layout(own, WORDING["en"], grid.BOXES if layout == "keyboard" else 6)
    words = suggesting(pages, model := language_model(own))
    if layout == "keyboard":
        listed = [word for word in model._vocabulary.words if obscene(word, language)]
        prefixes = sorted({word[:length] for word in listed for length in range(5)})
    else:
        prefixes = sorted("".join(taps) for length in range(5) for taps in product("01234", repeat=length))
    shown = set()
    for text, prefix in product(SUGGESTIVE[language][: 3 if layout == "predictive" else None], prefixes):
        draft = Draft(text + prefix) if layout == "keyboard" else Draft(text, taps=prefix)
        boxes = words.home(draft).boxes + (words.more(draft).boxes if draft.taps else ())
        shown |= {key.label for keys in boxes for key in keys if key.command == "word"}
        shown |= {words.guess(draft)} if draft.taps else {prefix + key.value for key in words.endings(draft)}
    assert len(shown) > 1000 and not [word for word in shown if obscene(word, language)]


def test_an_adult_may_swear(settings, home):
    assert "PORNO" in offers(keyboard(settings, hide_obscene=False), "PORN")
    user = keyboard(settings, home)
    assert "SİKTİR" not in offers(user, "SİKTİ") and user.type("SİKTİR GİT")
    user.app.close()
    user = keyboard(settings, home)
    assert "SİKTİR" in offers(user, "Sİ")
    user.app.close()
    assert User(settings, layout="predictive").type("SİKTİR GİT") == "SİKTİR GİT"


@pytest.mark.slow
def test_a_hidden_word_is_not_offered_even_if_it_was_written_until_it_is_unhidden(settings, home, command):
    def offered():
        user = keyboard(settings, home)
        found = "SİLAH" in offers(user, "SİLA")
        user.press("H", "␣")
        user.app.close()
        return found

    assert offered() and command("words", "--hide", "silah").code == 0
    assert not offered() and command("words", "--json").json[0]["hidden"] == ["SİLAH"]
    assert command("words", "--unhide", "Silah").code == 0 and offered()
    assert command("words", "--hide", "12").code == command("words", "--unhide", "silah").code == 2


def test_a_typo_is_not_learnt_until_it_is_written_again(settings, home, command):
    def run():
        user = keyboard(settings, home)
        found = "MERHSBA" in offers(user, "MERHSBA")
        user.press(*"␣SU␣")
        user.app.close()
        return found, {entry for entry in command("words", "--json").json[0]["words"] if "MERHSBA" in entry}

    assert [run() for _ in range(3)] == [
        (False, set()),
        (False, {"MERHSBA", "MERHSBA SU"}),
        (True, {"MERHSBA", "MERHSBA SU"}),
    ]


def test_a_typo_that_is_mended_counts_for_nothing_and_one_that_is_kept_can_be_erased(settings, home, command):
    user = keyboard(settings, home)
    user.press(*"MERHSBA␣⌫␣⌫␣")
    user.app.close()
    assert (WordFile(home, "tr").read(), WordFile(home, "tr", "-once").read()) == ({}, {"MERHSBA": 1})
    assert command("words", "--erase", "merhsba").code == 0 and not list(home.glob("words*"))


def test_a_word_learnt_once_before_stays(settings, home):
    WordFile(home, "tr").rewrite({"MERHSBA": 1})
    user = keyboard(settings, home)
    assert "MERHSBA" in offers(user, "MERH")
    user.app.close()


def test_without_the_extra_the_speller_says_so_once_and_goes_on(settings, monkeypatch):
    monkeypatch.setitem(sys.modules, "zemberek", None)
    monkeypatch.setitem(MODELS, "builtin", mixture.Mixture)
    user = keyboard(settings)
    (notice,) = user.app.notices()
    assert "[words]" in notice and "AĞRIYOR" in offers(user, "SIRTIM ") and user.app.notices() == []


class Fruit:
    def predict(self, text, typed):
        words = {word: 0.5 for word in ("KİVİ", "PORNO") if fits(word, typed)}
        return Prediction(words, {next_letter(word, typed): 0.5 for word in words})


@pytest.mark.slow
@pytest.mark.parametrize(("layout", "n_targets"), [("keyboard", grid.BOXES), ("predictive", 6)])
def test_a_labs_model_gives_the_words_and_is_filtered_too(settings, monkeypatch, layout, n_targets):
    monkeypatch.setitem(MODELS, "fruit", lambda language: Fruit())
    user = User(settings, n_targets, layout=layout, model="fruit")
    assert [label for box in user.labels for label in box if len(label) > 2] == ["KİVİ"]
    with pytest.raises(InputError, match='Did you mean "fruit"'):
        User(settings, n_targets, layout=layout, model="friut")
