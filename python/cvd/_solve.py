"""`cvd.solve`, with the help for all its keywords. `SolveRequest` does the work."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from typing import Any, Literal

from ._callbacks import ProgressCallback, SolutionCallback
from ._graph import convert
from ._input_options import Accept, InputOptions
from ._interruptible import Canceller
from ._library import lib
from ._previous import Previous
from ._request import SolveRequest
from ._solution import Solution

Mode = Literal["approx", "improve", "exact", "lp"]


def solve(
    graph: Any,
    costs: Any = None,
    mode: Mode = "improve",
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    *,
    max_distance: float | None = None,
    threshold: float | None = None,
    mutual: bool = False,
    gap: float = 0.0,
    work_limit: float | None = None,
    start: Any = None,
    keep: Iterable[Hashable] = (),
    delete: Iterable[Hashable] = (),
    absolute_gap: float = 0.0,
    cutoff: float | None = None,
    target: float | None = None,
    callback: ProgressCallback | None = None,
    on_solution: SolutionCallback | None = None,
    progress: bool = False,
    canceller: Canceller | None = None,
    within: float | None = None,
    attach: bool = False,
    explain: bool = False,
    ties: bool = False,
    previous: Previous | None = None,
    without: Iterable[str] = (),
    proof: str | os.PathLike[str] | None = None,
    veripb: str | os.PathLike[str] | None = None,
    accept: Accept = (),
    items: Iterable[Hashable] | None = None,
    steps: bool = False,
) -> Solution:
    """Finds a cheap set of vertices to delete, with a lower bound on the cheapest.

    `graph` is a graph of NetworkX or igraph, a SciPy sparse matrix, pairs in a list, an array or a
    data frame (pandas, Polars, Arrow or Dask), or a `Graph`, such as `read` returns. With
    `max_distance` or `threshold` it holds a value for each pair: a square matrix (dense, sparse or
    a data frame), a condensed one as from `pdist`, or pairs with a score (a data frame of three
    columns, tuples, a dict, or the weights of a graph).

    `costs` is a mapping from vertices (the others cost 1, or what a `Graph` says), the name of a
    graph's node attribute, or a sequence: in the order of the nodes or rows, or for pairs, by
    integer vertex. Integers, floats, fractions and decimals are all taken exactly.

    max_distance  A pair is an edge if its value is at most this. A stored zero counts.
    threshold     A pair is an edge if its value is at least this.
    items         All vertices, in their order. Without it, an item that is in no pair is no vertex.
    mutual        Both directions of a pair must be there and pass. Otherwise either will do.
    mode          "approx" is within a factor of 2, and "lp" of 5/2. "improve" does better while
                  work pays, and "exact" goes on to a proof.
    time_limit    Seconds. "improve" uses all of a time limit, unless it proves the optimum.
    work_limit    The same in units of about a nanosecond, and repeatable.
    gap           Stop once cost - lower_bound <= gap * cost, or <= `absolute_gap`.
    cutoff        Only solutions that cost less matter: stop once the bound reaches it.
    target        Stop at the first solution that costs at most this.
    start         The deleted vertices of a solution to start from, or a table as for `previous`.
    keep, delete  Vertices that are fixed. Like `start`, names or a Boolean mask.
    callback      Gets a `Progress` after improvements, and about ten times a second.
    on_solution   Gets the deleted vertices and the cost of each better solution.
    progress      Show the cost and the bound on standard error.
    canceller     Lets another thread stop the solve.
    within        A looser limit, which is all that pairs inside a cluster need to meet. The
                  factor of 2 is then lost.
    attach        Also put every vertex in a group: see `Solution.groups`.
    explain       Also find why each vertex was deleted: see `Solution.reasons`.
    ties          Also find which deletions all optima share: see `Solution.ties`. That solves
                  each component exactly, and goes on until it is done or a limit ends it.
    previous      An earlier `Solution`, its `to_frame()`, the path of a clusters CSV, or a mapping from
                  vertices to numbers from 1 or to None. That run's cluster numbers are kept, its choices
                  win ties, and `Solution.changes` says what differs. Of a list of paths, the last
                  gives the clusters, and the others only keep their numbers from being used again.
    without       Techniques to switch off, by their names in `Solution.statistics`.
    proof         Write a certificate to this path, for `verify`. The bound is the certified one.
    veripb        Write this prefix with .opb and .pbp, for VeriPB. Its variable `x1` is 1 if
                  `Solution.vertices[0]` is deleted.
    steps         With the mode "approx", list the steps of the paper's algorithm in `Solution.steps`.
    accept        The kinds of doubt that do not stop the call. An InputError names its kind.

    Callbacks run on the calling thread. A true result stops the solve, and an exception is raised
    once it has stopped. Bad input raises ValueError; `keep` or `start` that leaves an induced path
    raises PathError. Input that may not mean what it would be read as raises InputError.

    Other threads run during the solve, and Ctrl-C ends it with KeyboardInterrupt. Its attribute
    `solution` is the best so far, or None if there is none yet.

    >>> bowtie = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]
    >>> solution = cvd.solve(bowtie, mode="exact")
    >>> solution.deleted, solution.clusters, solution.optimal
    ([2], [[0, 1], [3, 4]], True)
    >>> cvd.solve(bowtie, keep=[2]).cost
    2.0
    """
    try:
        request = SolveRequest(
            mode=mode,
            time_limit=time_limit,
            threads=threads,
            seed=seed,
            gap=gap,
            work_limit=work_limit,
            start=start,
            keep=keep,
            delete=delete,
            absolute_gap=absolute_gap,
            cutoff=cutoff,
            target=target,
            callback=callback,
            on_solution=on_solution,
            progress=progress,
            canceller=canceller,
            attach=attach,
            explain=explain,
            ties=ties,
            previous=previous,
            without=without,
            proof=proof,
            veripb=veripb,
            accept=accept,
            steps=steps,
        )
        input_options = InputOptions(
            max_distance, threshold, mutual, within, accept, keeps_values=explain, items=items
        )
        # A proof speaks of vertex ids, so they must be those of `verify`, which sorts integer names.
        # Otherwise the ids follow the data, so that the clusters come in the caller's order.
        writes_proof = (proof, veripb) != (None, None)
        converted = convert(graph, costs, input_options, sort_integer_names=writes_proof)
        # With values and no limit on them, `cutoff` may have been meant as that limit.
        request.check_cutoff(converted._ignores_values)
        handle = converted._handle
        return request.run(
            handle,
            converted._names,
            lambda options, result: lib.cvd_solve(handle, options, result.out),
        )
    except KeyboardInterrupt as interrupt:
        # `request.run` sets `interrupt.solution`, but Ctrl-C may come before that call.
        vars(interrupt).setdefault("solution", None)
        raise
