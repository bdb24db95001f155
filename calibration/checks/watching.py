"""The EEG as it comes, for whoever is putting the headset on: `check --watch`."""

from collections.abc import Generator
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np
from scipy import signal

from bci_online.acquisition.health import ELECTRODE_REMEDY
from bci_online.apps.wording import HEALTH
from bci_online.engine import Engine
from bci_online.events import FROZEN
from bci_online.live.run import open_feed
from bci_online.settings.sections import Settings
from bci_online.signals.bridge import with_straight_lines
from bci_online.signals.channels import UNUSED
from bci_online.signals.filters import band_pass
from bci_online.signals.places import place_of
from calibration.checks.headset import condition_of
from calibration.guided.cue_app import watching_engine
from stimuli.scene import ElectrodeStatus, Spectrum
from translation import _

EVERY_S = 0.2
SHOWN_S = 5.0
BAND_HZ = (1, 40)
TRACE_HZ = 100  # at least this many points a second are kept
SPECTRUM_HZ = (2, 65)  # with the mains


@dataclass(frozen=True)
class Snapshot:
    """`advice` is the next thing to do. There is a trace for each electrode, which ends now."""

    ready: bool
    advice: str
    electrodes: list[ElectrodeStatus]
    traces_uv: list[list[float]]
    trace_s: float
    spectrum: Spectrum


def watch(settings: Settings, duration_s: float | None) -> Generator[Snapshot, None, None]:
    """Until the time is up or the source ends. A headset that falls silent is waited for."""
    with ExitStack() as parts:
        feed = open_feed(settings, parts)
        used = [name for name in feed.signal.channels if not name.startswith(UNUSED)]
        posterior, rate_hz = feed.signal.posterior(settings.channels), feed.signal.rate_hz
        every = settings.changed({"channels": {"decode": used}})
        engine = watching_engine(feed.signal, settings.speller.targets_hz, every)
        places, rows = {name: place_of(name) for name in engine.channels}, feed.signal.rows(engine.channels)
        recent_uv, stall = np.empty((len(rows), 0)), ""
        feed.start()
        ends_s = feed.clock() + (duration_s or np.inf)
        while not feed.ended and (now_s := feed.clock()) < ends_s:
            while not feed.ended and feed.clock() < now_s + EVERY_S:
                samples_uv, problems = feed.take(EVERY_S)
                engine.push(samples_uv)
                recent_uv = np.hstack([recent_uv, samples_uv[rows]])[:, -round(SHOWN_S * rate_hz) :]
                stall = dict(problems).get("stall", stall) if feed.stalled else ""
            ready, advice = (False, stall) if stall else next_step(engine, posterior)
            electrodes = [
                ElectrodeStatus(name=name, health="bad" if stall else HEALTH.get(condition, "bad"), place=places[name])
                for name, condition in zip(engine.channels, engine.health.conditions, strict=True)
            ]
            back = [engine.channels.index(name) for name in posterior or engine.channels]
            yield Snapshot(ready, advice, electrodes, *_curves(recent_uv[:, :0] if stall else recent_uv, back, rate_hz))


def next_step(engine: Engine, posterior: tuple[str, ...]) -> tuple[bool, str]:
    """Whether all is well, and one thing to do. The electrodes that select come first."""
    if engine.frozen.stalled:
        return False, _(FROZEN)
    conditions = dict(zip(engine.channels, engine.health.conditions, strict=True))
    faulty = [name for name, condition in conditions.items() if condition != "good" and name not in engine.standby]
    if len(faulty) == len(conditions) > 1 and set(conditions.values()) - {"mains", "missing"}:
        return False, _("No electrode has a good signal. Refit both ear clips, and check the wires at the headset.")
    if faulty:
        name = min(faulty, key=lambda name: name not in posterior)
        return False, f"{condition_of(name, conditions[name])}. {_(ELECTRODE_REMEDY[conditions[name]])}"
    if not engine.health.measured:
        return False, _("Listening to the electrodes…")
    if not posterior:
        return False, _("No electrode is named as one at the back of the head. Name them with --names.")
    return True, _("All electrodes are good. You can go on.")


def _curves(recent_uv: np.ndarray, back: list[int], rate_hz: float) -> tuple[list[list[float]], float, Spectrum]:
    """The traces, their length, and the spectrum of the rows `back`."""
    if (count := recent_uv.shape[1]) < max(rate_hz, 32):
        return [[]] * len(recent_uv), 0.0, Spectrum(frequencies_hz=(), power_db=())
    whole_uv = with_straight_lines(recent_uv)
    traces_uv = signal.sosfiltfilt(band_pass(*BAND_HZ, rate_hz), whole_uv, padtype="even", padlen=count - 1)
    hz, power = signal.welch(whole_uv[back], rate_hz, nperseg=min(count, round(2 * rate_hz)), detrend="linear")
    shown = (hz >= SPECTRUM_HZ[0]) & (hz <= SPECTRUM_HZ[1])
    power_db = 10 * np.log10(np.median(power[:, shown], axis=0) + 1e-6)
    spectrum = Spectrum(frequencies_hz=hz[shown].round(2).tolist(), power_db=power_db.round(1).tolist())
    return traces_uv[:, :: max(1, int(rate_hz // TRACE_HZ))].round(1).tolist(), count / rate_hz, spectrum
