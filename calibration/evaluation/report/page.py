"""The report's page. All text from the recording passes through `escape`; the page runs and fetches nothing."""

from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

import matplotlib.style

from bci_online import events
from bci_online.decoding.targets import listed
from calibration.evaluation.report import figures
from calibration.evaluation.report.analysis import Analysis, ElectrodeSummary, confusion
from calibration.evaluation.report.findings import BAD_SHARE, counted, findings
from calibration.evaluation.report.markup import document, generator, note, table, wide
from calibration.evaluation.report.spectra import WINDOW_S
from calibration.evaluation.scoring import GAZE_SHIFT_S, GRACE_S, Score
from devices.robot.connect import is_arena

MAX_FAULTS = 200


def render(analysis: Analysis) -> str:
    parts = (_opening, _outcome, _timeline, _scores, _spectra, _electrodes, _frames, _faults)
    with matplotlib.style.context(["default", figures.STYLE]):
        return document("report", analysis.name, (html for part in parts for html in part(analysis)))


def is_report(path: Path) -> bool:
    """Whether an earlier `render` made this file, so that making it again loses nothing."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return generator("report").encode() in file.read(300)
    except OSError:
        return False


def _opening(analysis: Analysis) -> Iterator[str]:
    recording, found = analysis.recording, findings(analysis)
    minutes, seconds = divmod(round(recording.duration_s), 60)
    signal = f"{counted(len(recording.signal.channels), 'channel')} at {recording.signal.rate_hz:g} Hz"
    kind = "simulated" if recording.simulated else "live"
    origin = f"Events of the {kind} {recording.run.app} run" if recording.run and analysis.is_live else "Replayed"
    decoding = f"decoder {analysis.decoder}, targets {listed(analysis.targets_hz)} Hz, on {', '.join(analysis.decoded)}"
    yield f"<h1>{escape(analysis.name)}</h1>"
    if recording.simulated:
        yield '<p class="bad">This EEG is simulated. Nothing on this page was measured on a person.</p>'
    yield note(f"{minutes} min {seconds} s, {signal}. {origin}{f': {decoding}' if analysis.decoded else ''}.")
    well = "".join(f"<li>{escape(f.fact)}</li>" for f in found if not f.remedy) or "<li>Nothing yet.</li>"
    change = "".join(f"<li>{escape(f.fact)} <b>{escape(f.remedy)}</b></li>" for f in found if f.remedy)
    yield f'<div class="verdicts"><section><h2>What went well</h2><ul>{well}</ul></section>'
    yield f"<section><h2>What to change</h2><ul>{change or '<li>Nothing stands out.</li>'}</ul></section></div>"


def _outcome(analysis: Analysis) -> Iterator[str]:
    run = analysis.recording.run
    if run and (run.text or run.app == "speller"):
        yield "<h2>The text</h2>"
        yield f"<blockquote>{escape(run.text)}</blockquote>" if run.text else note("Nothing was typed.")
    if run and run.trail:
        yield "<h2>The route</h2>"
        in_arena = is_arena(str(run.settings.get("robot", {}).get("name")))
        robot = "the simulated robot in the arena" if in_arena else "the robot"
        yield note(f"From above, reckoned from the moves that {robot} was told to make.")
        yield wide(figures.route(run.trail))


def _timeline(analysis: Analysis) -> Iterator[str]:
    blinks = counted(len(analysis.events_of(events.Blink)), "blink") if analysis.frontal else "no channel for blinks"
    yield "<h2>Timeline</h2>"
    yield note(f"{counted(len(analysis.selections), 'selection')}, {blinks}. Darker blue is nearer to a selection.")
    yield wide(figures.timeline(analysis))


def _scores(analysis: Analysis) -> Iterator[str]:
    if analysis.score and analysis.score.trials:
        yield "<h2>Confusion matrix</h2>"
        yield note(f"Each trial's first selection from {GRACE_S:g} s after its cue to {GRACE_S:g} s after its end.")
        yield _matrix(analysis.score, analysis.targets_hz)
    if not analysis.windows:
        return
    yield "<h2>Accuracy and bits per minute against window length</h2>"
    yield note(
        f"One forced choice a trial, from a window that starts {analysis.skip_s:g} s after the cue (--skip). "
        f"Bits follow Wolpaw, with {GAZE_SHIFT_S:g} s to shift the gaze; the skip is not counted."
    )
    yield wide(figures.window_curves(analysis.windows))
    rows = [
        (f"{w.length_s:g} s", str(len(w.score.trials)), f"{w.accuracy:.1%}", f"{w.bits_per_minute():.1f}")
        for w in analysis.windows
    ]
    yield table(("Window", "Trials", "Accuracy", "Bits/min"), rows, "numbers")
    longest = analysis.windows[-1]
    yield f"<details{'' if analysis.score else ' open'}><summary>Confusion matrix at {longest.length_s:g} s</summary>"
    yield f"{_matrix(longest.score, analysis.targets_hz)}</details>"


def _matrix(score: Score, targets_hz: Sequence[float]) -> str:
    names = [f"{listed([hz])}&nbsp;Hz" for hz in targets_hz]
    head = "".join(f"<th>{name}</th>" for name in ("Cued ↓ chosen →", *names, "none"))
    rows = []
    for cued, counts in enumerate(confusion(score, len(names))):
        cells = []
        for chosen, count in enumerate(counts):
            colour = figures.GREEN if chosen == cued else figures.GREY if chosen == len(names) else figures.RED
            cells.append(f'<td style="background:{colour}{round(150 * count / max(1, sum(counts))):02x}">{count}</td>')
        rows.append(f"<tr><th>{names[cued]}</th>{''.join(cells)}</tr>")
    return wide(f'<table class="matrix"><thead><tr>{head}</tr></thead><tbody>{"".join(rows)}</tbody></table>')


def _spectra(analysis: Analysis) -> Iterator[str]:
    if any(response.during or response.otherwise for response in analysis.responses):
        caveat = (
            "" if analysis.cues else " The decoder picked these moments, so a peak does not show that it was right."
        )
        yield "<h2>Spectrum for each target</h2>"
        yield note(
            f"The mean of {WINDOW_S:g} s windows, less the loudest, over the decoded channels. A decoder weighs the "
            f"channels, and can find a response that does not show here.{caveat}"
        )
        yield wide(figures.spectra(analysis))


def _electrodes(analysis: Analysis) -> Iterator[str]:
    def row(electrode: ElectrodeSummary) -> tuple[str, ...]:
        use = "decoding" if electrode.name in analysis.decoded else "blinks" if electrode.shares else ""
        shares = sorted(electrode.shares.items(), key=lambda pair: -pair[1])
        sizes = ("-" if size_uv is None else f"{size_uv:.1f}" for size_uv in (electrode.band_uv, electrode.mains_uv))
        return electrode.name, use, ", ".join(f"{condition} {share:.1%}" for condition, share in shares), *sizes

    head = ("Channel", "Used for", "Share of the time", "4-40 Hz (µV RMS)", f"{analysis.mains_hz:g} Hz (µV RMS)")
    used = [electrode for electrode in analysis.electrodes if electrode.shares]
    others = [row(electrode) for electrode in analysis.electrodes if not electrode.shares]
    yield "<h2>Electrode health</h2>"
    if used:
        yield table(head, map(row, used), "", {e.name for e in used if e.unusable > BAD_SHARE})
    if others:
        yield f"<details{'' if used else ' open'}><summary>{counted(len(others), 'unused channel')}</summary>"
        yield f"{table((head[0], *head[3:]), ((cells[0], *cells[3:]) for cells in others), 'numbers')}</details>"


def _frames(analysis: Analysis) -> Iterator[str]:
    run = analysis.recording.run
    yield "<h2>Frame health</h2>"
    if run and analysis.refresh_hz:
        shown = counted(len(run.frame_times_s), "frame")
        yield note(f"{shown} shown at {analysis.refresh_hz:.2f} Hz, and {run.dropped_frames:,} dropped.")
        yield wide(figures.frames(run.frame_times_s))
    else:
        yield note("The recording has no frame times: only a live run with a screen keeps them.")


def _faults(analysis: Analysis) -> Iterator[str]:
    if faults := analysis.events_of(events.Fault):
        yield "<h2>Faults</h2>"
        yield table(
            ("Time", "Kind", "Message"), ((f"{f.time:.1f} s", f.kind, f.message) for f in faults[:MAX_FAULTS]), ""
        )
        if len(faults) > MAX_FAULTS:
            yield note(f"These are the first {MAX_FAULTS} of {len(faults):,}; bci-online replay lists them all.")
