"""Lagrangian relaxation of budgets, for scip_cuts.py: the price search, and the mixed solution.

A price on a budget is added to the cost of each of its vertices. cvd solves the priced problem,
which has no budgets. That gives a valid row for the host, a bound, and a solution to mix.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyscipopt import LP, Model, quicksum

import cvd

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Prices are multiples of about this share of the mean cost. A power of two keeps them exact, and
# keeps the common unit of the costs large, which cvd is faster with.
PRICE_STEP = 1 / 64
# A priced cost below this share of the mean counts as zero, since it would spoil the host's LP.
LEAST_COST = 1 / 1024
MOST_SOLVES = 40
# This many solutions of the search are mixed in, one at a time, and then as many new ones.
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


def typical(costs: Vector) -> float:
    """The power of two that is nearest to the mean."""
    return float(2.0 ** round(math.log2(costs.mean() or 1.0)))


def solve_at(
    solver: cvd.Solver, costs: Vector, budgets: Budgets, prices: Vector, **options: Any
) -> PricedSolve:
    priced = costs + prices @ budgets.members
    priced[priced < LEAST_COST * typical(costs)] = 0
    solver.set_costs(priced)
    solution = solver.solve(**options)
    return PricedSolve(prices, priced, solution.lower_bound, solution.labels < 0)


def search_prices(
    graph: cvd.Graph, budgets: Budgets, seconds: float = math.inf
) -> list[PricedSolve]:
    """Returns the solves, the one with the best bound first."""
    costs, solver, deadline = graph.costs(), cvd.Solver(graph), time.monotonic() + seconds
    radius = typical(costs)
    step, model = PRICE_STEP * radius, PriceModel(len(budgets.limits))
    prices, solves = np.zeros_like(budgets.limits), list[PricedSolve]()
    while len(solves) < MOST_SOLVES and time.monotonic() < deadline:
        solves.append(solve_at(solver, costs, budgets, prices))
        best = max(solves, key=lambda solve: solve.host_bound(budgets))
        deleted = solves[-1].deleted
        model.add(float(costs @ deleted), budgets.excess(deleted))

        prices, promise = model.best_near(best.prices, radius)
        if np.abs(prices - best.prices).max() > 0.99 * radius and best is solves[-1]:
            radius *= 2
        prices = step * np.round(prices / step)
        is_repeat = any((solve.prices == prices).all() for solve in solves)
        # A bound above all costs together shows that the budgets cannot be met.
        is_infeasible = best.host_bound(budgets) > costs.sum()
        if is_repeat or is_infeasible or promise - step <= best.host_bound(budgets):
            break
    return sorted(solves, key=lambda solve: -solve.host_bound(budgets))


def solves_near(
    graph: cvd.Graph, budgets: Budgets, prices: Vector, seconds: float
) -> Iterator[PricedSolve]:
    """A step away from the best prices lie other good solutions to mix. The last solve is at those
    prices and gets more time, which may raise the bound."""
    costs, solver, deadline = graph.costs(), cvd.Solver(graph), time.monotonic() + seconds
    step, random = PRICE_STEP * typical(costs), np.random.default_rng(0)
    for seed in range(MOST_MIXTURES):
        if time.monotonic() >= deadline:
            return
        nearby = np.maximum(prices + step * random.integers(-2, 3, len(prices)), 0.0)
        yield solve_at(solver, costs, budgets, nearby, seed=seed)
    yield solve_at(
        solver, costs, budgets, prices, time_limit=max(deadline - time.monotonic(), 0) / 2
    )


def mix(
    graph: cvd.Graph, budgets: Budgets, solves: list[PricedSolve], seconds: float
) -> tuple[Mask | None, PricedSolve]:
    """A solution within the budgets, if the islands hold one, and the solve with the best bound."""
    costs, best, mixed = graph.costs(), solves[0], solves[0].deleted
    # Every solution costs a multiple of it.
    unit = float(np.gcd.reduce(costs.astype(np.int64))) if (costs % 1 == 0).all() else 0.0

    def is_settled() -> bool:
        bound, is_feasible = best.host_bound(budgets), (budgets.excess(mixed) <= 0).all()
        return bool(bound > costs.sum() or is_feasible and costs @ mixed < bound + unit)

    others = chain(solves[1 : 1 + MOST_MIXTURES], solves_near(graph, budgets, best.prices, seconds))
    while not is_settled() and (other := next(others, None)):
        mixed = mix_two(graph, costs, budgets, mixed, other.deleted)
        best = max(best, other, key=lambda solve: solve.host_bound(budgets))
    return (mixed if (budgets.excess(mixed) <= 0).all() else None), best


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
