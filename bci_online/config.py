"""The public names for the settings, which live in `bci_online.settings`."""

from bci_online.settings.sections import Settings, SourceSettings, default_settings, with_file

__all__ = ["Settings", "SourceSettings", "default_settings", "with_file"]
