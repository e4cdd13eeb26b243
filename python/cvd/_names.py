"""The map between the caller's names and the library's vertex ids, which count from 0.

Names in a list of pairs get their ids in the order in which they appear. But if they are all
integers, users expect costs and labels by ascending name. That is the *natural order*. Most entry
points give new ids in that order. `solve` keeps the ids unless it writes a proof, so that clusters
come in the order of the data, and permutes only the arrays that it returns.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Sequence
from datetime import date
from typing import Any
from unicodedata import normalize
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from ._library import short_repr

# The types whose `str` is taken to be the same in every run. Other objects may print an address.
_TYPES_WITH_STABLE_TEXT = (str, bytes, int, float, tuple, date, UUID, np.generic)


class Names:
    """The caller knows the vertex with the id `v` as `names[v]`."""

    # The encoding that `read` was given, if any. The files of `previous` are read with it too.
    encoding: str | None = None
    # By id, what `tie_break_texts` uses in place of the names. The estimator sets it, since its
    # names are only row numbers.
    sort_keys: Sequence[Any] | None = None
    # The ids in the order of the `items` file that `read` was given, if any. `to_frame` follows it.
    rows: NDArray[np.uint32] | None = None

    def __init__(self, names: Sequence[Any], *, are_from_pairs: bool = False) -> None:
        self.names = names
        self._are_from_pairs = are_from_pairs
        # The cache of `ids`. Pickles hold this attribute name.
        self._numbers: dict[Hashable, int] | None = None

    @property
    def ids(self) -> dict[Hashable, int]:
        if self._numbers is None:
            self._numbers = {name: vertex for vertex, name in enumerate(self.names)}
        return self._numbers

    def find(self, name: Hashable) -> int | None:
        """The id of a name, or None. A string is also looked up in its NFC and NFD forms."""
        vertex = self.ids.get(name)
        if vertex is None and isinstance(name, str):
            return self.ids.get(normalize("NFC", name), self.ids.get(normalize("NFD", name)))
        return vertex

    def ids_of(self, names: Iterable[Hashable]) -> NDArray[np.uint32]:
        listed = names if isinstance(names, list) else list(names)
        try:
            return np.fromiter(map(self.ids.__getitem__, listed), np.uint32)
        except KeyError:
            ids = list(map(self.find, listed))
        if None in ids:
            raise ValueError(f"the graph has no vertex {short_repr(listed[ids.index(None)])}")
        return np.array(ids, np.uint32)

    def copy(self) -> Names:
        """A copy that `extend` may change. It has the same ids and encoding.

        It has no `sort_keys` or `rows`, which would lack the new vertices. Its `natural_order` is
        always None.
        """
        copied = Names(list(self.names))
        copied.encoding = self.encoding
        return copied

    def extend(self, new_names: list[Any]) -> None:
        """Gives the next ids to `new_names`. This is only for a `copy` that nothing else holds."""
        assert isinstance(self.names, list)
        ids = self.ids
        # The cache is unset during the change, so that Ctrl-C cannot leave it out of step.
        self._numbers = None
        ids.update(zip(new_names, itertools.count(len(self.names))))
        self.names.extend(new_names)
        self._numbers = ids

    def names_of(self, ids: Iterable[int]) -> list[Any]:
        return [self.names[vertex] for vertex in ids]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_numbers": None}

    def tie_break_texts(self) -> list[str] | None:
        """A text for each id. The library sorts the vertices by it, to break the ties of `attach`.

        The groups then do not depend on the order of the data. None if the keys are a `range`, or
        if some key has no stable text.
        """
        keys = self.names if self.sort_keys is None else self.sort_keys
        if isinstance(keys, range) or not all(
            isinstance(key, _TYPES_WITH_STABLE_TEXT) for key in keys
        ):
            return None
        return list(map(str, keys))

    def natural_order(self) -> list[int] | None:
        """The ids by ascending name, if the names are integers from a list of pairs.

        None for other names, and if the ids are in that order already.
        """
        if not self._are_from_pairs:
            return None
        if not all(issubclass(kind, (int, np.integer)) for kind in set(map(type, self.names))):
            return None
        if sorted(self.names) == self.names:
            return None
        return sorted(range(len(self.names)), key=self.names.__getitem__)


def split_by_label(items: Iterable[Any], labels: NDArray[Any], count: int) -> list[list[Any]]:
    """`count` lists, where list i has the items with the label i. The last list takes label -1."""
    lists: list[list[Any]] = [[] for _ in range(count)]
    for item, label in zip(items, labels.tolist(), strict=True):
        lists[label].append(item)
    return lists
