"""Verdicts on the stream and on each electrode."""

import numpy as np

from bci_online.acquisition.feed import RATE_TOLERANCE, Feed
from bci_online.acquisition.health import ELECTRODE_REMEDY, MEMORY_S, Health
from bci_online.blinks.trace import BEST
from bci_online.engine import Engine
from bci_online.settings.sections import Settings
from bci_online.signals.channels import UNUSED
from devices.finding import Finding
from translation import N_, _

LOST_SHARE = 0.01
BURST_S = 0.3  # a wait this long delays every selection noticeably
# RMS from 4 to 40 Hz. An amplifier's own noise is above the first, and only a loose electrode reaches the second.
TOO_SMALL_UV, TOO_LARGE_UV = 0.05, 1000.0

_UNPLUGGED = ("flat", "railed")
_CONDITION = {
    "good": N_("{} is good"),
    "missing": N_("{} sends no numbers"),
    "flat": N_("{} is flat"),
    "railed": N_("{} is railed: it has no contact"),
    "noisy": N_("{} is noisy"),
    "mains": N_("{} picks up mains hum"),
}


def condition_of(name: str, condition: str) -> str:
    """As a sentence, without its full stop."""
    return _(_CONDITION[condition], name)


def lost_samples(feed: Feed, samples: int) -> int:
    """Those that left a hole, and an estimate of those that left none."""
    return feed.lost + round(samples * feed.unseen_share() / (1 - feed.unseen_share()))


def judge_stream(feed: Feed, samples: int) -> list[Finding]:
    stated_hz, true_hz = feed.signal.rate_hz, feed.true_rate_hz()
    if not samples:
        return [Finding("stream", False, _("No samples arrived."), _("Start the stream in the headset's own program."))]
    if feed.unseen_share():
        rate = Finding(
            "stream", True, _("The stated rate is {:g} Hz; it cannot be measured through the losses.", stated_hz)
        )
    elif true_hz is None:
        rate = Finding(
            "stream", True, _("The stated rate is {:g} Hz; measuring it takes 15 s without a stall.", stated_hz)
        )
    else:
        right = abs(true_hz / stated_hz - 1) <= RATE_TOLERANCE
        text = _("{0:.1f} samples a second arrive, and {1:g} are stated.", true_hz, stated_hz)
        rate = Finding("stream", right, text, "" if right else _("Give the true rate with --rate {:.1f}.", true_hz))
    lost = lost_samples(feed, samples)
    link = _("Charge the headset, and bring its receiver nearer on an extension lead.")
    if feed.stalls:
        link = feed.trouble or _("{} If a program passes its EEG on, check that it keeps running.", link)
    whole = lost <= LOST_SHARE * samples and not feed.stalls
    losses = Finding(
        "stream",
        whole,
        _("Of {0} samples, {1} were lost and {2} repeated; {3} stalls.", samples, lost, feed.repeats, feed.stalls),
        "" if whole else link,
    )
    apart = _(", apart from those that never came") if lost or feed.stalled else ""
    smooth = feed.longest_wait_s < BURST_S
    bursts = Finding(
        "stream",
        smooth,
        _("The longest wait for samples was {0:.0f} ms{1}.", 1000 * feed.longest_wait_s, apart),
        ""
        if smooth
        else _("Bursts delay selections. With a USB dongle, set its FTDI latency timer to 1 ms (docs/headsets.md)."),
    )
    return [rate, losses, bursts]


def _freezes(count: int) -> list[Finding]:
    text = _("The same EEG arrived again and again for a while; {} freezes.", count)
    return [Finding("stream", False, text, _("Check the headset, and restart its sender."))] if count else []


def _wrong_size(health: Health) -> list[Finding]:
    """A wrong unit scales every channel alike, where a bad contact spoils its own."""
    conditions = np.array(health.conditions)
    live = ~np.isin(conditions, _UNPLUGGED)
    if not health.measured or not live.any():
        return []
    live_uv = health.noise_uv[live & (conditions != "missing")]
    if not live_uv.size:
        # In a loss all channels are missing too, but not for the whole of the health's memory.
        if health.noise_uv.any():
            return []
        text = _("No channel sends numbers of a size that EEG can have.")
    elif live_uv.max() < TOO_SMALL_UV:
        text = _("Every channel is far too small for EEG, at {:.1g} µV or less.", live_uv.max())
    elif live_uv.min() > TOO_LARGE_UV:
        text = _("Every channel is far too large for EEG, at {:.0f} µV or more.", live_uv.min())
    else:
        return []
    remedy = _(
        "For a stream or a file, give its true unit with --unit: V, mV, uV or nV. Otherwise check the ear clips."
    )
    return [Finding("stream", False, text, remedy)]


def judge_electrodes(engine: Engine, settings: Settings) -> list[Finding]:
    """What the engine has seen: first what spoils all electrodes alike, and then each one."""
    health, signal = engine.health, engine.signal
    findings = [*_freezes(engine.frozen.stalls), *_wrong_size(health)]
    needed = {*signal.posterior(settings.channels), *engine.frontal[:BEST]}
    dead = {name for name, state in zip(engine.channels, health.conditions, strict=True) if state in _UNPLUGGED}
    spare = dead - needed - set(engine.standby)
    names = ",".join("-" if name in spare or name.startswith(UNUSED) else name for name in signal.channels)
    for name, condition, noise_uv, mains_uv in zip(
        engine.channels, health.conditions, health.noise_uv, health.mains_uv, strict=True
    ):
        sizes = _("{0:.0f} µV of EEG, {1:.0f} µV of mains at {2:g} Hz", noise_uv, mains_uv, health.mains.hz)
        sizes = sizes if health.measured else _("so far; measuring its noise takes {:g} s", MEMORY_S)
        text = f"{condition_of(name, condition)} ({sizes})."
        remedy = _(ELECTRODE_REMEDY.get(condition, ""))
        if name in spare:
            remedy += _(
                ' Selecting does not need it: if it is not plugged in, add --names "{}" to each command.', names
            )
        if name in engine.standby and condition != "good":
            text, remedy = _("{} It is only a standby for blinks.", text), ""
        findings.append(Finding("electrode", condition == "good" or name in engine.standby, text, remedy))
    if not signal.posterior(settings.channels):
        remedy = _("Put electrodes at O1, Oz and O2, and say where each channel sits with --names.")
        findings.append(Finding("electrode", False, _("No channel is named as a posterior one."), remedy))
    if not engine.frontal:
        findings.append(
            Finding("electrode", True, _("No channel is a frontal one, so blinks can neither switch nor brake."))
        )
    return findings
