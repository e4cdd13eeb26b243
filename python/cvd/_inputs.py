"""Tells the kinds of data apart, and hands each to the module that makes a `Listing` of it.

All data in memory comes through `to_listing`. A new kind of container goes into `_by_kind`.
A *limit* is `max_distance` or `threshold`, and a *score* is a pair's value under either. If
`vertex_count` is None, the ends of pairs are names. Otherwise they are ids below that count.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping
from collections.abc import Set as AbstractSet
from typing import Any

import numpy as np

from ._frames import from_frame, from_stacked
from ._input_options import InputOptions
from ._library import short_repr
from ._listing import Listing
from ._matrices import from_condensed, from_dense, from_sparse, is_adjacency_matrix
from ._networks import from_network, is_network
from ._numeric import as_numbers, is_missing
from ._pairs import from_pairs, from_scored_pairs, in_stable_order
from ._small_squares import are_scored_pairs
from ._tables import Table, in_memory, is_table

_MULTIGRAPH_ADVICE = (
    "for the edges of a MultiGraph, which end in their keys, give the graph itself or "
    "graph.edges(data='weight')"
)


def to_listing(data: Any, options: InputOptions, per_vertex: Any = None) -> Listing:
    """`per_vertex` is the costs or a fractional point. Only its length is used here."""
    if isinstance(data, (str, os.PathLike)) and data:
        raise ValueError(
            f"each edge must be a pair of vertices; to open {short_repr(data)}, use cvd.read"
        )
    if options.items is not None:
        return _by_kind(data, options, vertex_count=None).with_items(options.items)
    # Only values that are listed by position tell how many vertices there are.
    is_by_name = hasattr(per_vertex, "keys") or isinstance(per_vertex, str)
    vertex_count = None if per_vertex is None or is_by_name else len(per_vertex)
    return _by_kind(data, options, vertex_count)


def _by_kind(data: Any, options: InputOptions, vertex_count: int | None) -> Listing:
    """Kinds are told by their attributes, so that no optional package is imported.

    Built-in containers and plain arrays come first, for speed. The other tests go from the special
    to the general: frames and Series have `__array__` too, and nearly all kinds can be iterated.
    """
    if isinstance(data, (list, tuple)):
        return _from_rows(data, options, vertex_count)
    if isinstance(data, (set, frozenset)):
        return _from_rows(in_stable_order(data), options, vertex_count)
    if type(data) is np.ndarray:
        return _from_array(data, options, vertex_count)
    data = in_memory(data)  # Collects a lazy frame or a stream.
    # A frame is tested first, since a column named `tocoo`, say, is an attribute too.
    if is_table(data):
        return from_frame(Table(data), options, vertex_count)
    if is_network(data):
        return from_network(data, options)
    if hasattr(data, "tocoo"):  # A sparse matrix of SciPy.
        return from_sparse(data, options)
    # A Series of pandas with pairs in its index. Without a limit, its values are no scores.
    if options.has_limit and hasattr(data, "iloc") and data.index.nlevels == 2:
        return from_stacked(data, options, vertex_count)
    if hasattr(data, "__array__"):
        return _from_array(data, options, vertex_count)
    if isinstance(data, Mapping):
        is_edge_view = isinstance(data, AbstractSet)  # `graph.edges` of NetworkX is both.
        if not is_edge_view:
            return _from_mapping(data, options, vertex_count)
        # The view is read as rows below. No row has a score, which matters only if there is a row.
        if options.has_limit and len(data) > 0:
            raise ValueError(
                f"max_distance and threshold need a score after each pair; {_MULTIGRAPH_ADVICE}"
            )
    try:
        rows = iter(data)
    except TypeError:
        raise TypeError(
            f"an object of type {type(data).__name__} is not read as a graph: give pairs, "
            "a matrix, a data frame, or a graph of NetworkX or igraph"
        ) from None
    return _from_rows(list(rows), options, vertex_count)


def _from_array(data: Any, options: InputOptions, vertex_count: int | None) -> Listing:
    if options.has_limit:
        values = as_numbers(data, "the entries of a matrix")
        return from_condensed(values, options) if values.ndim == 1 else from_dense(values, options)
    if is_adjacency_matrix(data):
        return from_dense(data, options)
    return from_pairs(data, options, vertex_count)


def _from_mapping(
    data: Mapping[Any, Any], options: InputOptions, vertex_count: int | None
) -> Listing:
    """A mapping from pairs to their scores."""
    advice = "for a dict of neighbours, give networkx.Graph(data)"
    if any(isinstance(key, str) or not hasattr(key, "__len__") for key in data):
        raise ValueError(f"each key must be a pair of vertices; {advice}")
    values = list(data.values())
    # With a limit the values must be scores, and `from_scored_pairs` refuses any others.
    if options.has_limit or all(map(_is_score, values)):
        return from_scored_pairs(list(data), values, options, vertex_count)
    cause = "the values of the dict are no scores, so its keys may be no pairs"
    options.report_doubt("not-pairs", cause, advice, "for the keys alone, give list(data)")
    return from_pairs(list(data), options, vertex_count)


def _is_score(value: Any) -> bool:
    """A number or a missing value. An array has `__float__` too, but also a length."""
    return not hasattr(value, "__len__") and (hasattr(value, "__float__") or is_missing(value))


def _from_rows(rows: Any, options: InputOptions, vertex_count: int | None) -> Listing:
    """A sequence of pairs. With a limit: pairs with a score, or a square or condensed matrix."""
    if not options.has_limit:
        return from_pairs(rows, options, vertex_count)
    # The widths are {None} for a condensed matrix, which is a flat list of numbers.
    widths = {len(row) if hasattr(row, "__len__") else None for row in rows}
    if not rows or (widths == {3} and are_scored_pairs(rows)):
        if _are_keys_of_parallel_edges(rows):
            cause = "the scores only count the repeats of each pair, as keys do"
            options.report_doubt("not-pairs", cause, _MULTIGRAPH_ADVICE)
        return from_scored_pairs(
            [row[:2] for row in rows], [row[2] for row in rows], options, vertex_count
        )
    if len(widths) > 1:
        raise ValueError("the rows differ in length: give a square matrix, or pairs with a score")
    # Tuples of two are pairs that lack their score. Lists of two are the rows of a matrix.
    if widths == {2} and isinstance(rows[0], tuple):
        raise ValueError("max_distance and threshold need a score after each pair")
    return _from_array(rows, options, vertex_count)


def _are_keys_of_parallel_edges(rows: Any) -> bool:
    """Whether the third items count the repeats of each pair from 0, as the keys of a MultiGraph do.

    An example is [("a", "b", 0), ("a", "b", 1), ("b", "c", 0)]. NetworkX gives plain tuples with
    `int` keys, so any other type clears the suspicion.
    """
    seen: Counter[Any] = Counter()
    for row in rows:
        if type(row) is not tuple or type(row[2]) is not int or row[2] != seen[row[:2]]:
            return False
        seen[row[:2]] += 1
    has_repeat = len(rows) > len(seen)
    # Without a repeat all values are 0, and one or two zeros may well be distances.
    return has_repeat or len(rows) > 2
