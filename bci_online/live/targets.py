"""Which frequencies a run's boxes get."""

import logging

from bci_online.decoding.profile import Profile, imagery_targets
from bci_online.decoding.targets import covers, listed, repeated, require_distinct
from bci_online.live.options import Options
from bci_online.settings.sections import Settings, default_settings
from devices.speller import grid
from translation import _

log = logging.getLogger(__name__)


def targets_for(options: Options, profile: Profile | None, saved: bool = False) -> tuple[float, ...]:
    """Those of the options, or else those that the profile was made for, in its order, or else those of the settings.

    Targets in the user's settings beat a `saved` profile, which nobody named, and give any profile their order.
    """
    name, usual = options.name, usual_targets(options.settings, options.name)
    require_distinct(options.targets_hz or usual)
    # The screen gives each box a frequency of its own. What was learnt from keys that share one still serves them.
    if options.targets_hz or not (profile and profile.targets_hz) or repeated(profile.targets_hz):
        return tuple(options.targets_hz or usual)
    theirs, stated = profile.targets_hz, usual != usual_targets(default_settings(), name)
    if not imagery_targets(profile) and (len(theirs) == grid.BOXES) != (len(usual) == grid.BOXES):
        return usual  # the keyboard and the six boxes share a profile, and each keeps its own frequencies
    if imagery_targets(profile):
        if name != "robot":
            log.warning(
                _(
                    "The profile is for imagined movements, so nothing flickers: {}.",
                    ", ".join(imagery_targets(profile)),
                )
            )
    elif len(theirs) == len(usual) and covers(theirs, usual):
        # A profile from cued files alone lists its targets from low to high, which says nothing of the boxes.
        return usual if stated or list(theirs) == sorted(theirs) else theirs
    elif saved and (stated or covers(theirs, usual)):
        return usual
    else:
        log.log(
            logging.INFO if saved else logging.WARNING,
            _(
                "The profile brings its own {0} targets, {1} Hz. For the {2}'s usual ones: "
                "bci-online calibrate --app {2}",
                len(theirs),
                listed(theirs),
                name,
            ),
        )
    return theirs


def usual_targets(settings: Settings, app: str) -> tuple[float, ...]:
    if app != "robot" and settings.speller.layout == "keyboard":
        return grid.TARGETS_HZ
    return (settings.robot if app == "robot" else settings.speller).targets_hz
