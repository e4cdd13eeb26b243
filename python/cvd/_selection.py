"""Reads a set of vertices, such as `keep` or `delete`, in any form that the caller may give it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import short_repr
from ._names import Names

_BOOLEANS = {bool, np.bool_}


def selected_ids(names: Names, vertices: Any, argument: str) -> NDArray[np.uint32]:
    """The ids of `vertices`, which is an iterable of names, one string, a dict, or a Boolean mask.

    `names` has the graph's vertices. `argument` is the caller's keyword, for messages.
    """
    if isinstance(vertices, str):
        items = _from_string(names, vertices)
    elif isinstance(vertices, Mapping):
        items = _chosen_keys(vertices, argument)
    else:
        items = list(vertices)
    # If the graph's vertices are themselves called True and False, Booleans are names.
    if _are_booleans(items) and not _are_booleans(names.names):
        return _from_mask(names, items, vertices, argument)
    # A 0 or 1 for each vertex is a mask of integers, which would be misread as the vertices 0 and
    # 1. With only one or two vertices, [0] or [0, 1] is a proper list of names.
    vertex_count = len(names.names)
    if vertex_count > 2 and len(items) == vertex_count and set(items) <= {0, 1}:
        raise ValueError(f"{argument} repeats the vertices 0 and 1: a mask must be Boolean")
    return names.ids_of(items)


def _from_string(names: Names, name: str) -> list[Any]:
    """A string is one name, and never a sequence of letters. The empty string selects nothing."""
    if not name:
        return []
    if names.find(name) is None:
        raise ValueError(f"the graph has no vertex {short_repr(name)}: for several, give a list")
    return [name]


def _chosen_keys(choices: Mapping[Any, Any], argument: str) -> list[Any]:
    """A dict stands for its keys, unless a value of 0 or False shows that its values choose.

    So `{"a": None, "b": 5}` gives both keys, and `{"a": True, "b": False}` gives "a".
    `{"a": 5, "b": 0}` could mean either, and is refused.
    """
    if not any(map(_is_zero_or_false, choices.values())):
        return list(choices)
    if not all(value in (0, 1) for value in choices.values()):
        raise ValueError(f"{argument} is a dict of numbers: give a list of vertices")
    return [vertex for vertex, is_chosen in choices.items() if is_chosen]


def _is_zero_or_false(value: Any) -> bool:
    return isinstance(value, (int, float, np.number, np.bool_)) and not value


def _are_booleans(items: Sequence[Any]) -> bool:
    """False for no items, since an empty list is an empty selection and no mask."""
    return bool(items) and all(type(item) in _BOOLEANS for item in items)


def _from_mask(names: Names, mask: list[Any], given: Any, argument: str) -> NDArray[np.uint32]:
    """The ids at which `mask` is true. `given` is the caller's object, which `mask` lists."""
    # A Series of pandas names its vertices in its index, so it may have any order and length.
    if hasattr(given, "iloc"):
        return names.ids_of(given.index).compress(mask)
    if len(mask) != len(names.names):
        raise ValueError(
            f"{argument} is a mask of length {len(mask)}, for {len(names.names)} vertices"
        )
    # Any other mask has the order of `Solution.labels`. With integer names from a list of pairs,
    # position i is the i-th least name, and `natural_order` gives the ids. Otherwise it is id i.
    order = names.natural_order() or range(len(mask))
    return np.array(order, np.uint32).compress(mask)
