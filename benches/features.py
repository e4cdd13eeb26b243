"""Times each feature of the Python package, for `harness/growth.py`: `features.py TABLE SCRATCH`.

TABLE is a generated CSV of distances, and SCRATCH is a folder for output. Each printed line has a
feature and its seconds.
"""

from __future__ import annotations

import math
import pickle
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from harness.growth import least_seconds

import cvd
from cvd.sklearn import ClusterVertexDeletion


def main() -> None:
    table, scratch = map(Path, sys.argv[1:])
    frame, graph = pd.read_csv(table), cvd.read(table, max_distance=1)
    solution, point = cvd.solve(graph), cvd.relax(graph, rounds=0).point
    pairs = list(zip(frame.source, frame.target, strict=True))
    # The square has an area of pi/3 per point. So a unit disc holds about three, as in the table.
    count, rng = len(graph.vertices), np.random.default_rng(1)
    points = rng.random((count, 2)) * math.sqrt(count * math.pi / 3)
    solver = cvd.Solver(graph)
    solver.solve()

    def solve_again() -> None:
        solver.add_edges([tuple(graph.vertices[end] for end in rng.integers(count, size=2))])
        solver.solve()

    def grow() -> None:
        growing = cvd.Solver([])
        for vertex in range(count // 2):
            growing.add_edges([(f"v{vertex}", f"v{vertex + 1}")])

    # The order matters: "verify" reads the file that "proof" writes.
    jobs: dict[str, Callable[[], object]] = {
        "read": lambda: cvd.read(table, max_distance=1),
        "frame": lambda: cvd.Graph(frame, max_distance=1),
        "pairs": lambda: cvd.Graph(pairs),
        "approx": lambda: cvd.solve(graph, mode="approx"),
        "improve": lambda: cvd.solve(pairs),
        "exact": lambda: cvd.solve(graph, mode="exact"),
        "within": lambda: cvd.solve(frame, max_distance=1, within=1.3),
        "attach": lambda: cvd.solve(graph, attach=True),
        "explain": lambda: cvd.solve(frame, max_distance=1, explain=True),
        "ties": lambda: cvd.solve(graph, ties=True),
        "previous": lambda: cvd.solve(graph, previous=solution),
        "sweep": lambda: cvd.sweep(frame, max_distance=[0.6, 0.8, 1]),
        "proof": lambda: cvd.solve(graph, proof=scratch / "proof"),
        "verify": lambda: cvd.verify(graph, scratch / "proof"),
        "check": lambda: cvd.check(graph, solution.deleted),
        "relax": lambda: cvd.relax(graph, rounds=0),
        "cuts": lambda: cvd.separate(graph, point),
        "export": lambda: cvd.write_lp(graph, scratch / "model.lp"),
        "again": solve_again,
        "grow": grow,
        "store": lambda: pickle.loads(pickle.dumps(solution)),
        "estimator": lambda: ClusterVertexDeletion(eps=1).fit(points),
    }
    for feature, job in jobs.items():
        print(feature, least_seconds(job))


if __name__ == "__main__":
    main()
