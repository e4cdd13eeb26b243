"""Which rows of an estimator's data are the samples of an earlier fit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, issparse

from ._input_options import InputOptions

# A matrix of distances is known by this many diagonals on each side of the main one.
_DIAGONALS = 8
# How many entries are hashed at a time.
_BATCH = 2**20

Hashes = NDArray[np.uint64]


@dataclass(frozen=True)
class Samples:
    """`names` are those of a data frame's rows, if it names them. `hashes` stand for their values."""

    names: list[Any] | None
    hashes: Hashes
    # The hash of a row of distances holds only as long as the rows before it stay in place.
    are_distances: bool

    def sort_keys(self) -> list[Any] | None:
        """They stay with the samples when the rows are sorted again."""
        return self.names or (None if self.are_distances else self.hashes.tolist())

    def rows_of(self, earlier: Samples, options: InputOptions) -> dict[int, int]:
        """Leads from the earlier rows that are still there to today's."""
        if self.names and earlier.names:
            rows = {name: row for row, name in enumerate(self.names)}
            if found := {old: rows[it] for old, it in enumerate(earlier.names) if it in rows}:
                return found
        shared = min(len(self.hashes), len(earlier.hashes))
        if self.are_distances or earlier.are_distances:
            if np.array_equal(self.hashes[:shared], earlier.hashes[:shared]):
                return in_place(shared)
        else:
            hashes = _told_apart(earlier.hashes), _told_apart(self.hashes)
            _, old, now = np.intersect1d(*hashes, return_indices=True)
            if 2 * len(old) >= shared or (old != now).any():
                return dict(zip(old.tolist(), now.tolist(), strict=True))
        doubt = "the rows cannot be told by their values from those that previous was fitted on"
        advice = "give both fits a data frame whose index names the samples"
        if len(self.hashes) < len(earlier.hashes):
            raise ValueError(f"{doubt}, and they are fewer: {advice}")
        cause = f"{doubt}, so the first {shared} would be taken for those, in their order"
        options.doubt("unmatched-rows", cause, advice)
        return in_place(shared)


def in_place(count: int) -> dict[int, int]:
    return {row: row for row in range(count)}


def samples_of(given: Any, matrix: Any, *, are_distances: bool) -> Samples:
    """`matrix` is the array or the sparse rows that `given` was converted to."""
    hashes = _of_distances(matrix) if are_distances else _of_features(matrix)
    return Samples(_row_names(given, are_distances), hashes, are_distances)


def _row_names(given: Any, are_distances: bool) -> list[Any] | None:
    """An unnamed index of numbers may be left over from a selection, unless it heads the columns too."""
    if not hasattr(type(given), "iloc") or not given.index.is_unique:
        return None
    index = given.index
    is_default = index.name is None and list(index) == list(range(len(index)))
    is_meant = index.name is not None or index.dtype.kind not in "iu" or are_distances
    return list(index) if is_meant and not is_default else None


def _mixed(values: Any, salts: Any) -> Hashes:
    """Zero gives zero, so that sparse and dense rows agree."""
    floats = np.asarray(values, np.float64) + 0.0
    bits = np.where(np.isnan(floats), np.nan, floats).view(np.uint64)
    odd = (2 * np.asarray(salts, np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(32)) * odd
    mixed: Hashes = (bits ^ bits >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    return mixed


def _of_features(matrix: Any) -> Hashes:
    if issparse(matrix):
        rows = csr_array(matrix)
        sums = np.cumsum(np.concatenate([np.zeros(1, np.uint64), _mixed(rows.data, rows.indices)]))
        return np.asarray(np.diff(sums[rows.indptr]), np.uint64)
    height, width = matrix.shape
    step = 1 + _BATCH // width
    batches = (matrix[start : start + step] for start in range(0, height, step))
    return np.concatenate([_mixed(rows, np.arange(width)).sum(axis=1) for rows in batches])


def _of_distances(matrix: Any) -> Hashes:
    """From each sample's distances to the few before it, which new rows at the end do not change."""
    hashes = np.zeros(matrix.shape[0], np.uint64)
    for offset in range(1, min(_DIAGONALS + 1, *matrix.shape)):
        for side, diagonal in enumerate([matrix.diagonal(offset), matrix.diagonal(-offset)]):
            hashes[offset:] += _mixed(diagonal, [2 * offset + side])
    return hashes


def _told_apart(hashes: Hashes) -> Hashes:
    """The first copy of a row pairs with the first, and the second with the second."""
    order = np.argsort(hashes, kind="stable")
    copies = np.empty_like(hashes)
    copies[order] = np.arange(len(hashes)) - np.searchsorted(hashes[order], hashes[order])
    return hashes + copies
