"""What a signal is made of, and finding its channels by their 10-20 names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from bci_online.errors import InputError, suggest
from bci_online.settings.sections import ChannelSettings
from translation import N_, _

UNUSED = "unused"  # begins the name of a channel that --names leaves out
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_TEN_TWENTY = re.compile(r"(FP|AF|FC|FT|CP|TP|PO|[FCTPOI])(Z|\d\d?)")
_PREFIXES = {"n": 1e-3, "nano": 1e-3, "u": 1.0, "micro": 1.0, "m": 1e3, "milli": 1e3, "": 1e6}
_MICROVOLTS = {prefix + volt: scale for prefix, scale in _PREFIXES.items() for volt in ("v", "volt")}


@dataclass(frozen=True)
class Signal:
    """Describes samples that are microvolts, shaped (channels, samples), with NaN where one is missing."""

    rate_hz: float
    channels: tuple[str, ...]

    def rows(self, names: Sequence[str]) -> list[int]:
        """The row of each name, in any case or spelling."""
        known = [canonical(name) for name in self.channels]
        for name in names:
            if name not in self.channels and canonical(name) not in known:
                raise InputError(_('There is no channel "{0}". {1}', name, suggest(name, self.channels)))
        return [self.channels.index(name) if name in self.channels else known.index(canonical(name)) for name in names]

    def posterior(self, settings: ChannelSettings) -> tuple[str, ...]:
        """The channels to decode, in the signal's own order and spelling."""
        if settings.decode:
            return tuple(self.channels[row] for row in sorted(set(self.rows(settings.decode))))
        wanted = {canonical(name) for name in settings.posterior}
        return tuple(name for name in self.channels if canonical(name) in wanted)

    def frontal(self, settings: ChannelSettings) -> tuple[str, ...]:
        """The channels to watch for blinks, best first."""
        known = {canonical(name): name for name in self.channels}
        return tuple(known[name] for name in dict.fromkeys(map(canonical, settings.frontal)) if name in known)


def canonical(name: str) -> str:
    """One spelling for `Oz`, `OZ.`, `EEG Oz-REF`, `0z`, `EEG.Oz`, `RAW_Oz` and `Oz Value`; old names become new."""
    name = re.sub(r"^(EEG|RAW)[\s._:-]*(?=[A-Z])", "", name.strip().upper())
    name = re.sub(r"(?<=[\dZ])(\s*[-:/(\[].*|[\s._]VALUE)$", "", name)
    name = re.sub(r"^(P?)0(?=[1-9Z]$)", r"\1O", re.sub(r"[\s._]", "", name))
    return _OLD_NAMES.get(name, name)


def is_ten_twenty(name: str) -> bool:
    return _TEN_TWENTY.fullmatch(canonical(name)) is not None


def microvolts_per(unit: str) -> float | None:
    """The scale of a unit as files and streams spell it, or None for one that is not a voltage."""
    return _MICROVOLTS.get(re.sub("^[µμ?\ufffd]", "u", unit.strip().lower()).removesuffix("s"))


def microvolts_per_lsl(unit: str) -> float | None:
    """The same for a stream, where mne-lsl writes the power of ten of a volt."""
    return 10.0 ** (int(unit) + 6) if re.fullmatch(r"0|-[369]", unit) else microvolts_per(unit)


def named(given: Sequence[str] | None, own: Sequence[str], owner: str = N_("the headset")) -> tuple[str, ...]:
    """The user's names for the channels where there are any, else their own."""
    if not given:
        return tuple(own)
    if len(given) != len(own):
        raise InputError(
            _(
                "--names gives {0} names, but {1} has {2} channels: {3}. Name every one, in order; write - for "
                "one that is not in use.",
                len(given),
                _(owner),
                len(own),
                ", ".join(own[:40]),
            )
        )
    names = tuple(f"{UNUSED}{row + 1}" if name == "-" else name for row, name in enumerate(given))
    if twice := [name for name, times in Counter(name.upper() for name in names).items() if times > 1]:
        raise InputError(_("--names has {} twice. Give each channel its own name, or - if it is not in use.", twice[0]))
    return names
