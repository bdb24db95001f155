"""Questions in the terminal."""

import argparse
import sys
from contextlib import suppress

from translation import _

_ANSWERS = {
    **dict.fromkeys(("y", "yes", "e", "evet"), True),
    **dict.fromkeys(("n", "no", "h", "hayır", "hayir"), False),
}


def may_ask(arguments: argparse.Namespace) -> bool:
    scripted = arguments.json or arguments.accept_flicker or arguments.headless
    return not scripted and bool(sys.stdin and sys.stdin.isatty())


def agrees(question: str) -> bool:
    """Enter alone is no answer: one that was meant for the window may still be waiting in the terminal."""
    # The prompt ends its line, because a live command's output is held back until then.
    prompt = f"\n{question} {_('Type y or n, and press Enter.')}\n"
    with suppress(EOFError):
        while (typed := input(prompt).strip().lower()) not in _ANSWERS:
            prompt = _("Type y for yes or n for no, and press Enter.") + "\n"
        return _ANSWERS[typed]
    return False
