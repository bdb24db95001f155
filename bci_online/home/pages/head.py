"""The head from above, with each electrode's health."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from bci_online.home.runner import Line
from bci_online.home.widgets import INK, SIGNS
from stimuli.wording import WORDING
from translation import current_language

_SIDES = ((0, 1.22), (1.22, 0.3), (0, -1.14), (-1.22, 0.3))


class HeadView(QWidget):
    """With `pins`, each name is led by its channel's number."""

    def __init__(self, pins: bool) -> None:
        super().__init__()
        self._pins = pins
        self._electrodes: list[Line] = []
        self.setMinimumSize(300, 240)

    def show_electrodes(self, electrodes: list[Line]) -> None:
        """As `check --watch` prints them."""
        self._electrodes = electrodes
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        radius, centre = min(self.width() / 2.9, self.height() / 2.55), QPointF(self.rect().center())

        def at(x: float, y: float) -> QPointF:
            return centre + QPointF(x, 0.04 - y) * radius

        def write(text: str, point: QPointF, colour: str, px: int) -> None:
            font = self.font()
            font.setPixelSize(px)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(QRectF(point.x() - 60, point.y() - 20, 120, 40), Qt.AlignmentFlag.AlignCenter, text)

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor("#8a949c"), 2))
            painter.setBrush(QColor("white"))
            painter.drawPolygon([at(-0.14, 0.97), at(0, 1.13), at(0.14, 0.97)])
            for side in (-1, 1):
                painter.drawEllipse(at(side, 0), 0.09 * radius, 0.2 * radius)
            painter.drawEllipse(at(0, 0), radius, radius)
            for word, place in zip(WORDING[current_language()].sides, _SIDES, strict=True):
                write(word, at(*place), "#56616c", 15)
            for number, electrode in enumerate(self._electrodes, 1):
                if electrode["place"]:
                    point, (sign, colour) = at(*electrode["place"]), SIGNS[electrode["health"]]
                    write(sign, point, colour, 26)
                    name = f"{number}: {electrode['name']}" if self._pins else electrode["name"]
                    # Above the sign, but for the crowded row at the very back.
                    write(name, point + QPointF(0, 21 if electrode["place"][1] < -0.7 else -19), INK, 14)
