"""`home`: the carer's window."""

import argparse
import os
import sys
from importlib.util import find_spec

from devices.errors import DeviceExtraError
from stimuli.errors import NoDisplayError, ScreenError

_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--shortcut", action="store_true", help="put its icon on the desktop and in the menu, and exit")


def run(arguments: argparse.Namespace) -> None:
    if not all(map(find_spec, ("PySide6", "pyqtgraph", "pyshortcuts"))):
        raise DeviceExtraError("The home window needs Qt, which is not installed.", "home")
    try:
        from bci_online.home.flow import main
        from bci_online.home.shortcut import make_shortcuts
    except ImportError as error:
        raise ScreenError(
            f"Qt cannot be loaded ({error}). Install the system libraries that the README lists."
        ) from None
    if arguments.shortcut:
        print(f"The icon is now in {' and '.join(make_shortcuts())}.")
    elif sys.platform == "linux" and not any(map(os.environ.get, _DISPLAYS)):
        # Qt would abort the process.
        raise NoDisplayError("There is no display to open the home window on. Run it from the desktop.")
    else:
        main()
