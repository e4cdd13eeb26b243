"""Measures examples/scip_cuts.py, which uses our cuts inside SCIP, on real graphs with random budgets.

    python benches/compare.py --tables hosts --data DATA

A budget caps how many vertices of a group may be deleted. A model has one group with 30 % of the
vertices, or four with an eighth each. The cap is a share of what a solution without budgets
deletes in that group.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scip_cuts import METHODS, solve
from scip_prices import Budgets

import cvd

# A graph, its number of budgets, and the share that they allow.
MODELS = [
    ("exact/exact179.gr", 1, 0.7),
    ("local/power.gr.gz", 1, 0.6),
    ("local/digits-20.gr.gz", 1, 0.6),
    ("local/digits-25.gr.gz", 1, 0.8),
    ("local/power.gr.gz", 4, 0.7),
    ("local/digits-20.gr.gz", 4, 0.7),
]
# Models whose budgets are too small for any solution.
INFEASIBLE_MODELS = [("exact/exact179.gr", 1, 0.1), ("local/digits-20.gr.gz", 4, 0.2)]


def models(
    data: Path, kinds: list[tuple[str, int, float]], seeds: int
) -> Iterator[tuple[str, cvd.Graph, Budgets]]:
    for file, budget_count, share in kinds:
        graph = cvd.read(data / file)
        deleted = cvd.solve(graph).labels < 0
        for seed in range(seeds):
            draws = np.random.default_rng(seed).random(len(deleted))
            # Several budgets each cover an eighth of the vertices, so a ninth would be empty.
            groups = (
                [draws < 0.3]
                if budget_count == 1
                else [draws // 0.125 == group for group in range(budget_count)]
            )
            members = np.array(groups, float)
            name = f"{Path(file).name.split('.')[0]}, {budget_count} at {share:.0%}, seed {seed}"
            yield f"{name:32}", graph, Budgets(members, np.floor(share * (members @ deleted)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()

    for name, graph, budgets in models(arguments.data, MODELS + INFEASIBLE_MODELS, arguments.seeds):
        results = [
            solve(graph, budgets, method, arguments.time_limit) for method in arguments.methods
        ]
        for method, result in zip(arguments.methods, results, strict=True):
            print(f"{name} {method:6} {result}", flush=True)
        if max(result.bound for result in results) > min(result.cost for result in results) + 1e-6:
            raise SystemExit(f"{name}: a bound is above a solution")


if __name__ == "__main__":
    main()
