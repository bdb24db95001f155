"""A recording before and after its blinks were removed."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from bci_online.blinks.ebr import Cleaning
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings

SHOWN_S = 20.0
AROUND_S = 0.75
BEFORE, AFTER = "#d95f02", "#1f4e79"


def draw_cleaning(before: Recording, cleaning: Cleaning, settings: Settings, path: Path) -> None:
    """The frontal channels and one far from the eyes: the stretch with the most blinks, and the average blink."""
    signal, blinks_s, length = before.signal, cleaning.blinks_s, before.samples_uv.shape[1]
    posterior = signal.rows(signal.posterior(settings.channels)) or [len(signal.channels) - 1]
    rows = list(dict.fromkeys([*cleaning.frontal_rows, posterior[-1]]))
    busiest_s = max(blinks_s, key=lambda time: ((blinks_s >= time) & (blinks_s < time + SHOWN_S - 2)).sum(), default=0)
    start_s = max(0, min(busiest_s - 1, before.duration_s - SHOWN_S))
    shown = np.arange(round(start_s * signal.rate_hz), min(round((start_s + SHOWN_S) * signal.rate_hz), length))
    lags = np.arange(-round(AROUND_S * signal.rate_hz), round(AROUND_S * signal.rate_hz))
    around = np.clip(np.round(blinks_s * signal.rate_hz).astype(int)[:, None] + lags, 0, length - 1)

    figure = Figure(figsize=(13, 1 + 2.2 * len(rows)), layout="constrained")
    grid = figure.subplots(len(rows), 2, sharex="col", squeeze=False, width_ratios=(4, 1))
    for row, (stretch, average) in zip(rows, grid, strict=True):
        for label, recording, colour in (("before", before, BEFORE), ("after", cleaning.recording, AFTER)):
            row_uv = (
                np.ma.masked_invalid(recording.samples_uv[row])
                - np.ma.masked_invalid(before.samples_uv[row, shown]).mean()
            )
            stretch.plot(shown / signal.rate_hz, row_uv[shown], color=colour, linewidth=0.8, label=label)
            if blinks_s.size:
                mean_uv = row_uv[around].mean(axis=0)
                average.plot(lags / signal.rate_hz, mean_uv - mean_uv[: len(lags) // 6].mean(), color=colour)
        stretch.set_ylabel(f"{signal.channels[row]} (µV)", parse_math=False)
        stretch.margins(x=0)
    grid[0, 0].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
    grid[0, 0].set_title(f"Blinks removed: {len(blinks_s)}", loc="left")
    grid[0, 1].set_title("Average blink")
    grid[-1, 0].set_xlabel("Time (s)")
    grid[-1, 1].set_xlabel("From the peak (s)")
    figure.savefig(path, dpi=110)
