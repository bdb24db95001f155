"""What both ends share: the streams, their clock, and how they end."""

import time
import uuid
from contextlib import suppress

import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeoutError

from stimuli.errors import ScreenInputError
from stimuli.reports import FlickerOnset, Frames, Report
from translation import N_, _

SCENES, REPORTS = "bci-online-scenes", "bci-online-reports"  # the streams' types
GOODBYE = ""
WAITING = -1  # the epoch of the scenes that come before the run's own
_LINGER_S = 0.3  # an outlet that is destroyed drops what it has not sent yet
MISMATCH = N_("The other computer sends what this one cannot read. Install the same version of bci-online on both.")


def connect(name: str, visible: list[pylsl.StreamInfo]) -> pylsl.StreamInlet | None:
    """An inlet on the one live stream of this name. A stream stays visible for some seconds after its end."""
    live = []
    for stream in visible:
        if stream.name() == name:
            inlet = pylsl.StreamInlet(stream, max_buflen=30, recover=False)
            with suppress(LostError, LslTimeoutError):
                inlet.open_stream(1.0)
                live.append((stream.hostname(), inlet))
    if len(live) > 1:
        hosts = ", ".join(host for host, _stream in live)
        raise ScreenInputError(
            _('The name "{0}" is in use more than once, on {1}. Give each screen its own.', name, hosts)
        )
    return live[0][1] if live else None


def describe(name: str, kind: str) -> pylsl.StreamInfo:
    return pylsl.StreamInfo(name, kind, 1, pylsl.IRREGULAR_RATE, pylsl.cf_string, uuid.uuid4().hex)


def push_last(outlet: pylsl.StreamOutlet, line: str) -> None:
    outlet.push_sample([line])
    if outlet.have_consumers():
        time.sleep(_LINGER_S)


def lsl_offset_s() -> float:
    """LSL's clock less `perf_counter`, from the quickest of a few readings."""
    readings = [(time.perf_counter(), pylsl.local_clock(), time.perf_counter()) for _ in range(5)]
    before_s, lsl_s, after_s = min(readings, key=lambda reading: reading[2] - reading[0])
    return float(lsl_s - (before_s + after_s) / 2)


def shifted(report: Report, by_s: float) -> Report:
    if isinstance(report, Frames):
        return report.model_copy(update={"times_s": tuple(time_s + by_s for time_s in report.times_s)})
    if isinstance(report, FlickerOnset):
        return report.model_copy(update={"time_s": report.time_s + by_s})
    return report
