"""The recorder that the options and the settings ask for."""

import logging
from contextlib import ExitStack
from typing import Any

from bci_online import paths
from bci_online.engine import Engine
from bci_online.errors import InputError
from bci_online.live.options import Options
from bci_online.recording.recorder import Recorder, new_path
from devices.speller.settings import PROGRAMS
from translation import _

log = logging.getLogger(__name__)


def open_recorder(
    options: Options,
    engine: Engine,
    parts: ExitStack,
    simulated: bool = False,
    experiment: dict[str, Any] | None = None,
) -> Recorder | None:
    settings, profile = engine.settings, engine.task.profile
    if not options.record and (options.no_record or not settings.recording.enabled):
        return None
    folder = paths.recordings_folder(settings.recording.folder, options.person)
    try:
        recorder = Recorder(
            options.record or new_path(folder, options.name),
            engine.signal,
            app=options.name,
            targets_hz=engine.task.targets_hz,
            settings=settings.model_dump(mode="json", exclude={"speller": PROGRAMS}),
            profile=profile.model_dump(mode="json") if profile else None,
            simulated=simulated or settings.source.is_simulated,
            person=options.person and paths.person_folder(options.person).name,
            experiment=experiment,
        )
    except InputError as error:
        if options.record:
            raise
        # Nobody asked for this recording, and the person may have no other way to speak.
        log.warning(_("This run is not recorded. {}", error))
        return None
    parts.callback(recorder.close)
    if recorder.path.suffix.lower() != ".xdf":
        log.warning(_("The recording is XDF whatever its name, and other programs expect .xdf. `export` converts it."))
    log.info(_("Recording to {}", recorder.path))
    return recorder
