"""The close pairs among points, by their true distances.

The quick search of scikit-learn expands the square of a Euclidean distance, and so loses digits
far from the origin. It only proposes pairs here, within a radius that allows for that.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse
from sklearn.base import clone

_EPSILON = float(np.finfo(np.float64).eps)
# Above the rounding of a distance that is summed from differences, or of one such as 1 - cosine.
_MARGIN = 1e-9
# How many coordinates are compared at a time.
_BATCH = 2**20

Pairs = NDArray[np.intp]
Distances = NDArray[np.float64]


def close_pairs(
    search: Any, points: Any, radius: float, *, exactly: bool
) -> tuple[Pairs, Distances]:
    """`search` is a `NearestNeighbors` with the metric. Each pair comes once.

    Unless `exactly`, a distance that is surely within the radius may be rounded.
    """
    search._validate_params()
    if power := _euclidean_power(search):
        pairs, distances = _euclidean(search, points, radius, power, exactly=exactly)
    else:
        pairs, distances = _any_metric(search, points, radius)
    is_close = distances <= radius
    return pairs[is_close], distances[is_close]


def learns_from_points(search: Any) -> bool:
    """Whether the distance of two points may depend on the others."""
    return search.metric in ("seuclidean", "mahalanobis") and not search.metric_params


def _euclidean_power(search: Any) -> int | None:
    """The power of the Euclidean distance that the metric is, if any."""
    parameters = dict(search.metric_params or {})
    is_default = parameters.pop("p", search.p) == 2 and search.metric in ("minkowski", "p")
    if parameters:
        return None
    if is_default or search.metric in ("euclidean", "l2", "nan_euclidean"):
        return 1
    return 2 if search.metric == "sqeuclidean" else None


def _euclidean(
    search: Any, points: Any, radius: float, power: int, *, exactly: bool
) -> tuple[Pairs, Distances]:
    points, width = _as_floats(points), points.shape[1]
    has_gaps = not issparse(points) and bool(np.isnan(points).any())
    centred = points if issparse(points) else points - np.nan_to_num(points).mean(axis=0)
    square = radius * radius if power == 1 else radius
    # A bound on the error of an expanded square. Missing coordinates scale the others up.
    error = 8 * (width + 4) * _EPSILON * float(_squares(centred).max()) * (width if has_gaps else 1)
    search = clone(search).set_params(
        metric="nan_euclidean" if has_gaps else "euclidean", metric_params=None
    )
    if error > square / 100 and not (has_gaps or issparse(points)):
        # The wider radius could take in all pairs. A tree works on differences.
        search, centred, error = search.set_params(algorithm="kd_tree"), points, 0
    error += _MARGIN * square
    pairs, rough = _proposed(search, centred, math.sqrt(square + error))

    distances = rough**power
    doubtful = np.flatnonzero(exactly | (rough * rough >= square - error))
    for places in _batches(doubtful, points):
        differences = points[pairs[places, 0]] - points[pairs[places, 1]]
        squares = _squares(differences)
        if has_gaps:
            squares = squares * width / np.count_nonzero(~np.isnan(differences), axis=1)
        distances[places] = np.sqrt(squares) if power == 1 else squares
    return pairs, distances


def _any_metric(search: Any, points: Any, radius: float) -> tuple[Pairs, Distances]:
    """Copies of a point are at the distance zero, whatever the rounding."""
    if points.dtype.kind == "f":
        points = points.astype(np.float64, copy=False)
    pairs, distances = _proposed(clone(search), points, radius * (1 + _MARGIN) + _MARGIN)
    tiny = np.flatnonzero((distances > 0) & (distances <= _MARGIN))
    distances[tiny[~differ(points, pairs[tiny])]] = 0
    return pairs, distances


def differ(points: Any, pairs: Pairs) -> NDArray[np.bool_]:
    """For each pair, whether its points differ in some coordinate."""
    is_different = np.zeros(len(pairs), bool)
    for places in _batches(np.arange(len(pairs)), points):
        counts = (points[pairs[places, 0]] != points[pairs[places, 1]]).sum(axis=1)
        is_different[places] = np.ravel(counts) > 0
    return is_different


def _proposed(search: Any, points: Any, radius: float) -> tuple[Pairs, Distances]:
    distances, neighbours = search.fit(points).radius_neighbors(points, radius)
    samples = np.repeat(np.arange(len(neighbours)), list(map(len, neighbours)))
    others = np.concatenate(neighbours)
    once = samples < others
    return np.column_stack([samples[once], others[once]]), np.concatenate(distances)[once]


def _as_floats(points: Any) -> Any:
    """Integers move to the origin first, since a float does not hold all their digits."""
    if points.dtype.kind in "iu" and not issparse(points):
        points = points.astype(np.uint64) - points.min(axis=0).astype(np.uint64)
    return points.astype(np.float64, copy=False)


def _squares(rows: Any) -> Distances:
    """The squared length of each row, without its missing coordinates."""
    sums = rows.multiply(rows).sum(axis=1) if issparse(rows) else np.nansum(rows * rows, axis=1)
    return np.asarray(sums, np.float64).ravel()


def _batches(places: NDArray[np.intp], points: Any) -> list[NDArray[np.intp]]:
    width = points.nnz // points.shape[0] if issparse(points) else points.shape[1]
    size = 1 + _BATCH // max(width, 1)
    return [places[start : start + size] for start in range(0, len(places), size)]
