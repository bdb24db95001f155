"""When BrainFlow fails. Its exit codes say little, and the reason is in its log."""

import atexit
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from brainflow.board_shim import BoardShim, LogLevels
from brainflow.exit_codes import BrainFlowError
from brainflow.exit_codes import BrainFlowExitCodes as Code
from serial.tools.list_ports import comports

from bci_online.errors import HeadsetError, InputError
from translation import N_, _

# By what the log says.
_REMEDIES = {
    r"failed to (load|init dll)": N_(
        "A library that its driver needs is missing or will not load. For Bluetooth on Linux, install "
        "libdbus-1-3 and bluez (for a Unicorn, libbluetooth3); otherwise install brainflow again."
    ),
    r"no ble adapter|adapter is null": N_(
        "This computer has no Bluetooth adapter that is switched on. Switch Bluetooth on, or plug in an adapter."
    ),
    r"bluetooth is disabled": N_("Switch Bluetooth on, and then the headset."),
    r"supports only|not supported (on|for)|doesn'?t support": N_(
        "Its driver does not run on this system. Use the maker's LSL sender with --source lsl, or another computer."
    ),
}
# The Ganglion's dongle driver gives one exit code for everything. The first match counts.
_CODES = {
    r"provided correct port name": Code.UNABLE_TO_OPEN_PORT_ERROR,
    r"failed to open ganglion device": Code.BOARD_NOT_READY_ERROR,
}


@contextmanager
def leaving_if_stuck() -> Iterator[None]:
    """If the program ends while a driver is still in this call, it skips BrainFlow's own tidying at exit.

    That would enter the same driver again, and hang there too or corrupt the heap.
    """

    def leave() -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError, AttributeError):
                stream.flush()
        os._exit(1)

    atexit.register(leave)
    try:
        yield
    finally:
        atexit.unregister(leave)


@contextmanager
def explained(name: str, port: str | None, if_silent: str = "") -> Iterator[None]:
    """Turns a failure of BrainFlow's into an error with a cause and a remedy."""
    path = _log_file()
    start = len(_logged(path))
    BoardShim.set_log_level(LogLevels.LEVEL_WARN if path else LogLevels.LEVEL_OFF)
    try:
        with leaving_if_stuck():
            yield
    except BrainFlowError as error:
        # A notice of deprecation comes whether or not the board opens, and is never the reason.
        logged = [line for line in _logged(path)[start:].splitlines() if "deprecated" not in line]
        lines = dict.fromkeys(re.sub(r"^(\[.*?\] )+", "", line).rstrip(". ") for line in logged)
        raise _explain(Code(error.exit_code), "; ".join(list(lines)[:4]), name, port, if_silent) from None
    finally:
        BoardShim.disable_board_logger()


@cache
def _log_file() -> Path | None:
    """One for the whole process: a driver's thread could crash if the logger were replaced under it."""
    try:
        descriptor, name = tempfile.mkstemp(".log", "brainflow-")
        os.close(descriptor)
        atexit.register(_remove, Path(name))
        BoardShim.set_log_file(name)
    except (OSError, BrainFlowError):
        return None
    return Path(name)


def _logged(path: Path | None) -> str:
    return path.read_text(errors="replace") if path and path.exists() else ""


def _remove(path: Path) -> None:
    with suppress(OSError, BrainFlowError):
        if sys.platform == "win32":  # which deletes no open file
            BoardShim.set_log_file(os.devnull)
        path.unlink()


def _explain(code: Code, logged: str, name: str, port: str | None, if_silent: str) -> Exception:
    reason = _(' BrainFlow says: "{}".', logged) if logged else ""
    for pattern, remedy in _REMEDIES.items():
        if re.search(pattern, logged, re.IGNORECASE):
            return HeadsetError(_('The board "{0}" cannot be opened. {1}{2}', name, _(remedy), reason))
    code = next((meant for pattern, meant in _CODES.items() if re.search(pattern, logged, re.IGNORECASE)), code)
    # pyserial describes a port as "n/a" when it knows nothing about it.
    ports = ", ".join(f"{found.device} ({found.description})".removesuffix(" (n/a)") for found in comports()) or _(
        "none"
    )
    if code == Code.INVALID_ARGUMENTS_ERROR:
        if not port and re.search(r"serial.port|dongle", logged, re.IGNORECASE):
            return InputError(_('The board "{0}" needs --port. Serial ports present: {1}.', name, ports))
        return InputError(
            _(
                'The board "{0}" lacks or refuses a setting.{1} Mend "brainflow" or "commands" under "source:" in '
                "the settings.",
                name,
                reason,
            )
        )
    if code == Code.UNABLE_TO_OPEN_PORT_ERROR and port:
        if Path(port).exists() or any(found.device == port for found in comports()):
            return HeadsetError(
                _(
                    "The port {} cannot be opened. Close other programs that use it; on Linux, join the dialout group.",
                    port,
                )
            )
        return InputError(
            _("There is no port {0}. Plug the dongle in, or name one of those present: {1}.", port, ports)
        )
    if code == Code.SER_PORT_ERROR:
        return InputError(_("{0} is not a serial port. Serial ports present: {1}.", port, ports))
    if code in (Code.BOARD_NOT_READY_ERROR, Code.INITIAL_MSG_ERROR):
        if port:
            silent = _(
                'The board "{}" does not answer on {}. Switch it on, and check its battery and port.', name, port
            )
        else:
            silent = _('The board "{}" does not answer. Switch it on, and check its battery and link.', name)
        return HeadsetError(f"{silent} {_(if_silent)}".strip() + reason)
    return HeadsetError(
        _(
            'BrainFlow cannot use the board "{0}": {1}.{2} See what BrainFlow\'s list of supported boards asks for it.',
            name,
            code.name,
            reason,
        )
    )
