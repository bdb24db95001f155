"""BrainFlow's native library, which reads boards and also describes their files."""

import platform
import sys
import warnings

from brainflow.board_shim import BoardShim

from bci_online.errors import HeadsetError
from translation import _


def load_library() -> None:
    """BrainFlow loads its native library at the first call."""
    try:
        with warnings.catch_warnings():
            # On Python 3.11 it finds the library through pkg_resources, which warns of its own end.
            warnings.simplefilter("ignore")
            BoardShim.disable_board_logger()
    except OSError as error:
        if sys.platform == "linux" and platform.machine() != "x86_64":
            remedy = _(
                "On Linux its package holds libraries for x86-64 only, and this computer is {}, as a Raspberry Pi "
                "is. Compile BrainFlow here, as docs/headsets.md describes",
                platform.machine(),
            )
        else:
            remedy = _("Install it again with: pip install --force-reinstall brainflow")
        raise HeadsetError(
            _(
                "BrainFlow's library cannot be loaded ({0}). {1}. Or use an LSL sender, with --source lsl.",
                error,
                remedy,
            )
        ) from None
