"""The look of the window, and the few parts that its pages are made of."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from translation import _

Action = Callable[[], object]

INK, TEAL, AMBER, RED = "#1c2530", "#0b6e66", "#9a6200", "#b3261e"
# A shape as well as a colour, as on the flickering screen.
SIGNS = {"good": ("●", TEAL), "poor": ("▲", AMBER), "bad": ("✖", RED)}
STYLE = f"""
* {{ font-size: 18px; color: {INK}; }}
QWidget#window, QScrollArea, QWidget#scrolled {{ background: #f5f6f4; }}
QLabel[kind=title] {{ font-size: 30px; font-weight: bold; }}
QLabel[kind=quiet] {{ font-size: 15px; color: #56616c; }}
QLabel[kind=good], QLabel[kind=problem] {{ font-size: 21px; padding: 12px; border-radius: 8px; background: #d9efe9; }}
QLabel[kind=problem] {{ background: #fdebc8; }}
QPushButton {{ background: white; border: 3px solid #c5ccd1; border-radius: 8px; padding: 8px 20px; }}
QPushButton[kind=main], QPushButton[kind=start] {{
    background: {TEAL}; border-color: {TEAL}; color: white; font-weight: bold;
}}
QPushButton[kind=start] {{ font-size: 60px; }}
QPushButton[kind=large] {{ font-size: 26px; padding: 10px; }}
QPushButton:disabled {{ background: #e3e6e8; border-color: #e3e6e8; color: #7c868f; }}
QLineEdit, QPlainTextEdit, QListWidget {{ background: white; border: 3px solid #c5ccd1; padding: 4px; }}
QListWidget::item {{ padding: 4px; }}
QListWidget::item:selected {{ background: {TEAL}; color: white; }}
QComboBox, QDoubleSpinBox {{ min-height: 34px; }}
QCheckBox, QSlider {{ border: 3px solid transparent; min-height: 26px; }}
QCheckBox::indicator {{ width: 22px; height: 22px; }}
QTabBar::tab {{ padding: 8px 16px; }}
QTabBar::tab:selected {{ background: white; border-bottom: 3px solid {TEAL}; }}
QPushButton:focus, QLineEdit:focus, QPlainTextEdit:focus, QListWidget:focus, QCheckBox:focus, QSlider:focus,
QTabBar::tab:selected:focus {{ border-color: #f09000; }}
"""
_TYPED = re.compile(r"--[a-z]|bci-online (?!is )[a-z]|pip install|docs/|BrainFlow (says|diyor)")


def label(text: str = "", kind: str = "") -> QLabel:
    """Its text is never taken for HTML."""
    made = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    made.setProperty("kind", kind)
    return made


def tell(shown: QLabel, text: str, kind: str = "problem") -> None:
    """Changes a label's text and look. With no text it takes no room."""
    shown.setText(text)
    shown.setVisible(bool(text))
    if shown.property("kind") != kind:
        shown.setProperty("kind", kind)
        shown.setStyleSheet("* {}")  # Qt looks at a property again only when a style sheet is set


def button(text: str, action: Action, kind: str = "") -> QPushButton:
    """Enter presses it, as well as the space bar."""
    made = QPushButton(text, autoDefault=True)
    made.setProperty("kind", kind)
    made.clicked.connect(lambda: action())
    return made


def choice(options: Mapping[Any, str], current: Any) -> QComboBox:
    """A value that was set by hand, and is none of the options, is offered too."""
    made = QComboBox()
    for value, text in {**options, current: options.get(current, str(current))}.items():
        made.addItem(text, value)
        if value == current:
            made.setCurrentIndex(made.count() - 1)
    return made


def row(*parts: QWidget | None) -> QHBoxLayout:
    """None is a gap that takes up the spare room."""
    made = QHBoxLayout()
    for part in parts:
        made.addWidget(part) if part else made.addStretch()
    return made


def scrolled(*parts: QWidget) -> QScrollArea:
    """One under another, for text whose length is not known."""
    inside = QWidget()
    inside.setObjectName("scrolled")
    column = QVBoxLayout(inside)
    column.setContentsMargins(0, 0, 8, 0)
    for part in parts:
        column.addWidget(part)
    column.addStretch()
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidget(inside)
    return area


def for_carer(message: str) -> tuple[str, str]:
    """A command's message in two parts: for anyone, and its later sentences that are of use only in a terminal."""
    first, *others = re.split(r"(?<=[.?!])\s+(?=[A-ZÇĞİÖŞÜ])", message)
    typed = [sentence for sentence in others if _TYPED.search(sentence)]
    plain = [first, *(sentence for sentence in others if sentence not in typed)]
    return " ".join(plain), _("For whoever installed the program: {}", " ".join(typed)) if typed else ""


def icon() -> QImage:
    """Four of the speller's boxes."""
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(TEAL))
        painter.drawRoundedRect(0, 0, 256, 256, 48, 48)
        for index, colour in enumerate(("white", "#7fbdb7", "#7fbdb7", "#f0b040")):
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(40 + index % 2 * 96, 40 + index // 2 * 96, 80, 80, 14, 14)
    return image


class HomePage(QWidget):
    """A title, a `body`, and buttons at the foot. Esc does what `back` does, and `first` has the focus at first."""

    def __init__(self, title: str, back: Action | None = None) -> None:
        super().__init__()
        self.back = back
        self.first: QWidget | None = None
        self.title, self.body = label(title, "title"), QVBoxLayout()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(36, 20, 36, 20)
        self._column.setSpacing(14)
        self._column.addWidget(self.title)
        self._column.addLayout(self.body, 1)

    def add(self, *parts: QWidget) -> None:
        """To the body, one under another."""
        for part in parts:
            self.body.addWidget(part)

    def foot(self, *buttons: QPushButton, back: str = "") -> None:
        """The last button is the usual way on. `back` names the way back, if "Back" would mislead."""
        leave = [button(back or _("Back"), self.back)] if self.back else []
        self._column.addLayout(row(*leave, None, *buttons))
        self.first = self.first or next(reversed([*leave, *buttons]), None)
