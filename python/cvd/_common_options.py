"""The library options that `solve`, `separate`, `relax` and `verify` share."""

from __future__ import annotations

import math

from ._library import Handle, checked_float, checked_unsigned, lib, new_handle


def new_options(time_limit: float | None, work_limit: float | None = None, seed: int = 0) -> Handle:
    """A new `cvd_options`. An argument at its default needs no call into the library."""
    options = new_handle("options")
    if time_limit is not None:
        lib.cvd_options_set_time_limit(options, checked_float("time_limit", time_limit))
    if work_limit is not None and work_limit != math.inf:
        lib.cvd_options_set_work_limit(options, checked_unsigned("work_limit", work_limit, 64))
    if seed != 0:
        lib.cvd_options_set_seed(options, checked_unsigned("seed", seed, 64))
    return options
