"""The predictive layout's pages: five boxes of letters at one tap a letter, and a box of the words that fit."""

from collections.abc import Iterator
from heapq import nlargest

from devices.speller.draft import Draft
from devices.speller.keys import BLANK, MAX_BOXES, SpellerKey, SpellerPage
from devices.speller.language.model import next_letter
from devices.speller.language.wordlist import letter_uses
from devices.speller.layout import key_for
from devices.speller.suggest import COMPLETE_BONUS
from devices.speller.suggesting import LONGEST_WORD, Suggesting
from devices.speller.wording import MENU, MORE, UNDO

OFFERED = 4
MORE_BOXES = 2
OVERLOOKED = 0.1  # the chance that a person misses their word when it is offered
# What the prior sets aside for Undo and for the next page, beside 1 for the offered words together.
COMMAND_CHANCE = 0.15


class Predictive(Suggesting):
    def more(self, draft: Draft) -> SpellerPage:
        """For a word that was not offered. Those that are tapped to their end come first."""
        offered, typed = self._offers(draft)[0], self._typed(draft.stem, draft.taps)
        others = [word for word in self._predict(draft).words if word not in offered]
        others.sort(key=lambda word: bool(next_letter(word, typed)))
        keys = [self._word_key(draft, word) for word in others[: MORE_BOXES * OFFERED]]
        layout = self._layout
        return layout.page(
            *(tuple(keys[box * OFFERED : (box + 1) * OFFERED]) for box in range(MORE_BOXES)),
            (SpellerKey("spell", layout.wording.spell),),
            layout.deleting,
            (key_for(MENU),),
            layout.back,
        )

    def spelling(self, draft: Draft) -> SpellerPage:
        """The letters of the first unsettled tap, a box each. Of seven, the two rarest neighbours share one."""
        letters = self._layout.boxes[int(draft.taps[0])]
        groups = list(letters)
        if len(letters) > MAX_BOXES:
            uses = letter_uses(self._layout.settings.language)
            at = min(range(MAX_BOXES), key=lambda at: uses[letters[at]] + uses[letters[at + 1]])
            groups[at : at + 2] = [letters[at : at + 2]]
        keys = (tuple(SpellerKey("letter", letter, letter) for letter in group) for group in groups)
        return self._layout.page(*keys, prompt=self._layout.wording.which_letter)

    def guess(self, draft: Draft) -> str:
        """A letter for each tap. The start of an innocent word can be an obscene one, and is then passed over."""
        guesses = (letters for letters in self._guesses(draft) if self._suggester.may_offer(draft.stem + letters))
        return next(guesses, None) or next(self._guesses(draft))

    def _guesses(self, draft: Draft) -> Iterator[str]:
        """The best words' letters as far as any word fits, and then each box's commonest."""
        uses = letter_uses(self._layout.settings.language)
        boxes = [sorted(box, key=uses.__getitem__, reverse=True) for box in self._typed("", draft.taps)]
        for fitting in range(min(len(boxes), LONGEST_WORD), -1, -1):
            for word in self._predict(draft, taps=fitting).words if fitting else [draft.stem]:
                letters = word[len(draft.stem) :].replace("'", "")[:fitting]
                yield letters + "".join(box[0] for box in boxes[len(letters) :])
        for letter in boxes[0]:
            yield letter + "".join(box[0] for box in boxes[1:])

    def _first_page(self, draft: Draft) -> SpellerPage:
        words, (offered, passed) = self._predict(draft).words, self._offers(draft)
        # Between words the person may well be resting, so no box is favoured.
        after = self._next_letters(draft, {*offered, *passed}) if draft.taps else {}
        letters = [sum(after.get(letter, 0.0) for letter in box) for box in self._layout.boxes]
        chances = {word: words.get(word.split()[0], 0.0) * (OVERLOOKED if word in passed else 1) for word in offered}
        keys = [self._word_key(draft, word, chance) for word, chance in chances.items()]
        chance = sum(key.chance for key in keys)
        keys += [BLANK] * (OFFERED - len(keys))  # so that Undo keeps its place
        keys += [key_for(UNDO), SpellerKey("more", MORE) if draft.taps else key_for(MENU)]
        keys[OFFERED:] = [key._replace(chance=COMMAND_CHANCE * chance) for key in keys[OFFERED:]]
        taps = [(SpellerKey("tap", box, str(at), letters[at]),) for at, box in enumerate(self._layout.boxes)]
        # Reading the words in their flickering box could select it, so they are also shown beside the text.
        return SpellerPage((*taps, tuple(keys)), hint="  ·  ".join(offered))

    def _offers(self, draft: Draft) -> tuple[list[str], set[str]]:
        """The words to show, and those that were passed over. These make room until they are tapped to their end."""
        passed: set[str] = set()
        words: list[str] = []
        for taps in range(min(len(draft.taps), LONGEST_WORD + 1) + 1):
            passed.update(words)
            typed = self._typed(draft.stem, draft.taps[:taps])
            ranks = {
                word: chance * (COMPLETE_BONUS if not next_letter(word, typed) else OVERLOOKED if word in passed else 1)
                for word, chance in self._predict(draft, taps=taps).words.items()
            }
            words = nlargest(OFFERED, ranks, key=ranks.__getitem__)
            if draft.stem and not taps:
                words.insert(0, draft.stem)  # finishes a word as it was spelt
            words = list(dict.fromkeys(self._with_phrase(words)))[:OFFERED]
        return words, passed

    def _word_key(self, draft: Draft, word: str, chance: float = 0.0) -> SpellerKey:
        return SpellerKey("word", word, word[len(draft.stem) :], chance if draft.taps else 0.0)
