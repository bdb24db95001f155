"""`demo`: the whole loop, with a simulated person in place of a headset."""

from __future__ import annotations

import argparse
import json
import logging
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.errors import InputError

if TYPE_CHECKING:
    from bci_online.events import Event
    from bci_online.settings.sections import Settings
    from bci_online.simulation.person import Plan
    from bci_online.simulation.run import DemoApp

log = logging.getLogger(__name__)

MAX_TEXT_BYTES = 10_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "app", nargs="?", choices=("speller", "robot"), default="speller", help="what to show (default: speller)"
    )
    text = parser.add_mutually_exclusive_group()
    text.add_argument("--text", help="type this, and exit")
    text.add_argument("--text-file", type=flags.path, metavar="FILE", help="type this file's text, and exit")
    parser.add_argument("--speak", action="store_true", help="have the text spoken at the end")
    parser.add_argument("--seed", type=int, default=0, help="each number gives a different simulated person")
    parser.add_argument(
        "--user",
        choices=("simulated", "novice", "perfect"),
        default="simulated",
        help="a novice lingers, reads and makes mistakes; perfect only counts selections, with no EEG or window",
    )
    parser.add_argument("--duration", type=flags.positive, metavar="S", help="end the demo after this long")
    parser.add_argument("--record", type=flags.path, metavar="FILE", help="record the demo to this new XDF file")
    flags.add_layout(parser)
    flags.add_switch(parser)
    flags.add_json(parser)
    flags.add_decoding(parser)
    flags.add_screen(parser, remote=False)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.simulation.person import Novice, Person
    from bci_online.simulation.run import play_perfectly, simulate

    if arguments.seed < 0:
        raise InputError(f"--seed is {arguments.seed}. Give a whole number of 0 or more.")
    options = flags.options_from(arguments, arguments.app)
    plan = _plan(arguments, options.settings)
    if arguments.user == "perfect":
        played = play_perfectly(options, plan, arguments.speak)
    else:
        who = Novice if arguments.user == "novice" else Person
        watch = (lambda *_: None) if arguments.json else _comment
        played = simulate(options, plan, arguments.seed, who, watch, arguments.speak)

    app, selections, seconds = played.app, played.selections, played.seconds
    for notice in app.notices():
        log.warning("%s", notice)
    key, made = ("text", app.text) if hasattr(app, "text") else ("moves", list(app.moves))
    if arguments.json:
        print(json.dumps({key: made, "selections": selections, "seconds": round(seconds, 2), "simulated": True}))
    else:
        print(made if isinstance(made, str) else " ".join(made))
        log.info("%d selections in %.1f s, by a simulated person.", selections, seconds)


def _comment(event: Event, app: DemoApp) -> None:
    """Tells the demo's story on standard error."""
    from bci_online.cli.printing import describe
    from bci_online.events import Blink, Selection

    if not isinstance(event, Blink) and (words := describe(event)):
        scene = app.scene()
        made = scene.text + scene.pending if hasattr(app, "text") else " ".join(app.moves[-1:])
        log.info("%7.1f s  %-20s %s", event.time, words, made[-50:] if isinstance(event, Selection) else "")


def _plan(arguments: argparse.Namespace, settings: Settings) -> Plan:
    from bci_online.simulation.driver import next_box, route_done
    from bci_online.simulation.person import Plan
    from bci_online.simulation.typist import GREETING, Typist
    from bci_online.textfile import read_text

    text = read_text(arguments.text_file, "text file", MAX_TEXT_BYTES) if arguments.text_file else arguments.text
    if arguments.app == "robot":
        if text is not None or arguments.speak:
            raise InputError("The robot types no text. Leave --text and --speak out, or run: bci-online demo speller")
        return Plan(next_box, route_done, most_s=1800)
    typist = Typist(GREETING[settings.speller.language] if text is None else text, settings, arguments.speak)
    if not typist.goal:
        raise InputError("There is no text to type. Give some, as in --text MERHABA")
    return Plan(typist.next_box, typist.done, most_s=600 + 120 * len(typist.goal), ends=text is not None)
