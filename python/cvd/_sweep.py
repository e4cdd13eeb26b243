"""A solve at each of several limits."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._diagnostics import read_diagnostic, warn
from ._graph import Graph, convert, from_listing
from ._input_options import Accept, InputOptions
from ._inputs import number
from ._library import STOP_REASONS, Handle, c_path, lent, lib, pointer_to, real
from ._request import Request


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

    def __init__(self, found: Handle, limits: list[float]) -> None:
        self._plot: bytes = lent(lib.cvd_py_sweep_plot(found))
        self.rows = [_row(found, row, limits[row]) for row in range(lib.cvd_sweep_count(found))]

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
    **options: Any,
) -> Sweep:
    """Converts `data` once, and solves at each of the limits in `max_distance` or `threshold`.

    The other arguments are as for `solve`, and each solve has the whole of a time limit. A `Graph`
    must come from `read`, with a limit of the same kind and `values=True`.

    >>> pairs = [("a", "b", 4), ("b", "c", 5), ("a", "c", 9), ("c", "d", 20)]
    >>> [row.deleted for row in cvd.sweep(pairs, max_distance=[4, 5, 9]).rows]
    [0, 1, 0]
    """
    given = threshold if max_distance is None else max_distance
    if not isinstance(given, Iterable) or not (limits := [real("a limit", it) for it in given]):
        raise ValueError("a sweep needs a sequence of limits, as max_distance or as threshold")
    loosest = (
        None if max_distance is None else max(limits),
        None if threshold is None else min(limits),
    )
    how = InputOptions(*loosest, mutual, within, accept, keeps_values=True)
    if isinstance(data, Graph):
        if not data._is_from_file or mutual or within is not None:
            raise ValueError(
                "a Graph for a sweep comes from cvd.read, which takes values=True, mutual and within"
            )
        if lib.cvd_graph_measure(data._handle) not in (0, how.measure):
            raise ValueError("the graph was read with the other of max_distance and threshold")
        made, compared, warnings = convert(data, costs, InputOptions()), np.array(limits), []
    else:
        listing = number(data, how, costs).in_natural_order()
        made = from_listing(listing, costs, how, data)
        compared, warnings = (
            np.array(list(map(listing.as_compared, limits))),
            list(made.diagnostics),
        )
    graph, names = made._handle, made._names
    request, found = Request(**options), Handle("sweep")
    chosen = request.options()
    request.call(
        graph,
        names,
        chosen,
        lambda: lib.cvd_sweep_limits(graph, pointer_to(compared), len(limits), chosen, found.out),
    )
    if (cut := lib.cvd_sweep_diagnostic(found)) and all(it.kind != "cut-table" for it in warnings):
        warnings.append(read_diagnostic(cut))
    warn(warnings)
    return Sweep(found, limits)


def _row(found: Handle, row: int, limit: float) -> SweepRow:
    return SweepRow(
        limit=limit,
        edges=lib.cvd_sweep_edges(found, row),
        deleted=lib.cvd_sweep_deleted(found, row),
        cost=lib.cvd_sweep_cost(found, row),
        lower_bound=lib.cvd_sweep_lower_bound(found, row),
        clusters=lib.cvd_sweep_clusters(found, row),
        largest=lib.cvd_sweep_largest(found, row),
        stop_reason=STOP_REASONS[lib.cvd_sweep_stop_reason(found, row)],
    )
