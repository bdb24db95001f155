"""What a calibration found, in plain words."""

from collections.abc import Iterator

from bci_online.decoding.profile import Profile
from bci_online.decoding.targets import listed
from calibration.evaluation.scoring import Score
from calibration.fitting.phase import Phase
from calibration.fitting.spatial import Candidate
from devices.speller import grid
from devices.speller.pace import LAYOUT_WORDS, TypingPace, characters_a_minute
from devices.speller.settings import LayoutName, SpellerSettings
from translation import _

GOOD, USABLE = 0.8, 0.5  # shares of looks that select the right box
FEW_TRIALS = 15
WITH_PHASE = 0.6  # of the time that a look takes without it, in `benchmarks.closed_loop`


def summarise(default: Candidate, winner: Candidate, phase: Phase | None, profile: Profile) -> str:
    lines = [
        *_kept(default, winner, bool(phase)),
        *_locking(phase),
        "",
        *_outlook(winner.score, strength(winner.score, phase, len(profile.targets_hz))),
    ]
    # One look at a key says nothing of its frequency, and nor do looks that are too short for power alone.
    if len(profile.targets_hz) != grid.BOXES and not (phase and (winner.score.correct or 0) < USABLE):
        lines += ["", *_targets(winner.score, profile)]
    if "blinks" in profile.settings:
        lines += ["", _("The blink switch is fitted to the strength and rhythm of your blinks.")]
    if reading := profile.settings.get("speller"):
        lines += [
            "",
            _("The speller gives you {reading_s:g} s to read a page; a look must last {look_s:g} s.", **reading),
        ]
    return "\n".join(lines)


def strength(score: Score, phase: Phase | None, n_targets: int) -> float:
    """The share of looks that are recognised: selected by their power, or named by their phase and not by luck.

    Power alone needs a few seconds, so it finds nothing in short trials, however strong the response is.
    """
    named = phase.accuracy if phase else 0.0
    return max(score.correct or 0, (named * n_targets - 1) / max(1, n_targets - 1))


def speeds(
    score: Score, trial_s: float, locked: bool, n_targets: int, settings: SpellerSettings
) -> tuple[str, LayoutName | None]:
    """The speeds in words, and the layout to recommend, if any. `trial_s` is what a look that selected nothing cost."""
    chosen = [trial for trial in score.trials if trial.chosen is not None]
    if not score.correct:
        return _("No look selected its box, so there is no typing speed to expect yet."), None
    looking_s = sum(trial.latency_s or trial_s for trial in score.trials) * (WITH_PHASE if locked else 1)
    wrong = sum(trial.chosen != trial.cued for trial in chosen) / len(chosen)
    pace = TypingPace("keyboard" if n_targets == grid.BOXES else "classic", looking_s / len(chosen), wrong)
    found = characters_a_minute(pace, settings)
    # The keyboard's small boxes draw a smaller response, by more than can be told from large ones.
    best = max((layout for layout in found if layout != "keyboard" or score.correct >= USABLE), key=found.__getitem__)
    if not found[best]:
        return _("Too many looks selected a wrong box, so there is no typing speed to expect yet."), None
    return "\n".join(
        [
            _("Characters a minute to expect, roughly, and without the time that it takes to find each letter:"),
            *(f"  {_(LAYOUT_WORDS[layout]):10} {speed:3.0f}" for layout, speed in found.items()),
            _(
                "The {0} layout should suit you best. To use it: bci-online speller --layout {1}",
                _(LAYOUT_WORDS[best]),
                best,
            ),
        ]
    ), best


def _kept(default: Candidate, winner: Candidate, locked: bool) -> Iterator[str]:
    if winner is default:
        rest = _(" by the response's power alone") if locked else _(", so the new profile holds the default")
        yield _("Nothing beat the default decoder{}.", rest)
    else:
        gains = [_("where on your head the response is strongest")] if winner.patterns else []
        if added := [name for name in winner.channels if name not in default.channels]:
            gains.append(_("that {} help to cancel noise", ", ".join(added)))
        yield _("The profile knows {}.", _(", and ").join(gains))
        yield _("Without the profile, {}.", _figures(default.score))


def _locking(phase: Phase | None) -> Iterator[str]:
    if phase:
        yield _("The trials are locked to the flicker's phase.")
        yield (
            _(
                "The profile has learnt how your response follows it, which makes live runs faster than the "
                "figures below. It recognised {:.0%} of the later trials before it had learnt from them.",
                phase.accuracy,
            )
        )


def _figures(score: Score) -> str:
    words = _("{:.0%} of looks select the right box", score.correct)
    if score.latency_s:
        words += _(", after about {:.1f} s", score.latency_s)
    return _("{0}, and {1:.0%} a wrong one", words, score.wrong)


def _outlook(score: Score, recognised: float) -> Iterator[str]:
    how = _("Without the phase") if recognised > (score.correct or 0) else _("What to expect")
    yield _("{0}, judging by {1} looks: {2}.", how, len(score.trials), _figures(score))
    if score.rest_s:
        yield _("Selections in {0:.0f} s of rest: {1}.", score.rest_s, score.false_selections or _("none"))
    if recognised >= GOOD:
        yield _("That is a good response.")
    elif recognised >= USABLE:
        yield _("That is usable. When a box does not answer at once, keep looking at it.")
    else:
        yield (
            _(
                "That is a weak response. Check the electrodes (bci-online check), sit nearer, keep glare off the "
                "screen, and look at each box for longer."
            )
        )
    if len(score.trials) < FEW_TRIALS:
        yield _("So few trials give only a rough idea.")


def _targets(score: Score, profile: Profile) -> Iterator[str]:
    good: list[float] = []
    poor: list[float] = []
    untried = []
    for target, hz in enumerate(profile.targets_hz):
        own = Score(tuple(trial for trial in score.trials if trial.cued == target))
        if own.correct is None:
            untried.append(hz)
            continue
        (good if own.correct > USABLE else poor).append(hz)
        speed = _(", in {:.1f} s", own.latency_s) if own.latency_s else ""
        yield _(
            "{0:>7} Hz  {1} of {2} right{3}", listed([hz]), round(own.correct * len(own.trials)), len(own.trials), speed
        )
    if good:
        yield _("Frequencies that suit you: {} Hz.", listed(good))
    if good and poor:
        yield _("Weaker for you: {} Hz. Try others in their place with --targets.", listed(poor))
    if untried:
        yield _("Never cued: {} Hz.", listed(untried))
