"""Whether the response is locked to the screen: whether looks at one frequency all find it at the same phase.

The measure is the pairwise phase consistency of the looks' Fourier coefficients, as a share of what a perfectly locked
response of the same strength would show. So a weak response is not mistaken for a loose one.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import linalg, special

from bci_online.decoding.targets import find_target
from bci_online.events import Onset, Selection, Stamped
from bci_online.recording.recording import Recording
from bci_online.signals.bridge import with_straight_lines
from calibration.evaluation.cues import Cue
from translation import N_

LATENCY_S = 0.14  # from the screen to the cortex
SHORTEST_S, LONGEST_S = 0.6, 5.0
SELECTED_S = 2.0  # the gaze was on a box for about this long before its selection
MIN_LOOKS = 6
CLEAR = 3.0  # a line's excess over the power beside it; alpha alone seldom reaches this
LOCKED_SHARE = 0.4  # what onsets that scatter by 15 ms leave at 10 Hz
OVER_CHANCE, UNDER_LOCKED = 4.0, 3.0  # standard errors; chance agreement has a long upper tail
REMEDY = N_(
    "That only costs speed. Use the full screen with vsync on, set a USB dongle's latency timer to 1 "
    "ms, and use a sender that stamps each sample with its true time (docs/headsets.md)."
)
_HARMONICS = (1, 2)
_BINS = np.array([0, -3, -2, -1, 1, 2, 3])  # the line itself, then its neighbours
_SHRINKAGE = 1e-3  # bridged or re-referenced electrodes make the covariance singular

Verdict = Literal["locked", "not locked", "cannot tell"]


@dataclass(frozen=True)
class Look:
    """From `start_s` to `end_s` the person watched sin(2π (f (t - onset) + phase))."""

    frequency_hz: float
    onset_s: float
    phase: float  # in cycles
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Locking:
    verdict: Verdict
    looks: int  # those that were usable, and had another at their frequency


def cued_looks(cues: Iterable[Cue]) -> list[Look]:
    return [
        Look(cue.frequency_hz, cue.onset_s, cue.phase or 0.0, cue.onset_s + LATENCY_S, cue.end_s)
        for cue in cues
        if cue.frequency_hz
    ]


def selected_looks(
    selections: Iterable[Selection], inputs: Iterable[Stamped], targets_hz: Sequence[float], rate_hz: float
) -> list[Look]:
    """The moments before each selection, with the last onset that the engine had been told by then."""
    onsets = [(told_at, given) for told_at, given in inputs if isinstance(given, Onset)]
    looks, previous_s = [], 0.0
    for selection in selections:
        now, target = round(selection.time * rate_hz), find_target(selection.frequency, targets_hz)
        onset = next((given for told_at, given in reversed(onsets) if told_at < now), None)
        if onset and target is not None:
            onset_s, phase = onset.sample / rate_hz, onset.phases[target] if onset.phases else 0.0
            start_s = max(onset_s + LATENCY_S, previous_s, selection.time - SELECTED_S)
            looks.append(Look(targets_hz[target], onset_s, phase, start_s, selection.time))
        previous_s = selection.time
    return looks


def measure_locking(recording: Recording, rows: Sequence[int], looks: Sequence[Look]) -> Locking:
    rate_hz = recording.signal.rate_hz
    usable = [(look, lines) for look in looks if (lines := _lines(recording, rows, look)) is not None]
    counts = Counter(look.frequency_hz for look, _ in usable)
    usable = [(look, lines) for look, lines in usable if counts[look.frequency_hz] > 1]
    if len(usable) < MIN_LOOKS:
        return Locking("cannot tell", len(usable))
    frequencies_hz = np.array([look.frequency_hz for look, _ in usable])
    groups = [
        group
        for index, harmonic in enumerate(_HARMONICS)
        if (seen := harmonic * frequencies_hz < rate_hz / 2).sum() >= MIN_LOOKS
        for group in _agreements(np.array([lines[index] for _, lines in usable])[seen], frequencies_hz[seen])
    ]
    excess, pairs, agreement = np.reshape(groups, (-1, 3)).T
    share, error = _locked_share(excess, pairs, agreement)
    if share >= max(LOCKED_SHARE, OVER_CHANCE * error):
        return Locking("locked", len(usable))
    # Alpha has no fixed phase either, so only lines that are plainly a response may speak against the timing.
    clear = excess >= CLEAR
    share, error = _locked_share(excess[clear], pairs[clear], agreement[clear])
    loose = share < min(LOCKED_SHARE, 1 - UNDER_LOCKED * error)
    return Locking("not locked" if loose else "cannot tell", len(usable))


def _lines(recording: Recording, rows: Sequence[int], look: Look) -> np.ndarray | None:
    """Fourier coefficients against the flicker, (harmonics, bins, channels); None if the look is short or broken."""
    rate_hz = recording.signal.rate_hz
    start, end = (max(0, round(s * rate_hz)) for s in (look.start_s, min(look.end_s, look.start_s + LONGEST_S)))
    look_uv = recording.samples_uv[list(rows), start:end].astype(float)
    length = look_uv.shape[1]
    if length < SHORTEST_S * rate_hz:
        return None
    look_uv[np.isfinite(look_uv).mean(axis=1) < 0.95] = 0
    # Differences flatten the spectrum, so that drift does not leak into the lines.
    steps_uv = np.diff(with_straight_lines(look_uv))
    if not steps_uv.any():
        return None
    ticks = np.arange(length - 1)
    cycles = look.frequency_hz * ((start + ticks) / rate_hz - look.onset_s) + look.phase
    turns = np.multiply.outer(_HARMONICS, cycles)[:, None] + np.outer(_BINS, ticks / len(ticks))
    return np.exp(-2j * np.pi * turns) @ steps_uv.T


def _agreements(lines: np.ndarray, frequencies_hz: np.ndarray) -> Iterator[tuple[float, float, float]]:
    """For each frequency: its excess power, its pairs of looks, and the summed cosine of their differences in phase.

    `lines` is (looks, bins, channels). The direction is chosen by power alone, so it cannot make phases agree.
    """
    lines = lines / np.linalg.norm(lines, axis=(1, 2), keepdims=True)  # or one artefact would choose it
    own = np.einsum("lc,ld->lcd", lines[:, 0], lines[:, 0].conj()).real
    beside = np.einsum("lbc,lbd->lcd", lines[:, 1:], lines[:, 1:].conj()).real
    all_own, all_beside = own.sum(axis=0), beside.sum(axis=0)
    phasors = np.exp(1j * np.angle(lines[:, 0] @ _strongest(all_own, all_beside)))
    # Each look's power is taken in the others' direction, since its own would find a response in any noise.
    power = (
        np.abs([x @ _strongest(all_own - a, all_beside - b) for x, a, b in zip(lines, own, beside, strict=True)]) ** 2
    )
    for frequency_hz in np.unique(frequencies_hz):
        same = frequencies_hz == frequency_hz
        excess, n = power[same, 0].mean() / max(power[same, 1:].mean(), 1e-12) - 1, same.sum()
        yield max(excess, 0), n * (n - 1) / 2, (abs(phasors[same].sum()) ** 2 - n) / 2


def _strongest(own: np.ndarray, beside: np.ndarray) -> np.ndarray:
    floor = _SHRINKAGE * np.median(beside.diagonal()) + 1e-12
    return linalg.eigh(own, beside + floor * np.eye(len(own)))[1][:, -1]


def _locked_share(excess: np.ndarray, pairs: np.ndarray, agreement: np.ndarray) -> tuple[float, float]:
    """The agreement as a share of a locked response's, and its standard error if the phases are random."""
    # The mean cosine between two looks at a steady sine in Gaussian noise.
    ceiling = np.pi / 4 * excess * (special.i0e(excess / 2) + special.i1e(excess / 2)) ** 2
    weight = float(pairs @ ceiling**2)
    return (float(agreement @ ceiling) / weight, (2 * weight) ** -0.5) if weight else (0.0, np.inf)
