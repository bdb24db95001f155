"""Which page follows which, and which command each one runs."""

import signal
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from bci_online import paths
from bci_online.errors import InputError
from bci_online.home import people
from bci_online.home.pages import calibrating, morning, problems, running, welcome
from bci_online.home.pages.headset import HeadsetPage
from bci_online.home.runner import Job, Line
from bci_online.home.widgets import Action, button, for_carer, label
from bci_online.home.window import HomeWindow
from bci_online.settings.editing import Changes
from bci_online.settings.sections import Settings, default_settings
from translation import LANGUAGES, _, current_language

SHOWN_TEXT = 80  # characters of the last text


def main() -> None:
    """Returns when the window is closed, and its last command has ended."""
    application = QApplication(["bci-online"])
    application.setStyle("Fusion")
    application.styleHints().setColorScheme(Qt.ColorScheme.Light)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would never let Python see it
    flow = Flow(HomeWindow())
    flow.window.show()
    application.exec()
    flow.window.runner.close()


def system_language() -> str:
    """English, unless the system's is one that is offered."""
    preferred = (name.partition("-")[0] for name in QLocale.system().uiLanguages())
    return next((code for code in preferred if code in LANGUAGES), "en")


class Flow:
    """Each public method turns to a page. Those pages that are slow to load are imported when they are needed."""

    def __init__(self, window: HomeWindow) -> None:
        self.window = window
        self._person: str | None = None
        self._settings: Settings = default_settings()
        self._name = ""  # of a newcomer, who gets a folder when they have a headset
        window.speak(system_language())
        if people.everyone():
            self._choose(people.last_person())
        else:
            self.welcome()

    # The first time.

    def welcome(self) -> None:
        def chosen(language: str) -> None:
            self.window.speak(language)
            self.name()

        self.window.turn_to(welcome.language_page(chosen, self.morning if people.everyone() else None))

    def name(self, source: dict[str, Any] | None = None) -> None:
        """`source` is the real headset that was chosen at the end of a trial, and is not asked for again."""

        def named(name: str) -> None:
            self._name = name
            onward = partial(self._take_headset, True, source) if source else partial(self.headset, new=True)
            self.window.turn_to(welcome.warning_page(onward, partial(self.name, source)))

        note = _("The trial's texts and settings stay under its own name. The real person starts afresh.")
        page = welcome.name_page(self._name, named, self.headset if source else self.welcome, note if source else "")
        self.window.turn_to(page)

    def headset(self, new: bool = False) -> None:
        """For a `new` person, or else the present one."""

        def search() -> None:
            self.window.runner.start(Job(["check", "--list", "--json"], page.found, lambda error: page.found(None)))

        now = (default_settings() if new else self._settings).source
        page = HeadsetPage(now, partial(self._take_headset, new), search, self.name if new else self.morning)
        self.window.turn_to(page)
        page.search()

    def _take_headset(self, new: bool, source: dict[str, Any]) -> None:
        from stimuli.window import remember_consent

        person, trial = self._name if new else self._person, source["name"] == "simulated"
        # What a simulated person writes, and what is learnt of their EEG, must never pass for a real one's.
        if trial and (new or not self._settings.source.is_simulated):
            person = _("{} - trial", person[:40]) if person else _("Trial")
        elif not (trial or new) and self._settings.source.is_simulated:
            self._name = (person or "").partition(" - ")[0]
            self.name(source)
            return
        language, known = {"language": current_language()}, person in people.everyone()
        others = {"screen": language} if known else {"screen": {**language, "fullscreen": True}, "speller": language}
        try:
            people.take_headset(person, source, others)
            self._person, self._settings = person, people.settings_of(person)
        except InputError as error:
            self._fail(str(error), partial(self._take_headset, new, source))
            return
        if new:
            remember_consent(paths.consent_path(person))
        people.remember(person)
        self._name = ""
        self.electrodes(first_time=not self._calibrated())

    def electrodes(self, first_time: bool = False) -> None:
        from bci_online.home.pages.electrodes import ElectrodesPage

        again = partial(self.electrodes, first_time)
        if first_time:
            onward = button(_("Next"), partial(self.calibration, again), "main")
            page = ElectrodesPage(self._settings.source, self.headset, onward)
        else:
            buttons = button(_("Full check, with flicker"), self.check), button(_("Start"), self.speller, "main")
            page = ElectrodesPage(self._settings.source, self.morning, *buttons)
        self.window.turn_to(page)
        failed = partial(self._fail, again=again)
        self.window.runner.start(
            Job(self._for_person(["check", "--watch", "--json"]), lambda last: None, failed, page.hear)
        )

    def calibration(self, back: Action | None = None) -> None:
        """With a way `back`, it is a step of the first time."""
        page = calibrating.before_page(self._calibrate, back and self.morning, back or self.morning)
        if self._settings.source.is_simulated:
            page.add(label(_("The simulated person does all of this alone. You only need to watch."), "good"))
        self.window.turn_to(page)

    def _calibrate(self, *flags: str) -> None:
        def take(layout: str) -> None:
            changes = {("speller", "layout"): layout} if layout != self._settings.speller.layout else {}
            self._save(changes, _("Everything is ready. Press Start to write."))

        def ended(result: Line | None) -> None:
            if not result:
                self.morning()
                return
            others, again = partial(self._calibrate, "--find-frequencies"), partial(self.electrodes, True)
            self.window.turn_to(calibrating.result_page(result, self._settings.speller.layout, take, others, again))

        self._run(["calibrate", *flags], _("Calibrating"), running.GUIDED, ended)

    # Every morning.

    def morning(self, note: str = "") -> None:
        if self._person not in people.everyone():
            self._choose(people.last_person()) if people.everyone() else self.welcome()
            return
        try:
            self._settings = people.settings_of(self._person)
        except InputError as error:
            self._mend_settings(str(error))
            return
        self.window.speak(self._settings.screen.language)
        if not self._settings.source.name:
            note = _('There is no headset yet. Press "Change headset" first.')
        elif not (note or self._calibrated()):
            note = _("Not calibrated yet. Writing works without it, but is quicker after it.")
        ways = morning.Ways(
            person=self._choose,
            language=lambda language: self._save({("screen", "language"): language}),
            newcomer=self.name,
            start=self.speller,
            check=self.electrodes,
            calibrate=self.calibration,
            robot=self.robot,
            settings=self.settings,
            texts=self.texts,
            headset=self.headset,
        )
        self.window.turn_to(morning.morning_page(self._person, people.everyone(), note, ways))

    def speller(self) -> None:
        def ended(last: Line | None) -> None:
            text = (last or {}).get("text", "").strip()
            text = text if len(text) <= SHOWN_TEXT else f"…{text[-SHOWN_TEXT:]}"
            if advice := (last or {}).get("advice"):  # which the speller gives only once
                self.morning(_("{} You can change the layout in Settings.", for_carer(advice)[0]))
            else:
                self.morning(_("The last text: {}", text) if text else "")

        self._run(["speller"], _("Writing"), (running.switching_on(self._settings), *running.SPELLER), ended)

    def robot(self) -> None:
        steps = running.switching_on(self._settings), *running.ROBOT
        self._run(["robot"], _("Robot"), steps, lambda last: self.morning())

    def check(self) -> None:
        def ended(report: Line | None) -> None:
            self.window.turn_to(problems.findings_page(report, self.check, self.morning)) if report else self.morning()

        self._run(["check"], _("Checking"), running.GUIDED, ended)

    def settings(self) -> None:
        from bci_online.home.pages.settings import SettingsPage

        def save(changes: Changes) -> None:
            people.change(self._person, changes)
            self.morning(_("The settings are saved.") if changes else "")

        def ask(words: list[str], ended: Callable[[Line | None], None], failed: Callable[[str], None]) -> None:
            self.window.runner.start(Job(self._for_person(words), ended, failed))

        try:
            self.window.turn_to(SettingsPage(people.settings_in_use(self._person), ask, save, self.morning))
        except InputError as error:
            self._mend_settings(str(error))

    def texts(self) -> None:
        from bci_online.home.pages.texts import TextsPage

        recordings = paths.recordings_folder(self._settings.recording.folder, self._person)
        ask = lambda *job: self.window.runner.start(Job(*job))  # noqa: E731
        self.window.turn_to(TextsPage(paths.person_folder(self._person), recordings, ask, self.morning))

    def _choose(self, person: str | None) -> None:
        self._person = person
        people.remember(person)
        self.morning()

    def _calibrated(self) -> bool:
        return paths.profile_path("speller", self._person).exists()

    def _for_person(self, words: list[str]) -> list[str]:
        return [*words, "--person", self._person] if self._person else words

    def _run(self, words: list[str], title: str, steps: tuple[str, ...], ended: Callable[[Line | None], None]) -> None:
        """A command that opens the flickering window."""
        again, page = (
            partial(self._run, words, title, steps, ended),
            running.RunningPage(title, steps, self.window.runner.stop),
        )

        def over(last: Line | None) -> None:
            self.window.come_forward()
            self._fail(page.stall, again) if page.stall else ended(last)

        self.window.turn_to(page)
        failed = partial(self._fail, again=again)
        self.window.runner.start(Job(self._for_person([*words, "--json"]), over, failed, page.hear, page.warn))

    def _save(self, changes: Changes, note: str = "") -> None:
        try:
            people.change(self._person, changes)
        except InputError as error:
            self._fail(str(error), partial(self._save, changes, note))
        else:
            self.morning(note)

    def _fail(self, message: str, again: Action) -> None:
        others = {_("Change headset"): self.headset} if self._person in people.everyone() else {}
        self.window.come_forward()
        self.window.turn_to(problems.failure_page(message, again, others, self.morning))

    def _mend_settings(self, message: str) -> None:
        def afresh() -> None:
            people.set_aside(self._person)
            self._settings = default_settings()
            self.headset()

        message = _("The settings file is damaged. Setting up afresh keeps the texts and the calibration. {}", message)
        others: dict[str, Action] = {_("Set up afresh"): afresh}
        others |= {name: partial(self._choose, name) for name in people.everyone()[:4] if name and name != self._person}
        self.window.turn_to(problems.failure_page(message, self.morning, others, None))
