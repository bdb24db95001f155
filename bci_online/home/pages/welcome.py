"""The first time: the language, the person's name, and the warning."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit

from bci_online.errors import InputError
from bci_online.home.widgets import Action, HomePage, button, label, row, tell
from bci_online.paths import person_folder
from stimuli.wording import WORDING
from translation import LANGUAGES, _, current_language


def language_page(chosen: Callable[[str], None], back: Action | None) -> HomePage:
    """The language in use has the focus."""
    page = HomePage(_("Welcome"), back)
    page.add(label(_("This program lets a person write and speak by looking at flickering boxes. Choose a language.")))
    buttons = {code: button(name, partial(chosen, code), "large") for code, name in LANGUAGES.items()}
    page.body.addLayout(row(*buttons.values()))
    page.body.addStretch()
    page.first = buttons[current_language()]
    page.foot()
    return page


def name_page(name: str, named: Callable[[str], None], back: Action, note: str) -> HomePage:
    """It goes on only with a name that can be a folder's."""
    page, field, problem = HomePage(_("Who will use it?"), back), QLineEdit(name, maxLength=40), label()

    def go_on() -> None:
        try:
            folder = person_folder(field.text())
        except InputError:
            tell(problem, _("Type a name, using only letters, digits, spaces and hyphens."))
        else:
            named(folder.name)

    field.returnPressed.connect(go_on)
    page.add(label(_("Type the name of the person who will wear the headset. Their texts stay on this computer.")))
    page.add(field, problem)
    tell(problem, note, "good")
    page.body.addStretch()
    page.first = field
    page.foot(button(_("Next"), go_on, "main"))
    return page


def warning_page(accepted: Action, back: Action) -> HomePage:
    """The flickering window's own warning. The focus is not on the button that accepts it, so a second Enter cannot."""
    words = WORDING[current_language()]
    page = HomePage(words.warning_title, back)
    page.add(label(words.warning[0], "problem"), *map(label, words.warning[1:]))
    page.add(label(_("If the person cannot move, watch them. If they seem unwell, press Esc or cover the screen.")))
    page.add(label(_("Always keep another way for the person to call for help. Read this page together.")))
    page.body.addStretch()
    page.first = page.title
    page.foot(button(_("We have read it, and agree"), accepted, "main"))
    return page
