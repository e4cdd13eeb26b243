"""Graphs, solvers and results survive `copy` and `pickle`. test_stored.py has the old pickles."""

import copy
import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import pytest

import cvd

PAIRS = [("a", "b", 4), ("b", "c", 5), ("a", "c", 9), ("c", "d", 5), ("a", "d", 20), ("b", "d", 8)]
COSTS = {"b": Fraction(1, 3), "c": 10**40}
DUPLICATORS = [copy.copy, copy.deepcopy, lambda original: pickle.loads(pickle.dumps(original))]


@pytest.mark.parametrize("duplicate", DUPLICATORS)
def test_a_graph_keeps_its_exact_costs_values_and_notes(duplicate, tmp_path):
    graph = cvd.Graph(PAIRS, COSTS, max_distance=5, within=9)
    solution = cvd.solve(duplicate(graph), explain=True)
    assert solution == cvd.solve(graph, explain=True) and solution.cost_exact == Fraction(1, 3)
    file = tmp_path / "pairs.csv"
    file.write_text("from,to,distance\n" + "".join(f"{u},{v},{value}\n" for u, v, value in PAIRS))
    read = cvd.read(file, max_distance=5, values=True)
    assert duplicate(read).notes == read.notes
    assert cvd.sweep(duplicate(read), max_distance=[9]).rows[0].edges == 5


@pytest.mark.parametrize("duplicate", DUPLICATORS)
def test_a_solver_and_its_copy_are_edited_apart(duplicate):
    solver = cvd.Solver([("a", "b")], memory_limit=0)
    solver.add_edges([("b", "c")])
    other = duplicate(solver)
    assert other.solve().cost == 1 and other.memory_used == 0
    other.add_edges([("a", "c"), ("x", "y")])
    assert (other.solve().cost, solver.solve().cost, solver.vertices) == (0, 1, ("a", "b", "c"))


@pytest.mark.parametrize("duplicate", DUPLICATORS)
def test_a_sweep_keeps_its_rows_and_its_plot(duplicate, tmp_path):
    sweep = cvd.sweep(PAIRS, max_distance=[4, 5, 9])
    other = duplicate(duplicate(sweep))
    sweep.write_plot(tmp_path / "one.svg")
    other.write_plot(tmp_path / "other.svg")
    assert other.rows == sweep.rows
    assert (tmp_path / "one.svg").read_bytes() == (tmp_path / "other.svg").read_bytes()


def test_every_other_result_can_be_pickled(tmp_path):
    graph = cvd.Graph(PAIRS, max_distance=5)
    cvd.solve(graph, proof=tmp_path / "proof")
    for result in [
        cvd.check(graph, []),
        cvd.verify(graph, tmp_path / "proof"),
        cvd.relax(graph),
        cvd.separate(graph, [0, 0, 0, 0]),
        cvd.write_lp(graph, tmp_path / "graph.lp"),
    ]:
        assert (
            repr(pickle.loads(pickle.dumps(result))).split(" at 0x")[0]
            == repr(result).split(" at 0x")[0]
        )


def test_a_graph_goes_to_another_process():
    graph = cvd.Graph(PAIRS, COSTS, max_distance=5)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(cvd.solve, graph).result() == cvd.solve(graph)


@pytest.mark.parametrize("kind", [cvd.Graph, cvd.Solver])
def test_a_damaged_pickle_is_refused(kind):
    original = kind([("a", "b"), ("b", "c")])
    stored = bytearray(pickle.dumps(original))
    # Changes the first byte after the header of the library's own bytes.
    stored[stored.index(b"cvd-graph 2") + 12] += 1
    with pytest.raises(ValueError, match="checksum"):
        pickle.loads(stored)
    original._names.names = original._names.names[:2]
    with pytest.raises(ValueError, match="2 names for 3 vertices"):
        pickle.loads(pickle.dumps(original))
