"""The profile that a person's live runs load, and go on teaching."""

import argparse
import logging
import shutil
import threading
from itertools import count
from pathlib import Path

from bci_online import paths
from bci_online.acquisition.channels import Signal
from bci_online.cli import flags
from bci_online.cli.builders import builder_for
from bci_online.config import Settings
from bci_online.decoding.decoder import Learner
from bci_online.decoding.profile import Profile, imagined, load_profile, save_profile
from bci_online.engine import Engine
from bci_online.errors import InputError
from bci_online.events import Event, Selection

log = logging.getLogger(__name__)

SAVE_EVERY_S = 60.0


def own_profile(
    arguments: argparse.Namespace, app: str, signal: Signal, targets_hz: tuple[float, ...]
) -> tuple[Profile | None, Settings, Path | None]:
    """The saved profile if it fits this run, the settings that go with it, and where to save what is learnt."""
    path, plain = paths.profile_path(app, arguments.person), flags.settings_from(arguments)
    # A file may well hold somebody else's EEG.
    teach = plain.decoder.learn and not str(plain.source.name).lower().startswith("file:")
    if not path.exists():
        return None, plain, path if teach else None
    try:
        profile = load_profile(path)
        settings = flags.settings_from(arguments, profile)
        if settings.decoder.name != profile.decoder:
            return None, settings, None
        Engine(signal, profile.targets_hz if imagined(profile) else targets_hz, settings, profile, builder_for(profile))
    except InputError as error:
        log.warning('Your saved profile is left as it is and not used. %s To start afresh, delete "%s".', error, path)
        return None, plain, None
    log.info("Using your profile, %s", path)
    return profile, settings, path if teach else None


def keep_a_copy(path: Path) -> Path | None:
    """Before a calibration replaces the profile: it may have gone badly, and the profile may hold weeks of learning."""
    if not path.is_file():
        return None
    copy = next(name for number in count(1) if not (name := path.with_stem(f"{path.stem}-earlier-{number}")).exists())
    try:
        return Path(shutil.copy2(path, copy))
    except OSError as error:
        raise InputError(f'Cannot keep a copy of "{path}": {error.strerror}. Check that folder.') from None


class ProfileKeeper:
    """A listener that saves what the decoder has learnt, now and then and at the end."""

    def __init__(self, engine: Engine, path: Path) -> None:
        self._learner: Learner | None = engine.decoder if isinstance(engine.decoder, Learner) else None
        self._path = path
        self._saved: Profile | None = self._learner.profile() if self._learner else None
        self._saved_at_s = 0.0
        self._writer: threading.Thread | None = None

    def __call__(self, event: Event) -> None:
        due = isinstance(event, Selection) and event.time - self._saved_at_s >= SAVE_EVERY_S
        if due and self._learner and not (self._writer and self._writer.is_alive()):
            self._saved_at_s = event.time
            # The loop must not wait for the disk.
            self._writer = threading.Thread(target=self._save, args=(self._learner.profile(),), daemon=True)
            self._writer.start()

    def close(self) -> None:
        if self._writer:
            self._writer.join(5)
        if self._learner:
            self._save(self._learner.profile())

    def _save(self, profile: Profile) -> None:
        if profile != self._saved:
            try:
                save_profile(profile, self._path)
                self._saved = profile
            except InputError as error:
                log.warning("What was learnt in this run is not saved. %s", error)
