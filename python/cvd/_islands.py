"""Mixing two solutions."""

from __future__ import annotations

import ctypes
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ._graph import load
from ._input_options import Accept, InputOptions
from ._library import lib, pointer_to
from ._selection import selected


def islands(
    data: Any,
    first: Iterable[Hashable],
    second: Iterable[Hashable],
    *,
    max_distance: float | None = None,
    threshold: float | None = None,
    mutual: bool = False,
    within: float | None = None,
    accept: Accept = (),
) -> list[list[Any]]:
    """Splits the vertices that only one of two solutions deletes into islands.

    Each island can follow either solution, whatever the others do, and the result is again a
    solution. `first` and `second` are the deleted vertices, named or as Boolean masks. A set that
    is no solution raises ValueError.

    >>> cvd.islands([("a", "b"), ("b", "c"), ("x", "y"), ("y", "z")], ["b", "y"], ["a", "z"])
    [['a', 'b'], ['y', 'z']]
    """
    graph, names = load(data, None, InputOptions(max_distance, threshold, mutual, within, accept))
    one, other = selected(names, first, "first"), selected(names, second, "second")
    labels, count = np.empty(len(names.names), np.uint32), ctypes.c_uint32()
    solutions = pointer_to(one), len(one), pointer_to(other), len(other)
    lib.cvd_find_islands(graph, *solutions, pointer_to(labels), ctypes.byref(count))
    found: list[list[Any]] = [[] for _ in range(count.value)]
    for vertex in labels.nonzero()[0].tolist():
        found[labels[vertex] - 1].append(names.names[vertex])
    return found
