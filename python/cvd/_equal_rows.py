"""Merges equal rows of the estimator's data into one vertex, and expands the solution again.

A thousand copies of a point are half a million pairs. But copies are true twins, so a minimal
solution keeps all of them or none, and one vertex with their total weight can stand for them. Only
`sklearn.py` uses this module.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._findings import Reason, Ties
from ._names import split_by_label
from ._neighbours import close_pairs, is_metric_data_dependent, points_differ
from ._samples import Hashes
from ._solution import Solution

Indices = NDArray[np.intp]

# The rows in one neighbour search of `_is_close_to_itself`. A search measures all pairs of its
# rows, which favours small batches, and has a fixed cost, which favours large ones.
_ROWS_PER_SEARCH = 256


@dataclass(frozen=True)
class MergedRows:
    """The map between the rows of the data and the vertices of the merged graph."""

    # For each vertex, the first of the equal rows that it stands for.
    first_rows: Indices
    vertex_of_row: Indices

    def costs(self, weights: NDArray[Any]) -> NDArray[Any]:
        """For each vertex, the exact sum of the weights of its rows."""
        # Floats add whole numbers below 2**53 exactly. Any other weights need fractions.
        if (weights == np.round(weights)).all() and weights.sum(dtype=np.float64) < 2**53:
            return np.bincount(self.vertex_of_row, weights)
        sums = np.full(len(self.first_rows), Fraction(0))
        np.add.at(sums, self.vertex_of_row, np.array(list(map(Fraction, weights.tolist()))))
        return sums

    def expand(self, merged: Solution) -> Solution:
        """The solution of the merged graph, with the rows as its vertices."""
        labels = merged.labels[self.vertex_of_row]
        # The deleted rows have the label -1, and so gather in the extra, last list.
        *clusters, deleted = split_by_label(range(len(labels)), labels, len(merged.clusters) + 1)
        ties, reasons = merged.ties, merged.reasons
        if ties is not None:
            ties = Ties(*map(self._rows_of, (ties.forced, ties.either, ties.unknown)))
        if reasons is not None:
            by_vertex = {reason.vertex: reason for reason in reasons}
            reasons = [
                self._reason_of_row(row, by_vertex[self.vertex_of_row[row]]) for row in deleted
            ]
        if medoids_and_widths := merged._spread:
            medoids, widths = medoids_and_widths
            # A deleted vertex has the medoid -1, which the appended entry keeps at -1.
            medoid_rows = np.append(self.first_rows, -1)[medoids]
            medoids_and_widths = medoid_rows[self.vertex_of_row], widths[self.vertex_of_row]
        return replace(
            merged,
            deleted=deleted,
            clusters=clusters,
            labels=labels,
            vertices=tuple(range(len(labels))),
            ties=ties,
            reasons=reasons,
            _spread=medoids_and_widths,
        )

    def _rows_of(self, vertices: list[int]) -> list[int]:
        return [int(row) for row in np.flatnonzero(np.isin(self.vertex_of_row, vertices))]

    def _reason_of_row(self, row: int, reason: Reason) -> Reason:
        """The path goes through `row` itself, and through the first rows of its other vertices."""
        path = reason.path and [
            row if vertex == reason.vertex else int(self.first_rows[vertex])
            for vertex in reason.path
        ]
        return Reason(row, path, reason.values)


def merge_equal_rows(
    search: Any, points: Any, hashes: Hashes, weights: NDArray[Any], radius: float
) -> MergedRows | None:
    """Finds the rows that can be merged, or returns None if that is plainly not possible.

    `search` is a `NearestNeighbors` with the metric, and `hashes` has a hash of each row. An
    optimum may delete a row of weight zero and keep its copies, so such a row is not merged with a
    copy that has weight.
    """
    # Adding 1 gives the weightless copies of a row a key of their own.
    is_weightless = weights == 0
    keys = hashes + is_weightless
    _, first_with_key, key_indices = np.unique(keys, return_index=True, return_inverse=True)
    # Merging would change a metric that is estimated from the rows, such as by their variances.
    if len(first_with_key) == len(keys) or is_metric_data_dependent(search):
        return None
    # Each row is merged into its original, which is the first row with the same key.
    rows, originals = np.arange(len(keys)), first_with_key[key_indices]

    # A row whose key only collides with that of its original stays a vertex of its own.
    copies = np.flatnonzero(originals != rows)
    pairs = np.column_stack([originals[copies], copies])
    is_only_one_weightless = is_weightless[originals[copies]] != is_weightless[copies]
    is_collision = points_differ(points, pairs) | is_only_one_weightless
    originals[copies[is_collision]] = copies[is_collision]

    # Copies are twins only if they are adjacent. Under the cosine, two copies of the origin are not.
    repeated = np.unique(originals[originals != rows])
    is_apart = ~_is_close_to_itself(search, points, repeated, radius)
    originals = np.where(np.isin(originals, repeated[is_apart]), rows, originals)
    return MergedRows(*np.unique(originals, return_inverse=True))


def _is_close_to_itself(
    search: Any, points: Any, rows: Indices, radius: float
) -> NDArray[np.bool_]:
    """For each of `rows`, whether the metric puts two copies of the point within `radius`."""
    is_close = np.zeros(len(rows), bool)
    for start in range(0, len(rows), _ROWS_PER_SEARCH):
        twice = np.repeat(rows[start : start + _ROWS_PER_SEARCH], 2)
        pairs, _ = close_pairs(search, points[twice], radius, needs_distances=False)
        # Halving an index into `twice` gives the index of the row in this batch.
        firsts, seconds = pairs.T // 2
        is_close[start + firsts[firsts == seconds]] = True
    return is_close
