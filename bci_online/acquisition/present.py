"""What a headset could be reached through on this computer."""

from contextlib import suppress
from dataclasses import dataclass

from serial.tools.list_ports import comports

from bci_online.errors import InputError


@dataclass(frozen=True)
class Port:
    """A serial port. A dongle's is on USB."""

    name: str
    description: str
    usb: bool


def serial_ports() -> list[Port]:
    """By name."""
    # pyserial describes a port as "n/a" when it knows nothing about it.
    return [
        Port(each.device, each.description.removesuffix("n/a"), each.vid is not None) for each in sorted(comports())
    ]


def eeg_streams() -> list[str]:
    """The names of the LSL streams that carry EEG; none where LSL's library is missing."""
    with suppress(InputError):
        from bci_online.acquisition.lsl import carries_eeg, visible_streams

        return sorted({stream.name() for stream in visible_streams() if carries_eeg(stream)})
    return []
