from itertools import combinations

import numpy as np
import pytest

from bci_online.apps.advice import Adviser
from bci_online.decoding.targets import phases_for
from bci_online.events import Prior
from devices.errors import DeviceInputError
from devices.speller import grid
from devices.speller.alphabet import sentence_case
from devices.speller.pace import TypingPace, characters_a_minute
from stimuli.drawing.layout import arrange
from stimuli.targets import collisions
from tests.apps.speller_user import User


def keyboard(settings, **more):
    return User(settings, grid.BOXES, layout="keyboard", **more)


def words(user):
    return [word for box in user.labels[:4] for word in box]


def prior(user):
    (*_, latest) = (given for given in user.inputs if isinstance(given, Prior))
    return {box[0]: chance for box, chance in zip(user.labels, latest.probabilities, strict=True) if box}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "order", "rows"),
    [
        ("tr", "alphabetical", "ABCÇDEFGĞHIİJKLMNOÖPRSŞTUÜVYZ"),
        ("tr", "q", "ERTYUIOPĞÜASDFGHJKLŞİZCVBNMÖÇ"),
        ("tr", "f", "FGĞIODRNHPUİEAÜTKMLYŞJÖVCÇZSB"),
        ("en", "alphabetical", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
        ("en", "q", "QWERTYUIOPASDFGHJKLZXCVBNM"),
    ],
)
def test_every_letter_has_a_key_of_its_own_that_never_moves(settings, language, order, rows):
    user = keyboard(settings, language=language, key_order=order)
    before = user.labels
    assert "".join(box[0] for box in before[4:] if box[0].isalpha()) == rows
    user.press("K", "A")
    assert [box for box in user.labels[4:] if box != ("×2",)] == [box for box in before[4:] if box != ("↶",)]


def test_mistaken_settings_are_named(settings):
    with pytest.raises(DeviceInputError, match="F keyboard is for Turkish"):
        keyboard(settings, language="en", key_order="f")
    with pytest.raises(DeviceInputError, match="Leave --targets out"):
        User(settings, 6, layout="keyboard")


@pytest.mark.parametrize("symbol", "0123456789.,?'!:-\"QWX")
def test_digits_marks_and_rare_letters_are_two_selections_away(settings, symbol):
    user = keyboard(settings)
    user.press("☰", symbol)
    assert (user.app.text, user.selections, user.labels[4]) == (symbol, 2, ("A",))


@pytest.mark.parametrize("symbol", ";/()%+=@")
def test_rare_signs_share_one_key(settings, symbol):
    user = keyboard(settings)
    user.press("☰", "%@", symbol)
    assert (user.app.text, user.selections, user.labels[4]) == (symbol, 3, ("A",))


def test_a_word_that_was_passed_over_is_not_offered_again(settings):
    user = keyboard(settings)
    shown = words(user)
    for letter in "BİRLİK":
        user.press(letter)
        assert all(word.startswith(user.app.text) for word in words(user))
        shown += words(user)
    assert len(shown) == len(set(shown)) > 20


def test_a_wrong_word_is_taken_back_with_one_selection(settings):
    user = keyboard(settings)
    user.press("M", "MERHABA")
    assert user.shown == "MERHABA "
    user.press("↶")
    assert user.shown == "M"


def test_a_letter_is_doubled_without_looking_at_its_key_again(settings):
    user = keyboard(settings)
    user.press("S", "A", "×2", "T")
    assert (user.app.text, user.selections) == ("SAAT", 4)


def test_the_language_favours_keys_but_bars_none(settings):
    user = keyboard(settings)
    user.press("T", "E", "Ş")
    chances = prior(user)
    assert chances["E"] + sum(chances[word] for word in words(user) if word.startswith("TEŞE")) > 4 * chances["J"]
    assert min(chances.values()) >= 0.49 / grid.BOXES and sum(chances.values()) == pytest.approx(1)


@pytest.mark.parametrize("letter", "AJ")
def test_a_deleted_letter_is_less_likely(settings, letter):
    user = keyboard(settings)
    user.press("K")
    before = prior(user)[letter]
    user.press(letter, "⌫")
    assert 0 < prior(user)[letter] < 0.7 * before


def test_learnt_words_endings_and_saving_are_those_of_the_other_layouts(settings, home):
    user = User(settings, folder=home, layout="predictive")
    user.type("ZÜMRÜTNAZ GEL")
    user.app.close()
    user = keyboard(settings, folder=home)
    user.press("Continue", "Z", "ZÜMRÜTNAZ", "☰", "Edit")
    user.press(ending := user.labels[4][0])
    user.app.close()
    assert user.app.text == f"ZÜMRÜTNAZ GEL ZÜMRÜTNAZ{ending[1:]}"
    assert [path.read_text(encoding="utf-8") for path in (home / "texts").glob("*.txt")] == [user.shown]


@pytest.mark.parametrize(
    ("text", "language", "written"),
    [
        ("IŞIK İYİ. İYİ Mİ? ILIK! 3.5 İL", "tr", "Işık iyi. İyi mi? Ilık! 3.5 il"),
        ("SAAT 3.İLAÇ. ALİ@POSTA.COM VE WWW.A1.NET. İYİ", "tr", "Saat 3.İlaç. Ali@posta.com ve www.a1.net. İyi"),
        ('"İZMİR" DEDİ', "tr", '"İzmir" dedi'),
        ("IT IS I. I'M IN", "en", "It is I. I'm in"),
    ],
)
def test_sentence_case(text, language, written):
    assert sentence_case(text, language) == written


@pytest.mark.parametrize(("layout", "n_targets"), [("classic", 6), ("predictive", 6), ("keyboard", grid.BOXES)])
def test_sentence_case_is_shown_and_saved_and_the_text_opens_again(settings, home, layout, n_targets):
    user = User(settings, n_targets, home, layout=layout, case="sentence")
    assert user.type("IŞIK VAR. İYİ") == user.scene.text == "Işık var. İyi"
    user.app.close()
    assert [path.read_text(encoding="utf-8").strip() for path in (home / "texts").glob("*.txt")] == ["Işık var. İyi"]
    assert User(settings, n_targets, home, layout=layout, case="sentence").scene.text.strip() == "Işık var. İyi"


def test_neighbours_on_the_screen_flicker_unlike_each_other(settings):
    targets_hz, faces = np.array(grid.TARGETS_HZ), arrange(keyboard(settings).scene, (1366, 768)).boxes
    assert targets_hz.max() < 15 and np.diff(np.sort(targets_hz)).min() >= 0.15
    assert not collisions(grid.TARGETS_HZ, 50) + collisions(grid.TARGETS_HZ, 60)
    waves = np.sin(2 * np.pi * (np.outer(np.arange(60) / 60, targets_hz) + phases_for(grid.TARGETS_HZ)))
    likeness = np.corrcoef(waves.T)
    near = [
        (a, b)
        for a, b in combinations(range(grid.BOXES), 2)
        if np.linalg.norm(np.subtract(faces[a].centre, faces[b].centre)) < 200
    ]
    assert len(near) == 30 + 22 + 40  # in a row, in a column, and diagonally
    assert max(abs(likeness[pair]) for pair in near) < 0.3
    by_frequency = np.argsort(targets_hz)
    assert likeness[by_frequency[:-1], by_frequency[1:]].max() < 0


def test_the_speeds_to_expect_follow_from_the_pace(settings):
    speeds = characters_a_minute(TypingPace("classic", 2.0, 0.05), settings.speller)
    assert speeds == pytest.approx({"classic": 10.8, "predictive": 21.6 / 0.89, "keyboard": 60 * 0.8 / 3.1 / 0.53})


@pytest.mark.parametrize(
    ("layout", "every_s", "wrong", "advised"),
    [("classic", 2.5, 0, "keyboard"), ("keyboard", 12, 0.25, "predictive"), ("keyboard", 2, 0, None)],
)
def test_a_much_quicker_layout_is_named_once(settings, tmp_path, layout, every_s, wrong, advised):
    def run(selections):
        adviser = Adviser(settings.changed({"speller": {"layout": layout}}).speller, tmp_path)
        for count in range(selections):
            adviser.selected(count * every_s, count < wrong * selections)
        return adviser.advice()

    assert run(10) is None
    assert (run(60) or "").rpartition("--layout ")[2] == (advised or "")
    assert run(60) is None
