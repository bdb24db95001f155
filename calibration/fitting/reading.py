"""Fitting the speller's reading time and shortest look, from trials in which the person searches a page."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bci_online.decoding.decoder import STEP_S, step_samples
from bci_online.decoding.profile import Profile
from bci_online.decoding.targets import find_target
from bci_online.engine import Engine
from bci_online.events import Evidence, Page, Rules
from bci_online.recording.recording import Annotation, Recording
from bci_online.settings.sections import Settings
from calibration.evaluation.cues import FIND, cued_hz
from translation import _

log = logging.getLogger(__name__)

MIN_SEARCHES = 3
FOUND_S = 1.5  # a look this long at the wanted box shows that the person found it
NOTICE_S = 1.0  # a look shows in the EEG about this long after it began
READING_LIMITS_S, LOOK_LIMITS_S = (0.5, 4.0), (1.5, 4.0)  # so few trials cannot justify less than the defaults
ENDLESS = Rules(look_s=1e9)  # follows the gaze, and selects nothing


@dataclass(frozen=True)
class _Search:
    found_s: float  # from the page's start until the gaze settled on the wanted box
    longest_glance_s: float  # at any other box


def fit_reading(recordings: Sequence[Recording], profile: Profile, settings: Settings) -> dict[str, float]:
    """The `speller` settings. Empty where too few searches can be followed in the EEG."""
    settings = settings.changed({"switch": {"mode": "none"}, "decoder": {"window_s": None}})
    searches = [search for recording in recordings for search in _searches(recording, profile, settings)]
    if len(searches) < MIN_SEARCHES:
        if any(_asked(recording) for recording in recordings):
            log.warning(
                _("The EEG did not show how long you take to find a letter, so the reading time stays as it is.")
            )
        return {}
    # The reading time is paid on every page, so it is that of the quicker searches; the shortest look covers the rest.
    reading_s = np.quantile([search.found_s for search in searches], 0.25)
    look_s = max(search.longest_glance_s for search in searches) + 2 * STEP_S
    return {
        "reading_s": round(float(np.clip(reading_s, *READING_LIMITS_S)), 1),
        "look_s": round(float(np.clip(look_s, *LOOK_LIMITS_S)), 1),
    }


def _asked(recording: Recording) -> list[Annotation]:
    return [note for note in recording.annotations if note.text.strip().lower().startswith(FIND)]


def _searches(recording: Recording, profile: Profile, settings: Settings) -> Iterator[_Search]:
    if not (notes := _asked(recording)):
        return
    rate_hz, samples_uv = recording.signal.rate_hz, recording.samples_uv
    engine, step = Engine(recording.signal, profile.targets_hz, settings, profile), step_samples(rate_hz)
    engine.steer(ENDLESS)
    for note in sorted(notes, key=lambda note: note.onset_s):
        wanted_hz = cued_hz(note.text.strip().lower().removeprefix(FIND))
        if wanted_hz is None or (wanted := find_target(wanted_hz, profile.targets_hz)) is None:
            continue
        engine.push(samples_uv[:, engine.samples : round(note.onset_s * rate_hz)])
        engine.steer(Page())
        glance_s = 0.0
        while engine.samples < min((note.onset_s + note.duration_s) * rate_hz, samples_uv.shape[1]):
            events = engine.push(samples_uv[:, engine.samples : engine.samples + step])
            looks_s = engine.gaze.looks_s
            glance_s = max(glance_s, np.delete(looks_s, wanted).max(initial=0))
            # Noise alone can pass for a faint look, so the gaze must also be plain.
            steady = any(isinstance(event, Evidence) and event.steady == wanted for event in events)
            if steady and looks_s[wanted] >= FOUND_S:
                found_s = engine.samples / rate_hz - note.onset_s - looks_s[wanted] - NOTICE_S
                yield _Search(found_s, glance_s)
                break
