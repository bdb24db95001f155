"""What a profile holds for the adaptive decoder, and whether it fits a task."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field, ValidationError

from bci_online.decoding.adaptive.kernel import Mean
from bci_online.decoding.adaptive.lines import HARMONICS
from bci_online.decoding.adaptive.model import NAME, Model, Response
from bci_online.decoding.adaptive.patterns import Pattern
from bci_online.decoding.adaptive.remainder import SAMPLES, Wave
from bci_online.decoding.adaptive.templates import Templates
from bci_online.decoding.decoder import Task
from bci_online.decoding.profile import VERSION, Profile
from bci_online.decoding.targets import covers, listed
from bci_online.errors import InputError
from bci_online.settings.sections import Section
from translation import _

Number = Annotated[float, Field(ge=-1e9, le=1e9)]
Matrix = list[list[Number]]


class _SavedPattern(Section):
    hz: float = Field(gt=0, le=1e6)
    real: Matrix
    imaginary: Matrix

    def opened(self, n_channels: int) -> Pattern:
        scatter = _shaped(self.real, n_channels, n_channels) + 1j * _shaped(self.imaginary, n_channels, n_channels)
        return Pattern(self.hz, _covariance(scatter))


class _SavedMean(Section):
    hz: float = Field(gt=0, le=1e6)
    harmonic: int = Field(ge=0, lt=HARMONICS)
    looks: float = Field(ge=1e-6, le=1e6)
    seconds: float = Field(ge=1e-6, le=1e6)
    real: list[Number] = Field(min_length=1)
    imaginary: list[Number]
    power: Number
    microvolts: bool = False

    def opened(self, n_channels: int) -> Mean:
        vector = _shaped(self.real, n_channels) + 1j * _shaped(self.imaginary, n_channels)
        return Mean(self.hz, self.harmonic, self.looks, self.seconds, vector, self.power, self.microvolts)


class _SavedWave(Section):
    hz: float = Field(gt=0, le=1e6)
    phase: Number
    looks: list[Annotated[float, Field(ge=0, le=1e6)]]
    total: Matrix
    scatter: Matrix

    def opened(self, n_channels: int) -> Wave:
        sums = _shaped(self.looks, SAMPLES), _shaped(self.total, n_channels, SAMPLES)
        return Wave(self.hz, self.phase, *sums, _covariance(_shaped(self.scatter, n_channels, n_channels)))


class _SavedTemplates(Section):
    rate_hz: float = Field(ge=30, le=100_000)
    waves: list[Matrix]
    filters: list[Matrix]
    chance_mean: float = Field(ge=-1, le=1)
    chance_deviation: float = Field(gt=0, le=10)


class _Saved(Section):
    calibrated: list[_SavedPattern] = Field([], max_length=10_000)
    learnt: list[_SavedPattern] = Field([], max_length=10_000)
    calibrated_means: list[_SavedMean] = Field([], max_length=1000)
    learnt_means: list[_SavedMean] = Field([], max_length=1000)
    calibrated_waves: list[_SavedWave] = Field([], max_length=1000)
    learnt_waves: list[_SavedWave] = Field([], max_length=1000)
    templates: _SavedTemplates | None = None  # only from versions 1 and 2
    # Only profiles of version 1 have this. It is ignored, because lowering the limit causes false selections at rest.
    relief: float = Field(0.0, ge=0, le=2)


def to_profile(model: Model, task: Task) -> Profile:
    """The task's own profile, if it has one, with this model in it."""
    base = task.profile or Profile(decoder=NAME)
    saved = {"templates": base.model["templates"]} if base.decoder == NAME and base.model.get("templates") else {}
    for name, response in vars(model).items():
        parts = {name: response.patterns, f"{name}_means": response.means, f"{name}_waves": response.waves}
        saved |= {key: [_plain(each) for each in part] for key, part in parts.items() if part or key == name}
    own = {"targets_hz": base.targets_hz or task.targets_hz, "channels": base.channels or task.channels}
    return base.model_copy(update={**own, "version": VERSION, "decoder": NAME, "model": saved})


def model_of(task: Task) -> tuple[Model, Templates | None]:
    """An empty one without a profile, or with another decoder's."""
    profile = task.profile
    if not profile or profile.decoder != NAME:
        return Model(), None
    if profile.model.get("templates") and not covers(profile.targets_hz, task.targets_hz):
        raise InputError(
            _(
                "The profile was made for the targets {0} Hz, not {1} Hz. Use those targets, or calibrate again.",
                listed(profile.targets_hz),
                listed(task.targets_hz),
            )
        )
    try:
        saved, n_channels = _Saved.model_validate(profile.model), len(profile.channels)

        def opened(key: str) -> list[Any]:
            return [each.opened(n_channels) for each in getattr(saved, key)]

        model = Model(*(Response(opened(n), opened(f"{n}_means"), opened(f"{n}_waves")) for n in vars(Model())))
        if not (old := saved.templates):
            return model, None
        templates = Templates(**{**dict(old), "waves": np.array(old.waves), "filters": np.array(old.filters)})
        if not templates.fits(len(profile.targets_hz), n_channels):
            raise ValueError("the wrong shape")
        return model, templates
    except ValidationError as error:
        reason = f"{'.'.join(map(str, error.errors()[0]['loc']))}: {error.errors()[0]['msg'].lower()}"
    except ValueError:
        reason = _("its numbers do not match its channels and targets")
    raise InputError(_("The profile is damaged ({}). Make a new one with: bci-online calibrate", reason))


def _plain(item: Pattern | Mean | Wave) -> dict[str, Any]:
    """JSON has no complex numbers. A wave's many numbers are rounded, far below its noise, to keep the file small."""
    if isinstance(item, Wave):
        return {name: np.round(value, 4).tolist() for name, value in vars(item).items()}
    *numbers, values = sorted(vars(item).items(), key=lambda field: isinstance(field[1], np.ndarray))
    return {**dict(numbers), "real": values[1].real.tolist(), "imaginary": values[1].imag.tolist()}


def _shaped(values: list[Any], *shape: int) -> np.ndarray:
    if (array := np.array(values)).shape != shape:
        raise ValueError("the wrong shape")
    return array


def _covariance(scatter: np.ndarray) -> np.ndarray:
    if np.linalg.eigvalsh(scatter)[0] < -1e-4 * scatter.trace().real - 1e-2:
        raise ValueError("no covariance")
    return scatter
