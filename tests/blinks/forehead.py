"""Made-up frontal EEG, and the watcher's view of it."""

import numpy as np
from scipy.signal import butter, sosfilt

from bci_online.blinks.watcher import BlinkWatcher
from bci_online.events import Blink, Gesture
from bci_online.recording.recording import Recording
from bci_online.signals.channels import Signal

HEAD = {"Fp1": 1, "Fp2": 0.9, "Fz": 0.4, "C3": 0.2, "C4": 0.2, "Pz": 0.08, "O1": 0.02, "Oz": 0.02}  # share of a blink
BLINKS_S = np.array([2, 5.5, 9.1, 12, 12.45, 16.3, 19, 23.4, 27])


def forehead(peaks_s=(), seconds=12, rate_hz=250, height_uv=150, width_s=0.3, seed=0):
    """Fp1 and Fp2: noise, with a raised cosine at each of `peaks_s`. `height_uv` is one height, or one a peak."""
    times_s = np.arange(round(seconds * rate_hz)) / rate_hz
    samples_uv = np.random.default_rng(seed).normal(0, 6 * np.sqrt(rate_hz / 250), (2, len(times_s)))
    for peak_s, peak_uv in zip(peaks_s, np.broadcast_to(height_uv, len(peaks_s)), strict=True):
        samples_uv += peak_uv * np.cos(np.pi * np.clip((times_s - peak_s) / width_s, -0.5, 0.5)) ** 2
    return samples_uv


def head(rate_hz=250, sign=1):
    """Half a minute of eight channels with blinks at `BLINKS_S`, and the same EEG without them."""
    random = np.random.default_rng(1)
    sources = random.laplace(0, 1.5 * np.sqrt(rate_hz / 250), (len(HEAD), 30 * rate_hz))
    truth_uv = (random.normal(0, 1, (len(HEAD), len(HEAD))) + 2 * np.eye(len(HEAD))) @ sources + 100
    blinks_uv = (forehead(BLINKS_S, 30, rate_hz, 250) - forehead([], 30, rate_hz))[0]
    return Recording(Signal(rate_hz, tuple(HEAD)), truth_uv + sign * np.outer(list(HEAD.values()), blinks_uv)), truth_uv


def high_passed(samples_uv, edge_hz, order, rate_hz=250):
    return sosfilt(butter(order, edge_hz, "highpass", fs=rate_hz, output="sos"), samples_uv)


def watch(samples_uv, settings, rate_hz=250, usable=None, block=None, **changes):
    """`usable` gives the channels' flags for a time."""
    watcher = BlinkWatcher(rate_hz, settings.changed({"blinks": changes}).blinks)
    block, events = block or rate_hz // 8, []
    for start in range(0, samples_uv.shape[1], block):
        flags = usable(start / rate_hz) if usable else [True] * len(samples_uv)
        events += watcher.push(samples_uv[:, start : start + block], np.array(flags))
    return events


def blinks(events):
    return [event.time for event in events if isinstance(event, Blink)]


def gestures(events):
    return [event.count for event in events if isinstance(event, Gesture)]
