"""The text being written. An edit returns a new draft, so undoing it is keeping the old one."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from devices.speller.alphabet import ADDRESS

# These follow a word without a space, and the first lot is followed by one.
STOPS = ".,?!:;)"
CLINGING = STOPS + "'-/@"
WORD = re.compile(r"\w+(?:['.,:@-]\w+)*")


@dataclass(frozen=True)
class Draft:
    text: str = ""
    spaced: bool = False  # a word was finished: a space is owed, unless a mark comes next
    taps: str = ""  # a digit for each box selected for letters that are not settled yet
    rest: Draft | None = None  # while a word in the middle is replaced, what follows it

    @property
    def lead(self) -> str:
        """What the next letter would follow."""
        return self.text + " " if self.spaced else self.text

    @property
    def stem(self) -> str:
        """The settled letters of an unfinished word."""
        return "" if self.spaced else last_word(self.text)

    @property
    def after(self) -> str:
        """The text beyond the cursor."""
        return self.rest.text if self.rest else ""

    @property
    def finished(self) -> str:
        """The text to learn words from. Half a word in the middle would pass for a whole one, so it is left out."""
        return self.lead.removesuffix(self.stem) + self.rest.lead if self.rest else self.lead

    def with_letters(self, letters: str, *, spaced: bool = False, taps: str = "") -> Draft:
        return Draft(self.lead + letters, spaced, taps, self.rest)

    def with_symbol(self, symbol: str, *, auto_space: bool) -> Draft:
        text = (self.text if clings(self.text, symbol) else self.lead) + symbol
        return Draft(text, auto_space and symbol in STOPS and not _in_address(text), rest=self.rest)

    def with_phrase(self, phrase: str) -> Draft:
        space = " " if self.text and not self.text.endswith(" ") else ""
        return Draft(self.text + space + phrase, spaced=True, rest=self.rest)

    def with_ending(self, ending: str) -> Draft:
        return replace(self, text=self.text + ending)

    def without_letter(self) -> Draft:
        if self.taps:
            return replace(self, taps=self.taps[:-1])
        return replace(self, spaced=False) if self.spaced else replace(self, text=self.text[:-1])

    def without_word(self) -> Draft:
        if self.taps and not self.stem:
            return replace(self, taps="")
        return Draft(self.text[: self.text.rstrip().rfind(" ") + 1], rest=self.rest)

    def opened_at(self, start: int) -> Draft:
        """Without the word that begins there, and with the cursor in its place."""
        word = WORD.match(self.text, start)
        after = self.text[word.end() if word else start :]
        return Draft(self.text[:start], rest=Draft(after, self.spaced) if after.strip() else None)

    def joined(self) -> Draft:
        """With the cursor at the end again."""
        if not self.rest:
            return self
        before = self.text.rstrip(" ")
        return replace(self.rest, text=before + self.rest.text if before else self.rest.text.lstrip(" "))

    def ends_a_sentence(self) -> bool:
        """A full stop after a digit may belong to a number."""
        return bool(re.search(r"(?:[?!]|[^\d.]\.)\Z", self.text[-2:])) and not _in_address(self.text)


def clings(text: str, symbol: str) -> bool:
    """Whether the symbol follows the text without the space that is owed, as the last of 3.5 and 12:30 do."""
    return symbol == " " or symbol in CLINGING or bool(re.fullmatch(r"\d[.,:]\d", text[-2:] + symbol))


def last_word(text: str) -> str:
    """The letters that the text ends in."""
    start = len(text)
    while start and text[start - 1].isalpha():
        start -= 1
    return text[start:]


def _in_address(text: str) -> bool:
    return text[-1] in ".:?" and bool(ADDRESS.match(text.rpartition(" ")[2]))
