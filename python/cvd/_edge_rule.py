"""Which pairs are edges."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import real
from ._warnings import warn

# A distance such as 1 - correlation falls this far below zero by rounding, in single precision.
ROUNDING = 1e-6


class EdgeRule:
    """The arguments of `solve` that turn values into edges."""

    def __init__(
        self,
        max_distance: float | None = None,
        threshold: float | None = None,
        mutual: bool = False,
    ) -> None:
        if max_distance is not None and threshold is not None:
            raise ValueError("give max_distance for distances or threshold for scores, not both")
        if mutual not in (False, True):
            raise ValueError(f"mutual {mutual!r} is neither True nor False")
        self.max_distance = None if max_distance is None else _limit("max_distance", max_distance)
        self.threshold = None if threshold is None else _limit("threshold", threshold)
        self.mutual = mutual
        self.has_limit = max_distance is not None or threshold is not None
        if self.max_distance is not None and self.max_distance < 0:
            raise ValueError(f"max_distance {max_distance} is negative")

    def passes(self, values: NDArray[Any]) -> NDArray[np.bool_]:
        """Needs a limit. NaN never passes."""
        if self.threshold is not None:
            return values >= self.threshold
        assert self.max_distance is not None
        if values.dtype == bool:
            raise ValueError("Booleans are no distances: if True is an edge, give threshold=1")
        if np.count_nonzero(values < -ROUNDING):
            raise ValueError(
                f"the distance {np.nanmin(values)} is negative: "
                "write NaN for a missing one, or give threshold for similarities"
            )
        return values <= self.max_distance


def warn_of_missing_values(count: int) -> None:
    if count:
        warn(f"{count} of the pairs have no value, and are no edges; drop them or fill them in")


def mutual_pairs(pairs: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Those that are also there the other way round."""
    first, second = pairs.astype(np.uint64).T
    shift = np.uint64(32)
    both: NDArray[np.uint32] = pairs[np.isin(first << shift | second, second << shift | first)]
    if (first != second).any() and (both[:, 0] == both[:, 1]).all():
        warn("no pair passes in both directions; if each is given once, leave out mutual")
    return both


def _limit(name: str, value: Any) -> float:
    limit = real(name, value)
    if math.isnan(limit):
        raise ValueError(f"{name} is NaN")
    return limit
