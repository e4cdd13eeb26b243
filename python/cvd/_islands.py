"""`cvd.islands`: the connected pieces of the difference between two solutions."""

from __future__ import annotations

import ctypes
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ._graph import handle_and_names
from ._input_options import Accept, InputOptions
from ._library import lib, pointer_to
from ._selection import selected_ids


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
    options = InputOptions(max_distance, threshold, mutual, within, accept)
    graph, names = handle_and_names(data, costs=None, options=options)
    first_ids = selected_ids(names, first, "first")
    second_ids = selected_ids(names, second, "second")
    labels, count = np.empty(len(names.names), np.uint32), ctypes.c_uint32()
    solutions = pointer_to(first_ids), len(first_ids), pointer_to(second_ids), len(second_ids)
    lib.cvd_find_islands(graph, *solutions, pointer_to(labels), ctypes.byref(count))
    members: list[list[Any]] = [[] for _ in range(count.value)]
    # Islands count from 1. The label 0 means that the two solutions agree on the vertex.
    for vertex in labels.nonzero()[0].tolist():
        members[labels[vertex] - 1].append(names.names[vertex])
    return members
