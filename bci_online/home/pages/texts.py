"""What the person has written, and the reports of their runs."""

import re
import shutil
from pathlib import Path

from PySide6.QtCore import QStandardPaths, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QListWidget, QPlainTextEdit, QTabWidget, QVBoxLayout, QWidget

from bci_online.apps.outputs import MAX_BYTES
from bci_online.errors import InputError
from bci_online.home.pages.phrases import Ask
from bci_online.home.widgets import Action, HomePage, button, label, row, tell
from bci_online.textfile import read_text
from devices.speller.saving import Texts
from translation import N_, _

_RUNS = {"speller": N_("Writing"), "robot": N_("Robot"), "calibrate": N_("Calibration")}


class TextsPage(HomePage):
    """The newest comes first in both lists. `ask` runs `report`."""

    def __init__(self, folder: Path, recordings: Path, ask: Ask, back: Action) -> None:
        super().__init__(_("Texts and reports"), back)
        self._ask, self._status = ask, label()
        self._paths, self._runs = Texts(folder).paths[::-1], sorted(recordings.glob("*.xdf"), reverse=True)
        self._texts, self._reports, self._text = (
            QListWidget(),
            QListWidget(),
            QPlainTextEdit(readOnly=True, tabChangesFocus=True),
        )
        self._text.setPlaceholderText("" if self._paths else _("Nothing has been written yet."))
        self._texts.addItems([_when(path) for path in self._paths])
        self._reports.addItems([f"{_when(path)}   {_kind(path)}" for path in self._runs])
        self._texts.currentRowChanged.connect(self._read)
        self._reports.itemActivated.connect(self._report)
        save, report = button(_("Save a copy…"), self._save), button(_("Open the report"), self._report)
        save.setEnabled(bool(self._paths))
        report.setEnabled(bool(self._runs))

        tabs, texts, reports, columns = QTabWidget(), QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        columns.addWidget(self._texts, 1)
        columns.addWidget(self._text, 3)
        texts.addLayout(columns)
        texts.addLayout(row(None, save))
        reports.addWidget(label(_("A report shows how well a run worked. It is for a specialist, and is in English.")))
        reports.addWidget(self._reports)
        reports.addLayout(row(None, report))
        for column, title in ((texts, _("Texts")), (reports, _("Reports"))):
            tabs.addTab(tab := QWidget(), title)
            tab.setLayout(column)
        self.add(tabs, self._status)
        tell(self._status, "")
        self._texts.setCurrentRow(0)
        self._reports.setCurrentRow(0)
        self.first = tabs
        self.foot()

    def _read(self, index: int) -> None:
        try:
            self._text.setPlainText(read_text(self._paths[index], _("text file"), MAX_BYTES))
        except InputError as error:
            self._text.clear()
            tell(self._status, str(error))

    def _save(self) -> None:
        path = self._paths[self._texts.currentRow()]
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        folder = Path(documents) if Path(documents).is_dir() else Path.home()  # or Qt offers the working folder
        copy, _filter = QFileDialog.getSaveFileName(self, _("Save a copy…"), str(folder / path.name), "*.txt")
        if not copy:
            return
        try:
            shutil.copyfile(path, copy)
        except OSError as error:
            tell(self._status, _('Cannot write "{}": {}. Choose another folder.', copy, error.strerror or error))
        else:
            tell(self._status, _('Saved as "{}".', copy), "good")

    def _report(self) -> None:
        run = self._runs[self._reports.currentRow()]
        page = run.with_suffix(".html")

        def show(result: object) -> None:
            opened = QDesktopServices.openUrl(QUrl.fromLocalFile(page))
            tell(self._status, _("The report is open in the browser.") if opened else _('Saved as "{}".', page), "good")

        tell(self._status, _("Preparing the report…"), "quiet")
        self._ask(["report", str(run), "--output", str(page)], show, lambda error: tell(self._status, error))


def _when(path: Path) -> str:
    """From the name, since copying a folder changes its files' own dates."""
    if not (found := re.search(r"(\d{4})-(\d\d)-(\d\d)_(\d\d)-?(\d\d)", path.name)):
        return path.stem
    return "{2}.{1}.{0}  {3}:{4}".format(*found.groups())


def _kind(run: Path) -> str:
    return next((_(text) for app, text in _RUNS.items() if f"_{app}" in run.stem), "")
