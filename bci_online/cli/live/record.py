"""The recorder that the flags and the settings ask for."""

import argparse
import logging
from contextlib import ExitStack

from bci_online import paths
from bci_online.acquisition.channels import Signal
from bci_online.config import Settings
from bci_online.decoding.profile import Profile
from bci_online.recording.recorder import Recorder, new_path

log = logging.getLogger(__name__)


def open_recorder(
    arguments: argparse.Namespace,
    name: str,
    signal: Signal,
    targets_hz: tuple[float, ...],
    settings: Settings,
    profile: Profile | None,
    parts: ExitStack,
) -> Recorder | None:
    if not arguments.record and (arguments.no_record or not settings.recording.enabled):
        return None
    folder = settings.recording.folder or paths.person_folder(arguments.person) / "recordings"
    recorder = Recorder(
        arguments.record or new_path(folder.expanduser(), name),
        signal,
        app=name,
        targets_hz=targets_hz,
        settings=settings.model_dump(mode="json"),
        profile=profile.model_dump(mode="json") if profile else None,
    )
    parts.callback(recorder.close)
    if recorder.path.suffix.lower() != ".xdf":
        log.warning("The recording is XDF whatever its name, and other programs expect .xdf. `export` converts it.")
    log.info("Recording to %s", recorder.path)
    return recorder
