"""From the caller's graph and costs to the arrays that the library takes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._library import Handle, c_string, lib, pointer_to, unsigned


@dataclass
class Numbered:
    """A graph whose vertex `v` the caller knows as `names[v]`."""

    names: NDArray[Any]
    pairs: NDArray[np.uint32]

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return dict(zip(self.names.tolist(), range(len(self.names)), strict=True))

    def numbers_of(self, names: Iterable[Hashable]) -> NDArray[np.uint32]:
        try:
            return np.fromiter((self._numbers[name] for name in names), np.uint32)
        except KeyError as missing:
            raise ValueError(f"the graph has no vertex {missing}") from None


def number(graph: Any, costs: Any) -> Numbered:
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        return _from_objects(graph.nodes, graph.edges())
    if hasattr(graph, "tocoo"):
        return _from_matrix(graph.tocoo(copy=True))
    if costs is not None and not hasattr(costs, "keys") and not isinstance(costs, str):
        return _from_indices(_as_pairs(graph), len(costs))
    if hasattr(graph, "__array__") and (pairs := _as_pairs(graph)).dtype != object:
        names, numbers = np.unique(pairs, return_inverse=True)
        return Numbered(names, _c_array(numbers.reshape(-1, 2), np.uint32))
    edges = _as_pairs(graph).tolist() if hasattr(graph, "__array__") else list(graph)
    if any(isinstance(edge, str) or len(edge) != 2 for edge in edges):
        raise ValueError("each edge must be a pair of vertices")
    return _from_objects(dict.fromkeys(chain.from_iterable(edges)), edges)


def _as_pairs(graph: Any) -> NDArray[Any]:
    pairs = np.asarray(graph if hasattr(graph, "__array__") else list(graph))
    if pairs.size == 0:
        return np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            f"pairs have the shape (edges, 2), not {pairs.shape}; give an adjacency matrix as a SciPy sparse matrix"
        )
    return pairs


def _from_objects(names: Iterable[Hashable], edges: Iterable[Iterable[Hashable]]) -> Numbered:
    graph = Numbered(np.fromiter(names, object), np.empty((0, 2), np.uint32))
    graph.pairs = graph.numbers_of(chain.from_iterable(edges)).reshape(-1, 2)
    return graph


def _from_matrix(matrix: Any) -> Numbered:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix is not square: its shape is {matrix.shape}")
    matrix.sum_duplicates()
    return _from_indices(
        np.column_stack([matrix.row, matrix.col])[matrix.data != 0], matrix.shape[0]
    )


def _from_indices(pairs: NDArray[Any], order: int) -> Numbered:
    unsigned("the vertex count", order, 32)
    if pairs.dtype.kind not in "iu" or (pairs.size and not 0 <= pairs.min() <= pairs.max() < order):
        raise ValueError(
            f"with {order} costs in a sequence, vertices are integers below {order}; give a dict for other names"
        )
    return Numbered(np.arange(order), _c_array(pairs, np.uint32))


def _c_array(values: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """A copy: the caller's array may be unaligned, or change while the library reads it."""
    return np.array(values, dtype, order="C")


def set_costs(handle: Handle, graph: Any, numbered: Numbered, costs: Any) -> None:
    if isinstance(costs, str):
        costs = _attribute(graph, costs)
    if hasattr(costs, "keys"):
        given = dict(costs)
        costs = np.full(len(numbered.names), 1, object)
        costs[numbered.numbers_of(given)] = np.fromiter(given.values(), object)
    values = np.asarray(costs if hasattr(costs, "__array__") else np.fromiter(costs, object))
    if values.shape != numbered.names.shape:
        raise ValueError(
            f"costs of shape {values.shape} were given for {len(numbered.names)} vertices"
        )
    if values.dtype == object:
        values = _in_machine_numbers(values)
    if values.dtype.kind in "iub" and not (values < 0).any():
        lib.cvd_set_costs(handle, pointer_to(_c_array(values, np.uint64)), len(values))
    elif values.dtype.kind in "if" and np.can_cast(values.dtype, np.float64):
        lib.cvd_set_costs_double(handle, pointer_to(_c_array(values, np.float64)), len(values))
    else:
        for vertex, value in enumerate(values.tolist()):
            lib.cvd_set_cost_string(handle, vertex, c_string("cost", _exact_text(value)))


def _attribute(graph: Any, name: str) -> Mapping[Hashable, Any]:
    nodes = graph.nodes(data=True) if hasattr(graph, "nodes") else ()
    costs = {node: data[name] for node, data in nodes if name in data}
    if not costs:
        raise ValueError(f"no vertex has the attribute {name!r}")
    return costs


def _in_machine_numbers(values: NDArray[Any]) -> NDArray[Any]:
    """The same as floats, if that loses nothing."""
    if set(map(type, values)) <= {int, float} and max(map(abs, values), default=0) <= 2**53:
        return values.astype(np.float64)
    return values


def _exact_text(value: Any) -> str:
    if isinstance(value, float | np.floating) and np.isfinite(value):
        return "{}/{}".format(*value.as_integer_ratio())
    return str(value)
