"""The order of a person's parts, and which of them their recordings already hold."""

import os
import re
import zlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from bci_online.decoding.catalogue import decoder_named
from bci_online.errors import InputError
from bci_online.recording.formats.run import read_start
from bci_online.recording.read import read_recording
from bci_online.settings.sections import Settings
from calibration.experiments.protocol import Experiment, Treatment
from calibration.experiments.records import Attempt, Part, Recorded, recorded

# Changing these between two sittings adds parts or reorders them, and leaves the finished ones what they were.
_MAY_CHANGE = {"conditions", "repeats", "break_s", "order"}


def balanced_orders(n: int) -> list[list[int]]:
    """Williams's Latin square: each condition comes equally often in each place, and after each other one."""
    first = [(place + 1) // 2 if place % 2 else -(place // 2) % n for place in range(n)]
    orders = [[(condition + shift) % n for condition in first] for shift in range(n)]
    return orders + [order[::-1] for order in orders] if n % 2 and n > 1 else orders


def order_for(person: str, taken: Iterable[int], n_orders: int) -> int:
    """The order that the fewest people have had. Of several, it is the one that the person's name points to."""
    digits = re.search(r"\d+", person)
    named = int(digits[0]) - 1 if digits else zlib.crc32(person.encode())
    uses = Counter(order % n_orders for order in taken)
    return min(range(n_orders), key=lambda order: (uses[order], (order - named) % n_orders))


@dataclass(frozen=True)
class Schedule:
    """One person's way through a protocol, whose recordings are in `folder`."""

    protocol: Experiment
    person: str
    simulated: bool
    folder: Path
    parts: tuple[Part, ...]
    earlier: tuple[Recorded, ...]

    @property
    def todo(self) -> list[Part]:
        """The parts that are not finished."""
        return [part for part in self.parts if not self._finished(part)]

    @property
    def begun(self) -> bool:
        """Whether any of these parts has a recording."""
        return any(self._files(part) for part in self.parts)

    def attempts(self, part: Part) -> list[Attempt]:
        """Those that are finished."""
        return [attempt for file in self._files(part) for attempt in file.attempts]

    def cues(self, part: Part) -> int:
        """How many cued trials are finished."""
        return sum(file.cues for file in self._files(part))

    def new_path(self, part: Part) -> Path:
        """A name for its recording that no file has yet."""
        words = [self.person, re.sub(r"[^\w-]+", "-", self.protocol.name), *(["simulated"] if self.simulated else [])]
        stem = f"{'_'.join(words)}_{part.number:02}"
        paths = (self.folder / f"{stem}{f'_{again}' if again > 1 else ''}.xdf" for again in count(1))
        return next(path for path in paths if not os.path.lexists(path))

    def _finished(self, part: Part) -> bool:
        if self.protocol.task == "cued":
            return any(self.cues(part) >= self.protocol.trials * file.targets for file in self._files(part))
        return next_goal(self.protocol, self.attempts(part)) is None

    def _files(self, part: Part) -> list[Recorded]:
        return [f for f in self.earlier if (f.part.condition, f.part.repeat) == (part.condition, part.repeat)]


def seconds_left(protocol: Experiment, attempts: list[Attempt]) -> float:
    """Of a part's time, which has no end unless the protocol gives `minutes`."""
    return 60 * (protocol.minutes or float("inf")) - sum(attempt.seconds for attempt in attempts)


def next_goal(protocol: Experiment, attempts: list[Attempt]) -> str | None:
    """The text that follows these attempts, or "route". A timed part goes round its texts until the time is up."""
    goals = protocol.texts or ("route",)
    over = seconds_left(protocol, attempts) <= 0 if protocol.minutes else len(attempts) >= len(goals)
    return None if over else goals[len(attempts) % len(goals)]


def schedule(protocol: Experiment, settings: Settings, person: str, simulated: bool, folder: Path) -> Schedule:
    """`settings` are the person's own, and fill in what a condition leaves open."""
    orders_taken, own = {}, []
    for path in sorted(folder.glob("*.xdf")):
        start = read_start(path)
        if not (start and start.experiment and start.is_simulated == simulated):
            continue
        if start.experiment.get("protocol", {}).get("name") == protocol.name:
            orders_taken[start.person] = int(start.experiment.get("order", 0))
            if start.person == person and (file := recorded(path, read_recording(path))):
                _require_same(protocol, file)
                own.append(file)
    conditions = _conditions(protocol, settings)
    orders = balanced_orders(len(conditions)) if protocol.order == "counterbalanced" else [[*range(len(conditions))]]
    order = orders_taken[person] if own else order_for(person, orders_taken.values(), len(orders))
    # Each repeat takes the next order, so that one person's repeats are balanced too.
    sequence = [(repeat, at) for repeat in range(protocol.repeats) for at in orders[(order + repeat) % len(orders)]]
    parts = tuple(
        Part(protocol=protocol, condition=conditions[at], repeat=repeat + 1, number=number, order=order)
        for number, (repeat, at) in enumerate(sequence, start=1)
    )
    return Schedule(protocol, person, simulated, folder, parts, tuple(own))


def _conditions(protocol: Experiment, settings: Settings) -> list[Treatment]:
    conditions = []
    for condition in protocol.conditions:
        applied = protocol.applied(settings, condition)
        if (decoder := applied.decoder.name.lower()) != "study":
            decoder_named(decoder)
        layout = applied.speller.layout if protocol.task == "copy" else None
        conditions.append(Treatment(layout=layout, decoder=decoder, window_s=condition.window_s))
    # Cued trials are recorded once, and decoded afterwards in every way.
    return [Treatment()] if protocol.task == "cued" else list(dict.fromkeys(conditions))


def _require_same(protocol: Experiment, file: Recorded) -> None:
    for key, value in protocol:
        if key not in _MAY_CHANGE and value != getattr(file.part.protocol, key):
            raise InputError(
                f'{file.person} began "{protocol.name}" with other "{key}", as "{file.path}" shows. '
                "To resume, use the same protocol and language. To start afresh, give another --output."
            )
