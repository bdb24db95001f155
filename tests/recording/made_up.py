"""Made-up EEG, and a live run made of it."""

import numpy as np

from bci_online import events
from bci_online.recording.recorder import Recorder
from bci_online.recording.recording import Annotation, Recording
from bci_online.signals.channels import Signal

SIGNAL = Signal(250.0, ("O1", "Oz", "O2"))
TARGETS_HZ = (7.5, 10.0, 12.0)


def noise_uv(channels, samples, seed=0):
    return 10 * np.random.default_rng(seed).standard_normal((channels, samples))


def cued(signal=SIGNAL, looks=(0, 1, 2, None, 1, 0, 2, 2, 1, 0), trial_s=4):
    """A person with a strong response, who looks at each target in turn and rests at None."""
    size = round((trial_s + 1) * signal.rate_hz)
    samples_uv = noise_uv(len(signal.channels), size * (len(looks) + 1))
    times_s = np.arange(round(trial_s * signal.rate_hz)) / signal.rate_hz
    notes = []
    for trial, target in enumerate(looks, 1):
        text = "rest" if target is None else f"{TARGETS_HZ[target]:g}Hz"
        notes.append(Annotation(trial * size / signal.rate_hz, trial_s, text))
        if target is not None:
            samples_uv[:, trial * size :][:, : len(times_s)] += 4 * np.sin(2 * np.pi * TARGETS_HZ[target] * times_s)
    return Recording(signal, samples_uv, tuple(notes))


def recorder_at(path, signal=SIGNAL, app="speller", settings=None, profile=None):
    return Recorder(path, signal, app=app, targets_hz=TARGETS_HZ, settings=settings or {}, profile=profile)


def record_troubled_run(path, signal=SIGNAL, text="ŞU AN", message="No samples for 1 s."):
    """Twenty seconds with a gap of two, a flat first channel for the last five, and 30 of 1200 frames dropped."""
    samples_uv = noise_uv(len(signal.channels), 5000)
    samples_uv[:, 2000:2500] = np.nan
    samples_uv[0, 3750:] = 0
    recorder = recorder_at(path, signal)
    recorder.samples(samples_uv)
    for event in (
        events.Blink(0.5),
        events.Switch(2.0, True),
        events.Evidence(4.75, (0.1, 0.9, 0.0), 1),
        events.Selection(5.0, 10.0, 1),
        events.Fault(9.0, "stall", message),
        events.Electrode(15.0, signal.channels[0], "flat"),
        events.Switch(18.0, False),
        events.Selection(20.0, 12.0, 2),
    ):
        recorder.event(event)
    recorder.frames(np.delete(np.arange(1200), np.arange(10, 1200, 40)) / 60, 30)
    recorder.state(text, ((0, 0), (0, 20), (20, 20)))
    recorder.close()
    return samples_uv
