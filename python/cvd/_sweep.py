"""A solve at each of several limits."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ._edge_rule import EdgeRule, as_compared
from ._graph import Graph, load
from ._library import STOP_REASONS, Handle, c_path, lent, lib, pointer_to, real
from ._request import Request
from ._survey import in_python
from ._warnings import warn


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
        # Once it is pickled, the text of its plot stands in for the library's sweep.
        self._found: Handle | bytes = found
        self.rows = [_row(found, row, limits[row]) for row in range(lib.cvd_sweep_count(found))]

    def write_plot(self, path: str | os.PathLike[str]) -> None:
        """Draws the share deleted and the number of clusters against the limit, as SVG."""
        if isinstance(self._found, bytes):
            Path(path).write_bytes(self._found)
        else:
            lib.cvd_sweep_write_plot(self._found, c_path(path))

    def __getstate__(self) -> dict[str, Any]:
        if isinstance(self._found, bytes):
            return dict(vars(self))
        return {**vars(self), "_found": lent(lib.cvd_sweep_plot(self._found))}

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
    rule = EdgeRule(*loosest, mutual, within, keeps_values=True)
    if isinstance(data, Graph):
        if not data._is_from_file or mutual or within is not None:
            raise ValueError(
                "a Graph for a sweep comes from cvd.read, which takes values=True, mutual and within"
            )
        if lib.cvd_graph_measure(data._handle) not in (0, rule.measure):
            raise ValueError("the graph was read with the other of max_distance and threshold")
        rule = EdgeRule()
    graph, names = load(data, costs, rule)
    values = np.empty(0) if rule.listings is None else rule.listings.values
    compared = np.array([as_compared(limit, values) for limit in limits])
    request, found = Request(**options), Handle("sweep")
    chosen = request.options()
    request.call(
        graph,
        names,
        chosen,
        lambda: lib.cvd_sweep_limits(graph, pointer_to(compared), len(limits), chosen, found.out),
    )
    # Other data has had this warning when it was converted.
    if isinstance(data, Graph) and (warning := lib.cvd_sweep_warning(found)):
        warn(in_python(warning.decode()))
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
