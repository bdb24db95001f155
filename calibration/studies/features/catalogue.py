"""Features and reductions by the words that a recipe uses for them, such as `dwt haar energy` and `pca 5`."""

from typing import Any

import numpy as np
import pywt
from sklearn.covariance import oas
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from bci_online.errors import InputError, suggest
from calibration.studies.features.arcs import ArcSelector, ArcSpectrum
from calibration.studies.features.bands import MEASURES, Spectral, WaveletBands
from calibration.studies.features.itd import Itd
from calibration.studies.features.reduction import EMBEDDINGS, Embedding, Significant
from calibration.studies.features.rhythms import CoarseSamples, WaveletStatistics
from calibration.studies.features.time_domain import Poincare, TimeDomain
from calibration.studies.features.transformer import ChannelFeatures

MAX_LAG = 10
MAX_ROTATION = 10
MAX_COMPONENTS = 1000
RHYTHMS_ONLY = ("wavelet-statistics", "samples", "arc-spectrum")  # features that filter out what is under 4 Hz

# As each is written, for errors.
FEATURES = {
    "time": "time, or time no-fractal",
    "spectral": "spectral",
    "dwt": "dwt haar, or dwt haar energy",
    "poincare": f"poincare 6, with a lag up to {MAX_LAG}",
    "itd": "itd, or itd 1 2",
    "wavelet-statistics": "wavelet-statistics db4",
    "covariance": "covariance",
    "samples": "samples",
}
REDUCTIONS = {
    **{name: name for name in ("none", "t-test", "anova", "tangent")},
    **{name: f"{name} 4" for name in (*EMBEDDINGS, "ada", "csp")},
}


class Covariance(ChannelFeatures):
    """The channels' covariance, shrunk so that a flat or bridged channel leaves it invertible."""

    def measure(self, trials: np.ndarray) -> np.ndarray:
        return np.array([oas(trial.T)[0] for trial in trials]) + 1e-12 * np.eye(trials.shape[1])


def feature(words: str, rate_hz: float) -> ChannelFeatures:
    match words.split():
        case ["time", *rest] if rest in ([], ["no-fractal"]):
            return TimeDomain(fractal=not rest)
        case ["spectral"]:
            return Spectral(rate_hz)
        case ["dwt", wavelet]:
            return WaveletBands(rate_hz, _wavelet(wavelet))
        case ["dwt", wavelet, *measures]:
            if unknown := [name for name in measures if name not in MEASURES]:
                raise InputError(f'Unknown measure "{unknown[0]}" in "{words}". {suggest(unknown[0], MEASURES)}')
            return WaveletBands(rate_hz, _wavelet(wavelet), tuple(measures))
        case ["poincare", lag] if _counts(lag, MAX_LAG):
            return Poincare(int(lag))
        case ["itd", *numbers] if all(_counts(number, MAX_ROTATION) for number in numbers):
            return Itd(tuple(map(int, numbers))) if numbers else Itd()
        case ["wavelet-statistics", wavelet]:
            return WaveletStatistics(rate_hz, _wavelet(wavelet))
        case ["covariance"]:
            return Covariance()
        case ["samples"]:
            return CoarseSamples(rate_hz)
        case ["arc-spectrum"]:
            return ArcSpectrum(rate_hz)
    raise _misspelt(words, "features", FEATURES)


def parts(features: str, reduction: str) -> list[str]:
    """What must be computed for features such as `time + spectral`, and for the reduction that follows them."""
    names = [part.strip() for part in features.split("+")]
    return [*names, "arc-spectrum"] if reduction.startswith("ada") else names


def preparation(reduction: str, seed: int) -> Pipeline:
    """What is learnt from trials before the classifier is: (trials, channels, features) to (trials, features)."""
    flatten = FunctionTransformer(_flat)
    steps: list[Any]
    match reduction.split():
        case ["none"]:
            steps = [flatten, StandardScaler()]
        case ["t-test" | "anova"]:
            steps = [flatten, StandardScaler(), Significant()]
        case [method, size] if method in EMBEDDINGS and _counts(size, MAX_COMPONENTS):
            steps = [flatten, StandardScaler(), Embedding(method, int(size), seed)]
        case ["ada", size] if _counts(size, MAX_COMPONENTS):
            steps = [ArcSelector(int(size)), StandardScaler()]
        case ["csp", size] if _counts(size, MAX_COMPONENTS):
            from pyriemann.spatialfilters import CSP

            steps = [CSP(int(size))]
        case ["tangent"]:
            from pyriemann.tangentspace import TangentSpace

            steps = [TangentSpace()]
        case _:
            raise _misspelt(reduction, "reduction", REDUCTIONS)
    return make_pipeline(*steps)


def _flat(features: np.ndarray) -> np.ndarray:
    return features.reshape(len(features), -1)


def _counts(word: str, most: int) -> bool:
    return word.isdecimal() and len(word) < 9 and 1 <= int(word) <= most


def _wavelet(name: str) -> str:
    if name not in (known := pywt.wavelist(kind="discrete")):
        raise InputError(f'"{name}" is not a discrete wavelet. {suggest(name, known)}')
    return name


def _misspelt(words: str, what: str, known: dict[str, str]) -> InputError:
    name = (words.split() or [""])[0]
    remedy = f"Write it as: {known[name]}." if name in known else suggest(name, known)
    return InputError(f'Unknown {what} "{words}". {remedy}')
