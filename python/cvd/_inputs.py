"""From the caller's data to numbered vertices and pairs. Every entry point comes through here."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._library import unsigned

# Up to here, plain Python numbers an array sooner than NumPy can begin.
_FEW_EDGES = 32


class Names:
    """The caller knows vertex `v` as `names[v]`."""

    def __init__(self, names: Sequence[Any], *, are_from_pairs: bool = False) -> None:
        self.names = names
        self._are_from_pairs = are_from_pairs
        self._numbers: dict[Hashable, int] | None = None

    @property
    def numbers(self) -> dict[Hashable, int]:
        if self._numbers is None:
            self._numbers = {name: number for number, name in enumerate(self.names)}
        return self._numbers

    def numbers_of(self, names: Iterable[Hashable]) -> NDArray[np.uint32]:
        try:
            return np.fromiter(map(self.numbers.__getitem__, names), np.uint32)
        except KeyError as missing:
            raise ValueError(f"the graph has no vertex {missing}") from None

    def names_of(self, numbers: Iterable[int]) -> list[Any]:
        return [self.names[number] for number in numbers]

    def natural_order(self) -> list[int] | None:
        """The vertices by ascending name, if they are integers that came in another order."""
        if not self._are_from_pairs:
            return None
        if not all(issubclass(kind, (int, np.integer)) for kind in set(map(type, self.names))):
            return None
        if sorted(self.names) == self.names:
            return None
        return sorted(range(len(self.names)), key=self.names.__getitem__)


Numbered = tuple[Names, NDArray[np.uint32]]


def number(data: Any, values: Any = None) -> Numbered:
    """`values`, if it is a sequence with one for each vertex, tells how many vertices pairs have."""
    if hasattr(data, "nodes") and hasattr(data, "edges"):
        return _from_objects(Names(list(data.nodes)), data.edges())
    if hasattr(data, "tocoo"):
        return _from_matrix(data.tocoo(copy=True))
    if isinstance(data, (str, os.PathLike)) and data:
        raise ValueError(f"each edge must be a pair of vertices; to open {data!r}, use cvd.read")
    if values is not None and not hasattr(values, "keys") and not isinstance(values, str):
        return _from_indices(_as_pairs(data), len(values))
    if hasattr(data, "__array__") and (pairs := _as_pairs(data)).dtype != object:
        if pairs.dtype.kind in "iu" and len(pairs) <= _FEW_EDGES:
            edges = pairs.tolist()
            return _from_objects(Names(sorted(set(chain.from_iterable(edges)))), edges)
        names, numbers = np.unique(pairs, return_inverse=True)
        return Names(names.tolist()), c_array(numbers.reshape(-1, 2), np.uint32)
    edges = _as_pairs(data).tolist() if hasattr(data, "__array__") else list(data)
    for edge in edges:
        if isinstance(edge, str) or len(edge) != 2:
            raise ValueError("each edge must be a pair of vertices")
    ends = list(dict.fromkeys(chain.from_iterable(edges)))
    return _from_objects(Names(ends, are_from_pairs=True), edges)


def in_natural_order(names: Names, pairs: NDArray[np.uint32]) -> Numbered:
    order = names.natural_order()
    if order is None:
        return names, pairs
    return Names(names.names_of(order)), np.argsort(order).astype(np.uint32)[pairs]


def _as_pairs(graph: Any) -> NDArray[Any]:
    pairs = np.asarray(graph if hasattr(graph, "__array__") else list(graph))
    if pairs.size == 0:
        return np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            f"pairs have the shape (edges, 2), not {pairs.shape}; give an adjacency matrix as a SciPy sparse matrix"
        )
    return pairs


def _from_objects(names: Names, edges: Iterable[Iterable[Hashable]]) -> Numbered:
    return names, names.numbers_of(chain.from_iterable(edges)).reshape(-1, 2)


def _from_matrix(matrix: Any) -> Numbered:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix is not square: its shape is {matrix.shape}")
    matrix.sum_duplicates()
    return _from_indices(
        np.column_stack([matrix.row, matrix.col])[matrix.data != 0], matrix.shape[0]
    )


def _from_indices(pairs: NDArray[Any], order: int) -> Numbered:
    unsigned("the vertex count", order, 32)
    # As unsigned, a negative end is past any vertex.
    if pairs.dtype.kind not in "iu" or (pairs.size and pairs.astype(np.uint64).max() >= order):
        raise ValueError(
            f"with {order} values in a sequence, vertices are integers below {order}; give a dict for other names"
        )
    return Names(range(order)), c_array(pairs, np.uint32)


def c_array(values: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """A copy: the caller's array may be unaligned, or change while the library reads it."""
    return np.array(values, dtype, order="C")
