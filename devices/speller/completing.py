"""The full keyboard's first page: every letter with its chance, and four words."""

from devices.speller.draft import Draft
from devices.speller.grid import WORD_BOXES
from devices.speller.keys import SpellerKey, SpellerPage
from devices.speller.layout import key_for
from devices.speller.suggesting import Suggesting
from devices.speller.wording import AGAIN, DELETE, MENU, SPACE, UNDO

# Beside 1 for all the words that fit. The language knows nothing of these keys.
COMMAND_CHANCES = {DELETE: 0.06, UNDO: 0.03, MENU: 0.03}


class Completing(Suggesting):
    def _first_page(self, draft: Draft) -> SpellerPage:
        stem = draft.stem
        words = self._predict(draft).words
        offered, passed = self._offers(draft) if words else ([], set())
        after = self._next_letters(draft, {*offered, *passed} - {stem})
        chances = {word: words.get(word.split()[0], 0.0) for word in offered}
        total = sum(after.values()) + sum(chances.values()) or 1.0
        keys = [SpellerKey("word", word, word[len(stem) :], chances[word] / total) for word in offered]
        boxes = [*((key,) for key in keys), *[()] * (WORD_BOXES - len(keys))]
        for symbol in self._layout.symbols:
            if symbol == AGAIN and stem:
                key = SpellerKey("symbol", AGAIN, stem[-1], after[stem[-1]] / total)
            else:
                # With no letter to double, that key takes back the last selection, such as a wrong word.
                key = key_for(UNDO if symbol == AGAIN else symbol)
                chance = after["" if symbol == SPACE else symbol] / total
                key = key._replace(chance=COMMAND_CHANCES.get(key.label, chance))
            boxes.append((key,))
        return SpellerPage(tuple(boxes))

    def _offers(self, draft: Draft) -> tuple[list[str], set[str]]:
        """The words to show, and those that were shown for fewer letters and not taken."""
        passed: set[str] = set()
        offered: list[str] = []
        for letters in range(len(draft.stem) + 1):
            passed.update(offered)
            words = self._predict(draft, letters).words
            # The space key finishes a word that is whole.
            fresh = [word for word in words if word not in passed and len(word) > letters]
            best = sorted(fresh, key=words.__getitem__, reverse=True)[:WORD_BOXES]
            offered = [word for word in self._with_phrase(best) if word not in passed][:WORD_BOXES]
        return offered, passed
