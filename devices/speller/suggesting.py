"""What the layouts that offer words share: the first page for a text, endings, and learning."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache

from devices.speller import learnt
from devices.speller.draft import Draft, last_word
from devices.speller.keys import MAX_BOXES, Keys, SpellerKey, SpellerPage
from devices.speller.language.model import Prediction, Typed, next_letter
from devices.speller.layout import Layout
from devices.speller.suggest import OwnWords, Suggester

LONGEST_WORD = 30  # nothing is offered for a longer run of letters


class Suggesting(ABC):
    """`on_learn` is told each change in the counts of the person's words."""

    def __init__(
        self,
        layout: Layout,
        suggester: Suggester,
        on_learn: Callable[[OwnWords], None] | None = None,
        learns: bool = True,
    ) -> None:
        self._layout = layout
        self._suggester = suggester
        self._on_learn, self._learns = on_learn, learns
        self._found = lru_cache(maxsize=1024)(suggester.predict)
        self._home: tuple[Draft, SpellerPage] | None = None

    def home(self, draft: Draft) -> SpellerPage:
        if not self._home or self._home[0] != draft:
            self._home = draft, self._first_page(draft)
        return self._home[1]

    def endings(self, draft: Draft) -> Keys:
        """What the last word can take."""
        word = last_word(draft.text)
        endings = self._suggester.endings(word) if 0 < len(word) <= LONGEST_WORD and not draft.taps else []
        return tuple(SpellerKey("ending", f"-{ending}", ending) for ending in endings[:MAX_BOXES])

    def learn(self, old: Draft, new: Draft, chosen: bool) -> None:
        """`chosen` says that the edit was the choice of a whole word, which is then no typo."""
        if self._learns and (changes := learnt.changes(old.finished, new.finished)):
            changed = self._suggester.learn(changes, chosen)
            self._found.cache_clear()
            self._home = None
            if self._on_learn:
                self._on_learn(changed)

    @abstractmethod
    def _first_page(self, draft: Draft) -> SpellerPage: ...

    def _typed(self, stem: str, taps: str) -> Typed:
        return (*stem, *(self._layout.boxes[int(tap)] for tap in taps))

    def _predict(self, draft: Draft, letters: int | None = None, taps: int | None = None) -> Prediction:
        """For the word as it stands, or as it stood after so many of its letters and taps."""
        stem, tapped = draft.stem[:letters], draft.taps[:taps]
        if len(stem) + len(tapped) > LONGEST_WORD:
            return Prediction({}, {})
        return self._found(draft.lead.removesuffix(draft.stem), stem, self._typed("", tapped))

    def _next_letters(self, draft: Draft, shown: Iterable[str]) -> dict[str, float]:
        """The chance of each next letter, among the words that are not `shown`; "" is for the word's end."""
        (words, letters), typed = self._predict(draft), self._typed(draft.stem, draft.taps)
        left = defaultdict(float, letters)
        for word in words.keys() & shown:
            left[next_letter(word, typed)] -= words[word]
        return defaultdict(float, {letter: chance for letter, chance in left.items() if chance > 0})

    def _with_phrase(self, words: list[str]) -> list[str]:
        """One phrase at most, so that single words keep their room."""
        for at, word in enumerate(words):
            if (phrase := self._suggester.phrase(word)) != word:
                return [*words[: at + 1], phrase, *words[at + 1 :]]
        return words
