"""Records a live run as it happens. The loop only queues; a thread of the recorder's own meets the disk."""

import contextlib
import errno
import io
import json
import logging
import os
import shutil
import threading
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from bci_online.errors import InputError
from bci_online.events import Event, Evidence, Input, to_json
from bci_online.recording import chunks
from bci_online.recording.contents import WRITER
from bci_online.recording.formats.run import Start, Stream, header
from bci_online.recording.recording import Annotation
from bci_online.signals.channels import Signal
from devices.private import private_folder
from translation import _

log = logging.getLogger(__name__)

WRITE_EVERY_S = 0.2  # what the system has been given survives the death of this process
SLOW_S = 2.0
CLOSE_S = 5.0  # the longest that a stuck disk may hold up the exit
BACKLOG_BYTES = 16_000_000  # about five minutes of 16 channels; selections, inputs and cues get as much again
RESERVE_BYTES = 200_000_000  # left free for the text, the profile and the rest of the computer
SPACE_EVERY_S = 2.0

Trail = Sequence[tuple[float, float]]


def new_path(folder: Path, app: str) -> Path:
    """A dated name that no file in the folder has yet."""
    stem = f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{app}"
    names = (f"{stem}.xdf" if number == 1 else f"{stem}_{number}.xdf" for number in count(1))
    return next(folder / name for name in names if not os.path.lexists(folder / name))


class Recorder:
    """Call it from one thread. Only `close` waits for the disk, and not for long."""

    def __init__(
        self,
        path: Path,
        signal: Signal,
        *,
        app: str,
        targets_hz: Sequence[float],
        settings: dict[str, Any],
        profile: dict[str, Any] | None,
        simulated: bool = False,
        person: str | None = None,
        experiment: dict[str, Any] | None = None,
    ) -> None:
        start = Start(
            rate_hz=signal.rate_hz,
            channels=signal.channels,
            app=app,
            targets_hz=tuple(targets_hz),
            settings=settings,
            profile=profile,
            simulated=simulated,
            person=person,
            experiment=experiment,
        )
        self.path = path
        self._rate_hz = signal.rate_hz
        self._samples = 0
        self._first_unkept_s: float | None = None
        self._state: tuple[str, Trail] = ("", ())
        self._stored = _Stored()
        self._extents: dict[int, chunks.Extent] = {stream: chunks.Extent() for stream in Stream}

        self._backlog: deque[tuple[float, bytes]] = deque()  # whole chunks, each with the time that it was queued
        # Each total has one writer, so neither needs a lock.
        self._queued_bytes = self._written_bytes = 0
        self._error: str | None = None
        self._cramped, self._space_at = False, float("-inf")
        self._closing = threading.Event()
        self._queue(header(start), room=np.inf)
        self._thread = threading.Thread(target=self._work, args=(self._create(),), name="recorder", daemon=True)
        self._thread.start()

    @property
    def problem(self) -> str | None:
        """What the user should be told, if anything. The words stay the same while the trouble does."""
        if self._first_unkept_s is None or self.obstacle:
            return self.obstacle
        return _('The recording "{0}" goes on, but has a gap from {1:.0f} s.', self.path, self._first_unkept_s)

    @property
    def obstacle(self) -> str | None:
        """Why nothing is being written now, if that is so."""
        if self._cramped:
            return _(
                'The disk is nearly full, so the recording "{}" has stopped, to leave room for the text. Delete '
                "or move old recordings; the run goes on.",
                self.path,
            )
        if self._error:
            return _('Cannot write the recording "{0}": {1}. Free some space; the run goes on.', self.path, self._error)
        with contextlib.suppress(IndexError):
            if time.monotonic() - self._backlog[0][0] > SLOW_S:
                return _('The disk is too slow for the recording "{}". The run goes on.', self.path)
        return None

    def samples(self, samples_uv: np.ndarray) -> None:
        """The next samples, shaped (channels, samples)."""
        if length := samples_uv.shape[1]:
            times_s = (self._samples + np.arange(length)) / self._rate_hz
            self._queue(chunks.number_chunk(Stream.EEG, times_s, samples_uv), BACKLOG_BYTES)
            self._samples += length

    def input(self, sample: int, input: Input) -> None:
        self._log(sample / self._rate_hz, {"input": to_json(input), "sample": sample})

    def event(self, event: Event) -> None:
        entry = _entry(event.time, to_json(event))
        self._queue(entry, BACKLOG_BYTES if isinstance(event, Evidence) else 2 * BACKLOG_BYTES)

    def frames(self, times_s: Sequence[float] | np.ndarray, dropped: int) -> None:
        """The flips since the last call, in seconds from the first sample, and how many frames they missed."""
        if len(times_s) or dropped:
            flips_s = np.asarray(times_s if len(times_s) else [np.nan], float)
            missed = np.zeros((1, len(flips_s)))
            missed[0, -1] = dropped
            self._queue(chunks.number_chunk(Stream.FRAMES, flips_s, missed), BACKLOG_BYTES)

    def cue(self, annotation: Annotation) -> None:
        onset_s = annotation.onset_s
        self._log(onset_s, {"cue": annotation.text, "onset_s": onset_s, "duration_s": annotation.duration_s})
        self._queue(chunks.text_chunk(Stream.CUES, onset_s, annotation.text), 2 * BACKLOG_BYTES)

    def attempt(self, fields: dict[str, Any]) -> None:
        """How one goal of an experiment went."""
        self._log(self._samples / self._rate_hz, {"attempt": fields})

    def state(self, text: str, trail: Trail) -> None:
        """The text and the robot's trail as they now stand. The trail may have shed its oldest points."""
        self._state = (text, tuple(trail))

    def close(self) -> None:
        if not self._closing.is_set():
            self._closing.set()
            self._thread.join(CLOSE_S)
            if self._backlog:
                cause = _("the disk is nearly full") if self._cramped else self._error or _("the disk is too slow")
                log.warning(_('The recording "{0}" lacks its end: {1}.', self.path, cause))

    def _log(self, time_s: float, fields: dict[str, Any]) -> None:
        self._queue(_entry(time_s, fields), 2 * BACKLOG_BYTES)

    def _queue(self, data: bytes, room: float) -> None:
        if self._queued_bytes - self._written_bytes > room:
            if self._first_unkept_s is not None:
                return
            self._first_unkept_s = self._samples / self._rate_hz
            data = _entry(self._first_unkept_s, {"not_kept": _("the disk was full or slow")})
        self._queued_bytes += len(data)
        self._backlog.append((time.monotonic(), data))

    def _create(self) -> io.FileIO | None:
        try:
            private_folder(self.path.parent)
            return io.FileIO(self.path, "x", opener=lambda name, flags: os.open(name, flags, 0o600))
        except FileExistsError:
            raise InputError(
                _('"{}" exists, and a recording is never overwritten. Choose another name.', self.path)
            ) from None
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):
                raise InputError(
                    _('Cannot record to "{0}": {1}. Choose another path.', self.path, error.strerror)
                ) from None
            self._error = error.strerror
            return None

    def _work(self, file: io.FileIO | None) -> None:
        closing = False
        while True:
            try:
                # The header is written whatever the room, so that the file opens.
                if (file := file or self._create()) and (self._has_room() or not self._written_bytes):
                    self._write(file, closing)
                    self._error = None
            except (OSError, InputError) as error:
                self._error = getattr(error, "strerror", None) or _("its path is no longer free")
            if closing:
                break
            closing = self._closing.wait(WRITE_EVERY_S)
        if file:
            with contextlib.suppress(OSError), file:
                os.fsync(file.fileno())

    def _has_room(self) -> bool:
        if time.monotonic() - self._space_at >= SPACE_EVERY_S:
            self._space_at = time.monotonic()
            with contextlib.suppress(OSError):
                usage = shutil.disk_usage(self.path.parent)
                # A small disk keeps a tenth. Going on again takes twice the room, or the notice would flutter.
                self._cramped = usage.free < min(RESERVE_BYTES, usage.total / 10) * (2 if self._cramped else 1)
        return not self._cramped

    def _write(self, file: io.FileIO, closing: bool) -> None:
        for _item in range(len(self._backlog)):
            data = self._backlog[0][1]
            _append(file, data)
            if not data.startswith(chunks.MAGIC):
                chunks.extend(self._extents, data)
            self._written_bytes += len(data)
            self._backlog.popleft()
        changes, stored = self._stored.changed_to(*self._state)
        entries = [_entry(self._samples / self._rate_hz, change) for change in changes]
        _append(file, b"".join(entries))
        self._stored = stored
        for entry in entries:
            chunks.extend(self._extents, entry)
        if closing:
            footers = (
                chunks.xml_chunk(chunks.Tag.STREAM_FOOTER, chunks.element("info", writer=WRITER, **asdict(extent)), s)
                for s, extent in self._extents.items()
            )
            _append(file, b"".join(footers))


@dataclass(frozen=True)
class _Stored:
    """The state that the file adds up to. Only what differs from it is written, so the file grows linearly."""

    text: str = ""
    trail: Trail = ()
    shed: int = 0  # points that the file has before `trail`

    def changed_to(self, text: str, trail: Trail) -> tuple[list[dict[str, Any]], "_Stored"]:
        changes: list[dict[str, Any]] = []
        if text != self.text:
            keep = _shared(self.text, text)
            changes.append({"text": text[keep:], "keep": keep})
        shed = self.shed
        if trail != self.trail:
            # The new trail starts somewhere along the old one, unless it is another altogether.
            starts = [start for start, point in enumerate(self.trail) if trail and point == trail[0]]
            start = max(starts, key=lambda start: _shared(self.trail[start:], trail), default=0)
            keep = _shared(self.trail[start:], trail)
            shed = shed + start if keep else 0
            changes.append({"trail": trail[keep:], "keep": shed + keep})
        return changes, _Stored(text, trail, shed)


def _shared(old: Sequence[object], new: Sequence[object]) -> int:
    """How many items the two begin with alike."""
    differing = (index for index, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(differing, min(len(old), len(new)))


def _entry(time_s: float, fields: dict[str, Any]) -> bytes:
    text = json.dumps(fields, separators=(",", ":"), default=lambda number: number.tolist())
    return chunks.text_chunk(Stream.LOG, time_s, text)


def _append(file: io.FileIO, data: bytes) -> None:
    """All of it or none, so that the file ends in a whole chunk when the disk fills up."""
    end, done = file.tell(), 0
    try:
        while done < len(data):
            done += file.write(data[done:])
    except OSError:
        # Should even the cut fail, the next try writes over the torn chunk.
        file.seek(end)
        file.truncate()
        raise
