"""Made-up EEG with known answers."""

import numpy as np

from bci_online.engine import Engine
from bci_online.signals.channels import Signal

CHANNELS = ("Fp1", "Fp2", "O1", "Oz", "O2")
TARGETS_HZ = (7.5, 12.0, 17.0)


def gazing(looks, seconds, rate_hz=250, blinks_s=(), seed=0, response_uv=4):
    """Noise, with a response during each (start, end, frequency) of `looks`, and a blink at each of `blinks_s`."""
    times_s = np.arange(round(seconds * rate_hz)) / rate_hz
    noise_uv = 6 * np.sqrt(rate_hz / 250)  # the same density at any rate
    samples_uv = np.random.default_rng(seed).normal(0, noise_uv, (len(CHANNELS), len(times_s)))
    for start_s, end_s, frequency_hz in looks:
        angle = 2 * np.pi * frequency_hz * times_s
        wave = (np.sin(angle) + 0.5 * np.sin(2 * angle)) * (times_s >= start_s) * (times_s < end_s)
        samples_uv[2:] += response_uv * np.outer([0.8, 1, 0.6], wave)
    for peak_s in blinks_s:
        samples_uv[:2] += 200 * np.cos(np.pi * np.clip((times_s - peak_s) / 0.3, -0.5, 0.5)) ** 2
    return samples_uv


def engine_for(settings, rate_hz=250, switch="none", **decoder):
    changed = settings.changed({"switch": {"mode": switch}, "decoder": decoder})
    return Engine(Signal(rate_hz, CHANNELS), TARGETS_HZ, changed)


def only(kind, events):
    return [event for event in events if isinstance(event, kind)]


def write_edf(path, samples_uv, annotations=(), rate_hz=250, channels=CHANNELS):
    import edfio

    signals = [
        edfio.EdfSignal(row, rate_hz, label=name, physical_dimension="uV", physical_range=(-500, 500))
        for name, row in zip(channels, samples_uv, strict=True)
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(*note) for note in annotations]).write(path)
    return path
