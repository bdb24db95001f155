"""The papers' classifiers: the presets of MATLAB's Classification Learner and of Orange, as library estimators."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.ensemble import AdaBoostClassifier, BaggingClassifier, RandomForestClassifier
from sklearn.kernel_approximation import RBFSampler
from sklearn.linear_model import LogisticRegression, SGDClassifier
from sklearn.naive_bayes import CategoricalNB, GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import KBinsDiscretizer
from sklearn.svm import SVC, LinearSVC
from sklearn.tree import DecisionTreeClassifier

from bci_online.errors import InputError, suggest
from bci_online.extras import how_to_install
from calibration.studies.bayes import KernelNaiveBayes

LEARNERS = 30  # in each of MATLAB's ensembles


@dataclass(frozen=True)
class Fit:
    """What a preset is sized to."""

    trials: int
    features: int
    channels: int
    seed: int


def _tree(fit: Fit, splits: int) -> Any:
    return DecisionTreeClassifier(max_leaf_nodes=splits + 1, random_state=fit.seed)


def _svm(fit: Fit, kernel: str, width: float = 1, degree: int = 3) -> Any:
    # libsvm can circle for minutes on classes that do not separate.
    return SVC(kernel=kernel, gamma=1 / (width**2 * fit.features), degree=degree, coef0=1, max_iter=100_000)


def _knn(fit: Fit, neighbours: int, **options: Any) -> Any:
    return KNeighborsClassifier(min(neighbours, fit.trials), **options)


def _subspace(fit: Fit, learner: Any) -> Any:
    half = (fit.features + 1) // 2
    return BaggingClassifier(learner, LEARNERS, max_features=half, bootstrap=False, random_state=fit.seed)


def _kernel(fit: Fit, linear: Any) -> Any:
    return make_pipeline(RBFSampler(gamma=1 / fit.features, n_components=512, random_state=fit.seed), linear)


def _network(fit: Fit, *layers: int) -> Any:
    return MLPClassifier(layers, solver="lbfgs", random_state=fit.seed)


def _rusboost(fit: Fit) -> Any:
    from imblearn.ensemble import RUSBoostClassifier

    return RUSBoostClassifier(_tree(fit, 20), n_estimators=LEARNERS, learning_rate=0.1, random_state=fit.seed)


def _cnn(fit: Fit) -> Any:
    if not has_cnn():
        raise InputError(no_cnn())
    from calibration.studies.cnn import SmallCnn

    return SmallCnn(fit.channels, seed=fit.seed)


# Simple and quick ones first: a tie goes to the earlier.
CLASSIFIERS: dict[str, Callable[[Fit], Any]] = {
    "lda": lambda fit: LinearDiscriminantAnalysis(),
    "lda-shrunk": lambda fit: LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto"),
    "qda": lambda fit: QuadraticDiscriminantAnalysis(reg_param=0.01),
    "logistic": lambda fit: LogisticRegression(),
    "bayes-gaussian": lambda fit: GaussianNB(),
    "bayes-kernel": lambda fit: KernelNaiveBayes(),
    "bayes-binned": lambda fit: make_pipeline(KBinsDiscretizer(4, encode="ordinal"), CategoricalNB(min_categories=4)),
    "svm-linear": lambda fit: _svm(fit, "linear"),
    "svm-quadratic": lambda fit: _svm(fit, "poly", degree=2),
    "svm-cubic": lambda fit: _svm(fit, "poly", degree=3),
    "svm-fine": lambda fit: _svm(fit, "rbf", width=0.25),
    "svm-medium": lambda fit: _svm(fit, "rbf"),
    "svm-coarse": lambda fit: _svm(fit, "rbf", width=4),
    "sgd": lambda fit: SGDClassifier(random_state=fit.seed),
    "knn-fine": lambda fit: _knn(fit, 1),
    "knn-5": lambda fit: _knn(fit, 5),
    "knn-medium": lambda fit: _knn(fit, 10),
    "knn-coarse": lambda fit: _knn(fit, 100),
    "knn-cosine": lambda fit: _knn(fit, 10, metric="cosine"),
    "knn-cubic": lambda fit: _knn(fit, 10, p=3),
    "knn-weighted": lambda fit: _knn(fit, 10, weights=lambda distances: 1 / (distances**2 + 1e-12)),
    "tree-fine": lambda fit: _tree(fit, 100),
    "tree-medium": lambda fit: _tree(fit, 20),
    "tree-coarse": lambda fit: _tree(fit, 4),
    "kernel-svm": lambda fit: _kernel(fit, LinearSVC(random_state=fit.seed)),
    "kernel-logistic": lambda fit: _kernel(fit, LogisticRegression()),
    "boosted-trees": lambda fit: AdaBoostClassifier(
        _tree(fit, 20), n_estimators=LEARNERS, learning_rate=0.1, random_state=fit.seed
    ),
    "adaboost": lambda fit: AdaBoostClassifier(_tree(fit, 100), n_estimators=50, random_state=fit.seed),
    "rusboost": _rusboost,
    "forest": lambda fit: RandomForestClassifier(10, random_state=fit.seed),
    "subspace-lda": lambda fit: _subspace(fit, LinearDiscriminantAnalysis()),
    "subspace-knn": lambda fit: _subspace(fit, KNeighborsClassifier(1)),
    "bagged-trees": lambda fit: RandomForestClassifier(LEARNERS, random_state=fit.seed),
    "network-narrow": lambda fit: _network(fit, 10),
    "network-medium": lambda fit: _network(fit, 25),
    "network-wide": lambda fit: _network(fit, 100),
    "network-two-layer": lambda fit: _network(fit, 10, 10),
    "network-three-layer": lambda fit: _network(fit, 10, 10, 10),
    "mlp": lambda fit: MLPClassifier(random_state=fit.seed),
    "cnn": _cnn,
}

_ORANGE_ONLY = ("bayes-binned", "sgd", "knn-5", "adaboost", "forest", "mlp")
_MATLAB_2022 = tuple(name for name in CLASSIFIERS if name not in (*_ORANGE_ONLY, "lda-shrunk", "cnn"))
GROUPS = {
    "matlab-2019": tuple(name for name in _MATLAB_2022 if not name.startswith(("kernel-", "network-"))),
    "matlab-2022": _MATLAB_2022,
    "orange": (*_ORANGE_ONLY, "logistic", "svm-medium", "tree-fine"),
}


def has_cnn() -> bool:
    return find_spec("torch") is not None


def no_cnn() -> str:
    return f"The CNN needs PyTorch. {how_to_install('cnn')}"


def named(names: Iterable[str]) -> tuple[str, ...]:
    """The classifiers that these names and groups stand for, in the table's order."""
    wanted: set[str] = set()
    for name in names:
        if name not in CLASSIFIERS and name not in GROUPS:
            raise InputError(f'Unknown classifier "{name}". {suggest(name, [*CLASSIFIERS, *GROUPS])}')
        wanted.update(GROUPS.get(name, (name,)))
    return tuple(name for name in CLASSIFIERS if name in wanted)
