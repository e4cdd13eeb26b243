"""The map between the caller's names and the library's vertex ids, which count from 0.

Names in a list of pairs first get their ids in the order in which they appear. But if they are all
integers, users expect arrays such as costs and labels to go by ascending name: the *natural order*.
For the pairs [(7, 2), (2, 5)], the names by id are [7, 2, 5], and the natural order is the ids
[1, 2, 0]. Most entry points then renumber the vertices, with `Listing.in_natural_order`. `solve`
does so only for a proof. Otherwise it keeps the ids, so that clusters come in the order of the
data, and puts only the arrays in the natural order.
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

    # Other modules set these three after construction, so that they travel with the names.
    # The encoding that `cvd.read` was given. The files of the option `previous` are read with it.
    encoding: str | None = None
    # By id, what `tie_break_texts` uses in place of the names. `cvd.sklearn` sets it, since its
    # names are only row numbers.
    sort_keys: Sequence[Any] | None = None
    # The ids in the order of the `items` file of `cvd.read`, for the rows of `Solution.to_frame`.
    rows: NDArray[np.uint32] | None = None

    def __init__(self, names: Sequence[Any], *, are_from_pairs: bool = False) -> None:
        """With `are_from_pairs`, the names are in their order of appearance in a list of pairs."""
        self.names = names
        self._are_from_pairs = are_from_pairs
        # The cache of `ids`. Stored pickles have this attribute, so it cannot be renamed.
        self._numbers: dict[Hashable, int] | None = None

    @property
    def ids(self) -> dict[Hashable, int]:
        if self._numbers is None:
            self._numbers = {name: vertex for vertex, name in enumerate(self.names)}
        return self._numbers

    def find(self, name: Hashable) -> int | None:
        """The id of a name, or None. A string also finds its composed or decomposed spelling."""
        vertex = self.ids.get(name)
        if vertex is None and isinstance(name, str):
            return self.ids.get(normalize("NFC", name), self.ids.get(normalize("NFD", name)))
        return vertex

    def ids_of(self, names: Iterable[Hashable]) -> NDArray[np.uint32]:
        listed = names if isinstance(names, list) else list(names)
        try:
            return np.fromiter(map(self.ids.__getitem__, listed), np.uint32)
        except KeyError:
            # `find` is slower, so it is used only if some name has no exact match.
            ids = list(map(self.find, listed))
        if None in ids:
            raise ValueError(f"the graph has no vertex {short_repr(listed[ids.index(None)])}")
        return np.array(ids, np.uint32)

    def copy(self) -> Names:
        """A copy that `extend` may change. It has the same ids and encoding.

        It has no `sort_keys` or `rows`, which would lack the new vertices. It has no natural order
        either: a `Solver` lists its new vertices after the others, whatever their names.
        """
        copied = Names(list(self.names))
        copied.encoding = self.encoding
        return copied

    def extend(self, new_names: list[Any]) -> None:
        """Gives the next ids to `new_names`. Only a `copy` that nothing shares may be extended."""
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
        """Leaves out the cache."""
        return {**vars(self), "_numbers": None}

    def tie_break_texts(self) -> list[str] | None:
        """A text for each id. The library sorts the vertices by it, to break the ties of `attach`.

        The groups then do not depend on the order of the data. None leaves the ties to the ids.
        """
        keys = self.names if self.sort_keys is None else self.sort_keys
        are_the_ids = isinstance(keys, range)
        if are_the_ids or not all(isinstance(key, _TYPES_WITH_STABLE_TEXT) for key in keys):
            return None
        return list(map(str, keys))

    def natural_order(self) -> list[int] | None:
        """The ids by ascending name, if the names are integers from a list of pairs.

        None for other names, and if the ids are in that order already.
        """
        if not self._are_from_pairs:
            return None
        kinds = set(map(type, self.names))
        if not all(issubclass(kind, (int, np.integer)) for kind in kinds):
            return None
        if sorted(self.names) == self.names:
            return None
        return sorted(range(len(self.names)), key=self.names.__getitem__)


def split_by_label(items: Iterable[Any], labels: NDArray[Any], count: int) -> list[list[Any]]:
    """`count` lists, where list i has the items with the label i.

    The label -1 of a deleted vertex indexes the last list, so `count` must allow one list for it.
    """
    lists: list[list[Any]] = [[] for _ in range(count)]
    for item, label in zip(items, labels.tolist(), strict=True):
        lists[label].append(item)
    return lists
