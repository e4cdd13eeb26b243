"""`cvd.write_lp`: the integer programme as an LP file, for other solvers."""

from __future__ import annotations

import ctypes
import os
from dataclasses import dataclass
from typing import Any

from ._diagnostics import Diagnostic, Remedy, warn
from ._graph import handle_and_names
from ._input_options import Accept, InputOptions
from ._library import c_path, lib


@dataclass(frozen=True)
class LpFile:
    """Variable `x1` is 1 if `vertices[0]` is deleted, and so on.

    The costs in the file, and so its optimum, are multiplied by `10 ** cost_exponent`.
    """

    vertices: tuple[Any, ...]
    cost_exponent: int


def write_lp(
    data: Any,
    path: str | os.PathLike[str],
    costs: Any = None,
    *,
    star_cuts: bool = False,
    scale_costs: bool = False,
    max_distance: float | None = None,
    threshold: float | None = None,
    mutual: bool = False,
    accept: Accept = (),
) -> LpFile:
    """Writes the integer programme, whole or not at all, with a row for each induced path.

    `star_cuts` adds a star inequality at each vertex. `scale_costs` multiplies the costs by a power
    of ten, if they are too large or small for LP solvers.
    """
    graph, names = handle_and_names(
        data, costs, InputOptions(max_distance, threshold, mutual, accept=accept)
    )
    exponent, costs_fit = ctypes.c_int32(), ctypes.c_bool()
    lib.cvd_lp_costs_fit(graph, bool(scale_costs), ctypes.byref(costs_fit))
    if scale_costs:
        lib.cvd_write_lp_scaled(graph, c_path(path), bool(star_cuts), ctypes.byref(exponent))
    else:
        lib.cvd_write_lp(graph, c_path(path), bool(star_cuts))
    if not costs_fit:
        cause = "an LP solver may fail or miss the optimum with costs outside 1e-4 to 1e15"
        remedy = (
            Remedy("solve them exactly with cvd.solve")
            if scale_costs
            else Remedy(give="scale_costs", value=True)
        )
        warn([Diagnostic("cost-range", "warning", cause, (remedy,))])
    return LpFile(tuple(names.names), exponent.value)
