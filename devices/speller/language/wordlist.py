"""wordfreq's list of a language, in upper case and without its debris."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from functools import cache
from itertools import combinations

from devices.speller.alphabet import Language, upper

# The Turkish list comes partly from the web. These shares of a word's uses are taken to be
# English, or the word typed on a keyboard without Turkish letters ("cok" for "çok").
ENGLISH_SHARE = 0.01
UNACCENTED_SHARE = 0.06
COMMON_NAME = 3e-6  # a name with an ending is kept from this share on

_WORD = re.compile("[A-ZÇĞİÖŞÜ]+(?:'[A-ZÇĞİÖŞÜ]+)*")
_ONE_LETTER_WORDS = {"tr": "O", "en": "AI"}


@cache
def word_list(language: Language) -> dict[str, float]:
    """Each word's share of running text."""
    shares = _shares(language, language)
    if language == "tr":
        shares = _without_strays(shares, _shares("en", "tr"))
    return {word: share for word, share in shares.items() if len(word) > 1 or word in _ONE_LETTER_WORDS[language]}


@cache
def letter_uses(language: Language) -> Counter[str]:
    """How often each letter is in the list."""
    letters = "".join(word_list(language))
    return Counter({letter: letters.count(letter) for letter in set(letters)})


def unlisted_words(shares: Mapping[str, float], listed: Collection[str], language: Language) -> list[str]:
    """What a larger list from the web adds, without the same debris."""
    if not shares:
        return []
    dropped = _shares(language, language)
    accents = dict(zip(_bare(listed), map(_accents, listed), strict=True))
    return [
        word
        for (word, share), bare in zip(shares.items(), _bare(shares), strict=True)
        if word not in listed and word not in dropped and len(word) > 2 and _WORD.fullmatch(word)
        if ("'" not in word or share >= COMMON_NAME) and (bare not in accents or _accents(word) >= accents[bare])
    ]


def in_capitals(lines: str, language: Language) -> str:
    """One long string changes case many times faster than its words do one by one."""
    return upper(lines, language).replace("Â", "A").replace("Î", "İ").replace("Û", "U")


@cache
def _shares(language: Language, case: Language) -> dict[str, float]:
    from wordfreq import get_frequency_dict

    listed = get_frequency_dict(language, wordlist="small")
    text = in_capitals("\n".join(listed), case)
    if language == "tr":
        text = re.sub("'.*", "", text)  # a name's ending follows an apostrophe
    shares: dict[str, float] = defaultdict(float)
    for word, share in zip(text.split("\n"), listed.values(), strict=True):
        if _WORD.fullmatch(word):
            shares[word] += share
    return shares


def _without_strays(shares: dict[str, float], english: dict[str, float]) -> dict[str, float]:
    strays = {word: ENGLISH_SHARE * share for word, share in english.items()}
    bare = _bare(shares)
    spellings: dict[str, list[str]] = {key: [] for key, count in Counter(bare).items() if count > 1}
    for word, key in zip(shares, bare, strict=True):
        if key in spellings:
            spellings[key].append(word)
    for words in spellings.values():
        for word, proper in combinations(sorted(words, key=_accents), 2):
            if _accents(word) < _accents(proper):
                strays[word] = strays.get(word, 0.0) + UNACCENTED_SHARE * shares[proper]
    return {word: left for word, share in shares.items() if (left := share - strays.get(word, 0.0)) > 0}


def _bare(words: Collection[str]) -> list[str]:
    text = "\n".join(words)
    for accented, plain in zip("ÇĞİÖŞÜ", "CGIOSU", strict=True):
        text = text.replace(accented, plain)
    return text.split("\n")


def _accents(word: str) -> int:
    # In lower case it is ı, not i, that such a keyboard lacks.
    return sum(map(word.count, "ÇĞIÖŞÜ"))
