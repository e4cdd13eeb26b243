"""The caller's pairs and values in numbers, and the library's survey that makes a graph of them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._diagnostics import Diagnostic, InputError, lent_diagnostics
from ._input_options import InputOptions
from ._library import ARRANGEMENTS, Handle, c_array, lib, new, pointer_to, short, unsigned
from ._missing import is_missing
from ._names import Names

NO_PAIRS = np.empty((0, 2), np.uint32)


@dataclass
class Listing:
    """Either `pairs`, with or without `values`, or the `rows` of the matrix `values`."""

    names: Names
    pairs: NDArray[np.uint32]
    values: NDArray[Any] | None = None
    arrangement: str = "network"
    # Each row ends in the last column.
    rows: Iterable[NDArray[Any]] = ()
    heading: Any = None
    # If not, one entry stands for both directions.
    is_directed: bool = True
    # Whether the pairs have values that were left out, since no doubt can rest on them.
    has_weights: bool = False

    def in_natural_order(self) -> Listing:
        order = self.names.natural_order()
        if order is None:
            return self
        pairs = np.argsort(order).astype(np.uint32)[self.pairs]
        return replace(self, names=Names(self.names.names_of(order)), pairs=pairs)

    def among(self, items: Any) -> Listing:
        """The same pairs, with these `items` as the vertices."""
        if self.arrangement == "matrix" and not len(self.pairs):
            raise ValueError("a matrix has a row for every item already: leave out items")
        names = Names(items.tolist() if hasattr(items, "tolist") else list(items))
        if len(names.numbers) < len(names.names):
            twice = next(
                name for place, name in enumerate(names.names) if names.numbers[name] != place
            )
            raise ValueError(f"items lists {short(twice)} twice")
        if any(map(is_missing, names.names)):
            raise ValueError("one of the items is missing (None, NaN or NA)")
        images = list(map(names.find, self.names.names))
        if None in images:
            raise ValueError(
                f"items lacks the vertex {short(self.names.names[images.index(None)])}"
            )
        return replace(self, names=names, pairs=np.array(images, np.uint32)[self.pairs])

    def as_compared(self, limit: float) -> float:
        """Values of single precision meet a limit that is rounded to that precision."""
        if self.values is None or self.values.dtype.kind != "f":
            return limit
        return float(self.values.dtype.type(limit))


@dataclass
class Converted:
    graph: Handle
    warnings: tuple[Diagnostic, ...] = ()
    # Whether the pairs have values that no limit looked at, and that was not accepted.
    ignores_values: bool = False


def to_graph(listing: Listing, options: InputOptions) -> Converted:
    order = unsigned("the vertex count", len(listing.names.names), 32)
    if listing.values is None and not options.mutual:
        graph = new("graph", order)
        lib.cvd_add_edges(graph, pointer_to(listing.pairs), len(listing.pairs))
        return Converted(
            graph, (), listing.has_weights and "ignored-values" not in options.accepted
        )
    if options.is_distance and listing.values is not None and listing.values.dtype == bool:
        raise ValueError("Booleans are no distances: if True is an edge, give threshold=1")

    survey, graph = _new_survey(listing, options), Handle("graph")
    try:
        _add_values(survey, listing)
        heading = "" if listing.heading is None else str(listing.heading)
        lib.cvd_survey_finish(survey, heading.encode(errors="replace"))
    except ValueError:
        for refusal in lent_diagnostics(lib.cvd_survey_diagnostic, survey, listing.names):
            raise InputError(refusal) from None
        raise
    lib.cvd_survey_take_graph(survey, graph.out)
    lib.cvd_add_vertices(graph, order - lib.cvd_graph_vertex_count(graph), None)
    warnings = lent_diagnostics(lib.cvd_survey_diagnostic, survey)
    return Converted(graph, warnings, lib.cvd_py_survey_has_ignored_values(survey))


def _new_survey(listing: Listing, options: InputOptions) -> Handle:
    arrangement, limit = ARRANGEMENTS[listing.arrangement], listing.as_compared(options.limit)
    survey = new(
        "survey", arrangement, options.measure, limit, options.mutual and listing.is_directed
    )
    if options.within is not None:
        lib.cvd_survey_set(survey, b"within", repr(listing.as_compared(options.within)).encode())
    if options.keeps_values:
        lib.cvd_survey_set(survey, b"values", b"yes")
    elif options.has_limit:
        lib.cvd_survey_set(survey, b"widths", b"yes")
    for kind in options.library_doubts():
        lib.cvd_survey_set(survey, b"accept", kind)
    return survey


def _add_values(survey: Handle, listing: Listing) -> None:
    order = len(listing.names.names)
    for place, row in enumerate(listing.rows):
        lib.cvd_survey_add_row(
            survey, place, order - len(row), pointer_to(c_array(row, np.float64)), len(row)
        )
    if count := len(listing.pairs):
        values = (
            np.full(count, np.nan)
            if listing.values is None
            else c_array(listing.values, np.float64)
        )
        lib.cvd_survey_add_pairs(survey, pointer_to(listing.pairs), pointer_to(values), count)
