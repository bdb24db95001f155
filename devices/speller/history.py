"""What has been said: the last things, to say again, and how far into the text the voice has come."""

from collections.abc import Iterable

from devices.speller.alphabet import shared_length

KEPT = 50


class History:
    """`entries` are the last things said or cleared, newest first, and each only once."""

    def __init__(self, entries: Iterable[str] = ()) -> None:
        self.entries = tuple(dict.fromkeys(filter(None, entries)))[:KEPT]
        self._ends: list[int] = []  # of the parts of the text that have been said

    def add(self, text: str) -> None:
        if text := " ".join(text.split()):
            self.entries = tuple(dict.fromkeys((text, *self.entries)))[:KEPT]

    def unsaid(self, text: str) -> str:
        """The end of the text that has not been said; empty if that holds no letter or digit."""
        # A part whose last word has grown since is said anew.
        start = next((end for end in reversed(self._ends) if not _inside_a_word(text, end)), 0)
        rest = text[start:].lstrip(" .,?!:;").rstrip()
        return rest if any(map(str.isalnum, rest)) else ""

    def said(self, text: str) -> None:
        self._ends.append(len(text.rstrip()))

    def edited(self, old: str, new: str) -> None:
        """A part that was changed has not been said, and neither has what follows it."""
        shared = shared_length(old, new)
        self._ends = [end for end in self._ends if end <= shared]

    def resume(self, text: str) -> None:
        """An earlier run's text was said as far as the newest entry that it holds."""
        if found := next((entry for entry in self.entries if entry in text), None):
            self._ends = [text.rindex(found) + len(found)]


def _inside_a_word(text: str, at: int) -> bool:
    around = text[max(0, at - 1) : at + 1].replace("'", "A")
    return len(around) == 2 and around.isalnum()
