"""The screen that the flags ask for: a window, the terminal, or another computer."""

import argparse

from bci_online import paths
from bci_online.cli.live.terminal import Terminal
from bci_online.config import Settings
from stimuli.errors import NoDisplayError
from stimuli.reports import Screen

REMOTE_SCREEN_S = 30.0


def open_screen(
    arguments: argparse.Namespace,
    settings: Settings,
    targets_hz: tuple[float, ...],
    *,
    piped: bool = False,
    ask: bool = True,
) -> Screen | None:
    """None if the person declines the warning."""
    if arguments.headless:
        return Terminal(piped)
    if arguments.remote_screen:
        from stimuli.link.remote import RemoteScreen

        return RemoteScreen(arguments.remote_screen, REMOTE_SCREEN_S)
    try:
        return open_own_window(arguments, settings, targets_hz, ask=ask)
    except NoDisplayError as error:
        raise NoDisplayError(f"{error} To run without a window, add --headless.") from None


def open_own_window(
    arguments: argparse.Namespace,
    settings: Settings,
    targets_hz: tuple[float, ...],
    *,
    demo: bool = False,
    ask: bool = True,
) -> Screen | None:
    from stimuli.window import open_window

    return open_window(
        settings.screen,
        targets_hz,
        mains_hz=settings.source.mains_hz,
        consent_file=paths.consent_path(),
        accept_flicker=arguments.accept_flicker or not targets_hz,
        demo=demo,
        ask=ask and bool(targets_hz),
    )
