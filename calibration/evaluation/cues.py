"""What a recording's annotations say that the person was looking at."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from bci_online.decoding.targets import find_target, same_phase
from bci_online.errors import InputError
from bci_online.recording.recording import Recording

FIND = "find "  # begins a marker such as `find 7.5Hz`: the person searches a page for that box, so it is no trial


@dataclass(frozen=True)
class Cue:
    onset_s: float
    duration_s: float
    frequency_hz: float | None  # None is rest
    phase: float | None = None  # of its flicker at the onset, in cycles, where the cue says

    @property
    def end_s(self) -> float:
        return self.onset_s + self.duration_s


def marker_code(text: str) -> str:
    """One spelling of a marker: `1`, `1.0` and BrainVision's `Stimulus/S  1` are the same."""
    text = text.strip().lower()
    number = re.fullmatch(r"(?:stimulus/)?(?:s\s*)?(\d+)(?:\.0*)?", text)
    return str(int(number[1])) if number else text


def event_pairs(text: str | None) -> list[str]:
    """The `marker=meaning` pairs of --events. A comma inside a meaning is a decimal one."""
    return re.split(r"[,;](?=[^,;=]*=)", text) if text else []


def cued_hz(code: str) -> float | None:
    """The frequency of a marker such as `13hz`, `7,5 hz` or `8.6hz 0.67pi`."""
    return _flicker_in(code)[0]


def _flicker_in(code: str) -> tuple[float | None, float | None]:
    """The frequency, and the phase in cycles."""
    if not (found := re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*hz(?:[\s,;]*(-?\d+(?:[.,]\d+)?|)\s*(?:pi|π))?", code)):
        return None, None
    half_turns = None if found[2] is None else float(found[2].replace(",", ".") or 1)
    return float(found[1].replace(",", ".")), None if half_turns is None else half_turns / 2


def _phases_at(frequency_hz: float, cues: Iterable[Cue]) -> list[float]:
    """The different phases that the cues state for this frequency, from low to high."""
    phases: list[float] = []
    for cue in cues:
        stated = cue.frequency_hz and find_target(cue.frequency_hz, [frequency_hz]) is not None
        if stated and cue.phase is not None and not any(same_phase(cue.phase, each) for each in phases):
            phases.append(cue.phase % 1)
    return sorted(phases)


def cued_phases(cues: Sequence[Cue], targets_hz: Sequence[float]) -> tuple[float, ...]:
    """The phase of each target, by its cues; zero where none says. Targets of one frequency take its phases in turn."""
    left = {hz: _phases_at(hz, cues) for hz in targets_hz}
    return tuple(left[hz].pop(0) if left[hz] else 0.0 for hz in targets_hz)


def at_each_phase(targets_hz: Iterable[float], cues: Sequence[Cue]) -> tuple[float, ...]:
    """These frequencies, each once for every phase that it is cued at."""
    return tuple(hz for hz in dict.fromkeys(targets_hz) for _ in _phases_at(hz, cues) or [0.0])


def target_of(cue: Cue, targets_hz: Sequence[float], phases: Sequence[float]) -> int | None:
    """The target at the cue's frequency. Of several, it is the one at the cue's phase."""
    if cue.frequency_hz is None or (first := find_target(cue.frequency_hz, targets_hz)) is None:
        return None
    alike = (target for target, hz in enumerate(targets_hz) if hz == targets_hz[first])
    return next((target for target in alike if same_phase(phases[target], cue.phase or 0.0)), first)


def parse_codes(text: str | None) -> dict[str, str]:
    """`1=30,2=7,5,9=rest` as the cue that each marker stands for."""
    codes = {}
    for pair in event_pairs(text):
        found = re.fullmatch(r"([^=]+)=\s*(?:(rest)|(\d+(?:[.,]\d+)?)\s*(?:hz)?)\s*", pair, re.IGNORECASE)
        if not found:
            raise InputError(f'--events has "{pair}". Give each marker a frequency or rest, as in 1=30,2=20,9=rest')
        codes[marker_code(found[1])] = "rest" if found[2] else f"{found[3]}hz"
    return codes


def read_cues(recording: Recording, codes: Mapping[str, str] | None = None, trial_s: float | None = None) -> list[Cue]:
    """The cues in order of time, cut to the recording's end. `trial_s` is the length of those that have none."""
    cues = []
    for annotation in sorted(recording.annotations, key=lambda annotation: annotation.onset_s):
        code = marker_code(annotation.text)
        code = (codes or {}).get(code, code)
        if (cued_hz(code) is None and code != "rest") or not 0 <= annotation.onset_s < recording.duration_s:
            continue
        duration_s = min(annotation.duration_s or trial_s or 0, recording.duration_s - annotation.onset_s)
        cues.append(Cue(annotation.onset_s, duration_s, *_flicker_in(code)))
    return cues


def require_cues(recording: Recording, cues: list[Cue], name: str, *, lengths: bool) -> None:
    if not cues:
        markers = list(dict.fromkeys(annotation.text for annotation in recording.annotations))
        seen = f"Its markers: {', '.join(markers[:12])}. Map them, as in --events 1=30,2=20,9=rest"
        raise InputError(f'"{name}" has no cues such as 13Hz or rest. {seen if markers else "Try `replay` instead."}')
    if lengths and not all(cue.duration_s for cue in cues):
        raise InputError(f'The markers of "{name}" have no length. Give the seconds of a trial with --trial.')


def cued_targets(cues: Iterable[Cue]) -> tuple[float, ...]:
    """From low to high. Cues that differ only in phase are different targets."""
    cues, targets = list(cues), list[float]()
    for cue in cues:
        if cue.frequency_hz is not None and find_target(cue.frequency_hz, targets) is None:
            targets.append(cue.frequency_hz)
    return at_each_phase(sorted(targets), cues)
