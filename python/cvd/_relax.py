"""`cvd.relax`: a lower bound from the LP relaxation, tightened by rounds of Sherali-Adams."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._common_options import new_options
from ._graph import handle_and_names
from ._input_options import Accept, InputOptions
from ._interruptible import Canceller, InterruptibleCall
from ._library import STOP_REASONS, Handle, checked_unsigned, copy_of, lib, parse_fraction


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The result of `relax`. The bound is valid whatever the stop reason.

    `point` is the fractional solution: `point[i]` is how much of `vertices[i]` is deleted.
    """

    lower_bound: float
    lower_bound_exact: Fraction
    stop_reason: str
    point: NDArray[np.float64]
    vertices: tuple[Any, ...] = field(repr=False)


def relax(
    data: Any,
    rounds: int = 1,
    *,
    costs: Any = None,
    max_distance: float | None = None,
    threshold: float | None = None,
    mutual: bool = False,
    accept: Accept = (),
    time_limit: float | None = None,
    work_limit: float | None = None,
    canceller: Canceller | None = None,
) -> Relaxation:
    """Solves the P3 relaxation after `rounds` rounds of Sherali-Adams.

    Ctrl-C and the canceller wait for an iteration of the LP solver, which can take seconds.
    In the example, deleting a third of each vertex satisfies every P3 of the square.

    >>> square = [(0, 1), (1, 2), (2, 3), (3, 0)]
    >>> round(cvd.relax(square, rounds=0).lower_bound, 3)
    1.333
    """
    graph, names = handle_and_names(
        data, costs, InputOptions(max_distance, threshold, mutual, accept=accept)
    )
    rounds = checked_unsigned("rounds", rounds, 32)
    options, relaxation = new_options(time_limit, work_limit), Handle("relaxation")
    call = InterruptibleCall(options, canceller)
    call.run(lambda: lib.cvd_relax(graph, rounds, options, relaxation.out))
    return Relaxation(
        lower_bound=lib.cvd_relaxation_lower_bound(relaxation),
        lower_bound_exact=parse_fraction(lib.cvd_relaxation_lower_bound_exact(relaxation)),
        stop_reason=STOP_REASONS[lib.cvd_relaxation_stop_reason(relaxation)],
        point=copy_of(lib.cvd_relaxation_point(relaxation), len(names.names), np.float64),
        vertices=tuple(names.names),
    )
