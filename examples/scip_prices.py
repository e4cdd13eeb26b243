"""Lagrangian relaxation of budgets, for scip_cuts.py: the price search, and the mixed solution.

A price on a budget is added to the cost of each of its vertices. cvd solves the priced problem,
which has no budgets. That gives a valid row for the host, a bound, and a solution to mix.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pyscipopt import LP, Model, quicksum

import cvd

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Prices are multiples of about this share of the mean cost. A power of two keeps them exact, and
# keeps the common unit of the costs large, which cvd is faster with.
PRICE_STEP = 1 / 64
MOST_SOLVES = 40
# Each solution is mixed into the best so far, for this many of the solutions.
MOST_MIXTURES = 12


@dataclass(frozen=True)
class Budgets:
    """Budget `b` allows `limits[b]` deletions among the vertices at which `members[b]` is 1."""

    members: Vector
    limits: Vector

    def excess(self, deleted: Mask) -> Vector:
        return self.members @ deleted - self.limits


@dataclass(frozen=True)
class PricedSolve:
    """Every solution x has `costs @ x >= bound`, whatever it does to the budgets."""

    prices: Vector
    costs: Vector
    bound: float
    deleted: Mask

    def host_bound(self, budgets: Budgets) -> float:
        return self.bound - float(self.prices @ budgets.limits)


class PriceModel:
    """Kelley's cutting planes. Each solution caps the bound that any prices can give."""

    def __init__(self, budget_count: int) -> None:
        self.lp = LP(sense="maximize")
        # A column for each price, and then one for the bound.
        for _ in range(budget_count):
            self.lp.addCol([], 0.0, 0.0, 0.0)
        self.lp.addCol([], 1.0, -self.lp.infinity(), self.lp.infinity())

    def add(self, cost: float, excess: Vector) -> None:
        self.lp.addRow([*enumerate(-excess), (len(excess), 1.0)], -self.lp.infinity(), cost)

    def best_near(self, centre: Vector, radius: float) -> tuple[Vector, float]:
        """The most promising prices in a box, and the bound that they may give."""
        for column, price in enumerate(centre):
            self.lp.chgBound(column, max(price - radius, 0.0), price + radius)
        promise = self.lp.solve()
        return np.array(self.lp.getPrimal()[:-1]), promise


def search_prices(
    graph: cvd.Graph, budgets: Budgets, seconds: float = math.inf, seed: int = 0
) -> list[PricedSolve]:
    """Returns the solves, the one with the best bound first."""
    costs, solver, deadline = graph.costs(), cvd.Solver(graph), time.monotonic() + seconds
    radius = 2.0 ** round(math.log2(costs.mean() or 1.0))
    step, model = PRICE_STEP * radius, PriceModel(len(budgets.limits))
    prices, solves = np.zeros_like(budgets.limits), list[PricedSolve]()
    while len(solves) < MOST_SOLVES and time.monotonic() < deadline:
        priced = costs + prices @ budgets.members
        solver.set_costs(priced)
        solution = solver.solve(seed=seed)
        solves.append(PricedSolve(prices, priced, solution.lower_bound, solution.labels < 0))
        best = max(solves, key=lambda solve: solve.host_bound(budgets))
        deleted = solves[-1].deleted
        model.add(float(costs @ deleted), budgets.excess(deleted))

        prices, promise = model.best_near(best.prices, radius)
        if np.abs(prices - best.prices).max() > 0.99 * radius and best is solves[-1]:
            radius *= 2
        prices = step * np.round(prices / step)
        is_repeat = any((solve.prices == prices).all() for solve in solves)
        # A bound above all costs together shows that the budgets cannot be met.
        if is_repeat or not promise - step > best.host_bound(budgets) <= costs.sum():
            break
    return sorted(solves, key=lambda solve: -solve.host_bound(budgets))


def mix(graph: cvd.Graph, budgets: Budgets, solves: list[PricedSolve]) -> Mask | None:
    """A solution within the budgets, if the islands of these solutions hold one."""
    costs, mixed = graph.costs(), solves[0].deleted
    bound = solves[0].host_bound(budgets)
    has_whole_costs = bool((costs % 1 == 0).all())
    for other in solves[1 : 1 + MOST_MIXTURES]:
        is_proved = costs @ mixed < bound + has_whole_costs
        if is_proved and (budgets.excess(mixed) <= 0).all():
            break
        mixed = mix_two(graph, costs, budgets, mixed, other.deleted)
    return mixed if (budgets.excess(mixed) <= 0).all() else None


def mix_two(graph: cvd.Graph, costs: Vector, budgets: Budgets, ours: Mask, theirs: Mask) -> Mask:
    """A knapsack: which islands should follow `theirs`? The least excess comes before the cost."""
    numbers = {vertex: number for number, vertex in enumerate(graph.vertices)}
    islands = [[numbers[v] for v in island] for island in cvd.islands(graph, ours, theirs)]
    change = theirs.astype(float) - ours
    model = Model()
    model.hideOutput()
    model.setParam("limits/nodes", 100)
    follows = [model.addVar(vtype="B", obj=costs[island] @ change[island]) for island in islands]
    for members, excess in zip(budgets.members, budgets.excess(ours), strict=True):
        overrun = model.addVar(obj=costs.sum() + 1, ub=max(excess, 0.0))
        uses = (float(members[island] @ change[island]) for island in islands)
        used = quicksum(use * x for use, x in zip(uses, follows, strict=True) if use)
        model.addCons(used - overrun <= -excess)
    model.optimize()
    mixed = ours.copy()
    for island, x in zip(islands, follows, strict=True):
        if model.getNSols() and model.getVal(x) > 0.5:
            mixed[island] = theirs[island]
    return mixed
