"""Any BrainFlow board, by name."""

import contextlib
import logging
import time

import numpy as np
from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams
from brainflow.exit_codes import BrainFlowError

from bci_online.acquisition.board_errors import explained, leaving_if_stuck
from bci_online.acquisition.port_lock import PortLock
from bci_online.acquisition.source import Insight
from bci_online.errors import HeadsetError, InputError, suggest
from bci_online.settings.sections import SourceSettings
from bci_online.signals.boards import Quirks, quirks_of, short_name
from bci_online.signals.brainflow_library import load_library
from bci_online.signals.channels import Signal, named
from bci_online.signals.counters import CounterLosses
from bci_online.signals.losses import Repeats, with_losses
from translation import _

log = logging.getLogger(__name__)

POLL_S = 0.004
_BOARDS = {short_name(board.name): board for board in BoardIds if board != BoardIds.NO_BOARD}


class _Shim(BoardShim):
    """Releases only a session that it prepared.

    BrainFlow knows a session by its parameters alone. A plain shim, when it is closed or collected, would end the
    session of any other that names the same headset.
    """

    _owner = False

    def prepare_session(self) -> None:
        super().prepare_session()
        self._owner = True

    def is_prepared(self) -> bool:
        return self._owner

    def release_session(self) -> None:
        if self._owner:
            self._owner = False
            super().release_session()


class BoardSource:
    def __init__(self, name: str, settings: SourceSettings) -> None:
        board = _find_board(name)
        self._name, self._port, self._lock = name, settings.port, PortLock(settings.port)
        self._commands = list(settings.commands)
        load_library()
        parameters = _parameters(name, settings, quirks_of(board.name))
        with explained(name, self._port):
            self._shim = _Shim(board, parameters)
            layout = BoardShim.get_board_descr(self._shim.get_board_id())
        if "eeg_channels" not in layout:
            raise InputError(_('The board "{}" has no EEG channels. Name an EEG headset.', name))
        # A playback or streaming board passes on the rows of another.
        self._quirks = quirks_of(BoardIds(self._shim.get_board_id()).name)
        self._rows = list(layout["eeg_channels"])
        self._counter_row, self._stamp_row = layout.get("package_num_channel", 0), layout["timestamp_channel"]
        own = layout.get("eeg_names", "").split(",")
        own = own if len(own) == len(self._rows) else [str(number + 1) for number in range(len(self._rows))]
        if self._quirks.aux_inputs and not settings.names:
            log.info(_("To use an electrode in the AUX socket, name it fifth, as in --names {},POz.", ",".join(own)))
        elif (extra := min(len(settings.names or ()) - len(own), self._quirks.aux_inputs)) > 0:
            self._rows += layout["other_channels"][:extra]
            own += [f"AUX{number + 1}" for number in range(extra)]
            if (command := quirks_of(board.name).aux_command) and not parameters.other_info:
                self._commands.insert(0, command)
        self.signal = Signal(float(settings.rate_hz or layout["sampling_rate"]), named(settings.names, own))
        self._prepare()
        if self._quirks.freely_wired and not settings.names:
            log.info(
                _("Taking the board's default wiring: {}. If yours differs, give it with --names.", ", ".join(own))
            )
        self.insight = Insight()
        self._repeats = Repeats(self.signal.rate_hz)
        self._count_afresh()

    @property
    def repeats(self) -> int:
        return self._repeats.dropped

    def start(self) -> None:
        self._count_afresh()
        with explained(self._name, self._port):
            self._shim.start_stream(round(60 * self.signal.rate_hz))

    def read(self) -> np.ndarray:
        # A dead port raises nothing, and a released session does: both are silence.
        with contextlib.suppress(BrainFlowError):
            if self._shim.get_board_data_count():
                return self._placed(self._shim.get_board_data())
        time.sleep(POLL_S)
        return np.empty((len(self._rows), 0))

    def reconnect(self) -> None:
        self.close()
        try:
            self._prepare()
            self.start()
        except InputError as error:
            # Such as a port that went with its dongle, and may come back.
            raise HeadsetError(str(error)) from None

    def close(self) -> None:
        # Not stop_stream, which raises once the port is dead; releasing stops the stream too.
        with contextlib.suppress(BrainFlowError), leaving_if_stuck():
            self._shim.release_session()
        self._lock.release()

    def _prepare(self) -> None:
        self._lock.take()
        with contextlib.ExitStack() as undo:
            undo.callback(self._lock.release)
            with explained(self._name, self._port, self._quirks.if_silent):
                self._shim.prepare_session()
                undo.callback(self.close)
                for command in self._commands:
                    # Some boards answer in bytes that are no text.
                    with contextlib.suppress(UnicodeDecodeError):
                        self._shim.config_board(command)
            undo.pop_all()

    def _count_afresh(self) -> None:
        self._losses = CounterLosses(self.signal.rate_hz, self._quirks.numberings)
        self._run = np.nan, 0  # the last counter, and how many rows in a row have had it

    def _placed(self, rows: np.ndarray) -> np.ndarray:
        samples_uv, counters, stamps_s = rows[self._rows], rows[self._counter_row], rows[self._stamp_row]
        nth, size = self._nth_alike(counters), self._losses.size
        if cycle := self._losses.cycle:
            fresh = self._repeats.fresh(samples_uv, counters * size + nth % size, unique_for=cycle / 2)
            samples_uv, counters, stamps_s, nth = samples_uv[:, fresh], counters[fresh], stamps_s[fresh], nth[fresh]
        if len(counters):
            stale = samples_uv[self._quirks.stale]
            stale[:, nth >= size] = np.nan
            partly_lost = self.insight.partly_lost + int(np.isnan(stale).any(axis=0).sum())
            samples_uv = with_losses(samples_uv, self._losses.lost_before(counters, stamps_s), self.signal.rate_hz)
            # The driver stamps rows by the calendar's clock as they reach it, which is sooner than they reach us.
            taken_s = stamps_s[-1] - time.time() + time.perf_counter()
            self.insight = Insight(taken_s, self._losses.cycle, partly_lost=partly_lost)
        return samples_uv

    def _nth_alike(self, counters: np.ndarray) -> np.ndarray:
        """For each row, how many just before it have the same counter."""
        last, count = self._run
        rows = np.arange(len(counters))
        nth = rows - np.maximum.accumulate(np.where(np.diff(counters, prepend=last) == 0, -count, rows))
        self._run = (counters[-1], nth[-1] + 1) if len(counters) else self._run
        return nth


def _find_board(name: str) -> BoardIds:
    key = short_name(name.strip().replace("-", "_").replace(" ", "_"))
    by_number = {str(board.value): board for board in _BOARDS.values()}
    if (board := _BOARDS.get(key, by_number.get(name.strip()))) is None:
        raise InputError(_('Unknown BrainFlow board "{0}". {1}', name, suggest(key, _BOARDS)))
    return board


def _parameters(name: str, settings: SourceSettings, quirks: Quirks) -> BrainFlowInputParams:
    parameters = BrainFlowInputParams()
    parameters.serial_port = settings.port or ""
    for key, value in {**quirks.parameters, **settings.brainflow}.items():
        if key not in vars(parameters):
            raise InputError(_('Unknown BrainFlow parameter "{0}". {1}', key, suggest(key, vars(parameters))))
        try:
            setattr(parameters, key, str(value) if isinstance(getattr(parameters, key), str) else int(value))
        except ValueError:
            raise InputError(_('The BrainFlow parameter "{0}" is "{1}". Give it a whole number.', key, value)) from None
    for key in quirks.needs:
        if not getattr(parameters, key):
            raise InputError(
                _('The board "{0}" needs "{1}". Give it under "source: brainflow:" in the settings.', name, key)
            )
    return parameters
