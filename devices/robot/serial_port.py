"""The serial port that Bluetooth gives an EV3."""

import errno
from contextlib import suppress

import serial
from serial.tools import list_ports

from devices.robot.channel import READ_S
from devices.robot.errors import LinkError, RobotInputError, Trouble
from translation import _

WRITE_S = 0.5


class SerialChannel:
    def __init__(self, port: str) -> None:
        self.name = port
        try:
            self._port = serial.Serial(port, timeout=READ_S, write_timeout=WRITE_S, exclusive=True)
        except Exception as error:  # pyserial lets termios's own errors through, and those exist only on POSIX
            raise _explain(port, error) from None

    def write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except OSError:
            raise self._gone() from None

    def read(self) -> bytes:
        try:
            return self._port.read(max(1, self._port.in_waiting))
        except OSError:
            raise self._gone() from None

    def close(self) -> None:
        with suppress(OSError):
            self._port.close()

    def _gone(self) -> LinkError:
        return LinkError(
            _("The link to the EV3 on {} broke.", self.name), _("Check that the brick is on and in range.")
        )


def bluetooth_ports() -> list[str]:
    """Ports that may lead to an EV3. One on USB never does, and could be a headset's dongle."""
    return [
        port.device
        for port in sorted(list_ports.comports())
        if port.vid is None
        and (
            "rfcomm" in port.device  # Linux
            or "ev3" in f"{port.device} {port.description}".lower()  # macOS names the port after the brick
            or (port.hwid.startswith("BTHENUM") and "000000000000" not in port.hwid)  # Windows, outgoing
        )
    ]


def _explain(port: str, error: Exception) -> Trouble:
    # On Windows pyserial gives no error number, only the name of the exception in its text.
    number, text = getattr(error, "errno", None), str(error)
    present = ", ".join(found.device for found in sorted(list_ports.comports())) or _("none")
    search = _(
        "Serial ports present: {}. Pair the brick, then find its port with: bci-online check --robot ev3", present
    )
    if number in (errno.ENOENT, errno.ENOTDIR, errno.ENAMETOOLONG) or "FileNotFoundError" in text:
        return RobotInputError(_('There is no port "{}".', port), search)
    if number == errno.EISDIR or "Inappropriate ioctl" in text or isinstance(error, ValueError):
        return RobotInputError(_('"{}" is not a serial port.', port), search)
    if number == errno.EACCES:
        return LinkError(_("You may not open {}.", port), _('Join its group, usually "dialout", and log in again.'))
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return LinkError(_("Another program is using {}.", port), _("Close it, and any other run of bci-online."))
    return LinkError(
        _("The EV3 on {0} is off or out of range ({1}).", port, text), _("Switch it on, with Bluetooth enabled.")
    )
