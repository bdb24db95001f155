"""What went well and what to change, in plain words. The limits here are rules of thumb."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from bci_online import events
from bci_online.acquisition.health import ELECTRODE_REMEDY
from bci_online.decoding.targets import listed
from calibration.evaluation import locking
from calibration.evaluation.report.analysis import Analysis

GOOD_SHARE = 0.8
BAD_SHARE = 0.05  # of trials that end wrongly, or of an electrode's time
FALSE_PER_MINUTE = 0.5
DROPPED_SHARE = 0.01
LOST_SHARE = 0.005
CLEAR_DB = 3.0
SLOW_S = 10.0  # between two selections

_FAULT_REMEDY = {
    "stall": "Charge the headset and bring its dongle nearer.",
    "overrun": "Close other programs.",
    "stale": "Close other programs.",
    "rate": "Check the sampling rate that the sender states.",
    "screen": "Do not drag or hide the window. If it died, try the other --screen.",
    "disk": "Free some space, or record to another disk.",
    "device": "The list of faults below has all that the robot, the voice or the keys reported.",
}


@dataclass(frozen=True)
class Remark:
    fact: str
    remedy: str | None = None  # none where it went well


def findings(analysis: Analysis) -> list[Remark]:
    """Causes come before their effects: the signal, the screen, then the selections."""
    parts = (_electrodes, _stream, _screen, _responses, _locking, _switch, _selections, _trials, _windows)
    return [finding for part in parts for finding in part(analysis)]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _electrodes(analysis: Analysis) -> Iterator[Remark]:
    if not analysis.decoded:
        yield Remark(
            "No channel is known to lie over the back of the head, so nothing was decoded.",
            "Say where each electrode sits with --names, or pick some with --channels.",
        )
    watched = [electrode for electrode in analysis.electrodes if electrode.shares]
    troubled = False
    for condition, remedy in ELECTRODE_REMEDY.items():
        shares = {
            e.name: share for e in watched for c, share in e.shares.items() if c == condition and share > BAD_SHARE
        }
        if shares and condition != "missing":  # gaps are the stream's fault
            troubled = True
            where = ", ".join(f"{name} for {share:.0%}" for name, share in shares.items())
            yield Remark(f"{'Mains hum' if condition == 'mains' else condition.title()}: {where} of the time.", remedy)
    if watched and not troubled:
        worst = max(electrode.unusable for electrode in watched)
        when = f"for {1 - worst:.0%} of the time or more" if worst > 0.005 else "throughout"
        yield Remark(f"Every electrode in use gave a usable signal {when}.")
    other_hz = 60 if analysis.mains_hz < 55 else 50
    here_uv, there_uv = analysis.hum_uv(analysis.mains_hz), analysis.hum_uv(other_hz)
    if here_uv and there_uv and median(there_uv) > max(2.0, 4 * median(here_uv)):
        yield Remark(
            f"The mains hum is at {other_hz} Hz, but {analysis.mains_hz:g} Hz is filtered out.",
            f"Set source.mains_hz to {other_hz}.",
        )


def _stream(analysis: Analysis) -> Iterator[Remark]:
    lost_s = sum(end_s - start_s for start_s, end_s in analysis.lost_spans)
    if not lost_s:
        yield Remark("No samples are missing.")
    elif lost_s > LOST_SHARE * analysis.recording.duration_s:
        yield Remark(
            f"{lost_s:.1f} s of EEG are missing, in {counted(len(analysis.lost_spans), 'gap')}.",
            "Charge the headset, and put its dongle on an extension lead near it.",
        )
    faults = analysis.events_of(events.Fault)
    for kind, count in Counter(fault.kind for fault in faults if fault.kind in _FAULT_REMEDY).items():
        first = next(fault for fault in faults if fault.kind == kind)
        again = f" ({count} such reports in all.)" if count > 1 else ""
        yield Remark(f"At {first.time:.0f} s: {first.message}{again}", _FAULT_REMEDY[kind])


def _screen(analysis: Analysis) -> Iterator[Remark]:
    if (share := analysis.dropped_share) is None:
        return
    fact = f"The screen dropped {share:.1%} of its frames at {analysis.refresh_hz:.0f} Hz."
    remedy = "Use the full screen, plug the laptop in and close other programs."
    yield Remark(fact, remedy) if share > DROPPED_SHARE else Remark(fact)


def _responses(analysis: Analysis) -> Iterator[Remark]:
    # Without cues the looks are the decoder's own picks, which are bound to show a peak.
    if analysis.cues and (clear := [r.frequency_hz for r in analysis.responses if (r.gain_db or 0) >= CLEAR_DB]):
        yield Remark(f"The spectrum shows a clear response at {listed(clear)} Hz.")


def _locking(analysis: Analysis) -> Iterator[Remark]:
    verdict, looks = analysis.locking.verdict, counted(analysis.locking.looks, "look")
    if verdict == "locked":
        yield Remark(f"The response is locked to the screen: it keeps its phase over {looks}.")
    elif verdict == "not locked":
        cues = (
            ""
            if analysis.recording.run
            else " Each cue must also mark the very start of its flicker, and give its phase."
        )
        yield Remark(f"The response is not locked to the screen: its phase varies over {looks}.", locking.REMEDY + cues)


def _switch(analysis: Analysis) -> Iterator[Remark]:
    states = [mode.state for mode in analysis.events_of(events.Mode)]
    answers = [after for before, after in pairwise(states) if before == "calling"]
    if answers.count("off") >= max(2, len(answers) / 2):
        yield Remark(
            f"The start box appeared {len(answers)} times, and {answers.count('off')} of them went unanswered.",
            "If you tried, run bci-online calibrate, lengthen switch.call_s or pick another switch.start_hz.",
        )
    elif analysis.decoded and not analysis.on_spans:
        yield Remark(
            "The system was never switched on.",
            "Blink twice and look at the start box, or press the space bar; --switch none decodes throughout.",
        )


def _selections(analysis: Analysis) -> Iterator[Remark]:
    """All that can be said where no cue tells what was wanted."""
    if analysis.score or not (analysis.decoded and analysis.on_spans):
        return
    times_s = [selection.time for selection in analysis.selections]
    on_s = sum(end_s - start_s for start_s, end_s in analysis.on_spans)
    apart_s = median(after - before for before, after in pairwise(times_s)) if len(times_s) > 2 else None
    pace = f", typically {apart_s:.1f} s apart" if apart_s else ""
    fact = f"{counted(len(times_s), 'selection')} in {on_s:.0f} s switched on{pace}."
    remedy = "If the person was looking at the boxes, check --targets and run bci-online calibrate."
    yield Remark(fact) if times_s and (apart_s or 0) <= SLOW_S else Remark(fact, remedy)


def _trials(analysis: Analysis) -> Iterator[Remark]:
    score = analysis.score
    if not score or not analysis.on_spans:
        return
    if score.correct is not None and score.wrong is not None:
        speed = f", after {score.latency_s:.1f} s on average" if score.latency_s else ""
        fact = f"{score.correct:.0%} of {counted(len(score.trials), 'trial')} ended in the right selection{speed}."
        remedy = "Fit a profile with bci-online calibrate, or look for longer."
        yield Remark(fact) if score.correct >= GOOD_SHARE else Remark(fact, remedy)
        if score.wrong > BAD_SHARE:
            yield Remark(f"{score.wrong:.0%} of the trials ended in a wrong selection.", "Raise --caution.")
        elif score.correct:
            yield Remark(f"{f'Only {score.wrong:.0%} of the trials' if score.wrong else 'No trial'} ended wrongly.")
        yield from _weak_targets(analysis)
    if score.false_per_minute is not None:
        fact = f"{counted(score.false_selections, 'false selection')} in {score.rest_s:.0f} s of rest."
        remedy = "Raise --caution, and switch the system off while resting."
        yield Remark(fact, remedy) if score.false_per_minute > FALSE_PER_MINUTE else Remark(fact)


def _weak_targets(analysis: Analysis) -> Iterator[Remark]:
    trials = analysis.score.trials if analysis.score else ()
    for target, frequency_hz in enumerate(analysis.targets_hz):
        own = [trial.chosen == target for trial in trials if trial.cued == target]
        others = [trial.chosen == trial.cued for trial in trials if trial.cued != target]
        if len(own) >= 5 and others and sum(own) / len(own) < sum(others) / len(others) / 2:
            yield Remark(
                f"{listed([frequency_hz])} Hz was selected in {sum(own)} of its {len(own)} trials, unlike the rest.",
                "Try another frequency for that box.",
            )


def _windows(analysis: Analysis) -> Iterator[Remark]:
    if analysis.decoded and analysis.cues and not analysis.score:
        yield Remark("The cues have no length, so the selections are not scored.", "Give it with --trial.")
    if not analysis.cues and len(analysis.recording.annotations) > 1 and not analysis.is_live and analysis.decoded:
        yield Remark(
            "No marker is a cue such as 13Hz, so nothing is scored.",
            "If the markers stand for targets, map them, as in --events 1=30,2=20,9=rest.",
        )
    if accurate := [window for window in analysis.windows if window.accuracy >= GOOD_SHARE]:
        best = max(accurate, key=lambda window: window.bits_per_minute())
        yield Remark(
            f"A fixed window of {best.length_s:g} s is right in {best.accuracy:.0%} of the trials: "
            f"{best.bits_per_minute():.0f} bits a minute."
        )
