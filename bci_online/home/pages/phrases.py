"""Settings: the person's phrases, their care board, and their words."""

from collections.abc import Callable

from PySide6.QtCore import QTemporaryFile
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QPlainTextEdit, QVBoxLayout, QWidget

from bci_online.home.runner import Line
from bci_online.home.widgets import button, label, row, tell
from devices.speller.alphabet import alphabetical
from devices.speller.care import board
from devices.speller.settings import SpellerSettings
from translation import _

# Runs a command for the person, and calls back with its result or its error.
Ask = Callable[[list[str], Callable[[Line | None], None], Callable[[str], None]], None]


def _lines(editor: QPlainTextEdit) -> tuple[str, ...]:
    return tuple(" ".join(line.split()) for line in editor.toPlainText().splitlines() if line.strip())


class PhrasesTab(QWidget):
    """A phrase a line."""

    def __init__(self, settings: SpellerSettings) -> None:
        super().__init__()
        self._editor = QPlainTextEdit(tabChangesFocus=True, placeholderText=_("Good morning"))
        self._editor.setPlainText("\n".join(settings.phrases or ()))
        column = QVBoxLayout(self)
        column.addWidget(
            label(
                _(
                    "Things that the person says often: one on each line, 36 at most. "
                    "They appear under Phrases in the ☰ menu."
                )
            )
        )
        column.addWidget(self._editor)

    def phrases(self) -> tuple[str, ...] | None:
        """The setting `speller.phrases`."""
        return _lines(self._editor) or None


class CareTab(QWidget):
    """The topics, and beside them the phrases of one."""

    def __init__(self, settings: SpellerSettings) -> None:
        super().__init__()
        self._settings, self._board = settings, board(settings.language, settings.care)
        self._topics, self._editor = QListWidget(), QPlainTextEdit(tabChangesFocus=True)
        self._new = QLineEdit(placeholderText=_("The name of a new topic"))
        self._topics.currentTextChanged.connect(lambda topic: self._editor.setPlainText("\n".join(self._board[topic])))
        self._topics.addItems(list(self._board))
        self._topics.setCurrentRow(0)
        self._editor.textChanged.connect(self._edited)
        self._new.returnPressed.connect(self._add)
        column, columns = QVBoxLayout(self), QHBoxLayout()
        column.addWidget(
            label(_("Choose a topic, and write one phrase on each line. A topic with no phrases is removed."))
        )
        columns.addWidget(self._topics, 1)
        columns.addWidget(self._editor, 2)
        column.addLayout(columns)
        column.addLayout(row(self._new, button(_("Add the topic"), self._add)))

    def care(self) -> dict[str, tuple[str, ...] | None]:
        """The setting `speller.care`: only what differs from the board that is shipped."""
        before = board(self._settings.language, self._settings.care)
        changed = {topic: phrases for topic, phrases in self._board.items() if phrases != before.get(topic, ())}
        return {**self._settings.care, **changed}

    def _edited(self) -> None:
        if topic := self._topics.currentItem():
            self._board[topic.text()] = _lines(self._editor)

    def _add(self) -> None:
        if not (topic := " ".join(self._new.text().split())):
            return
        # The board takes a name in other capitals for the same topic, so ask it whether this one is new.
        language, filled = self._settings.language, dict.fromkeys(self._board, ("-",))
        gone = board(language, filled).keys() - board(language, {**filled, topic: ()}).keys()
        topic = next(iter(gone & self._board.keys()), topic)
        if topic not in self._board:
            self._board[topic] = ()
            self._topics.addItem(topic)
        self._new.clear()
        self._topics.setCurrentRow(list(self._board).index(topic))
        self._editor.setFocus()


class WordsTab(QWidget):
    """What `words` lists, learns and erases. A change takes effect at once."""

    def __init__(self, ask: Ask) -> None:
        super().__init__()
        self._ask, self._words, self._status = ask, QListWidget(), label()
        self._new = QLineEdit(placeholderText=_("Names or words, with commas between them"))
        self._new.returnPressed.connect(self._learn)
        self._controls = self._new, button(_("Add"), self._learn), button(_("Forget the selected word"), self._forget)
        column = QVBoxLayout(self)
        column.addWidget(
            label(_("The layouts that suggest words offer these first. Add the names of family and friends."))
        )
        column.addLayout(row(*self._controls[:2]))
        column.addWidget(self._words)
        column.addLayout(row(self._status, None, self._controls[2]))
        self._changing = False
        self._afterwards: Callable[[], None] | None = None

    def finish(self, then: Callable[[], None]) -> None:
        """Learns what is typed and not yet added, and goes on when nothing is left to save."""
        self._learn()
        self._afterwards = then if self._changing else None
        if not self._changing:
            then()

    def refresh(self) -> None:
        """Lists the words, unless a change is under way, which will."""
        if not self._changing:
            self._ask(["words", "--json"], self._list, self._failed)

    def _list(self, listed: Line | None) -> None:
        self._words.clear()
        words = (entry for entry in (listed or {}).get("words", ()) if " " not in entry)
        self._words.addItems(sorted(words, key=alphabetical))
        tell(self._status, "")

    def _change(self, words: list[str], done: Callable[[], None]) -> None:
        def ended(result: Line | None) -> None:
            self._changing = False
            done()
            if self._afterwards:
                self.finish(self._afterwards)
            else:
                self.refresh()

        self._changing = True
        tell(self._status, _("Saving…"), "quiet")
        self._ask(["words", "--json", *words], ended, self._failed)

    def _failed(self, message: str) -> None:
        self._changing, self._afterwards = False, None
        tell(self._status, message)

    def _learn(self) -> None:
        if self._changing or not any(map(str.isalpha, typed := self._new.text())):
            return
        # The file is private, and goes with this tab.
        file = QTemporaryFile(self)
        file.open()
        file.write(typed.replace(",", "\n").encode())
        file.close()
        self._change(["--learn", file.fileName()], lambda: self._new.setText(self._new.text().removeprefix(typed)))

    def _forget(self) -> None:
        if not self._changing and (word := self._words.currentItem()):
            self._change([f"--erase={word.text()}"], lambda: None)
