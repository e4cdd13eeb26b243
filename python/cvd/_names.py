"""The caller's names for the library's vertices."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Sequence
from datetime import date
from typing import Any
from unicodedata import normalize
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from ._library import short

_WITH_LASTING_TEXT = (str, bytes, int, float, tuple, date, UUID, np.generic)


class Names:
    """The caller knows vertex `v` as `names[v]`."""

    # That of the file that they came from, if it was given.
    encoding: str | None = None
    # What `lasting_texts` gives, in place of the names.
    sort_keys: Sequence[Any] | None = None
    # The vertices in the order of a file's items, if there was one.
    rows: NDArray[np.uint32] | None = None

    def __init__(self, names: Sequence[Any], *, are_from_pairs: bool = False) -> None:
        self.names = names
        self._are_from_pairs = are_from_pairs
        self._numbers: dict[Hashable, int] | None = None

    @property
    def numbers(self) -> dict[Hashable, int]:
        if self._numbers is None:
            self._numbers = {name: number for number, name in enumerate(self.names)}
        return self._numbers

    def find(self, name: Hashable) -> int | None:
        """A string is found in either Unicode form."""
        number = self.numbers.get(name)
        if number is None and isinstance(name, str):
            return self.numbers.get(
                normalize("NFC", name), self.numbers.get(normalize("NFD", name))
            )
        return number

    def numbers_of(self, names: Iterable[Hashable]) -> NDArray[np.uint32]:
        listed = names if isinstance(names, list) else list(names)
        try:
            return np.fromiter(map(self.numbers.__getitem__, listed), np.uint32)
        except KeyError:
            numbers = list(map(self.find, listed))
        if None in numbers:
            raise ValueError(f"the graph has no vertex {short(listed[numbers.index(None)])}")
        return np.array(numbers, np.uint32)

    def copy(self) -> Names:
        """Names that may be extended."""
        copied = Names(list(self.names))
        copied.encoding = self.encoding
        return copied

    def extend(self, fresh: list[Any]) -> None:
        """Only for a `copy` that nothing else holds."""
        assert isinstance(self.names, list)
        numbers = self.numbers
        self._numbers = None
        numbers.update(zip(fresh, itertools.count(len(self.names))))
        self.names.extend(fresh)
        # After Ctrl-C in between, the numbers are made anew from the names.
        self._numbers = numbers

    def names_of(self, numbers: Iterable[int]) -> list[Any]:
        return [self.names[number] for number in numbers]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_numbers": None}

    def lasting_texts(self) -> list[str] | None:
        """What the library can order the vertices by, whatever the order of the data.

        None if they are in that order already, or if their names have no lasting text.
        """
        keys = self.names if self.sort_keys is None else self.sort_keys
        if isinstance(keys, range) or not all(isinstance(key, _WITH_LASTING_TEXT) for key in keys):
            return None
        return list(map(str, keys))

    def natural_order(self) -> list[int] | None:
        """The vertices by ascending name, if they are integers that came in another order."""
        if not self._are_from_pairs:
            return None
        if not all(issubclass(kind, (int, np.integer)) for kind in set(map(type, self.names))):
            return None
        if sorted(self.names) == self.names:
            return None
        return sorted(range(len(self.names)), key=self.names.__getitem__)
