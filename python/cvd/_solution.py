"""The answer of a solve, in the caller's names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._findings import Changes, Reason, Ties
from ._library import Handle, copy_of, fraction, lib
from ._names import Names
from ._results import to_frame
from ._steps import Step

Spread = tuple[NDArray[np.int32], NDArray[np.float64]]


@dataclass(frozen=True)
class Statistic:
    """What one technique did. The figures are for people to read, and prove nothing."""

    technique: str
    seconds: float
    removed_vertices: int
    removed_edges: int
    cost_gain: float
    bound_gain: float


@dataclass(frozen=True)
class Solution:
    """Vertices are as the caller named them. No solution costs less than `lower_bound`.

    `to_frame()` is the whole answer as one table. `numbers[i]` is the number of the cluster of
    `vertices[i]`, which follows `previous`, and `labels[i]` is its index in `clusters`. Both are -1
    for a deleted vertex.

    With `attach`, `groups` holds every vertex, and `group_labels` is to it as `labels` is to
    `clusters`. With `explain`, there is a reason for each of `deleted`. `cluster_numbers` and
    `group_numbers` go with `clusters` and `groups`: they count from 1, or follow `previous`.
    With `previous`, `changes` says what differs from it. With `steps`, each `Step` is listed.
    `work` is what the solve did, in the unit
    of `work_limit`.

    >>> solution = cvd.solve([(0, 1), (1, 2)], costs=[2, 1, 2])
    >>> solution.deleted, solution.clusters, solution.labels.tolist()
    ([1], [[0], [2]], [0, -1, 1])
    """

    deleted: list[Any]
    clusters: list[list[Any]]
    cost: float
    lower_bound: float
    optimal: bool
    cost_exact: Fraction
    lower_bound_exact: Fraction
    stop_reason: str
    used_fallback: bool
    # Times vary, and equal answers must still compare equal.
    statistics: tuple[Statistic, ...] = field(default_factory=tuple, compare=False, repr=False)
    labels: NDArray[np.int64] = field(
        default_factory=lambda: np.empty(0, np.int64), compare=False, repr=False
    )
    vertices: tuple[Any, ...] = field(default=(), compare=False, repr=False)
    cluster_numbers: Sequence[int] = field(default=(), compare=False, repr=False)
    groups: list[list[Any]] | None = field(default=None, repr=False)
    group_labels: NDArray[np.int64] | None = field(default=None, compare=False, repr=False)
    group_numbers: Sequence[int] | None = field(default=None, compare=False, repr=False)
    reasons: list[Reason] | None = field(default=None, repr=False)
    ties: Ties | None = field(default=None, repr=False)
    # Of the clusters and the groups of earlier runs, which a later run does not use again.
    greatest_numbers: tuple[int, int] = field(default=(0, 0), compare=False, repr=False)
    changes: Changes | None = field(default=None, compare=False, repr=False)
    # Each vertex's group in the previous run, if this one has none. A later run goes on from them.
    earlier_groups: dict[Any, int] | None = field(default=None, compare=False, repr=False)
    work: int = field(default=0, compare=False, repr=False)
    steps: list[Step] | None = field(default=None, compare=False, repr=False)
    # If the pairs have values: for each vertex, the place of its cluster's medoid, and the width.
    _spread: Spread | None = field(default_factory=lambda: None, compare=False, repr=False)
    # The places of the vertices in the order of a file's items.
    _rows: NDArray[np.uint32] | None = field(default=None, compare=False, repr=False)

    @property
    def numbers(self) -> NDArray[np.int64]:
        return np.array([*self.cluster_numbers, -1], np.int64)[self.labels]

    def to_frame(self) -> Any:
        """The table that the command's --clusters writes, as a data frame of pandas.

        It has each `vertex`, with the lasting number, the `size` and the `representative` of its
        `cluster`. Those are missing for a deleted vertex. If the pairs have values, the
        representative is the medoid, and `width` is the cluster's worst value. `attach` adds
        `group` and `role`, `ties` adds `tie`, and `explain` adds `reason`.

        `previous`, `start` and `check` take the frame back.

        >>> pairs = [("a", "b", 1), ("b", "c", 2), ("a", "c", 3), ("c", "d", 9)]
        >>> cvd.solve(pairs, max_distance=5).to_frame()
          vertex  cluster  size representative  width
        0      a        1     3              b    3.0
        1      b        1     3              b    3.0
        2      c        1     3              b    3.0
        3      d        2     1              d    NaN
        """
        return to_frame(self)

    # The statistics and the spread are read on first use, since few callers need them. Type checkers
    # would take `__getattr__` to allow any attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name == "statistics" and "_found" in vars(self):
                return vars(self).setdefault(name, _statistics(self._found))
            if name == "_spread" and "_found" in vars(self):
                return vars(self).setdefault(name, _read_spread(self._found, self._order))
            raise AttributeError(f"'Solution' object has no attribute {name!r}")

    def __getstate__(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The first releases stored no statistics, labels, vertices or numbers."""
        clusters = state["clusters"]
        vars(self)["_spread"] = None
        if "labels" not in state:
            label_of = {vertex: label for label, it in enumerate(clusters) for vertex in it}
            label_of |= dict.fromkeys(state["deleted"], -1)
            labels = np.fromiter(label_of.values(), np.int64)
            vars(self).update(statistics=(), labels=labels, vertices=tuple(label_of))
        vars(self).update(
            state, cluster_numbers=state.get("cluster_numbers") or range(1, len(clusters) + 1)
        )


def read_solution(found: Handle, names: Names) -> Solution:
    # Read as signed, CVD_DELETED is -1. So the deleted vertices gather in the last group.
    count = lib.cvd_solution_label_count(found)
    labels = copy_of(lib.cvd_solution_cluster_labels(found), count, np.int32)
    groups: list[list[Any]] = [[] for _ in range(lib.cvd_solution_cluster_count(found) + 1)]
    for name, label in zip(names.names, labels.tolist(), strict=True):
        groups[label].append(name)

    vertices = names.names
    if order := names.natural_order():
        labels, vertices = labels.take(order), names.names_of(order)
    solution = Solution.__new__(Solution)
    vars(solution).update(
        _found=found,
        _order=order,
        deleted=groups.pop(),
        clusters=groups,
        cluster_numbers=range(1, len(groups) + 1),
        cost=lib.cvd_solution_cost(found),
        lower_bound=lib.cvd_solution_lower_bound(found),
        optimal=lib.cvd_solution_is_optimal(found),
        cost_exact=fraction(lib.cvd_solution_cost_exact(found)),
        lower_bound_exact=fraction(lib.cvd_solution_lower_bound_exact(found)),
        stop_reason=lib.cvd_solution_stop_reason_name(found).decode(),
        used_fallback=lib.cvd_solution_used_fallback(found),
        work=lib.cvd_solution_work(found),
        labels=labels.astype(np.int64),
        vertices=tuple(vertices),
    )
    if names.rows is not None:
        vars(solution)["_rows"] = names.rows
    return solution


def _read_spread(found: Handle, order: list[int] | None) -> Spread | None:
    if not (lent_widths := lib.cvd_solution_widths(found)):
        return None
    count = lib.cvd_solution_label_count(found)
    widths = copy_of(lent_widths, count, np.float64)
    medoids = copy_of(lib.cvd_solution_column(found, b"representative"), count, np.int32)
    if order:
        places = np.append(np.argsort(order), -1)
        medoids, widths = places[medoids.take(order)], widths.take(order)
    return medoids, widths


def _statistics(found: Handle) -> tuple[Statistic, ...]:
    count = lib.cvd_solution_technique_count(found)
    return tuple(_statistic(found, index) for index in range(count))


def _statistic(found: Handle, index: int) -> Statistic:
    return Statistic(
        technique=lib.cvd_solution_technique_name(found, index).decode(),
        seconds=lib.cvd_solution_technique_seconds(found, index),
        removed_vertices=lib.cvd_solution_technique_removed_vertices(found, index),
        removed_edges=lib.cvd_solution_technique_removed_edges(found, index),
        cost_gain=lib.cvd_solution_technique_cost_gain(found, index),
        bound_gain=lib.cvd_solution_technique_bound_gain(found, index),
    )
