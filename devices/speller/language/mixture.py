"""The language model that ships: a word list, the shipped sentences, and word pairs where they are installed.

    P(word | text) = (1 - s) P_general(word | last word) + s P_sentences(word | last two words)

Each of the two backs off to shorter contexts. The shares below are round numbers, and are fitted to no text.
"""

from functools import cache, lru_cache

import numpy as np

from devices.speller.alphabet import Language
from devices.speller.language import sentences, symspell, zemberek
from devices.speller.language.model import Prediction, Typed
from devices.speller.language.pairs import START, Pairs, installed_file
from devices.speller.language.vocabulary import Vocabulary
from devices.speller.language.wordlist import unlisted_words, word_list

TABLE_SHARE = 0.3  # of the table's own words, beside wordfreq's, where no pair helps
PAIR_SHARE = 0.85  # the tables count written language, and wordfreq has speech too
# The share of what the sentences hold after no word, one and two. It is half reached once that is HALFWAY words.
SENTENCE_SHARES, HALFWAY = (0.1, 0.3, 0.3), 2


class Mixture:
    """A `LanguageModel`. `missing` names the package that it lacks, and `problem` says why it cannot read its pairs."""

    def __init__(self, language: Language) -> None:
        self.missing: str | None = None
        self.problem: str | None = None
        self._pairs = self._open(language)
        self._sentences = sentences.counts(language)
        listed, known = word_list(language), dict(self._pairs.words() if self._pairs else ())
        words = {**listed, **self._sentences[()]}
        self._vocabulary = Vocabulary([*words, *unlisted_words(known, words, language)])
        self._numbers = {word: number for number, word in enumerate(self._vocabulary.words)}
        self._anywhere = self._shares(listed)
        if known:
            self._anywhere += TABLE_SHARE * (self._shares(known) - self._anywhere)
        if self._pairs:
            self._pairs.number(self._numbers)
        self._first = self._general(START)
        self._chances = lru_cache(maxsize=16)(self._find_chances)

    def predict(self, text: str, typed: Typed) -> Prediction:
        return self._vocabulary.predict(self._chances(sentences.last_words(text)), typed)

    def _open(self, language: Language) -> Pairs | None:
        source = zemberek if language == "tr" else symspell
        try:
            path = installed_file(source.PACKAGE, source.FILE)
            return zemberek.TurkishPairs(path) if language == "tr" else symspell.EnglishPairs(path)
        except ModuleNotFoundError:
            self.missing = source.PACKAGE
        except (OSError, ValueError) as error:
            self.problem = f'"{path}": {getattr(error, "strerror", None) or error}'
        return None

    def _shares(self, weights: dict[str, float]) -> np.ndarray:
        shares = np.array([weights.get(word, 0.0) for word in self._vocabulary.words], np.float32)
        return shares / float(shares.sum())

    def _general(self, previous: str) -> np.ndarray:
        if not (self._pairs and (followers := self._pairs.after(previous))):
            return self._anywhere
        chances = followers.backoff * self._anywhere
        chances[followers.words] = 0
        np.add.at(chances, followers.words, followers.chances.astype(np.float32))
        if previous != START:
            # Marks cost selections, so people leave them out, and the next word may well begin a sentence.
            chances += followers.stop * self._first
        return PAIR_SHARE / float(chances.sum()) * chances + (1 - PAIR_SHARE) * self._anywhere

    def _find_chances(self, before: tuple[str, str]) -> np.ndarray:
        chances = (self._first if before[1] == START else self._general(before[1])).copy()
        for length, most in enumerate(SENTENCE_SHARES):
            if counts := self._sentences.get(before[2 - length :]):
                total = counts.total()
                share = most * total / (total + HALFWAY)
                chances *= 1 - share
                chances[[self._numbers[word] for word in counts]] += share / total * np.array([*counts.values()])
        return chances


@cache
def mixture(language: Language) -> Mixture:
    """It is the same for everyone, and takes a while to load."""
    return Mixture(language)
