import pytest

from devices.speller.language.endings import Endings, turkish_endings


def built(word):
    """Those that begin with the word, as on the keyboard."""
    return turkish_endings().words(tuple(word), {})


@pytest.mark.slow
@pytest.mark.parametrize(
    "word",
    [
        "GÖZLÜKLERİNİZİ",
        "KOLTUĞUMUZU",
        "İLACIMIZDAN",
        "KİTABINIZLA",
        "BURNUMUZDAKİ",
        "SAATLERİMİZDE",
        "RENGİMİZE",
        "ARABASINDAYDIK",
        "UYUYAMIYORSUNUZ",
        "BEKLİYORDUNUZ",
        "SÖYLÜYORMUŞ",
        "GİDEBİLİRSİNİZ",
        "GETİRECEĞİMİZİ",
        "OKUMAZSINIZ",
        "YIKAMALIYIZ",
    ],
)
def test_words_are_built_by_harmony_softening_and_the_order_of_suffixes(word):
    assert word in built(word)


@pytest.mark.parametrize(
    "word",
    [
        "ÖĞRENCİLERİYOR",
        "SPORLARLAR",
        "İLAÇIMI",
        "KİTAPDAN",
        "KİTABLARIMIZ",
        "OKULDEKİ",
        "SAATLARIMIZ",
        "EVİMLERDEN",
        "GELİYORDA",
        "GELDİYOR",
        "BEKLEYORDUK",
        "GİTİYORUZ",
        "GELECEKİMİZ",
        "BURUNUMUZDAN",
    ],
)
def test_words_that_break_a_rule_are_not(word):
    assert word not in built(word)


def test_the_list_says_what_kind_a_root_is():
    endings = Endings(dict.fromkeys(["KAT", "KATTA", "HARF", "HARFLER", "HARFE", "YAZMAK", "YAZDI", "ÇOK"], 0.1))
    assert "LAR" in endings.after("KAT") and "LER" in endings.after("HARF") and "IYOR" in endings.after("YAZ")
    assert "LAR" not in endings.after("HARF") and "IYOR" not in endings.after("KAT") and not endings.after("ÇOK")
