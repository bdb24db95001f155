"""The person's things. Each control stands for one setting, and only those that were changed are saved."""

import shutil
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication, QHideEvent
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout, QSlider, QTabWidget, QWidget

from bci_online.errors import InputError
from bci_online.home.pages.phrases import Ask, CareTab, PhrasesTab, WordsTab
from bci_online.home.pages.sounds import SoundTests
from bci_online.home.widgets import Action, HomePage, button, choice, label, row, tell
from bci_online.settings.editing import Changes
from bci_online.settings.sections import Settings
from devices.speller.wording import LAYOUT_NAMES
from translation import LANGUAGES, _, current_language

MOST_PHRASES = 36


class SettingsPage(HomePage):
    """`save` is given the changes, and may raise InputError."""

    def __init__(self, settings: Settings, ask: Ask, save: Callable[[Changes], None], back: Action) -> None:
        super().__init__(_("Settings"), back)
        self._settings, self._save = settings, save
        self._values: dict[str, Callable[[], Any]] = {}  # how to read each control, by its setting
        self._tabs, self._problem, words = QTabWidget(), label(), WordsTab(ask)
        self._phrases, self._care = PhrasesTab(settings.speller), CareTab(settings.speller)
        self._values |= {"speller.phrases": self._phrases.phrases, "speller.care": self._care.care}
        self._sounds = SoundTests(lambda: settings.changed(self._sections()).speller, self._problem)
        for tab, title in ((self._phrases, _("Phrases")), (self._care, _("Care board")), (words, _("Names and words"))):
            self._tabs.addTab(tab, title)
        self._writing()
        self._sound()
        self._screen()
        self._tabs.currentChanged.connect(lambda: words.refresh() if self._tabs.currentWidget() is words else None)
        self._before = {setting: read() for setting, read in self._values.items()}
        self.add(self._tabs, self._problem)
        tell(self._problem, "")
        self.first = self._tabs
        self.foot(button(_("Save"), lambda: words.finish(self._finish), "main"), back=_("Cancel"))
        # Esc must not throw away what was typed.
        self.back = lambda: (
            tell(self._problem, _("Press Save to keep your changes, or Cancel.")) if self._changes() else back()
        )

    def hideEvent(self, event: QHideEvent) -> None:
        self._sounds.close()

    def _writing(self) -> None:
        form = self._form(_("Writing"))
        layouts = self._choice("speller.layout", {name: _(text) for name, text in LAYOUT_NAMES.items()})
        form.addRow(_("Layout"), layouts)
        form.addRow(_("The language that is written"), self._choice("speller.language", LANGUAGES))
        form.addRow(_("Caution"), self._slider("decoder.caution", 0, 1, _("quicker"), _("fewer mistakes")))
        # The keyboard has times of its own.
        times = {}
        for prefix in ("", "key_"):
            for name, text in (
                ("reading_s", _("Time to read a new page")),
                ("look_s", _("The shortest look that selects")),
            ):
                form.addRow(text, box := self._seconds(f"speller.{prefix}{name}"))
                times[box] = bool(prefix)

        def show_times() -> None:
            for box, of_keyboard in times.items():
                form.setRowVisible(box, of_keyboard == (layouts.currentData() == "keyboard"))

        layouts.currentIndexChanged.connect(show_times)
        show_times()

    def _sound(self) -> None:
        form, language = self._form(_("Voice and call")), self._settings.speller.language
        voices: dict[str | None, str] = {None: _("The usual voice")}
        if shutil.which("espeak-ng"):
            voices |= {f"{language}+f3": _("A woman's voice"), f"{language}+m3": _("A man's voice")}
        form.addRow(_("Voice"), self._choice("speller.voice", voices))
        form.addRow(_("Speed of speech"), self._slider("speller.voice_rate", 0.5, 2.5, _("slow"), _("fast")))
        form.addRow("", self._tick("speller.speak_sentences", _("Speak each sentence as soon as it ends")))
        form.addRow("", row(button(_("Hear the voice"), self._sounds.speak), None))
        form.addRow(_("Call"), self._tick("speller.call_when_lost", _("Also call when the headset's signal is lost")))
        form.addRow("", row(self._sounds.call_button, None))
        form.addRow("", label(_("Set the computer's volume so that you hear the call from the next room."), "quiet"))

    def _screen(self) -> None:
        form = self._form(_("Screen and robot"))
        form.addRow(_("Brightness of the flicker"), self._slider("screen.depth", 0.2, 1, _("gentler"), _("works best")))
        monitors = {index: _("Monitor {}", index + 1) for index in range(len(QGuiApplication.screens()))}
        form.addRow(_("Monitor"), self._choice("screen.monitor", monitors))
        form.addRow("", self._tick("screen.fullscreen", _("Fill the whole monitor")))
        robots = {"arena": _("A simulated one, on the screen"), "ev3:usb": _("A LEGO EV3, on a USB cable")}
        form.addRow(_("Robot"), self._choice("robot.name", robots))

    def _form(self, title: str) -> QFormLayout:
        self._tabs.addTab(tab := QWidget(), title)
        form = QFormLayout(tab)
        form.setContentsMargins(20, 20, 20, 10)
        form.setHorizontalSpacing(30)
        form.setVerticalSpacing(14)
        return form

    def _now(self, setting: str) -> Any:
        section, key = setting.split(".")
        return getattr(getattr(self._settings, section), key)

    def _choice(self, setting: str, options: Mapping[Any, str]) -> Any:
        made = choice(options, self._now(setting))
        self._values[setting] = made.currentData
        return made

    def _tick(self, setting: str, text: str) -> QCheckBox:
        made = QCheckBox(text)
        made.setChecked(self._now(setting))
        self._values[setting] = made.isChecked
        return made

    def _seconds(self, setting: str) -> QDoubleSpinBox:
        made = QDoubleSpinBox(maximum=60, singleStep=0.25, suffix=f" {_('seconds')}")
        made.setLocale(QLocale(current_language()))
        made.setValue(self._now(setting))
        self._values[setting] = made.value
        return made

    def _slider(self, setting: str, least: float, most: float, low: str, high: str) -> Any:
        made = QSlider(Qt.Orientation.Horizontal)
        made.setRange(round(20 * least), round(20 * most))
        made.setPageStep(2)
        made.setValue(round(20 * self._now(setting)))
        self._values[setting] = lambda: made.value() / 20
        ends = label(low, "quiet"), label(high, "quiet")
        for end in ends:
            end.setWordWrap(False)
        return row(ends[0], made, ends[1])

    def _changes(self) -> Changes:
        values = {setting: read() for setting, read in self._values.items()}
        return {
            (s.partition(".")[0], s.partition(".")[2]): value for s, value in values.items() if value != self._before[s]
        }

    def _sections(self) -> dict[str, dict[str, Any]]:
        """The changes that bear on sound, which are valid whatever has been typed elsewhere."""
        return {
            "speller": {
                key: v for (_section, key), v in self._changes().items() if key in ("voice", "voice_rate", "language")
            }
        }

    def _finish(self) -> None:
        lists = [self._phrases.phrases(), *self._care.care().values()]
        if (longest := max(len(phrases or ()) for phrases in lists)) > MOST_PHRASES:
            tell(self._problem, _("One list has {} phrases, and only {} fit. Delete some.", longest, MOST_PHRASES))
            return
        try:
            self._save(self._changes())
        except InputError as error:
            tell(self._problem, str(error))
