"""Putting on the headset: the head, the live EEG, and the next thing to do."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout

from bci_online.home.pages.head import HeadView
from bci_online.home.pages.headset import offer_for
from bci_online.home.runner import Line
from bci_online.home.widgets import INK, SIGNS, TEAL, Action, HomePage, label, tell
from bci_online.settings.sections import SourceSettings
from translation import _

ROW_UV = 80  # between two traces


class ElectrodesPage(HomePage):
    """Shows what `check --watch` prints. Nothing stops the carer from going on: one bad electrode may not matter."""

    def __init__(self, source: SourceSettings, back: Action, *buttons: QPushButton) -> None:
        # After Qt, so that it takes this binding; and only now, because it is slow to load.
        import pyqtgraph

        super().__init__(_("Put the headset on"), back)
        offer = offer_for(source.name)
        self._advice, self._head = (
            label(),
            HeadView(pins=offer.pins),
        )
        self._traces, self._spectrum = (pyqtgraph.PlotWidget(background="white") for _plot in range(2))
        plots, columns = QVBoxLayout(), QHBoxLayout()
        plots.setSpacing(4)
        for plot, title, share in (
            (self._traces, _("The signal in the last five seconds"), 5),
            (self._spectrum, _("Its spectrum at the back of the head (Hz)"), 2),
        ):
            plot.setMouseEnabled(False, False)
            plot.setMenuEnabled(False)
            plot.hideButtons()
            plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            for side in ("left", "bottom"):
                plot.getAxis(side).setTextPen(INK)
            plots.addWidget(label(title, "quiet"))
            plots.addWidget(plot, share)
        self._traces.hideAxis("bottom")
        self._traces.setXRange(-5, 0, padding=0)
        self._traces.getAxis("left").setTicks([])
        self._spectrum.hideAxis("left")
        self._spectrum.setXRange(0, 65, padding=0)
        self._power = self._spectrum.plot(pen=TEAL)
        self._curves: list[pyqtgraph.PlotDataItem] = []
        left = QVBoxLayout()
        left.addWidget(self._head, 1)
        left.addWidget(key := label(_("● good     ▲ poor     ✖ bad"), "quiet"))
        key.setAlignment(Qt.AlignmentFlag.AlignCenter)
        columns.addLayout(left, 2)
        columns.addLayout(plots, 3)
        self.add(label(_(offer.wearing)))
        self.body.addLayout(columns, 1)
        self.add(self._advice)
        tell(self._advice, _("Connecting to the headset…"))
        self.foot(*buttons)

    def hear(self, snapshot: Line) -> None:
        """One line of the command's."""
        electrodes = snapshot["electrodes"]
        tell(self._advice, snapshot["advice"], "good" if snapshot["ready"] else "problem")
        self._head.show_electrodes(electrodes)
        if not self._curves:
            self._curves = [self._traces.plot() for _each in electrodes]
            self._traces.getAxis("left").setTicks([[(-row, each["name"]) for row, each in enumerate(electrodes)]])
            self._traces.setYRange(0.4 - len(electrodes), 0.6, padding=0)
        for row, (curve, trace_uv) in enumerate(zip(self._curves, snapshot["traces_uv"], strict=True)):
            heights = np.clip(np.array(trace_uv) / ROW_UV, -1, 1) - row
            curve.setData(
                np.linspace(-snapshot["trace_s"], 0, len(heights)), heights, pen=SIGNS[electrodes[row]["health"]][1]
            )
        self._power.setData(snapshot["spectrum"]["frequencies_hz"], snapshot["spectrum"]["power_db"])
