"""Data frames: a square matrix with labels, or pairs with or without a score."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._edge_rule import EdgeRule
from ._matrices import from_dense, is_adjacency_matrix
from ._names import Names, Numbered
from ._pairs import FOR_POINTS, are_scored_pairs, from_pairs, from_scored_pairs
from ._warnings import warn

_DISTANCE_HEADING = re.compile(r"dist|e[-_. ]?value", re.IGNORECASE)
_SIMILARITY_HEADING = re.compile(r"(?<![a-z])(similarity|identity|corr)", re.IGNORECASE)
_COORDINATE_HEADINGS = ({"x", "y"}, {"lat", "lon"}, {"latitude", "longitude"})
_INDEX_HEADINGS = {"index", "unnamed: 0"}


def from_frame(frame: Any, rule: EdgeRule, order: int | None) -> Numbered:
    headings = list(frame.columns)
    if len(headings) == 2 and not rule.has_limit:
        if _has_labelled_rows(frame) and _row_labels(frame, headings):
            warn(
                "a 2 by 2 frame is read as two pairs; for a matrix, give max_distance or threshold"
            )
        return from_pairs(_ends(frame), order)
    if square := _as_square(frame):
        return _from_square(*square, rule)
    if len(headings) != 3 or not rule.has_limit:
        raise ValueError(
            f"a frame of shape {frame.shape} must be a matrix with the same labels on rows and "
            "columns, or be cut down to frame[[first, second]], or to "
            f"frame[[first, second, score]] with max_distance or threshold; {FOR_POINTS}"
        )
    _check_score_heading(headings[2], rule)
    return from_scored_pairs(_ends(frame), _column(frame, 2), rule, order)


def from_stacked(series: Any, rule: EdgeRule, order: int | None) -> Numbered:
    """Scores whose index holds the two ends, as `stack` gives them."""
    _check_score_heading(series.name, rule)
    return from_scored_pairs(list(series.index), np.asarray(series), rule, order)


def _column(frame: Any, place: int) -> NDArray[Any]:
    return np.asarray(frame.iloc[:, place] if hasattr(frame, "iloc") else frame[:, place])


def _has_labelled_rows(frame: Any) -> bool:
    return hasattr(frame, "iloc") and list(frame.index) != list(range(len(frame)))


def _row_labels(frame: Any, headings: list[Any]) -> list[Any] | None:
    """The index, if it names what the headings do."""
    if not hasattr(frame, "iloc") or len(frame) != len(headings):
        return None
    return list(frame.index) if _are_same_labels(list(frame.index), headings) else None


def _are_same_labels(rows: list[Any], headings: list[Any]) -> bool:
    # As text, since `read_csv` makes numbers of an index but not of headings.
    return sorted(map(str, rows)) == sorted(map(str, headings))


def _as_square(frame: Any) -> tuple[list[Any], NDArray[Any]] | None:
    """The labels and entries of a matrix, with its columns in the order of its rows."""
    headings = list(frame.columns)
    # Default labels match by chance on any three pairs with a score.
    is_unlabelled = headings == [0, 1, 2] and len(frame) == 3 and not _has_labelled_rows(frame)
    if is_unlabelled and are_scored_pairs(np.asarray(frame).tolist()):
        return None
    if labels := _row_labels(frame, headings):
        return labels, _aligned(np.asarray(frame), labels, headings)
    if len(headings) == len(frame) + 1 > 1:
        labels = _column(frame, 0).tolist()
        if _are_same_labels(labels, headings[1:]):
            entries = np.column_stack([_column(frame, v) for v in range(1, len(headings))])
            return labels, _aligned(entries, labels, headings[1:])
    if len(headings) == len(frame) > 0 and not _has_labelled_rows(frame):
        entries = np.asarray(frame)
        if entries.dtype.kind in "biuf" and np.allclose(entries, entries.T, equal_nan=True):
            return headings, entries
    return None


def _aligned(entries: NDArray[Any], labels: list[Any], headings: list[Any]) -> NDArray[Any]:
    places = {str(heading): place for place, heading in enumerate(headings)}
    if len(places) < len(headings):
        raise ValueError("the matrix has the same label on two rows")
    columns = [places[str(label)] for label in labels]
    return entries if columns == sorted(columns) else entries[:, columns]


def _from_square(labels: list[Any], entries: NDArray[Any], rule: EdgeRule) -> Numbered:
    if len(set(labels)) < len(labels):
        raise ValueError("the matrix has the same label on two columns")
    if not rule.has_limit and not is_adjacency_matrix(entries):
        raise ValueError(f"a matrix of shape {entries.shape} needs max_distance or threshold")
    return Names(labels), from_dense(entries, rule)[1]


def _ends(frame: Any) -> NDArray[Any]:
    """The first two columns, without the rounding that a common type may bring."""
    _check_end_headings(list(frame.columns)[:2])
    first, second = _column(frame, 0), _column(frame, 1)
    kinds = {first.dtype.kind, second.dtype.kind}
    if kinds == {"i", "u"}:
        unsigned = first if first.dtype.kind == "u" else second
        common: type = np.int64 if int(unsigned.max(initial=0)) < 2**63 else object
    elif len(kinds) == 1 or kinds <= {"i", "u", "f"}:
        return np.column_stack([first, second])
    else:
        common = object
    return np.column_stack([first.astype(common), second.astype(common)])


def _check_end_headings(headings: list[Any]) -> None:
    words = {str(heading).lower() for heading in headings}
    if words in _COORDINATE_HEADINGS:
        warn(f"the columns {headings} are read as the two ends of pairs; {FOR_POINTS}")
    elif words & (_INDEX_HEADINGS | {"distance", "score", "similarity", "weight"}):
        warn(f"the columns {headings} are read as the two ends of pairs; put the ends first")


def _check_score_heading(heading: Any, rule: EdgeRule) -> None:
    if _DISTANCE_HEADING.search(str(heading)):
        if rule.threshold is not None:
            warn(
                f"threshold joins the pairs whose {heading!r} is large; did you mean max_distance?"
            )
    elif rule.max_distance is not None and _SIMILARITY_HEADING.search(str(heading)):
        warn(f"max_distance joins the pairs whose {heading!r} is small; did you mean threshold?")
