"""The scikit-learn estimator."""

import subprocess
import sys

import numpy as np
import pytest
from sklearn.metrics import pairwise_distances
from sklearn.neighbors import radius_neighbors_graph
from sklearn.utils.estimator_checks import parametrize_with_checks

import cvd
from cvd.sklearn import ClusterVertexDeletion

pytestmark = pytest.mark.filterwarnings("error::cvd.InputWarning")

# On a grid, so that some points coincide.
POINTS = np.random.default_rng(1).integers(8, size=(60, 2)).astype(float)


def expected_failures(estimator):
    if estimator.metric == "precomputed":
        return {"check_clustering": "it passes points, whatever the pairwise tag says"}
    return {}


# Some checks pass a kernel matrix where distances are due, which rightly gives a warning.
@pytest.mark.filterwarnings("ignore:the diagonal is not zero")
@parametrize_with_checks(
    [ClusterVertexDeletion(), ClusterVertexDeletion(metric="precomputed")],
    expected_failed_checks=expected_failures,
)
def test_the_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "chebyshev"])
def test_points_share_a_cluster_exactly_if_they_are_close(metric):
    distances = pairwise_distances(POINTS, metric=metric)
    sparse = radius_neighbors_graph(POINTS, 3, mode="distance", metric=metric)
    optimum = cvd.solve(distances, max_distance=1.5, mode="exact").cost
    for data, name in (POINTS, metric), (distances, "precomputed"), (sparse, "precomputed"):
        fitted = ClusterVertexDeletion(1.5, name, mode="exact").fit(data)
        kept = fitted.labels_ >= 0
        together = fitted.labels_[:, None] == fitted.labels_
        assert (together == (distances <= 1.5))[kept][:, kept].all()
        assert fitted.optimal_ and fitted.cost_ == fitted.lower_bound_ == (~kept).sum() == optimum


def test_sample_weights_are_costs():
    line, estimator = [[0], [1], [2]], ClusterVertexDeletion(eps=1)
    assert estimator.fit_predict(line, sample_weight=[2, 0.5, 2]).tolist() == [0, -1, 1]
    assert estimator.fit_predict(line, sample_weight=[2, 2, 0.5]).tolist() == [0, 0, -1]
    assert estimator.cost_ == 0.5
    with pytest.raises(ValueError, match="Negative"):
        estimator.fit(line, sample_weight=[1, -1, 1])


def test_two_samples_are_not_taken_for_a_matrix():
    assert ClusterVertexDeletion(eps=1).fit_predict([[0], [1]]).tolist() == [0, 0]
    assert ClusterVertexDeletion(eps=1).fit_predict([[0], [2]]).tolist() == [0, 1]


@pytest.mark.parametrize("name, value", [("eps", -1), ("mode", "best"), ("metric", "nearness")])
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        ClusterVertexDeletion(**{name: value}).fit(POINTS)


def test_only_the_estimator_needs_more_than_numpy():
    program = """
import sys
sys.modules.update(dict.fromkeys(["networkx", "pandas", "scipy", "sklearn"]))
import cvd
print(cvd.solve([1, 2, 1], max_distance=1).cost)
import cvd.sklearn
"""
    run = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=False
    )
    assert run.stdout == "1.0\n" and "cvd.sklearn needs scikit-learn" in run.stderr
