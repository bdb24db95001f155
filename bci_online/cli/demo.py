"""`demo`: the whole loop, with a simulated person in place of a headset."""

from __future__ import annotations

import argparse
import json
import logging
from contextlib import closing
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.errors import InputError

if TYPE_CHECKING:
    from bci_online.apps.person import Plan
    from bci_online.config import Settings

log = logging.getLogger(__name__)

GREETING = {"tr": "MERHABA DÜNYA", "en": "HELLO WORLD"}
MAX_TEXT_BYTES = 10_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "app", nargs="?", choices=("speller", "robot"), default="speller", help="what to show (speller)"
    )
    text = parser.add_mutually_exclusive_group()
    text.add_argument("--text", help="type this, and exit")
    text.add_argument("--text-file", type=flags.path, metavar="FILE", help="type this file's text, and exit")
    parser.add_argument("--seed", type=int, default=0, help="another seed is another person's EEG")
    parser.add_argument(
        "--user", choices=("simulated", "perfect"), default="simulated", help="perfect: no EEG, window or mistakes"
    )
    parser.add_argument("--duration", type=flags.positive, metavar="S", help="end the demo after this long")
    parser.add_argument("--record", type=flags.path, metavar="FILE", help="record the demo to this new XDF file")
    flags.add_layout(parser)
    flags.add_switch(parser)
    flags.add_json(parser)
    flags.add_decoding(parser)
    flags.add_screen(parser, remote=False)
    parser.set_defaults(no_record=True, person=None)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.apps.person import play_perfectly
    from bci_online.cli.live.run import targets_for
    from bci_online.cli.live.simulated import demo_app, simulate

    if arguments.seed < 0:
        raise InputError(f"--seed is {arguments.seed}. Give a whole number of 0 or more.")
    profile = flags.profile_from(arguments)
    settings = flags.settings_from(arguments, profile).changed({"robot": {"name": "arena"}})
    targets_hz = targets_for(arguments, arguments.app, settings, profile)
    plan = _plan(arguments, settings)
    if arguments.user == "perfect":
        clock = _Stopwatch()
        with closing(demo_app(arguments, settings, targets_hz, clock)) as app:
            selections, seconds = play_perfectly(app, plan, targets_hz, clock), clock()
    else:
        app, selections, seconds = simulate(arguments, settings, targets_hz, profile, plan)

    key, made = ("text", app.text) if hasattr(app, "text") else ("moves", list(app.moves))
    if arguments.json:
        print(json.dumps({key: made, "selections": selections, "seconds": round(seconds, 2), "simulated": True}))
    else:
        print(made if isinstance(made, str) else " ".join(made))
        log.info("%d selections in %.1f s, by a simulated person.", selections, seconds)


class _Stopwatch:
    """A clock that moves only by what it is called with."""

    now_s = 0.0

    def __call__(self, wait_s: float = 0) -> float:
        self.now_s += wait_s
        return self.now_s


def _plan(arguments: argparse.Namespace, settings: Settings) -> Plan:
    from bci_online.apps.driver import next_box, route_done
    from bci_online.apps.person import Plan
    from bci_online.apps.typist import Typist
    from bci_online.textfile import read_text

    text = read_text(arguments.text_file, "text file", MAX_TEXT_BYTES) if arguments.text_file else arguments.text
    if arguments.app == "robot":
        if text is not None:
            raise InputError("The robot types no text. Leave --text out, or run: bci-online demo speller")
        return Plan(next_box, route_done, most_s=1800)
    typist = Typist(GREETING[settings.speller.language] if text is None else text, settings)
    if not typist.goal:
        raise InputError("There is no text to type. Give some, as in --text MERHABA")
    return Plan(typist.next_box, typist.done, most_s=600 + 120 * len(typist.goal))
