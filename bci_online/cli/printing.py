"""Events on standard output, a line each."""

import json
import logging

from bci_online import events
from bci_online.events import Event
from translation import N_, _

log = logging.getLogger(__name__)

# These come several times a second and tell a script nothing; recordings keep them.
_QUIET = (events.Evidence, events.Round)
_WORDS = {
    "on": N_("on"),
    "off": N_("off"),
    **{"good": N_("good"), "flat": N_("flat"), "railed": N_("railed"), "noisy": N_("noisy"), "mains": N_("mains")},
}


def print_event(event: Event, as_json: bool, **extra: str) -> None:
    if isinstance(event, _QUIET):
        return
    if isinstance(event, events.Fault):
        log.log(logging.INFO if event.kind in ("resumed", "recording") else logging.WARNING, "%s", _(event.message))
    if as_json:
        print(json.dumps({**events.to_json(event), **extra}), flush=True)
    elif words := describe(event):
        print(f"{event.time:9.2f} s  {words}", flush=True)


def print_text(time_s: float, text: str, as_json: bool, **extra: str) -> None:
    """What the speller had typed when its run ended."""
    print(
        json.dumps({"event": "text", "time": time_s, "text": text, **extra}) if as_json else _("Text: {}", text),
        flush=True,
    )


def describe(event: Event) -> str | None:
    match event:
        case events.Selection(_, frequency):
            return _("selected {:g} Hz", round(frequency, 2))
        case events.Blink():
            return _("blink")
        case events.Gesture(_, count):
            return _("{} blinks in a run", count)
        case events.Mode(_, state):
            return {"calling": _("waiting for a look at the start box"), "leaving": _("waiting for a look away")}.get(
                state, _(_WORDS.get(state, state))
            )
        case events.Electrode(_, channel, condition) if condition != "missing":
            return _("electrode {0}: {1}", channel, _(_WORDS[condition]))
        case events.Gap():
            return _("gap in the samples")
    return None
