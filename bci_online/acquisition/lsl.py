"""Any LSL stream of EEG."""

import logging
import re
import time

import numpy as np
import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeoutError

from bci_online.acquisition.channels import Signal, microvolts_per_lsl, named
from bci_online.acquisition.losses import Repeats, StampLosses, with_losses
from bci_online.config import SourceSettings
from bci_online.errors import HeadsetError, InputError

log = logging.getLogger(__name__)

WAIT_S = 0.05
RESOLVE_S = 1.0  # long enough for a second stream of the same name to answer too
CATCH_UP_S = 0.1
_NOT_EEG = re.compile(r"stim|marker|trig|misc|eog|ecg|emg|acc|gyro|time|count|battery", re.IGNORECASE)


class LslSource:
    def __init__(self, name: str, settings: SourceSettings) -> None:
        self._timeout_s = settings.connect_s
        self._stream = _find_stream(name, settings.connect_s)
        rate_hz = settings.rate_hz or self._stream.nominal_srate()
        if self._stream.channel_format() == pylsl.cf_string:
            raise InputError(f"The LSL stream {_describe(self._stream)} carries text, not EEG. Name another.")
        if not rate_hz:
            raise InputError(f"The LSL stream {_describe(self._stream)} states no rate. Give it with --rate.")
        self._inlet: pylsl.StreamInlet | None
        self._inlet, self._described = self._open(self._stream)
        labels, kinds, units = self._described
        everything = settings.names is not None and len(settings.names) == len(labels)
        self._rows = [row for row, kind in enumerate(kinds) if everything or not _NOT_EEG.match(kind)]
        own = [labels[row] or str(row + 1) for row in self._rows]
        self.signal = Signal(float(rate_hz), named(settings.names, own))
        scales = [microvolts_per_lsl(settings.unit or units[row]) for row in self._rows]
        unstated = self._guess_scale() if None in scales else 1.0
        self._scale = np.array([scale or unstated for scale in scales])[:, None]
        self._repeats = Repeats(memory=round(rate_hz))
        self._losses = StampLosses(rate_hz)

    @property
    def repeats(self) -> int:
        return self._repeats.dropped

    def start(self) -> None:
        if self._inlet:
            self._inlet.flush()

    def read(self) -> np.ndarray:
        samples, stamps = self._repeats.fresh(*self._pull(WAIT_S))
        if not len(stamps):
            return samples
        if self._losses.suspect(stamps):
            time.sleep(CATCH_UP_S)
            more, later = self._repeats.fresh(*self._pull(0))
            samples, stamps = np.hstack([samples, more]), np.concatenate([stamps, later])
        return with_losses(samples * self._scale, self._losses.lost_before(stamps))

    def reconnect(self) -> None:
        same = [stream for stream in _visible() if _identity(stream) == _identity(self._stream)]
        if len(same) != 1:
            raise HeadsetError("The stream has not returned.")
        if self._inlet and same[0].uid() == self._stream.uid():
            return
        inlet, described = self._open(same[0])
        if described != self._described:
            raise HeadsetError("The stream has returned with other channels.")
        self._inlet, self._stream, self._losses = inlet, same[0], StampLosses(self.signal.rate_hz)

    def close(self) -> None:
        self._inlet = None

    def _open(self, stream: pylsl.StreamInfo) -> tuple[pylsl.StreamInlet, list[list[str]]]:
        # liblsl's own recovery hides a dead sender, and takes any stream that has its source id.
        inlet = pylsl.StreamInlet(stream, max_buflen=60, recover=False)
        try:
            # Labels and units come only with the full description.
            info = inlet.info(self._timeout_s)
            inlet.open_stream(self._timeout_s)
        except (LostError, LslTimeoutError):
            raise HeadsetError(
                f"The LSL stream {_describe(stream)} does not answer. Check the sender's firewall."
            ) from None
        channels, element = [], info.desc().child("channels").child("channel")
        for _ in range(info.channel_count()):
            channels.append([element.child_value(field).strip() for field in ("label", "type", "unit")])
            element = element.next_sibling("channel")
        return inlet, [list(column) for column in zip(*channels, strict=True)]

    def _pull(self, timeout_s: float) -> tuple[np.ndarray, np.ndarray]:
        if self._inlet:
            try:
                samples, stamps = self._inlet.pull_chunk(timeout_s, 4096, as_numpy=True, min_samples=1)
                if len(stamps):
                    return np.asarray(samples, float).T[self._rows], np.asarray(stamps)
            except LostError:
                self._inlet = None
        else:
            time.sleep(timeout_s)
        return np.empty((len(self._rows), 0)), np.empty(0)

    def _guess_scale(self) -> float:
        time.sleep(RESOLVE_S / 2)
        samples = self._pull(self._timeout_s)[0]
        changes = np.abs(np.diff(samples, axis=1))
        changes = changes[changes > 0]
        # From one sample to the next EEG moves by 0.1 to 100 µV, which leaves no doubt between volts and microvolts.
        volts = changes.size > 0 and np.median(changes) < 1e-3
        log.warning(
            "The stream states no unit, so it is taken as %s. If that is wrong, give --unit.", "V" if volts else "uV"
        )
        return 1e6 if volts else 1.0


def _visible() -> list[pylsl.StreamInfo]:
    return list({stream.uid(): stream for stream in pylsl.resolve_streams(RESOLVE_S)}.values())


def _identity(stream: pylsl.StreamInfo) -> tuple[object, ...]:
    return stream.name(), stream.source_id(), stream.hostname(), stream.channel_count(), stream.nominal_srate()


def _describe(stream: pylsl.StreamInfo) -> str:
    source = f", source id {stream.source_id()}" if stream.source_id() else ""
    return (
        f'"{stream.name()}" ({stream.type()}, {stream.channel_count()} channels, {stream.nominal_srate():g} Hz{source})'
    )


def _find_stream(name: str, timeout_s: float) -> pylsl.StreamInfo:
    """By name or source id; with neither, the one stream of type EEG."""
    deadline = time.monotonic() + timeout_s
    while True:
        visible = _visible()
        eeg = [stream for stream in visible if stream.type().lower() == "eeg"]
        matches = [stream for stream in visible if name in (stream.name(), stream.source_id())] if name else eeg
        # Some programs give their EEG and their markers one name.
        matches = [stream for stream in matches if stream in eeg] or matches
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise InputError(
                f"Several LSL streams match: {', '.join(map(_describe, matches))}. "
                "Pick one by its name or source id with --source lsl:NAME, or stop the others."
            )
        if time.monotonic() >= deadline:
            wanted = f'named "{name}"' if name else "of type EEG"
            remedy = (
                f'Try: --source "lsl:{(eeg or visible)[0].name()}"'
                if visible
                else "Start the headset's LSL sender first."
            )
            raise InputError(
                f"No LSL stream {wanted} appeared in {timeout_s:g} s. "
                f"Visible: {', '.join(map(_describe, visible)) or 'none'}. {remedy}"
            )
