import os
import sys
import time

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel

from bci_online import paths
from bci_online.home import flow, runner
from bci_online.home.window import HomeWindow
from bci_online.simulation.cyton import Cyton
from translation import keeping_language

PATIENCE_S = 90


class Carer:
    """Knows only what the window shows, and uses only the keyboard."""

    def __init__(self, application):
        self._application, self.window = application, None

    def open(self):
        self.close()
        self.window = HomeWindow()
        self.flow = flow.Flow(self.window)
        self.window.show()
        self.until(self.window.isActiveWindow)

    def close(self):
        if self.window:
            self.window.close()
            self.window.runner.close()
            self.window.deleteLater()
            self._application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            self.window = None

    @property
    def text(self):
        return "\n".join(each.text() for each in self.window.page.findChildren(QLabel) if each.isVisible())

    def until(self, done):
        ends_s = time.monotonic() + PATIENCE_S
        while not done():
            assert time.monotonic() < ends_s, self.text
            self._application.processEvents()
            time.sleep(0.02)

    def reads(self, words):
        self.until(lambda: words in self.text or "Bir sorun var" in self.text)
        assert words in self.text

    def key(self, name):
        QTest.keyClick(self._application.focusWidget(), getattr(Qt.Key, f"Key_{name}"))
        self._application.processEvents()

    def types(self, text):
        for number, line in enumerate(text.split("\n")):
            if number:
                self.key("Return")
            for letter in line:
                QTest.sendKeyEvent(
                    QTest.KeyAction.Click,
                    self._application.focusWidget(),
                    Qt.Key.Key_A,
                    letter,
                    Qt.KeyboardModifier.NoModifier,
                )

    def tabs_to(self, wanted):
        """A kind of control, or the text of a button."""
        for _ in range(40):
            at = self._application.focusWidget()
            if (
                isinstance(at, QAbstractButton) and at.text() == wanted
                if isinstance(wanted, str)
                else isinstance(at, wanted)
            ):
                return at
            self.key("Tab")
        raise AssertionError(f"Tab does not reach {wanted} on:\n{self.text}")

    def presses(self, text):
        self.tabs_to(text)
        self.key("Return")


@pytest.fixture
def carer(monkeypatch):
    for name, value in (("QT_QPA_PLATFORM", "offscreen"), ("SDL_VIDEODRIVER", "dummy"), ("SDL_AUDIODRIVER", "dummy")):
        monkeypatch.setitem(os.environ, name, value)
    monkeypatch.setattr(runner, "START", runner.START.replace("bci_online.home.child", "tests.home.hurried"))
    monkeypatch.setattr(flow, "system_language", lambda: "en")
    raised = []  # Qt only prints what a slot raises
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: raised.append(error))
    with keeping_language():
        yield (made := Carer(QApplication.instance() or QApplication([])))
        made.close()
    assert not raised


@pytest.fixture
def cyton():
    with Cyton(np.random.default_rng(0).normal(0, 10, (8, 25_000))) as board:
        yield board


def settle_in(source="{name: simulated}", more=""):
    """Ayşe, as her first day left her."""
    (path := paths.settings_path("Ayşe")).parent.mkdir(parents=True)
    path.write_text(f"source: {source}\nscreen: {{language: tr, size: [640, 480]}}\n{more}", encoding="utf-8")
    return path
