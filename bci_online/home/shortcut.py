"""The window's icon, on the desktop and in the menu."""

import sys
from pathlib import Path

from pyshortcuts import make_shortcut

from bci_online import paths
from bci_online.errors import InputError
from bci_online.home.widgets import icon
from devices.private import private_folder
from translation import _


def make_shortcuts() -> list[str]:
    """Returns the folders that got one. macOS has no menu."""
    picture = paths.home() / f"icon.{ {'win32': 'ico', 'darwin': 'icns'}.get(sys.platform, 'png') }"
    # A .desktop file takes the command as it is given, so a path with a space needs its quotes.
    python = f'"{sys.executable}"' if sys.platform == "linux" else sys.executable
    if sys.platform == "win32":
        python = str(Path(python).with_name("pythonw.exe"))  # which opens no console
    try:
        private_folder(picture.parent)
        icon().save(str(picture))
        made = make_shortcut("-m bci_online home", "bci-online", icon=str(picture), terminal=False, executable=python)
    except OSError as error:
        raise InputError(_('Cannot write "{0}": {1}. Check that folder.', error.filename, error.strerror)) from None
    return [made.desktop_dir] if sys.platform == "darwin" else [made.desktop_dir, made.startmenu_dir]
