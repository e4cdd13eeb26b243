"""Equal rows of an estimator's data, as one vertex.

A thousand copies of a point are half a million pairs. But copies are true twins, so a minimal
solution keeps all of them or none, and one vertex with their total weight stands for them.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._findings import Reason, Ties
from ._neighbours import close_pairs, differ, learns_from_points
from ._samples import Hashes
from ._solution import Solution

Rows = NDArray[np.intp]

# A trial measures all pairs of its rows, and each trial has a fixed cost.
_ROWS_IN_A_TRIAL = 256


@dataclass(frozen=True)
class Copies:
    """Vertex `v` stands for the row `firsts[v]` and its copies. `vertices` has that of each row."""

    firsts: Rows
    vertices: Rows

    def costs(self, weights: NDArray[Any]) -> NDArray[Any]:
        """The exact sum for each vertex."""
        if (weights == np.round(weights)).all() and weights.sum(dtype=np.float64) < 2**53:
            return np.bincount(self.vertices, weights)
        sums = np.full(len(self.firsts), Fraction(0))
        np.add.at(sums, self.vertices, np.array(list(map(Fraction, weights.tolist()))))
        return sums

    def of_rows(self, merged: Solution) -> Solution:
        """The same solution, in terms of all rows."""
        labels = merged.labels[self.vertices]
        # The deleted rows have the label -1, and so gather in the last list.
        rows: list[list[int]] = [[] for _ in range(len(merged.clusters) + 1)]
        for row, label in enumerate(labels.tolist()):
            rows[label].append(row)
        deleted, ties, reasons = rows.pop(), merged.ties, merged.reasons
        if ties is not None:
            ties = Ties(*map(self._rows, (ties.forced, ties.either, ties.unknown)))
        if reasons is not None:
            by_vertex = {reason.vertex: reason for reason in reasons}
            reasons = [self._reason(row, by_vertex[self.vertices[row]]) for row in deleted]
        if spread := merged._spread:
            medoids, widths = spread
            spread = np.append(self.firsts, -1)[medoids[self.vertices]], widths[self.vertices]
        return replace(
            merged,
            deleted=deleted,
            clusters=rows,
            labels=labels,
            vertices=tuple(range(len(labels))),
            ties=ties,
            reasons=reasons,
            _spread=spread,
        )

    def _rows(self, vertices: list[int]) -> list[int]:
        return [int(row) for row in np.flatnonzero(np.isin(self.vertices, vertices))]

    def _reason(self, row: int, reason: Reason) -> Reason:
        path = reason.path and [
            row if vertex == reason.vertex else int(self.firsts[vertex]) for vertex in reason.path
        ]
        return Reason(row, path, reason.values)


def find_copies(
    search: Any, points: Any, hashes: Hashes, weights: NDArray[Any], radius: float
) -> Copies | None:
    """`search` has the metric. None if no rows can be merged.

    An optimum may delete a row without weight and keep its copies, so such rows stay apart from those.
    """
    keys = hashes + (weights == 0)
    _, firsts, classes = np.unique(keys, return_index=True, return_inverse=True)
    if len(firsts) == len(keys) or learns_from_points(search):
        return None
    rows, originals = np.arange(len(keys)), firsts[classes]
    later = np.flatnonzero(originals != rows)
    pairs = np.column_stack([originals[later], later])
    is_other = differ(points, pairs) | np.not_equal(*(weights[pairs.T] == 0))
    originals[later[is_other]] = later[is_other]

    # Some metrics set a point apart from itself, as the cosine does the origin.
    repeated = np.unique(originals[originals != rows])
    is_apart = ~_is_close_to_itself(search, points, repeated, radius)
    originals = np.where(np.isin(originals, repeated[is_apart]), rows, originals)
    return Copies(*np.unique(originals, return_inverse=True))


def _is_close_to_itself(search: Any, points: Any, rows: Rows, radius: float) -> NDArray[np.bool_]:
    is_close = np.zeros(len(rows), bool)
    for start in range(0, len(rows), _ROWS_IN_A_TRIAL):
        twice = np.repeat(rows[start : start + _ROWS_IN_A_TRIAL], 2)
        pairs = close_pairs(search, points[twice], radius, exactly=False)[0] // 2
        is_close[start + pairs[pairs[:, 0] == pairs[:, 1], 0]] = True
    return is_close
