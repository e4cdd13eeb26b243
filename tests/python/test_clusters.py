"""Groups, two limits, reasons, ties, sweeps and lasting numbers."""

import itertools
import pickle
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.spatial.distance import pdist, squareform

import cvd
from cvd.sklearn import ClusterVertexDeletion

POINTS = np.random.default_rng(3).random((60, 2))
DISTANCES = squareform(pdist(POINTS))
# The vertices first appear out of their natural order, which the results must undo.
PAIRS = [(u, v, DISTANCES[u, v]) for v in range(59, 0, -1) for u in range(v)]


def frame_of(order):
    """The labelled matrix of distances, with the points in this order."""
    names = [f"s{row}" for row in order]
    return pd.DataFrame(DISTANCES[np.ix_(order, order)], names, names)


def numbers_of(solution):
    """The cluster number of each kept vertex."""
    pairs = zip(solution.clusters, solution.cluster_numbers, strict=True)
    return {vertex: number for cluster, number in pairs for vertex in cluster}


@pytest.mark.parametrize(
    "data",
    [
        DISTANCES,
        pdist(POINTS),
        scipy.sparse.csr_array(DISTANCES),
        PAIRS,
        nx.from_numpy_array(DISTANCES),
    ],
    ids=["dense", "condensed", "sparse", "pairs", "networkx"],
)
def test_two_limits_hold_on_every_kind_of_data(data):
    limits = {"max_distance": 0.13, "within": 0.25}
    solution = cvd.solve(data, mode="exact", explain=True, **limits)
    assert solution.optimal and solution.cost == cvd.solve(DISTANCES, **limits).cost
    assert 0 < solution.cost < cvd.solve(data, max_distance=0.13).cost
    for u, v in itertools.combinations(np.flatnonzero(solution.labels >= 0), 2):
        is_together = solution.labels[u] == solution.labels[v]
        assert DISTANCES[u, v] <= 0.25 if is_together else DISTANCES[u, v] > 0.13
    assert cvd.check(data, solution.deleted, **limits).minimal
    assert not cvd.check(data, solution.deleted[1:], **limits)
    assert [reason.vertex for reason in solution.reasons] == solution.deleted
    for reason in solution.reasons:
        assert reason.values[2] == DISTANCES[reason.path[0], reason.path[2]] > 0.25


def test_values_follow_mutual_and_single_precision():
    asymmetric = np.array([[0, 1, 2], [1, 0, 1], [9, 1, 0]])
    assert cvd.solve(asymmetric, max_distance=1, within=2).cost == 0
    assert cvd.solve(asymmetric, max_distance=1, within=2, mutual=True).cost == 1
    assert cvd.solve(np.array([1, 2, 1]), max_distance=1, within=2, mutual=True).clusters == [
        [0, 1, 2]
    ]
    single = np.array([0.1, 0.3, 0.1], np.float32)
    assert cvd.solve(single, max_distance=0.1, within=0.3).clusters == [[0, 1, 2]]
    assert cvd.sweep(single, max_distance=[0.1]).rows[0].edges == 2


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"max_distance": 0.2, "within": 0.1}, "tighter"),
        ({"threshold": 0.2, "within": 0.3}, "tighter"),
        ({"within": 0.1}, "give max_distance"),
        ({"max_distance": 0.1, "within": 0.2, "mode": "approx"}, "does not apply"),
        ({"max_distance": 0.2, "within": 0.3, "keep": range(60)}, "keep holds a chain"),
        ({"max_distance": 0.1, "ties": True, "mode": "lp"}, "improve or exact"),
        ({"max_distance": 0.1, "previous": {"nobody": 1}}, "shares no vertex"),
        ({"max_distance": 0.1, "previous": {0: 0}}, "start at 1"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        cvd.solve(PAIRS, **arguments)


def test_groups_hold_every_vertex_and_survive_pickling():
    solution = cvd.solve(PAIRS, max_distance=0.15, attach=True, ties=True, explain=True)
    assert sorted(itertools.chain(*solution.groups)) == list(range(60))
    assert all(vertex in solution.groups[solution.group_labels[vertex]] for vertex in range(60))
    assert all(len(set(solution.group_labels[cluster])) == 1 for cluster in solution.clusters)
    assert (
        set(solution.ties.forced)
        < set(solution.deleted)
        < {*solution.ties.forced, *solution.ties.either}
    )
    assert pickle.loads(pickle.dumps(solution)) == solution
    assert cvd.solve(PAIRS, max_distance=0.15).groups is None


def test_the_reason_of_a_fixed_vertex_has_no_path():
    assert cvd.solve([("a", "b")], delete=["a"], explain=True).reasons == [
        cvd.Reason("a", None, None)
    ]


def test_numbers_last_through_shuffles_files_and_generations(tmp_path):
    first = cvd.solve(frame_of(range(60)), max_distance=0.15)
    shuffled = frame_of(np.random.default_rng(4).permutation(60))
    assert set(cvd.solve(shuffled, max_distance=0.15).deleted) != set(first.deleted)
    file = tmp_path / "clusters.csv"
    rows = {**dict.fromkeys(first.deleted, "deleted"), **numbers_of(first)}
    file.write_text(
        "vertex,cluster\n" + "".join(f"{name},{number}\n" for name, number in rows.items())
    )
    for previous in first, file, {**dict.fromkeys(first.deleted), **numbers_of(first)}:
        assert numbers_of(cvd.solve(shuffled, max_distance=0.15, previous=previous)) == numbers_of(
            first
        )

    # Cluster 2 vanishes in the second run. The third run must not use its number again.
    solution = cvd.solve([("a", "b"), ("c", "d")])
    for edges in [("a", "b")], [("a", "b"), ("e", "f")]:
        solution = cvd.solve(edges, previous=solution)
    assert solution.cluster_numbers == [1, 3]


def test_a_sweep_is_a_solve_at_each_limit(tmp_path):
    limits, file = [0.15, 0.05, 0.1], tmp_path / "distances.csv"
    frame_of(range(60)).to_csv(file)
    read = cvd.read(file, max_distance=0.1, values=True)
    for data in DISTANCES, PAIRS, read:
        sweep = cvd.sweep(data, max_distance=limits, mode="exact")
        assert [(row.limit, row.edges, row.cost) for row in sweep.rows] == [
            (limit, (pdist(POINTS) <= limit).sum(), cvd.solve(PAIRS, max_distance=limit).cost)
            for limit in limits
        ]
    sweep.write_plot(tmp_path / "sweep.svg")
    assert len(ElementTree.parse(tmp_path / "sweep.svg").findall("{*}circle")) == 6
    for data, arguments, message in [
        (read, {"threshold": [1]}, "the other"),
        (cvd.read(file, max_distance=0.1), {"max_distance": [0.2]}, "only as far as"),
        (cvd.read(file, max_distance=0.1, within=0.2), {"max_distance": [0.3]}, "tighter"),
        (cvd.Graph(PAIRS, max_distance=0.1), {"max_distance": [0.1]}, "cvd.read"),
        (PAIRS, {"max_distance": 0.1}, "sequence"),
    ]:
        with pytest.raises(ValueError, match=message):
            cvd.sweep(data, **arguments)


def test_the_estimator_takes_attach_within_and_previous():
    plain = ClusterVertexDeletion(eps=0.13).fit(POINTS)
    attached = ClusterVertexDeletion(eps=0.13, attach=True).fit(POINTS)
    assert attached.labels_.min() == 0
    assert attached.core_sample_indices_.tolist() == np.flatnonzero(plain.labels_ >= 0).tolist()
    wide = ClusterVertexDeletion(eps=0.13, within=0.25).fit(POINTS)
    assert wide.cost_ == cvd.solve(DISTANCES, max_distance=0.13, within=0.25).cost
    more = np.vstack([POINTS, [[5, 5]]])
    later = ClusterVertexDeletion(eps=0.13, seed=9).fit(more, previous=plain)
    assert later.labels_.tolist() == [*plain.labels_, plain.labels_.max() + 1]
