"""Which channels are EEG: by name, type and unit, and in a file by their values too. One rule serves both."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bci_online.signals.channels import canonical, is_ten_twenty, microvolts_per_lsl
from bci_online.signals.counters import LEARNING_PACKETS, learn_numbering

Role = Literal["eeg", "time", "counter", "marker", "other"]

UNICORN_NAMES = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
MIN_ROWS = 20  # fewer values show nothing
LIVELY_ROWS = 8  # a working electrode changes on this many rows running, somewhere; a marker never does
MARKER_SHARE = 0.1  # of the rows, at most, on which a column of markers changes

_NOUNS = {"time": "a clock", "counter": "a counter", "marker": "a marker", "other": "not EEG"}
_BY_LABEL: dict[Role, str] = {
    "time": r"(lsl |unix )?(time ?(stamps?)?|t|zaman|s[uü]re|seconds?|secs?|saniye|date ?time)s?"
    r"( (m?s|sec|sn)|: ?[\d ,]+hz)?",
    "marker": r"(hardware ?)?(marker|event|trigger|trig|trg|stim|label|annotation|cue|etiket|olay|işaret)s?"
    r" ?(channel|hardware|index|id|code|type|value( ?int)?|stream|\d+)?|status|sti ?\d+",
    "counter": r"(sample|packet|package|örnek)s? ?(index|num|number|no|count|counter)?|index|counter|n",
    "other": r"[agmq][xyz]|qw|dt|hr|(mot|pm|fe|mc) .*|(sampl\w+ ?|s)(rate|freq\w*).*|fs"
    r"|(gaze|mouse|cursor) ?[xy]|audio",
}
# One word of a longer name is enough, as in CQ.AF3, Alpha_TP9 and ADC_Sequence.
_BY_WORD: dict[Role, str] = {
    "other": r"acc|accel\w*|gyro\w*|mag|magnet\w*|quat\w*|motion|batter\w*|valid\w*|ppg|temp|temperature|analog|digital"
    r"|other|not used|unnamed|date|duration|offset|interpolat\w*|(raw)?cq|eq|hsi|quality|contact|imp|impedance\w*|rssi"
    r"|pow|power|psd|delta|theta|alpha|beta|gamma|attention|meditation|status|\w*flags?|sync|\w*buffer\w*"
    r"|roll|pitch|yaw|gsr|eda|heart ?rate|bpm|sp ?o2|photo\w+|lux|latency|snr|poor|strength"
    r"|high bit|saturat\w+|pupil|respiration",
    "marker": r"markers?|events?|triggers?|labels?|class|targets?|stim|stimulus|condition|freq|frequency|frekans",
    "time": r"time\w*|\w*timestamps?|clock|epochs?|millis|micros",
    "counter": r"counter|count|sequence|seq|index|idx",
}
# A type that is none of these, such as "signal", says nothing against EEG.
_BY_TYPE: dict[Role, str] = {
    "marker": r"marker|event|trig|trg|stim",
    "counter": r"count",
    "other": r"misc|aux|eog|ecg|ekg|emg|meg|acc|gyro|time|battery|resp|temp|gsr|eda|ppg|imp|control",
}
_AMPLIFIER_INPUT = re.compile(
    r"((eeg|exg|raw|ch|chan|channel|kanal|electrode|elektrot) ?)+\d*|[am][12]|le|re|.*\b(aux|ref|ear|mastoid)\d*\b.*"
)


@dataclass(frozen=True)
class Described:
    """One channel of a stream, or one column of a file."""

    label: str
    role: Role
    microvolts: float | None = None  # in its unit
    factor: float = 1.0  # units in one step of its samples
    why: str = ""  # it is not EEG, in words for the user
    guessed: bool = False  # from its values or from one word of its name

    def found(self, role: Role, evidence: str, *, guessed: bool = False) -> "Described":
        why = "" if role == "eeg" else f"{_NOUNS[role]}, {evidence}"
        return replace(self, role=role, why=why, guessed=guessed and role != "eeg")


def folded(label: str) -> str:
    plain = label.replace("İ", "i").lower().replace("ı", "i")
    return re.sub(r"[\s_()\[\].#-]+", " ", plain).strip()


def by_name(label: str, kind: str = "", microvolts: float | None = None) -> Described:
    """By a channel's name, and then by its stated type: some programs type every channel as EEG."""
    channel, name = Described(label, "eeg", microvolts), folded(label).removeprefix("eeg ")
    words = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))
    for role, pattern in _BY_LABEL.items():
        if re.fullmatch(pattern, name):
            return channel.found(role, "by its name")
    typed = next((role for role, pattern in _BY_TYPE.items() if re.match(pattern, kind, re.IGNORECASE)), None)
    if typed:
        return channel.found(typed, "by its type")
    if re.fullmatch(rf"({_BY_WORD['marker']}|trig) (flag|status|sync)", words):
        return channel.found("marker", "by its name", guessed=True)
    for role, pattern in _BY_WORD.items():
        # `O1-Trigger` may be an electrode's name for all we know, but `O1-Alpha` is its band power.
        if re.search(rf"\b({pattern})([xyz]|\d*)\b", words) and (role == "other" or not is_ten_twenty(label)):
            return channel.found(role, "by its name", guessed=role != "other")
    return channel


def by_names(labels: Sequence[str], kinds: Sequence[str], scales: Sequence[float | None]) -> list[Described]:
    """Each by its own name and type, and then by the company that it keeps."""
    channels = [by_name(*each) for each in zip(labels, kinds, scales, strict=True)]
    electrodes = {canonical(label) for label in labels if is_ten_twenty(label)}
    axes = [re.fullmatch(r"[xyz]( value| axis)?", folded(label)) is not None for label in labels]
    for row, channel in enumerate(channels):
        about = electrodes.intersection(map(canonical, folded(channel.label).split()))
        if channel.role == "eeg" and about and not is_ten_twenty(channel.label):
            channels[row] = channel.found("other", "as its name derives it from another channel", guessed=True)
        # Alone, `x` or `y` may be anything.
        elif axes[row] and sum(axes) > 1 and electrodes:
            channels[row] = channel.found("other", "as it is named as an axis", guessed=True)
    # Beside channels that are typed as EEG, or are in volts, one that says otherwise is some sensor.
    for evidence, fits in (
        ("by its type", [kind.lower() in ("", "eeg", "exg") for kind in kinds]),
        ("as it is not in volts", [bool(scale) for scale in scales]),
    ):
        pairs = list(zip(channels, fits, strict=True))
        if any(fit and channel.role == "eeg" for channel, fit in pairs):
            channels = [c.found("other", evidence) if c.role == "eeg" and not fit else c for c, fit in pairs]
    return channels


def names_an_electrode(label: str) -> bool:
    """`Oz`, `ch3` and `Right AUX` do, however dead the signal."""
    return is_ten_twenty(label) or _AMPLIFIER_INPUT.fullmatch(folded(label)) is not None


def by_values(channels: Sequence[Described], values: Mapping[int, np.ndarray]) -> list[Described]:
    """Settles the columns whose names leave room for doubt. `values` has those that were read, by their place."""
    judged = list(channels)
    values = {place: row for place, row in values.items() if len(row) >= MIN_ROWS}
    for place, row in values.items():
        channel = channels[place]
        if channel.guessed and channel.role in ("time", "counter"):
            judged[place] = channel.found(_ramp(row) or "other", "by its name and values", guessed=True)
        elif channel.role == "eeg" and not is_ten_twenty(channel.label) and (role := _ramp(row)):
            # A loose electrode can drift one way for long, but not by whole steps.
            is_voltage = channel.microvolts or names_an_electrode(channel.label)
            if not is_voltage or _is_whole(row) or is_unix(row):
                judged[place] = channel.found(role, "by its values", guessed=True)
    signals = {place: row for place, row in values.items() if judged[place].role == "eeg"}
    working = [place for place, row in signals.items() if _keeps_changing(row) and not _is_flag(row)]
    doubtful = [place for place in signals if place not in working and not names_an_electrode(channels[place].label)]
    if working and doubtful:
        eeg = np.array([np.nanpercentile(values[place], [0, 50, 100]) for place in working])
        all_named = all(names_an_electrode(channels[place].label) for place in working)
        for place in doubtful:
            role, evidence = _stepped(channels[place], values[place], eeg, all_named)
            judged[place] = channels[place].found(role, evidence, guessed=True)
    unnamed = {place for place in signals if not (names_an_electrode(judged[place].label) or judged[place].microvolts)}
    for place in _accelerometer({place: values[place] for place in working}, unnamed):
        judged[place] = channels[place].found("other", "as it and its neighbours measure gravity", guessed=True)
    return judged


def is_unix(values: np.ndarray) -> bool:
    """Whether these are times since 1970, in seconds or in milli-, micro- or nanoseconds."""
    known = values[np.isfinite(values)]
    return known.size > 0 and any(1e9 <= np.median(known) / 1000**power < 3e9 for power in range(4))


def _ramp(values: np.ndarray) -> Role | None:
    """What a column is that nearly always moves one way; None for any other."""
    known = values[np.isfinite(values)]
    steps = np.diff(known)
    moves = steps[steps != 0]
    rising = float((moves > 0).mean()) if moves.size else 1.0
    # A spreadsheet may have rounded a clock until it stands still.
    if rising >= 0.9 and is_unix(known):
        return "time"
    # An electrode that drifts into its rail stands still from then on.
    if moves.size < LEARNING_PACKETS or not steps[-max(1, len(steps) // 8) :].any():
        return None
    is_whole, is_frequent = _is_whole(known), moves.size > MARKER_SHARE * len(steps)
    if is_whole and rising == 1 and np.median(moves) == 1:
        return "counter" if is_frequent else "other"
    # Unlike a counter that starts again, a clock travels little further than it gets.
    is_steady = rising >= 0.9 and np.abs(moves).sum() < 3 * (known[-1] - known[0])
    if is_steady and np.median(moves) != 1 and moves.size > len(steps) / 100:
        return "time"
    if is_frequent and is_whole and (rising >= 0.9 or learn_numbering(known[:4096].round())):
        return "counter"
    return "other" if is_frequent and not 0.1 < rising < 0.9 else None


def _stepped(channel: Described, values: np.ndarray, eeg: np.ndarray, all_named: bool) -> tuple[Role, str]:
    """What a column is that never moves as EEG does. `eeg` has each working channel's least, middle and greatest."""
    levels = np.unique(values[np.isfinite(values)])
    is_numbered = re.fullmatch(r"|.*\d", channel.label) is not None
    if channel.microvolts and (is_numbered or len(levels) < 2 or not _is_whole(levels)):
        return "eeg", ""
    if not len(levels):
        return "other", "as it is empty"
    is_full = np.isfinite(values).mean() > 0.5
    if len(levels) == 1 and is_full:
        return "other" if all_named and not is_numbered else "eeg", "as it never changes"
    low, high, quarter = levels[0], levels[-1], np.ptp(levels) / 4
    is_whole = _is_whole(levels)
    are_codes = low >= -1 and (high < 2**16 if is_whole else high < 100 and (levels[levels % 1 != 0] > 1).all())
    # An amplifier's rails lie beyond all the EEG, and about as far on either side of it.
    is_between = low <= eeg.min() and eeg.max() <= high and low + quarter < np.median(eeg[:, 1]) < high - quarter
    is_beyond = max(-low, high) >= 0.99 * np.abs(eeg).max()
    is_pinned = len(levels) <= 3 or np.isin(values, (low, high)).mean() > 0.5
    if is_full and is_pinned and ((is_between and high != 1) or (is_beyond and not are_codes)):
        return "eeg", ""
    is_rare = np.count_nonzero(np.diff(np.nan_to_num(values))) <= MARKER_SHARE * len(values)
    return "marker" if is_rare and (are_codes or is_whole) else "other", "by its values"


def _accelerometer(working: Mapping[int, np.ndarray], unnamed: set[int]) -> range:
    """Three neighbours that add up to gravity, in g or in m/s², and that move on another scale than the rest."""
    starts = {place: np.nan_to_num(row[:4096]) for place, row in working.items()}
    sizes = {place: np.abs(np.diff(row)).mean() for place, row in starts.items()}
    for first in sorted(unnamed):
        three = range(first, first + 3)
        if len(starts) > 3 and all(place in unnamed and place in starts for place in three):
            length = np.median(np.linalg.norm([starts[place] for place in three], axis=0))
            if any(0.9 < length / gravity < 1.1 for gravity in (1, 9.81)):
                usual = np.median([size for place, size in sizes.items() if place not in three])
                if not any(usual / 20 <= sizes[place] <= usual * 20 for place in three):
                    return three
    return range(0)


def _keeps_changing(values: np.ndarray) -> bool:
    still = np.flatnonzero(~(np.abs(np.diff(values)) > 0))
    return bool(np.diff(still, prepend=-1, append=len(values) - 1).max() > LIVELY_ROWS)


def _is_flag(values: np.ndarray) -> bool:
    """A few small whole numbers, however often they change."""
    known = values[np.isfinite(values)]
    return bool(known.min() >= -1 and known.max() < 256 and _is_whole(known) and len(np.unique(known.round())) <= 6)


def _is_whole(values: np.ndarray) -> bool:
    # EDF's scaling leaves a little error. Samples in volts are all close to zero, and are not whole.
    error = np.abs(values - values.round())
    return not (error > 1e-6 * np.minimum(np.abs(values), 1000)).any()


def is_unicorn(stream_type: str, n_channels: int, rate_hz: float) -> bool:
    """The maker's sender describes none of its channels."""
    return (stream_type, n_channels, rate_hz) == ("Data", 17, 250)


def unicorn_channels() -> list[Described]:
    others = [*["Accelerometer"] * 3, *["Gyroscope"] * 3, "Battery", "Counter", "Validation"]
    return [by_name(label, microvolts=1.0) for label in (*UNICORN_NAMES, *others)]


def stream_channels(
    stream_type: str, n_channels: int, rate_hz: float, field: Callable[[int, str], str]
) -> list[Described]:
    """Of an LSL stream, live or in XDF. `field` gives a row's text for a key of its description, or else ""."""
    rows = range(n_channels)
    labels, kinds, units = ([field(row, key) for row in rows] for key in ("label", "type", "unit"))
    if is_unicorn(stream_type, n_channels, rate_hz) and not any(labels):
        return unicorn_channels()
    channels = by_names(labels, kinds, [microvolts_per_lsl(unit) for unit in units])
    return [replace(channels[row], factor=_factor(field(row, "scaling_factor"))) for row in rows]


def _factor(text: str) -> float:
    """A BrainAmp may send whole counts, and state the size of one."""
    number = text.replace(",", ".")
    return (float(number) if re.fullmatch(r"\d*\.?\d+(e[-+]?\d\d?)?", number, re.IGNORECASE) else 0) or 1.0
