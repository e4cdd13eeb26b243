"""`cvd.Solver`: edits, and solving again."""

import copy
import random
from fractions import Fraction

import networkx as nx
import pytest

import cvd


def test_random_edits_give_the_optimum_of_a_fresh_solve():
    rng, graph, costs = random.Random(1), nx.Graph(), {}
    solver = cvd.Solver([])
    for _ in range(40):
        added = [rng.sample("abcdefghijklmn", 2) for _ in range(3)]
        graph.add_edges_from(added)
        solver.add_edges(added)
        removed = [rng.sample(list(graph), 2)]
        graph.remove_edges_from(removed)
        solver.remove_edges(removed)
        change = {rng.choice(list(graph)): Fraction(rng.randrange(9), 3)}
        costs |= change
        solver.set_costs(change)
        keep = [rng.choice(list(graph))]
        solution = solver.solve(mode="exact", keep=keep)
        assert solution.cost_exact == cvd.solve(graph, costs, "exact", keep=keep).cost_exact
        assert cvd.check(graph, solution.deleted, costs).cost_exact == solution.cost_exact


@pytest.mark.parametrize(
    "edit, argument",
    [
        ("set_costs", {1: 9, 2: -1}),
        ("set_costs", {1: Fraction(9), 2: "dear"}),
        ("set_costs", [9, Fraction(9), float("nan")]),
        ("set_costs", [9, 9]),
        ("add_edges", [(0, 2), (7, 8, 9)]),
        ("remove_edges", [(0, 1), (1, 7)]),
    ],
)
def test_a_refused_edit_changes_nothing(edit, argument):
    solver = cvd.Solver([(0, 1), (1, 2)], [2, 1, 2])
    with pytest.raises(ValueError):
        getattr(solver, edit)(argument)
    assert (solver.vertices, solver.solve().cost) == ((0, 1, 2), 1)


def test_a_sequence_of_costs_is_by_integer_vertex():
    solver = cvd.Solver([(2, 0), (0, 1)])
    solver.set_costs([5, 1, 5])
    assert solver.solve().deleted == [1]


def test_a_graph_is_not_changed_by_a_solver_or_by_other_costs():
    graph = cvd.Graph([(0, 1), (1, 2)])
    cvd.Solver(graph).add_edges([(2, 3)])
    assert cvd.solve(graph, [3, 3, 3]).cost == 3
    assert (graph.edges(), graph.costs().tolist()) == ([(0, 1), (1, 2)], [1, 1, 1])


def test_a_callback_cannot_edit_the_graph_under_its_solve():
    solver = cvd.Solver([(0, 1), (1, 2)])
    with pytest.raises(RuntimeError, match="busy"):
        solver.solve(callback=lambda _: solver.add_edges([(0, 2)]))
    assert solver.solve().cost == 1


def test_memory_is_capped():
    unlimited, capped = (cvd.Solver(nx.petersen_graph(), memory_limit=limit) for limit in (None, 0))
    assert unlimited.solve("exact").cost == capped.solve("exact").cost
    assert unlimited.memory_used > capped.memory_used == 0


def test_new_names_are_added_in_place_and_reach_no_earlier_holder_of_the_names():
    graph = cvd.Graph([("a", "b")])
    solver = cvd.Solver(graph)
    solver.add_edges([("b", "c")])
    names = solver._names
    solver.add_edges([("c", "d")])
    assert solver._names is names
    twin = copy.copy(solver)
    solver.add_edges([("d", "e")])
    solution = solver.solve()
    solver.add_edges([("e", "f")])
    twin.add_edges([("d", "z")])
    holders = graph, solution, solver, twin
    assert ["".join(holder.vertices) for holder in holders] == ["ab", "abcde", "abcdef", "abcdz"]
