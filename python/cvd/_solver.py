"""`cvd.Solver`: a graph that can be edited, with a `cvd_solver` that reuses earlier results.

A `Solver` has two handles of the C library. `_graph` is its own graph, which the edits change.
`_solver` holds what is remembered, and is never told of an edit: each solve compares the graph with
the last one. `_names` maps the caller's names to the graph's ids. `_lock` keeps edits and solves
from overlapping.
"""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._costs import set_costs
from ._graph import Graph, clone, convert, from_bytes, to_bytes
from ._input_options import Accept, InputOptions
from ._inputs import to_listing
from ._library import SIZE_BITS, Handle, checked_unsigned, lib, new_handle, pointer_to
from ._listing import Listing, to_graph
from ._request import SolveRequest
from ._solution import Solution
from ._solve import Mode


class Solver:
    """Solves a graph again after edits, and reuses what still holds. One thread at a time.

    `memory_limit` caps the bytes that are held between solves, 512 MiB by default. The other
    arguments are as for `solve`, and are copied. `accept` holds for the edits too. An edit that is
    refused for bad input changes nothing. After MemoryError or Ctrl-C, a part of it may be done.

    A copy or a pickle has the graph with its edits, and starts with nothing remembered.

    >>> solver = cvd.Solver([("a", "b"), ("b", "c")], costs={"b": 0.5})
    >>> solver.solve().deleted
    ['b']
    >>> solver.add_edges([("a", "c")])
    >>> solver.solve(mode="exact").clusters
    [['a', 'b', 'c']]
    """

    # The kinds of doubt that the caller accepts. The default is for pickles of version 0.1.
    _accept: tuple[str, ...] = ()
    # Whether the data had distances or scores, but no `max_distance` or `threshold`. The option
    # `cutoff` may then be meant as one of those, so `solve` reports a doubt if it is given. The
    # default is for pickles of version 0.1.
    _ignores_values = False
    # Whether the caller's graph, a solution or a copy of this solver may hold the same `_names`.
    # If so, `_add_vertices` copies the names before it extends them. A new or restored solver
    # starts with this default.
    _shares_names = True

    def __init__(
        self,
        data: Any,
        costs: Any = None,
        *,
        memory_limit: float | None = None,
        max_distance: float | None = None,
        threshold: float | None = None,
        mutual: bool = False,
        within: float | None = None,
        accept: Accept = (),
        items: Iterable[Hashable] | None = None,
    ) -> None:
        options = InputOptions(max_distance, threshold, mutual, within, accept, items=items)
        converted = convert(data, costs, options)
        # `convert` may share the handle of the caller's `Graph`, which the edits must not reach.
        self._graph = clone(converted._handle) if isinstance(data, Graph) else converted._handle
        self._names, self._ignores_values = converted._names, converted._ignores_values
        self._accept = options.accepted
        self._new_library_solver(memory_limit)

    def _new_library_solver(self, memory_limit: float | None) -> None:
        self._memory_limit = memory_limit
        self._solver = new_handle("solver")
        self._lock = threading.Lock()
        if memory_limit is not None:
            limit = checked_unsigned("memory_limit", memory_limit, SIZE_BITS)
            lib.cvd_solver_set_memory_limit(self._solver, limit)

    def __getstate__(self) -> dict[str, Any]:
        with self._exclusive():
            # `copy.copy` comes here too, and gives the copy the same `_names`.
            self._shares_names = True
            state = {**vars(self), "_graph": to_bytes(self._graph)}
        # `__setstate__` makes a new handle and a new lock.
        del state["_solver"], state["_lock"], state["_shares_names"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _graph=from_bytes(state["_graph"], state["_names"]))
        self._new_library_solver(self._memory_limit)

    @property
    def vertices(self) -> tuple[Any, ...]:
        """The names of the vertices, in the order that costs and labels follow."""
        return tuple(self._names.names)

    @property
    def memory_used(self) -> int:
        """About how many bytes the solver holds from earlier solves."""
        with self._exclusive():
            return int(lib.cvd_solver_memory_used(self._solver))

    def add_edges(self, pairs: Any) -> None:
        """A new name becomes a vertex of cost 1, after the others."""
        # New integer names get their ids in ascending order, and others in the order of `pairs`.
        listing = self._checked_listing(pairs).in_natural_order()
        with self._exclusive():
            new_names = [name for name in listing.names.names if self._names.find(name) is None]
            if new_names:
                self._add_vertices(new_names)
            edges = self._pairs_in_own_ids(listing)
            lib.cvd_add_edges(self._graph, pointer_to(edges), len(edges))

    def remove_edges(self, pairs: Any) -> None:
        """An absent edge is fine, and an unknown vertex is not. The vertices stay."""
        edges = self._pairs_in_own_ids(self._checked_listing(pairs))
        with self._exclusive():
            lib.cvd_remove_edges(self._graph, pointer_to(edges), len(edges))

    def set_costs(self, costs: Any) -> None:
        """Takes a sequence in the order of `vertices`, or a mapping of the costs that change."""
        with self._exclusive():
            set_costs(self._graph, self._names, costs, InputOptions(accept=self._accept))

    def solve(
        self, mode: Mode = "improve", time_limit: float | None = None, **options: Any
    ) -> Solution:
        """Solves as `cvd.solve` does, with the same options. They hold for this call only."""

        def call_library(library_options: Handle, result: Handle) -> None:
            # `request.run` may call this on a worker thread, and a second Ctrl-C returns to the
            # caller while that thread still runs. So the lock is taken here, and not around `run`.
            with self._exclusive():
                lib.cvd_solver_solve(self._solver, self._graph, library_options, result.out)

        try:
            request = SolveRequest(mode, time_limit, **options)
            # `accepted` turns this call's `accept` into a tuple, which joins the solver's own.
            request.accept = self._accept + InputOptions(accept=request.accept).accepted
            request.check_cutoff(self._ignores_values)
            # The solution will hold `_names`.
            self._shares_names = True
            return request.run(self._graph, self._names, call_library)
        except KeyboardInterrupt as interrupt:
            # Callers are promised `interrupt.solution`. `request.run` sets it to the best answer so
            # far, but Ctrl-C may come before that call.
            vars(interrupt).setdefault("solution", None)
            raise

    def _exclusive(self) -> threading.Lock:
        """The lock, for `with` to take. Raises an error, and does not wait, if the lock is held.

        Waiting could last for ever: a callback may try to edit the solver whose solve holds the
        lock. If another thread takes the lock just after the test, `with` waits, which is harmless.
        """
        if self._lock.locked():
            raise RuntimeError("this solver is busy with a solve or an edit")
        return self._lock

    def _add_vertices(self, new_names: list[Any]) -> None:
        if self._shares_names:
            self._names, self._shares_names = self._names.copy(), False
        try:
            # None is NULL for the output argument, which would get the id of the first new vertex.
            lib.cvd_add_vertices(self._graph, len(new_names), None)
        finally:
            # The names must match the graph. An exception does not show that the call failed, since
            # Ctrl-C may come just after it, so the graph's own count decides.
            if lib.cvd_graph_vertex_count(self._graph) > len(self._names.names):
                self._names.extend(new_names)

    def _checked_listing(self, pairs: Any) -> Listing:
        """Reads `pairs` into a `Listing`: their names, pairs of ids into those, and any values."""
        options = InputOptions(accept=self._accept)
        listing = to_listing(pairs, options)
        if listing.values is not None:
            # An edit ignores the values, so {("a", "b"): False} would count as an edge. Building a
            # graph raises the doubts about such values, and the graph itself is dropped.
            to_graph(listing, options)
        return listing

    def _pairs_in_own_ids(self, listing: Listing) -> NDArray[np.uint32]:
        """A listing has ids of its own, so its pairs are mapped to the solver's ids by name."""
        return self._names.ids_of(listing.names.names)[listing.pairs]
