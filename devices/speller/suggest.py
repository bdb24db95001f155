"""Which words a person may mean: a language model's, their own, and Turkish words built from roots and endings."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from heapq import nlargest
from typing import NamedTuple

from devices.speller import learnt
from devices.speller.alphabet import Language
from devices.speller.language.endings import SHORTEST_ROOT, turkish_endings
from devices.speller.language.model import LanguageModel, Prediction, Typed, fits, next_letter
from devices.speller.language.obscene import obscene
from devices.speller.language.wordlist import word_list

OWN_CANDIDATES = 24
UNLISTED_SHARE = 0.1  # of running Turkish: wordfreq's shares add up to 0.9
RAREST = 1e-6  # a commoner word would be in the list
OWN_STEM = 0.1  # how often a word of the person's own comes back with an ending
OWN_SHARE = 0.5  # the weight that the person's own words approach
OWN_HALFWAY = 300  # words written by the time they have half of it
PAIR_SHARE = 0.5  # the same for the words that have followed the previous one
PAIR_HALFWAY = 4
# A word that is passed over early costs one more tap; one that is tapped to its end has nowhere else to go.
COMPLETE_BONUS = 4.0
PHRASE_USES = 2
PHRASE_WORDS = 3


class OwnWords(NamedTuple):
    """Counts of what the person has written, or changes in those counts."""

    learnt: Mapping[str, int] = {}  # words and pairs
    once: Mapping[str, int] = {}  # unknown words that have been written only once, and may be typos


class Suggester:
    """It never offers the `hidden` words, and with `polite` no obscene one that the person has not written."""

    def __init__(
        self,
        model: LanguageModel,
        language: Language,
        own: OwnWords | None = None,
        hidden: Collection[str] = (),
        polite: bool = True,
    ) -> None:
        self._model, self._language, self._hidden, self._polite = model, language, hidden, polite
        self._endings = turkish_endings() if language == "tr" else None
        self._uses: dict[str, int] = {}
        self._followers: dict[str, dict[str, int]] = defaultdict(dict)
        self._once = Counter(own.once if own else {})
        self._count(own.learnt if own else {})

    def learn(self, changes: Mapping[str, int], chosen: bool) -> OwnWords:
        """An unknown word earns its place by being written again, unless it was `chosen` whole. Gives what changed."""
        words: Counter[str] = Counter()
        once: Counter[str] = Counter()
        for word, change in changes.items():
            if " " in word:
                continue
            waiting = self._once[word]
            earned = chosen or waiting + change > 1 or self._knows(word) if change > 0 else not waiting
            once[word] = -waiting if earned else max(change, -waiting)
            words[word] = waiting + change if earned else 0
        self._once.update(once)
        pairs = {
            pair: change
            for pair, change in changes.items()
            if " " in pair and (change < 0 or not any(self._once[word] for word in pair.split()))
        }
        changed = OwnWords(*({entry: n for entry, n in each.items() if n} for each in ({**words, **pairs}, once)))
        self._count(changed.learnt)
        return changed

    def predict(self, text: str, stem: str, taps: Typed) -> Prediction:
        """The words after `text` that begin with the letters of `stem` and go on with `taps`, best first."""
        typed = (*stem, *taps)
        general = self._model.predict(text, typed)
        followers = self._followers.get(learnt.previous_word(text, len(text)), {})
        own, pair = OWN_SHARE / (self._written + OWN_HALFWAY), PAIR_SHARE / (sum(followers.values()) + PAIR_HALFWAY)
        # Words that the model leaves out may be unknown to it, so these add to its letters as well.
        added = {
            word: RAREST * share / (share + RAREST / UNLISTED_SHARE)
            for word, share in (self._endings.words(typed, self._names(typed)) if self._endings else {}).items()
            if word not in general.words
        }
        for word in {*self._own(typed), *(word for word in (*followers, *general.words) if fits(word, typed))}:
            added[word] = own * self._uses.get(word, 0) + pair * followers.get(word, 0)
        letters = defaultdict(float, general.letters)
        for word, chance in added.items():
            letters[next_letter(word, typed)] += chance
        chances = {
            word: general.words.get(word, 0.0) + chance
            for word, chance in added.items()
            if word.startswith(stem) and self.may_offer(word)
        }

        def rank(word: str) -> tuple[float, str]:
            return -chances[word] * (1 if next_letter(word, typed) else COMPLETE_BONUS), word

        return Prediction({word: chances[word] for word in sorted(chances, key=rank)}, letters)

    def may_offer(self, word: str) -> bool:
        return word not in self._hidden and (word in self._uses or not (self._polite and obscene(word, self._language)))

    def endings(self, word: str) -> list[str]:
        """What the word can take, likeliest first."""
        return [
            ending for ending in (self._endings.after(word) if self._endings else ()) if self.may_offer(word + ending)
        ]

    def phrase(self, word: str) -> str:
        """The word, and those that the person has nearly always written after it."""
        words = [word]
        while len(words) < PHRASE_WORDS and (followers := self._followers.get(words[-1])):
            best = max(followers, key=followers.__getitem__)
            if followers[best] < max(PHRASE_USES, self._uses.get(words[-1], 0) / 2) or not self.may_offer(best):
                break
            words.append(best)
        return " ".join(words)

    def _knows(self, word: str) -> bool:
        listed = self._endings.knows(word) if self._endings else word in word_list(self._language)
        return listed or word in self._uses or obscene(word, self._language)

    def _count(self, changes: Mapping[str, int]) -> None:
        for entry, change in changes.items():
            previous, _, word = entry.rpartition(" ")
            counts = self._followers[previous] if previous else self._uses
            if (after := counts.pop(word, 0) + change) > 0:
                counts[word] = after
        self._written, self._lines = sum(self._uses.values()), "\n" + "\n".join(self._uses)

    def _own(self, typed: Typed) -> list[str]:
        """The commonest of the person's words that fit, and all that are typed to their end."""
        fitting = re.findall(rf"\n({_pattern(typed)}.*)", self._lines) if typed else list(self._uses)
        ended = (word for word in fitting if not next_letter(word, typed)) if typed else ()
        return [*nlargest(OWN_CANDIDATES, fitting, key=self._uses.__getitem__), *ended]

    def _names(self, typed: Typed) -> dict[str, float]:
        """A name that was spelt out once takes endings like any other word."""
        if len(typed) < SHORTEST_ROOT or not self._endings:
            return {}
        weight = OWN_STEM / (self._written + OWN_HALFWAY)
        begun = re.findall(rf"\n({_pattern(typed[:SHORTEST_ROOT])}\w*)(?=\n|\Z)", self._lines)
        names = (word for word in begun if len(word) <= len(typed) and fits(word[:-1], typed[: len(word) - 1]))
        return {name: weight * self._uses[name] for name in names if not self._endings.knows(name)}


def _pattern(typed: Typed) -> str:
    return "'?".join(f"[{re.escape(letters)}]" for letters in typed)
