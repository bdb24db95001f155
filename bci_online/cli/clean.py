"""`bci-online clean`: remove the blinks from a recording."""

import argparse
import json
import logging

from bci_online.cli import flags
from bci_online.errors import InputError

log = logging.getLogger(__name__)

PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input", type=flags.path, metavar="IN", help="a recording with four or more channels, one on the forehead"
    )
    parser.add_argument("output", type=flags.path, metavar="OUT", help="a .edf, .bdf, .fif or .csv file")
    parser.add_argument("--plot", type=flags.path, metavar="FILE", help="draw before and after, as .png, .svg or .pdf")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT and FILE, but never the recording itself")
    flags.add_hints(parser)
    flags.add_config(parser)
    flags.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.blinks.ebr import STEPS, remove_blinks
    from bci_online.recording.export import check_target, write_recording
    from bci_online.recording.output import check_free, drafted
    from bci_online.recording.read import hints_in, read_recording

    source, output, plot, overwrite = arguments.input, arguments.output, arguments.plot, arguments.overwrite
    check_target(output, source=source, overwrite=overwrite)
    if plot:
        if plot.suffix.lower() not in PICTURES:
            raise InputError(f'The name "{plot}" does not show a picture format. End it with {", ".join(PICTURES)}.')
        check_free(plot, source, overwrite)
    settings = flags.settings_from(arguments)
    recording = read_recording(source, hints_in(settings.source)).marked()
    cleaning = remove_blinks(
        recording, settings, lambda step: log.info("%d/%d %s", STEPS.index(step) + 1, len(STEPS), step)
    )
    write_recording(cleaning.recording, output, source=source, overwrite=overwrite)
    if plot:
        from bci_online.blinks.figure import draw_cleaning

        with drafted(plot) as draft:
            draw_cleaning(recording, cleaning, settings, draft)

    blinks, components = len(cleaning.blinks_s), cleaning.components
    if not blinks:
        log.warning("No blinks were found, so the samples are unchanged. Check the frontal channels with `report`.")
    if arguments.json:
        print(json.dumps({"output": str(output), "blinks": blinks, "components": components}))
    else:
        print(f"Wrote {output}. Blinks removed: {blinks}. Components touched: {components}.")
