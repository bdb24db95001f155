"""A command's error, and the findings of a check."""

from collections.abc import Mapping

from bci_online.home.runner import Line
from bci_online.home.widgets import Action, HomePage, button, for_carer, label, scrolled
from translation import _


def failure_page(message: str, again: Action, others: Mapping[str, Action], back: Action | None) -> HomePage:
    """The cause and the remedy. `others` are further ways out, by the text of their buttons."""
    page, (plain, typed) = HomePage(_("Something is wrong"), back), for_carer(message)
    page.add(scrolled(label(plain, "problem"), label(typed, "quiet")))
    page.foot(*(button(text, action) for text, action in others.items()), button(_("Try again"), again, "main"))
    return page


def findings_page(report: Line, again: Action, back: Action) -> HomePage:
    """`report` is what `check` printed. The problems come first."""
    page = HomePage(_("The result of the check"), back)
    parts = [label(_("All is well."), "good")] if report["ok"] else []
    for finding in sorted(report["findings"], key=lambda finding: finding["ok"]):
        plain, typed = for_carer(f"{finding['text']} {finding['remedy']}")
        parts.append(label(f"● {plain}", "quiet") if finding["ok"] else label(f"✖ {plain}", "problem"))
        parts += [label(typed, "quiet")] if typed and not finding["ok"] else []
    page.add(scrolled(*parts))
    page.foot(button(_("Try again"), again), button(_("Finish"), back, "main"))
    return page
