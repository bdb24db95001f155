"""The live half of `calibrate`: cues on the screen and by voice, and the EEG that answers them."""

import logging
from contextlib import ExitStack, closing
from dataclasses import replace

import numpy as np

from bci_online.decoding.catalogue import require_channels
from bci_online.errors import Declined, InputError
from bci_online.live.options import Options
from bci_online.live.record import open_recorder
from bci_online.live.run import open_feed
from bci_online.live.screens import open_screen
from bci_online.live.targets import targets_for
from bci_online.recording.recording import Recording
from calibration.guided import protocol
from calibration.guided.cue_app import Cancelled, CueApp, watching_engine
from devices.speech import Voice
from devices.speller import grid
from translation import _

log = logging.getLogger(__name__)

ADJUST_S = 30.0
MOST_BOXES = {"speller": 6, "robot": 4}


def record_trials(options: Options, imagery: int | None, rounds: int | None, dozen: bool = False) -> Recording:
    """Cues the boxes of the app `options.name`, or else `imagery` imagined movements, or a `dozen` targets."""
    settings, targets_hz = options.settings, targets_for(options, None)
    layout: protocol.Layout = "robot" if options.name == "robot" else "speller"
    if layout == "speller" and settings.speller.layout == "keyboard" and not dozen:
        layout = "keyboard"
        if len(targets_hz) != grid.BOXES:
            raise InputError(_("The keyboard layout has frequencies of its own. Leave --targets out."))
    elif not dozen and not 2 <= len(targets_hz) <= MOST_BOXES[layout]:
        raise InputError(_("The {0} shows 2 to {1} boxes. Give that many --targets.", layout, MOST_BOXES[layout]))
    with ExitStack() as parts:
        feed = open_feed(settings, parts)
        engine = watching_engine(feed.signal, targets_hz, settings)
        if not imagery:
            require_channels(engine.task, feed.signal)
        if not (screen := open_screen(options, () if imagery else targets_hz)):
            raise Declined
        parts.callback(screen.close)
        if options.headless and not imagery:
            log.warning(_("With no window nothing flickers here. The cues are only spoken, for lights of your own."))
        voice = parts.enter_context(closing(Voice(settings.screen.language)))
        recorder = open_recorder(replace(options, name="calibrate"), engine, parts)
        cue_app = CueApp(feed, engine, screen, recorder)
        phrases, rng = cue_app.phrases, np.random.default_rng()
        if imagery:
            steps = [*protocol.imagery_steps(imagery, phrases, rounds, rng)]
        elif dozen:
            steps = [*protocol.dozen_steps(targets_hz, phrases, rounds, rng)]
        else:
            steps = [*protocol.flicker_steps(layout, targets_hz, phrases, rounds, rng)]
            if layout == "speller" and not options.headless:
                steps += protocol.search_steps(targets_hz, phrases, rng)
        if engine.frontal:
            steps += protocol.blink_steps(phrases)
        steps.append(protocol.say(phrases["done"], 2))
        log.info(_("The cues take {:.0f} s. Esc ends them.", sum(step.seconds for step in steps)))

        def speak(text: str) -> None:
            voice.say(text)
            if options.headless:
                log.info("%s", text)

        try:
            cue_app.adjust_electrodes(0, ADJUST_S)
            protocol.perform(steps, cue_app, speak)
        except (Cancelled, KeyboardInterrupt):
            kept = (
                _(' To fit what there is: bci-online calibrate "{}" --output PROFILE', recorder.path)
                if recorder
                else ""
            )
            raise InputError(_("The calibration was ended early, so no profile is changed.{}", kept)) from None
        except EOFError:
            log.warning(_("The file ended before the cues did."))
        if voice.problem:
            log.warning("%s", voice.problem)
        return cue_app.recording()
