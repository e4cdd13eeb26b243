"""Which pairs are edges."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import MEASURES, real
from ._warnings import warn

# Past this many values, only those that meet a limit are kept, as when a file is read.
_MOST_VALUES = 2**24


@dataclass
class Listings:
    """Pairs with their values, for a graph that needs more than its edges."""

    pairs: NDArray[np.uint32]
    values: NDArray[Any]
    is_directed: bool = True


class EdgeRule:
    """The arguments of `solve` that turn values into edges. It serves one conversion."""

    def __init__(
        self,
        max_distance: float | None = None,
        threshold: float | None = None,
        mutual: bool = False,
        within: float | None = None,
        keeps_values: bool = False,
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
        if within is not None and not self.has_limit:
            raise ValueError("within is the looser of two limits: give max_distance or threshold")
        self.within = None if within is None else _limit("within", within)
        self.keeps_values = keeps_values
        self.listings: Listings | None = None
        # Whether the pairs had values, and there was no limit to use them.
        self.ignores_values = False

    @property
    def limit(self) -> float:
        limit = self.max_distance if self.threshold is None else self.threshold
        assert limit is not None
        return limit

    @property
    def measure(self) -> int:
        return MEASURES["distance" if self.threshold is None else "score"]

    def keep(self, values: NDArray[Any], pairs_at: Callable[[Any], NDArray[np.uint32]]) -> None:
        """Notes the values that the graph will need. `pairs_at` takes a mask of them."""
        if self.keeps_values and values.size <= _MOST_VALUES:
            wanted = ~np.isnan(values)
        elif self.keeps_values or self.within is not None:
            wanted = self.passes(values, self.within)
        else:
            return
        self.listings = Listings(pairs_at(wanted), values[wanted])

    def undirected(self, pairs: NDArray[np.uint32]) -> NDArray[np.uint32]:
        """For data in which one entry stands for both directions."""
        if self.listings is not None:
            self.listings.is_directed = False
        return np.concatenate([pairs, pairs[:, ::-1]]) if self.mutual else pairs

    def passes(self, values: NDArray[Any], limit: float | None = None) -> NDArray[np.bool_]:
        """The rule's own limit, unless another is given. NaN never passes."""
        limit = self.limit if limit is None else limit
        if self.threshold is not None:
            return values >= limit
        if values.dtype == bool:
            raise ValueError("Booleans are no distances: if True is an edge, give threshold=1")
        return values <= limit


def as_compared(limit: float, values: NDArray[Any]) -> float:
    """NumPy compares floats of single precision with the limit rounded to that."""
    return float(values.dtype.type(limit)) if values.dtype.kind == "f" else limit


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
