"""Turkish words that no list holds, built from a root and a chain of suffixes that the grammar allows.

The word list says what kind each root is. GEL is a verb because GELMEK is there, and İLAÇ softens because İLACI is.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from heapq import nlargest
from typing import NamedTuple

import numpy as np

from devices.speller.language import sentences
from devices.speller.language.model import Typed, fits
from devices.speller.language.suffixes import AFTER, AORISTS, SOFTENED, VOWELS, Form, joined, last_vowel
from devices.speller.language.vocabulary import Vocabulary
from devices.speller.language.wordlist import word_list

SHORTEST_ROOT, LONGEST_ROOT = 3, 14
ROOTS_A_LENGTH, WORDS_FOR_ROOTS = 12, 200
BUILT_WORDS = 40
RAREST = 1e-6  # the share of a word that is only in the shipped sentences
_HARDENED = {soft: hard for hard, soft in SOFTENED.items()} | {"G": "K"}
# Suffixes that only a verb takes, and those that a noun can seem to take.
_VERBAL, _EITHER = ("MAK", "~YOR", "yACAK", "yARAK", "DIĞI", "MASI"), ("DI", "MIŞ", "yAN", "MAYA")
_NOUN_INFLECTION = re.compile("L[AE]R|[IİUÜ]?[MN](?:[IİUÜ]Z)?|S?[IİUÜ]N?")
_VERB_INFLECTION = re.compile("Y?[AE]?M[AEIİUÜ]|Y?[AE]BİL")
_TENSE = re.compile(r"(?:Y?[AE]?M[AEIİUÜ])?(?:[IİUÜ]?YOR|[DT][IİUÜ]|M[IİUÜ]Ş|Y?[AE]C[AE][KĞ]|S[AE]|[AEIİUÜ]?[RZ])\w*")


class _Stem(NamedTuple):
    form: Form
    state: str  # says which suffixes may follow
    chance: float


class Endings:
    """`shares` are the listed words, each with its share of running text."""

    def __init__(self, shares: Mapping[str, float]) -> None:
        self.shares = shares
        self._vocabulary, self._chances = Vocabulary(shares), np.array([*shares.values()])
        self._roots = lru_cache(maxsize=1024)(self._find_roots)
        self._kinds = lru_cache(maxsize=8192)(self._find_kinds)

    def words(self, typed: Typed, names: Mapping[str, float]) -> dict[str, float]:
        """Built words that fit, with their shares of running text. `names` are further nouns, with theirs."""
        built: dict[str, float] = defaultdict(float)
        for stem in self._stems(typed, names):
            for whole in (stem, *_suffixed(stem)):
                if whole.state in _FINAL:
                    built[whole.form.word] += whole.chance
        return {word: built[word] for word in nlargest(BUILT_WORDS, built, key=built.__getitem__)}

    def knows(self, word: str) -> bool:
        """Whether it is listed, or can be built."""
        return word in self.shares or any(stem.form.word == word for stem in self._stems(tuple(word), {}))

    def after(self, word: str) -> list[str]:
        """The endings that can be added to the word as it stands, likeliest first. An unknown one is a name."""
        found: dict[str, float] = defaultdict(float)
        for stem in self._stems(tuple(word), {} if self.knows(word) else {word: 1.0}):
            for child in _suffixed(stem) if stem.form.word == word else ():
                for whole in (child, *_suffixed(child)):
                    if whole.state in _FINAL and whole.form.word.startswith(word):
                        found[whole.form.word[len(word) :]] += whole.chance
        return sorted(found, key=found.__getitem__, reverse=True)

    def _stems(self, typed: Typed, names: Mapping[str, float]) -> Iterator[_Stem]:
        """The shortest that fit all that is typed."""
        lengths = range(SHORTEST_ROOT, min(len(typed), LONGEST_ROOT) + 1)
        open_stems = [root for length in lengths for root in self._roots(typed[:length])]
        open_stems = list({(root.form, root.state): root for root in reversed(open_stems)}.values())
        open_stems += (_Stem(self._noun(name), "noun", share) for name, share in names.items() if last_vowel(name))
        while open_stems:
            stem = open_stems.pop()
            if fits(stem.form.word, typed):
                yield stem
            # A suffix can change the last two letters before it.
            elif all(map(str.__contains__, typed, stem.form.word[:-2])) and len(stem.form.word) <= len(typed) + 1:
                open_stems += (
                    child for child in _suffixed(stem) if all(map(str.__contains__, typed, child.form.word[:-1]))
                )

    def _find_roots(self, typed: Typed) -> list[_Stem]:
        """The roots inside the commonest starts of the listed words that fit."""
        shares: dict[str, float] = defaultdict(float)
        for word in self._vocabulary.likeliest(self._chances, typed, WORDS_FOR_ROOTS):
            shares[word[: len(typed)]] += self.shares[word]
        starts = nlargest(ROOTS_A_LENGTH, shares, key=shares.__getitem__)
        roots = (
            root for start in starts for at in range(SHORTEST_ROOT, len(start) + 1) for root in _unchanged(start[:at])
        )
        return [stem for root in dict.fromkeys(roots) for stem in self._kinds(root)]

    def _find_kinds(self, root: str) -> tuple[_Stem, ...]:
        if not (root.isalpha() and last_vowel(root)):
            return ()
        kinds = []
        forms = (Form(root, spelt, last_vowel(root)) for spelt in (root, _softened(root)))
        verb = max(forms, key=lambda form: self._share(form, "~YOR", "yAN", "yACAK"))
        if self._is_verb(verb):
            share = self._share(verb, *_VERBAL, *_EITHER)
            kinds.append(_Stem(verb, "verb", share))
            # Which vowel the aorist takes cannot be told from the root's sound.
            aorist = max(AORISTS, key=lambda suffix: self._share(verb, suffix, f"{suffix}IM", f"{suffix}SA"))
            if self._share(verb, aorist):
                kinds.append(_Stem(joined(verb, aorist), "tense", 0.1 * share))
        if root in self.shares and self._is_noun(noun := self._noun(root)):
            kinds.append(_Stem(noun, "noun", self.shares[root]))
        return tuple(kinds)

    def _noun(self, root: str) -> Form:
        """Of its possible forms, the one that the list bears out, or else the regular one."""
        vowel = last_vowel(root)
        regular = _softened(root) if root[-1] != "T" and sum(map(root.count, VOWELS)) > 1 else root
        spellings = [regular, root, _softened(root)]
        if len(root) > 3 and root[-2] in "IİUÜ" and root[-1] not in VOWELS:
            spellings.append(root[:-2] + root[-1])
        # SAAT and KONTROL take front vowels.
        vowels = (vowel, {"A": "E", "O": "Ö", "U": "Ü"}.get(vowel, vowel))
        forms = (Form(root, spelt, each) for each in dict.fromkeys(vowels) for spelt in dict.fromkeys(spellings))
        return max(forms, key=lambda form: self._share(form, "sI", "sINI", "yA", "LAR"))

    def _is_verb(self, verb: Form) -> bool:
        if not self._share(verb, *_VERBAL) or self._inflected(verb.word, _VERB_INFLECTION, ("MAK", "MEK")):
            return False
        return sum(1 for suffix in (*_VERBAL, *_EITHER) if self._share(verb, suffix)) > 1

    def _is_noun(self, noun: Form) -> bool:
        word, share = noun.word, self.shares[noun.word]
        # The list holds misspellings such as KİTAB.
        if self.shares.get(word[:-1] + _HARDENED.get(word[-1], "?"), 0) > share:
            return False
        if self._share(noun, "LARI", "LARIN", "LARA"):
            return True
        # EVİM takes cases too, but no second possessive.
        if self._inflected(word, _NOUN_INFLECTION, ("",), share / 4) or self._inflected(word, _TENSE, ("MAK", "MEK")):
            return False
        return bool(self._share(noun, "DA", "DAN", "yA", "sI", "sINI", "nIN"))

    def _inflected(self, word: str, suffix: re.Pattern[str], cited: tuple[str, ...], above: float = 0) -> bool:
        """Whether the word ends in that suffix after a root which is listed with one of the `cited` endings."""
        starts = (word[:at] for at in range(2, len(word)) if suffix.fullmatch(word, at))
        roots = (root for start in starts for root in _unchanged(start))
        return any(self.shares.get(root + ending, 0) > above for root in roots for ending in cited)

    def _share(self, form: Form, *suffixes: str) -> float:
        return sum(self.shares.get(joined(form, suffix).word, 0.0) for suffix in suffixes)


_FINAL = AFTER.keys() - {"able", "participle"}


def _suffixed(stem: _Stem) -> Iterable[_Stem]:
    return (
        _Stem(joined(stem.form, suffix), state, stem.chance * chance) for suffix, state, chance in AFTER[stem.state]
    )


def _softened(root: str) -> str:
    return root[:-1] + ("G" if root.endswith("NK") else SOFTENED.get(root[-1], root[-1]))


def _unchanged(start: str) -> list[str]:
    """What a root may have been before a suffix changed it, as in KİTAB-I, BEKL-İYOR and BURN-U."""
    hardened = start[:-1] + _HARDENED.get(start[-1], start[-1])
    return [*dict.fromkeys((start, hardened, start + "A", start + "E", *(start[:-1] + v + start[-1] for v in "IİUÜ")))]


@cache
def turkish_endings() -> Endings:
    return Endings(dict.fromkeys(sentences.counts("tr")[()], RAREST) | word_list("tr"))
