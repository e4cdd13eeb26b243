"""The scikit-learn estimator."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.spatial.distance import pdist, squareform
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


def assert_optimal_for_distances(estimator, data, distances):
    """Kept samples share a label exactly if `distances` has them close, and the cost is optimal."""
    fitted = estimator.fit(data)
    kept = fitted.labels_ >= 0
    close = (distances <= estimator.eps) | np.eye(len(kept), dtype=bool)
    assert ((fitted.labels_[:, None] == fitted.labels_) == close)[kept][:, kept].all()
    assert fitted.cost_ == cvd.solve(close, mode="exact").cost


@pytest.mark.parametrize("algorithm", ["auto", "brute"])
@pytest.mark.parametrize("metric", ["euclidean", "minkowski", "sqeuclidean", "nan_euclidean"])
@pytest.mark.parametrize("eps", [0, 1, 3**0.5])
def test_the_guarantee_holds_far_from_the_origin(algorithm, metric, eps):
    random = np.random.default_rng(2)
    grid = np.pad(random.integers(4, size=(40, 3)), [(0, 0), (0, 20)])
    for offset in 1.7e9, 1.7e9 * random.integers(2, size=(40, 1)), 1e3 * random.random(23):
        points = grid + offset
        distances = squareform(pdist(points, metric if metric == "sqeuclidean" else "euclidean"))
        forms = [points] if metric == "nan_euclidean" else [points, csr_array(points)]
        for data, explain in zip(forms, [eps == 1, eps != 1], strict=False):
            options = {"algorithm": algorithm, "mode": "exact", "explain": explain}
            assert_optimal_for_distances(
                ClusterVertexDeletion(eps, metric, **options), data, distances
            )


def test_integers_keep_all_their_digits():
    times = np.array([[0], [1], [5]]) + 1_700_000_000_000_000_000
    assert ClusterVertexDeletion(eps=1).fit_predict(times).tolist() == [0, 0, 1]


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "correlation", "manhattan"])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_copies_stay_together_at_zero(metric, dtype):
    points = np.random.default_rng(3).normal(100, size=(30, 40)).astype(dtype)
    labels = ClusterVertexDeletion(0, metric).fit_predict(np.vstack([points, points]))
    assert labels.tolist() == [*range(30), *range(30)]


def test_missing_coordinates_and_infinite_distances_are_taken():
    points = np.column_stack([POINTS, POINTS[::-1]])
    points[np.random.default_rng(4).random(points.shape) < 0.1] = np.nan
    distances = pairwise_distances(points, metric="nan_euclidean")
    assert_optimal_for_distances(
        ClusterVertexDeletion(2.5, "nan_euclidean", mode="exact"), points + 1e9, distances
    )
    distances = np.where(distances < 4, distances, np.inf)
    assert_optimal_for_distances(
        ClusterVertexDeletion(2.5, "precomputed", mode="exact"), distances, distances
    )
    with pytest.raises(ValueError, match="NaN"):
        ClusterVertexDeletion().fit(points)


def test_sample_weights_are_costs():
    line, estimator = [[0], [1], [2]], ClusterVertexDeletion(eps=1)
    assert estimator.fit_predict(line, sample_weight=[2, 0.5, 2]).tolist() == [0, -1, 1]
    assert estimator.fit_predict(line, sample_weight=[2, 2, 0.5]).tolist() == [0, 0, -1]
    assert estimator.cost_ == 0.5
    with pytest.raises(ValueError, match="Negative"):
        estimator.fit(line, sample_weight=[1, -1, 1])


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
def test_sparse_distances_are_read_as_solve_reads_them(form):
    chain = csr_array(np.diag([9.0] * 3, 1) + np.diag([9.0] * 3, -1)).asformat(form)
    estimator = ClusterVertexDeletion(1, "precomputed")
    if form in ("bsr", "dia"):
        with pytest.raises(ValueError, match="padding"):
            estimator.fit(chain)
    else:
        assert estimator.fit_predict(chain).tolist() == [0, 1, 2, 3]


def test_similarities_are_refused_in_the_estimators_terms():
    with pytest.raises(cvd.InputError, match="no distances: give accept="):
        ClusterVertexDeletion(0.5, "precomputed").fit(1 / (1 + pairwise_distances(POINTS)))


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


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "manhattan"])
@pytest.mark.parametrize("form", [np.asarray, csr_array])
def test_copies_that_are_merged_give_the_answer_of_all_rows(metric, form):
    random = np.random.default_rng(35)
    for weights in None, random.integers(0, 3, 40), random.random(40):
        points, eps = random.integers(4, size=(40, 2)) * 1.0, 0.07 if metric == "cosine" else 1.1
        options = {"mode": "exact", "ties": True, "explain": True}
        fitted = ClusterVertexDeletion(eps, metric, **options).fit(form(points), None, weights)
        distances = pairwise_distances(points, points.copy(), metric)
        np.fill_diagonal(distances, 0)
        graph = cvd.Graph(distances <= eps, weights)
        merged, unmerged = fitted.solution_, cvd.solve(graph, **options)
        assert (merged.cost_exact, merged.ties) == (unmerged.cost_exact, unmerged.ties)
        assert merged.vertices == unmerged.vertices and merged.deleted == [
            reason.vertex for reason in merged.reasons
        ]
        assert merged.clusters == cvd.solve(graph, delete=merged.deleted).clusters
        assert np.array_equal(fitted.labels_, merged.labels)
        for reason in merged.reasons:
            a, b, c = reason.path
            assert [row for row in reason.path if row in merged.deleted] == [reason.vertex]
            assert max(distances[a, b], distances[b, c]) <= eps < distances[a, c]


def test_copies_take_no_memory_for_their_pairs():
    points = np.repeat([[0.0], [1.0], [2.0]], [2000, 1000, 2000], axis=0)
    tracemalloc.start()
    fitted = ClusterVertexDeletion(eps=1).fit(points)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10e6
    assert fitted.labels_.tolist() == [0] * 2000 + [-1] * 1000 + [1] * 2000
