"""The everyday and care sentences that ship with the speller, so that a new user's needs come early."""

import re
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

from devices.speller import care
from devices.speller.alphabet import WORD_PATTERN, Language, as_typed
from devices.speller.language.pairs import START

_TOKEN = re.compile(rf"{WORD_PATTERN}|[.?!]+(?= |$)|\d+")

Counts = dict[tuple[str, ...], Counter[str]]  # of the words that follow no, one or two given words


def last_words(text: str) -> tuple[str, str]:
    """The two before the next word. Where its sentence has fewer, `START` stands in."""
    before = (START, START)
    for word in _TOKEN.findall(text[-200:]):
        before = (START, START) if word[0] in ".?!" else (before[1], word)
    return before


@cache
def counts(language: Language) -> Counts:
    """Of the shipped sentences and the care board."""
    lines = Path(__file__).with_name(f"sentences-{language}.txt").read_text(encoding="utf-8").splitlines()
    lines += (phrase for phrases in care.BOARDS[language].values() for phrase in phrases)
    found: Counts = defaultdict(Counter)
    for line in dict.fromkeys(as_typed(line, language) for line in lines if not line.startswith("#")):
        for word in _TOKEN.finditer(line):
            if word[0][0].isalpha():
                before = last_words(line[: word.start()])
                for length in range(3):
                    found[before[length:]][word[0]] += 1
    return dict(found)
