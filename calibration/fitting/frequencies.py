"""Ranking frequencies by how well one person responds to them."""

import numpy as np

from bci_online.decoding.adaptive.decoder import Adaptive
from bci_online.decoding.adaptive.model import NAME
from bci_online.engine import Engine
from bci_online.errors import InputError
from bci_online.settings.sections import Settings
from calibration.evaluation.scoring import GAZE_SHIFT_S, cued_trials
from calibration.fitting.spatial import Cued
from translation import _

# All are under 15 Hz, and none lies on another's harmonic, so any six of them can be used together.
DOZEN_HZ = (5.4545, 6.1, 6.6667, 7.5, 8.0, 8.5714, 9.2, 10.0, 11.3, 12.0, 13.0, 14.2)


def ranked(cued: Cued, targets_hz: tuple[float, ...], settings: Settings) -> list[float]:
    """Best first: by the evidence for each while it was looked at, less what it showed while others were."""
    recording, cues = cued
    # With the key as its switch and no key pressed, the engine selects nothing by itself.
    settings = settings.changed({"switch": {"mode": "key"}, "decoder": {"name": NAME, "window_s": None}})
    engine, looked_at, rows = Engine(recording.signal, targets_hz, settings), [], []
    assert isinstance(engine.decoder, Adaptive)
    for cue, target in cued_trials(cues, targets_hz):
        engine.push(recording.samples_uv[:, engine.samples : round(cue.end_s * recording.signal.rate_hz)])
        if window := engine.decoder.tracker.window(cue.duration_s - GAZE_SHIFT_S):
            looked_at.append(target)
            rows.append(window.evidence[0])
    if len(set(looked_at)) < len(targets_hz):
        raise InputError(
            _("Some frequencies were not tried, or had no usable EEG. Run bci-online check, and try again.")
        )
    own = np.equal.outer(looked_at, np.arange(len(targets_hz)))
    merits = np.mean(rows, axis=0, where=own) - np.mean(np.maximum(rows, 0), axis=0, where=~own)
    return [targets_hz[target] for target in np.argsort(-merits, kind="stable")]
