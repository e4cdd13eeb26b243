"""`cvd.Graph`, a graph in the library's memory with the caller's names, and `convert`.

`convert` is how an entry point turns any data, with its costs, into a `Graph`. The data first
becomes a `Listing` of pairs or rows, from which the library builds the graph that a `Handle` owns.
The library knows a vertex only by its id, which is its index in the `Names`. A failed call of `lib`
raises an exception, so no status is checked here.
"""

from __future__ import annotations

import ctypes
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._costs import set_costs
from ._diagnostics import Diagnostic, warn
from ._input_options import Accept, InputOptions
from ._inputs import to_listing
from ._library import Handle, copy_of, lib
from ._listing import Listing, to_graph
from ._names import Names


class Graph:
    """Data that is converted once, for many calls. It never changes, so threads may share it.

    The arguments are as for `solve`. `diagnostics` has the warnings, and what `read` assumed.
    `notes` has the same as sentences. A graph can be pickled.

    >>> graph = cvd.Graph([("a", "b"), ("b", "c")], costs={"b": 0.5})
    >>> graph.vertices, graph.edges(), graph.costs().tolist()
    (('a', 'b', 'c'), [('a', 'b'), ('b', 'c')], [1.0, 0.5, 1.0])
    >>> cvd.solve(graph).deleted
    ['b']
    """

    diagnostics: tuple[Diagnostic, ...] = ()
    notes: tuple[str, ...] = ()
    # `read` sets this. `sweep` refuses any other `Graph`, since it needs the values of the pairs,
    # and only `read` has an option to keep them.
    _is_from_file = False
    # Whether the pairs had values, but the caller gave no `max_distance` or `threshold` and did not
    # accept "ignored-values". `solve` then doubts a `cutoff`, which may be meant as one of those.
    _ignores_values = False
    _handle: Handle
    _names: Names

    def __init__(
        self,
        data: Any,
        costs: Any = None,
        *,
        max_distance: float | None = None,
        threshold: float | None = None,
        mutual: bool = False,
        within: float | None = None,
        accept: Accept = (),
        items: Iterable[Hashable] | None = None,
    ) -> None:
        options = InputOptions(max_distance, threshold, mutual, within, accept, items=items)
        # `convert` returns another `Graph`, whose attributes this one takes over.
        vars(self).update(vars(convert(data, costs, options)))

    @classmethod
    def _from_handle(
        cls,
        handle: Handle,
        names: Names,
        ignores_values: bool,
        diagnostics: tuple[Diagnostic, ...] = (),
    ) -> Graph:
        """Wraps a finished graph. It bypasses `__init__`, which would call `convert` again."""
        graph = cls.__new__(cls)
        graph._handle, graph._names, graph._ignores_values = handle, names, ignores_values
        if diagnostics:
            graph.diagnostics, graph.notes = diagnostics, tuple(map(str, diagnostics))
        return graph

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_handle": to_bytes(self._handle)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _handle=from_bytes(state["_handle"], state["_names"]))

    @property
    def vertices(self) -> tuple[Any, ...]:
        """The names of the vertices, in the order that costs, labels and points follow."""
        return tuple(self._names.names)

    def edges(self) -> list[tuple[Any, Any]]:
        """Each edge once, with its ends in the order of `vertices`."""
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


def handle_and_names(
    data: Any, costs: Any, options: InputOptions, *, point: Any = None
) -> tuple[Handle, Names]:
    """As `convert`, for the entry points that need no more of the graph than this."""
    graph = convert(data, costs, options, point=point)
    return graph._handle, graph._names


def convert(
    data: Any,
    costs: Any,
    options: InputOptions,
    *,
    point: Any = None,
    sort_integer_names: bool = True,
) -> Graph:
    """The graph for any data. It may share the handle of a given `Graph`, so clone before an edit.

    `point` is the fractional solution that `separate` was given, and only its length is used.
    With `sort_integer_names`, the integer names in a list of pairs get their ids in ascending
    order. Without it, ids follow the data, which `solve` wants for the order of its clusters.
    """
    if isinstance(data, Graph):
        return _with_costs(data, costs, options)
    # A sequence with an entry for each vertex tells how many vertices there are.
    per_vertex = point if costs is None else costs
    listing = to_listing(data, options, per_vertex)
    if sort_integer_names:
        listing = listing.in_natural_order()
    graph = from_listing(listing, costs, options, data)
    warn(graph.diagnostics)
    return graph


def _with_costs(given: Graph, costs: Any, options: InputOptions) -> Graph:
    """`given` itself if `costs` is None, and otherwise a copy with those costs."""
    # `has_limit` covers `within` too, which `InputOptions` refuses without a limit.
    if options.has_limit or options.mutual or options.items is not None:
        raise ValueError(
            "a Graph has its edges already: give max_distance, threshold, within, mutual and "
            "items to the call that makes it"
        )
    if costs is None:
        return given
    # The copy has no diagnostics. The call that made `given` has already emitted the warnings.
    graph = Graph._from_handle(clone(given._handle), given._names, given._ignores_values)
    set_costs(graph._handle, graph._names, costs, options)
    return graph


def from_listing(listing: Listing, costs: Any, options: InputOptions, data: Any = None) -> Graph:
    """Builds the graph, and leaves its warnings in `diagnostics` for the caller to emit.

    `data` is the source of the listing. It is read only if `costs` names a node attribute.
    """
    built = to_graph(listing, options)
    if costs is not None:
        set_costs(built.graph, listing.names, costs, options, data)
    return Graph._from_handle(built.graph, listing.names, built.ignores_values, built.warnings)


def clone(graph: Handle) -> Handle:
    copy = Handle("graph")
    lib.cvd_graph_clone(graph, copy.out)
    return copy


def to_bytes(graph: Handle) -> bytes:
    size = ctypes.c_size_t()
    # The first call only asks for the size.
    lib.cvd_graph_to_bytes(graph, None, 0, ctypes.byref(size))
    buffer = ctypes.create_string_buffer(size.value)
    lib.cvd_graph_to_bytes(graph, buffer, size.value, ctypes.byref(size))
    return buffer.raw


def from_bytes(stored: bytes, names: Names) -> Handle:
    """Undoes `to_bytes`, and checks that the graph fits the `names` that were pickled with it."""
    graph = Handle("graph")
    lib.cvd_graph_from_bytes(stored, len(stored), graph.out)
    if (count := lib.cvd_graph_vertex_count(graph)) != len(names.names):
        raise ValueError(
            f"the pickle is damaged: it has {len(names.names)} names for {count} vertices"
        )
    return graph
