"""EBR (Erkan 2018): blinks leave a recording, and as little else as possible.

FastICA finds the components that carry the blinks. The fewest that will do lose their outsized wavelet coefficients,
between the feet of each blink only. Every other sample stays as it was.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pywt
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.signal import sosfiltfilt
from scipy.stats import median_abs_deviation
from sklearn.decomposition import FastICA
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

from bci_online.blinks.fead import Peak
from bci_online.blinks.fpb import REACH_S, between_feet
from bci_online.blinks.recorded import find_blinks, seeing_rows
from bci_online.errors import InputError
from bci_online.recording.contents import spans
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from bci_online.signals.bridge import LIMIT_UV, with_straight_lines
from bci_online.signals.filters import band_pass

MIN_CHANNELS = 4
MIN_DURATION_S = 5
STEPS = ("Finding blinks", "Filtering", "Separating components", "Removing blinks")

DOUBTFUL_SHARE = 0.3  # of the recording's tall blinks
ICA_HZ = (1, 40)
ICA_SAMPLES = 40_000
ICA_COMPONENTS = 20
MOST_COMPONENTS = 5
ENOUGH_SHARE = 0.04  # of the average blink may be left
WORTH_SHARE = 0.01  # and a further component must take this much of it

WAVELET = "sym4"
SLOWEST_HZ = 2  # about the upper edge of the wavelet approximation
REST_S = 1.5
FADE_S = 0.08
FAINT_SHARE = 0.3  # a channel whose average blink is this share of its own EEG gets half of the correction


@dataclass(frozen=True)
class Cleaning:
    recording: Recording
    blinks_s: np.ndarray
    components: int
    frontal_rows: list[int]  # the channels that showed the blinks


def remove_blinks(recording: Recording, settings: Settings, on_step: Callable[[str], None] | None = None) -> Cleaning:
    """The same input always gives the same output. `on_step` hears each of `STEPS` as it begins."""
    announce = on_step or (lambda step: None)
    rate_hz, rows = recording.signal.rate_hz, _working_rows(recording)
    announce(STEPS[0])
    peaks = _peaks(recording, settings)
    seeing = seeing_rows(recording, settings, peaks)
    frontal = [rows.index(row) for row in seeing if row in rows]
    if not peaks or not frontal:
        return Cleaning(recording, np.empty(0), 0, seeing)

    announce(STEPS[1])
    samples_uv = recording.samples_uv[rows]
    for row_uv in samples_uv:
        row_uv[:] = with_straight_lines(np.where(np.abs(row_uv) < LIMIT_UV, row_uv, np.nan))
    blinks_s = np.array([peak.time for peak in peaks])
    tops = np.round(blinks_s * rate_hz).astype(int)
    inside = between_feet(peaks[0].sign * samples_uv[frontal].mean(axis=0), tops, rate_hz)
    thinned_uv, average_uv = _survey(samples_uv, tops, rate_hz)

    announce(STEPS[2])
    unmixing, mixing = _separate(thinned_uv)
    chosen = _fewest(average_uv[frontal], mixing[frontal], unmixing @ average_uv)
    unmixing, mixing = unmixing[chosen], mixing[:, chosen]

    announce(STEPS[3])
    # Far from the eyes a component's weight is mostly error, and taking it all would cost more EEG than blink.
    blink_power = (mixing @ unmixing @ average_uv).var(axis=1)
    own_power = median_abs_deviation(thinned_uv, axis=1, scale="normal") ** 2
    trust = blink_power / (blink_power + FAINT_SHARE**2 * own_power + np.finfo(float).tiny)
    blinks = np.array([_blinks_in(weights @ samples_uv, inside, rate_hz) for weights in unmixing])
    cleaned_uv = recording.samples_uv.copy()
    for row, weights in zip(rows, trust[:, None] * mixing, strict=True):
        cleaned_uv[row] -= weights @ blinks
    return Cleaning(replace(recording, samples_uv=cleaned_uv), blinks_s, len(chosen), seeing)


def _working_rows(recording: Recording) -> list[int]:
    """The channels that vary; a flat, railed or empty one is passed through."""
    if recording.duration_s < MIN_DURATION_S:
        raise InputError(
            f"The recording lasts {recording.duration_s:.1f} s, too short to clean. Give {MIN_DURATION_S} s or more."
        )
    rows = [row for row, row_uv in enumerate(recording.samples_uv) if _varies(row_uv[np.abs(row_uv) < LIMIT_UV])]
    if len(rows) < MIN_CHANNELS:
        names = ", ".join(recording.signal.channels[row] for row in rows) or "none"
        raise InputError(
            f"Too few channels: separating blinks from EEG takes at least {MIN_CHANNELS} that work, and the recording "
            f"has {len(rows)} ({names}). To leave out trials with a blink instead, use --reject-blinks in `evaluate`."
        )
    return rows


def _varies(row_uv: np.ndarray) -> bool:
    return bool(row_uv.size and np.ptp(row_uv))


def _peaks(recording: Recording, settings: Settings) -> list[Peak]:
    """With hindsight, which the live detector lacks: all blinks point one way, and their usual height is known."""
    peaks = find_blinks(recording, settings)
    if len({peak.sign for peak in peaks}) > 1:
        polarity = "up" if sum(peak.sign * peak.votes for peak in peaks) > 0 else "down"
        peaks = find_blinks(recording, settings.changed({"blinks": {"polarity": polarity}}))
    tall_uv = np.quantile([peak.height_uv for peak in peaks] or [0], 0.75)
    return [peak for peak in peaks if peak.clear or peak.height_uv >= DOUBTFUL_SHARE * tall_uv]


def _survey(samples_uv: np.ndarray, tops: np.ndarray, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """Of the band-passed channels: few enough samples for ICA, and the average around the blinks."""
    length, reach = samples_uv.shape[1], round(REACH_S * rate_hz)
    around = np.clip(tops[:, None] + np.arange(-reach, reach), 0, length - 1)
    some = np.linspace(0, length - 1, min(length, ICA_SAMPLES)).astype(int)
    sections = band_pass(*ICA_HZ, rate_hz, order=2)
    # A channel at a time, so that a long recording is not held once more.
    filtered = (sosfiltfilt(sections, row_uv) for row_uv in samples_uv)
    thinned_uv, average_uv = zip(*((row_uv[some], row_uv[around].mean(axis=0)) for row_uv in filtered), strict=True)
    return np.array(thinned_uv), np.array(average_uv)


def _separate(samples_uv: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The unmixing (components, channels) and mixing (channels, components) matrices."""
    # An average reference or a copied channel lowers the rank, and whitening would blow up what is left.
    powers = np.linalg.eigvalsh(np.cov(samples_uv))
    rank = int((powers > 1e-8 * powers[-1]).sum())
    # One thread, because the order of sums changes with their number, and ICA magnifies the difference.
    with threadpool_limits(1), warnings.catch_warnings():
        # The components that never settle are the Gaussian ones; a blink's is the first to.
        warnings.simplefilter("ignore", ConvergenceWarning)
        ica = FastICA(min(ICA_COMPONENTS, rank), random_state=0, tol=1e-3).fit(samples_uv.T)
    return ica.components_, ica.mixing_


def _fewest(blink_uv: np.ndarray, mixing: np.ndarray, sources: np.ndarray) -> list[int]:
    """Components, best first, until the average blink on the frontal channels is as good as gone."""
    parts_uv = dict(enumerate(np.einsum("ck,kt->kct", mixing, sources)))
    whole_uv = np.linalg.norm(blink_uv)
    chosen: list[int] = []
    while parts_uv and len(chosen) < MOST_COMPONENTS and np.linalg.norm(blink_uv) > ENOUGH_SHARE * whole_uv:
        left_uv = {component: float(np.linalg.norm(blink_uv - part_uv)) for component, part_uv in parts_uv.items()}
        best = min(left_uv, key=left_uv.__getitem__)
        if chosen and np.linalg.norm(blink_uv) - left_uv[best] < WORTH_SHARE * whole_uv:
            break
        chosen.append(best)
        blink_uv = blink_uv - parts_uv.pop(best)
    return chosen


def _blinks_in(source: np.ndarray, inside: np.ndarray, rate_hz: float) -> np.ndarray:
    """What the blinks add to one component: zero outside them, but for a short fade."""
    fade, rest = round(FADE_S * rate_hz) | 1, round(REST_S * rate_hz)
    near = maximum_filter1d(inside, 2 * fade - 1)
    weights = uniform_filter1d(maximum_filter1d(inside, fade).astype(float), fade)
    blinks = np.zeros_like(source)
    for start, end in spans(near):
        first, last = max(start - rest, 0), min(end + rest, len(source))
        stretch, calm = source[first:last], ~inside[first:last]
        if not calm.any():
            calm = ~calm
        span = slice(start - first, end - first)
        # The eyes often move during a blink, so the level after it need not be the level before.
        sides = (stretch[: span.start][calm[: span.start]], stretch[span.stop :][calm[span.stop :]])
        before, after = (np.median(side if side.size else stretch[calm]) for side in sides)
        excess = _outsized(stretch, calm, rate_hz)[span] - np.linspace(before, after, end - start)
        blinks[start:end] = weights[start:end] * excess
    return blinks


def _outsized(stretch: np.ndarray, calm: np.ndarray, rate_hz: float) -> np.ndarray:
    """The slow part of a stretch, with the wavelet coefficients that exceed the deviation of its `calm` samples."""
    levels = round(np.log2(rate_hz / SLOWEST_HZ)) - 1
    padded = np.pad(stretch, (0, -len(stretch) % 2**levels), "edge")
    approximation, *details = pywt.swt(padded, WAVELET, levels, trim_approx=True, norm=True)
    for detail in details:
        detail[np.abs(detail) < median_abs_deviation(detail[: len(calm)][calm], scale="normal")] = 0
    return pywt.iswt([approximation, *details], WAVELET, norm=True)[: len(stretch)]
