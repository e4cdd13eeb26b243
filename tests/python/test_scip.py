"""Our cuts, with prices and without, give SCIP the optimum of the plain rows."""

import subprocess
import sys
from pathlib import Path

import networkx as nx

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
