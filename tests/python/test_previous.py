"""With `previous`, cluster and group numbers last from run to run, or the call says why not."""

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array
from scipy.spatial.distance import pdist, squareform

import cvd
from cvd.sklearn import ClusterVertexDeletion

pytestmark = pytest.mark.filterwarnings("error")

POINTS = np.random.default_rng(3).random((120, 2))
DISTANCES = squareform(pdist(POINTS))
NAMES = [f"s{row}" for row in range(120)]
EDGES = [(NAMES[u], NAMES[v]) for v in range(120) for u in range(v) if DISTANCES[u, v] < 0.11]
SHUFFLE = np.random.default_rng(4).permutation(120)


def groups_of(solution):
    """The group number of each vertex."""
    pairs = zip(solution.groups, solution.group_numbers, strict=True)
    return {vertex: number for group, number in pairs for vertex in group}


def test_groups_last_through_shuffled_rows_and_a_run_without_them():
    first = cvd.solve(EDGES, mode="exact", attach=True)
    for seed in range(5):
        rows = [EDGES[row][::-1] for row in np.random.default_rng(seed).permutation(len(EDGES))]
        for previous in first, cvd.solve(rows, previous=first):
            assert groups_of(cvd.solve(rows, attach=True, previous=previous)) == groups_of(first)
    with pytest.warns(cvd.InputWarning, match="start anew"):
        cvd.solve(EDGES, attach=True, previous=cvd.solve(EDGES))


def test_files_hand_on_their_retired_numbers_and_groups(tmp_path):
    older, last = tmp_path / "older.csv", tmp_path / "last.csv"
    older.write_text("vertex,cluster,group,role\na,1,4,core\nx,20,6,core\n")
    last.write_text("vertex,cluster\na,1.0\ny,9\n")
    for previous, next_unused in (last, 10), ([older, last], 21):
        between = cvd.solve([("a", "b")], previous=previous)
        assert between.changes == cvd.Changes(1, ["b"], ["y"], {}, {})
        assert cvd.solve([("a", "b"), ("c", "d")], previous=between).cluster_numbers == [
            1,
            next_unused,
        ]
    # Only the older file has groups, and its greatest is 6.
    attached = cvd.solve([("a", "b"), ("c", "d")], attach=True, previous=between)
    assert attached.group_numbers == [4, 7]


def test_respelt_names_are_refused(tmp_path):
    file = tmp_path / "clusters.csv"
    file.write_text("vertex,cluster\n412,1\nb,1\n")
    for previous in file, {412: 1, "b": 1}, cvd.solve([("412", "b")]):
        with pytest.raises(cvd.InputError, match="respelling"):
            cvd.solve([("0412", "b")], previous=previous)
        assert cvd.solve(
            [("0412", "b")], previous=previous, accept="respelt-names"
        ).changes.new == ["0412"]


def test_the_encoding_of_a_graph_reaches_its_previous_file(tmp_path):
    graph, file = tmp_path / "pairs.csv", tmp_path / "clusters.csv"
    graph.write_text("from,to\n山,b\n", encoding="shift_jis")
    file.write_text("vertex,cluster\n山,5\n", encoding="shift_jis")
    assert cvd.solve(cvd.read(graph, encoding="shift_jis"), previous=file).cluster_numbers == [5]


@pytest.mark.parametrize("attach", [False, True])
@pytest.mark.parametrize(
    "metric, rows_of",
    [
        ("euclidean", lambda rows: POINTS[rows]),
        ("euclidean", lambda rows: csr_array(POINTS[rows])),
        # The shift differs from fit to fit, so only the names can match the rows.
        ("euclidean", lambda rows: pd.DataFrame(POINTS + rows[0], NAMES).iloc[rows]),
        ("precomputed", lambda rows: pd.DataFrame(DISTANCES, NAMES, NAMES).iloc[rows, rows]),
    ],
    ids=["dense", "sparse", "named", "precomputed"],
)
@pytest.mark.filterwarnings("ignore:The feature names", "ignore:X has feature names")
def test_the_estimator_finds_its_samples_again(metric, rows_of, attach):
    def fit(rows, previous=None):
        estimator = ClusterVertexDeletion(0.11, metric, mode="exact", attach=attach)
        return estimator.fit(rows_of(rows), previous=previous)

    first = fit(np.arange(120))
    assert fit(SHUFFLE, first).labels_.tolist() == first.labels_[SHUFFLE].tolist()
    rows = SHUFFLE[:115]
    fewer = fit(rows, first)
    assert np.mean(fewer.labels_ == first.labels_[rows]) > 0.85
    assert sorted(fewer.solution_.changes.vanished) == sorted(SHUFFLE[115:])


def test_the_estimator_says_when_it_cannot_find_its_samples():
    estimator = ClusterVertexDeletion(0.11, "precomputed")
    first = ClusterVertexDeletion(0.11, "precomputed").fit(DISTANCES[:110, :110])
    assert estimator.fit(DISTANCES, previous=first).solution_.changes.matched == 110
    shuffled = DISTANCES[np.ix_(SHUFFLE, SHUFFLE)]
    with pytest.raises(cvd.InputError, match="cannot be told"):
        estimator.fit(shuffled, previous=first)
    estimator.set_params(accept="unmatched-rows")
    assert estimator.fit(shuffled, previous=first).solution_.changes.matched == 110
    with pytest.raises(ValueError, match="fewer"):
        estimator.fit(shuffled[:100, :100], previous=first)
