"""An EV3 on a USB cable: the same frames, one to each HID report."""

from importlib.util import find_spec

from devices.errors import DeviceExtraError
from devices.robot.channel import READ_S
from devices.robot.errors import LinkError
from translation import _

VENDOR, PRODUCT = 0x0694, 0x0005
REPORT_BYTES = 1024


def plugged_in() -> bool:
    if find_spec("hid") is None:
        return False
    import hid

    return bool(hid.enumerate(VENDOR, PRODUCT))


class UsbChannel:
    name = "USB"

    def __init__(self) -> None:
        try:
            import hid

            self._device = hid.device()
        except (ImportError, AttributeError):  # another package is also called hid, and has no `device`
            raise DeviceExtraError(_("USB needs the hidapi package."), "usb") from None
        if not hid.enumerate(VENDOR, PRODUCT):
            raise LinkError(
                _("No EV3 is on USB."), _("Switch the brick on, and plug the cable in to its port marked PC.")
            )
        try:
            self._device.open(VENDOR, PRODUCT)
        except OSError:
            raise LinkError(
                _("An EV3 is on USB, but it will not open."),
                _("Close LEGO's own software; on Linux, add the udev rule given in docs/robot.md."),
            ) from None

    def write(self, data: bytes) -> None:
        try:
            # hidapi takes the report's number first, and the brick's reports have none.
            written = self._device.write(b"\0" + data.ljust(REPORT_BYTES, b"\0"))
        except OSError:
            written = -1
        if written < 0:
            raise _unplugged()

    def read(self) -> bytes:
        try:
            return bytes(self._device.read(REPORT_BYTES, round(READ_S * 1000)))
        except OSError:
            raise _unplugged() from None

    def close(self) -> None:
        self._device.close()


def _unplugged() -> LinkError:
    return LinkError(_("The USB link to the EV3 broke."), _("Check the cable, and that the brick is on."))
