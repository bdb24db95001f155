"""The screen that the options ask for: a window, the terminal, or another computer."""

from functools import partial

from bci_online import paths
from bci_online.live.options import Options
from bci_online.live.terminal import Terminal
from stimuli.errors import NoDisplayError
from stimuli.reopening import ReopeningScreen
from stimuli.reports import Screen
from translation import _

REMOTE_SCREEN_S = 30.0


def open_screen(
    options: Options, targets_hz: tuple[float, ...], *, piped: bool = False, ask: bool = True
) -> Screen | None:
    """None if the person declines the warning."""
    if options.headless:
        return Terminal(piped)
    if options.remote_screen:
        from stimuli.link.remote import RemoteScreen

        connect = partial(RemoteScreen, options.remote_screen, REMOTE_SCREEN_S)
        return ReopeningScreen(connect(), connect, tries=1)
    try:
        return open_own_window(options, targets_hz, ask=ask)
    except NoDisplayError as error:
        raise NoDisplayError(_("{} To run without a window, add --headless.", error)) from None


def open_own_window(
    options: Options, targets_hz: tuple[float, ...], *, demo: bool = False, ask: bool = True
) -> Screen | None:
    from stimuli.window import open_window

    opener = partial(
        open_window,
        options.settings.screen,
        targets_hz,
        mains_hz=options.settings.source.first_mains_hz,
        consent_file=paths.consent_path(options.person),
        demo=demo,
    )
    window = opener(accept_flicker=options.accept_flicker or not targets_hz, ask=ask and bool(targets_hz))
    # The person has accepted the warning by now, and may have no way to press a key again.
    return window and ReopeningScreen(window, partial(opener, accept_flicker=True, ask=False))
