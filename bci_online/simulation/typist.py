"""A user of the speller who knows where its keys are, and sees only what the screen shows."""

from bci_online.errors import InputError
from bci_online.settings.sections import Settings
from devices.speller.alphabet import as_typed, upper
from devices.speller.draft import clings
from devices.speller.grid import WORD_BOXES
from devices.speller.layout import boxes_of, key_for
from devices.speller.menus import MENU_MARKS, NUMBER_PAGE, RARE_SIGNS
from devices.speller.wording import AGAIN, DELETE, JOINER, MENU, MORE, NUMBERS, SIGNS, SPACE, UNDO, WORDING
from stimuli.scene import Box, Scene

GREETING = {"tr": "MERHABA DÜNYA", "en": "HELLO WORLD"}
TO_MENU = (MENU, MORE)
_TEXT = ("text", "pending")


class Typist:
    """Types `goal`, and mends whatever else gets selected. Each step is a list of labels to look for, best first.

    With `speaks`, they end by having the text spoken.
    """

    def __init__(self, goal: str, settings: Settings, speaks: bool = False) -> None:
        self._speaks = speaks
        self.goal = as_typed(goal, settings.speller.language)
        self._wording = WORDING[settings.screen.language]
        self._cancel = WORDING[settings.speller.language].cancel
        self._to_edit = (*TO_MENU, self._wording.edit)
        self._boxes = boxes_of(settings.speller)
        self._predictive = settings.speller.layout == "predictive"
        self._language, self._keyboard = settings.speller.language, settings.speller.layout == "keyboard"
        self._box_of = {key_for(symbol).value: box for box, symbols in enumerate(self._boxes) for symbol in symbols}
        self._has_typed = False  # so a text that is cleared now is worth having back
        self._past_undoing = False  # the text is wrong, and was there before the first selection
        if missing := set(self.goal) - {*self._box_of, *MENU_MARKS, *"".join(NUMBER_PAGE), " "}:
            first = min(missing, key=self.goal.index)
            at = self.goal.index(first)
            around = self.goal[max(0, at - 15) : at + 15]
            raise InputError(
                f"The speller has no key for {first!r} (U+{ord(first):04X}), in {around!r}. "
                'Take it out of the text, or see the settings "speller.language" and "speller.boxes".'
            )

    def done(self, scene: Scene) -> bool:
        if not self._typed(scene):
            return False
        # Where speech by sentences has said it all, Speak offers to say the last part again.
        said = as_typed(scene.banner, self._language)
        return not self._speaks or (bool(said) and self.goal.endswith(said))

    def _typed(self, scene: Scene) -> bool:
        return upper(scene.text, self._language) == self.goal and not (scene.pending.strip() or scene.after)

    def next_box(self, scene: Scene) -> int | None:
        """The box to look at; None to look away."""
        if self.done(scene):
            return None
        wording = self._wording
        scene = scene.model_copy(update={part: upper(getattr(scene, part), self._language) for part in _TEXT})
        if scene.message == wording.offer:
            return _find(scene, [wording.keep_text if self.goal.startswith(scene.text) else wording.new_text])
        step: list[str] | int
        if scene.alert:
            step = [self._cancel, *TO_MENU]
        elif self._typed(scene):
            step = [wording.again, wording.speak, *TO_MENU]
        elif scene.message == wording.which_word:
            step = []
        else:
            step = self._mending(scene) or self._typing(scene)
        if isinstance(step, int):
            return step
        if scene.message == wording.which_letter:
            # Only letters are shown here, and a letter is not the word of one letter.
            at = len(scene.text) + (1 if scene.pending.startswith(" ") else 0)
            step = [self.goal[at]] if self._on_course(scene) else []
        return find_or_leave(scene, [*step, wording.back])

    def _on_course(self, scene: Scene) -> bool:
        if scene.after or not self.goal.startswith(scene.text):
            return False
        if not scene.pending.strip():
            return True
        wanted = self.goal[len(scene.text) : len(scene.text) + len(scene.pending)]
        return [self._box_of.get(c, c) for c in scene.pending] == [self._box_of.get(c, c) for c in wanted]

    def _mending(self, scene: Scene) -> list[str]:
        wording = self._wording
        if self._on_course(scene):
            self._past_undoing = False
            self._has_typed |= bool(scene.text)
            lost = scene.message == wording.word_deleted or (scene.message == wording.cleared and self._has_typed)
            return [UNDO, *self._to_edit] if lost else []
        if self._past_undoing or scene.message == wording.nothing_to_undo:
            self._past_undoing, self._has_typed = True, False
            return [wording.clear, *self._to_edit]
        one_too_many = not (scene.pending or scene.after) and self.goal.startswith(scene.text[:-1])
        return [DELETE, UNDO, *self._to_edit] if one_too_many else [UNDO, *self._to_edit]

    def _typing(self, scene: Scene) -> list[str] | int:
        at = len(scene.text)
        if scene.pending.startswith(" "):
            if self.goal[at] == " " and not clings(scene.text, self.goal[at + 1]):
                at += 1
            elif not clings(scene.text, self.goal[at]):
                return [DELETE, *self._to_edit]
        if self._predictive and (step := self._word(scene, at)) is not None:
            return step
        symbol = self.goal[at]
        label = SPACE if symbol == " " else symbol
        if self._keyboard:
            start, end = self._word_around(at)
            doubled = start < at and self.goal[at - 1] == symbol
            words = self._fitting(scene.boxes[:WORD_BOXES], start, end) if at < end else []
            return [*words, *([AGAIN] if doubled else []), label, MENU, *([SIGNS] if symbol in RARE_SIGNS else [])]
        if symbol in self._box_of:
            return [label]
        return [label, *TO_MENU] if symbol in MENU_MARKS else [label, NUMBERS, *TO_MENU]

    def _word(self, scene: Scene, at: int) -> list[str] | int | None:
        """The next step towards the word around `at` in the predictive layout; None if no word is due."""
        goal, (start, end) = self.goal, self._word_around(at)
        tapped = at + len(scene.pending.strip())
        if at == end and (start == end or goal[at] != " " or scene.pending):
            return None
        wanted = self._fitting(scene.boxes, start, end)
        if tuple("".join(box.labels) for box in scene.boxes[:-1]) == self._boxes:
            offered = any(label in scene.boxes[-1].labels for label in wanted)
            return len(self._boxes) if offered or tapped == end else self._box_of[goal[tapped]]
        return [*wanted, self._wording.spell, MORE] if tapped == end else wanted

    def _word_around(self, at: int) -> tuple[int, int]:
        start = end = at
        while start and self.goal[start - 1].isalpha():
            start -= 1
        while end < len(self.goal) and self.goal[end].isalpha():
            end += 1
        return start, end

    def _fitting(self, boxes: tuple[Box, ...], start: int, end: int) -> list[str]:
        """A phrase, or a word with an apostrophe, reaches beyond the word's letters. The longest saves the most."""
        fitting = (label for box in boxes for label in box.labels if self._fits(label, start, end))
        return sorted(fitting, key=len, reverse=True)

    def _fits(self, label: str, start: int, end: int) -> bool:
        stop = start + len(label)
        return stop >= end and self.goal.startswith(label, start) and not self.goal[stop : stop + 1].isalpha()


def find_or_leave(scene: Scene, wanted: list[str]) -> int | None:
    """The box of the first wanted label that is shown. Failing that, an empty box goes back sooner than a time-out."""
    box = _find(scene, wanted)
    return next((at for at, shown in enumerate(scene.boxes) if not shown.labels), None) if box is None else box


def _find(scene: Scene, wanted: list[str]) -> int | None:
    shown = [JOINER.join(box.labels).split(JOINER) for box in scene.boxes]
    return next((box for label in wanted for box, labels in enumerate(shown) if label in labels), None)
