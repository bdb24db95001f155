"""Turkish inflection: which suffix may follow which, and how each is spelt after a given word.

A suffix is written as grammars write it. A is a or e, I is ı, i, u or ü, and D is d or t, as harmony demands. A small
letter comes only after a vowel, and + is an I that comes only after a consonant. ~ is the I of -(I)yor, which takes the
place of a final a or e.
"""

from functools import lru_cache
from typing import NamedTuple

VOWELS = "AEIİOÖUÜ"
SOFTENED = {"K": "Ğ", "P": "B", "Ç": "C", "T": "D"}
AORISTS = ("+R", "AR")
_VOICELESS = "ÇFHKPSŞT"
_LOW = dict.fromkeys("AIOU", "A") | dict.fromkeys("EİÖÜ", "E")
_HIGH = dict(zip(VOWELS, "IİIİUÜUÜ", strict=True))

Suffixes = tuple[tuple[str, str, float], ...]  # each with the state that it leads to, and roughly how common it is


def _to(state: str, chance: float, suffixes: str) -> Suffixes:
    return tuple((suffix, state, chance) for suffix in suffixes.split())


_PERSONS = _to("end", 0.1, "yIM SIN yIZ SINIZ")
_COPULAS = _to("end", 0.02, "DIR yMIŞ ySA yKEN") + _to("past", 0.04, "yDI")
_CASES = _to("end", 0.12, "yI yA DAN nIN yLA") + _to("located", 0.12, "DA")
_OWNERS = _to("owned", 0.12, "+M") + _to("owned", 0.05, "+N +MIZ +NIZ") + _to("theirs", 0.25, "sI")
_MOODS = (
    _to("tense", 0.2, "~YOR")
    + _to("past", 0.2, "DI")
    + _to("tense", 0.08, "MIŞ yACAK")
    + _to("participle", 0.06, "DIK yACAK")
    + _to("past", 0.02, "SA")
    + _to("tense", 0.02, "MALI")
    + _to("noun", 0.04, "yAN")
    + _to("end", 0.03, "MAK yAYIM yALIM SIN yIN yIP yARAK yINCA")
    + _to("participle", 0.05, "MA")
    + _to("end", 0.02, "MAYA MAYI MAKTAN MAKLA DIKTAN")
    + _to("located", 0.01, "MAKTA")
    + _to("past", 0.01, "SAYDI")
)
AFTER: dict[str, Suffixes] = {
    "noun": _to("plural", 0.2, "LAR") + _OWNERS + _CASES + _COPULAS,
    "plural": _OWNERS + _CASES + _COPULAS,
    "owned": _CASES + _COPULAS,
    "theirs": _to("end", 0.15, "NI NA NDAN NIN YLA") + _to("located", 0.15, "NDA") + _COPULAS,
    "located": _to("end", 0.15, "Kİ") + _to("end", 0.03, "yIM yIZ") + _COPULAS,
    "participle": _OWNERS + _to("theirs", 0.1, "LARI"),
    "verb": _MOODS
    + _to("negative", 0.15, "MA")
    + _to("negative", 0.06, "yAMA")
    + _to("able", 0.06, "yABİL")
    + _to("end", 0.02, "MADAN"),
    "able": _MOODS + _to("tense", 0.6, "IR"),
    "negative": _MOODS + _to("end", 0.1, "M yIZ") + _to("never", 0.15, "Z"),
    "never": _to("end", 0.1, "SIN SINIZ LAR") + _COPULAS,
    "tense": _PERSONS
    + _to("they", 0.1, "LAR")
    + _to("past", 0.15, "yDI")
    + _to("past", 0.03, "ySA")
    + _to("end", 0.02, "DIR yMIŞ yKEN"),
    "they": _to("end", 0.1, "DI MIŞ SA DIR"),
    "past": _to("end", 0.12, "M N K NIZ LAR"),
    "end": (),
}


class Form(NamedTuple):
    """A word, with what the next suffix needs to know of it."""

    word: str
    before_vowel: str  # KİTAB for KİTAP
    vowel: str  # that the next one agrees with


def last_vowel(word: str) -> str:
    """Empty if there is none."""
    return next((letter for letter in reversed(word) if letter in VOWELS), "")


def joined(form: Form, suffix: str) -> Form:
    """The word with one more suffix."""
    word, before_vowel, vowel = form
    if suffix[0] == "~" and word[-1] in "AE" and len(word) > 1:
        word = before_vowel = word[:-1]
        vowel = last_vowel(word) or vowel
    ending, vowel = _spelt(suffix, word[-1], vowel)
    whole = (before_vowel if ending[0] in VOWELS else word) + ending
    return Form(whole, whole[:-1] + "Ğ" if whole[-1] == "K" else whole, vowel)


@lru_cache(maxsize=16384)
def _spelt(suffix: str, last: str, vowel: str) -> tuple[str, str]:
    ending = ""
    for sign in suffix:
        if (sign.islower() and last not in VOWELS) or (sign in "+~" and last in VOWELS):
            continue
        harmonised = {"A": _LOW[vowel], "D": "T" if last in _VOICELESS else "D"} | dict.fromkeys("I+~", _HIGH[vowel])
        last = harmonised.get(sign, sign.upper())
        ending, vowel = ending + last, last if last in VOWELS else vowel
    return ending, vowel
