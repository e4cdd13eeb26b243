"""The steps of the 2-approximation."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ._library import Handle, copy_of, fraction, lent_texts, lib
from ._names import Names


@dataclass(frozen=True)
class Step:
    """In every solution, the `weights` of the deleted `vertices` sum to `bound` or more.

    The step takes `multiplier` times the weights off the costs, and adds `multiplier * bound` to the
    lower bound. The case "twins" only moves `multiplier` from its first vertex's cost to its second's.

    >>> step = cvd.solve([(0, 1), (1, 2), (2, 3), (3, 0)], mode="approx", steps=True).steps[0]
    >>> step.case, step.weights, step.bound, step.multiplier
    ('square', [1, 1, 1, 1], 2, Fraction(1, 1))
    """

    case: str
    root: Any
    vertices: list[Any]
    weights: list[int]
    bound: int
    multiplier: Fraction


def read_steps(found: Handle, names: Names) -> list[Step]:
    def step(index: int, case: str) -> Step:
        size = lib.cvd_solution_step_size(found, index)
        vertices = copy_of(lib.cvd_solution_step_vertices(found, index), size, np.uint32)
        return Step(
            case=case,
            root=names.names[lib.cvd_solution_step_root(found, index)],
            vertices=names.names_of(vertices.tolist()),
            weights=copy_of(lib.cvd_solution_step_weights(found, index), size, np.uint64).tolist(),
            bound=lib.cvd_solution_step_bound(found, index),
            multiplier=fraction(lib.cvd_solution_step_multiplier(found, index)),
        )

    return [step(*listed) for listed in enumerate(lent_texts(lib.cvd_solution_step_case, found))]
