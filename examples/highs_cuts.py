"""A cutting-plane loop: HiGHS solves the LP, and cvd finds violated rows.

    pip install . highspy
    python examples/highs_cuts.py examples/outliers.gr

It prints the bound that each further family of cuts brings.
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path

import highspy
import numpy as np

import cvd

FAMILIES = ["path", "star", "wheel", "local", "subgraph"]
TOLERANCE = 1e-4


def add_rows(model: highspy.Highs, cuts: cvd.Cuts) -> None:
    model.addRows(
        len(cuts),
        cuts.bounds,
        np.full(len(cuts), np.inf),
        len(cuts.columns),
        cuts.starts[:-1].astype(np.int32),
        cuts.columns,
        cuts.coefficients,
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("graph", type=Path, help="every vertex costs 1")
    parser.add_argument("--rounds", type=int, default=30, help="the most LP solves for each family")
    parser.add_argument(
        "--last", choices=FAMILIES, default="subgraph", help="the last family to add"
    )
    arguments = parser.parse_args()

    graph = cvd.read(arguments.graph)
    order = len(graph.vertices)
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.addVars(order, np.zeros(order), np.ones(order))
    model.changeColsCost(order, np.arange(order, dtype=np.int32), np.ones(order))

    point, families, started = np.zeros(order), [], time.perf_counter()
    for name in FAMILIES:
        families.append(name)
        for _ in range(arguments.rounds):
            cuts = cvd.separate(graph, point, families, TOLERANCE)
            if not cuts:
                break
            add_rows(model, cuts)
            model.run()
            point = np.array(model.getSolution().col_value)
        print(
            f"+ {name:9} bound {point.sum():10.3f} {model.getNumRow():7} rows {time.perf_counter() - started:7.2f} s",
            flush=True,
        )
        if name == arguments.last:
            break


if __name__ == "__main__":
    main()
