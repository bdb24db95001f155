"""Before a calibration, and after it."""

from collections.abc import Callable
from functools import partial

from bci_online.home.pages.running import SPELLER
from bci_online.home.runner import Line
from bci_online.home.widgets import Action, HomePage, button, label, scrolled
from devices.speller.wording import LAYOUT_NAMES
from translation import N_, _

_STEPS = (
    N_("The program learns how this person responds to the flicker. That takes about three minutes."),
    N_("1. Put the screen an arm's length from their eyes. Keep the room lit, and the sound on."),
    N_("2. Another window opens. It says what to do: look at the marked box, rest, or blink."),
    N_("3. Stay with them. Esc stops the flicker at once. When all is done, this window comes back."),
)


def before_page(begin: Action, skip: Action | None, back: Action) -> HomePage:
    """What will happen."""
    page = HomePage(_("Calibration"), back)
    page.add(*(label(_(step)) for step in _STEPS))
    page.body.addStretch()
    page.foot(*([button(_("Do it later"), skip)] if skip else []), button(_("Begin"), begin, "main"))
    return page


def result_page(result: Line, layout: str, take: Callable[[str], None], others: Action, again: Action) -> HomePage:
    """`result` is what `calibrate` printed, and `layout` is the one in use. `take` is given the one to use from now."""
    page, best = HomePage(_("The calibration is done")), result["layout"] or layout
    buttons = []
    if result["weak"]:
        page.add(
            label(
                _(
                    "The response is weak. Refit the electrodes at the back of the head, and calibrate again. "
                    "Other flicker speeds may also work better; trying them takes three minutes."
                ),
                "problem",
            )
        )
        buttons = [button(_("Calibrate again"), again), button(_("Try other speeds"), others)]
    else:
        page.add(label(_("It went well. The person can now write."), "good"))
        page.add(*(label(_(step)) for step in SPELLER))  # after Start, the flickering window soon covers them
    if best != layout:
        page.add(
            label(
                _(
                    'The layout that should suit them best is "{}". You can change it later, in Settings.',
                    _(LAYOUT_NAMES[best]),
                )
            )
        )
        buttons.append(button(_("Keep the present layout"), partial(take, layout)))
    # Its last line is the recommendation, as a command.
    details = result["summary"].rpartition("\n")[0] if result["layout"] else result["summary"]
    page.body.addWidget(scrolled(label(details, "quiet")), 1)
    page.foot(*buttons, button(_("Use this layout") if best != layout else _("Finish"), partial(take, best), "main"))
    return page
