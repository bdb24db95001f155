import numpy as np
import pytest
from scipy.stats import gaussian_kde

from calibration.studies.bayes import KernelNaiveBayes
from calibration.studies.candidates import FittedPipeline, PipelineChoice
from calibration.studies.classifiers import CLASSIFIERS

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", [name for name in CLASSIFIERS if name != "cnn"])
def test_every_classifier_learns_three_plain_classes(name):
    labels = np.arange(210) % 3
    inputs = (np.random.default_rng(0).normal(size=(210, 6)) + 4 * np.tile(np.eye(3), 2)[labels])[:, None]
    scores = FittedPipeline(PipelineChoice("time", "none", name), inputs[:180], labels[:180], seed=0).scores(
        inputs[180:]
    )
    assert (scores.argmax(axis=1) == labels[180:]).mean() >= 0.9
    np.testing.assert_allclose(scores.sum(axis=1), 1)


def test_kernel_bayes_multiplies_scipys_densities():
    generator = np.random.default_rng(0)
    labels, features, new = np.arange(900) % 3 > 0, generator.normal(size=(900, 2)), generator.normal(size=(5, 2))
    features[labels] *= 3
    joint = np.array(
        [
            len(rows) * np.prod([gaussian_kde(rows[:, k], "silverman")(new[:, k]) for k in range(2)], axis=0)
            for rows in (features[~labels], features[labels])
        ]
    )
    found = KernelNaiveBayes().fit(features, labels).predict_proba(new)
    np.testing.assert_allclose(found, (joint / joint.sum(axis=0)).T, atol=1e-3)


def test_the_cnn_has_the_thesiss_layers():
    pytest.importorskip("torch", reason="the extra `cnn` is not installed")
    from calibration.studies.cnn import network

    shapes = [tuple(weights.shape) for weights in network(64, 188, 2).parameters()]
    assert shapes == [(2, 1, 9, 9), (2,), (2, 2 * 8 * 25), (2,)]


def test_the_cnn_learns_which_half_is_loud_and_does_so_the_same_way_twice():
    pytest.importorskip("torch", reason="the extra `cnn` is not installed")
    labels, inputs = np.arange(70) % 2, np.random.default_rng(0).normal(size=(70, 3, 50))
    inputs[labels == 0, :, :25] *= 4
    inputs[labels == 1, :, 25:] *= 4
    first, second = (
        FittedPipeline(PipelineChoice("samples", "none", "cnn"), inputs[:50], labels[:50], 0).scores(inputs[50:])
        for _ in range(2)
    )
    assert (first.argmax(axis=1) == labels[50:]).mean() >= 0.9
    np.testing.assert_array_equal(first, second)
