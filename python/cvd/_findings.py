"""The findings: the optional results that `attach`, `explain`, `ties` and `previous` ask for.

This module has their public classes, and copies them from a `cvd_solution` into the caller's names.
The library gives each array as an address, which is None if the finding was not asked for. It knows
a vertex by its id, which is the index in `names.names`.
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
    fixed. With `within`, the ends are two vertices that are too far apart to share a cluster, and
    that keeping `vertex` would connect. The middle is then a vertex on a path between them.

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
    `either`. For the vertices in `unknown`, the search was stopped before it could tell. Every
    optimum keeps the rest.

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

    Clusters go by their numbers, which last from run to run. `merged` has each present cluster that
    draws on several earlier clusters, and lists those. `split` has each earlier cluster that is now
    spread over several clusters, and lists those.

    Below, the present clusters are 1 = {a, b} and 2 = {c, d}. So 1 draws on the earlier 1 and 2,
    and the earlier 2 = {b, c} is spread over both.

    >>> cvd.solve([("a", "b"), ("c", "d")], previous={"a": 1, "b": 2, "c": 2, "z": 3}).changes
    Changes(matched=3, new=['d'], vanished=['z'], merged={1: [1, 2]}, split={2: [1, 2]})
    """

    matched: int
    new: list[Any]
    vanished: list[Any]
    merged: dict[int, list[int]]
    split: dict[int, list[int]]


def read_changes(solution: Handle, names: Names, new: list[int], vanished: list[Any]) -> Changes:
    """`new` holds ids. `vanished` holds names, since those vertices have no id in this run."""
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


def _read_pairs_as_dict(address: int | None, count: int) -> dict[int, list[int]]:
    """Reads `count` pairs at `address`. (1, 4), (1, 5), (2, 4) give {1: [4, 5], 2: [4]}."""
    seconds: dict[int, list[int]] = {}
    for first, second in copy_of(address, 2 * count, np.uint32).reshape(-1, 2).tolist():
        seconds.setdefault(first, []).append(second)
    return seconds


def read_findings(solution: Handle, graph: Handle, names: Names) -> dict[str, Any]:
    """Values for the fields of a `Solution`: its cluster numbers, and the findings that it has.

    `Changes` need the previous run too, so `read_changes` reads those.
    """
    count = lib.cvd_solution_cluster_count(solution)
    numbers = lib.cvd_solution_cluster_numbers(solution)
    findings: dict[str, Any] = {"cluster_numbers": copy_of(numbers, count, np.uint32).tolist()}
    if lib.cvd_solution_group_labels(solution):
        findings.update(_read_groups(solution, names))
    if lib.cvd_solution_reasons(solution):
        findings["reasons"] = _read_reasons(solution, graph, names)
    if lib.cvd_solution_ties(solution):
        findings["ties"] = _read_ties(solution, names)
    return findings


def _read_ties(solution: Handle, names: Names) -> Ties:
    kind_of_vertex = copy_of(lib.cvd_solution_ties(solution), len(names.names), np.int32)

    def having(kind: str) -> list[Any]:
        return names.names_of(np.flatnonzero(kind_of_vertex == TIES[kind]))

    return Ties(forced=having("forced"), either=having("either"), unknown=having("unknown"))


def _read_groups(solution: Handle, names: Names) -> dict[str, Any]:
    """The groups of `attach`. A label is an index in `groups`, and a number lasts across runs."""
    count = lib.cvd_solution_group_count(solution)
    labels = copy_of(lib.cvd_solution_group_labels(solution), len(names.names), np.uint32)
    groups = split_by_label(names.names, labels, count)
    # `labels` is by id, but must follow `Solution.vertices`, where integer names from a list of
    # pairs ascend. `natural_order` gives the ids in that order, or None if the two orders agree.
    if order := names.natural_order():
        labels = labels.take(order)
    numbers = copy_of(lib.cvd_solution_group_numbers(solution), count, np.uint32).tolist()
    return {"groups": groups, "group_labels": labels.astype(np.int64), "group_numbers": numbers}


def _read_reasons(solution: Handle, graph: Handle, names: Names) -> list[Reason]:
    def reason(vertex: int, path: list[int]) -> Reason:
        first, middle, last = path
        # A vertex that is deleted only because it was fixed has CVD_DELETED in place of each id.
        if first == CONSTANTS["CVD_DELETED"]:
            return Reason(names.names[vertex], None, None)
        pairs = (first, middle), (middle, last), (first, last)
        values = (lib.cvd_graph_value(graph, *pair) for pair in pairs)
        # The library gives NaN for a pair whose value it does not know.
        known = [None if math.isnan(value) else value for value in values]
        return Reason(names.names[vertex], names.names_of(path), known)

    # A solution's "size" and "vertices" are those that it deletes. Each has a path of three ids.
    deleted_count = lib.cvd_solution_size(solution)
    deleted = copy_of(lib.cvd_solution_vertices(solution), deleted_count, np.uint32)
    paths = copy_of(lib.cvd_solution_reasons(solution), 3 * deleted_count, np.uint32).reshape(-1, 3)
    return list(map(reason, deleted.tolist(), paths.tolist()))
