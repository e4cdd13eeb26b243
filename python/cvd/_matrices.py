"""Makes a `Listing` of a dense, condensed or sparse matrix. Row `v` is the vertex with the id `v`.

With a limit (`options.has_limit`), the entries are distances or scores, and the library applies the
limit later. Without one, the entries only say which pairs are edges, and this module lists those.

`options.report_doubt` raises InputError, unless the caller has accepted that kind of doubt. It then
returns, and the data is read as it is.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input_options import InputOptions
from ._library import checked_unsigned
from ._listing import NO_PAIRS, Listing
from ._names import Names
from ._numeric import as_numbers
from ._pairs import DISTANCE_REMEDY, LIMIT_REMEDIES, POINTS_ADVICE

# How many random triples of vertices `_is_lower_triangle` tests. More would catch a wrong layout
# more surely, and would slow down every call.
_SAMPLED_TRIPLES = 500
# Rounded distances may break the triangle inequality by this fraction of the greatest value.
_ROUNDING_TOLERANCE = 1e-3


def is_adjacency_matrix(data: Any) -> bool:
    """Whether `data` can be read as a graph without a limit."""
    matrix = np.asarray(data)
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    # An array with two columns is read as a list of pairs, even if it has two rows.
    if not is_square or len(matrix) <= 2:
        return False
    # Booleans may have any diagonal: that of `distances <= limit` is true.
    if matrix.dtype == bool:
        return True
    is_real = matrix.dtype.kind in "iuf"
    return is_real and not matrix.diagonal().any() and _is_binary(matrix)


def from_dense(data: Any, options: InputOptions, labels: Names | None = None) -> Listing:
    """Without a limit, the caller must have checked `is_adjacency_matrix`."""
    matrix = as_numbers(data, "the entries of a matrix")
    _check_square(matrix.shape)
    names = labels or Names(range(len(matrix)))
    if not options.has_limit:
        return Listing(names, _as_pairs(len(matrix), *np.nonzero(matrix == 1)))
    return _matrix_listing(names, matrix, rows=matrix)


def _matrix_listing(names: Names, values: NDArray[Any], rows: Iterable[NDArray[Any]]) -> Listing:
    """The library reads the entries from `rows`. `values` has the same entries, for their type."""
    return Listing(names, NO_PAIRS, values, "matrix", rows=rows)


def from_condensed(values: NDArray[Any], options: InputOptions) -> Listing:
    """`values` is the upper triangle without the diagonal, row by row, as from SciPy's `pdist`."""
    # The root of n(n - 1)/2 = len(values).
    vertex_count = (1 + math.isqrt(1 + 8 * len(values))) // 2
    if vertex_count * (vertex_count - 1) // 2 != len(values):
        raise ValueError(
            f"a condensed matrix has n(n - 1)/2 entries, and no n gives {len(values)}; {POINTS_ADVICE}"
        )
    # A lower triangle has the same length, and would be misread silently. Up to 3 vertices it lists
    # the pairs in the same order. With 4, only two pairs are swapped, which is too little evidence.
    if vertex_count > 4 and _is_lower_triangle(
        values, vertex_count, are_distances=options.is_distance
    ):
        cause = (
            "the values obey the triangle inequality only as a lower triangle, as RDKit lists it"
        )
        remedy = f"give dict(zip(zip(*numpy.tril_indices({vertex_count}, -1)), values))"
        options.report_doubt("triangle-order", cause, remedy)
    # The rows have the lengths n - 1, n - 2 and so on.
    starts = accumulate(range(vertex_count - 1, 0, -1), initial=0)
    rows = (values[start:end] for start, end in pairwise(starts))
    return _matrix_listing(Names(range(vertex_count)), values, rows)


@lru_cache
def _sampled_triangle_sides(vertex_count: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The indices of the three sides of some triples of vertices in a condensed matrix.

    The first array is for an upper triangle and the second for a lower one, each listed row by row.
    Both have a row for each side and a column for each triple. The seed is fixed, so that the same
    data always gets the same verdict.
    """
    u, v, w = np.sort(
        np.random.default_rng(0).integers(vertex_count, size=(3, _SAMPLED_TRIPLES)), axis=0
    )
    # The sides are uv, uw and vw, and a triple that repeats a vertex is dropped.
    firsts, seconds = (np.array(ends)[:, (u < v) & (v < w)] for ends in ([u, u, v], [v, w, w]))
    # An index is the number of entries in the earlier rows, plus the position within the row.
    upper = firsts * (2 * vertex_count - firsts - 1) // 2 + (seconds - firsts - 1)
    lower = seconds * (seconds - 1) // 2 + firsts
    return np.ascontiguousarray(upper), np.ascontiguousarray(lower)


def _is_lower_triangle(values: NDArray[Any], vertex_count: int, *, are_distances: bool) -> bool:
    """Whether the values obey the triangle inequality as a lower triangle, but not as an upper one.

    Distances that are read in the wrong order land on unrelated pairs, and so break the inequality.
    """

    def is_metric(side_indices: NDArray[Any]) -> bool:
        sides = values[side_indices].astype(np.float64)
        # A similarity such as Tanimoto's is 1 minus a distance.
        distances = sides if are_distances else 1 - sides
        # A triple with a missing or infinite side is no evidence. Sides of 0 let it pass.
        sides = np.where(np.isfinite(sides).all(axis=0), distances, 0)
        # By how much the longest side exceeds the sum of the other two, for each triple.
        excess = 2 * sides.max(axis=0, initial=0) - sides.sum(axis=0)
        return bool((excess <= _ROUNDING_TOLERANCE * sides.max(initial=0)).all())

    upper, lower = _sampled_triangle_sides(vertex_count)
    return not is_metric(upper) and is_metric(lower)


def from_sparse(data: Any, options: InputOptions) -> Listing:
    """A pair that is not stored is never an edge.

    With a limit, every stored entry is a value, even a zero. Without one, an entry is an edge
    unless it is zero or NaN.
    """
    _check_square(data.shape)
    # These formats store zeros that the caller never gave. Under a limit that zero meets, those
    # would be edges.
    is_padded = getattr(data, "format", None) in ("bsr", "dia")
    if is_padded and (options.is_distance or options.has_limit and options.limit <= 0):
        raise ValueError(
            f"the sparse format {data.format} cannot tell a value of zero from padding: "
            "build the matrix as csr or coo"
        )
    matrix = data.tocoo(copy=True)
    stored_count = len(matrix.data)
    matrix.sum_duplicates()
    had_duplicates = len(matrix.data) < stored_count
    off_diagonal = matrix.row != matrix.col
    pairs = _as_pairs(matrix.shape[0], matrix.row[off_diagonal], matrix.col[off_diagonal])
    values = matrix.data[off_diagonal]
    names = Names(range(matrix.shape[0]))
    if options.has_limit:
        # A sum of two values may fall on the other side of the limit.
        if had_duplicates:
            cause = "entries that are stored twice would be added up"
            options.report_doubt(
                "repeated-pairs", cause, "store each once, or call sum_duplicates()"
            )
        return Listing(names, pairs, as_numbers(values, "the scores of pairs"))
    is_edge = (values != 0) & ~np.isnan(values)
    edges, weights = pairs.compress(is_edge, axis=0), values[is_edge]
    # No limit can have been forgotten if the entries only say yes or no, or if they are complex
    # numbers, which are neither distances nor scores.
    if _is_binary(weights) or values.dtype.kind == "c":
        return Listing(names, edges)
    _doubt_missing_limit(values, options, is_padded=is_padded)
    # The weights go along so that the graph can record that it ignores values.
    return Listing(names, edges, weights)


def _doubt_missing_limit(values: NDArray[Any], options: InputOptions, *, is_padded: bool) -> None:
    """Reports the stored values that look like distances or scores, and not like edge weights."""
    # In a padded format a zero shows nothing, since the caller may not have stored it.
    has_given_zeros = not is_padded and not values.all()
    if has_given_zeros:
        cause = (
            "the stored zeros would be no edges, although as distances they are the closest pairs"
        )
        options.report_doubt("ignored-values", cause, "call eliminate_zeros()", DISTANCE_REMEDY)
    if (values < 0).any() or np.isinf(values).any():
        options.report_doubt(
            "ignored-values", "the negative or infinite entries would be edges", *LIMIT_REMEDIES
        )


def _as_pairs(vertex_count: int, rows: NDArray[Any], columns: NDArray[Any]) -> NDArray[np.uint32]:
    """Checks first that the ids fit in 32 bits, since the assignment would wrap them."""
    checked_unsigned("the vertex count", vertex_count, bits=32)
    pairs = np.empty((len(rows), 2), np.uint32)
    pairs[:, 0], pairs[:, 1] = rows, columns
    return pairs


def _is_binary(matrix: NDArray[Any]) -> bool:
    return bool(((matrix == 0) | (matrix == 1)).all())


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"the matrix is not square: its shape is {shape}; {POINTS_ADVICE}; "
            "for pairs with a score, give a data frame"
        )
