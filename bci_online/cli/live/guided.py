"""The live half of `calibrate`: cues on the screen and by voice, and the EEG that answers them."""

from __future__ import annotations

import argparse
import logging
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.errors import InputError

if TYPE_CHECKING:
    from bci_online.config import Settings
    from bci_online.recording.recording import Recording

log = logging.getLogger(__name__)

ADJUST_S = 30.0
MOST_BOXES = {"speller": 6, "robot": 4}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a guided run, where no file is given")
    group.add_argument("--app", choices=tuple(MOST_BOXES), default="speller", help="whose boxes to calibrate (speller)")
    group.add_argument("--imagery", type=int, choices=(2, 4), help="steer the robot by imagining this many movements")
    group.add_argument("--rounds", type=flags.count, metavar="N", help="ask for each target this many times")
    flags.add_person(parser)
    flags.add_source(parser)
    flags.add_screen(parser)
    flags.add_recording(parser)


def record_trials(arguments: argparse.Namespace, settings: Settings) -> Recording:
    import numpy as np

    from bci_online.acquisition.feed import Feed
    from bci_online.acquisition.source import open_source
    from bci_online.cli.live.record import open_recorder
    from bci_online.cli.live.run import targets_for
    from bci_online.cli.live.screens import open_screen
    from bci_online.decoding.catalogue import require_channels
    from calibration import protocol
    from calibration.conductor import Cancelled, Conductor, watching_engine
    from devices.speech import Voice

    if arguments.imagery:
        arguments.app = "robot"
    targets_hz = targets_for(arguments, arguments.app, settings, None)
    if not 2 <= len(targets_hz) <= MOST_BOXES[arguments.app]:
        raise InputError(f"The {arguments.app} shows 2 to {MOST_BOXES[arguments.app]} boxes. Give that many --targets.")
    with ExitStack() as parts:
        feed = parts.enter_context(closing(Feed(open_source(settings.source), settings.source)))
        engine = watching_engine(feed.signal, targets_hz, settings)
        if not arguments.imagery:
            require_channels(engine.task, feed.signal)
        if not (screen := open_screen(arguments, settings, () if arguments.imagery else targets_hz)):
            raise SystemExit(0)
        parts.callback(screen.close)
        if arguments.headless and not arguments.imagery:
            log.warning("With no window nothing flickers here. The cues are only spoken, for lights of your own.")
        voice = parts.enter_context(closing(Voice(settings.screen.language)))
        recorder = open_recorder(arguments, "calibrate", feed.signal, targets_hz, engine.settings, None, parts)
        conductor = Conductor(feed, engine, screen, recorder)
        phrases, rng = conductor.phrases, np.random.default_rng()
        if arguments.imagery:
            steps = [*protocol.imagery_steps(arguments.imagery, phrases, arguments.rounds, rng)]
        else:
            steps = [*protocol.flicker_steps(arguments.app, targets_hz, phrases, arguments.rounds, rng)]
        if engine.frontal:
            steps += protocol.blink_steps(phrases)
        steps.append(protocol.say(phrases["done"], 2))
        log.info("The cues take %.0f s. Esc ends them.", sum(step.seconds for step in steps))

        def speak(text: str) -> None:
            voice.say(text)
            if arguments.headless:
                log.info("%s", text)

        try:
            conductor.adjust_electrodes(0, ADJUST_S)
            protocol.perform(steps, conductor, speak)
        except (Cancelled, KeyboardInterrupt):
            kept = f' To fit what there is: bci-online calibrate "{recorder.path}" --output PROFILE' if recorder else ""
            raise InputError(f"The calibration was ended early, so no profile is changed.{kept}") from None
        except EOFError:
            log.warning("The file ended before the cues did.")
        if voice.problem:
            log.warning("%s", voice.problem)
        return conductor.recording()
