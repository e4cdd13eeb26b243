"""A graph in the library's memory, with the caller's names."""

from __future__ import annotations

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._costs import set_costs
from ._inputs import Names, in_natural_order, number
from ._library import Handle, copy_of, lib, new, pointer_to, unsigned


class Graph:
    """Data that is converted once, for many calls. It never changes, so threads may share it.

    `data` and `costs` are as for `solve`. `notes` says what `read` assumed.

    >>> graph = cvd.Graph([("a", "b"), ("b", "c")], costs={"b": 0.5})
    >>> graph.vertices, graph.edges(), graph.costs().tolist()
    (('a', 'b', 'c'), [('a', 'b'), ('b', 'c')], [1.0, 0.5, 1.0])
    >>> cvd.solve(graph).deleted
    ['b']
    """

    notes: tuple[str, ...] = ()

    def __init__(self, data: Any, costs: Any = None) -> None:
        self._handle, self._names = load(data, costs)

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
    data: Any, costs: Any = None, *, point: Any = None, reorder: bool = True
) -> tuple[Handle, Names]:
    """The library's graph for any data. It may be that of a `Graph`: clone it before an edit.

    Without `reorder`, listed pairs are numbered as they come, which decides the order of clusters.
    """
    if isinstance(data, Graph):
        handle, names = data._handle if costs is None else clone(data._handle), data._names
    else:
        names, pairs = number(data, point if costs is None else costs)
        if reorder:
            names, pairs = in_natural_order(names, pairs)
        handle = new("graph", unsigned("the vertex count", len(names.names), 32))
        lib.cvd_add_edges(handle, pointer_to(pairs), len(pairs))
    if costs is not None:
        set_costs(handle, names, costs, data)
    return handle, names


def clone(graph: Handle) -> Handle:
    copy = Handle("graph")
    lib.cvd_graph_clone(graph, copy.out)
    return copy
