"""`cvd.check`: whether a set of vertices is a solution, by the library's checker."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ._graph import handle_and_names
from ._input_options import Accept, InputOptions
from ._library import Handle, copy_of, lib, parse_fraction, pointer_to
from ._previous import deleted_ids


@dataclass(frozen=True)
class Verdict:
    """The result of `check`, which is true if the set is a solution.

    A solution has a cost. If it is not `minimal`, `restorable` is a vertex that it need not delete.

    A set that is no solution leaves the induced path `path`: an end, the middle, the other end.
    With `within`, the two ends share a cluster and are too far apart.
    """

    valid: bool
    minimal: bool = False
    cost: float | None = None
    cost_exact: Fraction | None = None
    restorable: Any = None
    path: list[Any] | None = None

    def __bool__(self) -> bool:
        return self.valid


def check(
    data: Any,
    deleted: Any,
    costs: Any = None,
    *,
    max_distance: float | None = None,
    threshold: float | None = None,
    mutual: bool = False,
    within: float | None = None,
    accept: Accept = (),
    items: Iterable[Hashable] | None = None,
) -> Verdict:
    """Tells whether deleting these vertices, named or as a Boolean mask, leaves disjoint cliques.

    `deleted` may also be a table of results, as a data frame or as the path of a clusters CSV.

    >>> cvd.check([("a", "b"), ("b", "c")], ["b"]).cost
    1.0
    >>> cvd.check([("a", "b"), ("b", "c")], []).path[1]
    'b'
    """
    options = InputOptions(max_distance, threshold, mutual, within, accept, items=items)
    graph, names = handle_and_names(data, costs, options)
    vertices, verdict = deleted_ids(deleted, names, options, "deleted"), Handle("verdict")
    lib.cvd_check(graph, pointer_to(vertices), len(vertices), verdict.out)
    if not lib.cvd_verdict_is_valid(verdict):
        path = copy_of(lib.cvd_verdict_path(verdict), 3, np.uint32)
        return Verdict(valid=False, path=names.names_of(path))
    # The address of one id, or NULL if the solution is minimal.
    restorable = lib.cvd_verdict_restorable(verdict)
    return Verdict(
        valid=True,
        minimal=lib.cvd_verdict_is_minimal(verdict),
        cost=lib.cvd_verdict_cost(verdict),
        cost_exact=parse_fraction(lib.cvd_verdict_cost_exact(verdict)),
        restorable=names.names[copy_of(restorable, 1, np.uint32)[0]] if restorable else None,
    )
