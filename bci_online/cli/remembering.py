"""The offer, after a guided calibration, to save its settings for the commands that follow."""

import argparse
import logging

from bci_online import paths
from bci_online.cli.asking import agrees, may_ask
from bci_online.errors import InputError
from bci_online.live.options import Options
from bci_online.settings.editing import as_yaml
from bci_online.settings.saving import save, unsaved
from translation import _

log = logging.getLogger(__name__)


def offer_to_save(options: Options, arguments: argparse.Namespace) -> None:
    # A file that is played as a headset is nobody's daily setup.
    if not (options.own_eeg and arguments.saved_settings):
        return
    path = paths.settings_path(options.person)
    command = f"bci-online {options.name}" + (f' --person "{options.person}"' if options.person else "")
    try:
        if not (changes := unsaved(options.settings, path)):
            return
        listed = "".join(f"\n  {section}.{key}: {as_yaml(value)}" for (section, key), value in changes.items())
        if not arguments.save_settings:
            if not may_ask(arguments):
                log.info(_("To save this run's settings, so that later commands need no flags, add --save-settings."))
                return
            if not agrees(
                _("This run had these settings:{}\nSave them, so that you need not give them again?", listed)
            ):
                return
        earlier = save(changes, path)
    except InputError as error:
        if arguments.save_settings:
            raise InputError(_("The profile is saved, but the settings are not. {}", error)) from None
        log.warning(_("The settings are not saved. {}", error))
        return
    log.info(_("The settings are saved in {0}. From now on it is enough to type: {1}", path, command))
    if earlier:
        log.info(_("The file as it was is kept as {}.", earlier))
