"""`cvd.verify`: checks a proof file with the library's checker, which calls none of the solver."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from ._common_options import new_options
from ._graph import handle_and_names
from ._input_options import Accept, InputOptions
from ._interruptible import Canceller
from ._library import Handle, copy_of, existing_path, lib, non_null, parse_fraction
from ._request import SolveRequest


@dataclass(frozen=True)
class Verification:
    """The result of `verify`, which is true if the proof is valid.

    For a valid proof, `deleted` is a solution, no solution costs less than `lower_bound`, and
    `work` is enough as the `work_limit` of the check. Otherwise `line` and `cause` say what is
    wrong.
    """

    valid: bool
    optimal: bool = False
    deleted: list[Any] | None = None
    cost: float | None = None
    lower_bound: float | None = None
    cost_exact: Fraction | None = None
    lower_bound_exact: Fraction | None = None
    line: int | None = None
    cause: str | None = None
    work: int | None = field(default=None, compare=False, repr=False)

    def __bool__(self) -> bool:
        return self.valid


def verify(
    data: Any,
    proof: str | os.PathLike[str],
    costs: Any = None,
    *,
    keep: Iterable[Hashable] = (),
    delete: Iterable[Hashable] = (),
    work_limit: float | None = None,
    canceller: Canceller | None = None,
    max_distance: float | None = None,
    threshold: float | None = None,
    mutual: bool = False,
    accept: Accept = (),
    items: Iterable[Hashable] | None = None,
) -> Verification:
    """Checks the file that `solve(proof=...)` wrote, independently of the solver.

    The data, its order, the costs and the fixings must be those of the solve. A check that exceeds
    `work_limit`, by default about a minute, or that is cancelled, raises ValueError.
    """
    graph, names = handle_and_names(
        data, costs, InputOptions(max_distance, threshold, mutual, accept=accept, items=items)
    )
    path = existing_path(proof)
    options, result = new_options(time_limit=None, work_limit=work_limit), Handle("verification")
    # Nothing is solved. The request only adds the fixings to `options`, and lets Ctrl-C end the call.
    SolveRequest(keep=keep, delete=delete, canceller=canceller).call_library(
        graph, names, options, lambda: lib.cvd_verify_file(graph, path, options, result.out)
    )
    if not lib.cvd_verification_is_valid(result):
        cause = non_null(lib.cvd_verification_cause(result)).decode()
        return Verification(valid=False, line=lib.cvd_verification_line(result), cause=cause)
    count = lib.cvd_verification_size(result)
    return Verification(
        valid=True,
        optimal=lib.cvd_verification_is_optimal(result),
        deleted=names.names_of(copy_of(lib.cvd_verification_vertices(result), count, np.uint32)),
        cost=lib.cvd_verification_cost(result),
        lower_bound=lib.cvd_verification_lower_bound(result),
        cost_exact=parse_fraction(lib.cvd_verification_cost_exact(result)),
        lower_bound_exact=parse_fraction(lib.cvd_verification_lower_bound_exact(result)),
        work=lib.cvd_verification_work(result),
    )
