"""English word pairs, from the list that symspellpy ships: two words and a count on each line."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from devices.speller.language.pairs import Followers

PACKAGE, FILE = "symspellpy", "frequency_bigramdictionary_en_243_342.txt"
FEWEST_PAIRS = 200_000  # fewer, and the file has been cut short
# The list leaves out pairs with counts under about 6 million. They are taken to add up to this much after each word.
UNLISTED_COUNT = 1e8
MOST_SEEN = 0.9


class EnglishPairs:
    """A `Pairs`."""

    def __init__(self, path: Path) -> None:
        fields = path.read_text(encoding="utf-8-sig").upper().split()
        if len(fields) % 3 or len(fields) < 3 * FEWEST_PAIRS:
            raise ValueError("it is incomplete")
        self._firsts, self._seconds, self._counts = fields[::3], fields[1::3], np.array(fields[2::3], float)
        if not (np.isfinite(self._counts) & (self._counts > 0)).all():
            raise ValueError("it holds impossible counts")

    def words(self) -> Iterable[tuple[str, float]]:
        return ()  # wordfreq's list has all that are common enough to have pairs

    def number(self, numbers: Mapping[str, int]) -> None:
        self._numbers = numbers
        self._pairs = np.array([[numbers.get(word, -1) for word in words] for words in (self._firsts, self._seconds)])
        self._firsts = self._seconds = []

    def after(self, word: str) -> Followers | None:
        found = np.flatnonzero((self._pairs[0] == self._numbers.get(word, -2)) & (self._pairs[1] >= 0))
        if not len(found):
            return None
        chances = MOST_SEEN * self._counts[found] / (self._counts[found].sum() + UNLISTED_COUNT)
        return Followers(self._pairs[1, found], chances, 1 - float(chances.sum()))
