"""Faults of the screen. Each message names the cause and the remedy."""


class ScreenError(Exception):
    """The window could not open, or died. The command exits with 1."""


class NoDisplayError(ScreenError):
    """There is no display to open a window on."""


class ScreenInputError(Exception):
    """The user asked for what this screen cannot show. The command exits with 2."""


class NoPsychopyError(ScreenInputError):
    """PsychoPy could be installed, and is not. The command adds how."""

    extra = "psychopy"
