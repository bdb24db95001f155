"""Telling a person, once, that another of the speller's layouts would be much quicker for them."""

from contextlib import suppress
from pathlib import Path

from devices.private import write_private
from devices.speller.pace import LAYOUT_WORDS, TypingPace, characters_a_minute
from devices.speller.settings import SpellerSettings
from translation import _

SELECTIONS = 40  # enough to judge by
MUCH = 1.5
REST_S = 30.0  # a longer wait for a selection is taken for a rest


class Adviser:
    """A file in the person's folder remembers that the advice for this layout was given."""

    def __init__(self, settings: SpellerSettings, folder: Path) -> None:
        self._settings, self._path = settings, folder / f"advised-{settings.layout}"
        self._waits_s: list[float] = []
        self._corrections = 0
        self._last_s = -REST_S

    def selected(self, time_s: float, corrected: bool) -> None:
        wait_s, self._last_s = time_s - self._last_s, time_s
        if wait_s < REST_S and len(self._waits_s) < 10 * SELECTIONS:
            self._waits_s.append(wait_s)
            if corrected:
                self._corrections += 1

    def advice(self) -> str | None:
        """For the end of a run."""
        if (count := len(self._waits_s)) < SELECTIONS:
            return None
        layout = self._settings.layout
        look_s = sum(self._waits_s) / count - self._settings.times_in(layout)[0]
        speeds = characters_a_minute(TypingPace(layout, look_s, self._corrections / count), self._settings)
        best = max(speeds, key=speeds.__getitem__)
        with suppress(OSError):  # advice that cannot be remembered would come after every run
            if speeds[best] > MUCH * speeds[layout] and not self._path.exists():
                write_private(self._path, "Delete this file to be told of a quicker layout again.\n")
                return _(
                    "Judging by this run, you could type about {0:.0f} characters a minute in the {1} layout, against "
                    "{2:.0f} in this one. To try it: bci-online speller --layout {3}",
                    speeds[best],
                    _(LAYOUT_WORDS[best]),
                    speeds[layout],
                    best,
                )
        return None
