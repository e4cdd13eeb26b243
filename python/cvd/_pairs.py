"""Makes a `Listing` of pairs of names, with or without a score, and gives the names their ids.

The names in a NumPy array get their ids in ascending order, and other names as they first appear.
With a `vertex_count`, the names must be the ids already.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._diagnostics import Remedy
from ._input_options import InputOptions
from ._library import c_array, checked_unsigned
from ._listing import Listing
from ._name_checks import FLOATS, INTEGERS, check_names, check_precision, unicode_duplicates
from ._names import Names
from ._numeric import as_numbers, has_masked_entries
from ._small_squares import may_be_2_by_2_matrix

# Up to this many pairs, plain Python gives out the ids sooner than `numpy.unique` does.
_FEW_EDGES = 32
POINTS_ADVICE = "for points, use cvd.sklearn or give their distances"
DISTANCE_REMEDY = Remedy("for distances", give="max_distance")
LIMIT_REMEDIES = DISTANCE_REMEDY, Remedy("for scores", give="threshold")


def from_pairs(pairs: Any, options: InputOptions, vertex_count: int | None) -> Listing:
    """`pairs` is an array or a sequence."""
    listing = _with_ids(pairs, options, vertex_count)
    if len(listing.pairs) == 2 and may_be_2_by_2_matrix(pairs):
        cause = "a 2 by 2 array may be two pairs or a matrix"
        options.report_doubt(
            "not-pairs", cause, "for pairs, give a list of tuples", *LIMIT_REMEDIES
        )
    if _look_like_coordinates(listing.names):
        options.report_doubt(
            "not-pairs", "the names of vertices are numbers with fractions", POINTS_ADVICE
        )
    return listing


def from_scored_pairs(
    pairs: Any, scores: Any, options: InputOptions, vertex_count: int | None, heading: Any = None
) -> Listing:
    """Both ends of every pair become vertices, even if the score fails the limit."""
    listing = _with_ids(pairs, options, vertex_count)
    if _look_like_coordinates(listing.names):
        raise ValueError(
            f"the two ends come before the score, and here they have fractions; {POINTS_ADVICE}"
        )
    return replace(listing, values=as_scores(scores), arrangement="pairs", heading=heading)


def as_scores(scores: Any) -> NDArray[Any]:
    values = np.fromiter(scores, object) if isinstance(scores, list) else scores
    return as_numbers(values, "the scores of pairs")


def in_stable_order(items: Any) -> list[Any]:
    """The items of a set, and of the sets in it, sorted so that the hash seed does not matter."""
    listed = [
        tuple(in_stable_order(item)) if isinstance(item, set | frozenset) else item
        for item in items
    ]
    try:
        return sorted(listed)
    except TypeError:
        return sorted(listed, key=repr)


def _with_ids(pairs: Any, options: InputOptions, vertex_count: int | None) -> Listing:
    """Gives out the ids, and reports the doubts about the names."""
    if has_masked_entries(pairs):
        raise ValueError("an end of a pair is missing (masked): drop such pairs")
    if vertex_count is not None:
        return _from_ids(_as_array(pairs), vertex_count)
    if not hasattr(pairs, "__array__"):
        listing = _from_objects(pairs)
    elif (array := _as_array(pairs)).dtype == object:
        listing = _from_objects(array.tolist())
    else:
        listing = _from_array(array)
        # Integers need no checks unless one is negative, and so may mark a missing end. The names
        # ascend, so the first is the least.
        if array.dtype.kind in "iu" and not (array.size and listing.names.names[0] < 0):
            return listing
        if array.dtype.kind == "f":
            check_precision(array, options)
    check_names(listing.names.names, options)
    return _merge_unicode_forms(listing)


def _merge_unicode_forms(listing: Listing) -> Listing:
    """Makes one vertex of the Unicode forms of a name. The form with the least id names it."""
    if not (duplicates := unicode_duplicates(listing.names.names)):
        return listing
    # For each id, the id of the name's first form. `numpy.unique` then closes the gaps in the ids.
    merged_into = np.arange(len(listing.names.names))
    merged_into[list(duplicates)] = list(duplicates.values())
    kept, new_ids = np.unique(merged_into, return_inverse=True)
    return Listing(
        Names(listing.names.names_of(kept.tolist())), new_ids.astype(np.uint32)[listing.pairs]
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


def _from_ids(pairs: NDArray[Any], vertex_count: int) -> Listing:
    checked_unsigned("the vertex count", vertex_count, bits=32)
    # As an unsigned number, a negative end is past any vertex too.
    if pairs.dtype.kind not in "iu" or (
        pairs.size and pairs.astype(np.uint64).max() >= vertex_count
    ):
        raise ValueError(
            f"with {vertex_count} values in a sequence, vertices are integers below {vertex_count}; "
            "give a dict for other names"
        )
    return Listing(Names(range(vertex_count)), c_array(pairs, np.uint32))


def _from_array(pairs: NDArray[Any]) -> Listing:
    if pairs.dtype.kind in "iu" and len(pairs) <= _FEW_EDGES:
        ends = pairs.ravel().tolist()
        names = Names(sorted(set(ends)))
        return Listing(names, names.ids_of(ends).reshape(-1, 2))
    distinct, ids = np.unique(pairs, return_inverse=True)
    return Listing(Names(distinct.tolist()), c_array(ids.reshape(-1, 2), np.uint32))


def _from_objects(edges: Any) -> Listing:
    kinds = set(map(type, edges))
    if any(issubclass(kind, str) for kind in kinds) or set(map(len, edges)) - {2}:
        raise ValueError(
            "each edge must be a pair of vertices; "
            "a matrix, or pairs with a score, need max_distance or threshold"
        )
    if not kinds.isdisjoint((set, frozenset)):
        edges = [
            in_stable_order(edge) if isinstance(edge, set | frozenset) else edge for edge in edges
        ]
    ends = list(chain.from_iterable(edges))
    names = Names(list(dict.fromkeys(ends)), are_from_pairs=True)
    return Listing(names, names.ids_of(ends).reshape(-1, 2))


def _look_like_coordinates(names: Names) -> bool:
    """Whether all names are numbers, and some have a fractional part, as in [(0.5, 1), (2, 3)]."""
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
