"""Choosing the headset, and its port."""

import os
from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QListWidget, QVBoxLayout

from bci_online.home.runner import Line
from bci_online.home.widgets import Action, HomePage, button, label, tell
from bci_online.settings.sections import SourceSettings
from translation import N_, _


class Offer(NamedTuple):
    """A headset in the list: how to switch it on, and how to wear it."""

    title: str
    preparing: str
    wearing: str = N_("Put the headset on as its maker describes. The electrodes at the back matter most.")
    dongle: bool = False
    pins: bool = False  # each electrode's wire goes on a numbered pin
    names: tuple[str, ...] | None = None


_CYTON = (
    N_("Plug the USB stick in, with its small switch at GPIO 6. Then set the board's switch to PC."),
    N_(
        "Part the hair, and place each electrode as on this head. Put both clips on the earlobes. "
        "The numbers are the board's pins: use the bottom one of each pair."
    ),
)
_BLUETOOTH = N_("Switch on this computer's Bluetooth, and then the headset.")
_MUSE = N_("Put the band on the forehead. Plug the extra electrode into the band's USB socket, and place it at POz.")
_MUSE_NAMES = ("TP9", "AF7", "AF8", "TP10", "POz")
_STREAM = N_("Another program is sending this headset's signal. Leave that program open.")
OFFERS = {
    "brainflow:cyton": Offer("OpenBCI Cyton", *_CYTON, dongle=True, pins=True),
    "brainflow:cyton_daisy": Offer("OpenBCI Cyton + Daisy", *_CYTON, dongle=True, pins=True),
    "brainflow:ganglion_native": Offer(
        "OpenBCI Ganglion", _BLUETOOTH, _CYTON[1], pins=True, names=("Fp1", "O1", "Oz", "O2")
    ),
    "brainflow:muse_2": Offer("Muse 2", _BLUETOOTH, _MUSE, names=_MUSE_NAMES),
    "brainflow:muse_s": Offer("Muse S", _BLUETOOTH, _MUSE, names=_MUSE_NAMES),
    "brainflow:unicorn": Offer("g.tec Unicorn", _BLUETOOTH),
    "simulated": Offer(
        N_("No headset: try it with a simulated person"),
        N_("The computer plays the person, so that you can try everything. The trial is kept under a name of its own."),
        N_("The simulated person already wears their headset. With a real one, you would adjust the electrodes here."),
    ),
}


def offer_for(source: str | None) -> Offer:
    """Also for a stream, and for a headset that was named by hand."""
    name = source or ""
    return OFFERS.get(name) or Offer(name, _STREAM if name.startswith("lsl") else "")


class HeadsetPage(HomePage):
    """`chosen` is given the settings' `source` section. `search` must lead to a call of `found`."""

    def __init__(
        self, now: SourceSettings, chosen: Callable[[dict[str, Any]], None], search: Action, back: Action
    ) -> None:
        super().__init__(_("Which headset do you have?"), back)
        self._now, self._chosen, self._search = now, chosen, search
        self._sources: list[str] = []
        self._list, self._hint, self._status = QListWidget(), label(), label()
        self._port_name, self._port = label(_("The USB stick's port:")), QComboBox(editable=True)
        self._port.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)  # Enter would add an item that has no port
        self._searching = True
        side, columns = QVBoxLayout(), QHBoxLayout()
        for part in (self._hint, self._port_name, self._port, self._status):
            side.addWidget(part)
        side.addStretch()
        columns.addWidget(self._list, 1)
        columns.addLayout(side, 1)
        self.body.addLayout(columns)
        self._next = button(_("Next"), self._go_on, "main")
        self.first = self._list
        self.foot(button(_("Search again"), self.search), self._next)
        self._offer([*OFFERS, *filter(None, [now.name])])
        self._list.setCurrentRow(self._sources.index(now.name) if now.name else 0)
        self._list.currentRowChanged.connect(self._describe)
        self._port.editTextChanged.connect(self._describe)
        self._list.itemActivated.connect(self._go_on)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.focusWidget() is self._port:
            self._go_on()
        else:
            super().keyPressEvent(event)

    def search(self) -> None:
        """For ports and streams."""
        self._searching = True
        self._describe()
        self._search()

    def found(self, present: Line | None) -> None:
        """What `check --list` printed."""
        self._searching = False
        # A computer's built-in port is never the dongle, and must not hide that the dongle is missing.
        listed = (present or {}).get("ports", ())
        ports = {port["name"]: port["description"] for port in listed if port["usb"]}
        if self._now.port and not ports and os.path.lexists(self._now.port):
            ports[self._now.port] = ""  # one that was named by hand
        typed = self._port.currentText() if self._port.findText(self._port.currentText()) < 0 else ""
        self._port.clear()
        for port, kind in ports.items():
            self._port.addItem(f"{port}  ({kind})" if kind else port, port)
        if typed or not ports:
            self._port.setEditText(typed)
        elif self._now.port in ports:
            self._port.setCurrentIndex(self._port.findData(self._now.port))
        self._offer([f"lsl:{name}" for name in (present or {}).get("streams", ())])
        self._describe()

    def _offer(self, sources: list[str]) -> None:
        for source in sources:
            if source not in self._sources:
                self._sources.append(source)
                stream = source.removeprefix("lsl:")
                self._list.addItem(_(offer_for(source).title) if stream == source else _("{} (LSL stream)", stream))

    def _port_given(self) -> str:
        index = self._port.findText(self._port.currentText())
        return self._port.itemData(index) if index >= 0 else self._port.currentText().strip()

    def _describe(self) -> None:
        offer = offer_for(self._sources[self._list.currentRow()])
        self._hint.setText(_(offer.preparing))
        for part in (self._port_name, self._port):
            part.setVisible(offer.dongle)
        missing = offer.dongle and not self._port_given()
        self._next.setEnabled(not missing)
        if self._searching:
            tell(self._status, _("Searching…"), "quiet")
        else:
            tell(self._status, _('No USB stick was found. Plug it in, and press "Search again".') if missing else "")

    def _go_on(self) -> None:
        offer = offer_for(name := self._sources[self._list.currentRow()])
        if self._next.isEnabled():
            self._chosen({"name": name, "names": offer.names, **({"port": self._port_given()} if offer.dongle else {})})
