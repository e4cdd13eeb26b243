"""A graph that can be edited, with a solver that remembers."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._costs import set_costs
from ._graph import Graph, clone, convert, from_bytes, to_bytes
from ._input_options import Accept, InputOptions
from ._inputs import number
from ._library import SIZE_BITS, Handle, lib, new, pointer_to, unsigned
from ._listing import Listing, to_graph
from ._request import Request
from ._solution import Solution
from ._solve import Mode


class Solver:
    """Solves a graph again after edits, and reuses what still holds. One thread at a time.

    `memory_limit` caps the bytes that are held between solves, 512 MiB by default. The other
    arguments are as for `solve`, and are copied. `accept` holds for the edits too. An edit that is
    refused changes nothing.

    A copy or a pickle has the graph with its edits, and starts with nothing remembered.

    >>> solver = cvd.Solver([("a", "b"), ("b", "c")], costs={"b": 0.5})
    >>> solver.solve().deleted
    ['b']
    >>> solver.add_edges([("a", "c")])
    >>> solver.solve(mode="exact").clusters
    [['a', 'b', 'c']]
    """

    # A solver that 0.1 stored has neither.
    _accept: tuple[str, ...] = ()
    _ignores_values = False
    # Whether a graph, a solution or a copy may hold `_names`, which must then not change.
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
        made = convert(data, costs, options)
        self._graph = clone(made._handle) if isinstance(data, Graph) else made._handle
        self._names, self._ignores_values, self._accept = (
            made._names,
            made._ignores_values,
            options.accepted,
        )
        self._start(memory_limit)

    def _start(self, memory_limit: float | None) -> None:
        self._memory_limit = memory_limit
        self._solver = new("solver")
        self._lock = threading.Lock()
        if memory_limit is not None:
            limit = unsigned("memory_limit", memory_limit, SIZE_BITS)
            lib.cvd_solver_set_memory_limit(self._solver, limit)

    def __getstate__(self) -> dict[str, Any]:
        with self._exclusive():
            self._shares_names = True
            state = {**vars(self), "_graph": to_bytes(self._graph)}
        del state["_solver"], state["_lock"], state["_shares_names"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _graph=from_bytes(state["_graph"], state["_names"]))
        self._start(self._memory_limit)

    @property
    def vertices(self) -> tuple[Any, ...]:
        """In the order of costs and labels."""
        return tuple(self._names.names)

    @property
    def memory_used(self) -> int:
        """About how many bytes it remembers."""
        with self._exclusive():
            return int(lib.cvd_solver_memory_used(self._solver))

    def add_edges(self, pairs: Any) -> None:
        """A new name becomes a vertex of cost 1, after the others."""
        listing = self._listed(pairs).in_natural_order()
        with self._exclusive():
            if fresh := [name for name in listing.names.names if self._names.find(name) is None]:
                self._grow(fresh)
            edges = self._renumbered(listing)
            lib.cvd_add_edges(self._graph, pointer_to(edges), len(edges))

    def remove_edges(self, pairs: Any) -> None:
        """An absent edge is fine, and an unknown vertex is not. The vertices stay."""
        edges = self._renumbered(self._listed(pairs))
        with self._exclusive():
            lib.cvd_remove_edges(self._graph, pointer_to(edges), len(edges))

    def set_costs(self, costs: Any) -> None:
        """Takes a sequence in the order of `vertices`, or a mapping of the costs that change."""
        with self._exclusive():
            set_costs(self._graph, self._names, costs, InputOptions(accept=self._accept))

    def solve(
        self, mode: Mode = "improve", time_limit: float | None = None, **options: Any
    ) -> Solution:
        """Takes the options of `cvd.solve`, and keeps its promises. They hold for this call only."""

        def solve(chosen: Handle, found: Handle) -> None:
            # Taken by the thread that solves, which a second Ctrl-C leaves running.
            with self._exclusive():
                lib.cvd_solver_solve(self._solver, self._graph, chosen, found.out)

        try:
            request = Request(mode, time_limit, **options)
            request.accept = self._accept + InputOptions(accept=request.accept).accepted
            request.doubt_cutoff(self._ignores_values)
            self._shares_names = True
            return request.run(self._graph, self._names, solve)
        except KeyboardInterrupt as interrupt:
            vars(interrupt).setdefault("solution", None)
            raise

    def _exclusive(self) -> threading.Lock:
        """Refuses to wait, since a callback would wait for its own solve."""
        if self._lock.locked():
            raise RuntimeError("this solver is busy with a solve or an edit")
        return self._lock

    def _grow(self, fresh: list[Any]) -> None:
        if self._shares_names:
            self._names, self._shares_names = self._names.copy(), False
        try:
            lib.cvd_add_vertices(self._graph, len(fresh), None)
        finally:
            # Ctrl-C may follow a call that succeeded, and the names must match the graph.
            if lib.cvd_graph_vertex_count(self._graph) > len(self._names.names):
                self._names.extend(fresh)

    def _listed(self, pairs: Any) -> Listing:
        options = InputOptions(accept=self._accept)
        listing = number(pairs, options)
        if listing.values is not None:
            # Only for its doubts, such as on a dict whose values say no.
            to_graph(listing, options)
        return listing

    def _renumbered(self, listing: Listing) -> NDArray[np.uint32]:
        return self._names.numbers_of(listing.names.names)[listing.pairs]
