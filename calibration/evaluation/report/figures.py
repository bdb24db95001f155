"""The report's drawings, as SVG to put inside the page."""

import io
import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from bci_online import events
from bci_online.decoding.targets import listed
from calibration.evaluation.report.analysis import Analysis, WindowScore

# Okabe and Ito's colours, which colour-blind readers can tell apart; right and wrong also differ in shape.
BLUE, GREEN, RED, ORANGE, GREY, INK = "#0072b2", "#009e73", "#d55e00", "#e69f00", "#9aa3ab", "#1d2733"
WIDTH_IN = 10.0
STRIP_S = 100
MAX_STRIPS = 6
COLUMNS = 800  # of evidence in a strip
MANY = 300  # more marks than this are drawn as pixels, which keeps the page small

STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "report",
    "svg.image_inline": True,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
}
_MARKS = {None: ("o", INK, "selection"), True: ("o", GREEN, "right"), False: ("X", RED, "wrong or false")}


def timeline(analysis: Analysis) -> str:
    duration_s = analysis.recording.duration_s
    strips = min(MAX_STRIPS, math.ceil(duration_s / STRIP_S))
    labels = [*(f"{listed([hz])} Hz" for hz in analysis.targets_hz if analysis.decoded), "on", "blinks", "faults"]
    on, blinks, faults = range(len(labels) - 3, len(labels))
    figure = Figure(figsize=(WIDTH_IN, strips * (0.45 + 0.17 * len(labels)) + 0.6))
    evidence = _evidence(analysis, strips * COLUMNS)
    verdicts = [analysis.was_wanted(selection) for selection in analysis.selections]
    troubles_s = [e.time for e in analysis.events_of(events.Electrode) if e.condition not in ("good", "missing")]
    troubles_s += [
        fault.time for fault in analysis.events_of(events.Fault) if fault.kind not in ("resumed", "recording")
    ]
    for strip, axes in enumerate(figure.subplots(strips, squeeze=False).ravel()):
        start_s, end_s = strip * duration_s / strips, (strip + 1) * duration_s / strips
        axes.set(xlim=(start_s, end_s), ylim=(len(labels) - 0.5, -0.6), yticks=range(len(labels)), yticklabels=labels)
        axes.tick_params(axis="y", length=0)
        if analysis.decoded:
            shown, extent = evidence[:, strip * COLUMNS :][:, :COLUMNS], (start_s, end_s, on - 0.5, -0.5)
            axes.imshow(shown, "Blues", vmin=0, vmax=1.3, extent=extent, aspect="auto", interpolation="none")
        for cue in analysis.cues:
            if cue.end_s >= start_s and cue.onset_s <= end_s and (target := analysis.target_of(cue)) is not None:
                axes.add_patch(Rectangle((cue.onset_s, target - 0.5), cue.duration_s, 1, fill=False, ec=INK, lw=0.8))
        rests = [(cue.onset_s, cue.end_s) for cue in analysis.cues if cue.frequency_hz is None]
        _bars(axes, rests, -0.5, on, color=GREY, alpha=0.22, lw=0)
        for verdict, (shape, colour, _) in _MARKS.items():
            chosen = [(s.time, s.target) for s, v in zip(analysis.selections, verdicts, strict=True) if v is verdict]
            _marks(axes, chosen, marker=shape, color=colour, mec="white", mew=0.5, ms=7)
        _bars(axes, analysis.on_spans, on - 0.15, 0.3, color=GREEN, lw=0)
        _marks(axes, [(e.time, blinks) for e in analysis.events_of(events.Blink)], marker="|", color=INK, ms=7)
        _marks(axes, [(e.time, blinks) for e in analysis.events_of(events.Gesture)], marker="D", color=BLUE, ms=4)
        _bars(axes, analysis.lost_spans, faults - 0.3, 0.6, color=RED, lw=0.5)
        _marks(axes, [(time_s, faults) for time_s in troubles_s], marker="^", color=ORANGE, ms=6)
    axes.set_xlabel("seconds")
    figure.legend(
        handles=_timeline_key(analysis, set(verdicts)), loc="outside upper center", ncols=9, columnspacing=1.2
    )
    return _svg(figure, "Timeline of evidence, selections, blinks and faults")


def _timeline_key(analysis: Analysis, verdicts: set[bool | None]) -> list[Line2D | Patch]:
    key: list[Line2D | Patch] = [Patch(color="#4a98c9", label="evidence")] if analysis.decoded else []
    if analysis.cues:
        key += [Patch(fill=False, ec=INK, label="cue"), Patch(color=GREY, alpha=0.3, label="rest")]
    marks = [mark for verdict, mark in _MARKS.items() if verdict in verdicts]
    marks += [("D", BLUE, "run of blinks"), ("^", ORANGE, "fault")]
    key += [Line2D([], [], ls="", marker=shape, color=colour, label=label) for shape, colour, label in marks]
    return [*key, Patch(color=RED, label="gap")]


def _evidence(analysis: Analysis, columns: int) -> np.ndarray:
    """(targets, columns): the most within each column, held until the next verdict if that comes soon."""
    image = np.zeros((len(analysis.targets_hz), columns))
    per_s, before_s = columns / analysis.recording.duration_s, -math.inf
    for event in analysis.events_of(events.Evidence):
        if len(event.progress) == len(image):
            since_s = before_s if event.time - before_s < 0.5 else event.time - 0.25
            cells = image[:, max(0, int(since_s * per_s)) : math.ceil(event.time * per_s)]
            np.fmax(cells, np.array(event.progress)[:, None], out=cells)
        before_s = event.time
    return image


def _marks(axes: Axes, points: Sequence[tuple[float, float]], **style: object) -> None:
    start_s, end_s = axes.get_xlim()
    if inside := [point for point in points if start_s <= point[0] <= end_s]:
        line = Line2D(*np.array(inside).T, ls="", clip_on=False, rasterized=len(inside) > MANY, zorder=3)
        axes.add_line(line).set(**style)


def _bars(axes: Axes, spans: Sequence[tuple[float, float]], top: float, height: float, **style: object) -> None:
    start_s, end_s = axes.get_xlim()
    if inside := [(first_s, last_s - first_s) for first_s, last_s in spans if last_s >= start_s and first_s <= end_s]:
        axes.broken_barh(inside, (top, height), rasterized=len(inside) > MANY).set(**style)


def spectra(analysis: Analysis) -> str:
    responses = analysis.responses
    columns = min(len(responses), 2 if len(responses) == 4 else 3)
    rows = math.ceil(len(responses) / columns)
    figure = Figure(figsize=(WIDTH_IN, 1.9 * rows + 0.7))
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    top_hz = min(max(30, 2 * max(analysis.targets_hz) + 3), 0.45 * analysis.recording.signal.rate_hz)
    top_hz = max(top_hz, max(analysis.targets_hz) + 1)
    for axes, response in zip(panels, responses, strict=False):
        for spectrum, colour in ((response.otherwise, GREY), (response.during, BLUE)):
            if spectrum:
                shown = (spectrum.frequencies_hz >= 3) & (spectrum.frequencies_hz <= top_hz)
                axes.plot(spectrum.frequencies_hz[shown], spectrum.level_db()[shown], color=colour, lw=1.2)
        for harmonic in (1, 2):
            axes.axvline(harmonic * response.frequency_hz, color=ORANGE, lw=0.9, ls=":", zorder=0)
        gain = "" if response.gain_db is None else f", {response.gain_db:+.1f} dB"
        axes.set(xlim=(3, top_hz), title=f"{listed([response.frequency_hz])} Hz (n = {response.looks}{gain})")
    for axes in panels[len(responses) :]:
        axes.remove()
    figure.supxlabel("Hz", fontsize=9)
    figure.supylabel("dB re 1 µV²/Hz", fontsize=9)
    during, otherwise = ("its trials", "the other cues") if analysis.cues else ("before its selections", "throughout")
    key = [Line2D([], [], color=BLUE, label=during), Line2D([], [], color=GREY, label=otherwise)]
    key.append(Line2D([], [], color=ORANGE, ls=":", label="the flicker and twice it"))
    figure.legend(handles=key, loc="outside upper center", ncols=3)
    return _svg(figure, "Spectrum for each target")


def window_curves(windows: Sequence[WindowScore]) -> str:
    figure = Figure(figsize=(WIDTH_IN, 2.8))
    accuracy, bits = figure.subplots(1, 2)
    lengths_s = [window.length_s for window in windows]
    accuracy.plot(lengths_s, [100 * window.accuracy for window in windows], "o-", color=BLUE, clip_on=False)
    accuracy.axhline(100 / windows[0].n_targets, color=GREY, ls="--", label="chance")
    accuracy.set(title="Accuracy (%)", ylim=(0, 100))
    bits.plot(
        lengths_s, [window.bits_per_minute() for window in windows], "o-", color=BLUE, label="with the gaze shift"
    )
    bits.plot(lengths_s, [window.bits_per_minute(0) for window in windows], "o--", color=GREY, label="without")
    bits.set(title="Bits a minute", ylim=(0, None))
    for axes in (accuracy, bits):
        axes.set(xlabel="window (s)", xticks=lengths_s)
        axes.legend()
    return _svg(figure, "Accuracy and bits a minute against the window's length")


def frames(times_s: np.ndarray) -> str:
    """The longest interval in each stretch, so that no dropped frame is averaged away."""
    intervals_ms = 1000 * np.diff(times_s)
    starts = np.arange(0, len(intervals_ms), len(intervals_ms) // COLUMNS + 1)
    figure = Figure(figsize=(WIDTH_IN, 1.9))
    axes = figure.subplots()
    axes.plot(times_s[1:][starts], np.maximum.reduceat(intervals_ms, starts), color=BLUE, lw=0.8)
    axes.set(xlabel="seconds", ylabel="longest frame (ms)", ylim=(0, 1.15 * max(intervals_ms.max(), 1)))
    return _svg(figure, "The longest frame over time")


def route(trail: Sequence[tuple[float, float]]) -> str:
    figure = Figure(figsize=(WIDTH_IN, 4))
    axes = figure.subplots()
    axes.plot(*np.array(trail).T, color=BLUE, lw=2)
    axes.plot(*trail[0], "o", color=GREEN, ms=11, label="start")
    axes.plot(*trail[-1], "s", color=RED, ms=6, label="end")
    axes.set(xlabel="cm", ylabel="cm", aspect="equal", adjustable="datalim")
    axes.margins(0.1)
    axes.legend()
    return _svg(figure, "The robot's route")


def _svg(figure: Figure, label: str) -> str:
    """No drawing holds a user's text, which matplotlib would read as mathematics; that goes in the page's tables."""
    text = io.StringIO()
    figure.savefig(text, format="svg", dpi=150, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    # Inside HTML it needs no prologue or namespaces, and takes its width from the page.
    found = re.search(r'<svg [^>]*?(viewBox="[^"]*")[^>]*>(.*)', text.getvalue(), re.DOTALL)
    assert found
    return f'<svg role="img" aria-label="{label}" {found[1]}>{found[2]}'
