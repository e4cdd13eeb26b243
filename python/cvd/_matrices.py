"""Dense, condensed and sparse matrices."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input_options import InputOptions
from ._library import unsigned
from ._listing import NO_PAIRS, Listing
from ._missing import as_numbers
from ._names import Names
from ._pairs import FOR_POINTS, FOR_VALUES

# The order of a condensed matrix is judged by this many triples of vertices.
_SAMPLED_TRIPLES = 500
# By this share of the greatest value, rounding may break the triangle inequality.
_ROUNDING = 1e-3


def is_adjacency_matrix(data: Any) -> bool:
    """Whether it is Boolean, or 0 and 1 with an empty diagonal. Two columns are pairs."""
    matrix = np.asarray(data)
    if matrix.ndim != 2 or not matrix.shape[0] == matrix.shape[1] > 2:
        return False
    if matrix.dtype.kind not in "iuf":
        return matrix.dtype == bool
    return not matrix.diagonal().any() and _is_binary(matrix)


def from_dense(data: Any, options: InputOptions, labels: Names | None = None) -> Listing:
    """Without a limit, `data` must be an adjacency matrix."""
    matrix = as_numbers(data, "the entries of a matrix")
    _check_square(matrix.shape)
    names = labels or Names(range(len(matrix)))
    if not options.has_limit:
        return Listing(names, _as_pairs(len(matrix), *np.nonzero(matrix == 1)))
    return Listing(names, NO_PAIRS, matrix, "matrix", rows=matrix)


def from_condensed(values: NDArray[Any], options: InputOptions) -> Listing:
    """The upper triangle, row by row, as SciPy's `pdist` gives it."""
    order = (1 + math.isqrt(1 + 8 * len(values))) // 2
    if order * (order - 1) // 2 != len(values):
        raise ValueError(
            f"a condensed matrix has n(n - 1)/2 entries, and no n gives {len(values)}; {FOR_POINTS}"
        )
    if order > 4 and _is_lower_triangle(values, order, are_distances=options.is_distance):
        cause = (
            "the values obey the triangle inequality only as a lower triangle, as RDKit lists it"
        )
        remedy = f"give dict(zip(zip(*numpy.tril_indices({order}, -1)), values))"
        options.doubt("triangle-order", cause, remedy)
    starts = accumulate(range(order - 1, 0, -1), initial=0)
    rows = (values[start:end] for start, end in pairwise(starts))
    return Listing(Names(range(order)), NO_PAIRS, values, "matrix", rows=rows)


@lru_cache
def _sampled_sides(order: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The places of the three sides of some triangles, in the upper and in the lower order."""
    u, v, w = np.sort(np.random.default_rng(0).integers(order, size=(3, _SAMPLED_TRIPLES)), axis=0)
    firsts, seconds = (np.array(ends)[:, (u < v) & (v < w)] for ends in ([u, u, v], [v, w, w]))
    upper = firsts * (2 * order - firsts - 3) // 2 + seconds - 1
    return np.ascontiguousarray(upper), np.ascontiguousarray(seconds * (seconds - 1) // 2 + firsts)


def _is_lower_triangle(values: NDArray[Any], order: int, *, are_distances: bool) -> bool:
    def is_metric(places: NDArray[Any]) -> bool:
        sides = values[places].astype(np.float64)
        # A similarity such as Tanimoto's is 1 less a distance.
        sides = np.where(np.isfinite(sides).all(axis=0), sides if are_distances else 1 - sides, 0)
        excess = 2 * sides.max(axis=0, initial=0) - sides.sum(axis=0)
        return bool((excess <= _ROUNDING * sides.max(initial=0)).all())

    upper, lower = _sampled_sides(order)
    return not is_metric(upper) and is_metric(lower)


def from_sparse(data: Any, options: InputOptions) -> Listing:
    """A pair that is not stored is never an edge."""
    _check_square(data.shape)
    is_padded = getattr(data, "format", None) in ("bsr", "dia")
    if options.is_distance and is_padded:
        raise ValueError(
            f"the sparse format {data.format} cannot tell a distance of zero from padding: "
            "build the matrix as csr or coo"
        )
    matrix = data.tocoo(copy=True)
    stored = len(matrix.data)
    matrix.sum_duplicates()
    off_diagonal = matrix.row != matrix.col
    pairs, values = (
        _as_pairs(matrix.shape[0], matrix.row[off_diagonal], matrix.col[off_diagonal]),
        matrix.data[off_diagonal],
    )
    names = Names(range(matrix.shape[0]))
    if options.has_limit:
        if len(matrix.data) < stored:
            cause = "entries that are stored twice would be added up"
            options.doubt("repeated-pairs", cause, "store each once, or call sum_duplicates()")
        return Listing(names, pairs, as_numbers(values, "the scores of pairs"))
    is_edge = (values != 0) & ~np.isnan(values)
    edges, weights = pairs.compress(is_edge, axis=0), values[is_edge]
    if _is_binary(weights) or values.dtype.kind == "c":
        return Listing(names, edges)
    if not is_padded and not values.all():
        cause = (
            "the stored zeros would be no edges, although as distances they are the closest pairs"
        )
        options.doubt("ignored-values", cause, "call eliminate_zeros()", FOR_VALUES[0])
    if (values < 0).any() or np.isinf(values).any():
        options.doubt(
            "ignored-values", "the negative or infinite entries would be edges", *FOR_VALUES
        )
    return Listing(names, edges, weights)


def _as_pairs(order: int, rows: NDArray[Any], columns: NDArray[Any]) -> NDArray[np.uint32]:
    unsigned("the vertex count", order, 32)
    pairs = np.empty((len(rows), 2), np.uint32)
    pairs[:, 0], pairs[:, 1] = rows, columns
    return pairs


def _is_binary(matrix: NDArray[Any]) -> bool:
    return bool(((matrix == 0) | (matrix == 1)).all())


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"the matrix is not square: its shape is {shape}; {FOR_POINTS}; "
            "for pairs with a score, give a data frame"
        )
