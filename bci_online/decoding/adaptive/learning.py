"""What is known of the person at this moment: the profile, and what this run's selections have added to it."""

from collections import deque
from dataclasses import replace

import numpy as np

from bci_online.decoding.adaptive import patterns
from bci_online.decoding.adaptive.lines import Lines
from bci_online.decoding.adaptive.model import Look, Model, Response

# So many of the latest selections guide this run before they are confirmed: with their patterns, and with their phase.
# A phase is trusted less, because a wrong one makes the same mistake likelier.
UNCONFIRMED, UNCONFIRMED_PHASES = 24, 3
UNCONFIRMED_WEIGHT = 3.0  # makes up for the small share that a pattern has at other targets' lines


class Learning:
    """Only confirmed looks reach `model`, which is what the profile keeps."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._this_run = Response()
        self._unconfirmed: deque[Look] = deque(maxlen=UNCONFIRMED)
        self._newest: deque[Look] = deque(maxlen=UNCONFIRMED_PHASES)
        self._set_aside: tuple[str, ...] = ()  # the parts of the profile that do not fit this run

    def observe(self, look: Look) -> None:
        """A selection that may yet be undone."""
        self._unconfirmed.append(look)
        self._newest.append(look)

    def confirm(self, look: Look) -> None:
        """The app has kept that selection."""
        self._unconfirmed = deque((each for each in self._unconfirmed if each is not look), UNCONFIRMED)
        self.model = replace(self.model, learnt=self.model.learnt.plus(look))
        self._this_run = self._this_run.plus(look)

    def set_aside(self, patterns_too: bool) -> bool:
        """Goes on with this run's own phase in place of the profile's. False if it already does."""
        before, parts = self._set_aside, ("means", "waves", "patterns") if patterns_too else ("means", "waves")
        self._set_aside = max(before, parts, key=len)
        return self._set_aside != before

    def response(self) -> Response:
        """All that now guides the decoder, except the unconfirmed patterns."""
        response = self.model.calibrated.plus(self.model.learnt, np.inf)
        response = replace(response, **{part: getattr(self._this_run, part) for part in self._set_aside})
        early = [mean for look in self._newest if look in self._unconfirmed for mean in look.means]
        return response.plus(Response(means=early), np.inf)

    def scatters(self, response: Response, lines: Lines, n_channels: int) -> np.ndarray:
        """The patterns at each line, shaped (2, lines, channels, channels): those of `response`, and this run's alone.

        An unconfirmed look helps only the other targets, so that alpha or interference cannot reinforce itself.
        """
        both = response, self._this_run
        sums = np.array([patterns.pooled(each.patterns, lines.hz, n_channels) for each in both], complex)
        for look in self._unconfirmed:
            others = lines.target != look.target
            sums[:, others] += UNCONFIRMED_WEIGHT * patterns.pooled(look.patterns, lines.hz[others], n_channels)
        return sums
