"""What the speller asks of a language model."""

from typing import NamedTuple, Protocol

Typed = tuple[str, ...]
"""For each letter of the word so far, the letters that it may be.

That is one letter on the keyboard, or a box's in the predictive layout. An apostrophe is not typed, so
("D", "O", "N", "T") fits DON'T.
"""


class Prediction(NamedTuple):
    """Both are probabilities given the text alone, so they shrink as more of the word is typed."""

    words: dict[str, float]  # a few dozen of the likeliest that fit, and the likeliest that end here
    letters: dict[str, float]  # of all the words that fit, by their next letter; "" for those that end here


class LanguageModel(Protocol):
    """Works in upper case. It is called in the live loop, so it should answer within some 20 ms."""

    def predict(self, text: str, typed: Typed) -> Prediction:
        """The word that follows `text`, and begins as `typed` says."""


def fits(word: str, typed: Typed) -> bool:
    """Whether the word begins as `typed` says."""
    letters = word.replace("'", "")
    return len(letters) >= len(typed) and all(map(str.__contains__, typed, letters))


def next_letter(word: str, typed: Typed) -> str:
    """Of a word that fits; empty if it is typed to its end."""
    return word.replace("'", "")[len(typed) : len(typed) + 1]
