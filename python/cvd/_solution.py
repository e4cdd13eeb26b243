"""`cvd.Solution`, and how it is read from a `cvd_solution` into the caller's names.

`SolveRequest.run` adds the optional fields. `vertices` and `labels` are in the order of the ids,
unless the names are integers from a list of pairs: those ascend, as `Names.natural_order` says.

Few callers need `statistics` or `_spread`, so these two fields are *lazy*: `read_solution` leaves
them unset and stores `_handle`, from which `__getattr__` reads them on first use.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._findings import Changes, Reason, Ties
from ._library import Handle, copy_of, lib, parse_fraction
from ._names import Names, split_by_label
from ._result_table import (
    MedoidsAndWidths,
    as_frame,
    cluster_columns,
    finding_columns,
    greatest_number_column,
)
from ._steps import Step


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
    """The answer of a solve, in the caller's names. No solution costs less than `lower_bound`.

    `cost` and `lower_bound` are floats for `cost_exact` and `lower_bound_exact`. `optimal` says
    that those are equal. `stop_reason` says why the solve ended, such as "time_limit".

    `to_frame()` is the whole answer as one table. `labels[i]` is the index in `clusters` of the
    cluster of `vertices[i]`. `numbers[i]` is the number of that cluster, which lasts from run to
    run. Both are -1 for a deleted vertex. `cluster_numbers` has the number of each of `clusters`.
    Numbers count from 1, or follow `previous`.

    With `attach`, every vertex is in one of `groups`, and `group_labels` and `group_numbers`
    describe the groups as `labels` and `cluster_numbers` do the clusters. With `explain`, `reasons`
    has a `Reason` for each of `deleted`. With `previous`, `changes` says what differs from that
    run. With `ties`, `ties` says which deletions all optima share. With `steps`, `steps` lists each
    `Step`. Without its option, each of these fields is None.

    `work` is what the solve did, in the unit of `work_limit`. `used_fallback` says that the mode
    "lp" gave the answer of the 2-approximation. `statistics` has a `Statistic` for each technique.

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
    # The greatest cluster number and group number of earlier runs, which are not used again.
    greatest_numbers: tuple[int, int] = field(default=(0, 0), compare=False, repr=False)
    changes: Changes | None = field(default=None, compare=False, repr=False)
    # Each vertex's group number in the previous run, if this run has no groups. A later run with
    # `attach` takes its numbers from here.
    earlier_groups: dict[Any, int] | None = field(default=None, compare=False, repr=False)
    work: int = field(default=0, compare=False, repr=False)
    steps: list[Step] | None = field(default=None, compare=False, repr=False)
    # For the columns `representative` and `width` of `to_frame`, or None if the pairs have no values.
    # A plain default would be a class attribute, and would keep `__getattr__` from being called.
    _spread: MedoidsAndWidths | None = field(
        default_factory=lambda: None, compare=False, repr=False
    )
    # The order of the rows of `to_frame`, as indices into `vertices`, if `read` was given `items`.
    _rows: NDArray[np.uint32] | None = field(default=None, compare=False, repr=False)

    @property
    def numbers(self) -> NDArray[np.int64]:
        # The label -1 of a deleted vertex finds the appended -1.
        return np.array([*self.cluster_numbers, -1], np.int64)[self.labels]

    def to_frame(self) -> Any:
        """The table that the command's --clusters writes, as a data frame of pandas.

        It has each `vertex`, with the lasting number, the `size` and the `representative` of its
        `cluster`. Those are missing for a deleted vertex. If the pairs have values, the
        representative is the medoid, and `width` is the cluster's worst value. `attach` adds
        `group` and `role`, `ties` adds `tie`, and `explain` adds `reason`.

        `previous`, `start` and `check` take the frame back. If an earlier run had a greater number
        than any in use, `greatest_cluster` or `greatest_group` holds it, so that it is not reused.

        >>> pairs = [("a", "b", 1), ("b", "c", 2), ("a", "c", 3), ("c", "d", 9)]
        >>> cvd.solve(pairs, max_distance=5).to_frame()
          vertex  cluster  size representative  width
        0      a        1     3              b    3.0
        1      b        1     3              b    3.0
        2      c        1     3              b    3.0
        3      d        2     1              d    NaN
        """
        columns = cluster_columns(
            self.vertices,
            self.labels,
            self.numbers,
            self.group_labels,
            self.group_numbers,
            self._spread,
        )
        columns |= finding_columns(self.vertices, self.ties, self.reasons)
        greatest_cluster, greatest_group = self.greatest_numbers
        columns |= greatest_number_column(
            "greatest_cluster", greatest_cluster, self.cluster_numbers
        )
        columns |= greatest_number_column("greatest_group", greatest_group, self.group_numbers)
        return as_frame(columns, self._rows)

    # Type checkers must not see `__getattr__`, or they would allow any attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name == "statistics" and "_handle" in vars(self):
                return vars(self).setdefault(name, _read_statistics(self._handle))
            if name == "_spread" and "_handle" in vars(self):
                return vars(self).setdefault(
                    name, _read_medoids_and_widths(self._handle, self._natural_order)
                )
            raise AttributeError(f"'Solution' object has no attribute {name!r}")

    def __getstate__(self) -> dict[str, Any]:
        """Reads the lazy fields, and leaves out the handle."""
        return {item.name: getattr(self, item.name) for item in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Fills in the statistics, labels, vertices and numbers that the first releases did not store."""
        clusters = state["clusters"]
        vars(self)["_spread"] = None
        if "labels" not in state:
            label_of = {
                vertex: label for label, cluster in enumerate(clusters) for vertex in cluster
            }
            label_of |= dict.fromkeys(state["deleted"], -1)
            labels = np.fromiter(label_of.values(), np.int64)
            vars(self).update(statistics=(), labels=labels, vertices=tuple(label_of))
        vars(self).update(
            state, cluster_numbers=state.get("cluster_numbers") or range(1, len(clusters) + 1)
        )


def read_solution(handle: Handle, names: Names) -> Solution:
    count = lib.cvd_solution_label_count(handle)
    labels = copy_of(lib.cvd_solution_cluster_labels(handle), count, np.int32)
    # Read as signed, CVD_DELETED is -1. So the deleted vertices gather in the last list.
    cluster_count = lib.cvd_solution_cluster_count(handle)
    *clusters, deleted = split_by_label(names.names, labels, cluster_count + 1)

    vertices = names.names
    if order := names.natural_order():
        labels, vertices = labels.take(order), names.names_of(order)
    # `__init__` would set the lazy fields too, so it is bypassed. Any other field that is not set
    # here finds its default on the class. `_handle` and `_natural_order` serve only `__getattr__`.
    solution = Solution.__new__(Solution)
    vars(solution).update(
        _handle=handle,
        _natural_order=order,
        _rows=names.rows,
        deleted=deleted,
        clusters=clusters,
        cluster_numbers=range(1, cluster_count + 1),
        cost=lib.cvd_solution_cost(handle),
        lower_bound=lib.cvd_solution_lower_bound(handle),
        optimal=lib.cvd_solution_is_optimal(handle),
        cost_exact=parse_fraction(lib.cvd_solution_cost_exact(handle)),
        lower_bound_exact=parse_fraction(lib.cvd_solution_lower_bound_exact(handle)),
        stop_reason=lib.cvd_solution_stop_reason_name(handle).decode(),
        used_fallback=lib.cvd_solution_used_fallback(handle),
        work=lib.cvd_solution_work(handle),
        labels=labels.astype(np.int64),
        vertices=tuple(vertices),
    )
    return solution


def _read_medoids_and_widths(handle: Handle, order: list[int] | None) -> MedoidsAndWidths | None:
    if not (address := lib.cvd_solution_widths(handle)):
        return None
    count = lib.cvd_solution_label_count(handle)
    widths = copy_of(address, count, np.float64)
    medoids = copy_of(lib.cvd_solution_column(handle, b"representative"), count, np.int32)
    if order:
        # The appended entry keeps the medoid -1 of a deleted vertex at -1.
        index_of_id = np.append(np.argsort(order), -1)
        medoids, widths = index_of_id[medoids.take(order)], widths.take(order)
    return medoids, widths


def _read_statistics(handle: Handle) -> tuple[Statistic, ...]:
    count = lib.cvd_solution_technique_count(handle)
    return tuple(_read_statistic(handle, index) for index in range(count))


def _read_statistic(handle: Handle, index: int) -> Statistic:
    return Statistic(
        technique=lib.cvd_solution_technique_name(handle, index).decode(),
        seconds=lib.cvd_solution_technique_seconds(handle, index),
        removed_vertices=lib.cvd_solution_technique_removed_vertices(handle, index),
        removed_edges=lib.cvd_solution_technique_removed_edges(handle, index),
        cost_gain=lib.cvd_solution_technique_cost_gain(handle, index),
        bound_gain=lib.cvd_solution_technique_bound_gain(handle, index),
    )
