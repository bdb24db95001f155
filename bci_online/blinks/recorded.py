"""The blinks of a whole recording, by the detector that runs live."""

from collections import Counter

import numpy as np

from bci_online.acquisition.health import USABLE, Health
from bci_online.blinks.fead import Fead, Peak
from bci_online.blinks.trace import BEST
from bci_online.errors import InputError
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from bci_online.signals.bridge import Bridge

BLOCK_S = 0.125


def frontal_rows(recording: Recording, settings: Settings) -> list[int]:
    signal = recording.signal
    if not (names := signal.frontal(settings.channels)):
        raise InputError(
            f"Blinks are found on a frontal channel such as Fp1, and the recording has only "
            f'{", ".join(signal.channels)}. Name its channels with --names, or set "channels: frontal" in --config.'
        )
    return signal.rows(names)


def seeing_rows(recording: Recording, settings: Settings, peaks: list[Peak]) -> list[int]:
    """The one or two frontal channels on which most of these blinks were found; without any, the best two."""
    rows = frontal_rows(recording, settings)
    usual = Counter(peak.rows for peak in peaks).most_common(1)
    return [rows[row] for row in usual[0][0]] if usual else rows[:BEST]


def find_blinks(recording: Recording, settings: Settings) -> list[Peak]:
    rate_hz, frontal_uv = recording.signal.rate_hz, recording.samples_uv[frontal_rows(recording, settings)]
    bridge, health = Bridge(len(frontal_uv), rate_hz), Health(len(frontal_uv), rate_hz, settings.source.mains_hz)
    fead, block = Fead(rate_hz, settings.blinks), round(BLOCK_S * rate_hz)
    peaks = []
    for start in range(0, frontal_uv.shape[1], block):
        raw_uv = frontal_uv[:, start : start + block]
        samples_uv, in_gap = bridge.push(raw_uv)
        health.push(raw_uv, samples_uv, in_gap)
        usable = np.array([condition in USABLE for condition in health.conditions])
        # Nothing is commanded here, and a blink that saturates every electrode is still a blink.
        peaks += fead.push(samples_uv, usable if usable.any() else ~in_gap)
    return peaks
