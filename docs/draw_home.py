"""The home window's pictures for the carer's pages, from its own pages and a simulated person's EEG."""

import json
import os
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

from pydantic_core import to_json
from PySide6.QtWidgets import QApplication

from bci_online.home.pages.electrodes import ElectrodesPage
from bci_online.home.pages.morning import Ways, morning_page
from bci_online.home.widgets import button
from bci_online.home.window import HomeWindow
from bci_online.settings.sections import default_settings
from calibration.checks.watching import SHOWN_S, watch
from translation import _, keeping_language

PERSON = "Ayşe"


def draw_home(folder: Path, size: tuple[int, int]) -> Iterator[Path]:
    """Each page in both languages."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication.instance() or QApplication([])
    settings = default_settings().changed({"source": {"name": "simulated"}})
    *_earlier, snapshot = watch(settings, SHOWN_S + 0.5)
    window = HomeWindow()
    window.resize(*size)
    window.show()
    for language, suffix in (("en", ".png"), ("tr", ".tr.png")):
        with keeping_language():
            window.speak(language)
            wearing = ElectrodesPage(default_settings().source, print, button(_("Start"), print, "main"))
            wearing.hear(json.loads(to_json(snapshot)) | {"advice": _(snapshot.advice)})
            ways = Ways(**{way.name: print for way in fields(Ways)})
            for name, page in (("home", morning_page(PERSON, [PERSON], "", ways)), ("wearing", wearing)):
                window.turn_to(page)
                application.processEvents()
                window.grab().save(str(path := folder / f"{name}{suffix}"))
                yield path
    window.close()
