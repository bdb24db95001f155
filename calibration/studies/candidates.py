"""One way from trials to classes: features, a reduction and a classifier."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import sklearn
from scipy.special import softmax

from bci_online.errors import InputError
from calibration.studies.classifiers import CLASSIFIERS, Fit, named
from calibration.studies.features.catalogue import feature, parts, preparation

# How the libraries refuse trials that are too few or too alike. LinAlgError is a ValueError.
UNFIT = (ValueError, IndexError)

Computed = Mapping[str, np.ndarray]  # for each part of a feature set, (trials, channels, features)


@dataclass(frozen=True)
class PipelineChoice:
    features: str
    reduction: str
    classifier: str

    def __str__(self) -> str:
        return ", ".join(word for word in (self.features, self.reduction, self.classifier) if word != "none")

    @property
    def parts(self) -> list[str]:
        return parts(self.features, self.reduction)

    def check(self) -> None:
        """Refuse unknown words, and stages that do not fit together."""
        for part in self.parts:
            feature(part, rate_hz=1)
        preparation(self.reduction, seed=0)
        if named([self.classifier]) != (self.classifier,):
            raise InputError(f'"{self.classifier}" is a group. Name one classifier.')
        if self.reduction.startswith(("csp", "tangent")) and self.features != "covariance":
            raise InputError(f'"{self.reduction}" works on the features "covariance" alone, not "{self.features}".')
        if self.classifier == "cnn" and (self.features, self.reduction) != ("samples", "none"):
            raise InputError('The classifier "cnn" needs the features "samples", and no reduction.')

    def inputs(self, computed: Computed) -> np.ndarray:
        return np.concatenate([computed[part] for part in self.parts], axis=-1)

    def compute(self, trials_uv: np.ndarray, rate_hz: float) -> np.ndarray:
        return self.inputs({part: feature(part, rate_hz).by_channel(trials_uv) for part in self.parts})

    def fit_classifier(self, prepared: np.ndarray, labels: np.ndarray, n_channels: int, seed: int) -> Any:
        fit = Fit(len(prepared), prepared.shape[1], n_channels, seed)
        return CLASSIFIERS[self.classifier](fit).fit(prepared, labels)


@contextmanager
def quietly() -> Iterator[None]:
    """Thousands of fits to a handful of trials would each warn of that, and spend their time checking arguments."""
    with warnings.catch_warnings(), np.errstate(all="ignore"), sklearn.config_context(skip_parameter_validation=True):
        warnings.simplefilter("ignore")
        yield


class FittedPipeline:
    """A candidate fitted to `inputs`, whose labels count from 0."""

    def __init__(self, candidate: PipelineChoice, inputs: np.ndarray, labels: np.ndarray, seed: int) -> None:
        with quietly():
            self._preparation = preparation(candidate.reduction, seed)
            prepared = self._preparation.fit_transform(inputs, labels)
            self._classifier = candidate.fit_classifier(prepared, labels, inputs.shape[1], seed)

    def scores(self, inputs: np.ndarray) -> np.ndarray:
        """Shaped (trials, classes), from 0 to 1. They rank trials, but are not true probabilities."""
        with quietly():
            prepared = self._preparation.transform(inputs)
            if hasattr(self._classifier, "predict_proba"):
                return np.nan_to_num(self._classifier.predict_proba(prepared))
            margins = self._classifier.decision_function(prepared)
            return softmax(2 * (np.c_[np.zeros_like(margins), margins] if margins.ndim == 1 else margins), axis=1)
