"""The one screen of every morning."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QGridLayout, QSizePolicy

from bci_online.home.widgets import Action, HomePage, button, choice, label, row
from translation import LANGUAGES, _, current_language


@dataclass(frozen=True, kw_only=True)
class Ways:
    """Where each of the page's controls leads."""

    person: Callable[[str | None], None]
    language: Callable[[str], None]
    newcomer: Action
    start: Action
    check: Action
    calibrate: Action
    robot: Action
    settings: Action
    texts: Action
    headset: Action


def morning_page(person: str | None, everyone: list[str | None], note: str, ways: Ways) -> HomePage:
    """`note` is a sentence on how things stand."""
    page = HomePage(_("Hello, {}", person) if person else _("Hello"))
    who = choice({name: name or _("(no name)") for name in everyone}, person)
    who.setMinimumWidth(280)
    who.activated.connect(lambda: ways.person(who.currentData()))
    other = next(code for code in LANGUAGES if code != current_language())
    language = button(LANGUAGES[other], lambda: ways.language(other))
    page.body.addLayout(row(label(_("Person:")), who, button(_("Add a person"), ways.newcomer), None, language))
    grid = QGridLayout()
    start = button(_("Start"), ways.start, "start")
    start.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
    grid.addWidget(start, 0, 0, 5, 1)
    grid.addWidget(label(_("Switch the headset on and put it on. Start then opens the writing screen."), "quiet"), 5, 0)
    for place, (text, action, meaning) in enumerate(
        (
            (_("Check"), ways.check, _("See whether the electrodes sit well")),
            (_("Calibrate"), ways.calibrate, _("If letters come slowly or wrongly")),
            (_("Robot"), ways.robot, _("Steer a robot by looking")),
        )
    ):
        grid.addWidget(beside := button(text, action, "large"), 2 * place, 1)
        beside.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        grid.addWidget(label(meaning, "quiet"), 2 * place + 1, 1)
    grid.setColumnStretch(0, 2)
    grid.setColumnStretch(1, 1)
    grid.setVerticalSpacing(6)
    page.body.addLayout(grid, 1)
    if note:
        page.add(label(note, "good"))
    page.first = start
    page.foot(
        button(_("Change headset"), ways.headset),
        button(_("Texts and reports"), ways.texts),
        button(_("Settings"), ways.settings),
    )
    return page
