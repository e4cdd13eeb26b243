"""examples/scip_cuts.py: each of its three methods finds the optimum under budgets.

The methods give SCIP all path rows, or our cuts, or our cuts and priced rows.
"""

import itertools
import math
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import cvd

EXAMPLE = Path(__file__).parents[2] / "examples" / "scip_cuts.py"


def outcomes(file, budget):
    """The status and the cost, by each of the three methods."""
    command = [sys.executable, EXAMPLE, file, "--groups", "4", "--budget", str(budget)]
    ran = subprocess.run(command, check=True, capture_output=True, text=True)
    assert ran.stderr == ""
    return [(line.split()[1], float(line.split()[3])) for line in ran.stdout.splitlines()]


def test_prices_cuts_and_rows_agree_under_budgets_that_bind(tmp_path):
    graph, file = nx.gnp_random_graph(20, 0.25, seed=6), tmp_path / "random.gr"
    lines = [f"p cep 20 {len(graph.edges)}", *(f"{u + 1} {v + 1}" for u, v in graph.edges)]
    file.write_text("\n".join(lines))
    unconstrained = cvd.solve(graph, mode="exact").cost

    assert outcomes(file, 5) == [("optimal", unconstrained)] * 3
    assert outcomes(file, 2) == [("optimal", unconstrained + 1)] * 3
    assert [status for status, _ in outcomes(file, 1)] == ["infeasible"] * 3


def brute_force(graph, costs, members, limits):
    """The least cost of a solution that deletes at most `limits[i]` vertices of row i of `members`."""
    sets = np.array(list(itertools.product([0, 1], repeat=len(costs))))
    paths = [
        [u, middle, v]
        for middle in graph
        for u, v in itertools.combinations(graph[middle], 2)
        if not graph.has_edge(u, v)
    ]
    is_solution = sets[:, np.array(paths, int).reshape(-1, 3)].any(axis=2).all(axis=1)
    is_allowed = is_solution & (sets @ members.T <= limits).all(axis=1)
    return (sets[is_allowed] @ costs).min(initial=math.inf)


@pytest.mark.parametrize("powers", [(0, 0), (5, 7), (8, 9), (-9, -8), (-9, -5), (-9, 9)])
def test_every_method_finds_the_optimum_at_any_scale_of_the_costs(powers, monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLE.parent)
    from scip_cuts import METHODS, Budgets, solve

    random, statuses = np.random.default_rng(35), set()
    for seed in range(int(os.environ.get("CVD_FUZZ_ROUNDS", "12"))):
        graph = nx.gnp_random_graph(11, random.uniform(0.2, 0.6), seed=seed)
        costs = random.uniform(0.1, 1, 11) * 10.0 ** random.integers(*powers, 11, endpoint=True)
        members, limits = random.integers(0, 2, (2, 11)) * 1.0, random.integers(0, 5, 2) * 1.0
        optimum = brute_force(graph, costs, members, limits)
        for method in METHODS:
            result = solve(cvd.Graph(graph, costs), Budgets(members, limits), method, 600)
            assert result.status == ("optimal" if optimum < math.inf else "infeasible")
            assert [result.cost, result.bound] == pytest.approx([optimum] * 2, rel=1e-6, abs=0)
            statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}
