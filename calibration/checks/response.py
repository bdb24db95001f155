"""Whether a person's EEG follows the flicker at all."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import signal

from bci_online.decoding.mec import excess_in_band
from bci_online.decoding.sliding import stride_for
from bci_online.decoding.targets import listed
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from bci_online.signals.bridge import with_straight_lines
from bci_online.signals.filters import band_pass
from calibration.checks.locking import try_locking
from calibration.evaluation.cues import Cue, read_cues
from calibration.guided import protocol
from calibration.guided.cue_app import CueApp
from devices.finding import Finding
from stimuli.scene import Scene, Spectrum
from translation import N_, _

TRIED = 3
LOOK_S = 8.0
SPECTRUM_S = 10.0
SETTLE_S = 0.5
BAND_HZ = (4, 45)
HARMONICS = 3
CLEAR = 5.0  # excess power that resting EEG seldom shows
OVER_NEIGHBOURS = 2.0  # alpha raises the frequencies beside a target too, and flicker does not
_NEIGHBOURS_HZ = np.array([-1.1, -0.8, -0.5, 0.5, 0.8, 1.1])
_REMEDY = N_(
    "Make sure that electrodes touch the skin at the back of the head (O1, Oz or O2), sit about 60 cm "
    "from a bright full screen, and keep the eyes on the box. Then try `calibrate`, which finds "
    "weaker responses."
)


@dataclass(frozen=True)
class Response:
    frequency_hz: float
    clear: bool
    strength: float
    spectrum: Spectrum


def try_response(
    cue_app: CueApp, settings: Settings, targets_hz: tuple[float, ...], attended: bool
) -> Iterator[Finding]:
    """Flickers a few of the targets in turn, shows the person the spectrum of the best, and tests its timing."""
    phrases = cue_app.phrases
    tried = sorted({round((place + 0.5) * len(targets_hz) / TRIED - 0.5) for place in range(TRIED)})
    steps = [step for target in tried for step in protocol.look("speller", targets_hz, target, phrases, LOOK_S)]
    protocol.perform([protocol.say(phrases["look"], protocol.READ_S), *steps], cue_app, lambda _: None)

    recording = cue_app.recording()
    rows = recording.signal.rows(recording.signal.posterior(settings.channels))
    responses = [found for cue in read_cues(recording) if (found := measure_response(recording, rows, cue))]
    yield judge_response(responses)
    if responses:
        best = max(responses, key=lambda response: (response.clear, response.strength))
        message = phrases["responds"].format(listed([best.frequency_hz])) if best.clear else phrases["no response"]
        scene = Scene(layout="spectrum", spectrum=best.spectrum, message=message)
        cue_app.hold(scene, SPECTRUM_S if attended else 2, until=lambda: False)
        if best.clear:
            target = min(tried, key=lambda target: abs(targets_hz[target] - best.frequency_hz))
            yield try_locking(cue_app, rows, targets_hz, target)


def measure_response(recording: Recording, rows: list[int], cue: Cue) -> Response | None:
    """None where no channel has whole, moving samples throughout the trial."""
    assert cue.frequency_hz
    rate_hz = recording.signal.rate_hz
    trial_uv = recording.samples_uv[rows, round((cue.onset_s + SETTLE_S) * rate_hz) : round(cue.end_s * rate_hz)]
    trial_uv = with_straight_lines(trial_uv[[_usable(channel, rate_hz) for channel in trial_uv]])
    if not len(trial_uv):
        return None
    stride = stride_for(rate_hz, BAND_HZ[1])
    window = signal.sosfiltfilt(band_pass(*BAND_HZ, rate_hz, order=2), trial_uv)[:, ::stride]
    tested = (cue.frequency_hz, *(cue.frequency_hz + _NEIGHBOURS_HZ))
    own, *beside = excess_in_band(window, tested, HARMONICS, rate_hz / stride, BAND_HZ[1])
    clear = own >= max(CLEAR, OVER_NEIGHBOURS * max(beside))
    return Response(cue.frequency_hz, bool(clear), float(own), _spectrum(trial_uv, rate_hz, cue.frequency_hz))


def judge_response(responses: list[Response]) -> Finding:
    if not responses:
        return Finding("response", False, _("No posterior channel gave usable EEG."), _("Mend the electrodes first."))
    if clear := [response.frequency_hz for response in responses if response.clear]:
        return Finding(
            "response",
            True,
            _("The EEG follows the flicker at {0} Hz ({1} of {2} tried).", listed(clear), len(clear), len(responses)),
        )
    tried = listed([response.frequency_hz for response in responses])
    return Finding("response", False, _("No clear response at {} Hz.", tried), _(_REMEDY))


def _usable(channel_uv: np.ndarray, rate_hz: float) -> bool:
    present = channel_uv[np.isfinite(channel_uv)]
    return len(present) > max(0.95 * len(channel_uv), 2 * rate_hz) and np.ptp(present) > 0


def _spectrum(trial_uv: np.ndarray, rate_hz: float, target_hz: float) -> Spectrum:
    length = min(trial_uv.shape[1], round(4 * rate_hz))
    frequencies_hz, power = signal.welch(trial_uv, rate_hz, nperseg=length, nfft=2 * length, detrend="linear")
    shown = (frequencies_hz >= 3) & (frequencies_hz <= 40)
    # A mean of decibels, so that one noisy electrode does not hide the others' peaks.
    power_db = (10 * np.log10(power[:, shown] + 1e-12)).mean(axis=0)
    marks_hz = tuple(harmonic * target_hz for harmonic in range(1, HARMONICS + 1) if harmonic * target_hz <= 40)
    return Spectrum(frequencies_hz=frequencies_hz[shown].tolist(), power_db=power_db.tolist(), marks_hz=marks_hz)
