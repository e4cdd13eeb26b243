"""Pairs of vertices, with or without a score."""

from __future__ import annotations

from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._edge_rule import EdgeRule, warn_of_missing_values
from ._library import c_array, unsigned
from ._missing import as_numbers, has_masked_entries, is_missing
from ._names import Names, Numbered
from ._survey import survey_pairs
from ._warnings import warn

# Up to here, plain Python numbers an array sooner than NumPy can begin.
_FEW_EDGES = 32
# What NumPy makes of a missing value in an array of strings.
_MISSING_AS_TEXT = {"nan", "None", "<NA>"}
_FLOATS = (float, np.floating)
_INTEGERS = (int, np.integer)
FOR_POINTS = "for points, use cvd.sklearn or give their distances"


def from_pairs(pairs: Any, order: int | None) -> Numbered:
    """`pairs` is an array or a sequence. With an `order`, the vertices are the integers below it."""
    numbered = _number(pairs, order)
    if len(numbered[1]) == 2 and _looks_like_matrix(pairs):
        warn(
            "a 2 by 2 array is read as two pairs; for a matrix, give max_distance or threshold; "
            "for pairs, a list of tuples"
        )
    if _look_like_coordinates(numbered[0]):
        warn(f"numbers with fractions are read as the names of vertices; {FOR_POINTS}")
    return numbered


def from_scored_pairs(
    pairs: Any, scores: Any, rule: EdgeRule, order: int | None, heading: Any = None
) -> Numbered:
    """The ends of a pair that fails are vertices all the same."""
    names, numbers = _number(pairs, order)
    if _look_like_coordinates(names):
        raise ValueError(
            f"the two ends come before the score, and here they have fractions; {FOR_POINTS}"
        )
    return names, passing_pairs("pairs", names, numbers, scores, rule, heading)


def are_scored_pairs(rows: Any) -> bool:
    """Whether rows of three items are pairs with a score. Three such rows may be a matrix."""
    ends = (end for row in rows for end in row[:2])
    if len(rows) != 3 or not all(isinstance(end, _INTEGERS + _FLOATS) for end in ends):
        return True
    # The spelling and the diagonal must agree: pairs are tuples, and a matrix is lists.
    has_constant_diagonal = rows[0][0] == rows[1][1] == rows[2][2]
    if has_constant_diagonal != isinstance(rows[0], tuple):
        return not has_constant_diagonal
    raise ValueError(
        "three rows of three numbers may be a matrix or pairs with a score: "
        "give a NumPy array for the one, or a dict from pairs to scores for the other"
    )


def passing_pairs(
    arrangement: str,
    names: Names,
    pairs: NDArray[np.uint32],
    scores: Any,
    rule: EdgeRule,
    heading: Any = None,
) -> NDArray[np.uint32]:
    if isinstance(scores, list):
        scores = np.fromiter(scores, object)
    values = as_numbers(scores, "the scores of pairs")
    passing = rule.passes(values)
    survey_pairs(arrangement, names, pairs, values, rule, heading)
    warn_of_missing_values(int(np.count_nonzero(np.isnan(values))))
    rule.keep(values, pairs.__getitem__)
    return pairs[passing]


def _number(pairs: Any, order: int | None) -> Numbered:
    if has_masked_entries(pairs):
        raise ValueError("an end of a pair is missing (masked): drop such pairs")
    if order is not None:
        return _from_indices(_as_array(pairs), order)
    if not hasattr(pairs, "__array__"):
        return _from_objects(pairs)
    array = _as_array(pairs)
    return _from_objects(array.tolist()) if array.dtype == object else _from_array(array)


def _as_array(data: Any) -> NDArray[Any]:
    pairs = np.asarray(data)
    if pairs.size == 0:
        return np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            f"pairs have the shape (edges, 2), not {pairs.shape}; "
            "a matrix needs max_distance or threshold"
        )
    return pairs


def _from_indices(pairs: NDArray[Any], order: int) -> Numbered:
    unsigned("the vertex count", order, 32)
    # As unsigned, a negative end is past any vertex.
    if pairs.dtype.kind not in "iu" or (pairs.size and pairs.astype(np.uint64).max() >= order):
        raise ValueError(
            f"with {order} values in a sequence, vertices are integers below {order}; "
            "give a dict for other names"
        )
    return Names(range(order)), c_array(pairs, np.uint32)


def _from_array(pairs: NDArray[Any]) -> Numbered:
    if pairs.dtype.kind in "iu" and len(pairs) <= _FEW_EDGES:
        ends = pairs.ravel().tolist()
        names = Names(sorted(set(ends)))
        return names, names.numbers_of(ends).reshape(-1, 2)
    distinct, numbers = np.unique(pairs, return_inverse=True)
    names = Names(distinct.tolist())
    if pairs.dtype.kind not in "iu":
        _check_names(names.names)
    if pairs.dtype.kind == "f":
        _check_precision(distinct)
    if pairs.dtype.kind == "U" and (spelt := _MISSING_AS_TEXT.intersection(names.names)):
        warn(f"{min(spelt)!r} is read as one vertex; if it marks a missing end, drop such pairs")
    return names, c_array(numbers.reshape(-1, 2), np.uint32)


def _from_objects(edges: Any) -> Numbered:
    for edge in edges:
        if isinstance(edge, str) or len(edge) != 2:
            raise ValueError(
                "each edge must be a pair of vertices; "
                "a matrix, or pairs with a score, need max_distance or threshold"
            )
    ends = list(dict.fromkeys(chain.from_iterable(edges)))
    _check_names(ends)
    names = Names(ends, are_from_pairs=True)
    return names, names.numbers_of(chain.from_iterable(edges)).reshape(-1, 2)


def _check_names(names: Any) -> None:
    kinds = set(map(type, names))
    if kinds == {int} or kinds == {str}:
        return
    for name in names:
        if is_missing(name):
            raise ValueError(f"an end of a pair is missing ({name}): drop such pairs")
    if floats := [name for name in names if isinstance(name, _FLOATS)]:
        _check_precision(np.array(floats))
    if texts := {name for name in names if isinstance(name, str)}:
        twins = [name for name in names if isinstance(name, _INTEGERS) and str(name) in texts]
        if twins:
            warn(f"{twins[0]} and '{twins[0]}' are two vertices; give all names one type")


def _check_precision(names: NDArray[Any]) -> None:
    # Past this, a float stands for more than one integer.
    if np.abs(names).max() >= 2.0 ** (np.finfo(names.dtype).nmant + 1):
        warn(
            f"names this large may have merged in {names.dtype}, as when int64 and uint64 are "
            "stacked; give them as integers of one type"
        )


def _looks_like_matrix(pairs: Any) -> bool:
    """Of two pairs: whether they have the constant diagonal of distances or similarities."""
    if not hasattr(pairs, "__array__") and isinstance(pairs[0], tuple):
        return False
    (a, b), (c, d) = np.asarray(pairs).tolist() if hasattr(pairs, "__array__") else pairs
    if not all(isinstance(entry, _INTEGERS + _FLOATS) for entry in (a, b, c, d)):
        return False
    return bool((a == d and b == c) or {a, b, c, d} <= {0, 1})


def _look_like_coordinates(names: Names) -> bool:
    has_fraction = False
    for name in () if isinstance(names.names, range) else names.names:
        if isinstance(name, _INTEGERS):
            continue
        if not isinstance(name, _FLOATS):
            return False
        has_fraction = has_fraction or not float(name).is_integer()
    return has_fraction
