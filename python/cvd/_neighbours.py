"""The pairs of points within a radius, for the estimator in `sklearn.py`.

The quick search of scikit-learn computes a squared distance as x.x - 2 x.y + y.y, which loses
digits far from the origin. So that search only proposes candidates here, within a radius that is
widened by its error. The candidates near the radius are then measured again, from differences.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse
from sklearn.base import clone

_EPSILON = float(np.finfo(np.float64).eps)
# A margin that exceeds the rounding of a distance that is summed from differences, and that of a
# distance such as 1 - cosine.
_MARGIN = 1e-9
# The quick search is given up if its error exceeds the squared radius divided by this.
_LEAST_SQUARED_RADIUS_PER_ERROR = 100
# How many coordinates are compared at a time. It trades temporary memory against calls to NumPy.
_BATCH_COORDINATES = 2**20

Pairs = NDArray[np.intp]
Distances = NDArray[np.float64]


def close_pairs(
    search: Any, points: Any, radius: float, *, needs_distances: bool
) -> tuple[Pairs, Distances]:
    """The pairs of rows within `radius`, each once, and their distances.

    `search` is a `NearestNeighbors` with the metric. Without `needs_distances`, a distance that is
    surely within the radius may be only rough.
    """
    search._validate_params()  # `fit` would check the parameters only after they are read here.
    if power := _euclidean_power(search):
        pairs, distances = _euclidean_candidates(
            search, points, radius, power, needs_distances=needs_distances
        )
    else:
        pairs, distances = _other_candidates(search, points, radius)
    is_close = distances <= radius
    return pairs[is_close], distances[is_close]


def is_metric_data_dependent(search: Any) -> bool:
    """Whether the metric estimates its parameters from all points, as from their variances."""
    return search.metric in ("seuclidean", "mahalanobis") and not search.metric_params


def _euclidean_power(search: Any) -> int | None:
    """1 if the metric is the Euclidean distance, 2 if it is its square, and otherwise None."""
    parameters = dict(search.metric_params or {})
    is_minkowski_2 = parameters.pop("p", search.p) == 2 and search.metric in ("minkowski", "p")
    if parameters:
        return None
    if is_minkowski_2 or search.metric in ("euclidean", "l2", "nan_euclidean"):
        return 1
    return 2 if search.metric == "sqeuclidean" else None


def _euclidean_candidates(
    search: Any, points: Any, radius: float, power: int, *, needs_distances: bool
) -> tuple[Pairs, Distances]:
    """All pairs within `radius`, and perhaps more. `radius` and the distances are to this `power`."""
    points, dimension = _as_floats(points), points.shape[1]
    has_nan = not issparse(points) and bool(np.isnan(points).any())
    # The error grows with the distance from the origin. Centring would make sparse points dense.
    centred = points if issparse(points) else points - np.nan_to_num(points).mean(axis=0)
    squared_radius = radius * radius if power == 1 else radius
    greatest_square = float(_squared_lengths(centred).max())
    # "nan_euclidean" makes up for missing coordinates by scaling the sum, by at most the dimension.
    scale = dimension if has_nan else 1
    # A bound on the error of x.x - x.y - x.y + y.y. Each of the four dot products is off by at most
    # dimension * epsilon * greatest_square. The + 4 covers the centring and the additions, and the
    # factor is 8 in place of 4 for safety.
    error = 8 * (dimension + 4) * _EPSILON * greatest_square * scale
    search = clone(search).set_params(
        metric="nan_euclidean" if has_nan else "euclidean", metric_params=None
    )
    if error > squared_radius / _LEAST_SQUARED_RADIUS_PER_ERROR and not (
        has_nan or issparse(points)
    ):
        # The widened radius could take in far too many pairs. A k-d tree works on differences, and
        # so does not have this error.
        search, centred, error = search.set_params(algorithm="kd_tree"), points, 0
    error += _MARGIN * squared_radius
    pairs, rough = _candidates(search, centred, math.sqrt(squared_radius + error))

    distances = rough**power
    to_measure = np.flatnonzero(needs_distances | (rough * rough >= squared_radius - error))
    for batch in _batches(to_measure, points):
        differences = points[pairs[batch, 0]] - points[pairs[batch, 1]]
        squares = _squared_lengths(differences)
        if has_nan:
            squares = squares * dimension / np.count_nonzero(~np.isnan(differences), axis=1)
        distances[batch] = np.sqrt(squares) if power == 1 else squares
    return pairs, distances


def _other_candidates(search: Any, points: Any, radius: float) -> tuple[Pairs, Distances]:
    """All pairs within `radius`, and perhaps more. Equal points get the distance zero exactly."""
    if points.dtype.kind == "f":
        points = points.astype(np.float64, copy=False)
    pairs, distances = _candidates(clone(search), points, radius * (1 + _MARGIN) + _MARGIN)
    tiny = np.flatnonzero((distances > 0) & (distances <= _MARGIN))
    distances[tiny[~points_differ(points, pairs[tiny])]] = 0
    return pairs, distances


def points_differ(points: Any, pairs: Pairs) -> NDArray[np.bool_]:
    """For each pair, whether its points differ in some coordinate."""
    is_different = np.zeros(len(pairs), bool)
    for batch in _batches(np.arange(len(pairs)), points):
        counts = (points[pairs[batch, 0]] != points[pairs[batch, 1]]).sum(axis=1)
        is_different[batch] = np.ravel(counts) > 0
    return is_different


def _candidates(search: Any, points: Any, radius: float) -> tuple[Pairs, Distances]:
    """The pairs that scikit-learn finds within `radius`, each once, with its distances for them."""
    distances, neighbours = search.fit(points).radius_neighbors(points, radius)
    samples = np.repeat(np.arange(len(neighbours)), list(map(len, neighbours)))
    others = np.concatenate(neighbours)
    is_ascending = samples < others
    pairs = np.column_stack([samples[is_ascending], others[is_ascending]])
    return pairs, np.concatenate(distances)[is_ascending]


def _as_floats(points: Any) -> Any:
    """Integers are first shifted to start at zero, since a float does not hold all their digits."""
    if points.dtype.kind in "iu" and not issparse(points):
        # A negative value wraps, but each difference lies in the range of uint64, and so is exact.
        points = points.astype(np.uint64) - points.min(axis=0).astype(np.uint64)
    return points.astype(np.float64, copy=False)


def _squared_lengths(rows: Any) -> Distances:
    """The squared length of each row, without its missing coordinates."""
    sums = rows.multiply(rows).sum(axis=1) if issparse(rows) else np.nansum(rows * rows, axis=1)
    return np.asarray(sums, np.float64).ravel()


def _batches(indices: NDArray[np.intp], points: Any) -> list[NDArray[np.intp]]:
    """Splits indices of pairs into batches of about `_BATCH_COORDINATES` coordinates."""
    dimension = points.nnz // points.shape[0] if issparse(points) else points.shape[1]
    size = 1 + _BATCH_COORDINATES // max(dimension, 1)
    return [indices[start : start + size] for start in range(0, len(indices), size)]
