"""Data frames: a square matrix with labels, or pairs with or without a score."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input_options import InputOptions
from ._library import short
from ._listing import Listing
from ._matrices import from_dense, is_adjacency_matrix
from ._missing import as_array
from ._names import Names
from ._pairs import FOR_POINTS, FOR_VALUES, are_scored_pairs, from_pairs, from_scored_pairs
from ._tables import Table

_COORDINATE_HEADINGS = ({"x", "y"}, {"lat", "lon"}, {"latitude", "longitude"})
_INDEX_HEADINGS = {"index", "unnamed: 0"}
_SAME_LABELS = "a matrix with the same labels on rows and columns"
_PIVOT = (
    "the rows and the columns have different labels, as the pivot of a triangle does: give the "
    "pairs with their score, such as frame.stack().dropna()"
)


def from_frame(table: Table, options: InputOptions, order: int | None) -> Listing:
    headings = table.headings
    if table.has_named_axes() and _labels_overlap(table):
        raise ValueError(_PIVOT)
    if len(headings) == 2 and not options.has_limit:
        if _row_labels(table) and table.has_labelled_rows():
            cause = "a 2 by 2 frame with the same labels on both sides may be a matrix"
            options.doubt(
                "not-pairs", cause, "for pairs, give frame.reset_index(drop=True)", *FOR_VALUES
            )
        return from_pairs(_ends(table, options), options, order)
    if square := _as_square(table, options):
        return _from_square(*square, options)
    if len(headings) != 3 or not options.has_limit:
        raise ValueError(
            f"a frame of shape {(table.height, len(headings))} must be {_SAME_LABELS}, or be cut "
            "down to frame[[first, second]], or to frame[[first, second, score]] with "
            f"max_distance or threshold; {FOR_POINTS}"
        )
    return from_scored_pairs(_ends(table, options), table.column(2), options, order, headings[2])


def from_stacked(series: Any, options: InputOptions, order: int | None) -> Listing:
    """Scores whose index holds the two ends, as `stack` gives them."""
    return from_scored_pairs(list(series.index), as_array(series), options, order, series.name)


def _row_labels(table: Table) -> list[Any] | None:
    """The index, if it names what the headings do."""
    if table.index is None or table.height != len(table.headings):
        return None
    return list(table.index) if _are_same_labels(list(table.index), table.headings) else None


def _labels_overlap(table: Table) -> bool:
    """Whether the rows and the columns share some of their labels, but not all."""
    rows = range(table.height) if table.index is None else table.index
    own, headings = set(map(str, rows)), set(map(str, table.headings))
    return own != headings and not own.isdisjoint(headings)


def _are_same_labels(rows: list[Any], headings: list[Any]) -> bool:
    # As text, since `read_csv` makes numbers of an index but not of headings.
    return sorted(map(str, rows)) == sorted(map(str, headings))


def _as_square(table: Table, options: InputOptions) -> tuple[list[Any], NDArray[Any]] | None:
    """The labels and entries of a matrix, with its columns in the order of its rows."""
    headings = table.headings
    # Default labels match by chance on any three pairs with a score.
    is_unlabelled = headings == [0, 1, 2] and table.height == 3 and not table.has_labelled_rows()
    if is_unlabelled and are_scored_pairs(table.entries().tolist()):
        return None
    if labels := _row_labels(table):
        return labels, _aligned(table.entries(), labels, headings)
    if len(headings) == table.height + 1 > 1:
        labels = table.column(0).tolist()
        if _are_same_labels(labels, headings[1:]):
            return labels, _aligned(table.entries(1), labels, headings[1:])
    return _labelled_on_one_side(table, options) if len(headings) == table.height > 0 else None


def _labelled_on_one_side(
    table: Table, options: InputOptions
) -> tuple[list[Any], NDArray[Any]] | None:
    entries, order = table.entries(), table.height
    if entries.dtype.kind not in "biuf":
        return None
    if not table.has_labelled_rows():
        if _is_shifted_triangle(table, entries):
            raise ValueError(_PIVOT)
        is_matrix = order != 3 or _is_small_matrix(entries, options)
        return (table.headings, entries) if is_matrix else None
    if not table.has_named_rows():
        return None
    if not _are_same_labels(list(range(order)), table.headings):
        raise ValueError(
            f"a square frame with named rows must be {_SAME_LABELS}; for pairs with a score, "
            "give frame.reset_index(drop=True)"
        )
    return list(table.index), _aligned(entries, list(range(order)), table.headings)


def _is_shifted_triangle(table: Table, entries: NDArray[Any]) -> bool:
    """The pivot of a triangle has real pairs on its diagonal, and nothing below it."""
    diagonal = entries.diagonal()
    is_even = np.array_equal(diagonal[1:], diagonal[:-1], equal_nan=True)
    return not is_even and _labels_overlap(table) and not np.nan_to_num(np.tril(entries, -1)).any()


def _is_small_matrix(entries: NDArray[Any], options: InputOptions) -> bool:
    """Three rows of three numbers may also be pairs with a score."""
    if np.allclose(entries, entries.T, equal_nan=True):
        return True
    closest = entries.min() if options.is_distance or not options.has_limit else entries.max()
    if not (entries.diagonal() == closest).all():
        return False
    if not options.has_limit or (entries[:, :2] % 1).any():
        return True
    cause = "a 3 by 3 frame may be pairs with a score or a matrix"
    options.doubt("not-pairs", cause, "for a matrix, label its rows as well")
    return False


def _aligned(entries: NDArray[Any], labels: list[Any], headings: list[Any]) -> NDArray[Any]:
    places = {str(heading): place for place, heading in enumerate(headings)}
    if len(places) < len(headings):
        raise ValueError("the matrix has the same label on two rows")
    columns = [places[str(label)] for label in labels]
    return entries if columns == sorted(columns) else entries[:, columns]


def _from_square(labels: list[Any], entries: NDArray[Any], options: InputOptions) -> Listing:
    if len(set(labels)) < len(labels):
        raise ValueError("the matrix has the same label on two rows or columns")
    if not options.has_limit and not is_adjacency_matrix(entries):
        raise ValueError(f"a matrix of shape {entries.shape} needs max_distance or threshold")
    return from_dense(entries, options, Names(labels))


def _ends(table: Table, options: InputOptions) -> NDArray[Any]:
    """The first two columns, without the rounding that a common type may bring."""
    first, second = table.column(0), table.column(1)
    kinds = {first.dtype.kind, second.dtype.kind}
    _check_ends(table, options, are_numbers=kinds <= {"i", "u", "f"})
    if kinds == {"i", "u"}:
        unsigned = first if first.dtype.kind == "u" else second
        common: type = np.int64 if int(unsigned.max(initial=0)) < 2**63 else object
    elif len(kinds) == 1 or kinds <= {"i", "u", "f"}:
        return np.column_stack([first, second])
    else:
        common = object
    return np.column_stack([first.astype(common), second.astype(common)])


def _check_ends(table: Table, options: InputOptions, *, are_numbers: bool) -> None:
    headings = table.headings[:2]
    words = {str(heading).lower() for heading in headings}
    doubt = f"the columns {short(headings)} may not be the two ends of pairs"
    without_index = "if they are, give frame.reset_index(drop=True)"
    if are_numbers and words in _COORDINATE_HEADINGS:
        options.doubt("not-pairs", doubt, FOR_POINTS)
    elif table.index is not None and table.index.nlevels > 1 and table.index.names != headings:
        from_index = "if the MultiIndex holds the pairs, give frame.index.to_frame(index=False), or frame[score] with a limit"
        options.doubt("not-pairs", doubt, from_index, without_index)
    elif words & (_INDEX_HEADINGS | {"distance", "score", "similarity", "weight"}):
        options.doubt("not-pairs", doubt, "put the ends first")
    elif are_numbers and table.has_named_rows() and not _row_labels(table):
        options.doubt("not-pairs", f"{doubt}, since the rows have names", without_index, FOR_POINTS)
