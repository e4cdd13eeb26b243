"""`cvd.sweep`: a solve at each of several limits on the distances or scores, to help choose one."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._diagnostics import read_diagnostic, warn
from ._graph import Graph, convert, from_listing
from ._input_options import Accept, InputOptions
from ._inputs import to_listing
from ._library import STOP_REASONS, Handle, c_path, checked_float, lib, non_null, pointer_to
from ._request import SolveRequest


@dataclass(frozen=True)
class SweepRow:
    """The solve at one limit. `deleted` and `clusters` are counts, and `largest` is a size."""

    limit: float
    edges: int
    deleted: int
    cost: float
    lower_bound: float
    clusters: int
    largest: int
    stop_reason: str


class Sweep:
    """`rows` are in the order of the limits, and `pandas.DataFrame(rows)` is their table."""

    def __init__(self, result: Handle, limits: list[float]) -> None:
        # The plot is drawn now, so that the sweep needs no handle and can be pickled.
        self._plot: bytes = non_null(lib.cvd_py_sweep_plot(result))
        self.rows = [
            _read_row(result, row, limits[row]) for row in range(lib.cvd_sweep_count(result))
        ]

    def write_plot(self, path: str | os.PathLike[str]) -> None:
        """Draws the share deleted and the number of clusters against the limit, as SVG."""
        lib.cvd_py_write_file(c_path(path), self._plot, len(self._plot))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Version 0.1 stored the plot as `_found`.
        self.rows, self._plot = state["rows"], state.get("_plot", state.get("_found", b""))

    def __repr__(self) -> str:
        return f"<cvd.Sweep of {len(self.rows)} limits>"


def sweep(
    data: Any,
    costs: Any = None,
    *,
    max_distance: Iterable[float] | None = None,
    threshold: Iterable[float] | None = None,
    mutual: bool = False,
    within: float | None = None,
    accept: Accept = (),
    items: Iterable[Hashable] | None = None,
    **options: Any,
) -> Sweep:
    """Converts `data` once, and solves at each of the limits in `max_distance` or `threshold`.

    The other arguments are as for `solve`, and each solve has the whole of a time limit. A `Graph`
    must come from `read`, with a limit of the same kind and `values=True`. A sweep returns no
    solutions, so `previous`, `attach`, `explain` and `ties` add nothing to its rows.

    >>> pairs = [("a", "b", 4), ("b", "c", 5), ("a", "c", 9), ("c", "d", 20)]
    >>> [row.deleted for row in cvd.sweep(pairs, max_distance=[4, 5, 9]).rows]
    [0, 1, 0]
    """
    if unfit := [name for name in ("proof", "veripb", "steps") if options.get(name)]:
        raise ValueError(f"a sweep has no {unfit[0]}: call solve at the limit that you choose")
    # If both kinds of limit are given, `InputOptions` refuses them below.
    given = threshold if max_distance is None else max_distance
    limits = []
    if isinstance(given, Iterable):
        limits = [checked_float("a limit", limit) for limit in given]
    if not limits:
        raise ValueError("a sweep needs a sequence of limits, as max_distance or as threshold")
    # The data is converted at the loosest limit, so that it has every pair that any limit needs.
    loosest = (
        None if max_distance is None else max(limits),
        None if threshold is None else min(limits),
    )
    input_options = InputOptions(*loosest, mutual, within, accept, keeps_values=True, items=items)
    if isinstance(data, Graph):
        if not data._is_from_file or mutual or within is not None or items is not None:
            raise ValueError(
                "a Graph for a sweep comes from cvd.read, which takes values=True, mutual, within and items"
            )
        # The measure says whether values are distances or scores. It is 0 for a graph without values,
        # which the library refuses below.
        if lib.cvd_graph_measure(data._handle) not in (0, input_options.measure):
            raise ValueError("the graph was read with the other of max_distance and threshold")
        converted = convert(data, costs, InputOptions())
        # `read` has emitted the warnings of this graph already.
        rounded_limits, warnings = np.array(limits), []
    else:
        listing = to_listing(data, input_options, costs).in_natural_order()
        converted = from_listing(listing, costs, input_options, data)
        # Values of single precision need limits that are rounded likewise.
        rounded_limits = np.array(list(map(listing.in_own_precision, limits)))
        warnings = list(converted.diagnostics)
    graph, names = converted._handle, converted._names
    request, result = SolveRequest(**options), Handle("sweep")
    library_options = request.library_options()
    request.call_library(
        graph,
        names,
        library_options,
        lambda: lib.cvd_sweep_limits(
            graph, pointer_to(rounded_limits), len(limits), library_options, result.out
        ),
    )
    # "cut-table" warns that the values end short of the loosest limit, as if the table had been
    # filtered. Both the conversion and the sweep may find that, and one warning is enough.
    is_warned = any(warning.kind == "cut-table" for warning in warnings)
    if (cut_table := lib.cvd_sweep_diagnostic(result)) and not is_warned:
        warnings.append(read_diagnostic(cut_table))
    warn(warnings)
    return Sweep(result, limits)


def _read_row(result: Handle, row: int, limit: float) -> SweepRow:
    return SweepRow(
        limit=limit,
        edges=lib.cvd_sweep_edges(result, row),
        deleted=lib.cvd_sweep_deleted(result, row),
        cost=lib.cvd_sweep_cost(result, row),
        lower_bound=lib.cvd_sweep_lower_bound(result, row),
        clusters=lib.cvd_sweep_clusters(result, row),
        largest=lib.cvd_sweep_largest(result, row),
        stop_reason=STOP_REASONS[lib.cvd_sweep_stop_reason(result, row)],
    )
