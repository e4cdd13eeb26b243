"""A graph that can be edited, with a solver that remembers."""

from __future__ import annotations

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._costs import set_costs
from ._edge_rule import EdgeRule
from ._graph import Graph, clone, from_bytes, load, to_bytes
from ._inputs import number
from ._library import SIZE_BITS, Handle, lib, new, pointer_to, unsigned
from ._names import Names, in_natural_order
from ._request import Request
from ._solution import Solution
from ._solve import Mode


class Solver:
    """Solves a graph again after edits, and reuses what still holds. One thread at a time.

    `memory_limit` caps the bytes that are held between solves, 512 MiB by default. The other
    arguments are as for `solve`, and are copied. An edit that is refused changes nothing.

    A copy or a pickle has the graph with its edits, and starts with nothing remembered.

    >>> solver = cvd.Solver([("a", "b"), ("b", "c")], costs={"b": 0.5})
    >>> solver.solve().deleted
    ['b']
    >>> solver.add_edges([("a", "c")])
    >>> solver.solve(mode="exact").clusters
    [['a', 'b', 'c']]
    """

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
    ) -> None:
        rule = EdgeRule(max_distance, threshold, mutual, within)
        graph, self._names = load(data, costs, rule)
        self._graph = clone(graph) if isinstance(data, Graph) else graph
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
            state = {**vars(self), "_graph": to_bytes(self._graph)}
        del state["_solver"], state["_lock"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _graph=from_bytes(state["_graph"]))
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
        ends, edges = in_natural_order(*number(pairs, EdgeRule()))
        with self._exclusive():
            if fresh := [name for name in ends.names if name not in self._names.numbers]:
                self._grow(fresh)
            edges = self._renumbered(ends, edges)
            lib.cvd_add_edges(self._graph, pointer_to(edges), len(edges))

    def remove_edges(self, pairs: Any) -> None:
        """An absent edge is fine, and an unknown vertex is not. The vertices stay."""
        edges = self._renumbered(*number(pairs, EdgeRule()))
        with self._exclusive():
            lib.cvd_remove_edges(self._graph, pointer_to(edges), len(edges))

    def set_costs(self, costs: Any) -> None:
        """Takes a sequence in the order of `vertices`, or a mapping of the costs that change."""
        with self._exclusive():
            set_costs(self._graph, self._names, costs)

    def solve(
        self, mode: Mode = "improve", time_limit: float | None = None, **options: Any
    ) -> Solution:
        """Takes the options of `cvd.solve`, and keeps its promises. They hold for this call only."""

        def solve(chosen: Handle, found: Handle) -> None:
            # Taken by the thread that solves, which a second Ctrl-C leaves running.
            with self._exclusive():
                lib.cvd_solver_solve(self._solver, self._graph, chosen, found.out)

        try:
            return Request(mode, time_limit, **options).run(self._graph, self._names, solve)
        except KeyboardInterrupt as interrupt:
            vars(interrupt).setdefault("solution", None)
            raise

    def _exclusive(self) -> threading.Lock:
        """Refuses to wait, since a callback would wait for its own solve."""
        if self._lock.locked():
            raise RuntimeError("this solver is busy with a solve or an edit")
        return self._lock

    def _grow(self, fresh: list[Any]) -> None:
        names = Names([*self._names.names, *fresh])
        names.encoding = self._names.encoding
        try:
            lib.cvd_add_vertices(self._graph, len(fresh), None)
        finally:
            # Ctrl-C may follow a call that succeeded, and the names must match the graph.
            if lib.cvd_graph_vertex_count(self._graph) == len(names.names):
                self._names = names

    def _renumbered(self, ends: Names, edges: NDArray[np.uint32]) -> NDArray[np.uint32]:
        return self._names.numbers_of(ends.names)[edges]
