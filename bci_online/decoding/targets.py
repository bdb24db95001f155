"""Sets of targets. A target is a frequency and a phase, so a set may list one frequency several times."""

from collections.abc import Sequence

from bci_online.errors import InputError
from translation import _

SAME_HZ = 0.01 + 1e-9
SAME_PHASE = 0.01  # in cycles; cues round their phases
PHASE_STEP = 0.35


def find_target(frequency_hz: float, targets_hz: Sequence[float]) -> int | None:
    return next((index for index, target in enumerate(targets_hz) if abs(target - frequency_hz) <= SAME_HZ), None)


def same_phase(one: float, other: float) -> bool:
    return abs((one - other + 0.5) % 1 - 0.5) <= SAME_PHASE


def repeated(targets_hz: Sequence[float]) -> list[float]:
    """The targets whose frequency an earlier one has too."""
    return [target for index, target in enumerate(targets_hz) if find_target(target, targets_hz) != index]


def require_distinct(targets_hz: Sequence[float]) -> None:
    """For targets that a user lists: only cues can give one frequency several phases."""
    if twice := repeated(targets_hz):
        raise InputError(_("The target {:g} Hz is given twice. Give each box a frequency of its own.", twice[0]))


def covers(known_hz: Sequence[float], wanted_hz: Sequence[float]) -> bool:
    return all(find_target(target, known_hz) is not None for target in wanted_hz)


def phases_for(targets_hz: Sequence[float]) -> tuple[float, ...]:
    """Each target's phase, in cycles. Neighbouring frequencies get distant phases, at the second harmonic too."""
    return tuple(round(PHASE_STEP * sorted(targets_hz).index(target) % 1, 6) for target in targets_hz)


def listed(targets_hz: Sequence[float]) -> str:
    return ", ".join(f"{round(target, 2):g}" for target in targets_hz)


def check_targets(targets_hz: Sequence[float], rate_hz: float) -> None:
    if not targets_hz:
        raise InputError(_("There are no targets. Give their frequencies, as in --targets 7.5,8.57,10"))
    require_distinct(list(dict.fromkeys(targets_hz)))  # the very same frequency stands for its several phases
    for target in targets_hz:
        if target >= rate_hz / 2:
            raise InputError(
                _(
                    "The target {0:g} Hz is too high for EEG sampled at {1:g} Hz. Choose targets under {2:g} Hz, or "
                    "sample faster.",
                    target,
                    rate_hz,
                    rate_hz / 2,
                )
            )
