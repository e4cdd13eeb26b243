"""The caller's names for the library's vertices."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from datetime import date
from typing import Any
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

_WITH_LASTING_TEXT = (str, bytes, int, float, tuple, date, UUID, np.generic)


class Names:
    """The caller knows vertex `v` as `names[v]`."""

    # That of the file that they came from, if it was given.
    encoding: str | None = None
    # What `sorted_vertices` goes by, in place of the names.
    sort_keys: Sequence[Any] | None = None

    def __init__(self, names: Sequence[Any], *, are_from_pairs: bool = False) -> None:
        self.names = names
        self._are_from_pairs = are_from_pairs
        self._numbers: dict[Hashable, int] | None = None

    @property
    def numbers(self) -> dict[Hashable, int]:
        if self._numbers is None:
            self._numbers = {name: number for number, name in enumerate(self.names)}
        return self._numbers

    def numbers_of(self, names: Iterable[Hashable]) -> NDArray[np.uint32]:
        try:
            return np.fromiter(map(self.numbers.__getitem__, names), np.uint32)
        except KeyError as missing:
            raise ValueError(f"the graph has no vertex {missing}") from None

    def names_of(self, numbers: Iterable[int]) -> list[Any]:
        return [self.names[number] for number in numbers]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_numbers": None}

    def sorted_vertices(self) -> NDArray[np.uint32] | None:
        """An order that does not depend on that of the data: the command's order of names.

        None if the vertices are in it already, or if their names have no lasting text.
        """
        keys = self.names if self.sort_keys is None else self.sort_keys
        if isinstance(keys, range) or not all(isinstance(key, _WITH_LASTING_TEXT) for key in keys):
            return None
        texts = [
            (len(it) if it.isascii() and it.isdigit() else math.inf, it) for it in map(str, keys)
        ]
        order = np.array(sorted(range(len(texts)), key=texts.__getitem__), np.uint32)
        return None if np.array_equal(order, np.arange(len(order))) else order

    def natural_order(self) -> list[int] | None:
        """The vertices by ascending name, if they are integers that came in another order."""
        if not self._are_from_pairs:
            return None
        if not all(issubclass(kind, (int, np.integer)) for kind in set(map(type, self.names))):
            return None
        if sorted(self.names) == self.names:
            return None
        return sorted(range(len(self.names)), key=self.names.__getitem__)


Numbered = tuple[Names, NDArray[np.uint32]]


def in_natural_order(names: Names, pairs: NDArray[np.uint32]) -> Numbered:
    order = names.natural_order()
    if order is None:
        return names, pairs
    return Names(names.names_of(order)), np.argsort(order).astype(np.uint32)[pairs]
