"""The basics of `cvd.solve`: forms of graphs and costs, names, errors, Ctrl-C and statistics."""

import dataclasses
import os
import pickle
import signal
import threading
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import cvd

BOWTIE = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]


@pytest.mark.parametrize(
    "form",
    [
        list,
        iter,
        np.array,
        lambda edges: np.asfortranarray(edges, np.int16),
        nx.Graph,
        nx.MultiDiGraph,
        lambda edges: nx.to_scipy_sparse_array(nx.Graph(edges)),
        lambda edges: scipy.sparse.coo_matrix(
            ([1] * 6 + [0], np.array([*edges, (0, 4)]).T), (5, 5)
        ),
    ],
)
@pytest.mark.parametrize("mode", ["approx", "improve", "exact", "lp"])
def test_every_form_of_a_graph_gives_the_same_answer(form, mode):
    solution = cvd.solve(form(BOWTIE), mode=mode)
    assert (solution.deleted, solution.clusters) == ([2], [[0, 1], [3, 4]])
    assert (solution.cost, solution.lower_bound, solution.optimal) == (1, 1, True)


@pytest.mark.parametrize("names", [[(0, 0), (0, 1), (1, 1)], ["7", 7, 7.5], [10**15, -1, 5]])
def test_vertices_come_back_as_they_were_named(names):
    first, middle, last = names
    solution = cvd.solve(
        [(first, middle), (middle, last)],
        costs={middle: 0.5},
        accept=["respelt-names", "missing-names"],
    )
    assert (solution.deleted, solution.clusters) == ([middle], [[first], [last]])


@pytest.mark.parametrize("cost", [0, 0.1, Fraction(1, 3), Decimal("0.1"), 2**60 + 1, 10**30 + 1])
def test_costs_are_exact_in_every_form(cost):
    graph = nx.Graph(BOWTIE)
    values = [3 * cost + 1, 3 * cost + 1, cost, 3 * cost + 1, 3 * cost + 1]
    nx.set_node_attributes(graph, dict(enumerate(values)), "price")
    for costs in values, np.array(values), dict(enumerate(values)), "price":
        assert cvd.solve(graph, costs, "exact").cost_exact == Fraction(cost)


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.longdouble])
def test_floats_of_every_width_are_exact(kind):
    tenth = kind(1) / kind(10)
    for costs in [1, 1, tenth, 1, 1], np.array([1, 1, tenth, 1, 1], kind):
        assert cvd.solve(BOWTIE, costs).cost_exact == Fraction(*tenth.as_integer_ratio())


@pytest.mark.parametrize("kind", [np.uint64, np.float64])
def test_arrays_need_not_be_aligned(kind):
    def unaligned(values):
        return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1).reshape(values.shape)

    pairs, costs = np.array(BOWTIE, np.uint32), np.array([9, 9, 2, 9, 9], kind)
    assert cvd.solve(unaligned(pairs), unaligned(costs)).cost == 2


def test_lone_vertices_and_the_empty_graph():
    assert cvd.solve(np.array([[0, 1]]), costs=[1, 1, 1]).clusters == [[0, 1], [2]]
    assert cvd.solve([]).clusters == cvd.solve(nx.Graph()).deleted == []


def test_fixings_are_in_the_callers_names():
    path = nx.path_graph("abcde")
    assert cvd.solve(path, keep="c", delete="a", start="c").cost == 2
    with pytest.raises(cvd.PathError, match="keep holds") as raised:
        cvd.solve(path, keep=list("bcd"))
    assert raised.value.path[1] == "c"


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"costs": {1: -2}}, "-2.0 is negative"),
        ({"costs": {9: 1}}, "no vertex 9"),
        ({"costs": [1, 1]}, "below 2"),
        ({"costs": [1, 1, float("nan"), 1, 1]}, "not"),
        ({"costs": "price"}, "price"),
        ({"mode": "best"}, "best"),
        ({"threads": -1}, "threads -1"),
        ({"threads": 2**32 + 1}, "threads 4294967297"),
        ({"seed": 2**64}, "seed 18446744073709551616"),
        ({"work_limit": 2.5}, "work_limit 2.5 is not an integer"),
        ({"time_limit": "soon"}, "time_limit 'soon' is not a number"),
        ({"cutoff": 10**400}, "cutoff 1000"),
        ({"gap": None}, "gap None"),
        ({"graph": "graph.gr"}, "cvd.read"),
        ({"costs": {1: "1\0e9"}}, "NUL"),
        ({"graph": scipy.sparse.coo_matrix((2**40, 2**40))}, "vertex count"),
        ({"time_limit": -1}, "time limit -1"),
        ({"graph": np.eye(3)}, "shape"),
        ({"graph": [(1, 2, 3)]}, "pair"),
        ({"graph": scipy.sparse.eye(2, 3)}, "not square"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        cvd.solve(**{"graph": BOWTIE, **arguments})


def test_another_thread_runs_during_a_solve_and_ctrl_c_ends_it():
    hard = np.random.default_rng(1).integers(500, size=(10_000, 2))
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        cvd.solve(hard, mode="exact")
    best = raised.value.solution
    assert (raised.type, best.stop_reason) == (KeyboardInterrupt, "cancelled")
    assert cvd.check(hard, best.deleted).cost == best.cost
    assert cvd.solve(hard, time_limit=0).stop_reason == "time_limit"


def test_statistics_account_for_the_graph_and_the_bound():
    graph = nx.cycle_graph(5)
    graph.add_node(5)
    solution = cvd.solve(graph)
    first, *later = solution.statistics
    assert (first.technique, later[-1].technique) == ("approximation", "finishing")
    assert sum(statistic.removed_vertices for statistic in later) == 6
    assert sum(statistic.removed_edges for statistic in later) == 5
    assert sum(statistic.bound_gain for statistic in later) == solution.lower_bound == 2


def test_statistics_do_not_make_equal_answers_differ():
    solution = cvd.solve(BOWTIE)
    assert solution.statistics
    assert solution == dataclasses.replace(solution, statistics=())


@pytest.mark.parametrize("form", [list, np.array, cvd.Graph])
def test_labels_of_integer_pairs_are_by_ascending_vertex(form):
    solution = cvd.solve(form([(4, 3), (4, 2), (3, 2), (2, 1), (2, 0), (1, 0)]))
    assert solution.vertices == (0, 1, 2, 3, 4)
    assert solution.labels[2] == -1
    assert all(v in solution.clusters[solution.labels[v]] for v in (0, 1, 3, 4))


def test_listed_pairs_give_clusters_in_the_order_they_came():
    assert cvd.solve([(9, 8), (1, 0)]).clusters == [[9, 8], [1, 0]]


def test_a_solution_can_be_pickled_with_all_of_its_fields():
    solution = cvd.solve(BOWTIE)
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy, copy.statistics) == (solution, solution.statistics)
    assert copy.labels.tolist() == [0, 0, -1, 1, 1]
