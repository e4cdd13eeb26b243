"""Draws the clusters of cvd beside those of DBSCAN, at the same radius, on generated points.

python examples/beside_dbscan.py docs/distances.svg
"""

from __future__ import annotations

import sys

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from sklearn.cluster import DBSCAN

from cvd.sklearn import ClusterVertexDeletion

RADIUS = 1.0
CENTRES = np.array([(0, 0), (2.1, 0.5), (4.2, 0), (1, 2.4), (3.3, 2.5)])
BRIDGES = [(0, 1), (1, 2), (1, 3), (3, 4)]


def bridged_groups() -> NDArray[np.float64]:
    """Tight groups, with a few stray points halfway between some of them."""
    random = np.random.default_rng(1)
    groups = [random.normal(centre, 0.16, (25, 2)) for centre in CENTRES]
    strays = [random.normal((CENTRES[u] + CENTRES[v]) / 2, 0.1, (2, 2)) for u, v in BRIDGES]
    return np.concatenate(groups + strays)


def draw(axes: Axes, name: str, points: NDArray[np.float64], labels: NDArray[np.int64]) -> None:
    count, left_out = labels.max() + 1, points[labels < 0]
    for label in range(count):
        axes.scatter(points[labels == label, 0], points[labels == label, 1], s=14, linewidths=0)
    axes.scatter(left_out[:, 0], left_out[:, 1], s=26, color="black", marker="x", linewidths=1.2)
    axes.plot([-0.4, RADIUS - 0.4], [-0.8, -0.8], color="black", linewidth=1)
    axes.text(RADIUS - 0.3, -0.8, "radius", va="center", fontsize=9)
    clusters = "1 cluster" if count == 1 else f"{count} clusters"
    axes.set(title=f"{name}: {clusters}, {len(left_out)} left out", xticks=[], yticks=[])
    axes.set_aspect("equal")


def main(path: str) -> None:
    points = bridged_groups()
    figure = Figure(figsize=(8, 3.3), layout="constrained")
    left, right = figure.subplots(1, 2)
    draw(left, "DBSCAN", points, DBSCAN(eps=RADIUS).fit_predict(points))
    draw(right, "cvd", points, ClusterVertexDeletion(eps=RADIUS, mode="exact").fit_predict(points))
    # A fixed salt and no metadata make the file the same on each run.
    with matplotlib.rc_context({"svg.hashsalt": "cvd", "svg.fonttype": "none"}):
        blank = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(path, metadata=blank if path.endswith(".svg") else None)


if __name__ == "__main__":
    main(sys.argv[1])
