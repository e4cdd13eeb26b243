"""The local-ratio steps of the 2-approximation, which `steps=True` lists."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ._library import Handle, copy_of, lib, parse_fraction, read_texts
from ._names import Names


@dataclass(frozen=True)
class Step:
    """A local-ratio step. In every solution, the `weights` of the deleted `vertices` sum to `bound` or more.

    `case` names the paper's construction, and `root` is the vertex around which it was made. The
    step takes `multiplier` times the weights off the costs, and adds `multiplier * bound` to the
    lower bound. The case "twins" only moves `multiplier` from the cost of its first vertex to that
    of its second.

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


def read_steps(solution: Handle, names: Names) -> list[Step]:
    def step(index: int, case: str) -> Step:
        size = lib.cvd_solution_step_size(solution, index)
        vertices = copy_of(lib.cvd_solution_step_vertices(solution, index), size, np.uint32)
        weights = copy_of(lib.cvd_solution_step_weights(solution, index), size, np.uint64)
        return Step(
            case=case,
            root=names.names[lib.cvd_solution_step_root(solution, index)],
            vertices=names.names_of(vertices.tolist()),
            weights=weights.tolist(),
            bound=lib.cvd_solution_step_bound(solution, index),
            multiplier=parse_fraction(lib.cvd_solution_step_multiplier(solution, index)),
        )

    cases = read_texts(lib.cvd_solution_step_case, solution)
    return [step(index, case) for index, case in enumerate(cases)]
