"""Cluster vertex deletion: remove the cheapest vertices so that disjoint cliques are left."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from ._inputs import Numbered, number, set_costs
from ._interruptible import call_interruptibly
from ._library import DELETED, MODES, Handle, PathError, lib, new, pointer_to, unsigned

__all__ = ["PathError", "Solution", "Statistic", "solve"]
__version__: str = lib.cvd_version().decode()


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
    """Vertices are as the caller named them. No solution costs less than `lower_bound`."""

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
    statistics: tuple[Statistic, ...] = field(default=(), compare=False, repr=False)


def solve(
    graph: Any,
    costs: Any = None,
    mode: Literal["approx", "improve", "exact", "lp"] = "improve",
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    *,
    gap: float = 0.0,
    work_limit: int | None = None,
    start: Iterable[Hashable] | None = None,
    keep: Iterable[Hashable] = (),
    delete: Iterable[Hashable] = (),
) -> Solution:
    """Finds a cheap set of vertices to delete, with a lower bound on the cheapest.

    `graph` is a NetworkX graph, a SciPy sparse matrix, or pairs in a list or a NumPy array.

    `costs` is a mapping from vertices (the others cost 1), the name of a NetworkX node attribute,
    or a sequence: in the order of the nodes or rows, or for pairs, by integer vertex. Integers,
    floats, fractions and decimals are all taken exactly.

    Other threads run during the solve, and Ctrl-C ends it with KeyboardInterrupt. Bad input
    raises ValueError; `keep` or `start` that leaves an induced path raises PathError.
    """
    if mode not in MODES:
        raise ValueError(f"mode {mode!r} is not one of {', '.join(MODES)}")
    numbered = number(graph, costs)
    order = unsigned("the vertex count", len(numbered.names), 32)
    handle, options = new("graph", order), new("options")
    lib.cvd_add_edges(handle, pointer_to(numbered.pairs), len(numbered.pairs))
    if costs is not None:
        set_costs(handle, graph, numbered, costs)
    lib.cvd_options_set_mode(options, MODES[mode])
    lib.cvd_options_set_time_limit(options, math.inf if time_limit is None else time_limit)
    lib.cvd_options_set_threads(options, unsigned("threads", threads, 32))
    lib.cvd_options_set_seed(options, unsigned("seed", seed, 64))
    lib.cvd_options_set_gap(options, gap)
    if work_limit is not None:
        lib.cvd_options_set_work_limit(options, unsigned("work_limit", work_limit, 64))
    kept, deleted = numbered.numbers_of(keep), numbered.numbers_of(delete)
    if both := numbered.names[np.intersect1d(kept, deleted)].tolist():
        raise ValueError(f"vertex {both[0]!r} is in both keep and delete")
    lib.cvd_options_fix_kept(options, pointer_to(kept), len(kept))
    lib.cvd_options_fix_deleted(options, pointer_to(deleted), len(deleted))
    if start is not None:
        first = numbered.numbers_of(start)
        lib.cvd_options_set_start(options, pointer_to(first), len(first))

    found = Handle("solution")
    try:
        call_interruptibly(lambda: lib.cvd_solve(handle, options, found.out), options)
    except PathError as error:
        fault = "keep holds" if np.isin(error.path, kept).all() else "start leaves"
        raise PathError(f"{fault} the induced path", numbered.names[error.path].tolist()) from None
    return _solution(found, numbered)


def _solution(found: Handle, graph: Numbered) -> Solution:
    labels = np.empty(0, np.uint32)
    if len(graph.names):
        labels = np.ctypeslib.as_array(lib.cvd_solution_cluster_labels(found), graph.names.shape)
    # The deleted vertices have the greatest label, and so come last.
    by_label = graph.names[np.argsort(labels, kind="stable")].tolist()
    ends = [0, *np.cumsum(np.bincount(labels[labels != DELETED].astype(np.intp))).tolist()]
    return Solution(
        deleted=by_label[ends[-1] :],
        clusters=[by_label[first:end] for first, end in pairwise(ends)],
        cost=lib.cvd_solution_cost(found),
        lower_bound=lib.cvd_solution_lower_bound(found),
        optimal=lib.cvd_solution_is_optimal(found),
        cost_exact=_fraction(lib.cvd_solution_cost_exact(found)),
        lower_bound_exact=_fraction(lib.cvd_solution_lower_bound_exact(found)),
        stop_reason=lib.cvd_solution_stop_reason_name(found).decode(),
        used_fallback=lib.cvd_solution_used_fallback(found),
        statistics=tuple(
            _statistic(found, index) for index in range(lib.cvd_solution_technique_count(found))
        ),
    )


def _statistic(found: Handle, index: int) -> Statistic:
    return Statistic(
        technique=lib.cvd_solution_technique_name(found, index).decode(),
        seconds=lib.cvd_solution_technique_seconds(found, index),
        removed_vertices=lib.cvd_solution_technique_removed_vertices(found, index),
        removed_edges=lib.cvd_solution_technique_removed_edges(found, index),
        cost_gain=lib.cvd_solution_technique_cost_gain(found, index),
        bound_gain=lib.cvd_solution_technique_bound_gain(found, index),
    )


def _fraction(text: bytes) -> Fraction:
    """By way of Decimal, since int() refuses more than a few thousand digits."""
    numerator, _, denominator = text.decode().partition("/")
    return Fraction(int(Decimal(numerator)), int(Decimal(denominator or 1)))
