"""What the layouts that offer words share: the first page for a text, endings, and learning."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

from devices.speller import learnt
from devices.speller.draft import Draft, last_word
from devices.speller.keys import MAX_BOXES, Key, Keys, Page
from devices.speller.layout import Layout
from devices.speller.suggest import Suggester

ENDINGS_TRIED = 200


class Suggesting(ABC):
    """`on_learn` is told each change in the counts of the person's words."""

    def __init__(
        self, layout: Layout, suggester: Suggester, on_learn: Callable[[Mapping[str, int]], None] | None = None
    ) -> None:
        self._layout = layout
        self._suggester = suggester
        self._dictionary = suggester.dictionary
        self._on_learn = on_learn
        self._found: dict[tuple[str, str, str], dict[str, float]] = {}
        self._home: tuple[Draft, Page] | None = None

    def home(self, draft: Draft) -> Page:
        if not self._home or self._home[0] != draft:
            self._home = draft, self._first_page(draft)
        return self._home[1]

    def endings(self, draft: Draft) -> Keys:
        """What the last word can take."""
        word = last_word(draft.text)
        if draft.taps or not word or not self._dictionary.endings:
            return ()
        chances = self._dictionary.endings.after(word, count=ENDINGS_TRIED)
        best = sorted(chances, key=chances.__getitem__, reverse=True)[:MAX_BOXES]
        return tuple(Key("ending", f"-{ending}", ending) for ending in best)

    def learn(self, old: Draft, new: Draft) -> None:
        if changes := learnt.changes(old.finished, new.finished):
            self._suggester.learn(changes)
            self._found, self._home = {}, None
            if self._on_learn:
                self._on_learn(changes)

    @abstractmethod
    def _first_page(self, draft: Draft) -> Page: ...

    def _words(self, draft: Draft, letters: int | None = None) -> dict[str, float]:
        """The words that fit, with their chances; or those that fitted after so many letters of the word."""
        lead, stem = draft.lead, draft.stem
        asked = learnt.previous_word(lead, len(lead) - len(stem)), stem[:letters], draft.taps
        if asked not in self._found:
            self._found[asked] = self._suggester.words(*asked)
        return self._found[asked]

    def _with_phrase(self, words: list[str]) -> list[str]:
        """One phrase at most, so that single words keep their room."""
        for at, word in enumerate(words):
            if (phrase := self._suggester.phrase(word)) != word:
                return [*words[: at + 1], phrase, *words[at + 1 :]]
        return words
