"""From a robot's name to the robot. A new kind is one file and one line in KINDS."""

from collections.abc import Callable
from difflib import get_close_matches
from threading import Event

from devices.robot import usb
from devices.robot.errors import LinkError, RobotInputError, Trouble
from devices.robot.ev3 import Ev3
from devices.robot.ev3dev import Ev3dev
from devices.robot.robot import Robot
from devices.robot.serial_port import SerialChannel, bluetooth_ports
from devices.robot.settings import RobotSettings
from translation import N_, _

NAMES = N_("arena, ev3:PORT, ev3:usb or ev3dev:HOST")


def _open_ev3(port: str, settings: RobotSettings, hurry: Event | None, first: bool) -> Robot:
    return Ev3(usb.UsbChannel() if port.lower() == "usb" else SerialChannel(port), settings, hurry)


KINDS: dict[str, Callable[[str, RobotSettings, Event | None, bool], Robot]] = {"ev3": _open_ev3, "ev3dev": Ev3dev}
"""What opens each kind of `--robot`. It gets the text after the colon, then the arguments of `open_robot`."""


def is_arena(name: str) -> bool:
    return name.strip().lower() == "arena"


def open_robot(settings: RobotSettings, hurry: Event | None = None, first: bool = True) -> Robot:
    """A real robot, standing still. Setting `hurry` cuts short its wait for a reply; `first` is False to reconnect."""
    typed_kind, _colon, address = (part.strip() for part in settings.name.partition(":"))
    kind = typed_kind.lower()
    if kind not in KINDS:
        nearest = get_close_matches(kind, ["arena", *KINDS], n=1, cutoff=0.5)
        guess = _('Did you mean "{}"? ', nearest[0]) if nearest else ""
        raise RobotInputError(_("Unknown robot {!r}.", settings.name), _("{0}Use {1}.", guess, _(NAMES)))
    if not address:
        raise RobotInputError(
            _("{!r} does not say where the robot is.", settings.name),
            _("Use {}. To find an EV3's port: bci-online check --robot ev3", _(NAMES)),
        )
    return KINDS[kind](address, settings, hurry, first)


def find_ev3(settings: RobotSettings, headset_port: str | None) -> tuple[str, Robot]:
    """The name of the first EV3 that answers on USB or Bluetooth, and that robot. Each port is sent only a stop."""
    ports = [*(["usb"] if usb.plugged_in() else []), *(port for port in bluetooth_ports() if port != headset_port)]
    troubles = []
    for port in ports:
        try:
            return f"ev3:{port}", _open_ev3(port, settings, None, True)
        except Trouble as trouble:
            troubles.append(trouble)
    if not troubles:
        raise LinkError(
            _("No EV3 is on USB, and no serial port looks like a Bluetooth link."),
            _("Pair the brick as docs/robot.md describes, or use a cable and --robot ev3:usb"),
        )
    raise LinkError(" ".join(trouble.cause for trouble in troubles), troubles[0].remedy)
