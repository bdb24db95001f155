"""Where the speller's text goes: the disk, the voice, and other applications."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from bci_online.errors import InputError
from bci_online.textfile import read_text
from devices.keyboard import Keyboard
from devices.private import write_private
from devices.speech import Voice
from devices.speller.alphabet import as_typed
from devices.speller.learnt import WordFile
from devices.speller.saving import Saver, Texts
from devices.speller.settings import SpellerSettings
from devices.speller.speller import Outcome

MAX_BYTES = 10_000_000


class Outlets:
    """`saved` is the newest text on disk. With `carry_on`, the run writes on in that text's file."""

    def __init__(self, settings: SpellerSettings, folder: Path, carry_on: bool) -> None:
        self._keyboard = Keyboard() if settings.type_keys else None
        self._voice = Voice(settings.language) if settings.speak else None
        self._saver = Saver()
        self._notices: list[str] = []
        self._told: set[str] = set()
        self._language = settings.language
        self._words = WordFile(folder, settings.language)
        self._texts = Texts(folder)
        self.saved, path = self._newest()
        self._path = path if path and carry_on else self._texts.new_path()
        self._written = self.saved if carry_on else ""

    def learnt_words(self) -> dict[str, int]:
        try:
            counts = self._words.read()
        except OSError as error:
            self._notices.append(f'Cannot read the learnt words in "{self._words.path}": {error.strerror}.')
            return {}
        with suppress(OSError):  # the first letter to be saved tells of it
            self._words.rewrite(counts)
        return counts

    def learn(self, changes: Mapping[str, int]) -> None:
        self._words.note(changes)
        self._saver.submit(self._words.path, self._words.flush)

    def follow(self, outcome: Outcome, before: str, text: str, pending: str) -> None:
        if outcome.effect == "swapped" and not text:
            self._path, self._written = self._texts.new_path(), ""
        if text + pending != self._written:
            self._written = text + pending
            self._saver.submit(self._path, partial(write_private, self._path, self._written))
        if self._keyboard and outcome.effect != "swapped":
            self._keyboard.follow(before, text)
        if self._voice:
            self._voice.say(outcome.speech)

    def pressed_space(self) -> bool:
        if pressed := bool(self._keyboard and self._keyboard.pressed_space()):
            self._notices.append("The keys are going to this window. Click the application that should get them.")
        return pressed

    def notices(self) -> list[str]:
        """Each problem once, for as long as it lasts."""
        problems = [part.problem for part in (self._saver, self._voice, self._keyboard) if part and part.problem]
        notices = self._notices + [problem for problem in problems if problem not in self._told]
        self._notices, self._told = [], set(problems)
        return notices

    def close(self) -> None:
        for part in (self._saver, self._keyboard, self._voice):
            if part:
                part.close()

    def _newest(self) -> tuple[str, Path | None]:
        for path in reversed(self._texts.paths):
            try:
                content = read_text(path, "saved text", MAX_BYTES)
            except InputError as error:
                self._notices.append(str(error))
                continue
            if text := as_typed(content, self._language):
                return text + " " * content[-1].isspace(), path
        return "", None
