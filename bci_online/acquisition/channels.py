"""The public name for `Signal`, which lives in `bci_online.signals`."""

from bci_online.signals.channels import Signal

__all__ = ["Signal"]
