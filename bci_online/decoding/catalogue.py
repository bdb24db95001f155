"""The decoders by name, and what each is built for."""

from collections.abc import Callable

from bci_online.decoding.adaptive.decoder import Adaptive
from bci_online.decoding.cca import cca
from bci_online.decoding.decoder import Decoder, Task
from bci_online.decoding.fbcca import fbcca
from bci_online.decoding.mec import mec
from bci_online.decoding.profile import Profile
from bci_online.decoding.targets import check_targets
from bci_online.errors import InputError, suggest
from bci_online.settings.sections import Settings
from bci_online.signals.channels import Signal, canonical
from translation import _

DECODERS: dict[str, Callable[[Task], Decoder]] = {"adaptive": Adaptive, "mec": mec, "cca": cca, "fbcca": fbcca}
"""What builds each decoder, by the lower-case name that `--decoder` takes."""


def task_for(signal: Signal, targets_hz: tuple[float, ...], settings: Settings, profile: Profile | None) -> Task:
    """A task with no channels, where the signal has none to decode."""
    check_targets(targets_hz, signal.rate_hz)
    if profile and profile.channels:
        _check_channels(profile, signal, settings.channels.decode)
        channels = tuple(signal.channels[row] for row in signal.rows(profile.channels))
    else:
        channels = signal.posterior(settings.channels)
    return Task(signal.rate_hz, channels, targets_hz, settings.source.first_mains_hz, settings.decoder, profile)


def _check_channels(profile: Profile, signal: Signal, chosen: tuple[str, ...] | None) -> None:
    for names, lacks, remedy in (
        (signal.channels, _("this EEG has no"), _("Use the same headset")),
        (chosen or signal.channels, _("--channels leaves out"), _("Leave --channels out")),
    ):
        present = {canonical(name) for name in names}
        if missing := [name for name in profile.channels if canonical(name) not in present]:
            raise InputError(
                _(
                    "The profile was made for the channels {0}, and {1} {2}. {3}, or calibrate again.",
                    ", ".join(profile.channels),
                    lacks,
                    ", ".join(missing),
                    remedy,
                )
            )


def build_decoder(task: Task) -> Decoder:
    return decoder_named(task.settings.name)(task)


def decoder_named(name: str) -> Callable[[Task], Decoder]:
    if name.lower() not in DECODERS:
        raise InputError(_('Unknown decoder "{0}". {1}', name, suggest(name, DECODERS)))
    return DECODERS[name.lower()]


def require_channels(task: Task, signal: Signal) -> None:
    if not task.channels:
        raise InputError(
            _(
                "None of the channels is a posterior one such as O1, Oz or O2: {}. Say where each electrode sits "
                "with --names, or pick some with --channels.",
                ", ".join(signal.channels),
            )
        )
