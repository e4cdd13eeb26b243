"""The findings: the optional results that `attach`, `explain`, `ties` and `previous` ask for.

This module has their public classes, and copies them from a `cvd_solution` into the caller's names.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._declarations import CONSTANTS
from ._library import TIES, Handle, copy_of, lib
from ._names import Names, split_by_label


@dataclass(frozen=True)
class Reason:
    """Why `vertex` is deleted: `path` is an induced path through it and two kept vertices.

    The middle of the path comes second. `path` is None if the vertex is deleted only because it was
    fixed. With `within`, the ends of the path are too far apart, and the middle lies between them.

    `values` has the distances or scores of three pairs: the first and the middle, the middle and
    the last, and the two ends. A value that is not known is None.

    >>> pairs = [("a", "b", 4), ("b", "c", 5), ("a", "c", 9), ("c", "d", 20)]
    >>> cvd.solve(pairs, {"b": 0.5}, max_distance=5, explain=True).reasons
    [Reason(vertex='b', path=['a', 'b', 'c'], values=[4.0, 5.0, 9.0])]
    """

    vertex: Any
    path: list[Any] | None
    values: list[float | None] | None


@dataclass(frozen=True)
class Ties:
    """Which deletions the optimal solutions share.

    Every optimum deletes the vertices in `forced`, and only some optima delete a vertex in
    `either`. For the vertices in `unknown`, a limit ended the search first. Every optimum keeps the
    rest.

    >>> cvd.solve([("a", "b"), ("b", "c")], {"c": 2}, ties=True).ties
    Ties(forced=[], either=['a', 'b'], unknown=[])
    """

    forced: list[Any]
    either: list[Any]
    unknown: list[Any]


@dataclass(frozen=True)
class Changes:
    """How a run differs from its `previous` run.

    `matched` counts the vertices that both runs have. Only this run has the `new` ones, and only
    the previous run has the `vanished` ones.

    `merged` maps the number of a cluster that has vertices of several earlier clusters to their
    numbers. `split` maps the number of an earlier cluster whose vertices are now in several
    clusters to their numbers.

    >>> cvd.solve([("a", "b"), ("c", "d")], previous={"a": 1, "b": 2, "c": 2, "z": 3}).changes
    Changes(matched=3, new=['d'], vanished=['z'], merged={1: [1, 2]}, split={2: [1, 2]})
    """

    matched: int
    new: list[Any]
    vanished: list[Any]
    merged: dict[int, list[int]]
    split: dict[int, list[int]]


def read_changes(solution: Handle, names: Names, new: list[int], vanished: list[Any]) -> Changes:
    return Changes(
        matched=len(names.names) - len(new),
        new=names.names_of(new),
        vanished=vanished,
        merged=_read_pairs_as_dict(
            lib.cvd_solution_merges(solution), lib.cvd_solution_merge_count(solution)
        ),
        split=_read_pairs_as_dict(
            lib.cvd_solution_splits(solution), lib.cvd_solution_split_count(solution)
        ),
    )


def _read_pairs_as_dict(pairs: int | None, count: int) -> dict[int, list[int]]:
    """Maps the first number of each of `count` pairs to all the second numbers that it has."""
    seconds: dict[int, list[int]] = {}
    for first, second in copy_of(pairs, 2 * count, np.uint32).reshape(-1, 2).tolist():
        seconds.setdefault(first, []).append(second)
    return seconds


def read_findings(solution: Handle, graph: Handle, names: Names) -> dict[str, Any]:
    """The cluster numbers and the findings that the solve was asked for, by their `Solution` fields."""
    count = lib.cvd_solution_cluster_count(solution)
    numbers = lib.cvd_solution_cluster_numbers(solution)
    findings: dict[str, Any] = {"cluster_numbers": copy_of(numbers, count, np.uint32).tolist()}
    if lib.cvd_solution_group_labels(solution):
        findings.update(_read_groups(solution, names))
    if lib.cvd_solution_reasons(solution):
        findings["reasons"] = _read_reasons(solution, graph, names)
    if address := lib.cvd_solution_ties(solution):
        ties, kinds = copy_of(address, len(names.names), np.int32), ("forced", "either", "unknown")
        findings["ties"] = Ties(
            *(names.names_of(np.flatnonzero(ties == TIES[kind])) for kind in kinds)
        )
    return findings


def _read_groups(solution: Handle, names: Names) -> dict[str, Any]:
    count = lib.cvd_solution_group_count(solution)
    labels = copy_of(lib.cvd_solution_group_labels(solution), len(names.names), np.uint32)
    groups = split_by_label(names.names, labels, count)
    # The labels must follow `Solution.vertices`. The groups hold names, so they need no reordering.
    if order := names.natural_order():
        labels = labels.take(order)
    numbers = copy_of(lib.cvd_solution_group_numbers(solution), count, np.uint32).tolist()
    return {"groups": groups, "group_labels": labels.astype(np.int64), "group_numbers": numbers}


def _read_reasons(solution: Handle, graph: Handle, names: Names) -> list[Reason]:
    def reason(vertex: int, path: list[int]) -> Reason:
        first, middle, last = path
        # The library gives no path for a vertex that is deleted only because it was fixed.
        if first == CONSTANTS["CVD_DELETED"]:
            return Reason(names.names[vertex], None, None)
        pairs = (first, middle), (middle, last), (first, last)
        values = (lib.cvd_graph_value(graph, *pair) for pair in pairs)
        known = [None if math.isnan(value) else value for value in values]
        return Reason(names.names[vertex], names.names_of(path), known)

    deleted_count = lib.cvd_solution_size(solution)
    deleted = copy_of(lib.cvd_solution_vertices(solution), deleted_count, np.uint32)
    paths = copy_of(lib.cvd_solution_reasons(solution), 3 * deleted_count, np.uint32).reshape(-1, 3)
    return list(map(reason, deleted.tolist(), paths.tolist()))
