"""Where on the scalp a response is expected. This starts as a guess from anatomy, and is learnt from the person.

Patterns are measured in the white residual, so they depend on neither the amplifier's gain nor the sampling rate. As
covariances they need no knowledge of the flicker's phase.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bci_online.decoding.adaptive.lines import power
from bci_online.signals.channels import canonical

# The response's rough size by electrode: largest over the visual cortex, and falling with the distance from it.
_SIZES = {
    **dict.fromkeys(("O1", "OZ", "O2", "POZ", "PO1", "PO2", "IZ"), 1.0),
    **dict.fromkeys(("PO3", "PO4", "PO5", "PO6", "I1", "I2", "O9", "O10"), 0.7),
    **dict.fromkeys(("PO7", "PO8", "PO9", "PO10"), 0.6),
    **dict.fromkeys(("PZ", "P1", "P2"), 0.4),
    **dict.fromkeys(("P3", "P4", "P5", "P6", "P7", "P8"), 0.3),
}
ELSEWHERE = 0.05
IN_PHASE, LIKE_BACKGROUND, ANYWHERE = 0.25, 0.4, 0.35  # the shares of the three guesses in `anatomical`
# The guess from anatomy weighs as much as this many clear responses for each channel, because more channels take longer
# to learn.
GUESS_WEIGHT = 0.7
# The guess always keeps this share of the weight, so that moved electrodes or wrong looks cannot make the decoder
# miss a response altogether.
LEAST_GUESS = 0.1
NEAR_HZ = 2.0  # lines this close share their looks
FAR_SHARE = 0.12  # the share of a look that even distant lines get
# A response with CLEAR_POWER above the noise has a weight of 1. Power beyond MOST_POWER adds no weight.
CLEAR_POWER, MOST_POWER = 10.0, 30.0


@dataclass(frozen=True)
class Pattern:
    """What is known of the response at one frequency: a weighted sum of unit covariances. The trace is the weight."""

    hz: float
    scatter: np.ndarray

    @property
    def weight(self) -> float:
        return float(self.scatter.trace().real)


def from_look(hz: float, line: np.ndarray) -> Pattern:
    """What one window's coefficients show; of no weight where they are no stronger than noise."""
    total = float(power(line).sum())
    weight = min(max(total - int(np.count_nonzero(line)), 0), MOST_POWER) / CLEAR_POWER
    return Pattern(hz, np.outer(line, line.conj()) * complex(weight / max(total, 1e-12)))


def merged(known: Iterable[Pattern], looks: Iterable[Pattern], most_weight: float) -> list[Pattern]:
    by_hz = {round(pattern.hz, 1): pattern for pattern in known}
    for look in looks:
        if old := by_hz.get(round(look.hz, 1)):
            room = min(1.0, (most_weight - look.weight) / max(old.weight, 1e-12))
            look = Pattern(old.hz, room * old.scatter + look.scatter)
        by_hz[round(look.hz, 1)] = look
    return list(by_hz.values())


def pooled(patterns: Sequence[Pattern], lines_hz: np.ndarray, n_channels: int) -> np.ndarray:
    """For each line, the sum of the patterns, with those of nearby frequencies counting most."""
    distance = np.subtract.outer(lines_hz, [pattern.hz for pattern in patterns]) / NEAR_HZ
    shares = FAR_SHARE + (1 - FAR_SHARE) * np.exp(-(distance**2) / 2)
    scatters = np.array([pattern.scatter for pattern in patterns]).reshape(-1, n_channels**2)
    return (shares @ scatters).reshape(-1, n_channels, n_channels)


def sizes_of(channels: Sequence[str]) -> np.ndarray:
    return np.array([_SIZES.get(canonical(name), ELSEWHERE) for name in channels])


def anatomical(gains: np.ndarray, sizes: np.ndarray, fundamental: np.ndarray) -> np.ndarray:
    """A typical person's response, as a covariance of trace 1 for each line, in the residual that `gains` give.

    It mixes three guesses: the response is in phase across the scalp, or is spread like the background's own rhythms,
    or could be anywhere. The first two are strongest at the back of the head.
    """
    in_phase = gains @ sizes[:, None] ** 1.5
    inverse = np.linalg.pinv(gains[fundamental], 1e-7)
    rhythms = _unit(inverse @ _adjoint(inverse)).real.mean(axis=0) * np.sqrt(np.outer(sizes, sizes))
    anywhere = (gains[fundamental] @ inverse).mean(axis=0)
    return (
        IN_PHASE * _unit(in_phase @ _adjoint(in_phase))
        + LIKE_BACKGROUND * _unit(gains @ rhythms @ _adjoint(gains))
        + ANYWHERE * _unit(anywhere)
    )


def expected(guess: np.ndarray, looks: np.ndarray) -> np.ndarray:
    """The guess, outweighed by the pooled looks as they grow."""
    weight = _trace(looks)
    return _unit(np.maximum(GUESS_WEIGHT * guess.shape[-1], weight * LEAST_GUESS / (1 - LEAST_GUESS)) * guess + looks)


def _adjoint(matrices: np.ndarray) -> np.ndarray:
    return matrices.conj().swapaxes(-1, -2)


def _trace(matrices: np.ndarray) -> np.ndarray:
    return np.einsum("...ii", matrices).real[..., None, None]


def _unit(matrices: np.ndarray) -> np.ndarray:
    return matrices / (_trace(matrices) + 1e-200)
