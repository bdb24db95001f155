"""Which frequencies a monitor can show, which get in each other's way, and which are the most dangerous."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from stimuli.errors import ScreenInputError
from translation import N_, _

RISKIEST_HZ = (15.0, 25.0)  # for photosensitive seizures
_HARMONICS = {1: "", 2: N_("twice "), 3: N_("three times ")}  # higher ones carry little of a response
_APART_HZ = 0.15
_MAINS_NOTCH_HZ = 1.0


def riskiest(targets_hz: Iterable[float]) -> list[float]:
    return [target for target in targets_hz if RISKIEST_HZ[0] <= target <= RISKIEST_HZ[1]]


def widespread(targets_hz: Sequence[float]) -> bool:
    """Whether these are the boxes of a keyboard, which cover much more of the screen than six do."""
    return len(targets_hz) > 12


def refuse_unshowable(targets_hz: Iterable[float], refresh_hz: float) -> None:
    # Just under half the refresh rate, a target beats with its mirror image and fades out for seconds at a time.
    limit_hz = refresh_hz / 2 - 0.5
    if refused := [target for target in targets_hz if not 0 < target <= limit_hz]:
        raise ScreenInputError(
            _(
                "A screen that refreshes at {0:.2f} Hz cannot show {1} Hz. Choose targets under {2:.1f} Hz "
                "(--targets), or a faster monitor.",
                refresh_hz,
                listed(refused),
                limit_hz,
            )
        )


def collisions(targets_hz: Sequence[float], mains_hz: float) -> list[str]:
    """A sentence for each target that lies on another, on its harmonic or on the mains.

    Two targets that merely share a harmonic, as 6.67 and 10 Hz share 20 Hz, still differ in their fundamentals.
    """
    found = [
        _(
            "The target {0:g} Hz is too near {1}{2:g} Hz, so a look at one can select the other. Move one of "
            "them by 0.3 Hz or more.",
            high,
            _(times),
            low,
        )
        for low, high in combinations(sorted(targets_hz), 2)
        for harmonic, times in _HARMONICS.items()
        if abs(high - harmonic * low) < _APART_HZ
    ]
    return found + [
        _(
            "The {0:g} Hz mains is too near {1}the target {2:g} Hz, and hides that part of the response. "
            "Choose another frequency.",
            mains_hz,
            _(times),
            target,
        )
        for target in targets_hz
        for harmonic, times in _HARMONICS.items()
        if abs(mains_hz - harmonic * target) < _MAINS_NOTCH_HZ
    ]


def listed(frequencies_hz: Iterable[float]) -> str:
    return ", ".join(f"{frequency:g}" for frequency in frequencies_hz)
