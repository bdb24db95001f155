"""The speller itself: boxes are selected and text comes out. It knows no clock, file or screen."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

from devices.speller.alphabet import as_typed, shared_length
from devices.speller.draft import Draft
from devices.speller.history import History
from devices.speller.keys import Command, SpellerKey, SpellerPage, spread
from devices.speller.layout import Layout
from devices.speller.menus import Menus
from devices.speller.predictive import Predictive
from devices.speller.suggesting import Suggesting

UNDO_STEPS = 1000

# The share of the prior that is spread evenly, whatever the language says. With six boxes, each has
# between 1/12 and 7/12.
EVEN_SHARE = 0.5
DELETED_SHARE = 0.3  # of an even chance, for the keyboard's letter that was just deleted

# "swapped" is a whole text put away or brought back: nothing was written or unwritten.
Effect = Literal["opened", "typed", "corrected", "swapped", "other"]
_SWAPS = ("clear", "recall")


class Outcome(NamedTuple):
    effect: Effect
    speech: str = ""  # to be spoken, and shown large
    command: Command | None = None  # of the key that was pressed


class _Step(NamedTuple):
    """The way back over an edit. It keeps only the end of the text, or a day's undo steps would fill the memory."""

    shared: int  # characters that both sides of the edit begin with
    tail: Draft  # the other side, without those
    command: Command

    @classmethod
    def between(cls, left: Draft, reached: Draft, command: Command) -> _Step:
        shared = shared_length(left.text, reached.text)
        return cls(shared, replace(left, text=left.text[shared:]), command)

    def back_from(self, reached: Draft) -> Draft:
        return replace(self.tail, text=reached.text[: self.shared] + self.tail.text)


class Speller:
    """`words` is None in the classic layout. `saved` is the last run's text, and `offer` asks about it."""

    def __init__(
        self,
        layout: Layout,
        words: Suggesting | None,
        saved: str = "",
        offer: bool = False,
        history: Iterable[str] = (),
    ) -> None:
        self._layout, self._menus = layout, Menus(layout)
        self._words = words
        self._predictive = words if isinstance(words, Predictive) else None
        self.history = History(history)
        self.calling = False  # a call is ringing
        self.draft = Draft(saved if offer else "")
        self.history.resume(self.draft.text)
        if not offer:
            self.history.add(saved)
        self._offer = self._menus.offer() if self.draft.text else None  # no time-out leaves it
        self._opened: list[SpellerPage] = []
        self._past: deque[_Step] = deque(maxlen=UNDO_STEPS)
        self._undone: list[_Step] = []
        self._refusal = ""  # why the last key did nothing

    @property
    def page(self) -> SpellerPage:
        if self._opened:
            return self._menus.while_calling(self._opened[-1]) if self.calling else self._opened[-1]
        return self._offer or (self._words.home(self.draft) if self._words else self._layout.classic)

    @property
    def pending(self) -> str:
        """What follows the text and is not settled: an owed space, and the likeliest letters for the taps."""
        return (" " if self.draft.spaced else "") + self._guess()

    @property
    def shown(self) -> str:
        """The whole text, settled or not."""
        return self.draft.text + self.pending + self.draft.after

    @property
    def message(self) -> str:
        wording, page = self._layout.wording, self.page
        if page.prompt or self._refusal:
            return page.prompt or self._refusal
        last = self._past[-1].command if self._past else ""
        hint = wording.look_away if self._opened and self._layout.back not in page.boxes else page.hint
        after = {"clear": wording.cleared, "delete_word": wording.word_deleted, "replace": wording.changing}
        return hint if last == "replace" and hint else after.get(last, hint)

    def prior(self) -> tuple[float, ...]:
        chances = [sum(key.chance for key in keys) for keys in self.page.boxes]
        even, total = 1 / len(chances), sum(chances)
        shares = [EVEN_SHARE * even + (1 - EVEN_SHARE) * chance / total if total else even for chance in chances]
        if not (self._layout.symbols and (deleted := self._deleted())):
            return tuple(shares)
        for box, keys in enumerate(self.page.boxes):
            if keys and keys[0].command == "symbol" and keys[0].value == deleted:
                shares[box] = DELETED_SHARE * even
        return tuple(share / sum(shares) for share in shares)

    def select(self, box: int) -> Outcome:
        keys = self.page.boxes[box]
        if not keys:
            # An empty box is a way back.
            self.back()
            return Outcome("other")
        if len(keys) > 1:
            return self._open(SpellerPage(spread(keys, self._layout.n_boxes), self.page.prompt))
        return self._press(keys[0])

    def back(self) -> bool:
        """Undo the last selection, if all it did was open a page."""
        if not self._opened:
            return False
        self._opened.pop()
        return True

    @property
    def opened(self) -> bool:
        """Whether there is a page to go back to."""
        return bool(self._opened)

    def time_out(self) -> bool:
        """Goes back, unless the page waits. True if it did."""
        return not self.page.waits and self.back()

    def shortcut(self, command: Literal["delete", "undo"]) -> Outcome:
        """A command given by blinking. It does not reach past the question about the last text."""
        if (command == "undo" and not self._spelling() and self.back()) or self._offer:
            return Outcome("corrected")
        return self._press(SpellerKey(command, ""))

    def _spelling(self) -> bool:
        """Whether the open page came up by itself, after a letter was spelt."""
        return len(self._opened) == 1 and self.page.prompt == self._layout.wording.which_letter

    def _deleted(self) -> str:
        """What the last edit took off the text, if it was a delete."""
        return self._past[-1].tail.text if self._past and self._past[-1].command == "delete" else ""

    def _guess(self) -> str:
        return self._predictive.guess(self.draft) if self._predictive and self.draft.taps else ""

    def _open(self, page: SpellerPage) -> Outcome:
        self._opened.append(page)
        return Outcome("opened")

    def _press(self, key: SpellerKey) -> Outcome:
        if page := self._page_behind(key):
            if key.command in ("history", "change") and key.value:
                self._opened.pop()  # an older page takes the newer one's place, so that one time-out leaves them all
            return self._open(page)
        holding = [page for page in self._opened if page.stays and any(key in keys for keys in page.boxes)]
        self._opened = [] if key.command == "back" else holding[-1:]
        self._offer, self._refusal = None, ""
        return self._obey(key)._replace(command=key.command)

    def _page_behind(self, key: SpellerKey) -> SpellerPage | None:
        menus, draft, entries = self._menus, self.draft, self.history.entries
        match key.command:
            case "menu" | "numbers" | "signs" | "phrases" | "care" | "questions":
                page: SpellerPage = getattr(menus, key.command)()
                return page
            case "calling":
                return menus.ending_the_call()
            case "topic":
                return menus.topic(key.value)
            case "edit":
                return menus.edit(self._words.endings(draft) if self._words else (), changing=bool(draft.rest))
            case "change":
                return menus.words(self._settled().text, int(key.value or 0))
            case "history":
                return menus.history(entries, int(key.value or 0))
            case "entry":
                return menus.entry(key.value)
            case "speak" if entries and not draft.taps and not self.history.unsaid(self.shown):
                return menus.entry(entries[0])
            case "more" if self._predictive:
                return self._predictive.more(draft)
            case "spell" if self._predictive:
                return self._predictive.spelling(draft)
        return None

    def _obey(self, key: SpellerKey) -> Outcome:
        match key.command:
            case "back" | "resume" | "stop" | "rest":
                return Outcome("other")
            case "answer":
                return Outcome("other", key.value)
            case "call" | "cancel":
                self.calling = key.command == "call"
                return Outcome("other", key.value)
            case "say" | "phrase":
                return self._say(key)
            case "speak" if self.draft.taps:
                self._refusal = self._layout.wording.choose_word  # the letters shown for the taps are only a guess
                return Outcome("other")
            case "speak":
                speech = self._speak()
                self._refusal = "" if speech else self._layout.wording.nothing_to_say
                return Outcome("other", speech)
            case "undo" | "redo":
                return self._retrace(key.command)
            case "clear" | "recall":
                self.history.add(self.shown)
                self._edit(key)
                return Outcome("swapped")
        self._edit(key)
        if key.command == "letter" and self._predictive and self.draft.taps:
            self._open(self._predictive.spelling(self.draft))
        if key.command in ("delete", "delete_word", "replace"):
            return Outcome("corrected")
        ended = key.command == "symbol" and self._layout.settings.speak_sentences and self.draft.ends_a_sentence()
        return Outcome("typed", self._speak() if ended else "")

    def _say(self, key: SpellerKey) -> Outcome:
        """A phrase of the person's own is written too, but never into the middle of a word."""
        self.history.add(as_typed(key.value, self._layout.settings.language))
        if key.command == "say" or self.draft.stem or self.draft.taps or self.draft.rest:
            return Outcome("other", key.value)
        all_said = not self.history.unsaid(self.shown)
        self._edit(key)
        if all_said:
            self.history.said(self.shown)
        return Outcome("typed", key.value)

    def _speak(self) -> str:
        if speech := self.history.unsaid(self.shown):
            self.history.said(self.shown)
            self.history.add(speech)
        return speech

    def _edit(self, key: SpellerKey) -> None:
        draft = self._edited(key)
        if (draft.spaced and not draft.taps and key.command != "delete") or key.value == " ":
            draft = draft.joined()  # a new word in the middle is finished
        if draft != self.draft:
            self._past.append(_Step.between(self.draft, draft, key.command))
            self._undone.clear()
            self._move_to(draft, key.command)

    def _edited(self, key: SpellerKey) -> Draft:
        draft = self.draft
        match key.command:
            case "tap":
                return replace(draft, taps=draft.taps + key.value)
            case "word":
                return draft.with_letters(key.value, spaced=True)
            case "letter":
                return draft.with_letters(key.value, taps=draft.taps[1:])
            case "ending":
                return draft.with_ending(key.value)
            case "delete":
                return draft.without_letter()
            case "delete_word":
                return draft.without_word()
            case "replace":
                return self._settled().opened_at(int(key.value))
            case "done":
                return self._settled().joined()
            case "clear":
                return Draft()
            case "recall":
                return Draft().with_phrase(key.value)
            case "phrase" | "add":
                return self._settled().with_phrase(key.value)
        return self._settled().with_symbol(key.value, auto_space=self._words is not None)

    def _settled(self) -> Draft:
        """With the unsettled letters taken as they are shown."""
        return self.draft.with_letters(self._guess()) if self.draft.taps else self.draft

    def _retrace(self, command: Command) -> Outcome:
        source, target = (self._past, self._undone) if command == "undo" else (self._undone, self._past)
        if not source:
            self._refusal = self._layout.wording.nothing_to_undo if command == "undo" else ""
            return Outcome("other")
        step = source.pop()
        draft = step.back_from(self.draft)
        target.append(_Step.between(self.draft, draft, step.command))
        self._move_to(draft, step.command)
        return Outcome("swapped" if step.command in _SWAPS else "corrected")

    def _move_to(self, draft: Draft, command: Command) -> None:
        before, swapped = self.shown, command in _SWAPS
        if self._words and not swapped:
            self._words.learn(self.draft, draft, chosen=command in ("word", "ending"))
        self.draft = draft
        self.history.edited("" if swapped else before, self.shown)
