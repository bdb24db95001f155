"""A guided calibration from its first cue to its saved profiles, with the question that it may ask on the way."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from bci_online.live.lock import locked
from bci_online.live.options import Options
from bci_online.live.own_profile import save_calibration
from bci_online.paths import person_folder, profile_path
from bci_online.recording.recording import Recording
from calibration.evaluation.cues import read_cues
from calibration.fitting import Fitted, Track, fit
from calibration.fitting.frequencies import DOZEN_HZ, ranked
from calibration.fitting.phase import VISUAL_DELAY_S
from calibration.guided import run
from translation import _

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Calibrated:
    """What was fitted, and each file that now holds a profile, with the app that will load it by itself."""

    fitted: Fitted
    saved: dict[Path, str | None]


@dataclass(frozen=True, kw_only=True)
class GuidedCalibration:
    """`fit_run` fits the run's recording. `wants_others` is given the offer of other frequencies, after a weak run."""

    options: Options
    fit_run: Callable[[Recording], Fitted]
    wants_others: Callable[[str], bool]
    imagery: int | None = None
    rounds: int | None = None
    find_frequencies: bool = False
    output: Path | None = None
    track: Track = iter

    def results(self) -> Iterator[Calibrated]:
        """One, or two if the person takes the offer. Each is saved before it is given."""
        options = self.options
        with locked(person_folder(options.person)):
            if self.find_frequencies:
                yield self._save(self._with_best_frequencies(options))
                return
            fitted = self.fit_run(run.record_trials(options, self.imagery, self.rounds))
            yield self._save({options.name: fitted})
            offer = _("Other frequencies may work better for you. Trying twelve of them takes three minutes.")
            if fitted.weak and self.wants_others(offer):
                # The first run may have used the name that was given for the recording.
                yield self._save(self._with_best_frequencies(replace(options, record=None)))

    def _save(self, fits: dict[str, Fitted]) -> Calibrated:
        own = self.options.own_eeg or not self.output
        first = fits[self.options.name]
        saved: dict[Path, str | None] = {self.output: None} if self.output else {}
        for app, fitted in fits.items():
            path = profile_path(app, self.options.person) if own else None
            save_calibration(fitted.profile, self.output if fitted is first else None, path)
            if path:
                saved[path] = app
        return Calibrated(first, saved)

    def _with_best_frequencies(self, options: Options) -> dict[str, Fitted]:
        recording = run.record_trials(replace(options, targets_hz=DOZEN_HZ), None, self.rounds, True)
        cued, settings = (recording, read_cues(recording)), options.settings
        best_hz = ranked(cued, DOZEN_HZ, settings)
        log.info(_("Your frequencies, best first: {} Hz.", ", ".join(f"{hz:g}" for hz in best_hz)))
        return {
            app: fit([cued], tuple(sorted(best_hz[: run.MOST_BOXES[app]])), settings, VISUAL_DELAY_S, self.track)
            for app in sorted(run.MOST_BOXES, key=lambda app: app != options.name)
        }
