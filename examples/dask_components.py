"""Solves a table of pairs on Dask, when each pair is labelled with its connected component.

Components are independent: each partition is solved alone, and the costs and the bounds add up.
A component must fit in the memory of one worker, and every worker needs `cvd`.

    python examples/dask_components.py 'pairs-*.csv' 'clusters-*.csv' --threshold 0.9

The input has the columns component, first, second and score. The output has the columns record
and cluster. A cluster is named after its first record, and a deleted record has none.
"""

from __future__ import annotations

import argparse
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import dask.dataframe as dd
import pandas as pd
from dask.delayed import delayed
from distributed import Client, LocalCluster

import cvd


@dataclass(frozen=True)
class Linkage:
    """`records` is a Dask frame that stays on the workers."""

    records: Any
    cost: Fraction
    lower_bound: Fraction


def solve_components(client: Client, pairs: Any, **options: Any) -> Linkage:
    """`options` are those of `cvd.solve`. A time limit holds for each partition."""
    partitions = pairs.shuffle("component").to_delayed()
    solutions = client.compute([delayed(solve_partition)(part, options) for part in partitions])
    totals = client.gather(client.map(cost_and_bound, solutions))
    tables = client.map(as_table, solutions)
    records = dd.from_delayed(tables, meta={"record": "string", "cluster": "string"}).persist()
    # A record on two partitions would make the sums wrong.
    if (records.groupby("record").size() > 1).any().compute():
        raise ValueError("a record is in two components")
    costs, bounds = zip(*totals, strict=True)
    return Linkage(records, sum(costs, Fraction()), sum(bounds, Fraction()))


def solve_partition(pairs: pd.DataFrame, options: dict[str, Any]) -> cvd.Solution:
    # A shuffle leaves the rows in any order. Sorted, they give the same answer on each run.
    ordered = pairs[["first", "second", "score"]].sort_values(["first", "second"])
    return cvd.solve(ordered, **options)


def cost_and_bound(solution: cvd.Solution) -> tuple[Fraction, Fraction]:
    return solution.cost_exact, solution.lower_bound_exact


def as_table(solution: cvd.Solution) -> pd.DataFrame:
    rows = [(record, cluster[0]) for cluster in solution.clusters for record in cluster]
    rows += [(record, None) for record in solution.deleted]
    return pd.DataFrame(rows, columns=["record", "cluster"], dtype="string")


def local_cluster() -> LocalCluster:
    # Even without a dashboard the scheduler serves its health, by default on a fixed port.
    any_port = {"dashboard_address": "127.0.0.1:0"}
    return LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs=any_port,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs")
    parser.add_argument("clusters")
    parser.add_argument("--threshold", type=float, required=True)
    parser.add_argument("--scheduler", help="its address; the default is two local workers")
    arguments = parser.parse_args()

    with Client(arguments.scheduler or local_cluster()) as client:
        names = dict.fromkeys(["component", "first", "second"], "string")
        pairs = dd.read_csv(arguments.pairs, dtype={**names, "score": float})
        linkage = solve_components(client, pairs, threshold=arguments.threshold)
        linkage.records.to_csv(arguments.clusters, index=False)
        print(f"cost {linkage.cost}, lower bound {linkage.lower_bound}")


if __name__ == "__main__":
    main()
