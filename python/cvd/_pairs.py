"""Pairs of vertices, with or without a score."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._diagnostics import Remedy
from ._input_options import InputOptions
from ._library import c_array, unsigned
from ._listing import Listing
from ._missing import as_numbers, has_masked_entries
from ._name_checks import FLOATS, INTEGERS, check_names, check_precision, other_forms
from ._names import Names

# Up to here, plain Python numbers an array sooner than NumPy can begin.
_FEW_EDGES = 32
FOR_POINTS = "for points, use cvd.sklearn or give their distances"
FOR_VALUES = Remedy("for distances", "max_distance"), Remedy("for scores", "threshold")


def from_pairs(pairs: Any, options: InputOptions, order: int | None) -> Listing:
    """`pairs` is an array or a sequence. With an `order`, the vertices are the integers below it."""
    listing = _number(pairs, options, order)
    if len(listing.pairs) == 2 and _looks_like_matrix(pairs):
        cause = "a 2 by 2 array may be two pairs or a matrix"
        options.doubt("not-pairs", cause, "for pairs, give a list of tuples", *FOR_VALUES)
    if _look_like_coordinates(listing.names):
        options.doubt("not-pairs", "the names of vertices are numbers with fractions", FOR_POINTS)
    return listing


def from_scored_pairs(
    pairs: Any, scores: Any, options: InputOptions, order: int | None, heading: Any = None
) -> Listing:
    """The ends of a pair that fails are vertices all the same."""
    listing = _number(pairs, options, order)
    if _look_like_coordinates(listing.names):
        raise ValueError(
            f"the two ends come before the score, and here they have fractions; {FOR_POINTS}"
        )
    return replace(listing, values=as_scores(scores), arrangement="pairs", heading=heading)


def as_scores(scores: Any) -> NDArray[Any]:
    values = np.fromiter(scores, object) if isinstance(scores, list) else scores
    return as_numbers(values, "the scores of pairs")


def in_lasting_order(items: Any) -> list[Any]:
    """The items of a set, and of the sets in it, in an order that does not depend on the hash seed."""
    listed = [
        tuple(in_lasting_order(it)) if isinstance(it, set | frozenset) else it for it in items
    ]
    try:
        return sorted(listed)
    except TypeError:
        return sorted(listed, key=repr)


def are_scored_pairs(rows: Any) -> bool:
    """Whether rows of three items are pairs with a score. Three such rows may be a matrix."""
    ends = (end for row in rows for end in row[:2])
    if len(rows) != 3 or not all(isinstance(end, INTEGERS + FLOATS) for end in ends):
        return True
    # The spelling and the diagonal must agree: pairs are tuples, and a matrix is lists.
    has_constant_diagonal = rows[0][0] == rows[1][1] == rows[2][2]
    if has_constant_diagonal != isinstance(rows[0], tuple):
        return not has_constant_diagonal
    raise ValueError(
        "three rows of three numbers may be a matrix or pairs with a score: "
        "give a NumPy array for the one, or a dict from pairs to scores for the other"
    )


def _number(pairs: Any, options: InputOptions, order: int | None) -> Listing:
    if has_masked_entries(pairs):
        raise ValueError("an end of a pair is missing (masked): drop such pairs")
    if order is not None:
        return _from_indices(_as_array(pairs), order)
    if not hasattr(pairs, "__array__"):
        listing = _from_objects(pairs)
    elif (array := _as_array(pairs)).dtype == object:
        listing = _from_objects(array.tolist())
    else:
        listing = _from_array(array)
        if array.dtype.kind in "iu" and not (array.size and listing.names.names[0] < 0):
            return listing
        if array.dtype.kind == "f":
            check_precision(array, options)
    check_names(listing.names.names, options)
    return _in_one_form(listing)


def _in_one_form(listing: Listing) -> Listing:
    """The Unicode forms of a name are one vertex, with the spelling that comes first."""
    if not (firsts := other_forms(listing.names.names)):
        return listing
    places = np.arange(len(listing.names.names))
    places[list(firsts)] = list(firsts.values())
    kept, numbers = np.unique(places, return_inverse=True)
    return Listing(
        Names(listing.names.names_of(kept.tolist())), numbers.astype(np.uint32)[listing.pairs]
    )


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


def _from_indices(pairs: NDArray[Any], order: int) -> Listing:
    unsigned("the vertex count", order, 32)
    # As unsigned, a negative end is past any vertex.
    if pairs.dtype.kind not in "iu" or (pairs.size and pairs.astype(np.uint64).max() >= order):
        raise ValueError(
            f"with {order} values in a sequence, vertices are integers below {order}; "
            "give a dict for other names"
        )
    return Listing(Names(range(order)), c_array(pairs, np.uint32))


def _from_array(pairs: NDArray[Any]) -> Listing:
    if pairs.dtype.kind in "iu" and len(pairs) <= _FEW_EDGES:
        ends = pairs.ravel().tolist()
        names = Names(sorted(set(ends)))
        return Listing(names, names.numbers_of(ends).reshape(-1, 2))
    distinct, numbers = np.unique(pairs, return_inverse=True)
    return Listing(Names(distinct.tolist()), c_array(numbers.reshape(-1, 2), np.uint32))


def _from_objects(edges: Any) -> Listing:
    kinds = set(map(type, edges))
    if any(issubclass(kind, str) for kind in kinds) or set(map(len, edges)) - {2}:
        raise ValueError(
            "each edge must be a pair of vertices; "
            "a matrix, or pairs with a score, need max_distance or threshold"
        )
    if not kinds.isdisjoint((set, frozenset)):
        edges = [in_lasting_order(it) if isinstance(it, set | frozenset) else it for it in edges]
    ends = list(chain.from_iterable(edges))
    names = Names(list(dict.fromkeys(ends)), are_from_pairs=True)
    return Listing(names, names.numbers_of(ends).reshape(-1, 2))


def _looks_like_matrix(pairs: Any) -> bool:
    """Of two pairs: whether they have the constant diagonal of distances or similarities."""
    if not hasattr(pairs, "__array__") and not isinstance(pairs[0], list | np.ndarray):
        return False
    (a, b), (c, d) = np.asarray(pairs).tolist() if hasattr(pairs, "__array__") else pairs
    if not all(isinstance(entry, INTEGERS + FLOATS) for entry in (a, b, c, d)):
        return False
    # These two are one edge either way.
    is_one_edge = (a, b, d) == (0, 1, 0) and c in (0, 1)
    return not is_one_edge and bool((a == d and b == c) or {a, b, c, d} <= {0, 1})


def _look_like_coordinates(names: Names) -> bool:
    if isinstance(names.names, range) or set(map(type, names.names)) == {int}:
        return False
    has_fraction = False
    for name in names.names:
        if isinstance(name, INTEGERS):
            continue
        if not isinstance(name, FLOATS):
            return False
        has_fraction = has_fraction or not float(name).is_integer()
    return has_fraction
