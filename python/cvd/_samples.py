"""Finds the samples of an earlier fit among the rows of the estimator's data, for `previous`.

Each row is a sample, and holds either its *features* or its *distances* to all samples. Rows may
have been added, removed or sorted again since the earlier fit. They are matched by name, or else by
a hash of their values, or as a last resort by position, which is a doubt. A fitted estimator keeps
its `Samples`, and may be pickled, so the hashes must stay the same in every release.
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
        if by_name := self._match_names(earlier):
            return by_name
        shorter_length = min(len(self.hashes), len(earlier.hashes))
        if self.are_distances or earlier.are_distances:
            # Hashes of distances can only confirm that rows were added or removed at the end.
            if np.array_equal(self.hashes[:shorter_length], earlier.hashes[:shorter_length]):
                return same_rows(shorter_length)
        elif (by_hash := self._match_features(earlier, shorter_length)) is not None:
            return by_hash
        problem = "the rows cannot be told by their values from those that previous was fitted on"
        advice = "give both fits a data frame whose index names the samples"
        # New rows usually come last, but removed rows may have been anywhere.
        if len(self.hashes) < len(earlier.hashes):
            raise ValueError(f"{problem}, and they are fewer: {advice}")
        cause = f"{problem}, so the first {shorter_length} would be taken for those, in their order"
        options.report_doubt("unmatched-rows", cause, advice)
        return same_rows(shorter_length)

    def _match_names(self, earlier: Samples) -> dict[int, int]:
        """As `rows_of`. The result is empty if a fit has no names, or if the fits share none."""
        if not self.names or not earlier.names:
            return {}
        rows = {name: row for row, name in enumerate(self.names)}
        return {old: rows[name] for old, name in enumerate(earlier.names) if name in rows}

    def _match_features(self, earlier: Samples, shorter_length: int) -> dict[int, int] | None:
        """As `rows_of`, by equal hashes. None if the same rows may just have other values now.

        Rescaling the samples, for example, changes every hash but that of a row of zeros. Then few
        rows are found, and each in its old position.
        """
        hashes = _with_copies_numbered(earlier.hashes), _with_copies_numbered(self.hashes)
        _, old, now = np.intersect1d(*hashes, return_indices=True)
        are_few, has_moved = 2 * len(old) < shorter_length, (old != now).any()
        if are_few and not has_moved:
            return None
        return dict(zip(old.tolist(), now.tolist(), strict=True))


def same_rows(count: int) -> dict[int, int]:
    return {row: row for row in range(count)}


def samples_of(given: Any, matrix: Any, *, are_distances: bool) -> Samples:
    """`matrix` is the array or the sparse rows that `given` was converted to."""
    hashes = _hash_distance_rows(matrix) if are_distances else _hash_feature_rows(matrix)
    return Samples(_row_names(given, are_distances), hashes, are_distances)


def _row_names(given: Any, are_distances: bool) -> list[Any] | None:
    """The index of a pandas frame, if it tells the rows apart and was meant to name them."""
    if not hasattr(type(given), "iloc") or not given.index.is_unique:
        return None
    index = given.index
    if index.name is not None:
        return list(index)
    is_default = list(index) == list(range(len(index)))
    # Other integers may be left over from a selection of rows. In a matrix of distances they label
    # the columns too, and so count as names.
    may_be_left_over = index.dtype.kind in "iu" and not are_distances
    return None if is_default or may_be_left_over else list(index)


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
    batch_height = 1 + _BATCH_ENTRIES // width
    batches = (matrix[start : start + batch_height] for start in range(0, height, batch_height))
    return np.concatenate([_hash_entries(rows, np.arange(width)).sum(axis=1) for rows in batches])


def _hash_distance_rows(matrix: Any) -> Hashes:
    """Hashes each sample's distances to the few before it. New rows at the end change no hash."""
    hashes = np.zeros(matrix.shape[0], np.uint64)
    # Entry i of either diagonal is between the samples i and i + offset, and counts for the later.
    for offset in range(1, min(_DIAGONALS + 1, *matrix.shape)):
        for side, diagonal in enumerate([matrix.diagonal(offset), matrix.diagonal(-offset)]):
            hashes[offset:] += _hash_entries(diagonal, salts=[2 * offset + side])
    return hashes


def _with_copies_numbered(hashes: Hashes) -> Hashes:
    """Adds k to the k-th repeat of a hash, so that equal rows of two fits are matched in order."""
    order = np.argsort(hashes, kind="stable")
    copy_numbers = np.empty_like(hashes)
    # In sorted order, k is the distance from the first of the equal hashes.
    copy_numbers[order] = np.arange(len(hashes)) - np.searchsorted(hashes[order], hashes[order])
    return hashes + copy_numbers
