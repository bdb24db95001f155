"""Any BrainFlow board, by name."""

import contextlib
import logging
import time
import warnings
from pathlib import Path

import numpy as np
from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams
from brainflow.exit_codes import BrainFlowError, BrainFlowExitCodes
from serial.tools.list_ports import comports

from bci_online.acquisition.channels import Signal, named
from bci_online.acquisition.losses import CounterLosses, Repeats, with_losses
from bci_online.acquisition.port_lock import PortLock
from bci_online.config import SourceSettings
from bci_online.errors import HeadsetError, InputError, suggest

log = logging.getLogger(__name__)

POLL_S = 0.004
# Boards whose packets are numbered modulo 256, and the rise from one sample to the next.
_COUNTER_STEP = {BoardIds.CYTON_BOARD: 1, BoardIds.CYTON_DAISY_BOARD: 2, BoardIds.SYNTHETIC_BOARD: 1}
_FREELY_WIRED = (BoardIds.CYTON_BOARD, BoardIds.CYTON_DAISY_BOARD)
_BOARDS = {board.name.lower().removesuffix("_board"): board for board in BoardIds if board != BoardIds.NO_BOARD}


class BoardSource:
    def __init__(self, name: str, settings: SourceSettings) -> None:
        board = _find_board(name)
        self._name, self._port, self._lock = name, settings.port, PortLock(settings.port)
        with warnings.catch_warnings():
            # On Python 3.11 BrainFlow finds its library through pkg_resources, which warns of its own end.
            warnings.simplefilter("ignore")
            BoardShim.disable_board_logger()
        try:
            # One shim for good: a second with the same parameters would release the first when it is collected.
            self._shim = BoardShim(board, _parameters(settings))
            layout = BoardShim.get_board_descr(self._shim.get_board_id())
            if "eeg_channels" not in layout:
                raise InputError(f'The board "{name}" has no EEG channels. Name an EEG headset.')
            self._rows, self._counter_row = layout["eeg_channels"], layout.get("package_num_channel", 0)
            own = layout.get("eeg_names", "").split(",")
            own = own if len(own) == len(self._rows) else [str(number + 1) for number in range(len(self._rows))]
            self.signal = Signal(float(settings.rate_hz or layout["sampling_rate"]), named(settings.names, own))
            self._prepare()
        except BrainFlowError as error:
            raise self._explain(error) from None
        if board in _FREELY_WIRED and not settings.names:
            log.info("Taking the board's default wiring: %s. If yours differs, give it with --names.", ", ".join(own))
        self._step = _COUNTER_STEP.get(board)
        self._repeats = Repeats(memory=100)
        self._losses: CounterLosses | None = None

    @property
    def repeats(self) -> int:
        return self._repeats.dropped

    def start(self) -> None:
        self._losses = CounterLosses(self._step) if self._step else None
        try:
            self._shim.start_stream(round(60 * self.signal.rate_hz))
        except BrainFlowError as error:
            raise self._explain(error) from None

    def read(self) -> np.ndarray:
        # A dead port raises nothing, and a released session does: both are silence.
        with contextlib.suppress(BrainFlowError):
            if self._shim.get_board_data_count():
                packets = self._shim.get_board_data()
                if not self._losses:
                    return packets[self._rows]
                samples_uv, counters = self._repeats.fresh(packets[self._rows], packets[self._counter_row])
                return with_losses(samples_uv, self._losses.lost_before(counters)) if len(counters) else samples_uv
        time.sleep(POLL_S)
        return np.empty((len(self._rows), 0))

    def reconnect(self) -> None:
        self.close()
        try:
            self._prepare()
        except BrainFlowError as error:
            raise HeadsetError(str(error)) from None
        self.start()

    def close(self) -> None:
        # Not stop_stream, which raises once the port is dead; releasing stops the stream too.
        with contextlib.suppress(BrainFlowError):
            self._shim.release_session()
        self._lock.release()

    def _prepare(self) -> None:
        self._lock.take()
        try:
            self._shim.prepare_session()
        except BaseException:
            self._lock.release()
            raise

    def _explain(self, error: BrainFlowError) -> Exception:
        code, port = BrainFlowExitCodes(error.exit_code), self._port
        ports = ", ".join(f"{found.device} ({found.description})" for found in comports()) or "none"
        if code == BrainFlowExitCodes.INVALID_ARGUMENTS_ERROR and not port:
            return InputError(
                f'The board "{self._name}" needs --port, or an address under "source: brainflow:" in the settings. '
                f"Serial ports present: {ports}."
            )
        if code == BrainFlowExitCodes.UNABLE_TO_OPEN_PORT_ERROR and port:
            if Path(port).exists() or any(found.device == port for found in comports()):
                return HeadsetError(
                    f"The port {port} cannot be opened. "
                    "Close other programs that use it; on Linux, join the dialout group."
                )
            return InputError(f"There is no port {port}. Plug the dongle in, or name one of those present: {ports}.")
        if code == BrainFlowExitCodes.SER_PORT_ERROR:
            return InputError(f"{port} is not a serial port. Serial ports present: {ports}.")
        if code in (BrainFlowExitCodes.BOARD_NOT_READY_ERROR, BrainFlowExitCodes.INITIAL_MSG_ERROR):
            where = f" on {port}" if port else ""
            return HeadsetError(
                f'The board "{self._name}" does not answer{where}. Switch it on, and check its battery and port.'
            )
        return HeadsetError(
            f'BrainFlow cannot use the board "{self._name}": {code.name}. Check that it is on and paired.'
        )


def _find_board(name: str) -> BoardIds:
    key = name.strip().lower().replace("-", "_").replace(" ", "_").removesuffix("_board")
    by_number = {str(board.value): board for board in _BOARDS.values()}
    if (board := _BOARDS.get(key, by_number.get(name.strip()))) is None:
        raise InputError(f'Unknown BrainFlow board "{name}". {suggest(key, _BOARDS)}')
    return board


def _parameters(settings: SourceSettings) -> BrainFlowInputParams:
    parameters = BrainFlowInputParams()
    parameters.serial_port = settings.port or ""
    for key, value in settings.brainflow.items():
        if key not in vars(parameters):
            raise InputError(f'Unknown BrainFlow parameter "{key}". {suggest(key, vars(parameters))}')
        try:
            setattr(parameters, key, str(value) if isinstance(getattr(parameters, key), str) else int(value))
        except ValueError:
            raise InputError(f'The BrainFlow parameter "{key}" is "{value}". Give it a whole number.') from None
    return parameters
