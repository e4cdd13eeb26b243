"""Cluster vertex deletion with side constraints, in SCIP.

    pip install . pyscipopt
    python examples/scip_cuts.py examples/outliers.gr

The vertices are dealt into groups in turn, and each group may lose only so many. The model is
solved in three ways:

    prices  cvd's cuts as lazy constraints, with priced rows and a start from scip_prices.py
    cuts    the cuts alone
    rows    a row for each induced path, and no help from cvd

SCIP's tolerances are absolute, and take costs of 1e-9 for zero. So it never sees the costs as they
were given: see `solve`. Its "optimal" then holds to a relative 1e-6 or so.
"""

from __future__ import annotations

import argparse
import math
import time
from dataclasses import dataclass
from itertools import combinations, compress
from pathlib import Path
from typing import Any

import numpy as np
from pyscipopt import Conshdlr, Model, quicksum
from pyscipopt.scip import PY_SCIP_RESULT as SCIP_RESULT
from scip_prices import Budgets, Mask, mix, search_prices, typical

import cvd

# SCIP's variable for each vertex, which is 1 if it is deleted.
Variables = dict[str, Any]
Outcome = dict[str, Any]

# Rows that are violated by less than this slow the LP more than they raise its bound.
TOLERANCE = 1e-2
CUTS_PER_ROUND = 200
CPU_CLOCK = 1
SHARE_FOR_PRICES = 0.7
# SCIP tells costs apart only down to a small share of the dearest one. A solution that costs less
# than this share of the dearest vertex is therefore sought again, under lower costs.
LEAST_TRUSTED_SHARE = 1 / 64
# The dearest vertex is scaled to about two to this power. Whole costs up to that stay whole, which
# lets SCIP round its bounds.
DEAREST_EXPONENT = 12
METHODS = ("prices", "cuts", "rows")


class ClusterHandler(Conshdlr):
    """The constraint that the kept vertices form disjoint cliques."""

    def __init__(self, graph: cvd.Graph, variables: Variables) -> None:
        self.graph, self.variables = graph, variables
        self.rounds = 0

    def point(self, solution: Any = None) -> list[float]:
        """Of the current LP by default. A heuristic may propose values outside the bounds."""
        values = (self.model.getSolVal(solution, x) for x in self.variables.values())
        return [min(max(value, 0.0), 1.0) for value in values]

    def judge(self, solution: Any) -> Outcome:
        point = zip(self.variables, self.point(solution), strict=True)
        verdict = cvd.check(self.graph, [vertex for vertex, value in point if value > 0.5])
        return {"result": SCIP_RESULT.FEASIBLE if verdict else SCIP_RESULT.INFEASIBLE}

    def add_cuts(self, families: str | None, *, force: bool, otherwise: Any) -> Outcome:
        # A new seed sends the random searches to new places.
        self.rounds += 1
        cuts = cvd.separate(
            self.graph, self.point(), families, TOLERANCE, max_cuts=CUTS_PER_ROUND, seed=self.rounds
        )
        for cut in cuts:
            row = self.model.createEmptyRowUnspec(cut.family, lhs=cut.bound, rhs=None, local=False)
            for vertex, coefficient in cut.terms.items():
                variable = self.model.getTransformedVar(self.variables[vertex])
                self.model.addVarToRow(row, variable, coefficient)
            is_infeasible = self.model.addCut(row, forcecut=force)
            self.model.addPoolCut(row)
            self.model.releaseRow(row)
            if is_infeasible:
                return {"result": SCIP_RESULT.CUTOFF}
        return {"result": SCIP_RESULT.SEPARATED if cuts else otherwise}

    def conssepalp(self, *_: Any) -> Outcome:
        return self.add_cuts(None, force=False, otherwise=SCIP_RESULT.DIDNOTFIND)

    def consenfolp(self, *_: Any) -> Outcome:
        # The search for paths is exact, so an integer point without one is a solution.
        return self.add_cuts("path", force=True, otherwise=SCIP_RESULT.FEASIBLE)

    def consenfops(self, *_: Any) -> Outcome:
        return self.judge(None)

    def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> Outcome:
        return self.judge(solution)

    def conslock(self, constraint: Any, kind: Any, positive: int, negative: int) -> None:
        # Only keeping a vertex can break the constraint, so each variable is locked downwards.
        for x in self.variables.values():
            variable = x if constraint.isOriginal() else self.model.getTransformedVar(x)
            self.model.addVarLocksType(variable, kind, positive, negative)


def add_lazy_cuts(model: Model, graph: cvd.Graph, variables: Variables) -> None:
    handler = ClusterHandler(graph, variables)
    # Negative priorities put it after integrality, so that it judges only integer points.
    model.includeConshdlr(
        handler, "cvd", "disjoint cliques", enfopriority=-1, chckpriority=-1, sepafreq=1
    )
    model.addPyCons(model.createCons(handler, "clusters", propagate=False))


def add_path_rows(model: Model, graph: cvd.Graph, variables: Variables) -> None:
    neighbours: dict[str, list[str]] = {vertex: [] for vertex in graph.vertices}
    edges = set()
    for u, v in graph.edges():
        neighbours[u].append(v)
        neighbours[v].append(u)
        edges |= {(u, v), (v, u)}
    for middle, around in neighbours.items():
        for u, v in combinations(around, 2):
            if (u, v) not in edges:
                model.addCons(variables[u] + variables[middle] + variables[v] >= 1)


def add_prices(
    model: Model, graph: cvd.Graph, variables: Variables, budgets: Budgets, seconds: float
) -> None:
    deadline = time.monotonic() + seconds
    if not (solves := search_prices(graph, budgets, seconds)):
        return
    mixed, best = mix(graph, budgets, solves, deadline - time.monotonic())
    for solve in [best, *solves[1:]]:
        unit = typical(solve.costs)
        terms = zip((solve.costs / unit).tolist(), variables.values(), strict=True)
        model.addCons(quicksum(cost * x for cost, x in terms) >= solve.bound / unit)
    if mixed is not None:
        add_start(model, variables, mixed)


def add_start(model: Model, variables: Variables, deleted: Mask) -> None:
    start = model.createSol()
    for x, is_deleted in zip(variables.values(), deleted.tolist(), strict=True):
        model.setSolVal(start, x, float(is_deleted))
    model.addSol(start)


@dataclass(frozen=True)
class Result:
    status: str
    cost: float
    bound: float
    nodes: int
    seconds: float

    def __str__(self) -> str:
        return (
            f"{self.status:10} cost {self.cost:<6.12g} bound {self.bound:<8g} {self.nodes:6} nodes "
            f"{self.seconds:7.2f} s of CPU"
        )


def solve(graph: cvd.Graph, budgets: Budgets, method: str, time_limit: float) -> Result:
    """A power of two scales the costs exactly. A vertex that costs more than a known solution is
    kept in any better one, so a cap on its cost changes no optimum."""
    started, costs, nodes, deleted = time.process_time(), graph.costs(), 0, None
    cap = float(costs.max(initial=0))
    while True:
        exponent = DEAREST_EXPONENT - math.frexp(cap)[1]
        scaled = cvd.Graph(graph, np.ldexp(np.minimum(costs, cap), exponent))
        seconds_left = time_limit - (time.process_time() - started)
        model, deleted = search(scaled, budgets, method, seconds_left, deleted)
        nodes += model.getNTotalNodes()
        cost = math.inf if deleted is None else math.fsum(costs[deleted])
        if cost == 0 or cost >= LEAST_TRUSTED_SHARE * cap:
            break
        cap = 2 * cost
    bound = model.getDualbound()
    bound = math.inf if model.isInfinity(bound) else math.ldexp(max(bound, 0), -exponent)
    return Result(model.getStatus(), cost, min(bound, cost), nodes, time.process_time() - started)


def search(
    graph: cvd.Graph, budgets: Budgets, method: str, time_limit: float, start: Mask | None
) -> tuple[Model, Mask | None]:
    """One branch and bound, and its best solution. The time limit includes building the model."""
    started, model = time.process_time(), Model()
    model.hideOutput()
    variables = {
        vertex: model.addVar(vtype="B", obj=cost)
        for vertex, cost in zip(graph.vertices, graph.costs(), strict=True)
    }
    for members, limit in zip(budgets.members, budgets.limits, strict=True):
        model.addCons(quicksum(compress(variables.values(), members)) <= limit)
    if method == "rows":
        add_path_rows(model, graph, variables)
    else:
        add_lazy_cuts(model, graph, variables)
    if method == "prices":
        add_prices(model, graph, variables, budgets, SHARE_FOR_PRICES * time_limit)
    if start is not None:
        add_start(model, variables, start)

    model.setParam("timing/clocktype", CPU_CLOCK)
    model.setParam("limits/time", max(time_limit - (time.process_time() - started), 0.0))
    model.optimize()
    if not model.getNSols():
        return model, start
    return model, np.array([model.getVal(x) > 0.5 for x in variables.values()])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("graph", type=Path)
    parser.add_argument("--groups", type=int, default=4)
    parser.add_argument(
        "--budget", type=int, help="deletions in each group; by default 10%% over an even share"
    )
    parser.add_argument("--time-limit", type=float, default=60, help="CPU seconds a solve")
    arguments = parser.parse_args()

    graph, budget = cvd.read(arguments.graph), arguments.budget
    if budget is None:
        budget = math.ceil(1.1 * len(cvd.solve(graph).deleted) / arguments.groups)
    groups = np.arange(len(graph.vertices)) % arguments.groups
    members = np.array([groups == group for group in range(arguments.groups)], float)
    budgets = Budgets(members, np.full(arguments.groups, float(budget)))
    for method in METHODS:
        print(f"{method:6}", solve(graph, budgets, method, arguments.time_limit), flush=True)


if __name__ == "__main__":
    main()
