"""What a profile holds for the adaptive decoder, and whether it fits a task."""

from dataclasses import dataclass, field, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field, ValidationError

from bci_online.decoding.adaptive.lines import HARMONICS
from bci_online.decoding.adaptive.patterns import Pattern
from bci_online.decoding.adaptive.response import Mean
from bci_online.decoding.adaptive.templates import Templates
from bci_online.decoding.decoder import Task
from bci_online.decoding.profile import VERSION, Profile
from bci_online.decoding.targets import covers, listed
from bci_online.errors import InputError
from bci_online.settings.sections import Section
from translation import _

NAME = "adaptive"

Number = Annotated[float, Field(ge=-1e9, le=1e9)]
Matrix = list[list[Number]]


class _SavedPattern(Section):
    hz: float = Field(gt=0, le=1e6)
    real: Matrix
    imaginary: Matrix


class _SavedMean(Section):
    hz: float = Field(gt=0, le=1e6)
    harmonic: int = Field(ge=0, lt=HARMONICS)
    looks: float = Field(ge=1e-6, le=1e6)
    seconds: float = Field(ge=1e-6, le=1e6)
    real: list[Number]
    imaginary: list[Number]
    power: Number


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
    templates: _SavedTemplates | None = None
    # Only profiles of version 1 have this. It is ignored, because lowering the limit causes false selections at rest.
    relief: float = Field(0.0, ge=0, le=2)


@dataclass(frozen=True)
class Model:
    calibrated: list[Pattern] = field(default_factory=list)  # use never changes these
    learnt: list[Pattern] = field(default_factory=list)
    templates: Templates | None = None  # in the order of the profile's targets
    calibrated_means: list[Mean] = field(default_factory=list)
    learnt_means: list[Mean] = field(default_factory=list)


def to_profile(model: Model, task: Task) -> Profile:
    """The task's own profile, if it has one, with this model in it."""

    def plain(patterns: list[Pattern]) -> list[dict[str, Any]]:
        return [
            {"hz": each.hz, "real": each.scatter.real.tolist(), "imaginary": each.scatter.imag.tolist()}
            for each in patterns
        ]

    saved: dict[str, Any] = {
        "calibrated": plain(model.calibrated),
        "learnt": plain(model.learnt),
    }
    for name, means in (("calibrated_means", model.calibrated_means), ("learnt_means", model.learnt_means)):
        if means:
            saved[name] = [_plain_mean(each) for each in means]
    if templates := model.templates:
        saved["templates"] = {name: np.asarray(value).tolist() for name, value in vars(templates).items()}
    base = task.profile or Profile(decoder=NAME)
    own = {"targets_hz": base.targets_hz or task.targets_hz, "channels": base.channels or task.channels}
    return base.model_copy(update={**own, "version": VERSION, "decoder": NAME, "model": saved})


def model_of(task: Task) -> Model:
    """An empty one without a profile, or with another decoder's."""
    profile = task.profile
    if not profile or profile.decoder != NAME:
        return Model()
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
        calibrated, learnt = (
            [_pattern(each, n_channels) for each in part] for part in (saved.calibrated, saved.learnt)
        )
        means = ([_mean(each, n_channels) for each in part] for part in (saved.calibrated_means, saved.learnt_means))
        model = Model(calibrated, learnt, None, next(means), next(means))
        return replace(model, templates=_templates(saved.templates, profile)) if saved.templates else model
    except ValidationError as error:
        reason = f"{'.'.join(map(str, error.errors()[0]['loc']))}: {error.errors()[0]['msg'].lower()}"
    except ValueError:
        reason = _("its numbers do not match its channels and targets")
    raise InputError(_("The profile is damaged ({}). Make a new one with: bci-online calibrate", reason))


def _pattern(saved: _SavedPattern, n_channels: int) -> Pattern:
    real, imaginary = np.array(saved.real), np.array(saved.imaginary)
    if not real.shape == imaginary.shape == (n_channels, n_channels):
        raise ValueError("the wrong shape")
    scatter = real + 1j * imaginary
    if np.linalg.eigvalsh(scatter)[0] < -1e-4 * real.trace():
        raise ValueError("no covariance")
    return Pattern(saved.hz, scatter)


def _plain_mean(mean: Mean) -> dict[str, Any]:
    fields = {name: value for name, value in vars(mean).items() if name != "vector"}
    return {**fields, "real": mean.vector.real.tolist(), "imaginary": mean.vector.imag.tolist()}


def _mean(saved: _SavedMean, n_channels: int) -> Mean:
    if not len(saved.real) == len(saved.imaginary) == n_channels:
        raise ValueError("the wrong shape")
    vector = np.array(saved.real) + 1j * np.array(saved.imaginary)
    return Mean(saved.hz, saved.harmonic, saved.looks, saved.seconds, vector, saved.power)


def _templates(saved: _SavedTemplates, profile: Profile) -> Templates:
    templates = Templates(**{**dict(saved), "waves": np.array(saved.waves), "filters": np.array(saved.filters)})
    if not templates.fits(len(profile.targets_hz), len(profile.channels)):
        raise ValueError("the wrong shape")
    return templates
