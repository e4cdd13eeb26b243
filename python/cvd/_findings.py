"""What `attach`, `explain`, `ties` and `previous` add to a solution."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._declarations import CONSTANTS
from ._library import TIES, Handle, copy_of, lib
from ._names import Names


@dataclass(frozen=True)
class Reason:
    """`path` is an induced path through `vertex` and two kept vertices, with the middle second.

    It is None if the vertex is deleted only because it was fixed. With `within`, its ends are too
    far apart, and its middle lies between them. `values` are those of the two pairs along the path
    and of its ends, each None if it is not known.

    >>> pairs = [("a", "b", 4), ("b", "c", 5), ("a", "c", 9), ("c", "d", 20)]
    >>> cvd.solve(pairs, {"b": 0.5}, max_distance=5, explain=True).reasons
    [Reason(vertex='b', path=['a', 'b', 'c'], values=[4.0, 5.0, 9.0])]
    """

    vertex: Any
    path: list[Any] | None
    values: list[float | None] | None


@dataclass(frozen=True)
class Ties:
    """The vertices that all optima delete, that only some do, and that a limit left unknown.

    >>> cvd.solve([("a", "b"), ("b", "c")], {"c": 2}, ties=True).ties
    Ties(forced=[], either=['a', 'b'], unknown=[])
    """

    forced: list[Any]
    either: list[Any]
    unknown: list[Any]


@dataclass(frozen=True)
class Changes:
    """How a run differs from its `previous` one, of whose vertices it has `matched` so many.

    `merged` leads from a cluster's number to those of the earlier clusters that it has vertices of,
    if they are several. `split` leads from an earlier number to today's, in the same way.

    >>> cvd.solve([("a", "b"), ("c", "d")], previous={"a": 1, "b": 2, "c": 2, "z": 3}).changes
    Changes(matched=3, new=['d'], vanished=['z'], merged={1: [1, 2]}, split={2: [1, 2]})
    """

    matched: int
    new: list[Any]
    vanished: list[Any]
    merged: dict[int, list[int]]
    split: dict[int, list[int]]


def read_changes(found: Handle, names: Names, new: list[int], vanished: list[Any]) -> Changes:
    return Changes(
        matched=len(names.names) - len(new),
        new=names.names_of(new),
        vanished=vanished,
        merged=_by_first(lib.cvd_solution_merges(found), lib.cvd_solution_merge_count(found)),
        split=_by_first(lib.cvd_solution_splits(found), lib.cvd_solution_split_count(found)),
    )


def _by_first(pairs: int | None, count: int) -> dict[int, list[int]]:
    seconds: dict[int, list[int]] = {}
    for first, second in copy_of(pairs, 2 * count, np.uint32).reshape(-1, 2).tolist():
        seconds.setdefault(first, []).append(second)
    return seconds


def read_findings(found: Handle, graph: Handle, names: Names) -> dict[str, Any]:
    """The fields of a `Solution` that are there to be read."""
    numbers, count = lib.cvd_solution_cluster_numbers(found), lib.cvd_solution_cluster_count(found)
    findings: dict[str, Any] = {"cluster_numbers": copy_of(numbers, count, np.uint32).tolist()}
    if lib.cvd_solution_group_labels(found):
        findings.update(_groups(found, names))
    if lib.cvd_solution_reasons(found):
        findings["reasons"] = _reasons(found, graph, names)
    if address := lib.cvd_solution_ties(found):
        ties, kinds = copy_of(address, len(names.names), np.int32), ("forced", "either", "unknown")
        findings["ties"] = Ties(
            *(names.names_of(np.flatnonzero(ties == TIES[kind])) for kind in kinds)
        )
    return findings


def _groups(found: Handle, names: Names) -> dict[str, Any]:
    count = lib.cvd_solution_group_count(found)
    labels = copy_of(lib.cvd_solution_group_labels(found), len(names.names), np.uint32)
    groups: list[list[Any]] = [[] for _ in range(count)]
    for name, label in zip(names.names, labels.tolist(), strict=True):
        groups[label].append(name)
    if order := names.natural_order():
        labels = labels.take(order)
    numbers = copy_of(lib.cvd_solution_group_numbers(found), count, np.uint32).tolist()
    return {"groups": groups, "group_labels": labels.astype(np.int64), "group_numbers": numbers}


def _reasons(found: Handle, graph: Handle, names: Names) -> list[Reason]:
    def reason(vertex: int, path: list[int]) -> Reason:
        first, middle, last = path
        if first == CONSTANTS["CVD_DELETED"]:
            return Reason(names.names[vertex], None, None)
        pairs = (first, middle), (middle, last), (first, last)
        values = (lib.cvd_graph_value(graph, *pair) for pair in pairs)
        known = [None if math.isnan(value) else value for value in values]
        return Reason(names.names[vertex], names.names_of(path), known)

    count = lib.cvd_solution_size(found)
    deleted = copy_of(lib.cvd_solution_vertices(found), count, np.uint32)
    paths = copy_of(lib.cvd_solution_reasons(found), 3 * count, np.uint32).reshape(-1, 3)
    return list(map(reason, deleted.tolist(), paths.tolist()))
