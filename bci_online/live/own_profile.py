"""The profile that a person's live runs load, and go on teaching."""

import json
import logging
import threading
import zlib
from dataclasses import dataclass, replace
from pathlib import Path

from bci_online import paths
from bci_online.decoding.adaptive.model import NAME
from bci_online.decoding.decoder import Learner
from bci_online.decoding.profile import Profile, load_profile, save_profile
from bci_online.decoding.targets import covers
from bci_online.engine import Engine
from bci_online.errors import InputError
from bci_online.events import Event, Selection
from bci_online.live.options import Options
from bci_online.live.targets import targets_for
from bci_online.settings.sections import Settings
from bci_online.signals.channels import Signal, canonical
from devices.private import keep_a_copy
from devices.speller import grid
from translation import _

log = logging.getLogger(__name__)

SAVE_EVERY_S = 60.0


@dataclass(frozen=True)
class Chosen:
    settings: Settings
    targets_hz: tuple[float, ...]
    profile: Profile | None = None
    save_to: Path | None = None  # for what the run learns


def choose_profile(options: Options, signal: Signal) -> Chosen:
    """That of the options, or else the saved one if it fits this run, with the settings and targets that go with it."""
    if options.profile:
        return Chosen(options.settings_with(options.profile), targets_for(options, options.profile), options.profile)
    path, plain = paths.profile_path(options.name, options.person), Chosen(options.settings, targets_for(options, None))
    teach = plain.settings.decoder.learn and options.own_eeg
    channels = signal.posterior(plain.settings.channels)
    try:
        profile = load_profile(path) if path.exists() else None
        # Templates serve only the targets that they were made for, and never the keyboard's.
        closed = profile and profile.model.get("templates") and plain.targets_hz == grid.TARGETS_HZ
        if profile and (_only_learnt(profile) or closed) and not _suits(profile, channels, plain.targets_hz):
            # Nobody chose that profile's channels and targets for good, so other ones learn in a file of their own.
            setup = json.dumps([sorted(map(canonical, channels)), sorted(round(hz, 2) for hz in plain.targets_hz)])
            path = path.with_stem(f"{path.stem}-{zlib.crc32(setup.encode()):08x}")
            profile = load_profile(path) if path.exists() else None
        if not profile:
            return replace(plain, save_to=path if teach else None)
        settings = options.settings_with(profile)
        if settings.decoder.name != profile.decoder:
            return replace(plain, settings=settings)
        targets_hz = plain.targets_hz if _only_learnt(profile) else targets_for(options, profile, saved=True)
        Engine(signal, targets_hz, settings, profile, options.builder(profile))
    except InputError as error:
        log.warning(
            _('Your saved profile is left as it is and not used. {0} To start afresh, delete "{1}".', error, path)
        )
        return plain
    log.info(_("Using your profile, {0}, for the channels {1}.", path, ", ".join(profile.channels or channels)))
    return Chosen(settings, targets_hz, profile, path if teach else None)


def _only_learnt(profile: Profile) -> bool:
    """Whether it holds what use has taught, and nothing from a calibration."""
    fitted = {key for key, value in profile.model.items() if value} - {"learnt", "learnt_means", "learnt_waves"}
    return profile.decoder == NAME and bool(profile.model.get("learnt")) and not (fitted or profile.settings)


def _suits(profile: Profile, channels: tuple[str, ...], targets_hz: tuple[float, ...]) -> bool:
    same_channels = not profile.channels or set(map(canonical, profile.channels)) == set(map(canonical, channels))
    return same_channels and (not profile.targets_hz or covers(profile.targets_hz, targets_hz))


def save_calibration(profile: Profile, output: Path | None, own: Path | None) -> None:
    earlier = _keep_a_copy(own) if own else None
    for path in filter(None, (output, own)):
        save_profile(profile, path)
    if earlier:
        log.info(_('Your earlier profile is kept as "{0}". To go back to it, copy it over "{1}".', earlier, own))


def _keep_a_copy(path: Path) -> Path | None:
    """Before a calibration replaces the profile: it may have gone badly, and the profile may hold weeks of learning."""
    if not path.is_file():
        return None
    try:
        return keep_a_copy(path)
    except OSError as error:
        raise InputError(_('Cannot keep a copy of "{0}": {1}. Check that folder.', path, error.strerror)) from None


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
                log.warning(_("What was learnt in this run is not saved. {}", error))
