"""A graph in the library's memory, with the caller's names."""

from __future__ import annotations

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._costs import set_costs
from ._edge_rule import EdgeRule, Listings, as_compared
from ._inputs import number
from ._library import Handle, c_array, copy_of, lib, new, pointer_to, unsigned
from ._names import Names, in_natural_order


class Graph:
    """Data that is converted once, for many calls. It never changes, so threads may share it.

    The arguments are as for `solve`. `notes` says what `read` assumed. It can be pickled.

    >>> graph = cvd.Graph([("a", "b"), ("b", "c")], costs={"b": 0.5})
    >>> graph.vertices, graph.edges(), graph.costs().tolist()
    (('a', 'b', 'c'), [('a', 'b'), ('b', 'c')], [1.0, 0.5, 1.0])
    >>> cvd.solve(graph).deleted
    ['b']
    """

    notes: tuple[str, ...] = ()
    # Only the library's reader knows how far the values that it kept go.
    _is_from_file = False
    _ignores_values = False

    def __init__(
        self,
        data: Any,
        costs: Any = None,
        *,
        max_distance: float | None = None,
        threshold: float | None = None,
        mutual: bool = False,
        within: float | None = None,
    ) -> None:
        rule = EdgeRule(max_distance, threshold, mutual, within)
        self._handle, self._names = load(data, costs, rule)
        self._ignores_values = rule.ignores_values

    @classmethod
    def _of(cls, handle: Handle, names: Names) -> Graph:
        graph = cls.__new__(cls)
        graph._handle, graph._names = handle, names
        return graph

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_handle": to_bytes(self._handle)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _handle=from_bytes(state["_handle"]))

    @property
    def vertices(self) -> tuple[Any, ...]:
        """In the order of costs, labels and points."""
        return tuple(self._names.names)

    def edges(self) -> list[tuple[Any, Any]]:
        names, edges = self._names.names, []
        address, count = ctypes.c_void_p(), ctypes.c_size_t()
        for u, name in enumerate(names):
            lib.cvd_graph_neighbours(self._handle, u, ctypes.byref(address), ctypes.byref(count))
            neighbours = copy_of(address.value, count.value, np.uint32).tolist()
            edges += [(name, names[v]) for v in neighbours if u < v]
        return edges

    def costs(self) -> NDArray[np.float64]:
        """The float nearest to each cost."""
        costs, cost = np.empty(len(self._names.names)), ctypes.c_double()
        for vertex in range(len(costs)):
            lib.cvd_graph_cost(self._handle, vertex, ctypes.byref(cost))
            costs[vertex] = cost.value
        return costs

    def __repr__(self) -> str:
        return f"<cvd.Graph of {len(self._names.names)} vertices>"


def load(
    data: Any, costs: Any, rule: EdgeRule, *, point: Any = None, reorder: bool = True
) -> tuple[Handle, Names]:
    """The library's graph for any data. It may be that of a `Graph`: clone it before an edit.

    Without `reorder`, listed pairs are numbered as they come, which decides the order of clusters.
    """
    if isinstance(data, Graph):
        if rule.has_limit or rule.mutual:
            raise ValueError(
                "a Graph has its edges already: give max_distance, threshold, within and mutual "
                "to the call that makes it"
            )
        handle, names = data._handle if costs is None else clone(data._handle), data._names
        rule.ignores_values = data._ignores_values
    else:
        names, pairs = number(data, rule, point if costs is None else costs)
        if reorder:
            if rule.listings is not None:
                rule.listings.pairs = in_natural_order(names, rule.listings.pairs)[1]
            names, pairs = in_natural_order(names, pairs)
        handle = new("graph", unsigned("the vertex count", len(names.names), 32))
        lib.cvd_add_edges(handle, pointer_to(pairs), len(pairs))
        if rule.listings is not None:
            _set_values(handle, rule, rule.listings)
    if costs is not None:
        set_costs(handle, names, costs, data)
    return handle, names


def _set_values(graph: Handle, rule: EdgeRule, listings: Listings) -> None:
    pairs, values = c_array(listings.pairs, np.uint32), c_array(listings.values, np.float64)
    is_mutual = rule.mutual and listings.is_directed
    lib.cvd_set_values(
        graph, rule.measure, pointer_to(pairs), pointer_to(values), len(pairs), is_mutual
    )
    if rule.within is not None:
        limits = (as_compared(limit, listings.values) for limit in (rule.limit, rule.within))
        lib.cvd_set_limit_within(graph, *limits)


def clone(graph: Handle) -> Handle:
    copy = Handle("graph")
    lib.cvd_graph_clone(graph, copy.out)
    return copy


def to_bytes(graph: Handle) -> bytes:
    size = ctypes.c_size_t()
    lib.cvd_graph_to_bytes(graph, None, 0, ctypes.byref(size))
    buffer = ctypes.create_string_buffer(size.value)
    lib.cvd_graph_to_bytes(graph, buffer, size.value, ctypes.byref(size))
    return buffer.raw


def from_bytes(stored: bytes) -> Handle:
    graph = Handle("graph")
    lib.cvd_graph_from_bytes(stored, len(stored), graph.out)
    return graph
