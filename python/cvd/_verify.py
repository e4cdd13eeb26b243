"""Whether a proof holds."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from ._graph import load
from ._input_options import Accept, InputOptions
from ._interruptible import Canceller
from ._library import Handle, copy_of, existing_path, fraction, lent, lib
from ._limits import new_options
from ._request import Request


@dataclass(frozen=True)
class Verification:
    """True if the proof is valid. Then `deleted` is a solution, and none costs less than
    `lower_bound`, and `work` is enough as the check's `work_limit`.
    Otherwise `line` and `cause` say what is wrong.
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
) -> Verification:
    """Checks the file that `solve(proof=...)` wrote, independently of the solver.

    The data, its order, the costs and the fixings must be those of the solve. A check that passes
    `work_limit`, by default about a minute, or that is cancelled, raises ValueError.
    """
    graph, names = load(data, costs, InputOptions(max_distance, threshold, mutual, accept=accept))
    path, options = existing_path(proof), new_options(None, work_limit)
    found = Handle("verification")
    Request(keep=keep, delete=delete, canceller=canceller).call(
        graph, names, options, lambda: lib.cvd_verify_file(graph, path, options, found.out)
    )
    if not lib.cvd_verification_is_valid(found):
        cause = lent(lib.cvd_verification_cause(found)).decode()
        return Verification(valid=False, line=lib.cvd_verification_line(found), cause=cause)
    count = lib.cvd_verification_size(found)
    return Verification(
        valid=True,
        optimal=lib.cvd_verification_is_optimal(found),
        deleted=names.names_of(copy_of(lib.cvd_verification_vertices(found), count, np.uint32)),
        cost=lib.cvd_verification_cost(found),
        lower_bound=lib.cvd_verification_lower_bound(found),
        cost_exact=fraction(lib.cvd_verification_cost_exact(found)),
        lower_bound_exact=fraction(lib.cvd_verification_lower_bound_exact(found)),
        work=lib.cvd_verification_work(found),
    )
