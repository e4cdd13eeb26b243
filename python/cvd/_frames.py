"""Reads a data frame as a square matrix with labels, or as pairs with or without a score.

A frame does not say which of these it is, so its shape, labels and values decide. Pairs have two
columns if there is no limit (`max_distance` or `threshold`), and three with one. So only a 2 by 2
or a 3 by 3 block fits both readings. Where both are plausible, `report_doubt` raises an error. If
the caller accepts the doubt, it returns, and the frame is read as pairs.

Rows are *labelled* if the index is not the default 0, 1, 2 and so on, and *named* if it has strings.
Frames of Polars and Arrow have no index, so their `table.index` is None.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input_options import InputOptions
from ._library import short_repr
from ._listing import Listing
from ._matrices import from_dense, is_adjacency_matrix
from ._names import Names
from ._numeric import as_array
from ._pairs import LIMIT_REMEDIES, POINTS_ADVICE, from_pairs, from_scored_pairs
from ._small_squares import are_scored_pairs, is_3_by_3_frame_a_matrix
from ._tables import Table

# Headings which suggest that two columns are not the ends of pairs.
_COORDINATE_HEADINGS = ({"x", "y"}, {"lat", "lon"}, {"latitude", "longitude"})
_INDEX_HEADINGS = {"index", "unnamed: 0"}
_VALUE_HEADINGS = {"distance", "score", "similarity", "weight"}

_SAME_LABELS = "a matrix with the same labels on rows and columns"
_PIVOT_MESSAGE = (
    "the rows and the columns have different labels, as the pivot of a triangle does: give the "
    "pairs with their score, such as frame.stack().dropna()"
)


def from_frame(table: Table, options: InputOptions, vertex_count: int | None) -> Listing:
    """Tries the readings in turn: two columns of pairs, a square matrix, and pairs with a score."""
    headings = table.headings
    # `pivot` names both axes. Of the pairs ab, ac and bc it makes the rows a, b and the columns
    # b, c, which are no matrix.
    if table.has_named_axes() and _labels_overlap_partly(table):
        raise ValueError(_PIVOT_MESSAGE)
    if len(headings) == 2 and not options.has_limit:
        # The rows a, b under the headings a, b suggest a matrix. The default labels 0, 1 do not.
        if _index_matching_headings(table) and table.has_labelled_rows():
            cause = "a 2 by 2 frame with the same labels on both sides may be a matrix"
            options.report_doubt(
                "not-pairs", cause, "for pairs, give frame.reset_index(drop=True)", *LIMIT_REMEDIES
            )
        return from_pairs(_pair_ends(table, options), options, vertex_count)
    if square := _as_square(table, options):
        return _from_square(*square, options)
    if len(headings) != 3 or not options.has_limit:
        raise ValueError(
            f"a frame of shape {(table.height, len(headings))} must be {_SAME_LABELS}, or be cut "
            "down to frame[[first, second]], or to frame[[first, second, score]] with "
            f"max_distance or threshold; {POINTS_ADVICE}"
        )
    return from_scored_pairs(
        _pair_ends(table, options), table.column(2), options, vertex_count, headings[2]
    )


def from_stacked(series: Any, options: InputOptions, vertex_count: int | None) -> Listing:
    """A Series of scores whose index holds the two ends, as `DataFrame.stack` gives it."""
    return from_scored_pairs(
        list(series.index), as_array(series), options, vertex_count, series.name
    )


def _index_matching_headings(table: Table) -> list[Any] | None:
    """The row labels, if they are the column headings in some order. Otherwise None."""
    if table.index is None or table.height != len(table.headings):
        return None
    return list(table.index) if _are_same_labels(list(table.index), table.headings) else None


def _labels_overlap_partly(table: Table) -> bool:
    """Whether the rows and the columns share some of their labels, but not all."""
    rows = range(table.height) if table.index is None else table.index
    row_labels, headings = set(map(str, rows)), set(map(str, table.headings))
    return row_labels != headings and not row_labels.isdisjoint(headings)


def _are_same_labels(rows: list[Any], headings: list[Any]) -> bool:
    # As text, since `read_csv` makes numbers of an index but not of headings.
    return sorted(map(str, rows)) == sorted(map(str, headings))


def _as_square(table: Table, options: InputOptions) -> tuple[list[Any], NDArray[Any]] | None:
    """The labels and entries of a matrix, with its columns in the order of its rows.

    None if the frame is no matrix. There are three layouts: the index repeats the headings, the
    first column repeats the other headings, or only one side has labels.
    """
    headings = table.headings
    # Three scored pairs with default labels have 0, 1, 2 on both sides, and so would pass for the
    # first layout. `are_scored_pairs` tells by the values, and raises an error if it cannot.
    is_unlabelled = headings == [0, 1, 2] and table.height == 3 and not table.has_labelled_rows()
    if is_unlabelled and are_scored_pairs(table.entries().tolist()):
        return None
    if labels := _index_matching_headings(table):
        return labels, _columns_in_row_order(table.entries(), labels, headings)
    if table.height == 0:
        return None
    if len(headings) == table.height + 1:
        labels = table.column(0).tolist()
        if _are_same_labels(labels, headings[1:]):
            return labels, _columns_in_row_order(
                table.entries(first_column=1), labels, headings[1:]
            )
    return _labelled_on_one_side(table, options) if len(headings) == table.height else None


def _labelled_on_one_side(
    table: Table, options: InputOptions
) -> tuple[list[Any], NDArray[Any]] | None:
    """As `_as_square`, for a square frame whose row labels are not its headings.

    Such a frame can be a matrix only if it holds numbers, and one side has the default labels 0, 1,
    2 and so on. The other side then names the vertices.
    """
    entries, default_labels = table.entries(), list(range(table.height))
    if entries.dtype.kind not in "biuf":
        return None
    if not table.has_labelled_rows():
        if _is_shifted_triangle(table, entries):
            raise ValueError(_PIVOT_MESSAGE)
        return None if _is_three_pairs(table, entries, options) else (table.headings, entries)
    if not table.has_named_rows():
        # Numbers as row labels may be left over from a selection of rows, and so name no vertices.
        return None
    if not _are_same_labels(default_labels, table.headings):
        raise ValueError(
            f"a square frame with named rows must be {_SAME_LABELS}; for pairs with a score, "
            "give frame.reset_index(drop=True)"
        )
    return list(table.index), _columns_in_row_order(entries, default_labels, table.headings)


def _is_three_pairs(table: Table, entries: NDArray[Any], options: InputOptions) -> bool:
    """Whether a square frame of numbers without row labels is three pairs with a score."""
    if table.height != 3:
        return False
    # A heading such as "distance" overrules the values, which can be symmetric by chance.
    has_value_heading = str(table.headings[-1]).lower() in _VALUE_HEADINGS
    return has_value_heading or not is_3_by_3_frame_a_matrix(entries, options)


def _is_shifted_triangle(table: Table, entries: NDArray[Any]) -> bool:
    """Whether the frame looks like the pivot of pairs that are each listed in one direction.

    For the vertices 0 to 3, that pivot has the rows 0, 1, 2 and the columns 1, 2, 3. So its diagonal
    holds the varying values of the pairs 01, 12 and 23, with only zeros or NaN below. A true
    matrix with the headings 1, 2, 3 has the same labels, but a constant diagonal.
    """
    diagonal = entries.diagonal()
    is_constant = np.array_equal(diagonal[1:], diagonal[:-1], equal_nan=True)
    return (
        not is_constant
        and _labels_overlap_partly(table)
        and not np.nan_to_num(np.tril(entries, -1)).any()
    )


def _columns_in_row_order(
    entries: NDArray[Any], labels: list[Any], headings: list[Any]
) -> NDArray[Any]:
    positions = {str(heading): position for position, heading in enumerate(headings)}
    if len(positions) < len(headings):
        raise ValueError("the matrix has the same label on two rows")
    columns = [positions[str(label)] for label in labels]
    return entries if columns == sorted(columns) else entries[:, columns]


def _from_square(labels: list[Any], entries: NDArray[Any], options: InputOptions) -> Listing:
    if len(set(labels)) < len(labels):
        raise ValueError("the matrix has the same label on two rows or columns")
    if not options.has_limit and not is_adjacency_matrix(entries):
        raise ValueError(f"a matrix of shape {entries.shape} needs max_distance or threshold")
    return from_dense(entries, options, Names(labels))


def _pair_ends(table: Table, options: InputOptions) -> NDArray[Any]:
    """The first two columns as one array. Reports a doubt if they seem to be no pairs."""
    first, second = table.column(0), table.column(1)
    kinds = {first.dtype.kind, second.dtype.kind}
    are_numbers = kinds <= {"i", "u", "f"}
    _check_ends(table, options, are_numbers=are_numbers)
    if kinds == {"i", "u"}:
        # NumPy would stack int64 and uint64 as floats, which merges large names.
        unsigned = first if first.dtype.kind == "u" else second
        common_type: type = np.int64 if int(unsigned.max(initial=0)) < 2**63 else object
    elif len(kinds) == 1 or are_numbers:
        return np.column_stack([first, second])
    else:
        # NumPy would turn numbers beside strings into strings.
        common_type = object
    return np.column_stack([first.astype(common_type), second.astype(common_type)])


def _check_ends(table: Table, options: InputOptions, *, are_numbers: bool) -> None:
    """Reports a doubt if the headings or the index suggest that the first two columns are no pairs.

    Every sign gives the same kind of doubt, so the order of the tests only chooses the advice.
    """
    headings = table.headings[:2]
    words = {str(heading).lower() for heading in headings}
    cause = f"the columns {short_repr(headings)} may not be the two ends of pairs"
    without_index = "if they are, give frame.reset_index(drop=True)"
    if are_numbers and words in _COORDINATE_HEADINGS:
        options.report_doubt("not-pairs", cause, POINTS_ADVICE)
    # A MultiIndex, as from `groupby`, may hold the pairs, unless its levels are these two columns.
    elif table.index is not None and table.index.nlevels > 1 and table.index.names != headings:
        from_index = "if the MultiIndex holds the pairs, give frame.index.to_frame(index=False), or frame[score] with a limit"
        options.report_doubt("not-pairs", cause, from_index, without_index)
    elif words & (_INDEX_HEADINGS | _VALUE_HEADINGS):
        options.report_doubt("not-pairs", cause, "put the ends first")
    # Numbers in named rows look like the features of samples.
    elif are_numbers and table.has_named_rows():
        options.report_doubt(
            "not-pairs", f"{cause}, since the rows have names", without_index, POINTS_ADVICE
        )
