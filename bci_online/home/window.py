"""The window itself: one page at a time, and the command that the page is waiting for."""

from PySide6.QtCore import QLibraryInfo, QSize, Qt, QTranslator
from PySide6.QtGui import QCloseEvent, QIcon, QKeyEvent, QPixmap
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from bci_online.home.runner import Runner
from bci_online.home.widgets import STYLE, HomePage, icon
from translation import set_language

SIZE = (1180, 660)  # leaves room for a title bar and a task bar at 1366x768
TITLE_BAR = 40


class HomeWindow(QWidget):
    """Leaving a page ends its command, and so does closing the window."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("window")
        self.setWindowTitle("bci-online")
        self.runner, self.page = Runner(), HomePage("")
        self._qts_own = QTranslator(self)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self.setStyleSheet(STYLE)
        self.setWindowIcon(QIcon(QPixmap.fromImage(icon())))
        self.resize(QSize(*SIZE).boundedTo(self.screen().availableSize() - QSize(0, TITLE_BAR)))

    def speak(self, language: str) -> None:
        """For the pages that follow, and for Qt's own menus and dialogs."""
        set_language(language)
        QApplication.removeTranslator(self._qts_own)
        if self._qts_own.load(f"qtbase_{language}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
            QApplication.installTranslator(self._qts_own)

    def turn_to(self, page: HomePage) -> None:
        """In place of the page that is shown."""
        self.runner.drop()
        old, self.page = self.page, page
        old.hide()  # first, or the window would grow to hold both
        self._column.addWidget(page)
        page.show()
        (page.first or page).setFocus(Qt.FocusReason.TabFocusReason)
        old.deleteLater()

    def come_forward(self) -> None:
        """After the flickering window has gone."""
        self.raise_()
        self.activateWindow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.page.back and not event.isAutoRepeat():
            self.page.back()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.runner.drop()
