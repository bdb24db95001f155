"""The response model: what has been learnt of a person, and what that leads the decoder to expect."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bci_online.decoding.adaptive import kernel, patterns, remainder
from bci_online.decoding.adaptive.background import Background
from bci_online.decoding.adaptive.likelihood import LineModel
from bci_online.decoding.adaptive.lines import Lines, power

NAME = "adaptive"
MOST_LOOKS = 20.0  # at one target; after that, new looks replace old ones


@dataclass(frozen=True, eq=False)
class Response:
    """What some looks have shown, in a form that adds up across looks and days."""

    patterns: list[patterns.Pattern] = field(default_factory=list)  # where on the scalp it is
    means: list[kernel.Mean] = field(default_factory=list)  # the kernel's lines, where the flicker's phase was known
    waves: list[remainder.Wave] = field(default_factory=list)  # the remainders, where a look began with the flicker

    def plus(self, new: Response, most_looks: float = MOST_LOOKS) -> Response:
        """Beyond `most_looks` at one target, the new looks replace old ones."""
        return Response(
            patterns.merged(self.patterns, new.patterns, most_looks),
            kernel.merged(self.means, new.means, most_looks),
            remainder.merged(self.waves, new.waves, most_looks) if self.waves else new.waves,
        )


@dataclass(frozen=True, eq=False)
class Look(Response):
    """What one look has shown."""

    target: int = 0


@dataclass(frozen=True)
class Model:
    """What a profile holds."""

    calibrated: Response = field(default_factory=Response)  # use never changes this
    learnt: Response = field(default_factory=Response)


@dataclass(frozen=True)
class Expectation:
    """A response as it should show in the white residual. Each part is worked out on first use."""

    lines: Lines
    background: Background
    sizes: np.ndarray  # `patterns.sizes_of`
    response: Response
    scatters: np.ndarray  # `Learning.scatters`
    phases: np.ndarray | None  # each target's, where the flicker's onset is known

    @cached_property
    def at_lines(self) -> LineModel:
        """The kernel's part."""
        lines, usable = self.lines, self.background.usable
        means = [] if self.phases is None else self.response.means
        gains = self.background.gains(np.append(lines.hz, [mean.hz for mean in means]))
        usual = patterns.anatomical(gains[: len(lines.hz)], self.sizes, lines.harmonic == 0)
        shapes = patterns.expected(usual, self.scatters * np.outer(usable, usable))
        white = [
            gain @ mean.vector if mean.microvolts else usable * mean.vector
            for mean, gain in zip(means, gains[len(lines.hz) :], strict=True)
        ]
        return kernel.expect(means, np.array(white), lines, shapes[0], shapes[1])

    @cached_property
    def known_power(self) -> float:
        """The power of the kernel's mean at a typical target."""
        known = power(self.at_lines.means).sum(axis=1) @ self.lines.to_targets
        return float(np.sort(known)[len(known) // 2])

    @cached_property
    def remainders(self) -> remainder.Remainders | None:
        """Each key's own part; None until enough keys have had a second look."""
        if self.phases is None:
            return None
        keys = zip(self.lines.hz[self.lines.harmonic == 0].tolist(), self.phases.tolist(), strict=True)
        own = [next((wave for wave in self.response.waves if wave.is_of(*key)), None) for key in keys]
        if not remainder.repeated(own):
            return None
        steady = kernel.waveforms(self.at_lines, self.lines, self.phases, remainder.TIMES_S)
        return remainder.remainders(own, steady, self.background.usable)
