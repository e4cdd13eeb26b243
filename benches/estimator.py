"""Times the scikit-learn estimator beside the solve within it, on uniform points in the plane.

python benches/estimator.py --points 200000 --neighbours 10
"""

from __future__ import annotations

import argparse
import math
import time

import numpy as np
from sklearn.neighbors import radius_neighbors_graph

import cvd
from cvd.sklearn import ClusterVertexDeletion


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=200_000)
    parser.add_argument("--neighbours", type=float, default=10)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()

    points = np.random.default_rng(1).random((arguments.points, 2))
    radius = math.sqrt(arguments.neighbours / (math.pi * arguments.points))
    graph = cvd.Graph(radius_neighbors_graph(points, radius))
    for _ in range(arguments.runs):
        # Processor time, since both run on one core and other work should not count.
        start = time.process_time()
        solution = cvd.solve(graph)
        solved = time.process_time()
        estimator = ClusterVertexDeletion(eps=radius).fit(points)
        solve, fit = solved - start, time.process_time() - solved
        if estimator.cost_ != solution.cost:
            raise SystemExit(f"the fit costs {estimator.cost_}, and the solve {solution.cost}")
        print(
            f"solve {solve:.2f} s, fit {fit:.2f} s, ratio {fit / solve:.2f}, "
            f"{len(solution.deleted)} deleted"
        )


if __name__ == "__main__":
    main()
