"""What differs between BrainFlow's boards, from their drivers' source. Any other has its counter learnt."""

from dataclasses import dataclass, field
from difflib import get_close_matches

from bci_online.signals.counters import Numbering
from translation import N_


@dataclass(frozen=True)
class Quirks:
    numberings: tuple[Numbering, ...] = ()  # one for each firmware
    stale: slice = field(default_factory=lambda: slice(0))  # channels that keep their old values if a counter repeats
    parameters: dict[str, str] = field(default_factory=dict)  # BrainFlow's input parameters, unless the user gives them
    needs: tuple[str, ...] = ()  # those that only the user can give
    aux_inputs: int = 0  # for more electrodes, which come first among `other_channels`
    aux_command: str | None = None  # switches them on
    freely_wired: bool = False  # its channel names are only a default
    if_silent: str = ""  # what else to look at when it does not answer


_BYTE = (Numbering(256),)
# Firmware 3, then 2. With the accelerometer off, either counts from 100 higher.
_GANGLION = Quirks(
    (Numbering(100, size=2), Numbering(100, size=2, lone_zero=True)), parameters={"other_info": "fw:auto"}
)
_MUSE_2016 = Quirks((Numbering(2**16, size=12),))
_MUSE = Quirks(_MUSE_2016.numberings, aux_inputs=1, aux_command="p20")
# Its number is `packet << 8 | block`, and only the block counts EEG. A block holds 2 samples of 8 channels, as in the
# driver's default preset, or 4 of 4.
_ATHENA = Quirks((Numbering(256, size=2), Numbering(256, size=4)), aux_inputs=4)
_CYTON_SWITCHES = N_("The board's switch must be at PC, and the dongle's at GPIO 6. EEG uses the bottom pins.")
_WIFI_SHIELD = Quirks(needs=("ip_port",))

_QUIRKS = {
    "synthetic": Quirks(_BYTE),
    "cyton": Quirks(_BYTE, freely_wired=True, if_silent=_CYTON_SWITCHES),
    # A row is made of two packets. The even one brings the counter and the Daisy's channels; the odd one sends the row.
    "cyton_daisy": Quirks((Numbering(256, step=2),), stale=slice(8, 16), freely_wired=True, if_silent=_CYTON_SWITCHES),
    "ganglion": _GANGLION,
    "ganglion_native": _GANGLION,
    "muse_2": _MUSE,
    "muse_2_bled": _MUSE,
    "muse_s": _MUSE,
    "muse_s_bled": _MUSE,
    "muse_s_athena": _ATHENA,
    "muse_2016": _MUSE_2016,
    "muse_2016_bled": _MUSE_2016,
    "unicorn": Quirks((Numbering(2**32),)),
    "cyton_wifi": _WIFI_SHIELD,
    "cyton_daisy_wifi": _WIFI_SHIELD,
    "ganglion_wifi": _WIFI_SHIELD,
}


def short_name(board_id_name: str) -> str:
    """`cyton_daisy` for `CYTON_DAISY_BOARD`."""
    return board_id_name.lower().removesuffix("_board")


def board_like(word: str) -> str:
    """The board that a word most resembles, as an example for a message; a Cyton if there is none."""
    return next(iter(get_close_matches(short_name(word), _QUIRKS)), "cyton")


def quirks_of(board_id_name: str) -> Quirks:
    return _QUIRKS.get(short_name(board_id_name), Quirks())
