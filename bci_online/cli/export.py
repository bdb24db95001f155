"""`bci-online export`: convert a recording."""

import argparse

from bci_online.cli import flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=flags.path, metavar="IN", help="a recording in any format that `info` opens")
    parser.add_argument(
        "output",
        type=flags.path,
        metavar="OUT",
        help="a .edf, .bdf, .fif or .csv file, or a folder for a BIDS data set",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace OUT if it exists; never the recording itself")
    group = parser.add_argument_group("its place in a BIDS data set")
    group.add_argument("--subject", default="01", metavar="LABEL", help="the person's label (default: 01)")
    group.add_argument("--task", metavar="LABEL", help="the task's label (default: a live run's app, or ssvep)")
    group.add_argument("--session", metavar="LABEL")
    group.add_argument("--run", dest="run_number", metavar="NUMBER")
    flags.add_hints(parser)
    flags.add_config(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.acquisition.mains import mains_of
    from bci_online.recording.bids import Entities, write_bids
    from bci_online.recording.export import check_target, write_recording
    from bci_online.recording.read import hints_in, read_recording

    source, output, overwrite = arguments.input, arguments.output, arguments.overwrite
    is_bids = output.suffix.lower() in ("", ".bids") or (output / "dataset_description.json").is_file()
    if not is_bids:
        check_target(output, source=source, overwrite=overwrite)
    settings = flags.settings_from(arguments)
    recording = read_recording(source, hints_in(settings.source)).marked()
    if is_bids:
        live = recording.run
        task = arguments.task or (live.app if live else "ssvep")
        stated_hz = live.settings.get("source", {}).get("mains_hz") if live else None
        mains_hz = mains_of(recording.samples_uv, recording.signal.rate_hz, stated_hz or settings.source.mains_hz)
        entities = Entities(arguments.subject, task, arguments.session, arguments.run_number)
        output = write_bids(recording, output, entities, mains_hz, source=source, overwrite=overwrite)
    else:
        write_recording(recording, output, source=source, overwrite=overwrite)
    print(f"Wrote {output}")
