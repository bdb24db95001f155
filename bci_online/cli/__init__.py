"""The command line. Each command is a module here with `add_arguments(parser)` and `run(arguments)`."""

import argparse
import io
import logging
import os
import re
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from difflib import get_close_matches
from importlib import import_module
from typing import NoReturn

from bci_online.cli.pipes import telling_broken_pipes
from bci_online.cli.spooling import spooled
from bci_online.errors import ERROR, WARNING, Declined, HeadsetError, InputError, suggest
from devices.errors import DeviceError, DeviceExtraError, DeviceInputError
from stimuli.errors import NoPsychopyError, ScreenError, ScreenInputError
from translation import LANGUAGES, _, keeping_language, set_language

COMMANDS = {
    "home": "Open a window from which a carer can do everything, in Turkish or English",
    "demo": "Watch a simulated person spell or drive; needs no hardware",
    "check": "Test the headset, electrodes, screen and robot, and suggest remedies",
    "calibrate": "Learn how one person's EEG responds, in a guided run or from recordings",
    "speller": "Write by looking at flickering letters",
    "robot": "Steer a robot by looking at flickering arrows",
    "emulate": "Stand in for a Cyton headset or an EV3 brick, to rehearse without one",
    "screen": "Show the boxes for a run on another computer",
    "words": "List or erase the words that the speller has learnt",
    "replay": "Decode recordings, and print each selection, blink and fault",
    "evaluate": "Measure how often the selections match the cues in recordings",
    "experiment": "Lead a person through a protocol: copying texts, driving a route, or cued trials",
    "results": "Make tables and figures across people, from experiments or cued recordings",
    "info": "Describe a recording",
    "export": "Convert a recording to EDF+, BDF, FIF, CSV or BIDS",
    "clean": "Remove blinks from a recording",
    "report": "Write an HTML report on a recording, with plots and advice",
    "study": "Compare features and classifiers on recordings, as a paper did",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, given without the program's name, and return its exit code.

    `--help`, `--version` and a flag that cannot be parsed raise SystemExit instead.
    """
    with keeping_language():
        return _main(list(sys.argv[1:] if argv is None else argv))


def _main(argv: list[str]) -> int:
    # Before NumPy loads: the matrices are small, and idle BLAS threads spin on the core that the screen needs.
    for library in ("OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    try:
        with _console(), telling_broken_pipes():
            arguments = _parse(argv)
            # The settings have the last word, but they may be what is wrong.
            if "accept_flicker" in arguments and (language := (arguments.language or "").lower()) in LANGUAGES:
                set_language(language)
            # Only commands that run the live loop take --headless.
            with spooled() if "headless" in arguments and not getattr(arguments, "files", None) else nullcontext():
                return arguments.run(arguments) or 0
    except (DeviceExtraError, NoPsychopyError) as error:
        from bci_online.extras import how_to_install

        print(_(ERROR), error, how_to_install(error.extra), file=sys.stderr)
        return 2
    except (InputError, DeviceInputError, ScreenInputError) as error:
        print(_(ERROR), error, file=sys.stderr)
        return 2
    except (HeadsetError, DeviceError, ScreenError) as error:
        print(_(ERROR), error, file=sys.stderr)
        return 1
    except Declined:
        return 0
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; keep the flush at exit quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Without the usage, in which the message would drown."""
        self.exit(2, f"Error: {message[0].upper()}{message[1:]}. See: {self.prog} --help\n")


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="bci-online",
        description="Spell or steer a robot by looking at flickering boxes. Start with: bci-online demo",
        epilog="Flickering light can cause seizures. This is not a medical device.",
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    if argv and not argv[0].startswith("-") and argv[0] not in COMMANDS:
        raise InputError(f'Unknown command "{argv[0]}". {suggest(argv[0], COMMANDS)}')
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary}.", allow_abbrev=False)
        # Only the chosen command is imported, so that --help is quick.
        if argv[:1] == [name]:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    # argparse would take the list of `--names -,-,O1` for a flag.
    arguments, unknown = parser.parse_known_args([f" {word}" if word.startswith("-,") else word for word in argv])
    if unknown:
        meant = commands.choices.get(argv[0], parser)
        flags = set(re.findall(r"--[a-z-]+", meant.format_usage()))
        nearest = get_close_matches(unknown[0].partition("=")[0], flags, n=1)
        meant.error(f'unknown argument "{unknown[0]}"' + "".join(f"; the nearest flag is {flag}" for flag in nearest))
    if arguments.version:
        from importlib.metadata import version

        print(f"bci-online {version('bci-online')}")
        parser.exit()
    if "run" not in arguments:
        parser.print_help()
        parser.exit()
    return arguments


class _Warnings(logging.Handler):
    """Looks standard error up each time, because a progress bar stands in for it while it runs."""

    def emit(self, record: logging.LogRecord) -> None:
        lead = f"{_(WARNING)} " if record.levelno >= logging.WARNING else ""
        print(f"{lead}{record.getMessage()}", file=sys.stderr)


@contextmanager
def _console() -> Iterator[None]:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives files and pipes its old code page, which may lack Turkish letters.
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            # A terminal that lacks a letter must not end the run.
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")
    handler = _Warnings()
    with ExitStack() as undo:
        for logger in map(logging.getLogger, ("bci_online", "calibration", "devices", "stimuli")):
            undo.callback(logger.setLevel, logger.level)
            undo.callback(logger.removeHandler, handler)
            logger.setLevel(logging.INFO)
            logger.addHandler(handler)
        yield
