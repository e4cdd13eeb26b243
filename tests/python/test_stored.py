"""What earlier releases pickled still opens. Each file of `stored/` was written by the commit of its name."""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest
from sklearn.base import clone

import cvd
from cvd.sklearn import ClusterVertexDeletion

pytestmark = pytest.mark.filterwarnings("error")

# The oldest first. The first has no estimator, and only the last has a graph, a solver and a sweep.
COMMITS = ["7f8d52f", "dd67da4", "b9e8f96", "0b830b4"]


def stored(commit, name):
    """The object `name` of an old pickle, after a further round trip through today's pickling."""
    objects = pickle.loads((Path(__file__).with_name("stored") / f"{commit}.pickle").read_bytes())
    return pickle.loads(pickle.dumps(objects[name]))


@pytest.mark.parametrize("commit", COMMITS)
def test_a_solution(commit):
    solution = stored(commit, "solution")
    assert solution == cvd.solve([("a", "b"), ("b", "c"), ("x", "y")], {"b": Fraction(1, 3)})
    labels = dict(zip(solution.vertices, solution.labels.tolist(), strict=True))
    assert labels == {"a": 0, "b": -1, "c": 1, "x": 2, "y": 2}
    assert cvd.solve([("y", "x"), ("n", "m")], previous=solution).cluster_numbers == [3, 4]


@pytest.mark.parametrize("commit", COMMITS[1:])
def test_an_estimator(commit):
    unfitted, fitted = stored(commit, "unfitted"), stored(commit, "fitted")
    assert repr(unfitted) == repr(clone(unfitted)) == "ClusterVertexDeletion(eps=1, seed=3)"
    assert unfitted.fit_predict([[0], [1], [5]]).tolist() == [0, 0, 1]
    assert fitted.labels_.tolist() == [0, -1, 1, 2] and fitted.cost_ == 0.5
    assert fitted.core_sample_indices_.tolist() == [0, 2, 3]
    later = ClusterVertexDeletion(eps=1).fit([[0], [1], [2], [9], [20]], previous=fitted)
    assert later.labels_.tolist() == [0, -1, 1, 2, 3]


def test_a_graph_a_solver_and_a_sweep(tmp_path):
    graph, solver, sweep = (stored("0b830b4", name) for name in ("graph", "solver", "sweep"))
    assert graph.edges() == [("a", "b"), ("b", "c"), ("c", "d")] and graph.diagnostics == ()
    assert cvd.solve(graph, explain=True).cost_exact == Fraction(1, 3)
    solver.add_edges([("c", "d")])
    assert solver.solve(cutoff=9).cost == 1 and solver.vertices == ("a", "b", "c", "d")
    sweep.write_plot(tmp_path / "plot.svg")
    assert [row.edges for row in sweep.rows] == [1, 3]
    assert (tmp_path / "plot.svg").read_text().startswith("<svg")
