"""A protocol: the task, its texts, and the conditions to compare."""

import re
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from bci_online.errors import InputError, suggest
from bci_online.settings.reading import fold, read_yaml, validate
from bci_online.settings.sections import Section, Settings
from devices.speller.alphabet import as_typed
from devices.speller.settings import LayoutName

FOLDER = Path(__file__).parent / "protocols"
MOST_CHARACTERS = 80  # of one text, so that it fits the screen
MOST_PARTS = 200
# A protocol may come from someone else, so it names no headset, robot or folder, and leaves the switch alone.
SECTIONS = ("decoder", "speller", "channels", "screen")

TaskName = Literal["copy", "route", "cued"]
Window = Annotated[float, Field(ge=0.1, le=60)]

_TASKS_OF = {
    "texts": ("copy",),
    "minutes": ("copy",),
    "forced": ("copy", "route"),
    "give_up": ("copy", "route"),
    "trials": ("cued",),
    "trial_s": ("cued",),
}


class Treatment(Section):
    """One condition of an experiment. No layout or decoder means the person's own, and no window means self-paced."""

    layout: LayoutName | None = None
    decoder: str | None = None
    window_s: Window | None = None

    def __str__(self) -> str:
        pace = f"{self.window_s:g} s" if self.window_s else "self-paced"
        return ", ".join(filter(None, (self.layout, self.decoder, pace)))


class Factors(Section):
    """Lists of levels, which stand for all their combinations."""

    layout: tuple[LayoutName, ...] = ()
    decoder: tuple[str, ...] = ()
    window_s: tuple[Window, ...] = ()

    def crossed(self, levels: Mapping[str, Any]) -> list[Treatment]:
        """A treatment for each combination. `levels` come from the flags, and replace these lists."""
        own = validate(Factors, levels, "the flags", self.model_dump())
        decoders = tuple(name.strip().lower() for name in own.decoder)
        combined = product(own.layout or [None], decoders or [None], own.window_s or [None])
        return [Treatment(layout=layout, decoder=name, window_s=window_s) for layout, name, window_s in combined]


class Experiment(Section):
    """A protocol file's contents. docs/experiments.md explains each key."""

    name: str
    task: TaskName
    texts: tuple[str, ...] = ()
    conditions: tuple[Treatment, ...]
    forced: bool = False
    minutes: float | None = Field(default=None, gt=0, le=120)
    give_up: float = Field(default=4, ge=1, le=100)
    trials: int = Field(default=10, ge=1, le=1000)
    trial_s: float = Field(default=5, ge=0.5, le=60)
    repeats: int = Field(default=1, ge=1, le=MOST_PARTS)
    break_s: float = Field(default=30, ge=0, le=3600)
    order: Literal["counterbalanced", "fixed"] = "counterbalanced"
    settings: dict[str, Any] = Field(default_factory=dict)

    def applied(self, settings: Settings, condition: Treatment) -> Settings:
        """The person's settings, under the protocol's own and the condition's."""
        origin = f'the protocol "{self.name}"'
        settings = settings.changed(self.settings, f'"settings" of {origin}')
        changes = {
            "decoder": {"name": condition.decoder or settings.decoder.name, "window_s": condition.window_s},
            "speller": {"layout": condition.layout or settings.speller.layout},
            "robot": {"turn_deg": 90},  # the route has right angles
        }
        return settings.changed(changes, origin)


def shipped() -> list[str]:
    """The names of the protocols that come with the program."""
    return sorted(path.stem for path in FOLDER.glob("*.yaml"))


def load_protocol(
    name: str, settings: Settings, levels: Mapping[str, Any] | None = None, repeats: int | None = None
) -> Experiment:
    """A shipped protocol by its name, or the user's own by its path. `levels` replace those of its conditions."""
    path, origin = _path_of(name), f'the protocol "{name}"'
    content = _keys(read_yaml(path, "protocol"), origin)
    if unknown := [key for key in content if key not in Experiment.model_fields]:
        hint = 'Indent it under "conditions:".' if unknown[0] in Factors.model_fields else ""
        raise InputError(
            f'Unknown key "{unknown[0]}" in {origin}. {hint or suggest(unknown[0], Experiment.model_fields)}'
        )
    conditions = _conditions(content.pop("conditions", {}), levels or {}, origin)
    own = _own_settings(content.pop("settings", {}), origin)
    language = settings.changed(own, f'"settings" of {origin}').speller.language
    if isinstance(texts := content.get("texts"), dict):
        if language not in (by_language := _keys(texts, origin)):
            raise InputError(f'There are no texts under "{language}:" in {origin}. Add some, or change --language.')
        content["texts"] = by_language[language]
    base = {"name": path.stem, "conditions": conditions, "settings": own}
    protocol = validate(Experiment, content, origin, base)
    for key, tasks in _TASKS_OF.items():
        if key in content and protocol.task not in tasks:
            raise InputError(f'In {origin}, "{key}" means nothing to the task "{protocol.task}". Take it out.')
    changes = {"texts": [as_typed(text, language) for text in protocol.texts], "repeats": repeats or protocol.repeats}
    protocol = validate(Experiment, changes, "the flags", dict(protocol))
    if fault := _fault_in(protocol):
        raise InputError(f"In {origin}, {fault}.")
    return protocol


def _path_of(name: str) -> Path:
    if name.lower() in shipped():
        return FOLDER / f"{name.lower()}.yaml"
    path = Path(name).expanduser() if name.startswith("~/") else Path(name)
    if not (path.suffix or path.is_file()):
        raise InputError(f'"{name}" is not a protocol or a .yaml file. {suggest(name, shipped())}')
    return path


def _keys(content: Mapping[str, Any], origin: str) -> dict[str, Any]:
    """In one spelling, and without those that are left empty."""
    if len({fold(key) for key in content}) < len(content):
        raise InputError(f"A key of {origin} is there twice, in two spellings. Keep one of the two.")
    return {fold(key): value for key, value in content.items() if value is not None}


def _conditions(written: Any, levels: Mapping[str, Any], origin: str) -> tuple[Treatment, ...]:
    conditions: list[Treatment] = []
    for group in written if isinstance(written, list) else [written]:
        if not isinstance(group, dict):
            raise InputError(f'In {origin}, "conditions" needs lines such as "window_s: [3, 2]" indented under it.')
        group = _keys(group, origin)
        if isinstance(windows := group.get("window_s"), str) and re.fullmatch(r"[1-9]\d*,\d+", windows):
            raise InputError(
                f'In {origin}, "window_s: {windows}" may be one window or two. '
                f"Write {windows.replace(',', '.')} or [{windows.replace(',', ', ')}]."
            )
        conditions += validate(Factors, group, f'"conditions" of {origin}').crossed(levels)
    return tuple(dict.fromkeys(conditions))


def _own_settings(written: Any, origin: str) -> dict[str, Any]:
    sections = _keys(written, origin) if isinstance(written, dict) else {str(written): None}
    for section, keys in sections.items():
        if section not in SECTIONS:
            raise InputError(
                f'In {origin}, "settings" may hold only the sections {", ".join(SECTIONS)}. '
                f'Give "{section}" with --config.'
            )
        if section == "decoder" and isinstance(keys, dict) and "window_s" in map(fold, keys):
            raise InputError(f'In {origin}, "window_s" belongs under "conditions:", not under "settings:".')
    return sections


def _fault_in(protocol: Experiment) -> str | None:
    task, conditions = protocol.task, protocol.conditions
    windows_s = [condition.window_s for condition in conditions]
    if not conditions:
        return '"conditions" is an empty list. Take it out, or add one'
    if task == "copy" and not (protocol.texts and all(protocol.texts)):
        return 'a text to copy is missing. Write them as in "texts: [ANNE, BABA]"'
    if long := [text for text in protocol.texts if len(text) > MOST_CHARACTERS]:
        return f'the text "{long[0][:20]}…" has over {MOST_CHARACTERS} characters. Split it'
    if task != "copy" and any(condition.layout for condition in conditions):
        return f'the task "{task}" has no layout. Leave it out'
    if protocol.forced and None in windows_s:
        return 'a forced choice needs a window. Give every condition a "window_s", or take "forced" out'
    if task == "cued" and any(window_s and window_s > protocol.trial_s for window_s in windows_s):
        return f'a window is longer than a trial of {protocol.trial_s:g} s. Shorten it, or raise "trial_s"'
    if task != "cued" and len(conditions) * protocol.repeats > MOST_PARTS:
        return f"the conditions and repeats make over {MOST_PARTS} parts. Use fewer"
    return None
