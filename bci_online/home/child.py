"""A command's process, when the home window starts it. The command ends with the window, however that goes."""

import _thread
import os
import runpy
import signal
import sys
import threading
import time

from translation import set_language

GRACE_S = 50.0  # a Bluetooth driver may need most of this to close


def main() -> None:
    """The arguments are the language, and then the command's own."""
    set_language(sys.argv.pop(1))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # On Windows, loading a library can block for as long as a thread waits on standard input itself.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with, args=(pipe,), daemon=True).start()
    runpy.run_module("bci_online", run_name="__main__")


def _end_with(pipe: int) -> None:
    """As Ctrl-C would, which stops the robot, closes the flicker and the port, and saves the text."""
    os.read(pipe, 1)
    _thread.interrupt_main()
    time.sleep(GRACE_S)
    os._exit(1)
