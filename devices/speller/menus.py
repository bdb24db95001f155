"""The menu, and the pages behind it. All layouts share them, but for the keyboard's wider first menu."""

from collections.abc import Sequence

from devices.speller import care, grid
from devices.speller.alphabet import as_typed
from devices.speller.draft import WORD
from devices.speller.keys import MAX_BOXES, Command, Keys, SpellerKey, SpellerPage, spread
from devices.speller.layout import Layout, keys_for
from devices.speller.wording import DELETE, MENU, NUMBERS, REDO, SIGNS, SPACE, UNDO, WORDING

MENU_MARKS = ".,?'"
NUMBER_PAGE = ("01234", "56789", '!:;-"/', "()%+=@")
# The keyboard's menu has a key for each of these, and for Q, W and X where the first page has none.
_COMMON = "0123456789:.,?!'\"-"
_RARE_LETTERS = "QWX"
RARE_SIGNS = "".join(symbol for symbol in "".join(NUMBER_PAGE) if symbol not in _COMMON)
_ENTRIES, _WORDS = 4, 24  # on a page, beside the keys to older ones and back
_LONGEST_LABEL = 60


class Menus:
    """Answers and calls are in the language that the person writes, because they are spoken."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._wording = layout, layout.wording
        settings = layout.settings
        self._spoken = spoken = WORDING[settings.language]
        self._urgent = ((_answer(spoken.yes),), (_answer(spoken.no),), (SpellerKey("call", spoken.call, spoken.help),))
        self._care = care.board(settings.language, settings.care)
        typed = dict.fromkeys(as_typed(phrase, settings.language) for phrase in settings.phrases or ())
        self._phrases = tuple(SpellerKey("phrase", _quoted(phrase), phrase) for phrase in typed if phrase)

    def menu(self) -> SpellerPage:
        layout, named = self._layout, self._named
        own = named("phrases") if self._phrases else ()
        if not layout.symbols:
            talking = named("questions", "history", "speak", "stop", "care", "rest") + own
            writing = (*keys_for(MENU_MARKS), SpellerKey("numbers", NUMBERS), *named("edit"))
            return layout.page(*self._urgent, talking, writing, layout.back)
        commands = named("stop", "care", "questions", "history", "rest", "edit", "delete_word") + keys_for(UNDO + REDO)
        symbols = keys_for(_COMMON + "".join(letter for letter in _RARE_LETTERS if letter not in layout.symbols))
        small = [*_singly(commands), own, (SpellerKey("signs", SIGNS),), *_singly(symbols)]
        return self._wide(*self._urgent, named("speak"), *small)

    def signs(self) -> SpellerPage:
        return self._wide(*[()] * grid.WORD_BOXES, *_singly(keys_for(RARE_SIGNS)))

    def numbers(self) -> SpellerPage:
        editing = keys_for(".," + SPACE + DELETE + UNDO)
        return self._layout.page(*map(keys_for, NUMBER_PAGE), editing, self._layout.back)._replace(stays=True)

    def questions(self) -> SpellerPage:
        others = (_answer(self._spoken.dont_know),), (_answer(self._spoken.wait),)
        # The call is behind the menu's key: on a page that stays open, one stray selection would ring it.
        page = self._layout.page(
            *self._urgent[:2], *others, keys_for(MENU), self._layout.back, prompt=self._wording.ask
        )
        return page._replace(stays=True, waits=True)

    def while_calling(self, page: SpellerPage) -> SpellerPage:
        """The call's key then leads to `ending_the_call`."""
        if any(key.command == "cancel" for keys in page.boxes for key in keys):
            return page
        ending = SpellerKey("calling", self._spoken.cancel)
        boxes = (tuple(ending if key.command == "call" else key for key in keys) for keys in page.boxes)
        return page._replace(boxes=tuple(boxes))

    def ending_the_call(self) -> SpellerPage:
        """Call keeps its place, so that someone who calls again because nobody comes does not cancel."""
        return self._layout.page(
            (SpellerKey("cancel", self._spoken.cancel),), (), self._urgent[2], (), (), self._layout.back
        )

    def care(self) -> SpellerPage:
        return self._listing([SpellerKey("topic", topic, topic) for topic in self._care])

    def topic(self, name: str) -> SpellerPage:
        return self._listing([SpellerKey("say", phrase, phrase) for phrase in self._care[name]])

    def phrases(self) -> SpellerPage:
        return self._listing(self._phrases)

    def edit(self, endings: Keys, changing: bool) -> SpellerPage:
        layout, named = self._layout, self._named
        undoing = named("clear") + keys_for(UNDO + REDO)
        return layout.page(
            *_singly(layout.deleting), named("done" if changing else "change"), undoing, endings, layout.back
        )

    def words(self, text: str, skipped: int) -> SpellerPage:
        """The last words of the text but for `skipped`, of which one is to be replaced."""
        words = [SpellerKey("replace", found[0], str(found.start())) for found in WORD.finditer(text)]
        end = len(words) - skipped
        older = (SpellerKey("change", self._wording.older, str(skipped + _WORDS)),) if end > _WORDS else ()
        shown = spread(words[max(0, end - _WORDS) : end], _ENTRIES if older else _ENTRIES + 1)
        return self._layout.page(*shown, *filter(None, [older]), self._layout.back, prompt=self._wording.which_word)

    def history(self, entries: Sequence[str], skipped: int) -> SpellerPage:
        layout, end = self._layout, skipped + _ENTRIES
        shown = spread([SpellerKey("entry", _quoted(entry), entry) for entry in entries[skipped:end]], _ENTRIES)
        older = (SpellerKey("history", self._wording.older, str(end)),) if len(entries) > end else ()
        return layout.page(*shown, older, layout.back, prompt="" if entries else self._wording.no_history)

    def entry(self, text: str) -> SpellerPage:
        wording = self._wording
        keys = (
            SpellerKey("say", wording.again, text),
            SpellerKey("recall", wording.recall, text),
            SpellerKey("add", wording.add, text),
        )
        return self._layout.page(*_singly(keys), (), (), self._layout.back, prompt=_quoted(text))

    def offer(self) -> SpellerPage:
        wording = self._wording
        keys = SpellerKey("resume", wording.keep_text), SpellerKey("clear", wording.new_text)
        return self._layout.page(*_singly(keys), prompt=wording.offer)

    def _named(self, *commands: Command) -> Keys:
        return tuple(SpellerKey(command, getattr(self._wording, command)) for command in commands)

    def _listing(self, keys: Sequence[SpellerKey]) -> SpellerPage:
        """With Back where there is room for it."""
        if len(keys) < MAX_BOXES:
            return self._layout.page(*spread(keys, MAX_BOXES - 1), self._layout.back)
        # Where keys must share a box, it is the last ones that do.
        return self._layout.page(*(box[::-1] for box in spread(keys[::-1], MAX_BOXES)[::-1]))

    def _wide(self, *boxes: Keys) -> SpellerPage:
        """Back takes the menu key's place, under a gaze that lingers."""
        return SpellerPage((*boxes, *[()] * (grid.BOXES - 1 - len(boxes)), self._layout.back))


def _answer(text: str) -> SpellerKey:
    return SpellerKey("answer", text, text)


def _singly(keys: Keys) -> list[Keys]:
    return [(key,) for key in keys]


def _quoted(text: str) -> str:
    return f"“{text}”" if len(text) <= _LONGEST_LABEL else f"“{text[:_LONGEST_LABEL].rstrip()}…”"
