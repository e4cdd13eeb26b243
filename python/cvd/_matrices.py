"""Dense, condensed and sparse matrices. A pair comes back in each direction that passes."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._edge_rule import EdgeRule, warn_of_missing_values
from ._library import unsigned
from ._missing import as_numbers
from ._names import Names, Numbered
from ._pairs import FOR_POINTS, passing_pairs
from ._survey import survey_rows
from ._warnings import warn


def is_adjacency_matrix(data: Any) -> bool:
    """Whether it is Boolean, or 0 and 1 with an empty diagonal. Two columns are pairs."""
    matrix = np.asarray(data)
    if matrix.ndim != 2 or not matrix.shape[0] == matrix.shape[1] > 2:
        return False
    if matrix.dtype.kind not in "iuf":
        return matrix.dtype == bool
    return not matrix.diagonal().any() and _is_binary(matrix)


def from_dense(data: Any, rule: EdgeRule, labels: Names | None = None) -> Numbered:
    """Without a limit, `data` must be an adjacency matrix."""
    matrix = as_numbers(data, "the entries of a matrix")
    _check_square(matrix.shape)
    names = labels or Names(range(len(matrix)))
    if not rule.has_limit:
        return names, _numbered(len(matrix), *np.nonzero(matrix == 1))[1]
    passing = rule.passes(matrix)
    if len(matrix) > 1:
        survey_rows(names, matrix, matrix, rule)
        warn_of_missing_values(_count_missing_pairs(matrix))
    rule.keep(matrix, lambda wanted: _numbered(len(matrix), *wanted.nonzero())[1])
    return names, _numbered(len(matrix), *passing.nonzero())[1]


def from_condensed(values: NDArray[Any], rule: EdgeRule) -> Numbered:
    """The upper triangle, row by row, as SciPy's `pdist` gives it."""
    order = (1 + math.isqrt(1 + 8 * len(values))) // 2
    if order * (order - 1) // 2 != len(values):
        raise ValueError(
            f"a condensed matrix has n(n - 1)/2 entries, and no n gives {len(values)}; {FOR_POINTS}"
        )
    warn_of_missing_values(int(np.count_nonzero(np.isnan(values))))
    lengths = np.arange(order - 1, 0, -1)
    starts = np.cumsum(lengths) - lengths

    def pairs_at(wanted: NDArray[np.bool_]) -> NDArray[np.uint32]:
        places = np.flatnonzero(wanted)
        rows = np.searchsorted(starts, places, side="right") - 1
        return _numbered(order, rows, places - starts[rows] + rows + 1)[1]

    names, passing = Names(range(order)), rule.passes(values)
    survey_rows(names, np.split(values, starts[1:]), values, rule)
    rule.keep(values, pairs_at)
    return names, rule.undirected(pairs_at(passing))


def from_sparse(data: Any, rule: EdgeRule) -> Numbered:
    """A pair that is not stored is never an edge."""
    _check_square(data.shape)
    if rule.max_distance is not None and getattr(data, "format", None) in ("bsr", "dia"):
        raise ValueError(
            f"the {data.format} format cannot tell a distance of zero from padding: "
            "build the matrix as csr or coo"
        )
    matrix = data.tocoo(copy=True)
    stored = len(matrix.data)
    matrix.sum_duplicates()
    names, pairs = _numbered(matrix.shape[0], matrix.row, matrix.col)
    off_diagonal = matrix.row != matrix.col
    pairs, values = pairs[off_diagonal], matrix.data[off_diagonal]
    if not rule.has_limit:
        _check_adjacency_entries(values, is_padded=getattr(data, "format", None) == "bsr")
        rule.ignores_values = not _is_binary(values)
        return names, pairs[values != 0]
    if len(matrix.data) < stored:
        warn("entries that are stored twice are added up; if that is meant, call sum_duplicates()")
    return names, passing_pairs("network", names, pairs, values, rule)


def _numbered(order: int, rows: NDArray[Any], columns: NDArray[Any]) -> Numbered:
    unsigned("the vertex count", order, 32)
    pairs = np.empty((len(rows), 2), np.uint32)
    pairs[:, 0], pairs[:, 1] = rows, columns
    return Names(range(order)), pairs


def _is_binary(matrix: NDArray[Any]) -> bool:
    return bool(((matrix == 0) | (matrix == 1)).all())


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"the matrix is not square: its shape is {shape}; {FOR_POINTS}; "
            "for pairs with a score, give a data frame"
        )


def _count_missing_pairs(matrix: NDArray[Any]) -> int:
    """A pair with a value in one direction is not missing."""
    missing = np.isnan(matrix)
    if not np.count_nonzero(missing):
        return 0
    return int(np.count_nonzero(missing & missing.T) - np.count_nonzero(missing.diagonal())) // 2


def _check_adjacency_entries(values: NDArray[Any], *, is_padded: bool) -> None:
    if not is_padded and values.dtype != bool and not values.all():
        warn(
            "stored zeros are read as no edges; for distances, give max_distance; "
            "otherwise call eliminate_zeros()"
        )
    if values.dtype.kind in "if" and not ((values >= 0) & np.isfinite(values)).all():
        warn(
            "NaN, infinite and negative entries are read as edges; "
            "give max_distance or threshold, or matrix != 0"
        )
