"""Finds the samples of an earlier fit among the rows of the estimator's data, for `previous`.

The rows may have been added to, removed or sorted again. They are matched by the index of a data
frame if that names them, and otherwise by a hash of their values. A fitted estimator keeps its
`Samples`, and may be pickled, so the hashes must stay the same in every release.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, issparse

from ._input_options import InputOptions

# A row of distances is hashed from this many diagonals on each side of the main one. More would
# tell rows apart more surely, and take longer.
_DIAGONALS = 8
# How many entries are hashed at a time. It trades temporary memory against calls to NumPy.
_BATCH_ENTRIES = 2**20

Hashes = NDArray[np.uint64]


@dataclass(frozen=True)
class Samples:
    """What identifies the rows of one fit."""

    # The index of the data frame, if it names the rows.
    names: list[Any] | None
    # A hash of the values of each row.
    hashes: Hashes
    # Whether the data is a matrix of distances. The hash of such a row depends on the rows before
    # it, and so does not survive a new order.
    are_distances: bool

    def sort_keys(self) -> list[Any] | None:
        """A key for each row that does not depend on the order of the rows, if there is one."""
        return self.names or (None if self.are_distances else self.hashes.tolist())

    def rows_of(self, earlier: Samples, options: InputOptions) -> dict[int, int]:
        """Maps each row of `earlier` that is still there to its row in this fit."""
        if self.names and earlier.names:
            rows = {name: row for row, name in enumerate(self.names)}
            by_name = {old: rows[name] for old, name in enumerate(earlier.names) if name in rows}
            if by_name:
                return by_name
        shorter_length = min(len(self.hashes), len(earlier.hashes))
        if self.are_distances or earlier.are_distances:
            if np.array_equal(self.hashes[:shorter_length], earlier.hashes[:shorter_length]):
                return same_rows(shorter_length)
        else:
            hashes = _with_copies_numbered(earlier.hashes), _with_copies_numbered(self.hashes)
            _, old, now = np.intersect1d(*hashes, return_indices=True)
            # The match is trusted if half of the rows are found, or if a found row has moved. A few
            # rows found in their old positions prove nothing: rescaling the same samples changes
            # every hash but that of a row of zeros. That case is reported below.
            if 2 * len(old) >= shorter_length or (old != now).any():
                return dict(zip(old.tolist(), now.tolist(), strict=True))
        problem = "the rows cannot be told by their values from those that previous was fitted on"
        advice = "give both fits a data frame whose index names the samples"
        if len(self.hashes) < len(earlier.hashes):
            raise ValueError(f"{problem}, and they are fewer: {advice}")
        cause = f"{problem}, so the first {shorter_length} would be taken for those, in their order"
        options.report_doubt("unmatched-rows", cause, advice)
        return same_rows(shorter_length)


def same_rows(count: int) -> dict[int, int]:
    return {row: row for row in range(count)}


def samples_of(given: Any, matrix: Any, *, are_distances: bool) -> Samples:
    """`matrix` is the array or the sparse rows that `given` was converted to."""
    hashes = _hash_distance_rows(matrix) if are_distances else _hash_feature_rows(matrix)
    return Samples(_row_names(given, are_distances), hashes, are_distances)


def _row_names(given: Any, are_distances: bool) -> list[Any] | None:
    """The index of a pandas frame, if it was meant to name the rows.

    An unnamed index of integers may be left over from a selection of rows. It counts only for a
    matrix of distances, whose columns it labels too.
    """
    if not hasattr(type(given), "iloc") or not given.index.is_unique:
        return None
    index = given.index
    is_default = index.name is None and list(index) == list(range(len(index)))
    is_meant = index.name is not None or index.dtype.kind not in "iu" or are_distances
    return list(index) if is_meant and not is_default else None


def _hash_entries(values: Any, salts: Any) -> Hashes:
    """Hashes each value with its salt, such as its column. The hash of a row is the sum of these.

    Zero hashes to zero, so that sparse and dense rows agree.
    """
    # Equal values need equal bits: adding 0.0 turns -0.0 into 0.0, and all NaNs become one.
    floats = np.asarray(values, np.float64) + 0.0
    bits = np.where(np.isnan(floats), np.nan, floats).view(np.uint64)
    # Two rounds of shift and multiply mix the bits. Any odd factors would do: with them each step
    # can be undone, so different values with the same salt get different hashes.
    factors = (2 * np.asarray(salts, np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(32)) * factors
    mixed: Hashes = (bits ^ bits >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    return mixed


def _hash_feature_rows(matrix: Any) -> Hashes:
    if issparse(matrix):
        rows = csr_array(matrix)
        # The sum of a row is a difference of prefix sums, which holds modulo 2**64 too.
        entries = _hash_entries(rows.data, rows.indices)
        sums = np.cumsum(np.concatenate([np.zeros(1, np.uint64), entries]))
        return np.asarray(np.diff(sums[rows.indptr]), np.uint64)
    height, width = matrix.shape
    step = 1 + _BATCH_ENTRIES // width
    batches = (matrix[start : start + step] for start in range(0, height, step))
    return np.concatenate([_hash_entries(rows, np.arange(width)).sum(axis=1) for rows in batches])


def _hash_distance_rows(matrix: Any) -> Hashes:
    """Hashes each sample's distances to the few before it. New rows at the end change no hash."""
    hashes = np.zeros(matrix.shape[0], np.uint64)
    for offset in range(1, min(_DIAGONALS + 1, *matrix.shape)):
        for side, diagonal in enumerate([matrix.diagonal(offset), matrix.diagonal(-offset)]):
            hashes[offset:] += _hash_entries(diagonal, salts=[2 * offset + side])
    return hashes


def _with_copies_numbered(hashes: Hashes) -> Hashes:
    """Adds k to the k-th repeat of a hash, so that equal rows of two fits are matched in order."""
    order = np.argsort(hashes, kind="stable")
    copy_numbers = np.empty_like(hashes)
    copy_numbers[order] = np.arange(len(hashes)) - np.searchsorted(hashes[order], hashes[order])
    return hashes + copy_numbers
