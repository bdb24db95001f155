"""The person's own words, and pairs of words, counted as they are written.

The file has a line for each change, such as "1<tab>SU VER", so saving a word only appends to it.
"""

import os
import re
from collections import Counter, deque
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Literal

from devices.private import private_folder, write_private
from devices.speller.alphabet import WORD_PATTERN, Language, alphabetical, shared_length

# A word is finished once something follows it, and is paired with the word just before it.
_FINISHED = re.compile(rf"(?<![\w']){WORD_PATTERN}(?=[^\w'])")
_PREVIOUS = re.compile(rf"({WORD_PATTERN}) \Z")
_LINE = re.compile(rf"\s*(-?\d{{1,9}})\s+({WORD_PATTERN}(?: {WORD_PATTERN})?)\s*")
_LONGEST_WORD = 70


def previous_word(text: str, at: int) -> str:
    """The word that ends one space before `at`, if there is one."""
    found = _PREVIOUS.search(text, max(0, at - _LONGEST_WORD), at)
    return found[1] if found else ""


def changes(old: str, new: str) -> dict[str, int]:
    """How the counts change when one text is edited into another. What is undone or deleted is unlearnt."""
    start = old.rfind(" ", 0, shared_length(old, new)) + 1
    counts = Counter(_entries(new, start))
    counts.subtract(_entries(old, start))
    return {entry: count for entry, count in counts.items() if count}


def _entries(text: str, start: int) -> Iterable[str]:
    for found in _FINISHED.finditer(text, start):
        if len(found[0]) < _LONGEST_WORD:
            yield found[0]
            if previous := previous_word(text, found.start()):
                yield f"{previous} {found[0]}"


def _lines(counts: Iterable[tuple[str, int]]) -> str:
    return "".join(f"{count}\t{entry}\n" for entry, count in counts)


class WordFile:
    """The learnt words, those that have yet to earn their place, or the hidden ones. Its methods raise OSError."""

    def __init__(self, folder: Path, language: Language, kind: Literal["", "-once", "-hidden"] = "") -> None:
        self.path = folder / f"words-{language}{kind}.txt"
        self._unsaved: deque[tuple[str, int]] = deque()

    def read(self) -> dict[str, int]:
        """The counts, in alphabetical order. A damaged line costs only itself."""
        try:
            content = self.path.read_text(encoding="utf-8-sig", errors="replace")
        except FileNotFoundError:
            return {}
        counts: dict[str, int] = {}
        for line in content.splitlines():
            if (found := _LINE.fullmatch(line)) and found[2].isupper():
                counts[found[2]] = max(0, counts.get(found[2], 0) + int(found[1]))
        return {entry: counts[entry] for entry in sorted(counts, key=alphabetical) if counts[entry]}

    def rewrite(self, counts: Mapping[str, int]) -> None:
        """Leave a line an entry, and no trace of what was undone or erased."""
        if counts:
            write_private(self.path, _lines(counts.items()))
        else:
            self.path.unlink(missing_ok=True)

    def note(self, changed: Mapping[str, int]) -> None:
        self._unsaved.extend(changed.items())

    def flush(self) -> None:
        """Append what was noted. Another thread may go on noting meanwhile."""
        batch = [self._unsaved[at] for at in range(len(self._unsaved))]
        private_folder(self.path.parent)
        with open(self.path, "a", encoding="utf-8", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            # A full disk may have left the last line without its end.
            file.write("\n" + _lines(batch))
        for _ in batch:
            self._unsaved.popleft()
