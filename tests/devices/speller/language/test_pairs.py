"""The tables of the extra `words`: their values, and the speller without them."""

import numpy as np
import pytest

from bci_online.apps.words import shortcomings
from devices.speller.language import mixture, symspell, zemberek
from devices.speller.language.pairs import installed_file

pytestmark = pytest.mark.slow

SOURCES = {"tr": zemberek, "en": symspell}


@pytest.fixture
def files():
    try:
        return {language: installed_file(source.PACKAGE, source.FILE) for language, source in SOURCES.items()}
    except ModuleNotFoundError:
        pytest.skip("the extra `words` is not installed")


def test_turkish_pairs_have_the_values_that_zembereks_own_reader_gives(files):
    pairs = zemberek.TurkishPairs(files["tr"])
    pairs.number({"TEŞEKKÜR": 0, "EDERİM": 1, "EDİYORUM": 2, "ZÜRAFA": 3})
    followers = pairs.after("TEŞEKKÜR")
    logarithms = dict(zip(followers.words.tolist(), np.log10(followers.chances), strict=True))
    assert (logarithms[1], logarithms[2]) == pytest.approx((-0.5232, -0.6352), abs=1e-3)
    assert 3 not in logarithms and pairs.after("YOK") is None


@pytest.mark.parametrize(("language", "text", "word"), [("tr", "NASRETTİN ", "HOCA"), ("en", "THE UNITED ", "STATES")])
def test_pairs_that_no_shipped_sentence_holds_are_likely(files, language, text, word):
    model = mixture.mixture(language)
    words, letters = model.predict(text, tuple(word[:2]))
    assert words[word] > 10 * model.predict("", tuple(word)).words[word] and letters[word[2]] >= words[word]
    assert sum(model.predict(text, ()).letters.values()) == pytest.approx(1, abs=1e-3)


DAMAGE = {
    "gone": None,
    "empty": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: data[:1_000_000] + bytes(len(data) // 2) + data[1_000_000 + len(data) // 2 :],
    "noise": lambda data: np.random.default_rng(0).bytes(100_000),
}


@pytest.mark.parametrize("language", SOURCES)
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_missing_or_damaged_file_is_a_notice(files, tmp_path, monkeypatch, language, damage):
    if DAMAGE[damage]:
        (tmp_path / "pairs").write_bytes(DAMAGE[damage](files[language].read_bytes()))
    monkeypatch.setattr(mixture, "installed_file", lambda *_: tmp_path / "pairs")
    model = mixture.Mixture(language)
    (notice,) = shortcomings(model)
    (tmp_path / "pairs").unlink(missing_ok=True)
    assert str(tmp_path / "pairs") in notice and model.predict("", ("B",)).words
