"""Where the speller's text goes: the disk, other applications, and the loudspeaker."""

import logging
import os
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

from bci_online.errors import InputError
from bci_online.textfile import read_text
from devices.call import Call
from devices.keyboard import Keyboard
from devices.private import keep_a_copy, write_private
from devices.speech import Voice
from devices.speller.alphabet import as_typed
from devices.speller.learnt import WordFile
from devices.speller.saving import Saver, Texts
from devices.speller.settings import SpellerSettings
from devices.speller.speller import Outcome
from devices.speller.suggest import OwnWords
from translation import _

log = logging.getLogger(__name__)

MAX_BYTES = 10_000_000


class Notices:
    """Tells each problem once, for as long as it lasts."""

    def __init__(self) -> None:
        self._told: set[str] = set()

    def new(self, problems: Iterable[str | None]) -> list[str]:
        current = [problem for problem in problems if problem]
        told, self._told = self._told, set(current)
        return [problem for problem in current if problem not in told]


class Sounds:
    """The voice and the call. Closing waits up to `finish_s` for the last words."""

    def __init__(self, settings: SpellerSettings, finish_s: float | None = None) -> None:
        self.call = Call(settings.call_command)
        self._voice = voice_for(settings) if settings.speak else None
        self._finish_s, self._notices = finish_s, Notices()

    def ring(self, ringing: bool) -> None:
        if ringing != self.call.ringing:
            log.info(
                "%s", _("The person is calling. Any key but Esc answers.") if ringing else _("The call has ended.")
            )
        self.call.ring(ringing)

    def follow(self, outcome: Outcome) -> None:
        if self._voice and outcome.command in ("stop", "cancel"):
            self._voice.stop()
        elif self._voice:
            self._voice.say(outcome.speech)

    def notices(self) -> list[str]:
        return self._notices.new((self._voice.problem if self._voice else None, self.call.silent, self.call.unsent))

    def close(self) -> None:
        self.call.close()
        if self._voice:
            self._voice.close(self._finish_s)


def voice_for(settings: SpellerSettings) -> Voice:
    """The voice that the settings describe."""
    return Voice(settings.language, settings.voice, settings.voice_rate, settings.voice_command)


class Outputs:
    """`saved` is the newest text on disk. With `carry_on`, the run writes on in that text's file."""

    def __init__(self, settings: SpellerSettings, folder: Path, carry_on: bool) -> None:
        self._keyboard = Keyboard() if settings.type_keys else None
        self._saver = Saver()
        self._notices: list[str] = []
        self._problems = Notices()
        self._language = settings.language
        self._words = WordFile(folder, settings.language), WordFile(folder, settings.language, "-once")
        self._hidden = WordFile(folder, settings.language, "-hidden")
        self._texts = Texts(folder)
        self.saved, path = self._newest()
        self._path = path if path and carry_on else self._texts.new_path()
        self._written = self.saved if carry_on else ""
        self._typed = ""  # the text as the other application last got it
        self.history = self._read_history()

    def own_words(self) -> OwnWords:
        return OwnWords(*(self._read_words(file, compact=True) for file in self._words))

    def hidden_words(self) -> Collection[str]:
        return self._read_words(self._hidden, compact=False)

    def learn(self, changed: OwnWords) -> None:
        for file, changes in zip(self._words, changed, strict=True):
            if changes:
                file.note(changes)
                self._saver.submit(file.path, file.flush)

    def follow(self, outcome: Outcome, shown: str, history: tuple[str, ...]) -> None:
        """Saves the text as it is shown, and the history."""
        if outcome.effect == "swapped" and self._written:
            self._path, self._written = self._texts.new_path(), ""
        if shown != self._written:
            self._written = shown
            self._saver.submit(self._path, partial(write_private, self._path, shown))
        if history != self.history:
            self.history, path = history, self._texts.history_path
            self._saver.submit(path, partial(write_private, path, "".join(f"{entry}\n" for entry in history)))

    def type_after(self, text: str) -> None:
        """The text that the run starts with is not typed again."""
        self._typed = text

    def type(self, outcome: Outcome, text: str, changing: bool) -> None:
        """A word that is changed in the middle goes to the other application only once it is finished."""
        if changing:
            return
        if self._keyboard and outcome.effect != "swapped":
            self._keyboard.follow(self._typed, text)
        self._typed = text

    def pressed_space(self) -> bool:
        if pressed := bool(self._keyboard and self._keyboard.pressed_space()):
            self._notices.append(_("The keys are going to this window. Click the application that should get them."))
        return pressed

    def notices(self) -> list[str]:
        notices, self._notices = self._notices, []
        return notices + self._problems.new(part.problem for part in (self._saver, self._keyboard) if part)

    def close(self) -> None:
        self._saver.close()
        if self._keyboard:
            self._keyboard.close()

    def _read_words(self, file: WordFile, compact: bool) -> dict[str, int]:
        """The counts in `file`. A file that grows as the person types is compacted too."""
        try:
            counts = file.read()
        except OSError as error:
            self._notices.append(_('Cannot read the learnt words in "{}": {}.', file.path, error.strerror))
            return {}
        if compact:
            with suppress(OSError):  # the first letter to be saved tells of it
                file.rewrite(counts)
        return counts

    def _read_history(self) -> tuple[str, ...]:
        path = self._texts.history_path
        try:
            lines = read_text(path, "history", MAX_BYTES).splitlines() if os.path.lexists(path) else []
        except InputError as error:
            self._notices.append(str(error))
            with suppress(OSError):  # the next thing said replaces the file
                keep_a_copy(path)
            return ()
        return tuple(filter(None, (as_typed(line, self._language) for line in lines)))

    def _newest(self) -> tuple[str, Path | None]:
        for path in reversed(self._texts.paths):
            try:
                content = read_text(path, _("saved text"), MAX_BYTES)
            except InputError as error:
                self._notices.append(str(error))
                continue
            if text := as_typed(content, self._language):
                return (f"{text} " if content[-1].isspace() else text), path
        return "", None
