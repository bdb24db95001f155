"""What a table says of itself in words: in its title and comments, or in a `.info` file beside it."""

import re
from dataclasses import dataclass
from pathlib import Path

from bci_online.recording.formats.cells import is_number
from bci_online.recording.timing import nominal_hz
from bci_online.signals.channels import microvolts_per
from bci_online.signals.roles import folded
from bci_online.textfile import read_text

MAX_INFO_BYTES = 1_000_000

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_RATE_KEY = r"sampl\w{1,3}[ _]?(?:rate|freq\w{0,6})|\bsrate|\bsfreq|\bfs\b|örnekleme \w{1,10}"
# The surest first. A bare `rate` counts only where no other word says of what, as in `stimulus rate`.
_RATES = (
    # EmotivPRO lists a rate for each kind of signal.
    rf"(?:{_RATE_KEY})[^\n]{{0,60}}?\beeg_{_NUMBER}( ?k(?=hz))?",
    rf"(?:{_RATE_KEY}|\bsampling(?=\s?[:=])|\bsampled at)[^\d\n]{{1,12}}{_NUMBER}( ?k(?=hz))?",
    rf"(?:\b(?:eeg|data)[ _]|(?<![a-z][ _]))(?<![a-z])rate(?![a-z])[^\d\n]{{1,12}}{_NUMBER}( ?k(?=hz))?",
    rf"\brecorded at {_NUMBER}( ?k)? ?hz",
    rf"\b(?:sps|samples(?: per |/)s(?:ec|econd)?)[\s:=,;]{{1,4}}{_NUMBER}( ?k(?=hz))?",
    rf"(?<![\w.,]){_NUMBER}( ?k)? ?(?:sps|samples(?: per |/)s(?:ec|econd)?)\b",
)
_INTERVAL = rf"\bsampl\w{{1,3}}[ _]?(?:interval|period)[\s:=,;]{{1,4}}{_NUMBER} ?([muµμ]?)s\b"
_OF_SOMETHING_ELSE = re.compile(r"(acc\w*|gyro\w*|motion|ppg|aux|imp\w*)[\W_]*$", re.IGNORECASE)
_UNIT_KEY = r"(?<![a-z])units?|\bbirim|\b(?:data|values|samples|signals?|eeg)(?: are| is)? in"
_UNITS = (
    rf"(?:{_UNIT_KEY})[\s:=,;\"'(\[]{{1,8}}([\w?]+)",
    # Further from its key, a unit must be unmistakable, and be no part of a range or a gain.
    rf"(?:{_UNIT_KEY}|\b(?:data|values|samples|eeg)\b)[^\d\n]{{0,30}}?"
    r"\b([numµμ]v|(?:nano|micro|milli)volts?)\b(?![/^]| per)",
)
_NAMES_KEY = r"labels|columns|channels|electrodes|(?:ch|channel|column)[ _]?(?:names|labels|order)"
_STATEMENT = re.compile(rf"[#%\s]*({_NAMES_KEY}|title|units?|sampling|rate|{_RATE_KEY})\s*[:=]", re.IGNORECASE)


@dataclass(frozen=True)
class Stated:
    rate_hz: float | None = None
    microvolts: float | None = None
    names: tuple[str, ...] = ()  # of every column, or of the EEG channels alone


def is_statement(cell: str) -> bool:
    """Such as `sampling:128`, which no column is named."""
    return _STATEMENT.match(cell) is not None


def names_a_rate(label: str) -> bool:
    """Of a column or a variable."""
    return re.fullmatch(r"(fs|sr|s ?rate|s ?freq|f ?sample|samp\w* ?(rate|freq\w*))( hz)?", folded(label)) is not None


def info_beside(path: Path) -> str:
    """Neuroelectrics' programs describe a table in a file of the same name."""
    found = next(filter(Path.is_file, (path.with_suffix(".info"), path.with_suffix(".INFO"))), None)
    return read_text(found, "description of a recording", MAX_INFO_BYTES) if found else ""


def stated_in(text: str) -> Stated:
    rate_hz = next((_rate_hz(found[1], bool(found[2])) for found in _about_eeg(_RATES, text)), None)
    rate_hz = rate_hz or next((_per_second(found[1], found[2]) for found in _about_eeg((_INTERVAL,), text)), None)
    # One "emotiv" is a microvolt, by its maker's manual.
    units = (re.sub("(?i)^emot[iİ]v$", "uV", found[1]) for found in _about_eeg(_UNITS, text))
    return Stated(rate_hz, next(filter(None, map(microvolts_per, units)), None), _names(text))


def _rate_hz(number: str, is_kilo: bool) -> float:
    # No EEG is sampled under 30 times a second, so 1,024 and 1.024 have a mark between the thousands.
    is_thousands = is_kilo or re.fullmatch(r"[12]?\d[.,]\d{3}", number)
    return round(float(number.replace(",", ".")) * (1000 if is_thousands else 1), 9)


def _per_second(interval: str, prefix: str) -> float | None:
    interval_s = float(interval.replace(",", ".")) * {"": 1, "m": 1e-3}.get(prefix.lower(), 1e-6)
    # An interval is often rounded, as 3.906 ms is for 256 Hz.
    return nominal_hz(1 / interval_s) if interval_s > 1e-9 else None


def _about_eeg(patterns: tuple[str, ...], text: str) -> list[re.Match[str]]:
    found = (each for pattern in patterns for each in re.finditer(pattern, text, re.IGNORECASE))
    return [each for each in found if not _OF_SOMETHING_ELSE.search(text[max(0, each.start() - 20) : each.start()])]


def _names(text: str) -> tuple[str, ...]:
    """From lines such as `Channel 1: Fp1`, or from a list such as `labels:AF3 F7 F3` that ends at the next key."""
    # Neuroelectrics may give each channel several lines.
    text = re.sub(r"(?i)(?<=\d:)\s{1,20}position:", "", text)
    lines = re.findall(r"^[ \t#%\"]{0,9}(?:channel|ch) ?(\d{1,4}) ?[:=][ \t]*([^\n,;\t\"]*)", text, re.I | re.M)
    if numbered := {int(number): name.strip() for number, name in reversed(lines)}:
        return tuple(numbered.get(number, "") for number in range(min(1, *numbered), max(numbered) + 1))
    for listed in re.findall(rf"\b(?:{_NAMES_KEY})[\"']{{0,2}} ?[:=]( ?\[.*?\]|.*)", text, re.IGNORECASE):
        listed = re.split(r"(?<!\w)\w+ ?[:=]", listed)[0].strip(" \t,;\"'[]")
        names = [name.strip(" \"'") for name in re.split(r"[,;\t]" if re.search(r"[,;\t]", listed) else " ", listed)]
        if (names := list(filter(None, names))) and not is_number(names[0]):
            return tuple(names)
    return ()
