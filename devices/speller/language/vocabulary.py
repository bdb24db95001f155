"""Many words, searched by what has been typed of them."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from devices.speller.language.model import Prediction, Typed

LONGEST = 24  # letters; a longer word is found by these
LIKELIEST, LIKELIEST_ENDED = 40, 16
_ENCODING = "cp1254"  # a byte for each Turkish letter


class Vocabulary:
    """Probabilities are arrays, in the order of `words`."""

    def __init__(self, words: Iterable[str]) -> None:
        self.words = list(words)
        spelt = "\n".join(self.words).replace("'", "").encode(_ENCODING).split(b"\n")
        # (place, word), and 0 beyond a word's end
        self._letters = np.array(spelt, f"S{LONGEST + 1}").view(np.uint8).reshape(len(spelt), -1).T.copy()
        self._fitting = lru_cache(maxsize=64)(self._find_fitting)

    def predict(self, chances: np.ndarray, typed: Typed) -> Prediction:
        if len(typed) > LONGEST:
            return Prediction({}, {})
        fitting = self._fitting(typed)
        own, following = chances[fitting], self._letters[len(typed), fitting]
        sums = np.bincount(following, own)
        letters = {bytes([code]).decode(_ENCODING).strip("\0"): sums[code].item() for code in sums.nonzero()[0]}
        ended = fitting[following == 0]
        found = [*_largest(fitting, own, LIKELIEST), *_largest(ended, chances[ended], LIKELIEST_ENDED)]
        return Prediction({self.words[at]: chances[at].item() for at in found}, letters)

    def likeliest(self, chances: np.ndarray, typed: Typed, count: int) -> list[str]:
        fitting = self._fitting(typed[:LONGEST])
        return [self.words[at] for at in _largest(fitting, chances[fitting], count)]

    def _find_fitting(self, typed: Typed) -> np.ndarray:
        if not typed:
            return np.arange(len(self.words))
        allowed = np.zeros(256, bool)
        allowed[list(typed[-1].encode(_ENCODING, "ignore"))] = True
        before = self._fitting(typed[:-1])
        found: np.ndarray = before[allowed[self._letters[len(typed) - 1, before]]]
        return found


def _largest(items: np.ndarray, sizes: np.ndarray, count: int) -> list[int]:
    if len(items) > count:
        # By a threshold, so that ties fall the same way on every computer.
        above = sizes >= np.partition(sizes, -count)[-count]
        items = items[above][np.argsort(-sizes[above], kind="stable")[:count]]
    largest: list[int] = items.tolist()
    return largest
