"""The options that solves, separations and relaxations share."""

from __future__ import annotations

import math

from ._library import Handle, lib, new, real, unsigned


def new_options(time_limit: float | None, work_limit: float | None = None, seed: int = 0) -> Handle:
    options = new("options")
    if time_limit is not None:
        lib.cvd_options_set_time_limit(options, real("time_limit", time_limit))
    if work_limit is not None and work_limit != math.inf:
        lib.cvd_options_set_work_limit(options, unsigned("work_limit", work_limit, 64))
    if seed != 0:
        lib.cvd_options_set_seed(options, unsigned("seed", seed, 64))
    return options
