"""A `Listing`, the common form of all data in memory, and how it becomes a library graph.

Data with values goes through the library's *survey* (`cvd_survey`), which raises the same doubts as
for a file. It applies the limit, and `mutual`, under which an edge needs both of its directions.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._diagnostics import Diagnostic, InputError, read_diagnostics
from ._input_options import InputOptions
from ._library import (
    ARRANGEMENTS,
    Handle,
    c_array,
    checked_unsigned,
    lib,
    new_handle,
    pointer_to,
    short_repr,
)
from ._names import Names
from ._numeric import is_missing

NO_PAIRS = np.empty((0, 2), np.uint32)


@dataclass
class Listing:
    """The caller's data with vertex ids, in one of three forms.

    The forms are `pairs` alone, `pairs` with `values`, and the `rows` of a matrix with `values`.
    """

    names: Names
    # Two ids in each row. NO_PAIRS if there are `rows`.
    pairs: NDArray[np.uint32]
    # A distance or score for each pair. With `rows`, the whole matrix, in any shape.
    values: NDArray[Any] | None = None
    # A key of ARRANGEMENTS. It decides the survey's doubts: a "network" may repeat a pair, say.
    arrangement: str = "network"
    # Each row ends in the last column, so the shorter rows of an upper triangle fit too.
    rows: Iterable[NDArray[Any]] = ()
    # The name of the column of values, which may show whether they are distances or scores.
    heading: Any = None
    # False if one entry stands for both directions of a pair, so that `mutual` asks for no more.
    is_directed: bool = True
    # Whether a graph of NetworkX or igraph has weights. It matters only without a survey.
    has_unread_weights: bool = False

    def in_natural_order(self) -> Listing:
        """The same data with new ids, so that integer names ascend: see `Names.natural_order`."""
        order = self.names.natural_order()
        # Only names from a list of pairs have such an order, so `rows` never need to move.
        if order is None:
            return self
        # `order` has the old id for each new one, and `argsort` inverts that.
        pairs = np.argsort(order).astype(np.uint32)[self.pairs]
        return replace(self, names=Names(self.names.names_of(order)), pairs=pairs)

    def with_items(self, items: Any) -> Listing:
        """The same pairs with `items` as the vertices. `items` must include every end of a pair."""
        if self.arrangement == "matrix":
            raise ValueError("a matrix has a row for every item already: leave out items")
        names = Names(items.tolist() if hasattr(items, "tolist") else list(items))
        # `ids` maps each distinct name to one index.
        if len(names.ids) < len(names.names):
            repeated = next(
                name for index, name in enumerate(names.names) if names.ids[name] != index
            )
            raise ValueError(f"items lists {short_repr(repeated)} twice")
        if any(map(is_missing, names.names)):
            raise ValueError("one of the items is missing (None, NaN or NA)")
        new_ids = list(map(names.find, self.names.names))
        if None in new_ids:
            raise ValueError(
                f"items lacks the vertex {short_repr(self.names.names[new_ids.index(None)])}"
            )
        return replace(self, names=names, pairs=np.array(new_ids, np.uint32)[self.pairs])

    def in_own_precision(self, limit: float) -> float:
        """The limit rounded to the precision of the values, so that float32(0.3) meets the limit 0.3."""
        if self.values is None or self.values.dtype.kind != "f":
            return limit
        return float(self.values.dtype.type(limit))


@dataclass
class BuiltGraph:
    graph: Handle
    warnings: tuple[Diagnostic, ...] = ()
    # Whether the pairs have values that no limit looked at, and the caller has not accepted that.
    ignores_values: bool = False


def to_graph(listing: Listing, options: InputOptions) -> BuiltGraph:
    vertex_count = checked_unsigned("the vertex count", len(listing.names.names), bits=32)
    needs_survey = listing.values is not None or options.mutual
    ignores_values = listing.has_unread_weights and "ignored-values" not in options.accepted
    if not needs_survey:
        graph = new_handle("graph", vertex_count)
        lib.cvd_add_edges(graph, pointer_to(listing.pairs), len(listing.pairs))
        return BuiltGraph(graph, ignores_values=ignores_values)
    if options.is_distance and listing.values is not None and listing.values.dtype == bool:
        raise ValueError("Booleans are no distances: if True is an edge, give threshold=1")

    survey, graph = _new_survey(listing, options), Handle("graph")
    try:
        _add_values(survey, listing)
        heading = "" if listing.heading is None else str(listing.heading)
        lib.cvd_survey_finish(survey, heading.encode(errors="replace"))
    except ValueError:
        # Only a refusal of the data has a diagnostic.
        if refusals := read_diagnostics(lib.cvd_survey_diagnostic, survey, listing.names):
            raise InputError(refusals[0]) from None
        raise
    lib.cvd_survey_take_graph(survey, graph.out)
    # The survey's graph ends at the greatest id that it has seen. Later vertices are in no pair.
    lib.cvd_add_vertices(graph, vertex_count - lib.cvd_graph_vertex_count(graph), None)
    warnings = read_diagnostics(lib.cvd_survey_diagnostic, survey)
    ignores_values |= lib.cvd_py_survey_has_ignored_values(survey)
    return BuiltGraph(graph, warnings, ignores_values)


def _new_survey(listing: Listing, options: InputOptions) -> Handle:
    # Without a limit, `options.measure` and `options.limit` are 0.
    arrangement, limit = ARRANGEMENTS[listing.arrangement], listing.in_own_precision(options.limit)
    survey = new_handle(
        "survey", arrangement, options.measure, limit, options.mutual and listing.is_directed
    )
    if options.within is not None:
        lib.cvd_survey_set(
            survey, b"within", repr(listing.in_own_precision(options.within)).encode()
        )
    # "values" keeps all values, for `explain` and `sweep`. "widths" keeps those within the limit.
    if options.keeps_values:
        lib.cvd_survey_set(survey, b"values", b"yes")
    elif options.has_limit:
        lib.cvd_survey_set(survey, b"widths", b"yes")
    for kind in options.accepted_library_doubts():
        lib.cvd_survey_set(survey, b"accept", kind)
    return survey


def _add_values(survey: Handle, listing: Listing) -> None:
    vertex_count = len(listing.names.names)
    for index, row in enumerate(listing.rows):
        first_column, cells = vertex_count - len(row), pointer_to(c_array(row, np.float64))
        lib.cvd_survey_add_row(survey, index, first_column, cells, len(row))
    if count := len(listing.pairs):
        # Pairs without values come here for `mutual`. To the survey, NaN is no value.
        values = (
            np.full(count, np.nan)
            if listing.values is None
            else c_array(listing.values, np.float64)
        )
        lib.cvd_survey_add_pairs(survey, pointer_to(listing.pairs), pointer_to(values), count)
