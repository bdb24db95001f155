"""Adding a recording to a BIDS data set."""

import re
import tempfile
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

from bci_online.errors import InputError
from bci_online.recording.export import with_events, write_recording
from bci_online.recording.formats.cells import inert
from bci_online.recording.recording import Recording
from devices.private import private_folder


@dataclass(frozen=True)
class Entities:
    """Where a recording belongs in the data set."""

    subject: str
    task: str
    session: str | None = None
    run: str | None = None

    def __post_init__(self) -> None:
        for flag, label in vars(self).items():
            if label is not None and not re.fullmatch("[0-9]+" if flag == "run" else "[A-Za-z0-9]+", label):
                allowed = "digits" if flag == "run" else "the letters A to Z and digits"
                raise InputError(f'--{flag} "{label}" will not do: BIDS allows only {allowed} there.')


def write_bids(
    recording: Recording, root: Path, entities: Entities, mains_hz: float, *, source: Path, overwrite: bool = False
) -> Path:
    """Returns the path of the samples, which are BDF: 24 bits hold an amplifier's drift as well as its signal."""
    import mne
    import mne_bids

    place = mne_bids.BIDSPath(**vars(entities), root=root, datatype="eeg", suffix="eeg", extension=".bdf")
    target = Path(place.directory, place.basename)
    recording = with_events(recording)
    # Names and events also go into .tsv tables, which people open in spreadsheets.
    recording = replace(
        recording,
        signal=replace(recording.signal, channels=tuple(map(inert, recording.signal.channels))),
        annotations=tuple(replace(note, text=inert(note.text)) for note in recording.annotations),
    )
    try:
        if not (root / "dataset_description.json").exists() and any(path.is_file() for path in root.rglob("*")):
            raise InputError(f'"{root}" has files in it but is no BIDS data set. Name a new or an empty folder.')
        if target.exists() and target.samefile(source):
            raise InputError(f'"{target}" is the recording itself, which is never overwritten. Give another --run.')
        if target.exists() and not overwrite:
            raise InputError(f'"{target}" exists. Give another --subject, --session or --run, or give --overwrite.')
        private_folder(target.parent)
        before = set(root.rglob("*"))
        with tempfile.TemporaryDirectory(dir=root, prefix=".export-") as folder, warnings.catch_warnings():
            # They are about what a recording does not say, such as where each electrode sat.
            warnings.simplefilter("ignore")
            write_recording(recording, Path(folder, "samples.bdf"))
            raw = mne.io.read_raw_bdf(Path(folder, "samples.bdf"), verbose="error")
            raw.info["line_freq"] = mains_hz
            mne_bids.write_raw_bids(raw, place, overwrite=overwrite, verbose="error")
            # MNE-BIDS takes every BDF file for BioSemi's, and a recording does not say who made its headset.
            mne_bids.update_sidecar_json(
                place.copy().update(extension=".json"), {"Manufacturer": "n/a"}, verbose="error"
            )
        for made in {*root.rglob("*"), target} - (before - {target}):
            made.chmod(0o700 if made.is_dir() else 0o600)
    except OSError as error:
        raise InputError(f'Cannot write to "{root}": {error.strerror or error}. Choose another folder.') from None
    return target
