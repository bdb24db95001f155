"""Any LSL stream of EEG."""

import contextlib
import logging
import time
from dataclasses import replace

import numpy as np

from bci_online.acquisition.source import Insight
from bci_online.errors import HeadsetError, InputError
from bci_online.settings.sections import SourceSettings
from bci_online.signals.channels import Signal, microvolts_per, named
from bci_online.signals.counters import CounterLosses
from bci_online.signals.losses import Repeats, StampLosses, with_losses
from bci_online.signals.roles import Described, is_unicorn, stream_channels
from stimuli.liblsl import liblsl_or
from translation import _

with liblsl_or(InputError):
    import pylsl
    from pylsl.util import LostError
    from pylsl.util import TimeoutError as LslTimeoutError

    from stimuli.link.streams import lsl_offset_s

log = logging.getLogger(__name__)

WAIT_S = 0.05
RESOLVE_S = 1.0  # long enough for a second stream of the same name to answer too
CATCH_UP_S = 0.2
CORRECT_S = 1.0  # between two looks at LSL's clock correction


class LslSource:
    def __init__(self, name: str, settings: SourceSettings) -> None:
        self._timeout_s = settings.connect_s
        self._stream = _find_stream(name, settings.connect_s)
        rate_hz = settings.rate_hz or self._stream.nominal_srate()
        if self._stream.channel_format() == pylsl.cf_string:
            raise InputError(_("The LSL stream {} carries text, not EEG. Name another.", _describe(self._stream)))
        if not rate_hz:
            raise InputError(_("The LSL stream {} states no rate. Give it with --rate.", _describe(self._stream)))
        self._inlet: pylsl.StreamInlet | None
        self._inlet, self._channels = self._open(self._stream)
        channels = self._channels
        everything = settings.names is not None and len(settings.names) == len(channels)
        self._rows = [row for row, channel in enumerate(channels) if everything or channel.role == "eeg"]
        if not self._rows:
            raise InputError(
                _(
                    "No channel of the LSL stream {} is EEG. Name another stream, or give every channel a name with "
                    "--names.",
                    _describe(self._stream),
                )
            )
        self._counter_row = next((row for row, channel in enumerate(channels) if channel.role == "counter"), None)
        own = [channels[row].label or str(row + 1) for row in self._rows]
        self.signal = Signal(float(rate_hz), named(settings.names, own))
        scales = [microvolts_per(settings.unit) if settings.unit else channels[row].microvolts for row in self._rows]
        factors = np.array([[channels[row].factor] for row in self._rows])
        unstated = 1.0 if any(scales) else self._guess_scale(factors)
        self._scale = factors * [[scale or unstated] for scale in scales]
        self._repeats = Repeats(rate_hz)
        self._count_afresh()

    @property
    def repeats(self) -> int:
        return self._repeats.dropped

    def start(self) -> None:
        if self._inlet:
            self._inlet.flush()

    def read(self) -> np.ndarray:
        samples, stamps = self._fresh(WAIT_S)
        if not len(stamps):
            return samples[self._rows]
        counted = self._by_counter.cycle is not None
        if not counted and self._by_stamps.suspect(stamps):
            time.sleep(CATCH_UP_S)
            more, later = self._fresh(0)
            samples, stamps = np.hstack([samples, more]), np.concatenate([stamps, later])
        lost = self._by_stamps.lost_before(stamps)
        if self._counter_row is not None:
            by_counter = self._by_counter.lost_before(samples[self._counter_row], stamps)
            lost = by_counter if counted else lost
        self.insight = Insight(self._here(stamps[-1]), self._by_counter.cycle)
        return with_losses(samples[self._rows] * self._scale, lost, self.signal.rate_hz)

    def reconnect(self) -> None:
        namesakes = [stream for stream in visible_streams() if stream.name() == self._stream.name()]
        same = [stream for stream in namesakes if _identity(stream) == _identity(self._stream)]
        if not same and namesakes and not self._inlet:
            raise self._refusal(
                _(
                    "{0} on {1}, in place of {2}",
                    _describe(namesakes[0]),
                    namesakes[0].hostname(),
                    _describe(self._stream),
                )
            )
        if len(same) != 1:
            raise HeadsetError(_("The stream has not returned."))
        if self._inlet and same[0].uid() == self._stream.uid():
            return
        inlet, channels = self._open(same[0])
        if channels != self._channels:
            raise self._refusal(_("a stream with other channels or units"))
        self._inlet, self._stream = inlet, same[0]
        self._count_afresh()

    def close(self) -> None:
        self._inlet = None

    def _count_afresh(self) -> None:
        self._by_stamps, self._by_counter = StampLosses(self.signal.rate_hz), CounterLosses(self.signal.rate_hz)
        self._offset_s, self._corrected_at = np.nan, -np.inf
        self.insight = Insight()

    def _refusal(self, found: str) -> HeadsetError:
        trouble = _(
            "The LSL sender has come back as {}. That may be another person's headset, so it is not used. If "
            "it is yours, start this command again.",
            found,
        )
        self.insight = replace(self.insight, trouble=trouble)
        return HeadsetError(trouble)

    def _open(self, stream: pylsl.StreamInfo) -> tuple[pylsl.StreamInlet, list[Described]]:
        # liblsl's own recovery hides a dead sender, and takes any stream that has its source id.
        inlet = pylsl.StreamInlet(stream, max_buflen=60, recover=False)
        try:
            # Labels and units come only with the full description.
            info = inlet.info(self._timeout_s)
            inlet.open_stream(self._timeout_s)
        except (LostError, LslTimeoutError):
            raise HeadsetError(
                _("The LSL stream {} does not answer. Check the sender's firewall.", _describe(stream))
            ) from None
        listed = [info.desc().child("channels").child("channel")]
        while len(listed) < info.channel_count():
            listed.append(listed[-1].next_sibling("channel"))
        return inlet, stream_channels(*_shape(info), lambda row, key: listed[row].child_value(key).strip())

    def _fresh(self, timeout_s: float) -> tuple[np.ndarray, np.ndarray]:
        samples, stamps = self._pull(timeout_s)
        # liblsl may count a stamp from its neighbour's, which rounds differently the second time.
        fresh = self._repeats.fresh(samples, stamps.round(5))
        return samples[:, fresh], stamps[fresh]

    def _pull(self, timeout_s: float) -> tuple[np.ndarray, np.ndarray]:
        if self._inlet:
            try:
                samples, stamps = self._inlet.pull_chunk(timeout_s, 4096, as_numpy=True, min_samples=1)
                if len(stamps):
                    return np.asarray(samples, float).T, np.asarray(stamps)
            except LostError:
                self._inlet = None
                self.insight = Insight(
                    trouble=_(
                        'The LSL stream "{}" has closed. Start its sender again; the run goes on by itself.',
                        self._stream.name(),
                    )
                )
        else:
            time.sleep(timeout_s)
        return np.empty((len(self._channels), 0)), np.empty(0)

    def _here(self, stamp_s: float) -> float:
        """A stamp of the sender's on this computer's clock; NaN until LSL has compared the two."""
        if self._inlet and time.perf_counter() - self._corrected_at > CORRECT_S:
            self._corrected_at = time.perf_counter()
            with contextlib.suppress(LostError, LslTimeoutError):
                self._offset_s = self._inlet.time_correction(0.0) - lsl_offset_s()
        return stamp_s + self._offset_s

    def _guess_scale(self, factors: np.ndarray) -> float:
        time.sleep(RESOLVE_S / 2)
        samples = self._pull(self._timeout_s)[0][self._rows] * factors
        changes = np.abs(np.diff(samples, axis=1))
        changes = changes[changes > 0]
        # From one sample to the next EEG moves by 0.1 to 100 µV, and with heavy hum by up to ten times that.
        typical = np.median(changes) if changes.size else 1.0
        unit = "V" if typical < 1e-3 else "nV" if typical > 2000 else "uV"
        log.warning(_("The stream states no unit, so it is taken as {}. If that is wrong, give --unit.", unit))
        return microvolts_per(unit) or 1.0


def _shape(stream: pylsl.StreamInfo) -> tuple[str, int, float]:
    return stream.type(), stream.channel_count(), stream.nominal_srate()


def carries_eeg(stream: pylsl.StreamInfo) -> bool:
    """By what the stream says of itself."""
    return stream.type().lower() == "eeg" or is_unicorn(*_shape(stream))


def visible_streams() -> list[pylsl.StreamInfo]:
    """Every stream that answers, once."""
    return list({stream.uid(): stream for stream in pylsl.resolve_streams(RESOLVE_S)}.values())


def _identity(stream: pylsl.StreamInfo) -> tuple[object, ...]:
    return stream.name(), stream.source_id(), stream.hostname(), stream.channel_count(), stream.nominal_srate()


def _describe(stream: pylsl.StreamInfo) -> str:
    source = _(", source id {}", stream.source_id()) if stream.source_id() else ""
    return _(
        '"{0}" ({1}, {2} channels, {3:g} Hz{4})',
        stream.name(),
        stream.type(),
        stream.channel_count(),
        stream.nominal_srate(),
        source,
    )


def _find_stream(name: str, timeout_s: float) -> pylsl.StreamInfo:
    """By name or source id; with neither, the one stream of type EEG."""
    deadline = time.monotonic() + timeout_s
    while True:
        visible = visible_streams()
        eeg = [stream for stream in visible if carries_eeg(stream)]
        matches = [stream for stream in visible if name in (stream.name(), stream.source_id())] if name else eeg
        # Some programs give their EEG and their markers one name.
        matches = [stream for stream in matches if stream in eeg] or matches
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise InputError(
                _(
                    "Several LSL streams match: {}. Pick one by its name or source id with --source lsl:NAME, or stop "
                    "the others.",
                    ", ".join(map(_describe, matches)),
                )
            )
        if time.monotonic() >= deadline:
            wanted = _('named "{}"', name) if name else _("of type EEG")
            remedy = (
                _('Try: --source "lsl:{}"', (eeg or visible)[0].name())
                if visible
                else _("Start the headset's LSL sender first.")
            )
            raise InputError(
                _(
                    "No LSL stream {0} appeared in {1:g} s. Visible: {2}. {3}",
                    wanted,
                    timeout_s,
                    ", ".join(map(_describe, visible)) or _("none"),
                    remedy,
                )
            )
